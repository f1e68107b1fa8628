//! Start tags and end tags (XML §3.1), and the scope of namespace declarations.

use std::ops::Range;

use super::attributes::TagMarks;
use super::completion::unbound_prefix;
use super::engine::Engine;
use super::open_elements::Open;
use crate::event::{Attributes, Name, UriId, View};
use crate::handler::ContentHandler;
use crate::report::{Assured, ErrorKind, Flow, Halt, Limit, Quoted, malformed};
use crate::syntax::{NameSpan, check_qname, expected, name_at, same_bytes};
use crate::validate::Reporter;

impl Engine {
    /// Delivers the start tag or empty tag at `start`, and gives the offset after it, unless
    /// it turns out to be cut.
    #[inline(always)]
    pub(super) fn start_tag<H: ContentHandler>(
        &mut self,
        view: &View<'_>,
        start: usize,
        last: bool,
        handler: &mut H,
    ) -> Result<Option<usize>, Halt> {
        let (text, bytes) = (view.text, view.text.as_bytes());
        let span = name_at(text, start + 1);
        let qname = &text[start + 1..span.end];
        // One test serves the first element, the depth limit and a missing name, all of them rare.
        if self.open.len().wrapping_sub(1) >= self.settings.limits.max_depth.saturating_sub(1)
            || qname.is_empty()
        {
            self.check_unusual_start(text, start, qname)?;
        }
        self.attributes.clear();
        let mut marks = TagMarks::default();
        let end = match bytes.get(span.end) {
            Some(b'>') => span.end + 1,
            _ => {
                let spent = self.expansion.spent();
                match self.read_attributes(view, span.end, &mut marks) {
                    Ok(end) => end,
                    Err(halt) if last || halt.fatal_kind() != Some(ErrorKind::UnexpectedEnd) => {
                        return Err(halt);
                    }
                    Err(_) => {
                        self.expansion.restore(spent);
                        return Ok(None);
                    }
                }
            }
        };
        let outer_bindings = self.document.namespaces.len();
        if marks.needs_work()
            || self.document.dtd.as_ref().is_some_and(|dtd| dtd.0.may_alter(qname))
        {
            self.complete_attributes(view, start..end, qname, &mut marks, handler)?;
        }
        let (local_at, uri) = match span.local_at {
            _ if !self.settings.namespaces => (0, UriId::UNRESOLVED),
            0 => (0, self.document.namespaces.default),
            local_at => (local_at, self.resolve_element(qname, start + 1, span)?),
        };
        if marks.declares() || self.has_extra_work() {
            self.before_element(view, start, qname, outer_bindings, handler)?;
        }

        let element = Open { start: start + 1, len: qname.len(), local_at, uri, outer_bindings };
        let (uris, pool) = (&self.document.namespaces.uris[..], self.document.pool.as_deref());
        let name = Name { qname, local_at, uri: uri.get(uris), pool };
        let attributes = Attributes { list: &self.attributes, tag: text, uris, pool };
        handler.start_element(&self.document.context(view, start..end), name, &attributes)?;
        if bytes[end - 2] == b'/' {
            self.end_element(view, end..end, qname, element, handler)?;
        } else {
            self.open.push(element);
        }
        Ok(Some(end))
    }

    #[inline]
    fn has_extra_work(&self) -> bool {
        self.validator.is_some()
            | self.document.pool.is_some()
            | !self.attributes.skipped.is_empty()
    }

    #[inline(never)]
    fn check_unusual_start(&mut self, text: &str, start: usize, qname: &str) -> Flow {
        if qname.is_empty() {
            let fault = expected(text, start + 1, "an element name after <");
            return Err(fault.noting("; a literal < must be written as &lt;"));
        }
        if self.open.len() >= self.settings.limits.max_depth {
            return Err(self.settings.limits.exceeded(
                Limit::Depth,
                start,
                "the nesting of elements",
            ));
        }
        self.looks_like_html |= self.open.len() == 0 && qname.eq_ignore_ascii_case("html");
        Ok(())
    }

    #[inline]
    fn resolve_element(&self, qname: &str, at: usize, span: NameSpan) -> Result<UriId, Halt> {
        if span.local_at == NameSpan::NOT_QUALIFIED {
            check_qname(qname, at)?;
        }
        let prefix =
            qname.as_bytes().get(..span.local_at - 1).assured("the prefix lies in the name");
        self.document.namespaces.resolve(prefix).ok_or_else(|| unbound_prefix(qname, at))
    }

