//! The XML of a value before it is written, and the checks that it will read back.
//!
//! It begins as plain XML, to which each part is added as it comes. When that cannot go on, what there is
//! becomes the first steps. `output` gives those to a writer.

mod output;
mod pending;
mod root_scope;

use std::ops::Range;

use quick_sax::WriteOptions;
use quick_sax::error::{NodePath, Quoted, Remedy};
use quick_sax::syntax::is_blank;

use self::pending::Pending;
pub(super) use self::pending::XSI_TYPE;
use super::buffer::{Buffer, Need};
use super::plain::PlainXml;
use super::{NoneAs, Style};
use crate::fault::Fault;
use crate::names::{local_part, split_namespace};

/// A name: `name`, `p:name`, `{uri}name` or `{uri}p:name`.
#[derive(Clone, Copy)]
pub(super) enum Label {
    Fixed(&'static str),
    /// A range of the draft's text.
    Made(usize, usize),
}

impl Label {
    /// A range of the name.
    #[inline]
    pub(super) fn part(self, range: Range<usize>) -> Label {
        match self {
            Label::Fixed(name) => Label::Fixed(&name[range]),
            Label::Made(start, _) => Label::Made(start + range.start, start + range.end),
        }
    }
}

enum Step {
    Start {
        name: Label,
        attributes: Range<usize>,
        indents: bool,
    },
    /// A value of the open element is a name in no namespace, so it must have no default one.
    NoDefaultNamespace,
    End,
    Text(Range<usize>),
    Markup(Range<usize>),
    /// Whole nodes of the plain XML.
    Plain(Range<usize>),
}

/// An element that is still being given its fields.
struct Open {
    name: Label,
    /// The index of its step, once there are steps.
    step: usize,
    /// While the XML is plain, the range of its start tag in there, once that is written.
    tag: Option<Range<usize>>,
    first_text: usize,
    first_attribute: usize,
    first_name: usize,
    /// Where the needs of its parent's values begin.
    parents_needs: usize,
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
    /// A `$value` inside one of its wrappers.
    WrappedValue,
}

pub(crate) struct Draft {
    plain: PlainXml,
    is_plain: bool,
    /// Whether the last thing that was added is a text.
    ends_in_text: bool,
    text: Buffer,
    steps: Vec<Step>,
    attributes: Vec<(Label, Range<usize>)>,
    open: Vec<Open>,
    /// The attributes and the names of the open elements.
    open_attributes: Vec<(Label, Range<usize>)>,
    open_names: Vec<(Owner, &'static str)>,
    pending: Pending,
    /// Whether any text may hold a name that counts on the default namespace.
    relies_on_default: bool,
    style: Style,
}

impl Draft {
    /// It has room for a short message, which would otherwise grow each buffer several times.
    #[inline]
    pub(crate) fn new() -> Self {
        Draft {
            plain: PlainXml::default(),
            is_plain: false,
            ends_in_text: false,
            text: Buffer::with_capacity(256),
            steps: Vec::new(),
            attributes: Vec::new(),
            open: Vec::with_capacity(8),
            open_attributes: Vec::with_capacity(8),
            open_names: Vec::with_capacity(16),
            pending: Pending::default(),
            relies_on_default: false,
            style: Style::default(),
        }
    }

    /// Empties it for a value. `may_be_plain` says that its writer would keep the plain form.
    #[inline]
    pub(crate) fn begin(&mut self, style: Style, may_be_plain: bool) {
        // Both of these look at the steps.
        let may_be_plain =
            may_be_plain && style.none_as != NoneAs::Empty && !style.declares_on_root;
        if may_be_plain {
            self.plain.start_over();
        }
        self.is_plain = may_be_plain;
        self.ends_in_text = false;
        self.text.start_over();
        self.steps.clear();
        self.attributes.clear();
        self.open.clear();
        self.open_attributes.clear();
        self.open_names.clear();
        self.pending.clear();
        self.relies_on_default = false;
        self.style = style;
    }

