//! The quick way for a tag or a text that needs nothing declared, defaulted or escaped.
//!
//! Each short cut gives whether it applied. If not, it has written nothing.

use super::Serializer;
use crate::event::Name;
use crate::write::plain::{self, does_not_apply, is_plain, plain_name};

impl Serializer {
    #[inline]
    fn is_plain_place(&self) -> bool {
        self.has_short_cuts && self.structure.is_in_plain_content()
    }

    #[inline]
    pub(in crate::write) fn plain_text(&mut self, text: &str) -> bool {
        if !self.is_plain_place() || text.is_empty() || !is_plain::<false>(text) {
            return does_not_apply();
        }
        self.structure.close_open_tag(&mut self.out);
        self.out.push_str(text);
        true
    }

    /// White space between indented children is only noted.
    #[inline]
    pub(in crate::write) fn plain_layout(&mut self, text: &str) -> bool {
        let applies = self.structure.is_in_indented_content() && self.structure.is_layout(text);
        if applies {
            self.structure.layout(&mut self.out, text);
        }
        applies
    }

    #[inline(never)]
    pub(in crate::write) fn plain_start_tag<'n, V: AsRef<str>>(
        &mut self,
        name: &Name<'_>,
        attributes: impl Iterator<Item = (Name<'n>, V)> + Clone,
    ) -> bool {
        if !self.is_plain_place() || !self.announced.as_slice().is_empty() {
            return does_not_apply();
        }
        let Serializer { out, escaper, structure, namespaces, reader, .. } = self;
        if plain_name(namespaces, name, true).is_none() {
            return does_not_apply();
        }
        let element = reader.altering_type(name.qname);
        if element.is_some_and(|element| !element.defaulted.is_empty()) {
            return does_not_apply();
        }
        let len = out.len();
        if structure.tag_is_open() {
            out.push('>');
        }
        out.push('<');
        out.push_str(name.qname);
        if !plain::write_attributes(out, escaper, namespaces, attributes, element.is_some()) {
            out.truncate(len);
            return does_not_apply();
        }
        structure.enter(name.qname, namespaces.here());
        true
    }

    /// The root's end is not plain, since the output is sent then.
    #[inline]
    pub(in crate::write) fn plain_end_tag(&mut self, name: Option<&str>) -> bool {
        let applies = self.is_plain_place()
            && self.structure.depth() > 1
            && (name.is_none() || name == self.structure.open_name());
        if !applies {
            return does_not_apply();
        }
        self.structure.write_end(&mut self.out, None);
        self.leave();
        true
    }
}
