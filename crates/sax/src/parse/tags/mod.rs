//! Start tags and end tags (XML §3.1), and the scope of namespace declarations.

mod attributes;
mod completion;
mod marks;
mod open_elements;
mod open_ends;
mod watch;

use std::ops::Range;

pub(super) use open_elements::Floor;
pub(super) use open_ends::OpenEnds;
pub(super) use watch::Watch;

use self::completion::{Completion, WrittenTag, resolve_prefix};
use self::marks::TagMarks;
use self::open_elements::{OpenElement, OpenElements};
use super::Settings;
use super::dispatch::Dispatch;
use super::entities::Entities;
use crate::event::{AttributeList, Attributes, DocumentState, Name, UriId, View};
use crate::parse::receiver::Receiver;
use crate::report::{Assured, Flow, Halt, Limit, Limits, Quoted, Seam, malformed};
use crate::syntax::{NameSpan, expected, name_at, same_bytes};

/// What came of reading a start tag.
pub(super) enum TagOutcome {
    EndsAt(usize),
    /// It runs past the end of the window. Nothing has changed, so it can be read again.
    Cut,
    /// The watch wants repair to look at it first. It can be read again too.
    Suspect,
}

/// The room that reading tags has needed.
#[derive(Default)]
pub(super) struct TagBuffers {
    open: Vec<OpenElement>,
    attributes: AttributeList,
}

impl TagBuffers {
    /// Enough for a usual message. That is quicker than growing from nothing.
    #[inline]
    pub(super) fn with_room() -> Self {
        let attributes = AttributeList { slots: Vec::with_capacity(8), ..AttributeList::default() };
        TagBuffers { open: Vec::with_capacity(16), attributes }
    }
}

pub(super) struct Tags {
    open: OpenElements,
    /// The attributes of the current tag.
    attributes: AttributeList,
    completion: Completion,
    /// Whether `xmlns` attributes are reported only as prefix mappings.
    hides_declarations: bool,
    has_html_root: bool,
    /// In a part, the names of the elements that it has closed without opening them.
    closed_from_before: Option<String>,
    /// From this depth on, a tag leaves the quick way. That is the limit, or with a watch every depth,
    /// so that one comparison serves both.
    slow_from_depth: usize,
    watch: Option<Box<Watch>>,
}

impl Tags {
    pub(super) fn new(settings: &Settings) -> Self {
        Tags {
            open: OpenElements::default(),
            attributes: AttributeList::default(),
            completion: Completion::default(),
            hides_declarations: settings.namespaces && !settings.namespace_prefixes,
            has_html_root: false,
            closed_from_before: None,
            slow_from_depth: settings.limits.max_depth,
            watch: None,
        }
    }

    #[inline]
    pub(super) fn depth(&self) -> usize {
        self.open.len()
    }

    pub(super) fn has_html_root(&self) -> bool {
        self.has_html_root
    }

    #[inline]
    pub(super) fn swap_buffers(&mut self, other: &mut TagBuffers) {
        self.open.swap_stack(&mut other.open);
        std::mem::swap(&mut self.attributes, &mut other.attributes);
    }

    pub(super) fn start_watch(&mut self) {
        self.watch = Some(Box::new(Watch::new()));
        self.slow_from_depth = 0;
    }

    pub(super) fn watch(&self) -> Option<&Watch> {
        self.watch.as_deref()
    }

    pub(super) fn watch_mut(&mut self) -> Option<&mut Watch> {
        self.watch.as_deref_mut()
    }

    /// The names of the open elements, innermost first, once the window has been left.
    pub(super) fn open_names(&self) -> impl DoubleEndedIterator<Item = &str> {
        self.open.saved().map(|(_, name)| name)
    }

    pub(super) fn leave_window(&mut self, window: &View<'_>) {
        self.open.save(window);
    }

    pub(super) fn open_name(&self, level: usize) -> Option<&str> {
        self.open.saved_name(level)
    }

    pub(super) fn depth_of_entity(&self) -> Option<usize> {
        self.open.depth_of_entity()
    }

