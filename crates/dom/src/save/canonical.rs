//! The canonical form of a node, of a node less a subtree, and of what XPath has selected.

use std::collections::HashSet;
use std::io::Write;

use foldhash::fast::RandomState;
use quick_sax::canonical::{Canonicalizer, Options, Presence, Subset, TagPart};
use quick_sax::{Context, Error, ErrorKind, Name};

use super::replay::{Replay, current_node};
use super::scope::ReplayScope;
use crate::arena::{Index, Map, NodeType};
use crate::document::Document;
use crate::view::Node;
use crate::xpath::NodeSet;

type Set<T> = HashSet<T, RandomState>;

fn node_of<'a>(document: &'a Document, cx: &Context<'_>) -> Option<Node<'a>> {
    document.node(current_node(cx)?).ok()
}

/// All that a replay reports, but for some nodes.
struct AllBut<'a> {
    document: &'a Document,
    left_out: Set<Index>,
}

impl Subset for AllBut<'_> {
    fn presence(&mut self, cx: &Context<'_>) -> Presence {
        if self.has(cx, TagPart::Node) { Presence::Whole } else { Presence::Absent }
    }

    fn has(&mut self, cx: &Context<'_>, _: TagPart<'_>) -> bool {
        node_of(self.document, cx).is_some_and(|node| !self.left_out.contains(&node.index))
    }
}

struct Only<'a> {
    document: &'a Document,
    nodes: Set<Index>,
    key: AttributeKey,
    /// What is selected in each tag.
    tags: Map<Index, InTag<'a>>,
}

#[derive(Default)]
struct InTag<'a> {
    /// By [`AttributeKey`].
    attributes: Set<(Option<&'a str>, &'a str)>,
    prefixes: Set<Option<&'a str>>,
}

/// What tells the attributes of a tag apart.
#[derive(Clone, Copy)]
enum AttributeKey {
    /// This spares hashing a long namespace name for each.
    AsWritten,
    /// For an edited tree whose replay changes a prefix.
    Expanded,
}

impl AttributeKey {
    fn of(self, name: Name<'_>) -> (Option<&str>, &str) {
        match self {
            AttributeKey::AsWritten => (None, name.qname()),
            AttributeKey::Expanded => (name.namespace_uri(), name.local_name()),
        }
    }
}

impl<'a> Only<'a> {
    fn new(selection: &NodeSet<'a>, key: AttributeKey) -> Self {
        let mut only = Only {
            document: selection.root().document,
            nodes: Set::default(),
            key,
            tags: Map::default(),
        };
        for selected in selection {
            let owner = selected.as_attr().and_then(|attr| attr.owner_element());
            if let Some((prefix, _)) = selected.as_namespace() {
                only.tags.entry(selected.index).or_default().prefixes.insert(prefix);
            } else if let Some((owner, name)) = owner.zip(selected.expanded_name()) {
                only.tags.entry(owner.index).or_default().attributes.insert(key.of(name));
            } else {
                only.nodes.extend(selected.parts().map(|part| part.index));
            }
        }
        only
    }
}

impl Subset for Only<'_> {
    fn presence(&mut self, cx: &Context<'_>) -> Presence {
        let has_any = |node: Node<'_>| {
            self.nodes.contains(&node.index) || self.tags.contains_key(&node.index)
        };
        if node_of(self.document, cx).is_some_and(has_any) {
            Presence::Partial
        } else {
            Presence::Absent
        }
    }

    fn has(&mut self, cx: &Context<'_>, part: TagPart<'_>) -> bool {
        let Some(Node { index, .. }) = node_of(self.document, cx) else { return false };
        match (part, self.tags.get(&index)) {
            (TagPart::Node, _) => self.nodes.contains(&index),
            (TagPart::Attribute(name), Some(tag)) => tag.attributes.contains(&self.key.of(name)),
            (TagPart::Namespace(prefix), Some(tag)) => tag.prefixes.contains(&prefix),
            _ => false,
        }
    }

    fn namespaces(&mut self, cx: &Context<'_>) -> Option<Vec<Option<&str>>> {
        let tag = node_of(self.document, cx).and_then(|node| self.tags.get(&node.index));
        Some(tag.map_or_else(Vec::new, |tag| tag.prefixes.iter().copied().collect()))
    }
}

