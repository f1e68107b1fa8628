//! The XML of a value before it is written.

use std::io::Write;
use std::ops::Range;

use quick_sax::error::{NodePath, Quoted, Remedy};
use quick_sax::syntax::is_blank;
use quick_sax::{Error, Name, Writer};

use super::buffer::Buffer;
use crate::fault::Fault;
use crate::names::{local_part, split_namespace};

/// A name: `name`, `p:name`, `{uri}name` or `{uri}p:name`.
#[derive(Clone, Copy)]
pub(super) enum Label {
    Fixed(&'static str),
    /// A range of the draft's text.
    Made(usize, usize),
}

enum Step {
    Start { name: Label, attributes: Range<usize>, indents: bool },
    End,
    Text(Range<usize>),
    Markup(Range<usize>),
}

/// An element that is still being given its fields.
#[derive(Default)]
struct Open {
    start: usize,
    first_attribute: usize,
    first_name: usize,
    first_needed: usize,
    has_elements: bool,
    texts: usize,
    has_data: bool,
    /// Whether its text would be dropped if it were only white space, even in a leaf.
    needs_data: bool,
    /// Markup reads back as all of an element's content.
    has_markup: bool,
}

/// Whose name an element has, in a struct that has `$value`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Owner {
    Field,
    Value,
}

#[derive(Default)]
pub(crate) struct Draft {
    text: Buffer,
    steps: Vec<Step>,
    attributes: Vec<(Label, Range<usize>)>,
    open: Vec<Open>,
    /// The attributes and the names of the open elements.
    open_attributes: Vec<(Label, Range<usize>)>,
    open_names: Vec<(Owner, &'static str)>,
    max_depth: usize,
}

impl Draft {
    pub(super) fn new(max_depth: usize) -> Self {
        // Enough for a short message, which would otherwise grow each several times.
        let text = Buffer::with_capacity(256);
        let steps = Vec::with_capacity(24);
        Draft {
            text,
            steps,
            open: Vec::with_capacity(8),
            open_names: Vec::with_capacity(16),
            max_depth,
            ..Self::default()
        }
    }

    /// All the text so far. A value is added to its end, and then given a use.
    #[inline]
    pub(super) fn text_mut(&mut self) -> &mut Buffer {
        &mut self.text
    }

    #[inline]
    pub(super) fn text_len(&self) -> usize {
        self.text.len()
    }

    pub(super) fn label(&mut self, name: &str) -> Label {
        self.text.push_str(name);
        Label::Made(self.text.len() - name.len(), self.text.len())
    }

    #[inline]
    pub(super) fn spelling(&self, label: Label) -> &str {
        match label {
            Label::Fixed(name) => name,
            Label::Made(start, end) => &self.text[start..end],
        }
    }

    #[inline]
    pub(super) fn start(&mut self, name: Label) -> Result<(), Fault> {
        if self.open.len() >= self.max_depth {
            return Err(Fault::too_deep(self.max_depth));
        }
        if let Some(parent) = self.open.last_mut() {
            parent.has_elements = true;
        }
        let first_attribute = self.open_attributes.len();
        let first_name = self.open_names.len();
        self.open.push(Open {
            start: self.steps.len(),
            first_attribute,
            first_name,
            first_needed: self.text.needed_len(),
            ..Open::default()
        });
        self.steps.push(Step::Start { name, attributes: 0..0, indents: false });
        Ok(())
    }

    #[inline]
    pub(super) fn end(&mut self) -> Result<(), Fault> {
        if self.text.needed_len() > 0 {
            self.declare_needed()?;
        }
        let Some(open) = self.open.last() else { return Err(Fault::other("no element is open")) };
        if open.texts > 0 && !open.has_data && (open.has_elements || open.needs_data) {
            return Err(Fault::other("text that is only white space would not read back here"));
        }
        let is_child = |(_, name): &(Owner, &str)| !name.starts_with(['@', '$']);
        if open.has_markup
            && (open.has_elements
                || open.texts > 1
                || self.open_names[open.first_name..].iter().any(is_child))
        {
            return Err(Fault::other(
                "markup would read back with the element's other content in it",
            ));
        }
        self.check_names(open.first_name)?;
        let first = self.attributes.len();
        self.attributes.extend(self.open_attributes.drain(open.first_attribute..));
        if let Step::Start { attributes, indents, .. } = &mut self.steps[open.start] {
            *attributes = first..self.attributes.len();
            *indents = open.has_elements && open.texts == 0;
        }
        self.open_names.truncate(open.first_name);
        self.open.pop();
        self.steps.push(Step::End);
        Ok(())
    }