    pub(super) fn keep_only(&mut self, depth: usize) {
        self.open.keep_only(depth);
    }

    pub(super) fn raise_floor(&mut self) -> Floor {
        self.open.raise_floor()
    }

    pub(super) fn lower_floor(&mut self, floor: Floor) {
        self.open.lower_floor(floor);
    }

    /// Lets end tags close elements from before the text, which nobody can check yet.
    pub(super) fn begin_part(&mut self) {
        self.closed_from_before = Some(String::new());
    }

    pub(super) fn end_part(self) -> OpenEnds {
        OpenEnds::new(self.closed_from_before.assured("a part has begun"), self.open)
    }

    pub(super) fn fits_part(&self, part: &OpenEnds, document: &DocumentState) -> bool {
        part.fit(&self.open, document.namespaces.len())
    }

    pub(super) fn join_part(&mut self, part: &OpenEnds, seam: &Seam) {
        part.apply(&mut self.open, seam);
    }

    /// Says which end tag is due in the current text, if any is.
    pub(super) fn wanted_end_tag(&self, view: &View<'_>) -> Option<String> {
        self.open.wanted_end_tag(view)
    }

    /// Delivers the tag at `start`.
    ///
    /// ```text
    /// STag         ::= '<' Name (S Attribute)* S? '>'
    /// EmptyElemTag ::= '<' Name (S Attribute)* S? '/>'
    /// ```
    #[inline]
    pub(super) fn start_tag<R: Receiver + ?Sized>(
        &mut self,
        view: &View<'_>,
        start: usize,
        entities: &mut Entities,
        dispatch: &mut Dispatch,
        receiver: &mut R,
    ) -> Result<TagOutcome, Halt> {
        let text = view.text;
        let bytes = view.text.as_bytes();
        let name = name_at(text, start + 1);
        let qname = &text[start + 1..name.end];
        let depth = self.depth();
        if depth == 0 || depth >= self.slow_from_depth || qname.is_empty() {
            if let Some(watch) = &mut self.watch {
                let bindings = dispatch.document().namespaces.len();
                if watch.stops_at(view, start, qname, &self.open, bindings) {
                    return Ok(TagOutcome::Suspect);
                }
            }
            if depth == 0 || depth >= entities.limits().max_depth || qname.is_empty() {
                self.check_unusual_start(text, start, qname, entities.limits())?;
            }
        }
        self.attributes.clear();
        let mut marks = TagMarks::default();
        let end = if bytes.get(name.end) == Some(&b'>') {
            name.end + 1
        } else {
            let spent = entities.budget().spent();
            let list = &mut self.attributes;
            match attributes::read(view, name.end, list, &mut marks, entities, dispatch.document())
            {
                Ok(end) => end,
                Err(halt) if halt.is_cut() && view.may_go_on() => {
                    entities.budget().refund_to(spent);
                    return Ok(TagOutcome::Cut);
                }
                Err(halt) => return Err(halt),
            }
        };

        let document = dispatch.document();
        let outer_bindings = document.namespaces.len();
        if marks.needs_work() || document.dtd.as_ref().is_some_and(|dtd| dtd.0.may_alter(qname)) {
            let list = &mut self.attributes;
            let tag = WrittenTag { view, range: start..end, qname, list, marks: &mut marks };
            self.completion.complete(tag, entities, dispatch, receiver.as_dyn())?;
        }
        let document = dispatch.document();
        let (local_at, uri) = resolve(document, qname, name, start + 1)?;
        // `|` tests them all without a branch for each.
        let has_extra_work = dispatch.is_validating()
            | document.pool.is_some()
            | !self.attributes.skipped.is_empty();
        if marks.declares() || has_extra_work {
            self.before_element(view, start, qname, outer_bindings, dispatch, receiver.as_dyn())?;
        }

        let element = OpenElement {
            name_start: start + 1,
            name_len: qname.len(),
            local_at,
            uri,
            outer_bindings,
        };
        let document = dispatch.document();
        let uris = &document.namespaces.uris[..];
        let pool = document.pool.as_deref();
        let name = Name { qname, local_at, uri: uri.get(uris), pool };
        let list = &self.attributes;
        let attributes = Attributes { slots: &list.slots, list, tag: text, uris, pool };
        receiver.start_element(&document.context(view, start..end), name, &attributes)?;
        if bytes[end - 2] == b'/' {
            end_element(view, end..end, qname, element, dispatch, receiver)?;
        } else {
            self.open.push(element);
        }
        Ok(TagOutcome::EndsAt(end))
    }