impl Node<'_> {
    /// Writes the [canonical form](crate::canonical) of this node and all below it, as a part of its
    /// document. The sink may be a hasher.
    #[doc(alias = "c14n")]
    pub fn write_canonical(self, sink: impl Write, options: &Options) -> Result<(), Error> {
        self.write_all_but(None, sink, options)
    }

    /// As [`write_canonical`](Self::write_canonical), less a subtree, such as an enveloped signature.
    pub fn write_canonical_without<'o>(
        self,
        left_out: impl Into<Node<'o>>,
        sink: impl Write,
        options: &Options,
    ) -> Result<(), Error> {
        let left_out = left_out.into();
        if !left_out.ancestors().any(|ancestor| ancestor.is_same_node(self)) {
            return Err(Error::new(
                ErrorKind::NotSupported,
                "the node to leave out is not below this one",
            ));
        }
        self.write_all_but(Some(left_out.index), sink, options)
    }

    /// The [canonical form](Self::write_canonical) as a string.
    ///
    /// ```
    /// use quick_dom::canonical::{Method, Options};
    ///
    /// let document = quick_dom::Document::parse("<a xmlns:p='urn:p' xmlns:q='urn:q'><p:b/></a>")?;
    /// let b = document.root()?.required_child("b")?;
    /// assert_eq!(b.to_canonical(&Options::new().method(Method::Exclusive))?, r#"<p:b xmlns:p="urn:p"></p:b>"#);
    /// # Ok::<(), quick_dom::Error>(())
    /// ```
    pub fn to_canonical(self, options: &Options) -> Result<String, Error> {
        let mut bytes = Vec::new();
        self.write_canonical(&mut bytes, options)?;
        String::from_utf8(bytes).map_err(|error| Error::new(ErrorKind::Encoding, error.to_string()))
    }

    fn write_all_but(
        self,
        subtree: Option<Index>,
        sink: impl Write,
        options: &Options,
    ) -> Result<(), Error> {
        if self.node_type().is_named_item() {
            return Err(Error::new(
                ErrorKind::NotSupported,
                "only a node that can be a child has a canonical form of its own",
            ));
        }
        self.check_namespaces_were_read()?;
        let arena = self.arena();
        let mut left_out: Set<_> = subtree.into_iter().flat_map(|top| arena.subtree(top)).collect();
        // The exclusive form of an element takes only a few prefixes from above, however many there are.
        let is_as_parsed = arena.is_in_order_by_index()
            && self.document.is_namespace_aware
            && self.unread_attributes_above().next().is_none();
        if let (Some(listed), true, Some(_)) =
            (options.prefixes_beyond_used(), is_as_parsed, self.as_element())
        {
            let listed =
                listed.iter().map(|prefix| Some(&**prefix).filter(|prefix| !prefix.is_empty()));
            let scope = ReplayScope::new(Some(listed.chain([None]).collect()));
            let subset = AllBut { document: self.document, left_out };
            let mut writer = Canonicalizer::of_subset(sink, options, subset);
            return Replay::new(self).run_in_scope(&[], scope, &mut writer).map(drop);
        }
        let mut around: Vec<_> =
            self.ancestors().filter(|ancestor| ancestor.node_type() == NodeType::Element).collect();
        around.reverse();
        let mut replayed = self;
        // The prefixes that a writer makes up are numbered through the whole document.
        if !arena.is_in_order_by_index() && Replay::new(self).run_inside(&around, &mut ())? {
            replayed = self.ancestors().last().unwrap_or(self);
            let inside: Set<_> = arena.subtree(self.index).collect();
            left_out.extend(arena.subtree(replayed.index).filter(|index| !inside.contains(index)));
            around.clear();
        }
        left_out.extend(around.iter().map(|ancestor| ancestor.index));
        let mut writer =
            Canonicalizer::of_subset(sink, options, AllBut { document: self.document, left_out });
        Replay::new(replayed).run_inside(&around, &mut writer).map(drop)
    }
}

/// ## Canonical XML
impl Document {
    /// As [`Node::write_canonical`].
    pub fn write_canonical(&self, sink: impl Write, options: &Options) -> Result<(), Error> {
        self.as_node().write_canonical(sink, options)
    }

    /// As [`Node::to_canonical`].
    pub fn to_canonical(&self, options: &Options) -> Result<String, Error> {
        self.as_node().to_canonical(options)
    }
}

impl NodeSet<'_> {
    /// Writes the [canonical form](crate::canonical) of just these nodes: a document subset.
    ///
    /// An element brings nothing along. For whole subtrees, select as signatures do:
    /// `(//. | //@* | //namespace::*)[ancestor-or-self::x]`.
    pub fn write_canonical(&self, sink: impl Write, options: &Options) -> Result<(), Error> {
        self.root().check_namespaces_were_read()?;
        let replay = Replay::new(self.root());
        let changes_prefixes = replay.run_inside(&[], &mut ())?;
        let key = if changes_prefixes { AttributeKey::Expanded } else { AttributeKey::AsWritten };
        replay.run(Canonicalizer::of_subset(sink, options, Only::new(self, key)))
    }
}
