//! Gives the element that a reader stands on to a handler.

use super::StartTag;
use super::batch::{BatchEntry, EventKind};
use super::cursor::{Cursor, Found};
use crate::event::{Context, DocumentState};
use crate::handler::{ContentHandler, lexical, report_error};
use crate::report::{Error, Flow, Halt, Limits, broken};

/// A pull reader, as a source of whole elements. quick-dom reads trees from it.
pub trait ElementSource {
    /// On a start tag, sends that element to `handler` as a document of its own, in which every
    /// namespace in scope is declared. The reader then stands on the end tag.
    ///
    /// If the handler fails or stops, or the element is invalid or passes a limit on records or trees,
    /// the reader can go on: its next call first skips the rest of the element.
    ///
    /// ```
    /// use quick_sax::pull::ElementSource;
    ///
    /// let mut reader = quick_sax::Parser::new().pull("<a xmlns='u'><b>1</b><c/></a>")?;
    /// reader.next_child(0)?;
    /// reader.next_child(1)?;
    /// let mut writer = quick_sax::Writer::new(Vec::new());
    /// reader.send_element(&mut writer)?;
    /// assert_eq!(writer.finish()?, br#"<b xmlns="u">1</b>"#);
    /// # Ok::<(), quick_sax::Error>(())
    /// ```
    fn send_element(&mut self, handler: impl ContentHandler) -> Result<(), Error>;

    /// The limits of its parser, of which a handler may have to enforce some.
    fn limits(&self) -> Limits;
}

pub(super) fn start_tag_of(cursor: &Cursor) -> Result<StartTag<'_>, Error> {
    let message = "only an element can be read whole, and the reader is not on a start tag";
    cursor.start_tag().ok_or_else(|| Error::not_supported(message))
}

/// Where the current entry starts in the text of its document.
pub(super) fn text_offset_of(cursor: &Cursor) -> u64 {
    let offset = |entry: &BatchEntry| {
        cursor.batch().view(entry).tracker.text_offset + entry.source.range().start as u64
    };
    cursor.current_entry().map_or(0, offset)
}

/// One call of [`ElementSource::send_element`].
pub(super) struct Sending<H> {
    handler: H,
    /// The depth of the element, once it has started.
    depth: Option<usize>,
}

impl<H: ContentHandler> Sending<H> {
    pub(super) fn new(handler: H) -> Self {
        Sending { handler, depth: None }
    }

    /// Sends what the cursor's batch has of the element.
    pub(super) fn go_on(&mut self, cursor: &mut Cursor) -> Result<Found, Error> {
        self.send_batch(cursor).or_else(|halt| halt.into_result().map(|()| Found::No))
    }

    fn send_batch(&mut self, cursor: &mut Cursor) -> Result<Found, Halt> {
        let depth = match self.depth {
            Some(depth) => depth,
            None => self.begin(cursor)?,
        };
        while let Some(entry) = cursor.peek() {
            if let Err(invalid) = cursor.pass(&entry) {
                report_error(&mut self.handler, invalid)?;
                continue;
            }
            let is_last = cursor.state().depth() < depth;
            if is_last {
                cursor.end_element();
            }
            with_context(cursor, &entry, |cx| self.send(cursor, &entry, cx))?;
            if is_last {
                with_context(cursor, &entry, |cx| self.end(cx))?;
                return Ok(Found::Yes);
            }
        }
        Ok(Found::Drained)
    }

    fn begin(&mut self, cursor: &mut Cursor) -> Result<usize, Halt> {
        let depth = *self.depth.insert(start_tag_of(cursor)?.depth());
        let tag = *cursor.current_entry().ok_or_else(|| broken("a start tag is an entry"))?;
        cursor.begin_element();
        with_context(cursor, &tag, |cx| {
            self.handler.events_are_unfiltered();
            self.handler.start_document(cx)?;
            for (prefix, uri) in cx.namespaces() {
                self.handler.start_prefix_mapping(cx, prefix, uri)?;
            }
            self.send(cursor, &tag, cx)
        })?;
        Ok(depth)
    }

    fn end(&mut self, cx: &Context<'_>) -> Flow {
        let prefixes: Vec<_> = cx.namespaces().map(|(prefix, _)| prefix).collect();
        prefixes
            .into_iter()
            .rev()
            .try_for_each(|prefix| self.handler.end_prefix_mapping(cx, prefix))?;
        self.handler.end_document(cx)
    }

    #[inline]
    fn send(&mut self, cursor: &Cursor, entry: &BatchEntry, cx: &Context<'_>) -> Flow {
        let batch = cursor.batch();
        let state = cursor.state();
        let to = &mut self.handler;
        let data = || batch.data(entry);
        let strings = || batch.two_strings(entry);
        let prefix = || Some(strings().0).filter(|prefix| !prefix.is_empty());
        match entry.kind {
            EventKind::Start => {
                let tag = state.start_tag(entry, batch);
                if tag.attributes.has_skipped_entities() {
                    send_skipped(&tag, cx, to)?;
                }
                to.start_element(cx, tag.name, &tag.attributes)
            }
            EventKind::End => to.end_element(cx, state.name(entry, batch)),
            EventKind::Text => to.characters(cx, data()),
            EventKind::IgnorableWhitespace => to.ignorable_whitespace(cx, data()),
            EventKind::Bind => to.start_prefix_mapping(cx, prefix(), strings().1),
            EventKind::Unbind => to.end_prefix_mapping(cx, prefix()),
            EventKind::Instruction => to.processing_instruction(cx, strings().0, strings().1),
            EventKind::SkippedEntity => to.skipped_entity(cx, data()),
            EventKind::Comment => lexical(to, |role| role.comment(cx, data())),
            EventKind::StartCdata => lexical(to, |role| role.start_cdata(cx)),
            EventKind::EndCdata => lexical(to, |role| role.end_cdata(cx)),
            EventKind::StartEntity => lexical(to, |role| role.start_entity(cx, data())),
            EventKind::EndEntity => lexical(to, |role| role.end_entity(cx, data())),
            _ => Err(broken("no other event lies inside an element").into()),
        }
    }
}

#[inline]
fn with_context(
    cursor: &Cursor,
    entry: &BatchEntry,
    event: impl FnOnce(&Context<'_>) -> Flow,
) -> Flow {
    let view = cursor.batch().view(entry);
    let source = entry.source.range();
    let flow = event(&cursor.state().document().context(&view, source.clone()));
    flow.map_err(|halt| view.locate_halt(halt, source.start))
}

#[cold]
fn send_skipped(tag: &StartTag<'_>, cx: &Context<'_>, to: &mut dyn ContentHandler) -> Flow {
    let document = DocumentState { in_attribute: true, ..cx.document.facts() };
    let mut skipped = tag.attributes.iter().flat_map(|attribute| attribute.skipped_entities());
    skipped
        .try_for_each(|(_, name)| to.skipped_entity(&Context { document: &document, ..*cx }, name))
}