    /// Everything that comes between a tag's checks and its event, and that most tags lack.
    #[inline(never)]
    fn before_element(
        &mut self,
        view: &View<'_>,
        start: usize,
        qname: &str,
        outer_bindings: usize,
        handler: &mut dyn ContentHandler,
    ) -> Flow {
        self.end_text_run(view, start, handler)?;
        if let Some(pool) = &mut self.document.pool {
            pool.add_with_parts(qname);
            let names = self
                .attributes
                .slots
                .iter()
                .map(|it| it.name_in(view.text, &self.attributes.copies));
            names.for_each(|name| pool.add_with_parts(name));
        }
        if let Some(validator) = &mut self.validator {
            let mut reporter = Reporter::new(&self.document, view, start, handler);
            validator.start_element(qname, &self.attributes, &mut reporter)?;
        }
        if self.settings.namespaces && !self.settings.namespace_prefixes {
            self.attributes.slots.retain(|slot| slot.uri != UriId::XMLNS);
        }
        self.document.in_attribute = true;
        for index in 0..self.attributes.skipped.len() {
            let name = self.attributes.skipped[index].name.clone();
            self.skip_undeclared(view, start..start, &name, handler)?;
        }
        self.document.in_attribute = false;
        let cx = self.document.context(view, start..start);
        (outer_bindings..self.document.namespaces.len()).try_for_each(|index| {
            let (prefix, uri) = self.binding(index);
            handler.start_prefix_mapping(&cx, prefix, uri)
        })
    }

    fn binding(&self, index: usize) -> (Option<&str>, &str) {
        let (prefix, uri) = self.document.namespaces.binding(index);
        ((!prefix.is_empty()).then(|| self.document.pooled(prefix)), uri)
    }

    /// Delivers the end tag that starts at `token.start`, and gives the offset after it.
    #[inline]
    pub(super) fn end_tag<H: ContentHandler>(
        &mut self,
        view: &View<'_>,
        token: Range<usize>,
        handler: &mut H,
    ) -> Result<usize, Halt> {
        let Range { start, end } = token;
        let found = view.text.get(start + 2..end.saturating_sub(1)).unwrap_or_default();
        let (element, qname, end) = match self.open.top(view.text) {
            Some((top, name))
                if self.open.len() > self.floor && same_bytes(name, found.as_bytes()) =>
            {
                (top, found, end)
            }
            _ => self.unusual_end_tag(view, start)?,
        };
        self.open.pop();
        self.end_element(view, start..end, qname, element, handler)?;
        Ok(end)
    }

    /// An end tag with white space after its name, or a wrong one.
    #[inline(never)]
    fn unusual_end_tag<'v>(
        &self,
        view: &View<'v>,
        start: usize,
    ) -> Result<(Open, &'v str, usize), Halt> {
        let text = view.text;
        let name_end = name_at(text, start + 2).end;
        let found = &text[start + 2..name_end];
        if found.is_empty() {
            return Err(expected(text, name_end, "an element name after </"));
        }
        let close = view.line_ends.skip_space(text.as_bytes(), name_end);
        if !text[close..].starts_with('>') {
            return Err(expected(text, close, "> to finish the end tag"));
        }
        let tag = || Quoted(&format!("</{found}>")).to_string();
        let message = match self.open.top(text).filter(|_| self.open.len() > self.floor) {
            Some((top, name)) if name == found.as_bytes() => return Ok((top, found, close + 1)),
            // WFC: Element Type Match.
            Some(_) => format!("expected {}, found {}", self.open.wanted_end_tag(view), tag()),
            None if view.entity.is_some() => {
                format!("found {}, but an entity can only close the elements that it opens", tag())
            }
            None => format!("found {}, but no element is open", tag()),
        };
        Err(malformed(start, message))
    }

    #[inline(always)]
    fn end_element<H: ContentHandler>(
        &mut self,
        view: &View<'_>,
        range: Range<usize>,
        qname: &str,
        element: Open,
        handler: &mut H,
    ) -> Flow {
        if self.validator.is_some() {
            self.validate_end(
                view,
                if range.is_empty() { element.start - 1 } else { range.start },
                handler,
            )?;
        }
        let uri = element.uri.get(&self.document.namespaces.uris);
        let name =
            Name { qname, local_at: element.local_at, uri, pool: self.document.pool.as_deref() };
        handler.end_element(&self.document.context(view, range.clone()), name)?;
        if self.document.namespaces.len() > element.outer_bindings {
            self.end_bindings(view, range.end, element.outer_bindings, handler)?;
        }
        Ok(())
    }

    #[inline(never)]
    fn validate_end(
        &mut self,
        view: &View<'_>,
        tag_start: usize,
        handler: &mut dyn ContentHandler,
    ) -> Flow {
        self.end_text_run(view, tag_start, handler)?;
        let mut reporter = Reporter::new(&self.document, view, tag_start, handler);
        self.validator.as_mut().map_or(Ok(()), |validator| validator.end_element(&mut reporter))
    }

    #[inline(never)]
    fn end_bindings(
        &mut self,
        view: &View<'_>,
        at: usize,
        outer_bindings: usize,
        handler: &mut dyn ContentHandler,
    ) -> Flow {
        for index in (outer_bindings..self.document.namespaces.len()).rev() {
            handler
                .end_prefix_mapping(&self.document.context(view, at..at), self.binding(index).0)?;
        }
        self.document.namespaces.truncate(outer_bindings);
        Ok(())
    }
}
