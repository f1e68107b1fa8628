//! What an expression that has found nothing may have meant.

use quick_sax::error::Quoted;
use quick_sax::syntax::split_name;

use super::XPath;
use super::syntax::{NameTest, WrittenTest};
use crate::arena::Map;
use crate::engine::Axis;
use crate::similarity::{is_slip, letters_apart};
use crate::view::Node;

/// So many of an expression's names are looked for, and so many of a tree's are compared with them.
const MOST_WANTED: usize = 16;
const MOST_NAMES: usize = 10_000;

impl XPath {
    /// For an expression that has found nothing at `node`: a sentence that suggests another name or
    /// another path, if the tree has one. It takes one walk through the tree.
    ///
    /// ```
    /// let invoice = quick_dom::Document::parse("<a xmlns:ram='urn:ram'><ram:Total/></a>")?;
    /// let hint = quick_dom::xpath::XPath::new("//Total")?.near_miss(invoice.as_node());
    /// assert!(hint.unwrap().contains(r#"did you mean "ram:Total""#));
    /// # Ok::<(), quick_dom::Error>(())
    /// ```
    pub fn near_miss(&self, node: Node<'_>) -> Option<String> {
        let Some(program) = self.program() else {
            return self.with_same_names(MOST_WANTED)?.near_miss(node);
        };
        let bearers = first_bearers(node)?;
        let mut last = None;
        for test in program.tests.iter().take(MOST_WANTED) {
            let WrittenTest::Name(test) = test else { continue };
            let Some(wanted) = test.qname().filter(|_| test.axis != Axis::Namespace) else {
                continue;
            };
            let is_attribute = test.axis == Axis::Attribute;
            let of_its_kind =
                bearers.iter().filter(|node| node.as_attr().is_some() == is_attribute);
            match of_its_kind.clone().find(|bearer| self.accepts(test, **bearer, node)) {
                Some(bearer) => last = Some((wanted, *bearer)),
                None => return suggest(&wanted, of_its_kind),
            }
        }
        // Every name is there. Unless a predicate has refused them, the way to the last one is wrong.
        let (wanted, bearer) = last.filter(|_| !self.as_str().contains('['))?;
        Some(format!("{} is at {}", Quoted(&wanted), Quoted(&bearer.path())))
    }

    fn accepts(&self, test: &NameTest, bearer: Node<'_>, context: Node<'_>) -> bool {
        let (written_prefix, local) = split_name(bearer.node_name());
        let prefix = test.prefix.as_ref().map(|prefix| &*prefix.name);
        let uri = bearer.namespace_uri();
        let is_in_namespace = match self.options().uri_of(prefix) {
            _ if prefix.is_none() && test.axis == Axis::Attribute => uri.is_none(),
            Some(bound) => uri.unwrap_or_default() == bound,
            None if self.options().uses_document_names() => {
                written_prefix == prefix
                    || uri.is_some() && uri == context.lookup_namespace_uri(prefix)
            }
            None => written_prefix == prefix && (uri.is_none() || prefix == Some("xml")),
        };
        is_in_namespace && test.local.as_deref() == Some(local)
    }
}

/// The first element or attribute of each name, unless the tree has too many names.
fn first_bearers(node: Node<'_>) -> Option<Vec<Node<'_>>> {
    let top = node.ancestors().last().unwrap_or(node);
    let mut seen = Map::default();
    let mut bearers = Vec::new();
    for element in [top].into_iter().chain(top.descendants()).filter_map(Node::as_element) {
        let attributes = element.ordinary_attributes().map(Node::from);
        for bearer in [element.into()].into_iter().chain(attributes) {
            if seen.insert((bearer.is_element(), bearer.name_id()), ()).is_none() {
                bearers.push(bearer);
            }
        }
        if bearers.len() > MOST_NAMES {
            return None;
        }
    }
    Some(bearers)
}

fn suggest<'b, 'a: 'b>(
    wanted: &str,
    bearers: impl Iterator<Item = &'b Node<'a>>,
) -> Option<String> {
    let local = split_name(wanted).1;
    let distances =
        bearers.map(|bearer| (letters_apart(local, split_name(bearer.node_name()).1), bearer));
    let (letters, nearest) = distances.min_by_key(|(letters, _)| *letters)?;
    if !is_slip(letters, local) {
        return None;
    }
    let (name, path) = (nearest.node_name(), nearest.path());
    let namespace = match nearest.namespace_uri() {
        Some(uri) if letters == 0 => format!(" in the namespace {}", Quoted(uri)),
        _ => String::new(),
    };
    Some(format!(
        "instead of {}, did you mean {}{namespace}, at {}?",
        Quoted(wanted),
        Quoted(name),
        Quoted(&path)
    ))
}
