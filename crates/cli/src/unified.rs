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
    // `similar` would also end a line at a lone CR, which `patch` does not.
    let lines = |text| Vec::from_iter(<[u8]>::split_inclusive(text, |&byte| byte == b'\n'));
    let (old, new) = (lines(&old), lines(&new));
    let diff =
        TextDiff::configure().newline_terminated(true).timeout(MOST_TIME).diff_slices(&old, &new);
    diff.unified_diff().header(names[0], names[1]).to_writer(out)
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