    /// The whole output, if it is plain and a writer with these options would add nothing to it.
    #[inline]
    pub(crate) fn take_document(&mut self, options: &WriteOptions) -> Option<String> {
        let is_whole = self.is_plain && self.plain.len() > 0 && options.adds_nothing();
        is_whole.then(|| self.plain.take())
    }

    /// While the XML is plain, writes the start tag of the innermost element if that is still to do.
    #[inline]
    fn write_start_tag(&mut self, is_empty: bool) {
        let Some(open @ Open { tag: None, .. }) = self.open.last_mut() else { return };
        let text = &self.text;
        let attributes = self.open_attributes[open.first_attribute..]
            .iter()
            .map(|(name, value)| (text.spelling(*name), &text[value.clone()]));
        let start = self.plain.len();
        if self.plain.start_tag(text.spelling(open.name), attributes, is_empty) {
            open.tag = Some(start..self.plain.len());
        } else {
            self.take_to_steps();
        }
    }

    /// Makes a step of each open element, and of the plain XML between their tags.
    #[cold]
    fn take_to_steps(&mut self) {
        if !std::mem::take(&mut self.is_plain) {
            return;
        }
        let mut done = 0;
        let end = self.plain.len();
        for open in &mut self.open {
            let tag = open.tag.take().unwrap_or(end..end);
            self.steps.extend((done < tag.start).then_some(Step::Plain(done..tag.start)));
            open.step = self.steps.len();
            self.steps.push(Step::Start { name: open.name, attributes: 0..0, indents: false });
            done = tag.end;
        }
        self.steps.extend((done < end).then_some(Step::Plain(done..end)));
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
        self.text.spelling(label)
    }

    #[inline]
    pub(super) fn none_as(&self) -> NoneAs {
        self.style.none_as
    }

    #[inline]
    pub(super) fn start(&mut self, name: Label) -> Result<(), Fault> {
        if self.pending.is_empty() { self.start_alone(name) } else { self.start_with_pending(name) }
    }

    #[inline]
    fn start_alone(&mut self, name: Label) -> Result<(), Fault> {
        if self.open.len() >= self.style.max_depth {
            return Err(Fault::too_deep(self.style.max_depth));
        }
        if self.is_plain {
            // Only a writer knows whether a second root may follow.
            if self.open.is_empty() && self.plain.len() > 0 {
                self.take_to_steps();
            } else {
                self.write_start_tag(false);
            }
        }
        if let Some(parent) = self.open.last_mut() {
            parent.has_elements = true;
        }
        self.ends_in_text = false;
        self.open.push(Open {
            name,
            step: self.steps.len(),
            tag: None,
            first_text: self.text.len(),
            first_attribute: self.open_attributes.len(),
            first_name: self.open_names.len(),
            parents_needs: self.text.start_element(),
            has_elements: false,
            texts: 0,
            has_data: false,
            needs_data: false,
            has_markup: false,
        });
        if !self.is_plain {
            self.steps.push(Step::Start { name, attributes: 0..0, indents: false });
        }
        Ok(())
    }

