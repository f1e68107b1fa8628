//! The handler that fills a table.

use std::cell::OnceCell;
use std::sync::Arc;

use quick_sax::error::{Limit, Quoted, Remedy};
use quick_sax::event::XSI_NAMESPACE;
use quick_sax::handler::LexicalHandler;
use quick_sax::resolve::EntityResolver;
use quick_sax::syntax::{is_blank, is_space};
use quick_sax::{
    Attribute, Attributes, ContentHandler, Context, Error, ErrorKind, Flow, Halt, Limits, Location,
    Name,
};
use smallvec::SmallVec;

use super::scopes::Mapping;
use super::{Facts, Kind, Row, Span, TOP, Table};

/// How many of the latest namespaces are searched before one is stored again.
const RECENT_URIS: usize = 6;

pub(crate) const NO_NAMESPACE: u32 = u32::MAX;

/// How the place of a fault is found. Counting lines for every row would cost a quarter of the time.
pub(crate) enum Watch {
    Nothing,
    /// The input is read a second time, to give this error the place of this row.
    Row(usize, Option<Error>),
    /// The input cannot be read again, so the place of each row is kept.
    All(Vec<Location>),
}

impl Watch {
    pub(crate) fn location_of(&self, row: usize) -> Option<Location> {
        let Watch::All(locations) = self else { return None };
        // The top row has no event.
        locations.get(row.saturating_sub(1)).cloned()
    }
}

pub(crate) struct TableBuilder<'de> {
    table: Table<'de>,
    open: SmallVec<[usize; 16]>,
    /// Whether `characters` adds to the last row rather than make a new one.
    text_is_open: bool,
    /// After a repair, the input between two tags may be no XML.
    is_mended: bool,
    in_dtd: bool,
    /// For an element of a pull reader, where it starts.
    record_start: Option<(u64, Location)>,
    watch: Watch,
    resolver: Option<Box<dyn EntityResolver + Send>>,
}

impl<'de> TableBuilder<'de> {
    /// What the events have of `input` is not copied.
    pub(crate) fn new(input: &'de str, limits: Limits, watch: Watch) -> Self {
        let input = if u32::try_from(input.len()).is_ok() { input } else { "" };
        let mut rows = Vec::with_capacity((input.len() / 16).clamp(24, 1 << 16));
        rows.push(Row { end: 1, ..new_row(Kind::Element) });
        TableBuilder {
            table: Table {
                input,
                copies: String::new(),
                rows,
                uris: Vec::new(),
                mappings: Vec::new(),
                scopes: OnceCell::new(),
                limits,
            },
            open: SmallVec::from_slice(&[TOP]),
            text_is_open: false,
            is_mended: false,
            in_dtd: false,
            record_start: None,
            watch,
            resolver: None,
        }
    }

    pub(crate) fn resolve_as(&mut self, parser: &quick_dom::Parser) {
        self.resolver = parser.make_resolver();
    }

    pub(crate) fn finish(mut self) -> (Table<'de>, Watch) {
        self.table.rows[TOP].end = self.table.rows.len() as u32;
        (self.table, self.watch)
    }

    /// The row that comes next.
    pub(super) fn len(&self) -> usize {
        self.table.rows.len()
    }

    #[inline]
    fn find(&self, cx: &Context<'_>, part: &str) -> Option<Span> {
        let start = find_in_input(self.table.input, cx, part)?;
        Some(Span { start: start as u32, end: (start + part.len()) as u32, is_lent: true })
    }

    #[inline]
    fn store(&mut self, cx: &Context<'_>, text: &str) -> Span {
        self.find(cx, text).unwrap_or_else(|| self.copy(text))
    }

    /// The next [`Self::check_size`] refuses a span that does not fit.
    fn copy(&mut self, text: &str) -> Span {
        let start = self.table.copies.len() as u32;
        self.table.copies.push_str(text);
        Span { start, end: self.table.copies.len() as u32, is_lent: false }
    }

    #[inline]
    fn check_size(&self) -> Flow {
        let rows = self.len();
        let copies = self.table.copies.len();
        let limits = &self.table.limits;
        if (rows * size_of::<Row>() + copies) as u64 > limits.max_tree_bytes {
            return Err(limits.error(Limit::TreeBytes, "the memory of the value's XML").into());
        }
        if rows.max(copies) >= u32::MAX as usize {
            return Err(limits.error(Limit::Capacity, "the XML of one value").into());
        }
        Ok(())
    }

    #[inline(always)]
    fn push(&mut self, cx: &Context<'_>, row: Row, attribute: Option<&Attribute<'_>>) -> Flow {
        if !matches!(self.watch, Watch::Nothing) {
            self.watch(cx, attribute)?;
        }
        self.table.rows.push(Row { end: self.len() as u32 + 1, ..row });
        self.text_is_open = row.kind == Kind::Text;
        self.check_size()
    }

