//! Checks that the links on a crate's pages of the manual also work in its rustdoc.
//!
//! A page says `[handlers][streaming.md]`, and defines that label at its end as a path in `docs`. In
//! rustdoc there is no such path, so the crate's `links.md` defines each label once more.

use std::path::Path;
use std::{fs, io};

const LINKS: &str = "links.md";

pub(super) fn check_links(folder: &Path) -> io::Result<Vec<String>> {
    // qxml has no rustdoc, and so no such file.
    if !folder.join(LINKS).exists() {
        return Ok(Vec::new());
    }
    let links = fs::read_to_string(folder.join(LINKS))?;
    let mut faults = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        for (line, fault) in check_page(&fs::read_to_string(&path)?, &links) {
            faults.push(format!("{}:{line}: {fault}", path.display()));
        }
    }
    Ok(faults)
}

/// The label that a line such as `[streaming.md]: streaming.md` defines.
fn label_of(line: &str) -> Option<&str> {
    let (label, _) = line.strip_prefix('[')?.split_once("]: ")?;
    Some(label)
}

fn check_page(page: &str, links: &str) -> Vec<(usize, String)> {
    let known: Vec<_> = links.lines().filter_map(label_of).collect();
    let mut faults = Vec::new();
    for (number, line) in (1..).zip(page.lines()) {
        if line.split("](").skip(1).any(|target| !target.starts_with('#')) {
            faults.push((number, "link to another file by a label, as in [text][page.md]".into()));
        }
        if let Some(label) = label_of(line)
            && !known.contains(&label)
        {
            faults.push((number, format!("the crate's {LINKS} lacks [{label}]")));
        }
    }
    faults
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_link_that_rustdoc_cannot_follow_is_found() {
        let page = "[a][a.md] [here](#here)\n[b](b.md)\n[a.md]: a.md\n[c.md]: c.md";
        let faults = check_page(page, "[a.md]: crate::manual::a");
        let lines: Vec<_> = faults.into_iter().map(|(line, _)| line).collect();
        assert_eq!(lines, [2, 4]);
    }
}