    /// For an outermost element, one at the depth limit, and a tag with no name.
    #[inline(never)]
    fn check_unusual_start(
        &mut self,
        text: &str,
        start: usize,
        qname: &str,
        limits: &Limits,
    ) -> Flow {
        if qname.is_empty() {
            let fault = expected(text, start + 1, "an element name after <");
            return Err(fault.noting("; a literal < must be written as &lt;"));
        }
        if self.depth() >= limits.max_depth {
            return Err(limits.exceeded(Limit::Depth, start, "the nesting of elements"));
        }
        self.has_html_root |= self.depth() == 0 && qname.eq_ignore_ascii_case("html");
        Ok(())
    }

    /// Everything that comes between a tag's checks and its event, and that most tags lack.
    #[inline(never)]
    fn before_element(
        &mut self,
        view: &View<'_>,
        start: usize,
        qname: &str,
        outer_bindings: usize,
        dispatch: &mut Dispatch,
        receiver: &mut dyn Receiver,
    ) -> Flow {
        receiver.end_text_run(dispatch.document())?;
        let list = &mut self.attributes;
        if dispatch.document().pool.is_some() {
            dispatch.intern(qname);
            for slot in &list.slots {
                dispatch.intern(slot.name_in(view.text, &list.copies));
            }
        }
        dispatch.validate(view, start, receiver, |validator, reporter| {
            validator.start_element(qname, list, reporter)
        })?;
        if self.hides_declarations {
            list.hide_declarations();
        }
        for skipped in &list.skipped {
            dispatch.skip_in_attribute(view, start, &skipped.name, receiver)?;
        }
        let document = dispatch.document();
        for index in outer_bindings..document.namespaces.len() {
            let (prefix, uri) = mapping(document, index);
            receiver.start_prefix_mapping(&document.context(view, start..start), prefix, uri)?;
        }
        Ok(())
    }

    /// Delivers the end tag that fills `token`.
    ///
    /// ```text
    /// ETag ::= '</' Name S? '>'
    /// ```
    #[inline]
    pub(super) fn end_tag<R: Receiver + ?Sized>(
        &mut self,
        view: &View<'_>,
        token: Range<usize>,
        dispatch: &mut Dispatch,
        receiver: &mut R,
    ) -> Flow {
        // If all between `</` and `>` equals the open element's name, it needs no other check.
        let inside = &view.text[token.start + "</".len()..token.end - ">".len()];
        let (element, qname) = match self.open.closable(view.text) {
            Some((element, name)) if same_bytes(name, inside.as_bytes()) => (element, inside),
            _ => self.element_to_close(view, token.start, dispatch.document())?,
        };
        self.open.pop();
        end_element(view, token, qname, element, dispatch, receiver)
    }

    #[inline(never)]
    fn element_to_close<'v>(
        &mut self,
        view: &View<'v>,
        start: usize,
        document: &DocumentState,
    ) -> Result<(OpenElement, &'v str), Halt> {
        let is_from_before = self.depth() == 0 && view.entity.is_none();
        let closed = if is_from_before { self.closed_from_before.as_mut() } else { None };
        let Some(closed) = closed else {
            return self.match_end_tag(view, start);
        };
        let name_start = start + "</".len();
        let name = end_tag_name(view, start)?;
        let qname = &view.text[name_start..name.end];
        let (local_at, uri) = resolve(document, qname, name, name_start)?;
        closed.extend([qname, " "]);
        let outer_bindings = document.namespaces.len();
        Ok((
            OpenElement { name_start, name_len: qname.len(), local_at, uri, outer_bindings },
            qname,
        ))
    }

    /// Reads the end tag at `start` with every check, and gives the element that it closes.
    pub(super) fn match_end_tag<'v>(
        &self,
        view: &View<'v>,
        start: usize,
    ) -> Result<(OpenElement, &'v str), Halt> {
        let text = view.text;
        let found = &text[start + "</".len()..end_tag_name(view, start)?.end];
        // WFC: Element Type Match.
        if let Some((element, name)) = self.open.closable(text)
            && name == found.as_bytes()
        {
            return Ok((element, found));
        }
        let tag = format!("</{found}>");
        let tag = Quoted(&tag);
        let message = match self.open.wanted_end_tag(view) {
            Some(wanted) => format!("expected {wanted}, found {tag}"),
            None if view.entity.is_some() => {
                format!("found {tag}, but an entity can only close the elements that it opens")
            }
            None => format!("found {tag}, but no element is open"),
        };
        Err(malformed(start, message))
    }
}

