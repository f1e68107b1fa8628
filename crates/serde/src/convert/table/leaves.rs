//! The columns that a record has of itself: its attributes and its leaves.

use std::ops::Range;

use quick_dom::{Element, Node};
use quick_sax::Error;
use quick_sax::syntax::is_blank;

use super::row::Row;
use crate::convert::notes::NoteKind;
use crate::convert::pipeline::Work;
use crate::convert::text::{JsonType, own_text, text_of};

/// A column's name repeats those of the elements around its leaf. Beyond this length, that is growth.
const FREE_NAME_BYTES: usize = 256;

pub(super) fn add_all(work: &mut Work<'_>, row: &mut Row) -> Result<(), Error> {
    let record = work.tree.root()?;
    let mut finder = Finder { work, row, path: String::with_capacity(64) };
    finder.add_attributes(record)?;
    let text = own_text_if_any(record.into());
    if let Some(text) = &text {
        finder.row.push(".", text, JsonType::String);
        if record.expanded_children().any(Node::is_element) {
            finder.note_mixed(record);
        }
    }

    let mut open = smallvec::SmallVec::<[_; 4]>::new();
    open.push((record.expanded_children(), Parent::default()));
    while let Some((children, parent)) = open.last_mut() {
        let next = children.find_map(Node::as_element);
        finder.end_child(parent);
        let Some(element) = next else {
            open.pop();
            continue;
        };
        parent.current = Some((element, finder.row.len()));
        finder.path.truncate(parent.path_len);
        finder.path.push_str(element.tag_name());
        let is_leaf = finder.add_if_leaf(element)?;
        finder.path.push('/');
        finder.add_attributes(element)?;
        if !is_leaf {
            open.push((
                element.expanded_children(),
                Parent { path_len: finder.path.len(), ..Parent::default() },
            ));
        }
    }
    Ok(())
}

/// An element whose children are being gone through.
#[derive(Default)]
struct Parent<'a> {
    path_len: usize,
    /// The child at hand, and where its cells begin in the row.
    current: Option<(Element<'a>, usize)>,
    /// The name and the cells of the child before it.
    previous: Option<(&'a str, Range<usize>)>,
}

fn own_text_if_any(element: Node<'_>) -> Option<std::borrow::Cow<'_, str>> {
    let has_words = element.expanded_children().filter_map(text_of).any(|text| !is_blank(&text));
    has_words.then(|| own_text(element))
}

struct Finder<'f, 'w> {
    work: &'f mut Work<'w>,
    row: &'f mut Row,
    /// The way from the record to the node at hand.
    path: String,
}

impl Finder<'_, '_> {
    /// In `<a><x/></a><a><y/></a>`, the first value of `a/x` and that of `a/y` would seem to belong together.
    fn end_child<'a>(&mut self, parent: &mut Parent<'a>) {
        let Some((child, start)) = parent.current.take() else { return };
        let cells = start..self.row.len();
        if let Some((name, earlier)) = parent.previous.replace((child.tag_name(), cells.clone()))
            && name == child.tag_name()
            && !self.row.names(earlier.clone()).eq(self.row.names(cells.clone()))
        {
            let mut names = self.row.names(earlier.start..cells.end);
            let first = names.next();
            if names.any(|name| Some(name) != first) {
                let message = "this has other columns than its namesake before it, so their joined values do not line up";
                self.work.notes.add_at(NoteKind::UnevenGroups, child.into(), message, None);
            }
        }
    }

    /// An element with words of its own is a leaf, whatever else it holds.
    fn add_if_leaf(&mut self, element: Element<'_>) -> Result<bool, Error> {
        let has_elements = element.expanded_children().any(Node::is_element);
        if has_elements {
            if own_text_if_any(element.into()).is_none() {
                return Ok(false);
            }
            self.note_mixed(element);
        }
        let text = element.text_content();
        // `<link href="..."/>` needs no column beside `link/@href`.
        if !is_blank(&text) || element.ordinary_attributes().next().is_none() {
            self.add(&text)?;
        }
        Ok(true)
    }

    fn add_attributes(&mut self, element: Element<'_>) -> Result<(), Error> {
        let path_len = self.path.len();
        for attribute in element.ordinary_attributes() {
            self.path.push('@');
            self.path.push_str(attribute.name());
            self.add(attribute.value())?;
            self.path.truncate(path_len);
        }
        Ok(())
    }

    fn add(&mut self, value: &str) -> Result<(), Error> {
        if self.path.len() > FREE_NAME_BYTES {
            self.work.budget.charge(
                self.work.tree,
                self.path.len() - FREE_NAME_BYTES,
                "naming the columns by their paths",
            )?;
        }
        self.row.push(&self.path, value, JsonType::String);
        Ok(())
    }

    fn note_mixed(&mut self, element: Element<'_>) {
        let message = "this mixed content is in its cell as text alone, without the markup";
        self.work.notes.add_at(NoteKind::MixedContent, element.into(), message, None);
    }
}
