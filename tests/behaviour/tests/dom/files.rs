//! Saving over a file that exists.

use std::error::Error;
use std::fs;

use quick_dom::Document;

#[test]
fn saving_replaces_a_file_of_any_name_and_leaves_no_other() -> Result<(), Box<dyn Error>> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("n".repeat(250));
    for xml in ["<first/>", "<second/>"] {
        Document::parse(xml)?.save(&path)?;
        assert_eq!(fs::read_to_string(&path)?, xml);
    }
    assert_eq!(fs::read_dir(&folder)?.count(), 1);
    Ok(())
}

#[cfg(unix)]
#[test]
fn saving_keeps_permissions_and_symbolic_links() -> Result<(), Box<dyn Error>> {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = tempfile::tempdir()?;
    let (file, link) = (folder.path().join("file"), folder.path().join("link"));
    fs::write(&file, "old")?;
    fs::set_permissions(&file, fs::Permissions::from_mode(0o640))?;
    symlink(&file, &link)?;
    Document::parse("<a/>")?.save(&link)?;
    assert!(link.is_symlink());
    assert_eq!(fs::read_to_string(&file)?, "<a/>");
    assert_eq!(file.metadata()?.permissions().mode() & 0o777, 0o640);
    Ok(())
}
