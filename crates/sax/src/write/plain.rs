//! Short cuts for the usual tag and text, which need nothing declared, escaped or remembered.
//!
//! Each gives whether it applied. If not, it has written nothing, and the general way takes over.

use super::serializer::{Level, Serializer};
use crate::dtd::needs_collapsing;
use crate::event::Name;
use crate::syntax::{NameSpan, name_at, name_bit};

/// Whether a byte may need more than copying. 0xEF begins U+FFFE and U+FFFF.
#[inline(always)]
const fn is_special<const IN_VALUE: bool>(byte: u8) -> bool {
    let is_layout = !IN_VALUE & ((byte == b'\n') | (byte == b'\t'));
    let closer = if IN_VALUE { b'"' } else { b'>' };
    (byte < 0x20) & !is_layout | (byte == b'&') | (byte == b'<') | (byte == closer) | (byte == 0xEF)
}

/// For each byte, [`is_special`] in text and in a value.
static SPECIAL: [[bool; 256]; 2] = {
    let (mut table, mut byte) = ([[false; 256]; 2], 0);
    while byte < 256 {
        table[0][byte] = is_special::<false>(byte as u8);
        table[1][byte] = is_special::<true>(byte as u8);
        byte += 1;
    }
    table
};

#[inline(always)]
fn is_plain<const IN_VALUE: bool>(text: &str) -> bool {
    let (bytes, table) = (text.as_bytes(), &SPECIAL[usize::from(IN_VALUE)]);
    let Some(last) = bytes.last_chunk::<16>() else {
        return !bytes.iter().any(|&byte| table[usize::from(byte)]);
    };
    // No branch within a block, so it becomes vector instructions.
    let is_clean = |block: &[u8; 16]| {
        block.iter().fold(0, |any, &b| any | u8::from(is_special::<IN_VALUE>(b))) == 0
    };
    is_clean(last) && bytes.as_chunks().0.iter().all(is_clean)
}

impl Serializer {
    /// Whether the next node goes into an element, with no layout or source to mind.
    #[inline(always)]
    fn is_plain_place(&self) -> bool {
        self.is_plain
            && self.progress.cdata_brackets.is_none()
            && self.levels.last().is_some_and(|parent| !parent.indents)
    }

    pub(super) fn plain_text(&mut self, text: &str) -> bool {
        let applies = self.is_plain_place() && !text.is_empty() && is_plain::<false>(text);
        if applies {
            self.close_open_tag();
            self.out.text.push_str(text);
        }
        applies
    }

    #[inline(never)]
    pub(super) fn plain_start_tag<'n, V: AsRef<str>>(
        &mut self,
        name: &Name<'_>,
        attributes: impl Iterator<Item = (Name<'n>, V)> + Clone,
    ) -> bool {
        if !self.is_plain_place()
            || !self.bindings.announced.is_empty()
            || self.plain_name(name, true).is_none()
        {
            return false;
        }
        let element = self.dtd.as_ref().and_then(|dtd| dtd.0.altering_type(name.qname));
        if element.is_some_and(|it| !it.defaulted.is_empty()) {
            return false;
        }
        let has_types = element.is_some();
        let (len, mut seen) = (self.out.text.len(), 0);
        if self.progress.tag_is_open {
            self.out.text.push('>');
        }
        self.out.text.push('<');
        self.out.text.push_str(name.qname);
        for (index, (name, value)) in attributes.clone().enumerate() {
            let value = value.as_ref();
            let is_new = |local: &str| {
                index < 32
                    && !attributes.clone().take(index).any(|(it, _)| {
                        it.qname
                            .strip_suffix(local)
                            .is_some_and(|prefix| prefix.is_empty() || prefix.ends_with(':'))
                    })
            };
            if (has_types && needs_collapsing(value))
                || !self.plain_attribute(&name, value, &mut seen, is_new)
            {
                self.out.truncate(len);
                return false;
            }
        }
        let level = Level {
            name_start: self.names.len(),
            outer_bindings: self.bindings.len(),
            indents: false,
        };
        self.levels.push(level);
        self.names.push_str(name.qname);
        self.progress.tag_is_open = true;
        true
    }

    /// `seen` has a bit for each local name so far. If it cannot tell, `is_new` does.
    #[inline(always)]
    fn plain_attribute(
        &mut self,
        name: &Name<'_>,
        value: &str,
        seen: &mut u64,
        is_new: impl FnOnce(&str) -> bool,
    ) -> bool {
        let Some(local_at) = self.plain_name(name, false) else { return false };
        let bit = name_bit(name.qname.as_bytes(), local_at);
        if std::mem::replace(seen, *seen | bit) & bit != 0 && !is_new(&name.qname[local_at..]) {
            return false;
        }
        self.out.text.push(' ');
        self.out.text.push_str(name.qname);
        self.out.text.push_str("=\"");
        if is_plain::<true>(value) {
            self.out.text.push_str(value);
        } else if self.escaped(value, Some(b'"')).is_err() {
            return false;
        }
        self.out.text.push('"');
        true
    }

    /// The offset of the local part, if the name is legal and means here what it should.
    #[inline(always)]
    fn plain_name(&mut self, name: &Name<'_>, is_element: bool) -> Option<usize> {
        let NameSpan { end, local_at } = name_at(name.qname, 0);
        let is_settled = match local_at {
            _ if end == 0 || end < name.qname.len() => false,
            0 if !is_element => name.namespace_uri().is_none() && name.qname != "xmlns",
            0 if !name.is_resolved() => true,
            0 => self.bindings.serves("", name),
            _ => name.qname.get(..local_at - 1).is_some_and(|prefix| {
                name.namespace_uri().is_some() && self.bindings.serves(prefix, name)
            }),
        };
        is_settled.then_some(local_at)
    }

    pub(super) fn plain_end_tag(&mut self, name: Option<&str>) -> bool {
        let [_, .., level] = self.levels[..] else { return false };
        let open = &self.names[level.name_start..];
        if !self.is_plain_place() || name.is_some_and(|name| name != open) {
            return false;
        }
        if std::mem::take(&mut self.progress.tag_is_open) {
            self.out.text.push_str("/>");
        } else {
            self.out.text.push_str("</");
            self.out.text.push_str(open);
            self.out.text.push('>');
        }
        self.leave(level);
        true
    }
}
