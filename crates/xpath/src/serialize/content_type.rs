//! §7.4.13: the `head` of a page begins with a `meta` that names the encoding, in the place of any that it had.

use quick_sax::Name;

use super::Parameters;
use super::markup::{Markup, StartTag};
use crate::fault::Outcome;
use crate::meter::Meter;

/// Stands before the handler of `html` or `xhtml`.
pub(super) struct WithContentType<'p, M> {
    markup: M,
    parameters: &'p Parameters,
    depth: usize,
    /// The depth of the `head` that is open.
    head_at: Option<usize>,
    /// That of a `meta` which is being left out.
    skipped_at: Option<usize>,
}

impl<'p, M: Markup> WithContentType<'p, M> {
    pub(super) fn new(markup: M, parameters: &'p Parameters) -> Self {
        WithContentType { markup, parameters, depth: 0, head_at: None, skipped_at: None }
    }

    fn is(&self, tag: &StartTag<'_>, name: &str) -> bool {
        tag.name.local_name().eq_ignore_ascii_case(name)
            && self.parameters.is_html_element(tag.name)
    }

    /// HTML allows only one such `meta`, but xsltproc keeps a `<meta charset>`.
    fn names_encoding(&self, meta: &StartTag<'_>) -> bool {
        let has_charset =
            meta.attributes.iter().any(|(name, _)| name.qname().eq_ignore_ascii_case("charset"));
        meta.attributes.iter().any(gives_content_type)
            || (has_charset && !self.parameters.follows_xsltproc)
    }

    fn write_meta(&mut self, head: Name<'_>, meter: &mut Meter) -> Outcome<()> {
        let written = head.prefix().map_or("meta".to_owned(), |prefix| format!("{prefix}:meta"));
        let content = self.parameters.content_type();
        let mut meta = StartTag::new(Name::with_namespace(head.namespace_uri(), &written));
        meta.attributes.push((Name::with_namespace(None, "http-equiv"), "Content-Type"));
        meta.attributes.push((Name::with_namespace(None, "content"), &content));
        self.markup.start(&meta, meter)?;
        self.markup.end(meta.name, meter)
    }

    fn unless_skipped(&mut self, write: impl FnOnce(&mut M) -> Outcome<()>) -> Outcome<()> {
        if self.skipped_at.is_none() { write(&mut self.markup) } else { Ok(()) }
    }
}

fn gives_content_type((name, value): &(Name<'_>, &str)) -> bool {
    name.qname().eq_ignore_ascii_case("http-equiv")
        && value.trim().eq_ignore_ascii_case("content-type")
}

impl<M: Markup> Markup for WithContentType<'_, M> {
    fn start(&mut self, tag: &StartTag<'_>, meter: &mut Meter) -> Outcome<()> {
        let is_in_head = self.head_at == Some(self.depth);
        self.depth += 1;
        if is_in_head && self.is(tag, "meta") && self.names_encoding(tag) {
            self.skipped_at = Some(self.depth);
        }
        self.unless_skipped(|markup| markup.start(tag, meter))?;
        if self.head_at.is_none() && !self.parameters.omits_content_type && self.is(tag, "head") {
            self.head_at = Some(self.depth);
            self.write_meta(tag.name, meter)?;
        }
        Ok(())
    }

    fn end(&mut self, name: Name<'_>, meter: &mut Meter) -> Outcome<()> {
        self.unless_skipped(|markup| markup.end(name, meter))?;
        self.head_at.take_if(|depth| *depth == self.depth);
        self.skipped_at.take_if(|depth| *depth == self.depth);
        self.depth -= 1;
        Ok(())
    }

    fn text(&mut self, text: &str, parent: Option<Name<'_>>, meter: &mut Meter) -> Outcome<()> {
        self.unless_skipped(|markup| markup.text(text, parent, meter))
    }

    fn unescaped(&mut self, text: &str, meter: &mut Meter) -> Outcome<()> {
        self.unless_skipped(|markup| markup.unescaped(text, meter))
    }

    fn comment(&mut self, text: &str, meter: &mut Meter) -> Outcome<()> {
        self.unless_skipped(|markup| markup.comment(text, meter))
    }

    fn instruction(&mut self, target: &str, data: &str, meter: &mut Meter) -> Outcome<()> {
        self.unless_skipped(|markup| markup.instruction(target, data, meter))
    }

    fn finish(self, meter: &mut Meter) -> Outcome<()> {
        self.markup.finish(meter)
    }
}
