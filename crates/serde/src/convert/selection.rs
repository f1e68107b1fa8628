//! The expressions that choose records and compute columns.

use std::borrow::Cow;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use quick_dom::records::CopyBudget;
use quick_dom::xpath::{Context, Found, PlainPath, UnknownPrefixes, Value, XPath};
use quick_dom::{Document, Element, Node};
use quick_sax::error::Quoted;
use quick_sax::{Error, ErrorKind};

use super::notes::{NoteKind, Notes};
use super::text::{JsonType, SEPARATOR};

#[derive(Clone, Debug, Default)]
pub(super) struct Selection {
    columns: Vec<(String, XPath)>,
    filters: Vec<XPath>,
}

impl Selection {
    pub(super) fn add_column(&mut self, name: String, value: XPath) {
        self.columns.retain(|(earlier, _)| *earlier != name);
        self.columns.push((name, value));
    }

    pub(super) fn add_filter(&mut self, condition: XPath) {
        self.filters.push(condition);
    }

    pub(super) fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.columns.iter().map(|(name, _)| &**name)
    }

    fn expressions(&self) -> impl Iterator<Item = &XPath> {
        self.columns.iter().map(|(_, value)| value).chain(&self.filters)
    }
}

/// A selection at work, which remembers the expressions that have found nothing so far.
pub(super) struct Selector {
    selection: Selection,
    looks_upwards: bool,
    /// One for each of the selection's expressions.
    searches: Vec<Search>,
}

#[derive(Default)]
struct Search {
    short_cut: Option<PlainPath>,
    has_found: AtomicBool,
    unknown_prefixes: UnknownPrefixes,
    /// It comes from the first record in which the expression has found nothing.
    near_miss: OnceLock<Option<String>>,
}

/// The value of a column in one record.
pub(super) enum Cell<'a> {
    Missing,
    Node(Node<'a>),
    Computed(Value<'a>),
}

impl Selector {
    pub(super) fn new(selection: Selection) -> Self {
        let looks_upwards = selection.expressions().any(XPath::looks_upwards);
        let searches = selection.expressions().map(Search::new).collect();
        Selector { selection, looks_upwards, searches }
    }

    pub(super) fn has_columns(&self) -> bool {
        !self.selection.columns.is_empty()
    }

    pub(super) fn has_column(&self, name: &str) -> bool {
        self.selection.names().any(|own| own == name)
    }

    /// Gives each column's name and value to `take`, and tells whether the record is wanted at all.
    pub(super) fn select(
        &self,
        record: &Document,
        budget: &CopyBudget,
        mut take: impl FnMut(&str, Cell<'_>),
    ) -> Result<bool, Error> {
        if self.searches.is_empty() {
            return Ok(true);
        }
        let placed = if self.looks_upwards { Some(budget.with_ancestors(record)?) } else { None };
        let root = placed.as_ref().unwrap_or(record).record_root()?;
        let (of_columns, of_filters) = self.searches.split_at(self.selection.columns.len());
        for (condition, search) in self.selection.filters.iter().zip(of_filters) {
            if !search.evaluate(condition, root.into(), Context::for_condition)?.boolean() {
                return Ok(false);
            }
        }
        for ((name, value), search) in self.selection.columns.iter().zip(of_columns) {
            take(name, search.cell(value, root)?);
        }
        Ok(true)
    }

    /// Notes the columns that are empty throughout. A prefix that no record has known is an error.
    pub(super) fn finish(&self, notes: &mut Notes) -> Result<(), Error> {
        let mut names = self.selection.names();
        for search in &self.searches {
            let name = names.next();
            search.unknown_prefixes.check()?;
            if let Some(name) = name
                && let Some(near_miss) = search.near_miss.get()
                && !search.has_found.load(Ordering::Relaxed)
            {
                let hint = near_miss.as_ref().map(|hint| format!("; {hint}")).unwrap_or_default();
                let message =
                    format!("the column {} matches nothing in any record{hint}", Quoted(name));
                notes.push(NoteKind::EmptyColumn, Error::new(ErrorKind::Warning, message));
            }
        }
        Ok(())
    }
}

impl Search {
    fn new(xpath: &XPath) -> Self {
        Search { short_cut: PlainPath::of(xpath), ..Search::default() }
    }

    fn cell<'a>(&self, xpath: &XPath, record: Element<'a>) -> Result<Cell<'a>, Error> {
        match self.short_cut.as_ref().map_or(Found::Undecided, |path| path.find(record)) {
            Found::Nothing => {
                self.note_miss(xpath, record.into());
                Ok(Cell::Missing)
            }
            Found::One(node) => {
                self.note_find();
                Ok(Cell::Node(node))
            }
            Found::Undecided => {
                self.evaluate(xpath, record.into(), |context| context).map(Cell::Computed)
            }
        }
    }

    fn evaluate<'a>(
        &self,
        xpath: &XPath,
        record: Node<'a>,
        prepare: fn(Context<'a>) -> Context<'a>,
    ) -> Result<Value<'a>, Error> {
        // Only some of the records may use a prefix.
        let value = xpath.evaluate(prepare(Context::new(record)).allow_unknown_prefixes(true))?;
        self.unknown_prefixes.look_in(xpath, record);
        if value.as_nodes().is_some_and(|nodes| nodes.is_empty()) {
            self.note_miss(xpath, record);
        } else {
            self.note_find();
        }
        Ok(value)
    }

    fn note_find(&self) {
        // Threads that only read the flag do not slow each other down.
        if !self.has_found.load(Ordering::Relaxed) {
            self.has_found.store(true, Ordering::Relaxed);
        }
    }

    fn note_miss(&self, xpath: &XPath, record: Node<'_>) {
        if !self.has_found.load(Ordering::Relaxed) {
            // A name in the record is no help for an expression that has left it.
            self.near_miss
                .get_or_init(|| xpath.near_miss(record).filter(|_| !xpath.looks_beside()));
        }
    }
}

impl Cell<'_> {
    pub(super) fn text(&self) -> Cow<'_, str> {
        let nodes = match self {
            Cell::Missing => return Cow::default(),
            Cell::Node(node) => return node.text_content(),
            Cell::Computed(Value::Nodes(nodes)) => nodes,
            Cell::Computed(value) => return value.string().into(),
        };
        let mut texts = nodes.iter().map(|node| node.text_content());
        let mut joined = texts.next().unwrap_or_default();
        for text in texts {
            joined.to_mut().extend([SEPARATOR, &text]);
        }
        joined
    }

    /// What the document says stays a string. Only what an expression computes has another type.
    pub(super) fn json_type(&self) -> JsonType {
        match self {
            Cell::Missing => JsonType::Null,
            Cell::Computed(Value::Nodes(nodes)) if nodes.is_empty() => JsonType::Null,
            Cell::Computed(Value::Number(number)) if !number.is_finite() => JsonType::Null,
            Cell::Computed(Value::Number(_) | Value::Boolean(_)) => JsonType::Literal,
            _ => JsonType::String,
        }
    }
}
