//! Replaces one member of a ZIP archive, and keeps every other byte.
//!
//! The crate zip can only write an archive anew, which loses links, extra fields, encrypted members and
//! the script before an executable jar. The positions here are those of PKWARE's APPNOTE, section 4.3.

use std::ops::Range;

const LOCAL_HEADER: &[u8] = b"PK\x03\x04";
const CENTRAL_HEADER: &[u8] = b"PK\x01\x02";
const END_64: &[u8] = b"PK\x06\x06";
const LOCATOR_64: &[u8] = b"PK\x06\x07";
const END: &[u8] = b"PK\x05\x06";

/// The flag which says that a member's sizes follow its data, and are not in its local header.
const HAS_DESCRIPTOR: u8 = 1 << 3;

/// Where an archive's parts are, counted from the start of its file.
pub(super) struct Positions {
    /// What the offsets in the archive are counted from.
    pub(super) origin: u64,
    pub(super) directory: u64,
    /// The local header of the member that is replaced.
    pub(super) member: u64,
}

/// A member's new content.
pub(super) struct Content {
    pub(super) packed: Vec<u8>,
    pub(super) len: u64,
    pub(super) checksum: u32,
}

/// It is `None` if the archive is not as its directory says, or a number outgrows its field.
pub(super) fn splice(old: &[u8], positions: &Positions, content: &Content) -> Option<Vec<u8>> {
    let (members, directory) = old.split_at_checked(positions.directory.try_into().ok()?)?;
    let mut directory = directory.to_vec();
    let mut entries = Vec::new();
    let mut end_of_entries = 0;
    while directory.get(end_of_entries..)?.starts_with(CENTRAL_HEADER) {
        let entry = Header::central(&directory, end_of_entries)?;
        end_of_entries = entry.end;
        entries
            .push((read(&directory, entry.offset.clone()?)?.checked_add(positions.origin)?, entry));
    }

    let later_starts =
        entries.iter().map(|(start, _)| *start).filter(|&start| start > positions.member);
    let old_end = later_starts.min().unwrap_or(positions.directory);
    let local = Header::local(members, positions.member.try_into().ok()?)?;
    let mut new = members.get(..local.end)?.to_vec();
    local.describe(&mut new, content)?;
    new.extend(&content.packed);
    let new_end = new.len() as u64;
    new.extend(members.get(old_end.try_into().ok()?..)?);

    let shift = |bytes: &mut [u8], field: Range<usize>| {
        let shifted = read(bytes, field.clone())?.checked_add(new_end)?.checked_sub(old_end)?;
        write(bytes, field, shifted)
    };
    for (start, entry) in entries {
        if start == positions.member {
            entry.describe(&mut directory, content)?;
        } else if start > positions.member {
            shift(&mut directory, entry.offset?)?;
        }
    }
    let mut end = directory.get_mut(end_of_entries..)?;
    if end.starts_with(END_64) {
        shift(end, 48..56)?;
        let len = usize::try_from(read(end, 4..12)?).ok()?.checked_add(12)?;
        end = end.get_mut(len..).filter(|locator| locator.starts_with(LOCATOR_64))?;
        shift(end, 8..16)?;
        end = end.get_mut(20..)?;
    }
    if !end.starts_with(END) {
        return None;
    }
    if !is_elsewhere(end, 16) {
        shift(end, 16..20)?;
    }
    new.extend(directory);
    Some(new)
}

/// Where the fields of a member's local or central header are.
struct Header {
    flags: usize,
    checksum: Range<usize>,
    len: Range<usize>,
    packed_len: Range<usize>,
    /// Only a central header has one.
    offset: Option<Range<usize>>,
    end: usize,
}

impl Header {
    fn local(bytes: &[u8], start: usize) -> Option<Self> {
        bytes.get(start..).filter(|header| header.starts_with(LOCAL_HEADER))?;
        let extra = extra_fields(bytes, start + 26, start + 30)?;
        let mut wide = WideFields::among(bytes, extra.clone());
        Some(Header {
            flags: start + 6,
            checksum: start + 14..start + 18,
            len: wide.field(start + 22)?,
            packed_len: wide.field(start + 18)?,
            offset: None,
            end: extra.end,
        })
    }

    fn central(bytes: &[u8], start: usize) -> Option<Self> {
        let extra = extra_fields(bytes, start + 28, start + 46)?;
        let comment_len = read(bytes, start + 32..start + 34)? as usize;
        let mut wide = WideFields::among(bytes, extra.clone());
        Some(Header {
            flags: start + 8,
            checksum: start + 16..start + 20,
            len: wide.field(start + 24)?,
            packed_len: wide.field(start + 20)?,
            offset: Some(wide.field(start + 42)?),
            end: extra.end + comment_len,
        })
    }

    fn describe(&self, bytes: &mut [u8], content: &Content) -> Option<()> {
        *bytes.get_mut(self.flags)? &= !HAS_DESCRIPTOR;
        write(bytes, self.checksum.clone(), content.checksum.into())?;
        write(bytes, self.len.clone(), content.len)?;
        write(bytes, self.packed_len.clone(), content.packed.len() as u64)
    }
}

/// They follow the name, and the lengths of both stand side by side at `lengths`.
fn extra_fields(bytes: &[u8], lengths: usize, name: usize) -> Option<Range<usize>> {
    let start = name + read(bytes, lengths..lengths + 2)? as usize;
    Some(start..start + read(bytes, lengths + 2..lengths + 4)? as usize)
}

/// In ZIP64, a field of four bytes that are all ones says that the number is in an extra field.
fn is_elsewhere(bytes: &[u8], field: usize) -> bool {
    read(bytes, field..field + 4) == Some(u32::MAX.into())
}

/// The numbers of eight bytes in ZIP64's extra field. They must be asked for in their order.
struct WideFields<'b> {
    bytes: &'b [u8],
    remaining: Range<usize>,
}

impl<'b> WideFields<'b> {
    fn among(bytes: &'b [u8], extra: Range<usize>) -> Self {
        const ZIP_64: u64 = 1;
        let mut start = extra.start;
        while start + 4 <= extra.end
            && let Some((kind, len)) =
                read(bytes, start..start + 2).zip(read(bytes, start + 2..start + 4))
        {
            let end = start + 4 + len as usize;
            if kind == ZIP_64 {
                return WideFields { bytes, remaining: start + 4..end };
            }
            start = end;
        }
        WideFields { bytes, remaining: 0..0 }
    }

    /// Where the number really is whose usual place is `narrow`.
    fn field(&mut self, narrow: usize) -> Option<Range<usize>> {
        if !is_elsewhere(self.bytes, narrow) {
            return Some(narrow..narrow + 4);
        }
        let wide = self.remaining.start..self.remaining.start + 8;
        self.remaining.start = wide.end;
        (wide.end <= self.remaining.end).then_some(wide)
    }
}

fn read(bytes: &[u8], field: Range<usize>) -> Option<u64> {
    Some(bytes.get(field)?.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte)))
}

fn write(bytes: &mut [u8], field: Range<usize>, number: u64) -> Option<()> {
    let fits = field.len() == 8 || number < u32::MAX.into();
    let len = field.len();
    bytes.get_mut(field).filter(|_| fits)?.copy_from_slice(&number.to_le_bytes()[..len]);
    Some(())
}
