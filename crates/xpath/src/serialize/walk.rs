//! Walks a sequence for the methods that write nodes: §2 of Serialization.

use std::iter::successors;

use quick_dom::engine::{Edge, ItemKind, NodeTest, Tree};
use quick_sax::Name;
use quick_sax::syntax::is_blank;

use super::markup::{Markup, StartTag};
use super::{Method, Parameters, Prefixes, html_names};
use crate::fault::Outcome;
use crate::meter::Meter;
use crate::values::{Described, Item, Place, Sequence, is_same_text};

pub(super) fn walk(
    items: &Sequence<'_>,
    mut markup: impl Markup,
    parameters: &Parameters,
    meter: &mut Meter,
) -> Outcome<()> {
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
                Walk::new(&tree, parameters).write(node.place(), &mut markup, meter)?;
                meter.spend(tree.steps())
            }
            _ => Err(fault!(SENR0001, "{} cannot be written as markup", item.described())),
        }
    })?;
    markup.finish(meter)
}

struct Walk<'w, 't> {
    tree: &'w Tree<'t>,
    parameters: &'w Parameters,
    prefixes: Prefixes<&'t str>,
    /// From the outermost on.
    open: Vec<Open<'t>>,
    /// The latest, whose lists serve the next one too.
    tag: StartTag<'t>,
}

struct Open<'t> {
    name: Name<'t>,
    prefixes_before: usize,
    is_indented: bool,
}

impl<'w, 't> Walk<'w, 't> {
    fn new(tree: &'w Tree<'t>, parameters: &'w Parameters) -> Self {
        Walk {
            tree,
            parameters,
            prefixes: Prefixes::default(),
            open: Vec::new(),
            tag: StartTag::new(Name::new("")),
        }
    }

    fn write(&mut self, top: Place, markup: &mut impl Markup, meter: &mut Meter) -> Outcome<()> {
        let tree = self.tree;
        for edge in tree.edges(top) {
            match edge {
                Edge::Start(place) => self.start(place, markup, meter)?,
                Edge::End(place) if tree.kind(place) == ItemKind::Element => {
                    let open = self.open.pop().expect("an element ends after it has started");
                    self.prefixes.go_back_to(open.prefixes_before);
                    markup.end(open.name, meter)?;
                }
                Edge::End(_) => {}
            }
        }
        Ok(())
    }

    #[inline]
    fn start(&mut self, place: Place, markup: &mut impl Markup, meter: &mut Meter) -> Outcome<()> {
        let tree = self.tree;
        meter.spend(8)?;
        let parent = self.open.last();
        match tree.kind(place) {
            ItemKind::Text if parent.is_some_and(|parent| parent.is_indented) => Ok(()),
            ItemKind::Text => {
                let parent = parent.map(|parent| parent.name);
                for (part, is_unescaped) in tree.text_parts(place) {
                    if is_unescaped {
                        markup.unescaped(part, meter)?;
                    } else if !part.is_empty() {
                        markup.text(part, parent, meter)?;
                    }
                }
                Ok(())
            }
            ItemKind::Element => {
                self.begin_element(place);
                meter.spend(self.tag.attributes.len() as u64)?;
                markup.start(&self.tag, meter)
            }
            ItemKind::Comment => markup.comment(&tree.string_value(place), meter),
            ItemKind::Instruction => {
                markup.instruction(tree.name(place), &tree.string_value(place), meter)
            }
            _ => Ok(()),
        }
    }

    /// §7.1: in HTML5 the elements of XHTML, SVG and MathML lose their prefixes.
    #[inline]
    fn has_no_prefixes(&self, uri: &str) -> bool {
        self.parameters.is_for_browsers()
            && html_names::is_built_into_html5(uri)
            && self.parameters.is_html5()
    }

