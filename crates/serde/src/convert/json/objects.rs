//! xmltodict's mapping: an element is `null`, a string, or an object of its attributes and children.

use std::borrow::Cow;
use std::hash::BuildHasher;

use indexmap::IndexSet;
use quick_dom::{Attr, Element, Node};
use quick_sax::error::{Quoted, Remedy};
use quick_sax::syntax::{is_blank, is_space, split_name, trimmed};
use quick_sax::{Error, WriteOptions};
use smallvec::SmallVec;

use super::arrays::{Line, PathId};
use super::{Lines, clash};
use crate::convert::notes::NoteKind;
use crate::convert::pipeline::{Unit, Work};
use crate::convert::text::{own_text, push_json_name, push_json_string, text_of};

/// With up to so many children, comparing their names is quicker than hashing them.
const FEW: usize = 16;

/// `columns` is the start of an object for the root, with any columns in it.
pub(super) fn write(
    work: &mut Work<'_>,
    lines: &Lines,
    columns: &[u8],
    line: &mut Line,
) -> Result<(), Error> {
    let root = work.tree.root()?;
    let is_document = work.unit == Unit::Document;
    if work.selector.has_columns() {
        check_columns(work, root)?;
    }
    let around = work.tree.record_ancestors().find_map(|ancestor| ancestor.attribute("xml:space"));
    let keeps_space = around == Some("preserve");
    let path = lines.path_hasher.hash_one(root.tag_name());
    let mut writer = ObjectWriter { work, lines, line, tasks: SmallVec::new() };
    if is_document {
        writer.line.text().push(b'{');
        push_json_name("", root.tag_name(), writer.line.text());
    }
    let root =
        Member { element: root, path, keeps_space, before: Before::Nothing, after: After::Nothing };
    writer.write_value(root, columns)?;
    while let Some(task) = writer.tasks.pop() {
        match task {
            Task::Write(member) => {
                writer.begin(&member);
                writer.write_value(member, b"{")?;
            }
            Task::EndObject { text, after } => writer.end_object(&text, after),
        }
    }
    if is_document {
        writer.line.text().push(b'}');
    }
    Ok(())
}

fn check_columns(work: &Work<'_>, root: Element<'_>) -> Result<(), Error> {
    let of_attributes = root
        .attributes()
        .map(|attribute| (format!("@{}", attribute.name()).into(), attribute.into()));
    let of_children = root
        .expanded_children()
        .filter(|child| child.is_element())
        .map(|child| (child.node_name().into(), child));
    let mut members =
        of_attributes.chain(of_children).chain([(Cow::from("#text"), Node::from(root))]);
    match members.find(|(key, _)| work.selector.has_column(key)) {
        Some((key, node)) => Err(clash(&key, node)),
        None => Ok(()),
    }
}

/// An element, with what stands around its value.
struct Member<'a> {
    element: Element<'a>,
    path: PathId,
    /// Whether `xml:space="preserve"` holds around it.
    keeps_space: bool,
    before: Before,
    after: After,
}

#[derive(Clone, Copy)]
enum Before {
    Nothing,
    Key,
    KeyAndBracket,
    KeyAndMark,
    Comma,
}

#[derive(Clone, Copy)]
enum After {
    Nothing,
    Bracket,
    Mark,
}