    #[inline(never)]
    fn watch(&mut self, cx: &Context<'_>, attribute: Option<&Attribute<'_>>) -> Flow {
        match &mut self.watch {
            Watch::Row(row, error) if *row <= self.table.rows.len() => {
                Err(error.take().map_or(Halt::stop(), |error| cx.locate(error, attribute).into()))
            }
            Watch::All(locations) => {
                locations.push(
                    attribute.map_or_else(
                        || cx.location(),
                        |attribute| cx.attribute_location(attribute),
                    ),
                );
                self.record_start.get_or_insert_with(|| (cx.text_range().start, cx.location()));
                self.check_record(cx)
            }
            _ => Ok(()),
        }
    }

    /// The element of a pull reader is held to the limit on a record, as its tree would be.
    #[inline]
    fn check_record(&self, cx: &Context<'_>) -> Flow {
        let Some((start, location)) = &self.record_start else { return Ok(()) };
        let limits = &self.table.limits;
        if cx.text_range().end.saturating_sub(*start) > limits.max_record_bytes {
            let error = limits.error(Limit::RecordBytes, "this record");
            return Err(error.with_location(location.clone()).into());
        }
        Ok(())
    }

    #[inline(always)]
    fn named(&mut self, cx: &Context<'_>, kind: Kind, name: &Name<'_>) -> Row {
        let qname = name.qname();
        let (local_at, namespace) = match name.namespace_uri() {
            _ if !name.is_resolved() => self.split_unresolved(qname),
            // These two are known by their prefixes.
            Some(_) if kind == Kind::Declaration || name.prefix() == Some("xml") => {
                (0, NO_NAMESPACE)
            }
            Some(uri) => {
                let namespace = namespace_index(
                    &mut self.table.uris,
                    |known| std::ptr::eq(known, uri),
                    || name.shared_namespace().unwrap_or_default(),
                );
                (qname.len() - name.local_name().len(), namespace)
            }
            None => (0, NO_NAMESPACE),
        };
        Row { name: self.store(cx, qname), local_at: local_at as u32, namespace, ..new_row(kind) }
    }

    fn split_unresolved(&mut self, qname: &str) -> (usize, u32) {
        match qname.split_once(':') {
            None | Some(("xml" | "xmlns", _)) => (0, NO_NAMESPACE),
            Some((prefix, _)) => (
                prefix.len() + 1,
                namespace_index(&mut self.table.uris, |known| known == prefix, || prefix.into()),
            ),
        }
    }

    #[inline]
    fn open_facts(&mut self) -> &mut Facts {
        &mut self.table.rows[self.open.last().copied().unwrap_or(TOP)].facts
    }

    /// Opens an element, whose attributes must come next.
    #[inline]
    pub(super) fn start(&mut self, cx: &Context<'_>, name: &Name<'_>) -> Flow {
        self.open_facts().has_elements = true;
        let tag = cx.source().and_then(|tag| self.find(cx, tag)).unwrap_or_default();
        let row =
            Row { text: Span { start: tag.end, ..tag }, ..self.named(cx, Kind::Element, name) };
        self.open.push(self.len());
        self.push(cx, row, None)
    }

