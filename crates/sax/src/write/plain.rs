//! The short cut for the usual start tag, which needs nothing declared, defaulted or spelled.

use super::escape::Escaper;
use super::namespaces::NamespaceFixer;
use super::output::Output;
use crate::dtd::needs_collapsing;
use crate::event::Name;
use crate::syntax::{NameSpan, name_at, name_bit};

/// Among this many attributes, names that may repeat are compared pair by pair.
const COMPARED: usize = 32;

/// Whether a byte may need more than copying. 0xEF begins U+FFFE and U+FFFF.
#[inline]
const fn is_special<const IN_VALUE: bool>(byte: u8) -> bool {
    let is_layout = !IN_VALUE & ((byte == b'\n') | (byte == b'\t'));
    let closer = if IN_VALUE { b'"' } else { b'>' };
    (byte < 0x20) & !is_layout | (byte == b'&') | (byte == b'<') | (byte == closer) | (byte == 0xEF)
}

/// For each byte, [`is_special`] in text and in a value.
static SPECIAL: [[bool; 256]; 2] = {
    let mut table = [[false; 256]; 2];
    let mut byte = 0;
    while byte < 256 {
        table[0][byte] = is_special::<false>(byte as u8);
        table[1][byte] = is_special::<true>(byte as u8);
        byte += 1;
    }
    table
};

/// Whether text, or a value, can be copied as it stands.
#[inline(always)]
pub(super) fn is_plain<const IN_VALUE: bool>(text: &str) -> bool {
    let bytes = text.as_bytes();
    let table = &SPECIAL[usize::from(IN_VALUE)];
    let Some(last) = bytes.last_chunk::<16>() else {
        return !bytes.iter().any(|&byte| table[usize::from(byte)]);
    };
    // No branch within a block, so it becomes vector instructions.
    let is_clean = |block: &[u8; 16]| {
        block.iter().fold(0, |any, &byte| any | u8::from(is_special::<IN_VALUE>(byte))) == 0
    };
    is_clean(last) && bytes.as_chunks().0.iter().all(is_clean)
}

/// What a short cut gives when it does not apply. A call of this tells the compiler that the branch
/// is rare. It would otherwise take the path past many checks for rare, and not inline there.
#[cold]
pub(super) fn does_not_apply() -> bool {
    false
}

/// The offset of the local part, if the name is legal and means here what it should.
#[inline(always)]
pub(super) fn plain_name(
    namespaces: &mut NamespaceFixer,
    name: &Name<'_>,
    is_element: bool,
) -> Option<usize> {
    let NameSpan { end, local_at } = name_at(name.qname, 0);
    let is_bound = match local_at {
        _ if end == 0 || end < name.qname.len() => false,
        0 if !is_element => name.namespace_uri().is_none() && name.qname != "xmlns",
        0 if !name.is_resolved() => true,
        0 => namespaces.serves("", name),
        4 if !name.is_resolved() && name.qname.starts_with("xml:") => true,
        _ => name.qname.get(..local_at - 1).is_some_and(|prefix| {
            name.namespace_uri().is_some() && namespaces.serves(prefix, name)
        }),
    };
    is_bound.then_some(local_at)
}

/// Writes attributes, and gives whether all of them were plain. If not, the caller must take back
/// what was written. `has_types` says that the DTD may collapse the spaces in a value.
#[inline]
pub(super) fn write_attributes<'n, V: AsRef<str>>(
    out: &mut Output,
    escaper: &mut Escaper,
    namespaces: &mut NamespaceFixer,
    attributes: impl Iterator<Item = (Name<'n>, V)> + Clone,
    has_types: bool,
) -> bool {
    // One bit for each local name so far. Only names on the same bit can be duplicates.
    let mut seen = 0;
    for (index, (name, value)) in attributes.clone().enumerate() {
        let value = value.as_ref();
        let Some(local_at) = plain_name(namespaces, &name, false) else { return does_not_apply() };
        let bit = name_bit(name.qname.as_bytes(), local_at);
        let may_repeat = || {
            let local = &name.qname[local_at..];
            index >= COMPARED
                || attributes
                    .clone()
                    .take(index)
                    .any(|(earlier, _)| has_local_part(earlier.qname, local))
        };
        if (seen & bit != 0 && may_repeat()) || (has_types && needs_collapsing(value)) {
            return does_not_apply();
        }
        seen |= bit;
        out.push(' ');
        out.push_str(name.qname);
        out.push_str("=\"");
        if is_plain::<true>(value) {
            out.push_str(value);
        } else if escaper.escape(out, value, Some(b'"')).is_err() {
            return does_not_apply();
        }
        out.push('"');
    }
    true
}

#[inline]
fn has_local_part(qname: &str, local: &str) -> bool {
    qname.strip_suffix(local).is_some_and(|prefix| prefix.is_empty() || prefix.ends_with(':'))
}
