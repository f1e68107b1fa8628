//! Walks a sequence for the methods that write nodes: §2 of Serialization.

use quick_dom::engine::{Axis, ItemKind, NodeTest, Tree};
use quick_sax::syntax::is_blank;

use super::{Method, Parameters};
use crate::fault::Outcome;
use crate::meter::Meter;
use crate::values::{Described, Item, Place, Sequence, Text, TextBuilder};

/// A name as it is written, with its namespace and its local part.
#[derive(Clone, Copy)]
pub(super) struct Name<'t> {
    pub(super) written: &'t str,
    pub(super) uri: &'t str,
    pub(super) local: &'t str,
}

impl<'t> Name<'t> {
    fn of(tree: &Tree<'t>, place: Place) -> Self {
        Name {
            written: tree.name(place),
            uri: tree.namespace_uri(place),
            local: tree.local_name(place),
        }
    }

    pub(super) fn is_among(self, names: &super::parameters::Names) -> bool {
        !names.is_empty() && names.contains(&(self.uri.to_owned(), self.local.to_owned()))
    }
}

pub(super) struct StartTag<'t> {
    pub(super) name: Name<'t>,
    /// The prefixes that it binds anew. The URI `""` unbinds the default namespace.
    pub(super) namespaces: Vec<(Option<&'t str>, &'t str)>,
    pub(super) attributes: Vec<(Name<'t>, &'t str)>,
    /// Whether its children are to go on lines of their own. It has no text then.
    pub(super) is_indented: bool,
}

/// One of the output methods.
pub(super) trait Markup {
    fn start(&mut self, tag: &StartTag<'_>, meter: &mut Meter) -> Outcome<()>;
    fn end(&mut self, name: Name<'_>, meter: &mut Meter) -> Outcome<()>;
    fn text(&mut self, text: &str, parent: Option<Name<'_>>, meter: &mut Meter) -> Outcome<()>;
    fn comment(&mut self, text: &str, meter: &mut Meter) -> Outcome<()>;
    fn instruction(&mut self, target: &str, data: &str, meter: &mut Meter) -> Outcome<()>;
    fn finish(self, meter: &mut Meter) -> Outcome<Text<'static>>;
}

pub(super) fn write(
    items: &Sequence<'_>,
    mut markup: impl Markup,
    parameters: &Parameters,
    meter: &mut Meter,
) -> Outcome<Text<'static>> {
    let mut was_atomic = None;
    items.for_each_flattened(meter, &mut |item, meter| {
        let is_atomic = item.as_atomic().is_some();
        match (&parameters.item_separator, was_atomic.replace(is_atomic)) {
            (Some(separator), Some(_)) => markup.text(separator, None, meter)?,
            (None, Some(true)) if is_atomic => markup.text(" ", None, meter)?,
            _ => {}
        }
        match &item {
            Item::Atomic(_) => markup.text(&item.string_value(meter)?, None, meter),
            Item::Node(node) if !node.tree().is_in_tag(node.place()) => {
                let tree = node.tree();
                write_node(&tree, node.place(), &mut markup, parameters, meter)?;
                meter.spend(tree.steps())
            }
            _ => Err(fault!(SENR0001, "{} cannot be written as markup", item.described())),
        }
    })?;
    markup.finish(meter)
}

/// What is left to do for a tree, which may be too deep for recursion.
enum Task {
    Write { place: Place, may_indent: bool },
    End(Place),
}

fn write_node(
    tree: &Tree<'_>,
    top: Place,
    markup: &mut impl Markup,
    parameters: &Parameters,
    meter: &mut Meter,
) -> Outcome<()> {
    let mut tasks = vec![Task::Write { place: top, may_indent: parameters.indents }];
    while let Some(task) = tasks.pop() {
        meter.spend(8)?;
        let (place, may_indent) = match task {
            Task::Write { place, may_indent } => (place, may_indent),
            Task::End(element) => {
                markup.end(Name::of(tree, element), meter)?;
                continue;
            }
        };
        let parent = tree
            .parent(place)
            .filter(|&parent| place != top && tree.kind(parent) == ItemKind::Element);
        if parameters.method != Method::Text {
            parameters.check_encoding(tree.name(place))?;
            if matches!(tree.kind(place), ItemKind::Comment | ItemKind::Instruction) {
                parameters.check_encoding(&tree.string_value(place))?;
            }
        }
        match tree.kind(place) {
            ItemKind::Text => markup.text(
                &tree.string_value(place),
                parent.map(|parent| Name::of(tree, parent)),
                meter,
            )?,
            ItemKind::Comment => markup.comment(&tree.string_value(place), meter)?,
            ItemKind::Instruction => {
                markup.instruction(tree.name(place), &tree.string_value(place), meter)?
            }
            kind => {
                let mut children = Vec::new();
                tree.for_each(Axis::Child, &NodeTest::node(), place, |child| children.push(child))?;
                let mut may_indent = may_indent;
                if kind == ItemKind::Element {
                    let mut tag = start_tag(tree, place, parent);
                    if parameters.method != Method::Text {
                        tag.attributes
                            .iter()
                            .try_for_each(|(name, _)| parameters.check_encoding(name.written))?;
                    }
                    may_indent =
                        may_indent && allows_indentation(tree, &tag, &children, parameters);
                    tag.is_indented = may_indent;
                    children.retain(|&child| !may_indent || tree.kind(child) != ItemKind::Text);
                    markup.start(&tag, meter)?;
                    tasks.push(Task::End(place));
                }
                tasks.extend(
                    children.into_iter().rev().map(|place| Task::Write { place, may_indent }),
                );
            }
        }
    }
    Ok(())
}

/// `parent` is the element that has been written around it.
fn start_tag<'t>(tree: &Tree<'t>, element: Place, parent: Option<Place>) -> StartTag<'t> {
    let scope = tree.scope(element);
    let outer = parent.map(|parent| tree.scope(parent)).unwrap_or_default();
    let mut namespaces = Vec::new();
    if !std::sync::Arc::ptr_eq(&scope, &outer) {
        let known = std::collections::HashSet::<_>::from_iter(outer.iter());
        tree.count_steps(scope.len() + outer.len());
        namespaces.extend(
            scope.iter().filter(|binding| binding.0 != Some("xml") && !known.contains(binding)),
        );
        let has_default =
            |scope: &[(Option<&str>, &str)]| scope.iter().any(|(prefix, _)| prefix.is_none());
        namespaces.extend((has_default(&outer) && !has_default(&scope)).then_some((None, "")));
    }
    let any = NodeTest::node();
    let attributes = tree.attributes(&any, element).map(|attribute| {
        (Name::of(tree, attribute), tree.attribute_value(attribute).unwrap_or_default())
    });
    StartTag {
        name: Name::of(tree, element),
        namespaces,
        attributes: attributes.collect(),
        is_indented: false,
    }
}

