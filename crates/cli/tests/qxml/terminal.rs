use std::fs::File;
use std::io::Read;

use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};

use crate::folder::Folder;

/// What the line prints when stderr is a terminal.
fn on_terminal(line: &str) -> String {
    let screen = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
    grantpt(&screen).and_then(|()| unlockpt(&screen)).unwrap();
    let device = ptsname(&screen, Vec::new()).unwrap().into_string().unwrap();
    let folder = Folder::with(&[]);
    let mut child = folder
        .command(line)
        .stderr(File::options().write(true).open(device).unwrap())
        .spawn()
        .unwrap();
    let mut shown = Vec::new();
    // Linux ends a terminal that nobody has open with an error.
    _ = File::from(screen).read_to_end(&mut shown);
    child.wait().unwrap();
    String::from_utf8(shown).unwrap()
}

#[test]
fn errors_are_in_colour_unless_that_is_turned_off() {
    assert!(on_terminal("echo '<a></b>' | qxml check").contains("\x1B[31m"));
    let plain = on_terminal("echo '<a></b>' | NO_COLOR=1 qxml check");
    assert!(plain.starts_with("-:1:4: ") && !plain.contains('\x1B'), "{plain}");
}

#[test]
fn only_long_work_shows_progress() {
    assert_eq!(on_terminal("echo '<a/>' | qxml check"), "");
    assert!(on_terminal("(echo '<a>'; sleep 2; echo '</a>') | qxml check").contains(" read"));
}