/// The name in the end tag at `start`, if that tag is well-formed.
fn end_tag_name(view: &View<'_>, start: usize) -> Result<NameSpan, Halt> {
    let text = view.text;
    let name = name_at(view.text, start + "</".len());
    if name.end == start + "</".len() {
        return Err(expected(text, name.end, "an element name after </"));
    }
    let close = view.line_ends.skip_space(text.as_bytes(), name.end);
    if !text[close..].starts_with('>') {
        return Err(expected(text, close, "> to finish the end tag"));
    }
    Ok(name)
}

/// Where the local part of an element's name at `at` begins, and its namespace.
#[inline(always)]
fn resolve(
    document: &DocumentState,
    qname: &str,
    name: NameSpan,
    at: usize,
) -> Result<(usize, UriId), Halt> {
    Ok(match name.local_at {
        _ if !document.namespace_aware => (0, UriId::UNRESOLVED),
        0 => (0, document.namespaces.default),
        local_at => (local_at, resolve_prefix(&document.namespaces, qname, local_at, at)?),
    })
}

/// A binding as SAX reports it.
fn mapping(document: &DocumentState, index: usize) -> (Option<&str>, &str) {
    let (prefix, uri) = document.namespaces.binding(index);
    ((!prefix.is_empty()).then(|| document.pooled(prefix)), uri)
}

/// `end_tag` is empty for an element that has none, as `<a/>`.
#[inline(always)]
fn end_element<R: Receiver + ?Sized>(
    view: &View<'_>,
    end_tag: Range<usize>,
    qname: &str,
    element: OpenElement,
    dispatch: &mut Dispatch,
    receiver: &mut R,
) -> Flow {
    if dispatch.is_validating() {
        let tag_start = if end_tag.is_empty() { element.name_start - 1 } else { end_tag.start };
        validate_end(view, tag_start, dispatch, receiver.as_dyn())?;
    }
    let document = dispatch.document();
    let uri = element.uri.get(&document.namespaces.uris);
    let name = Name { qname, local_at: element.local_at, uri, pool: document.pool.as_deref() };
    receiver.end_element(&document.context(view, end_tag.clone()), name)?;
    if document.namespaces.len() > element.outer_bindings {
        end_bindings(view, end_tag.end, element.outer_bindings, dispatch, receiver.as_dyn())?;
    }
    Ok(())
}

#[inline(never)]
fn validate_end(
    view: &View<'_>,
    tag_start: usize,
    dispatch: &mut Dispatch,
    receiver: &mut dyn Receiver,
) -> Flow {
    receiver.end_text_run(dispatch.document())?;
    dispatch
        .validate(view, tag_start, receiver, |validator, reporter| validator.end_element(reporter))
        .map(drop)
}

#[inline(never)]
fn end_bindings(
    view: &View<'_>,
    at: usize,
    outer_bindings: usize,
    dispatch: &mut Dispatch,
    receiver: &mut dyn Receiver,
) -> Flow {
    let document = dispatch.document();
    for index in (outer_bindings..document.namespaces.len()).rev() {
        receiver.end_prefix_mapping(&document.context(view, at..at), mapping(document, index).0)?;
    }
    dispatch.namespaces_mut().truncate(outer_bindings);
    Ok(())
}