/// White space may be changed only where it stands between other nodes, and no text does.
fn allows_indentation(
    tree: &Tree<'_>,
    tag: &StartTag<'_>,
    children: &[Place],
    parameters: &Parameters,
) -> bool {
    let is_text = |&child: &Place| tree.kind(child) == ItemKind::Text;
    let is_html = matches!(parameters.method, Method::Html | Method::Xhtml);
    let is_inline = |&child: &Place| super::html_names::is_inline(tree.local_name(child));
    !children.iter().all(is_text)
        && children
            .iter()
            .filter(|child| is_text(child))
            .all(|&text| is_blank(&tree.string_value(text)))
        && !tag.name.is_among(&parameters.unindented_elements)
        && !tag
            .attributes
            .iter()
            .any(|(name, value)| name.written == "xml:space" && *value == "preserve")
        && !(is_html
            && (super::html_names::keeps_space(tag.name.local) || children.iter().any(is_inline)))
}

/// The method `text`.
pub(super) struct PlainText<'p> {
    parameters: &'p Parameters,
    text: TextBuilder,
}

impl<'p> PlainText<'p> {
    pub(super) fn new(parameters: &'p Parameters) -> Self {
        PlainText { parameters, text: TextBuilder::default() }
    }
}

impl Markup for PlainText<'_> {
    fn start(&mut self, _: &StartTag<'_>, _: &mut Meter) -> Outcome<()> {
        Ok(())
    }

    fn end(&mut self, _: Name<'_>, _: &mut Meter) -> Outcome<()> {
        Ok(())
    }

    fn text(&mut self, text: &str, _: Option<Name<'_>>, meter: &mut Meter) -> Outcome<()> {
        let unmapped =
            text.split(|character| self.parameters.character_map.contains_key(&character));
        unmapped.into_iter().try_for_each(|part| self.parameters.check_encoding(part))?;
        self.parameters.push_mapped(&mut self.text, text, meter, |_| None)
    }

    fn comment(&mut self, _: &str, _: &mut Meter) -> Outcome<()> {
        Ok(())
    }

    fn instruction(&mut self, _: &str, _: &str, _: &mut Meter) -> Outcome<()> {
        Ok(())
    }

    fn finish(self, _: &mut Meter) -> Outcome<Text<'static>> {
        Ok(self.text.finish())
    }
}