    fn begin_element(&mut self, element: Place) {
        let tree = self.tree;
        let prefixes_before = self.prefixes.mark();
        let mut name = tree.qualified_name(element);
        let uri = name.namespace_uri().unwrap_or_default();
        self.tag.namespaces.clear();
        self.tag.attributes.clear();
        if self.has_no_prefixes(uri) {
            name = Name::with_namespace(Some(uri), name.local_name());
        }
        let any = NodeTest::node();
        self.tag.attributes.extend(tree.attributes(&any, element).map(|attribute| {
            (tree.qualified_name(attribute), tree.attribute_value(attribute).unwrap_or_default())
        }));
        self.bind_namespaces(element, name, prefixes_before);
        let may_indent =
            self.open.last().map_or(self.parameters.indents, |parent| parent.is_indented);
        self.tag.name = name;
        self.tag.is_indented = may_indent && self.allows_indentation(element);
        self.open.push(Open { name, prefixes_before, is_indented: self.tag.is_indented });
    }

    fn bind_namespaces(&mut self, element: Place, name: Name<'t>, mark: usize) {
        let tree = self.tree;
        let own = (name.prefix(), name.namespace_uri().unwrap_or_default());
        let bind_unless_overruled = |walk: &mut Self, (prefix, uri): (Option<&'t str>, &'t str)| {
            let is_overruled =
                prefix == own.0 && uri != own.1 || prefix.is_some() && walk.has_no_prefixes(uri);
            if !is_overruled {
                walk.bind(prefix, uri, mark);
            }
        };
        if self.open.is_empty() {
            tree.scope(element).iter().for_each(|&binding| bind_unless_overruled(self, binding));
        } else {
            tree.own_bindings(element).for_each(|binding| bind_unless_overruled(self, binding));
        }
        self.bind(own.0, own.1, mark);
        for index in 0..self.tag.attributes.len() {
            let name = self.tag.attributes[index].0;
            if let Some(uri) = name.namespace_uri() {
                self.bind(name.prefix(), uri, mark);
            }
        }
    }

    #[inline]
    fn bind(&mut self, prefix: Option<&'t str>, uri: &'t str, mark: usize) {
        let key = prefix.unwrap_or_default();
        if is_same_text(self.prefixes.uri_of(key), uri)
            || key == "xml"
            || self.prefixes.is_bound_since(mark, key)
        {
            return;
        }
        // Only XML 1.1 can unbind a prefix.
        if uri.is_empty() && prefix.is_some() && !self.parameters.undeclares_prefixes {
            return;
        }
        self.prefixes.bind(key, uri);
        self.tag.namespaces.push((prefix, uri));
    }

    /// White space may be changed only where it stands between other nodes, and no text does.
    fn allows_indentation(&self, element: Place) -> bool {
        let Walk { tree, parameters, tag, .. } = self;
        let is_html = parameters.is_for_browsers();
        // In `<b>a</b> <i>b</i>` the space is data. For xsltproc any text is.
        let is_layout = |text: &str| is_blank(text) && !parameters.follows_xsltproc;
        let mut has_markup = false;
        for child in successors(tree.first_child(element), |&child| tree.next_sibling(child)) {
            match tree.kind(child) {
                ItemKind::Text if is_layout(&tree.string_value(child)) => {}
                ItemKind::Text => return false,
                ItemKind::Element if is_html && html_names::is_inline(tree.local_name(child)) => {
                    return false;
                }
                _ => has_markup = true,
            }
        }
        let keeps_space =
            |(name, value): &(Name<'_>, &str)| name.qname() == "xml:space" && *value == "preserve";
        let is_exempt = parameters.suppresses_indentation_in(tag.name)
            || tag.attributes.iter().any(keeps_space)
            || (is_html && html_names::keeps_space(tag.name.local_name()));
        has_markup && !is_exempt
    }
}

impl Parameters {
    #[inline]
    fn is_for_browsers(&self) -> bool {
        matches!(self.method, Method::Html | Method::Xhtml)
    }
}
