//! An element and all in it, as rows in document order.
//!
//! serde wants the members of a list together and may have to start again, so it cannot read events.
//! A tree would copy all text, and could lend none of the input.

mod builder;
mod growth;
mod markup;
mod nodes;
mod scopes;
mod text;

use std::borrow::Cow;
use std::cell::OnceCell;
use std::ops::Range;
use std::sync::Arc;

use quick_sax::error::NodePath;
use quick_sax::event::XSI_NAMESPACE;

pub(crate) use builder::{NO_NAMESPACE, TableBuilder, Watch, find_in_input, namespace_index};
pub(crate) use growth::Growth;
pub(crate) use nodes::node_of_row;
pub(crate) use text::Text;

/// The row above the roots.
pub(crate) const TOP: usize = 0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Element,
    Attribute,
    /// An `xmlns` attribute.
    Declaration,
    Text,
    Comment,
    Instruction,
}

/// A range of the input or of the copies.
#[derive(Clone, Copy, Default)]
struct Span {
    start: u32,
    end: u32,
    is_lent: bool,
}

impl Span {
    #[inline]
    fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// What an element has directly in it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Facts {
    /// Other than declarations.
    pub(crate) has_attributes: bool,
    pub(crate) has_elements: bool,
    /// Text that is not all white space.
    pub(crate) has_data: bool,
    /// `xsi:nil` is true.
    pub(crate) is_nil: bool,
}

#[derive(Clone, Copy)]
struct Row {
    kind: Kind,
    facts: Facts,
    /// The row after all that it holds. An element's attributes come first in it.
    end: u32,
    name: Span,
    local_at: u32,
    /// An index into the URIs.
    namespace: u32,
    /// For an element, its content in the input, if that is lent.
    text: Span,
}

pub(crate) struct Table<'de> {
    /// The input, where it is at hand as text.
    input: &'de str,
    copies: String,
    rows: Vec<Row>,
    /// Each name's namespace is one of these, or none. Without namespaces, its prefix stands in.
    uris: Vec<Arc<str>>,
    /// In the order of their rows.
    mappings: Vec<scopes::Mapping>,
    scopes: OnceCell<scopes::Scopes>,
    limits: quick_sax::Limits,
}

/// The name of an element or an attribute.
#[derive(Clone, Copy)]
pub(crate) struct RowName<'t> {
    pub(crate) qname: &'t str,
    pub(crate) local: &'t str,
    pub(crate) uri: &'t str,
}

impl RowName<'_> {
    /// With its colon, or empty.
    #[inline]
    pub(crate) fn prefix(&self) -> &str {
        &self.qname[..self.qname.len() - self.local.len()]
    }
}

impl<'de> Table<'de> {
    #[inline]
    pub(crate) fn kind(&self, row: usize) -> Kind {
        self.rows[row].kind
    }

    #[inline]
    pub(crate) fn facts(&self, row: usize) -> Facts {
        self.rows[row].facts
    }

    /// Whether `inner` is `row` or lies in it.
    pub(crate) fn holds(&self, row: usize, inner: usize) -> bool {
        (row..self.rows[row].end as usize).contains(&inner)
    }

    #[inline]
    fn str(&self, span: Span) -> &str {
        &(if span.is_lent { self.input } else { &self.copies })[span.range()]
    }

    #[inline]
    fn lend(&self, span: Span) -> Text<'_, 'de> {
        if span.is_lent {
            Text::Lent(&self.input[span.range()])
        } else {
            Text::Other(Cow::Borrowed(&self.copies[span.range()]))
        }
    }

    #[inline]
    pub(crate) fn name(&self, row: usize) -> RowName<'_> {
        let Row { name, local_at, .. } = self.rows[row];
        let qname = self.str(name);
        RowName { qname, local: &qname[local_at as usize..], uri: self.uri(row) }
    }

    pub(crate) fn local_name(&self, row: usize) -> Text<'_, 'de> {
        let Row { name, local_at, .. } = self.rows[row];
        self.lend(Span { start: name.start + local_at, ..name })
    }

    #[inline]
    pub(crate) fn uri(&self, row: usize) -> &str {
        self.uris.get(self.rows[row].namespace as usize).map_or("", |uri| uri)
    }

    #[inline]
    pub(crate) fn share_namespace(&self, one: usize, other: usize) -> bool {
        let one = self.uri(one);
        let other = self.uri(other);
        std::ptr::eq(one, other) || one == other
    }

    /// The attributes and then the children.
    #[inline]
    pub(crate) fn members(&self, parent: usize) -> impl Iterator<Item = usize> + Clone {
        let end = self.rows[parent].end as usize;
        let inside = move |row: usize| (row < end).then_some(row);
        std::iter::successors(inside(parent + 1), move |&row| inside(self.rows[row].end as usize))
    }

    pub(crate) fn child_elements(&self, parent: usize) -> impl Iterator<Item = usize> + Clone {
        self.members(parent).filter(|&row| self.kind(row) == Kind::Element)
    }

    /// The row of an element's `xsi:type`.
    pub(crate) fn type_attribute(&self, element: usize) -> Option<usize> {
        let is_in_tag =
            |&row: &usize| matches!(self.kind(row), Kind::Attribute | Kind::Declaration);
        self.members(element).take_while(is_in_tag).find(|&row| {
            let name = self.name(row);
            // Without namespaces, the prefix stands in for one.
            name.local == "type" && matches!(name.uri, XSI_NAMESPACE | "xsi")
        })
    }

    #[inline]
    pub(crate) fn value(&self, attribute: usize) -> Text<'_, 'de> {
        self.lend(self.rows[attribute].text)
    }

    /// All the text directly in an element.
    #[inline]
    pub(crate) fn own_text(&self, element: usize) -> Text<'_, 'de> {
        self.join(self.members(element))
    }

    /// The text from a row of `parent` on, up to the next tag.
    pub(crate) fn run_of_text(&self, parent: usize, first: usize) -> Text<'_, 'de> {
        self.join(
            (first..self.rows[parent].end as usize)
                .take_while(|&row| self.kind(row) != Kind::Element),
        )
    }

    #[inline]
    fn join(&self, rows: impl Iterator<Item = usize>) -> Text<'_, 'de> {
        let mut pieces = rows
            .map(|row| &self.rows[row])
            .filter(|row| row.kind == Kind::Text)
            .map(|row| row.text);
        match (pieces.next(), pieces.next()) {
            (None, _) => Text::Lent(""),
            (Some(only), None) => self.lend(only),
            (Some(first), Some(second)) => Text::Other(
                [first, second].into_iter().chain(pieces).map(|piece| self.str(piece)).collect(),
            ),
        }
    }

    /// The way to a row: `/shop/item[2]/@id`. For text, that is the way to its element.
    pub(crate) fn path(&self, target: usize) -> String {
        let mut path = NodePath::new();
        let mut parent = TOP;
        while let Some(row) = self.members(parent).find(|&row| self.holds(row, target)) {
            let qname = self.name(row).qname;
            match self.kind(row) {
                Kind::Element => {
                    let mut namesakes = self
                        .child_elements(parent)
                        .filter(|&child| self.name(child).qname == qname);
                    // This passes the row itself too.
                    let before = namesakes.by_ref().take_while(|&namesake| namesake < row).count();
                    path.element(qname, before as u64, namesakes.next().is_some());
                }
                Kind::Attribute | Kind::Declaration => path.attribute(qname),
                _ => {}
            }
            parent = row;
        }
        path.finish()
    }
}
