//! Saving to a file.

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
    let file = folder.path().join("file");
    let link = folder.path().join("link");
    fs::write(&file, "old")?;
    fs::set_permissions(&file, fs::Permissions::from_mode(0o640))?;
    symlink(&file, &link)?;
    Document::parse("<a/>")?.save(&link)?;
    assert!(link.is_symlink());
    assert_eq!(fs::read_to_string(&file)?, "<a/>");
    assert_eq!(file.metadata()?.permissions().mode() & 0o777, 0o640);
    Ok(())
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs root, and a file system with ACLs; .ci/run runs it where those are"]
fn as_root_saving_keeps_the_owner_and_the_extended_attributes_and_takes_no_acl()
-> Result<(), Box<dyn Error>> {
    use std::os::unix::fs::{MetadataExt, chown};

    /// Linux's form of an ACL that lets user 4321 read.
    fn acl() -> Vec<u8> {
        let entries = [(1u16, 6u16, !0u32), (2, 4, 4321), (4, 0, !0), (16, 4, !0), (32, 0, !0)];
        let bytes = entries.map(|(tag, rights, id)| {
            [&tag.to_le_bytes()[..], &rights.to_le_bytes(), &id.to_le_bytes()].concat()
        });
        [vec![2, 0, 0, 0], bytes.concat()].concat()
    }

    let folder = tempfile::tempdir()?;
    let plain = folder.path().join("plain");
    let marked = folder.path().join("marked");
    fs::write(&plain, "old")?;
    fs::write(&marked, "old")?;
    chown(&marked, Some(1234), Some(5678))?;
    xattr::set(&marked, "user.note", b"kept")?;
    xattr::set(&marked, "system.posix_acl_access", &acl())?;
    xattr::set(&folder, "system.posix_acl_default", &acl())?;
    let access = |path| {
        let attributes =
            ["user.note", "system.posix_acl_access"].map(|name| xattr::get(path, name).ok());
        fs::metadata(path).map(|file| (file.uid(), file.gid(), file.mode(), attributes))
    };
    for path in [&plain, &marked] {
        let before = access(path)?;
        Document::parse("<a/>")?.save(path)?;
        assert_eq!((access(path)?, fs::read_to_string(path)?), (before, "<a/>".into()));
    }
    Ok(())
}

#[cfg(unix)]
#[test]
fn a_pipe_is_written_to_and_a_dangling_link_is_followed() -> Result<(), Box<dyn Error>> {
    let folder = tempfile::tempdir()?;
    let [pipe, link, file] = ["pipe", "link", "file"].map(|name| folder.path().join(name));
    assert!(std::process::Command::new("mkfifo").arg(&pipe).status()?.success());
    let reader = std::thread::spawn({
        let pipe = pipe.clone();
        move || fs::read_to_string(pipe)
    });
    Document::parse("<a/>")?.save(&pipe)?;
    assert!(!pipe.is_file());
    assert_eq!(reader.join().unwrap()?, "<a/>");

    std::os::unix::fs::symlink("file", &link)?;
    Document::parse("<b/>")?.save(&link)?;
    assert_eq!((link.is_symlink(), fs::read_to_string(file)?), (true, "<b/>".into()));
    Ok(())
}

#[cfg(unix)]
#[test]
fn a_save_that_fails_midway_leaves_no_file() -> Result<(), Box<dyn Error>> {
    const PATH: &str = "SAVE_UNDER_A_SIZE_LIMIT";
    if let Some(path) = std::env::var_os(PATH) {
        let large = Document::parse(format!("<a>{}</a>", "x".repeat(1 << 16)))?;
        assert!(large.save(path).is_err());
        return Ok(());
    }
    // The limit holds for a whole process, so this test runs itself again under it.
    let folder = tempfile::tempdir()?;
    let ran = std::process::Command::new("sh")
        .args(["-c", r#"trap '' XFSZ; ulimit -f 8; exec "$0" a_save_that_fails_midway"#])
        .arg(std::env::current_exe()?)
        .env(PATH, folder.path().join("new"))
        .output()?;
    assert!(String::from_utf8(ran.stdout)?.contains("1 passed"));
    assert_eq!(fs::read_dir(&folder)?.count(), 0);
    Ok(())
}