    /// Gives the open element the declarations that its values need.
    fn declare_needed(&mut self) -> Result<(), Fault> {
        let Some(&Open { first_needed, first_attribute, .. }) = self.open.last() else {
            return Ok(());
        };
        for (prefix, uri) in self.text.take_needed(first_needed) {
            let name = format!("xmlns:{prefix}");
            let own = &self.open_attributes[first_attribute..];
            match own.iter().find(|(label, _)| self.spelling(*label) == name) {
                Some((_, value)) if self.text[value.clone()] == *uri => {}
                Some(_) => {
                    let message =
                        format!("a value needs the prefix {prefix:?} for another namespace");
                    return Err(Fault::other(message));
                }
                None => {
                    let label = self.label(&name);
                    let start = self.text.len();
                    self.text.push_str(uri);
                    self.add_attribute(label, start);
                }
            }
        }
        Ok(())
    }

    pub(crate) fn has_markup(&self) -> bool {
        self.steps.iter().any(|step| matches!(step, Step::Markup(_)))
    }

    /// Notes a name that children of the open element have, or could have.
    #[inline]
    pub(super) fn note_name(&mut self, owner: Owner, name: &'static str) {
        let own = &self.open_names[self.open.last().map_or(0, |open| open.first_name)..];
        if owner == Owner::Field || !own.contains(&(owner, name)) {
            self.open_names.push((owner, name));
        }
    }

    #[inline]
    fn check_names(&self, first: usize) -> Result<(), Fault> {
        let of = |owner| {
            self.open_names[first..]
                .iter()
                .filter(move |named| named.0 == owner)
                .map(|named| local_part(named.1))
        };
        match of(Owner::Value).find(|name| of(Owner::Field).any(|field| field == *name)) {
            Some(name) => Err(Fault::other(format_args!(
                "{} in $value would read back as the field of that name",
                Quoted(name)
            ))),
            None => Ok(()),
        }
    }

    /// Makes the text from `start` on the value of an attribute.
    #[inline]
    pub(super) fn add_attribute(&mut self, name: Label, start: usize) {
        self.open_attributes.push((name, start..self.text.len()));
    }

    /// Makes the text from `start` on content, and gives whether there was any.
    #[inline]
    pub(super) fn add_text(&mut self, start: usize) -> Result<bool, Fault> {
        let Some(open) = self.open.last_mut() else {
            return Err(Fault::other("text needs a root element").with_remedy(Remedy::NameRoot));
        };
        if start == self.text.len() {
            return Ok(false);
        }
        if matches!(self.steps.last(), Some(Step::Text(_))) {
            return Err(Fault::other("two texts in a row would read back as one"));
        }
        open.texts += 1;
        open.has_data = open.has_data || !is_blank(&self.text[start..]);
        self.steps.push(Step::Text(start..self.text.len()));
        Ok(true)
    }

    /// Makes the text from `start` on content that is XML already.
    pub(super) fn add_markup(&mut self, start: usize) {
        // Indentation would become part of it.
        if let Some(open) = self.open.last_mut() {
            open.texts += 1;
            open.has_data = true;
            open.has_markup |= start < self.text.len();
        }
        self.steps.push(Step::Markup(start..self.text.len()));
    }

    /// How many texts the open element has.
    pub(super) fn texts(&self) -> usize {
        self.open.last().map_or(0, |open| open.texts)
    }

    pub(super) fn refuse_blank_text(&mut self) {
        if let Some(open) = self.open.last_mut() {
            open.needs_data = true;
        }
    }

    /// The way to the open element, for a message.
    pub(super) fn path(&self) -> String {
        let mut path = NodePath::new();
        for open in &self.open {
            if let Step::Start { name, .. } = self.steps[open.start] {
                // This is a place in the type, which all the items of a list share.
                path.element(split_namespace(self.spelling(name)).1, 0, false);
            }
        }
        path.finish()
    }

    #[inline]
    fn name(&self, label: Label) -> Name<'_> {
        match split_namespace(self.spelling(label)) {
            (Some(uri), qname) => (uri, qname).into(),
            (None, qname) => qname.into(),
        }
    }

    pub(crate) fn write<W: Write>(&self, writer: &mut Writer<W>) -> Result<(), Error> {
        // How many elements are open since white space became data.
        let mut mixed_depth = usize::from(!writer.is_pretty());
        for step in &self.steps {
            match step {
                Step::Start { name, attributes, indents } => {
                    let pairs = self.attributes[attributes.clone()].iter();
                    writer.start_with(
                        self.name(*name),
                        pairs.map(|pair| (self.name(pair.0), &self.text[pair.1.clone()])),
                    )?;
                    if mixed_depth == 0 && *indents {
                        writer.indent_children()?;
                    } else {
                        mixed_depth += 1;
                    }
                }
                Step::End => {
                    writer.end()?;
                    mixed_depth = mixed_depth.saturating_sub(1);
                }
                Step::Text(text) => _ = writer.text(&self.text[text.clone()])?,
                Step::Markup(xml) => _ = writer.markup(&self.text[xml.clone()])?,
            }
        }
        Ok(())
    }
}