    #[inline]
    pub(super) fn end(&mut self) -> Result<(), Fault> {
        if self.text.has_own_needs() {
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
        self.open_names.truncate(open.first_name);
        self.ends_in_text = false;
        if self.is_plain {
            match &open.tag {
                Some(tag) => self.plain.end_tag(self.text.spelling(open.name), tag.start),
                None => self.write_start_tag(true),
            }
        }
        let Some(open) = self.open.pop() else { return Ok(()) };
        self.text.end_element(open.parents_needs);
        if self.is_plain {
            self.open_attributes.truncate(open.first_attribute);
            self.text.truncate(open.first_text);
        } else {
            self.end_step(&open);
        }
        Ok(())
    }

    fn end_step(&mut self, open: &Open) {
        let first = self.attributes.len();
        self.attributes.extend(self.open_attributes.drain(open.first_attribute..));
        if let Step::Start { attributes, indents, .. } = &mut self.steps[open.step] {
            *attributes = first..self.attributes.len();
            *indents = open.has_elements && open.texts == 0;
        }
        self.steps.push(Step::End);
    }

    /// Gives the open element the declarations that its values need.
    fn declare_needed(&mut self) -> Result<(), Fault> {
        let first_attribute = self.open.last().map_or(0, |open| open.first_attribute);
        for need in self.text.take_own_needs() {
            let Need::Declaration { prefix, uri } = need else {
                self.take_to_steps();
                self.steps.push(Step::NoDefaultNamespace);
                self.relies_on_default = true;
                continue;
            };
            let name = format!("xmlns:{prefix}");
            let own = &self.open_attributes[first_attribute..];
            match own.iter().find(|(label, _)| self.spelling(*label) == name) {
                Some((_, value)) if self.text[value.clone()] == uri => {}
                Some(_) => {
                    let message =
                        format!("a value needs the prefix {prefix:?} for another namespace");
                    return Err(Fault::other(message));
                }
                None => {
                    let label = self.label(&name);
                    let start = self.text.len();
                    self.text.push_str(&uri);
                    self.add_attribute(label, start);
                }
            }
        }
        Ok(())
    }

    /// A mark for [`Self::is_one_empty_element`].
    pub(super) fn steps_len(&self) -> usize {
        // Wrappers that wait become steps first.
        self.steps.len() + self.pending.wrappers_len()
    }

    /// Whether all that has been added since a mark is one element with no data in it.
    pub(super) fn is_one_empty_element(&self, mark: usize) -> bool {
        debug_assert!(!self.is_plain, "only steps can be looked at");
        let attributes = match self.steps.get(mark..) {
            Some([Step::Start { attributes, .. }, Step::End]) => attributes,
            Some([Step::Start { attributes, .. }, Step::Markup(xml), Step::End])
                if xml.is_empty() =>
            {
                attributes
            }
            _ => return false,
        };
        let mut names =
            self.attributes[attributes.clone()].iter().map(|(name, _)| self.name(*name));
        names.all(|name| name.declared_prefix().is_some())
    }

    pub(crate) fn has_markup(&self) -> bool {
        self.steps.iter().any(|step| matches!(step, Step::Markup(_)))
    }

    /// Notes a name that children of the open element have, or could have.
    #[inline]
    pub(super) fn note_name(&mut self, owner: Owner, name: &'static str) {
        let own = || &self.open_names[self.open.last().map_or(0, |open| open.first_name)..];
        if owner == Owner::Field || !own().contains(&(owner, name)) {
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
        if self.is_plain && self.open.last().is_some_and(|open| open.tag.is_some()) {
            self.take_to_steps();
        }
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
        if std::mem::replace(&mut self.ends_in_text, true) {
            return Err(Fault::other("two texts in a row would read back as one"));
        }
        open.texts += 1;
        open.has_data = open.has_data || !is_blank(&self.text[start..]);
        if self.is_plain {
            self.write_start_tag(false);
        }
        if !(self.is_plain && self.plain.text(&self.text[start..])) {
            self.take_to_steps();
            self.steps.push(Step::Text(start..self.text.len()));
        }
        Ok(true)
    }

    /// Makes the text from `start` on content that is XML already.
    pub(super) fn add_markup(&mut self, start: usize) {
        self.take_to_steps();
        self.ends_in_text = false;
        self.relies_on_default = true;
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
    pub(crate) fn path(&self) -> String {
        let mut path = NodePath::new();
        for open in &self.open {
            // This is a place in the type, which all the items of a list share.
            path.element(split_namespace(self.spelling(open.name)).1, 0, false);
        }
        path.finish()
    }
}
