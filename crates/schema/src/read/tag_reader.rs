//! Parses a schema file into tags, and holds it to the grammar as it goes.

use std::mem;
use std::rc::Rc;

use foldhash::{HashMap, HashSet};
use quick_datatypes::checking::{is_language, is_uri};
use quick_datatypes::compiling::{Budget, check_nesting, schema_error};
use quick_datatypes::wording::{nearest, one_of, quoted};
use quick_datatypes::{refuse, require};
use quick_sax::event::XML_NAMESPACE;
use quick_sax::syntax::{is_blank, is_plain_name, trimmed};
use quick_sax::{
    Attributes, ContentHandler, Context, Error, Flow, InputSource, Location, Name, Parser,
};

use super::grammar::{DOCUMENT, Rule, Slot};
use super::scope::Scope;
use super::tag::Tag;
use super::versions::{LATER_VERSION, is_for_another_version, is_later_attribute, is_later_tag};
use super::vocabulary::{Attr, TagName};
use crate::components::XS_NAMESPACE;

/// The `schema` tag of a file.
pub(super) fn read_tags(
    parser: &Parser,
    input: InputSource<'_>,
    budget: &mut Budget,
) -> Result<Tag, Error> {
    let document = OpenTag::new(&DOCUMENT, Rc::default(), Location::default());
    let mut reader = TagReader {
        open: vec![document],
        ignored_depth: 0,
        declared: HashMap::default(),
        ids: HashSet::default(),
        budget,
    };
    parser.parse_by_shared_loop(input, None, &mut reader)?;
    let root = reader.open.pop().and_then(|mut document| document.tag.children.pop());
    Ok(root.expect("a document has a root"))
}

struct TagReader<'b> {
    /// The first stands for the document.
    open: Vec<OpenTag>,
    /// How deep the parser is in documentation, or in a tag for another version.
    ignored_depth: usize,
    declared: HashMap<String, String>,
    ids: HashSet<String>,
    budget: &'b mut Budget,
}

impl TagReader<'_> {
    fn innermost(&mut self) -> &mut OpenTag {
        self.open.last_mut().expect("the document stays open")
    }

    fn start(
        &mut self,
        cx: &Context<'_>,
        name: Name<'_>,
        attributes: &Attributes<'_>,
    ) -> Result<(), Error> {
        let at = cx.location();
        let declared = mem::take(&mut self.declared);
        // Dropping a whole file would hide why nothing is declared. Its first later tag says so.
        if self.open.len() > 1 && is_for_another_version(cx, attributes) {
            self.ignored_depth = 1;
            return Ok(());
        }
        check_nesting(self.open.len(), "the tags of the schema", &at)?;
        self.budget.add_parts(1, &at)?;
        let parent = self.innermost();
        let rule = parent.admit(name, &at)?;
        let mut child = OpenTag::new(rule, Scope::within(&parent.tag.scope, declared), at);
        child.read_attributes(attributes)?;
        if let Some(id) = child.tag.token(Attr::Id) {
            require!(
                self.ids.insert(id.to_owned()),
                &child.tag.at,
                "cvc-id.2",
                "the id {} is used twice",
                quoted(id)
            );
        }
        if matches!(rule.name, TagName::Appinfo | TagName::Documentation) {
            self.ignored_depth = 1;
        } else {
            self.open.push(child);
        }
        Ok(())
    }
}

impl ContentHandler for TagReader<'_> {
    fn start_prefix_mapping(&mut self, _: &Context<'_>, prefix: Option<&str>, uri: &str) -> Flow {
        if self.ignored_depth == 0 {
            self.declared.insert(prefix.unwrap_or_default().to_owned(), uri.to_owned());
        }
        Ok(())
    }

    fn start_element(
        &mut self,
        cx: &Context<'_>,
        name: Name<'_>,
        attributes: &Attributes<'_>,
    ) -> Flow {
        if self.ignored_depth > 0 {
            self.ignored_depth += 1;
            return Ok(());
        }
        Ok(self.start(cx, name, attributes).map_err(|error| cx.locate(error, None))?)
    }

    fn end_element(&mut self, _: &Context<'_>, _: Name<'_>) -> Flow {
        if self.ignored_depth > 0 {
            self.ignored_depth -= 1;
            return Ok(());
        }
        let tag = self.open.pop().expect("an end tag has a start tag").close()?;
        if tag.name != TagName::Annotation {
            self.innermost().tag.children.push(tag);
        }
        Ok(())
    }

    fn characters(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        if self.ignored_depth > 0 || is_blank(text) {
            return Ok(());
        }
        let message = format_args!("text is allowed only in documentation and appinfo");
        Err(schema_error(&cx.location(), "s4s-elt-character", message).into())
    }

    fn skipped_entity(&mut self, cx: &Context<'_>, name: &str) -> Flow {
        if self.ignored_depth > 0 || name.starts_with(['%', '[']) {
            return Ok(());
        }
        let name = quoted(name);
        Err(schema_error(
            &cx.location(),
            "schema_reference.4",
            format_args!("the entity {name} is not defined in this file"),
        )
        .into())
    }
}

struct OpenTag {
    tag: Tag,
    rule: &'static Rule,
    /// The slots that later children may take.
    slots: &'static [Slot],
    /// Whether the first of those has had a child.
    is_slot_taken: bool,
}

