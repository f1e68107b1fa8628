//! A unified diff of two texts, which `patch -p0` can apply.

use std::borrow::Cow;
use std::io::{self, Write};
use std::time::Duration;

use similar::TextDiff;

/// After this long the diff is still right, but may be longer than it need be.
const MOST_TIME: Duration = Duration::from_secs(5);

pub(crate) fn write(
    names: [&str; 2],
    old: &[u8],
    new: &[u8],
    out: &mut impl Write,
) -> io::Result<()> {
    let (old, new) = (readable(old), readable(new));
    if old != new && (old.contains(&0) || new.contains(&0)) {
        return writeln!(out, "Binary files {} and {} differ", names[0], names[1]);
    }
    // `similar` would also end a line at a lone CR, which `patch` does not.
    let lines = |text| Vec::from_iter(<[u8]>::split_inclusive(text, |&byte| byte == b'\n'));
    let (old, new) = (lines(&old), lines(&new));
    let diff =
        TextDiff::configure().newline_terminated(true).timeout(MOST_TIME).diff_slices(&old, &new);
    // `similar` would also write the lines as UTF-8, which they need not be.
    for (number, hunk) in diff.unified_diff().iter_hunks().enumerate() {
        if number == 0 {
            write_header(names, out)?;
        }
        writeln!(out, "{}", hunk.header())?;
        for change in hunk.iter_changes() {
            write!(out, "{}", change.tag())?;
            out.write_all(change.value())?;
            if !change.value().ends_with(b"\n") {
                out.write_all(b"\n\\ No newline at end of file\n")?;
            }
        }
    }
    Ok(())
}

pub(crate) fn write_header(names: [&str; 2], out: &mut impl Write) -> io::Result<()> {
    for (sign, name) in ["---", "+++"].into_iter().zip(names) {
        // Without a tab after it, `patch` ends a name at its first space.
        writeln!(out, "{sign} {name}{}", if name.contains(' ') { "\t" } else { "" })?;
    }
    Ok(())
}

/// UTF-16 has no lines for `patch`, so a person gets to see it as UTF-8.
fn readable(bytes: &[u8]) -> Cow<'_, [u8]> {
    let unit = match bytes {
        [0xFF, 0xFE, ..] | [_, 0, ..] => u16::from_le_bytes,
        [0xFE, 0xFF, ..] | [0, ..] => u16::from_be_bytes,
        _ => return bytes.into(),
    };
    let units: Vec<_> = bytes.as_chunks().0.iter().copied().map(unit).collect();
    String::from_utf16_lossy(&units).into_bytes().into()
}