enum Task<'a> {
    Write(Member<'a>),
    EndObject { text: Cow<'a, str>, after: After },
}

struct ObjectWriter<'o, 'a> {
    work: &'o mut Work<'a>,
    lines: &'o Lines,
    line: &'o mut Line,
    /// What is still to write, with the next at the end.
    tasks: SmallVec<[Task<'a>; FEW]>,
}

impl<'a> ObjectWriter<'_, 'a> {
    fn begin(&mut self, member: &Member<'a>) {
        match member.before {
            Before::Nothing => {}
            Before::Comma => self.line.text().push(b','),
            Before::Key | Before::KeyAndBracket | Before::KeyAndMark => {
                push_json_name("", member.element.tag_name(), self.line.text())
            }
        }
        match member.before {
            Before::KeyAndBracket => self.line.text().push(b'['),
            Before::KeyAndMark => self.line.open_possible_array(member.path),
            _ => {}
        }
    }

    fn end(&mut self, after: After) {
        match after {
            After::Nothing => {}
            After::Bracket => self.line.text().push(b']'),
            After::Mark => self.line.close_possible_array(),
        }
    }

    fn end_object(&mut self, text: &str, after: After) {
        if !text.is_empty() {
            push_json_name("", "#text", self.line.text());
            push_json_string(text, self.line.text());
        }
        self.line.text().push(b'}');
        self.end(after);
    }

    fn write_value(&mut self, mut member: Member<'a>, opening: &[u8]) -> Result<(), Error> {
        let element = member.element;
        let out = self.line.text();
        let start = out.len();
        out.extend_from_slice(opening);
        let is_root = matches!(member.before, Before::Nothing);
        for attribute in element.attributes() {
            if is_root && self.work.unit == Unit::Record && is_inherited(attribute, self.work) {
                continue;
            }
            if attribute.name() == "xml:space" {
                member.keeps_space = attribute.value() == "preserve";
            }
            push_json_name("@", attribute.name(), out);
            push_json_string(attribute.value(), out);
        }
        let has_members = out.len() > start + 1;

        let mut children: SmallVec<[Element<'a>; FEW]> = SmallVec::new();
        let mut has_words = false;
        let mut has_space = false;
        for child in element.expanded_children() {
            if let Some(child) = child.as_element() {
                children.push(child);
            } else if let Some(text) = text_of(child) {
                has_words = has_words || !is_blank(&text);
                has_space =
                    has_space || !text.is_empty() && (member.keeps_space || !text.contains('\n'));
            }
        }
        if children.is_empty() {
            let text = self.text_of_leaf(&member);
            if has_members {
                self.end_object(&text, member.after);
                return Ok(());
            }
            let out = self.line.text();
            out.truncate(start);
            if text.is_empty() {
                out.extend_from_slice(b"null")
            } else {
                push_json_string(&text, out)
            }
            self.end(member.after);
            return Ok(());
        }

        if has_words || has_space && (member.keeps_space || parts_words(element, &children)) {
            let message =
                "JSON loses where the text of this mixed content stood among the elements";
            self.work.notes.add_at(
                NoteKind::MixedContent,
                element.into(),
                message,
                Some(Remedy::ExactJson),
            );
        }
        let text = if has_words { trim(own_text(element.into())) } else { Cow::default() };
        self.tasks.push(Task::EndObject { text, after: member.after });
        self.bring_namesakes_together(element, &mut children);
        self.plan_members(&member, &children)
    }

    fn text_of_leaf(&mut self, member: &Member<'a>) -> Cow<'a, str> {
        let text = member.element.text_content();
        if member.keeps_space || trimmed(&text).len() == text.len() {
            return text;
        }
        // White space with a line end in it is taken for indentation.
        let before = &text[..text.len() - text.trim_start_matches(is_space).len()];
        let after = &text[text.trim_end_matches(is_space).len()..];
        if [before, after].iter().any(|space| !space.is_empty() && !space.contains('\n')) {
            let message = format!("JSON loses the spaces around {}", Quoted(&text));
            self.work.notes.add_at(
                NoteKind::TrimmedText,
                member.element.into(),
                &message,
                Some(Remedy::ExactJson),
            );
        }
        trim(text)
    }

    /// Sorts the children by where their names first appear.
    fn bring_namesakes_together(&mut self, parent: Element<'a>, children: &mut [Element<'a>]) {
        let comes_back = |position: usize| {
            let name = children[position].tag_name();
            children[position - 1].tag_name() != name
                && children[..position].iter().any(|earlier| earlier.tag_name() == name)
        };
        let is_in_order = if children.len() <= FEW {
            !(2..children.len()).any(comes_back)
        } else {
            children.iter().all(|child| child.tag_name() == children[0].tag_name())
        };
        if is_in_order {
            return;
        }
        let mut names = IndexSet::with_hasher(foldhash::fast::RandomState::default());
        let ranks = children.iter().map(|&child| (names.insert_full(child.tag_name()).0, child));
        let mut ranked: Vec<_> = ranks.collect();
        if ranked.is_sorted_by_key(|(rank, _)| rank) {
            return;
        }
        let message =
            "JSON loses the order of the children here, since those of one name stand apart";
        self.work.notes.add_at(
            NoteKind::SiblingOrder,
            parent.into(),
            message,
            Some(Remedy::ExactJson),
        );
        ranked.sort_by_key(|&(rank, _)| rank);
        for (place, (_, child)) in children.iter_mut().zip(ranked) {
            *place = child;
        }
    }

    fn plan_members(&mut self, parent: &Member<'a>, children: &[Element<'a>]) -> Result<(), Error> {
        let settings = &self.lines.settings;
        for namesakes in children.chunk_by(|one, next| one.tag_name() == next.tag_name()).rev() {
            let name = namesakes[0].tag_name();
            let path = self.lines.path_hasher.hash_one((parent.path, name));
            let is_named =
                settings.arrays.iter().any(|array| array == name || array == split_name(name).1);
            let (opening, closing) = match (namesakes, settings.has_only_named_arrays) {
                _ if is_named => (Before::KeyAndBracket, After::Bracket),
                ([_], true) => (Before::Key, After::Nothing),
                ([_], false) => (Before::KeyAndMark, After::Mark),
                (_, true) => {
                    let message = format!("{} repeats, but is not named as an array", Quoted(name));
                    return Err(namesakes[1].error(message).with_remedy(Remedy::NameArray));
                }
                (_, false) => {
                    self.line.note_repetition(path);
                    (Before::KeyAndBracket, After::Bracket)
                }
            };
            for (position, &element) in namesakes.iter().enumerate().rev() {
                let before = if position == 0 { opening } else { Before::Comma };
                let after = if position + 1 == namesakes.len() { closing } else { After::Nothing };
                self.tasks.push(Task::Write(Member {
                    element,
                    path,
                    keeps_space: parent.keeps_space,
                    before,
                    after,
                }));
            }
        }
        Ok(())
    }
}

/// Whether a space among the children is text, as in `<p><b>a</b> <i>b</i></p>`. In `<r> <a/> <b/> </r>` it
/// is indentation.
fn parts_words(element: Element<'_>, children: &[Element<'_>]) -> bool {
    let is_space_in_line = |child: &Element<'_>| {
        child.tail().is_some_and(|space| !space.is_empty() && !space.contains('\n'))
    };
    let names = children.iter().map(|child| child.name());
    element.text().is_none_or(|first| first.is_empty())
        && children[..children.len() - 1].iter().any(is_space_in_line)
        || !WriteOptions::new().allows_indentation(element.name(), names)
}

/// A record's root declares all the namespaces in scope, though its tag in the input does not.
fn is_inherited(attribute: Attr<'_>, work: &Work<'_>) -> bool {
    let Some(prefix) = attribute.expanded_name().and_then(|name| name.declared_prefix()) else {
        return false;
    };
    let around =
        work.tree.record_ancestors().find_map(|ancestor| ancestor.lookup_namespace_uri(prefix));
    around == Some(attribute.value())
}

fn trim(text: Cow<'_, str>) -> Cow<'_, str> {
    match text {
        Cow::Borrowed(text) => trimmed(text).into(),
        Cow::Owned(text) => trimmed(&text).to_owned().into(),
    }
}