impl OpenTag {
    fn new(rule: &'static Rule, scope: Rc<Scope>, at: Location) -> Self {
        let tag = Tag { name: rule.name, attributes: Vec::new(), children: Vec::new(), scope, at };
        OpenTag { tag, rule, slots: rule.slots, is_slot_taken: false }
    }

    /// The index of the first slot that still needs a child.
    fn first_wanting(&self) -> Option<usize> {
        (usize::from(self.is_slot_taken)..self.slots.len())
            .find(|&index| self.slots[index].is_required)
    }

    /// The rule for the next child.
    fn admit(&mut self, name: Name<'_>, at: &Location) -> Result<&'static Rule, Error> {
        let reachable =
            &self.slots[..self.first_wanting().map_or(self.slots.len(), |index| index + 1)];
        let local = name.local_name();
        let is_ours = name.namespace_uri() == Some(XS_NAMESPACE);
        let candidates = if is_ours { reachable } else { &[] };
        for (index, slot) in candidates.iter().enumerate() {
            if let Some(rule) = slot.rules.iter().find(|rule| rule.name.as_str() == local) {
                self.slots = match rule.name {
                    TagName::SimpleContent | TagName::ComplexContent => &[],
                    _ => &self.slots[index + usize::from(!slot.repeats)..],
                };
                self.is_slot_taken = slot.repeats;
                return Ok(rule);
            }
        }
        let found = quoted(name.qname());
        let parent = self.tag.name;
        let rule = "s4s-elt-invalid-content";
        if let Some(language) = other_language(name) {
            refuse!(at, rule, "this is {language}, which is not supported; expected XML Schema");
        }
        require!(
            is_ours,
            at,
            rule,
            "{found} is no part of a schema: it is not in the namespace {XS_NAMESPACE}"
        );
        let is_later = is_later_tag(local) || parent == TagName::All && local == "any";
        require!(!is_later, at, rule, "{found} is not allowed in {parent}: {LATER_VERSION}");
        refuse!(
            at,
            rule,
            "{found} is not allowed here in {parent}; expected {}",
            names_in(reachable)
        )
    }

    fn read_attributes(&mut self, attributes: &Attributes<'_>) -> Result<(), Error> {
        let Rule { name: tag_name, required, optional, .. } = self.rule;
        let tag = &mut self.tag;
        let known = || required.iter().chain(*optional).copied();
        for attribute in attributes {
            let name = attribute.name();
            let value = attribute.value();
            if name.is(XML_NAMESPACE, "lang") {
                let is_valid = is_language(trimmed(value));
                require!(
                    is_valid,
                    &tag.at,
                    "s4s-att-invalid-value",
                    "xml:lang is {}, which is no language",
                    quoted(value)
                );
            }
            if name.namespace_uri().is_some_and(|namespace| namespace != XS_NAMESPACE) {
                continue;
            }
            let name = name.qname();
            let rule = "s4s-att-not-allowed";
            let Some(known_name) = known().find(|known| known.as_str() == name) else {
                let advice = match nearest(name, known().map(Attr::as_str)) {
                    _ if is_later_attribute(name) => format!(": {LATER_VERSION}"),
                    Some(near) => format!("; did you mean {near}?"),
                    None => String::new(),
                };
                refuse!(
                    &tag.at,
                    rule,
                    "this {tag_name} cannot have the attribute {}{advice}",
                    quoted(name)
                );
            };
            tag.attributes.push((known_name, value.to_owned()));
            match known_name {
                Attr::Id | Attr::Name if !is_plain_name(trimmed(value)) => {
                    return Err(tag.wrong(known_name, "a name without a colon"));
                }
                Attr::TargetNamespace | Attr::Source | Attr::System if !is_uri(trimmed(value)) => {
                    return Err(tag.wrong(known_name, "a URI"));
                }
                _ => {}
            }
        }
        match required.iter().find(|&&name| !tag.has(name)) {
            Some(name) => refuse!(
                &tag.at,
                "s4s-att-must-appear",
                "this {tag_name} needs the attribute {name}"
            ),
            None => Ok(()),
        }
    }

    fn close(self) -> Result<Tag, Error> {
        if let Some(index) = self.first_wanting() {
            let name = self.tag.name;
            let expected = names_in(&self.slots[index..=index]);
            refuse!(&self.tag.at, "s4s-elt-must-match", "this {name} needs a child: {expected}");
        }
        Ok(self.tag)
    }
}

fn names_in(slots: &[Slot]) -> String {
    let mut names = Vec::new();
    for rule in slots.iter().flat_map(|slot| slot.rules) {
        if !names.iter().any(|name| name == rule.name.as_str()) {
            names.push(rule.name.to_string());
        }
    }
    one_of(&names)
}

/// The schema language that a name belongs to, if that is a well-known one.
fn other_language(name: Name<'_>) -> Option<&'static str> {
    match name.namespace_uri()? {
        "http://relaxng.org/ns/structure/1.0" => Some("RELAX NG"),
        "http://purl.oclc.org/dsdl/schematron" | "http://www.ascc.net/xml/schematron" => {
            Some("Schematron")
        }
        _ => None,
    }
}