    #[inline]
    pub(super) fn add_attribute(
        &mut self,
        cx: &Context<'_>,
        (name, value): (Name<'_>, &str),
        parsed: Option<&Attribute<'_>>,
    ) -> Flow {
        let kind =
            if name.declared_prefix().is_some() { Kind::Declaration } else { Kind::Attribute };
        let row = Row { text: self.store(cx, value), ..self.named(cx, kind, &name) };
        if kind == Kind::Attribute {
            let is_nil =
                || name.is(XSI_NAMESPACE, "nil") || !name.is_resolved() && name == "xsi:nil";
            let facts = self.open_facts();
            facts.has_attributes = true;
            facts.is_nil |= row.local_at > 0
                && is_nil()
                && matches!(value.trim_matches(is_space), "true" | "1");
        }
        self.push(cx, row, parsed)
    }

    #[inline(always)]
    pub(super) fn end(&mut self, cx: &Context<'_>) {
        let tag = cx.source().and_then(|tag| self.find(cx, tag));
        let end = self.len() as u32;
        let Some(element) = self.open.pop().map(|row| &mut self.table.rows[row]) else { return };
        element.end = end;
        element.text = match tag {
            Some(tag)
                if element.text.is_lent && !self.is_mended && element.text.start <= tag.start =>
            {
                Span { end: tag.start, ..element.text }
            }
            _ => Span::default(),
        };
        self.text_is_open = false;
    }

    #[inline(never)]
    fn extend_text(&mut self, cx: &Context<'_>, more: &str) -> Flow {
        self.check_record(cx)?;
        let last = self.len() - 1;
        let text = self.table.rows[last].text;
        self.table.rows[last].text = match self.find(cx, more) {
            Some(next) if text.is_lent && next.start == text.end => Span { end: next.end, ..text },
            // A copy is the last thing that was copied.
            _ => {
                let input = self.table.input;
                let start =
                    if text.is_lent { self.copy(&input[text.range()]).start } else { text.start };
                Span { start, ..self.copy(more) }
            }
        };
        self.check_size()
    }

    fn add_other(&mut self, cx: &Context<'_>, kind: Kind, name: &str, text: &str) -> Flow {
        if self.in_dtd {
            return Ok(());
        }
        let row = Row { name: self.store(cx, name), text: self.store(cx, text), ..new_row(kind) };
        self.push(cx, row, None)
    }
}

#[inline]
fn new_row(kind: Kind) -> Row {
    Row {
        kind,
        facts: Facts::default(),
        end: 0,
        name: Span::default(),
        local_at: 0,
        namespace: NO_NAMESPACE,
        text: Span::default(),
    }
}

/// Where a part of an event stands in the input, if it stands there as it is.
#[inline]
pub(crate) fn find_in_input(input: &str, cx: &Context<'_>, part: &str) -> Option<usize> {
    offset_in(input, part).or_else(|| find_copy(input, cx, part))
}

/// The parser copies a token that crosses one of its blocks.
#[inline(never)]
fn find_copy(input: &str, cx: &Context<'_>, part: &str) -> Option<usize> {
    let start = usize::try_from(cx.text_range().start).ok()? + offset_in(cx.source()?, part)?;
    (input.get(start..start + part.len())? == part).then_some(start)
}

/// The index of a namespace among `uris`, to which it is added unless it is one of the latest.
#[inline]
pub(crate) fn namespace_index(
    uris: &mut Vec<Arc<str>>,
    is_it: impl Fn(&str) -> bool,
    make: impl FnOnce() -> Arc<str>,
) -> u32 {
    let recent =
        (uris.len().saturating_sub(RECENT_URIS)..uris.len()).rfind(|&index| is_it(&uris[index]));
    recent.unwrap_or_else(|| {
        uris.push(make());
        uris.len() - 1
    }) as u32
}

/// Where `part` starts, if it is a slice of `whole`.
#[inline]
fn offset_in(whole: &str, part: &str) -> Option<usize> {
    let offset = part.as_ptr().addr().wrapping_sub(whole.as_ptr().addr());
    (offset <= whole.len() && part.len() <= whole.len() - offset).then_some(offset)
}

/// A value must not lose a part in silence.
pub(super) fn not_read(entity: &str) -> String {
    format!("the entity {} was not read", Quoted(entity))
}

impl ContentHandler for TableBuilder<'_> {
    fn start_prefix_mapping(&mut self, _: &Context<'_>, prefix: Option<&str>, uri: &str) -> Flow {
        // Only a pull reader sends declarations that are no attributes.
        if matches!(self.watch, Watch::All(_)) {
            let mapping =
                Mapping { row: self.len(), prefix: prefix.map(Box::from), uri: uri.into() };
            self.table.mappings.push(mapping);
        }
        Ok(())
    }

    #[inline]
    fn start_element(
        &mut self,
        cx: &Context<'_>,
        name: Name<'_>,
        attributes: &Attributes<'_>,
    ) -> Flow {
        self.start(cx, &name)?;
        attributes.iter().try_for_each(|attribute| {
            self.add_attribute(cx, (attribute.name(), attribute.value()), Some(&attribute))
        })
    }

    #[inline]
    fn end_element(&mut self, cx: &Context<'_>, _: Name<'_>) -> Flow {
        self.end(cx);
        self.check_record(cx)
    }

    #[inline]
    fn characters(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        let facts = self.open_facts();
        facts.has_data = facts.has_data || !is_blank(text);
        if self.text_is_open {
            return self.extend_text(cx, text);
        }
        let row = Row { text: self.store(cx, text), ..new_row(Kind::Text) };
        self.push(cx, row, None)
    }

    fn processing_instruction(&mut self, cx: &Context<'_>, target: &str, data: &str) -> Flow {
        self.add_other(cx, Kind::Instruction, target, data)
    }

    fn repaired(&mut self, _: &Context<'_>, _: &quick_sax::repair::Repair) -> Flow {
        self.is_mended = true;
        Ok(())
    }

    fn skipped_entity(&mut self, _: &Context<'_>, name: &str) -> Flow {
        if self.in_dtd {
            return Ok(());
        }
        Err(Error::new(ErrorKind::Value, not_read(name)).with_remedy(Remedy::ReadEntity).into())
    }

    fn lexical_handler(&mut self) -> Option<&mut dyn LexicalHandler> {
        Some(self)
    }

    fn entity_resolver(&mut self) -> Option<&mut dyn EntityResolver> {
        self.resolver.as_mut().map(|resolver| resolver as &mut dyn EntityResolver)
    }
}

impl LexicalHandler for TableBuilder<'_> {
    fn comment(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        self.add_other(cx, Kind::Comment, "", text)
    }

    fn start_dtd(&mut self, _: &Context<'_>, _: &str, _: Option<&str>, _: Option<&str>) -> Flow {
        self.in_dtd = true;
        Ok(())
    }

    fn end_dtd(&mut self, _: &Context<'_>) -> Flow {
        self.in_dtd = false;
        Ok(())
    }
}
