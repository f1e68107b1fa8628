//! §4.4.2: the white space that a stylesheet does not see in its documents.

use quick_dom::Document;
use quick_dom::engine::{Edge, Item, ItemKind, NodeTest, Tree};
use quick_sax::syntax::is_blank;

use crate::name::{Expanded, NameTest};

/// One name of an `xsl:strip-space` or an `xsl:preserve-space`.
pub(crate) struct SpaceRule {
    pub(crate) test: NameTest,
    pub(crate) strips: bool,
    pub(crate) precedence: u32,
}

#[derive(Default)]
pub(crate) struct Spaces {
    /// Of those that match, the last counts.
    rules: Vec<SpaceRule>,
    /// Whether white space is no node where a DTD allows only elements. For xsltproc it is one.
    follows_dtd: bool,
}

/// What holds for the children of an element.
#[derive(Clone, Copy, Default)]
struct Inside {
    is_preserved: bool,
    is_stripped: bool,
}

impl Spaces {
    pub(crate) fn new(mut rules: Vec<SpaceRule>, follows_dtd: bool) -> Self {
        rules.sort_by_key(|rule| (rule.precedence, rule.test.exactness()));
        Spaces { rules, follows_dtd }
    }

    /// The text nodes of the tree that has this root which are to go.
    pub(crate) fn stripped_in(&self, tree: &Tree<'_>) -> Vec<Item> {
        let has_dtd = self.follows_dtd && tree.document().dtd().is_some();
        let mut stripped = Vec::new();
        if !has_dtd && !self.rules.iter().any(|rule| rule.strips) {
            return stripped;
        }
        // What the rules and the DTD say of each name of the document.
        let mut known: Vec<Option<bool>> = Vec::new();
        let mut open = vec![Inside::default()];
        for edge in tree.edges(tree.root()) {
            let outer = open.last().copied().unwrap_or_default();
            match edge {
                Edge::Start(item) if tree.kind(item) == ItemKind::Element => {
                    let is_preserved = space_attribute(tree, item).unwrap_or(outer.is_preserved);
                    let is_stripped = !is_preserved && self.strips_in(tree, item, &mut known);
                    open.push(Inside { is_preserved, is_stripped });
                }
                Edge::Start(item) if outer.is_stripped && tree.kind(item) == ItemKind::Text => {
                    stripped.extend(is_blank(&tree.string_value(item)).then_some(item));
                }
                Edge::End(item) if tree.kind(item) == ItemKind::Element => _ = open.pop(),
                _ => {}
            }
        }
        stripped
    }

    pub(crate) fn strip(&self, document: &mut Document) {
        let stripped = self.stripped_in(&Tree::around(document.as_node(), u64::MAX));
        quick_dom::engine::remove_texts(document, &stripped);
    }

    fn strips_in(&self, tree: &Tree<'_>, element: Item, known: &mut Vec<Option<bool>>) -> bool {
        let decide = || {
            let dtd = tree.document().dtd().filter(|_| self.follows_dtd);
            let name = Expanded(tree.namespace_uri(element), tree.local_name(element));
            dtd.is_some_and(|dtd| dtd.declares_only_elements_in(tree.name(element)))
                || self
                    .rules
                    .iter()
                    .rfind(|rule| rule.test.matches(name))
                    .is_some_and(|rule| rule.strips)
        };
        let Some(index) = tree.name_id(element).map(|id| id.index()) else { return decide() };
        known.resize(known.len().max(index + 1), None);
        *known[index].get_or_insert_with(decide)
    }
}

/// Whether the element's own `xml:space` says to preserve.
fn space_attribute(tree: &Tree<'_>, element: Item) -> Option<bool> {
    let any = NodeTest::node();
    let attribute =
        tree.attributes(&any, element).find(|&attribute| tree.name(attribute) == "xml:space")?;
    match tree.attribute_value(attribute)? {
        "preserve" => Some(true),
        "default" => Some(false),
        _ => None,
    }
}
