//! A tree as a source of SAX events.

use quick_sax::event::Property;
use quick_sax::reader::Feature;
use quick_sax::{ContentHandler, Context, Error, ErrorKind, Flow, Halt};

use super::emit::{Audience, Emitter, Origin};
use super::scope::ReplayScope;
use crate::arena::{Edge, NodeId, NodeType, Walk};
use crate::view::Node;

/// The reader that walks a node and fires the events that parsing it would.
///
/// Namespaces that are declared above the node, or not at all, are reported as mappings where they
/// are needed. The node is SAX's `dom-node` property; during the walk, [`current_node`] gives the
/// node that an event comes from.
///
/// ```
/// use quick_dom::events::{Builder, Replay};
/// use quick_dom::Document;
///
/// let document: Document = "<a xmlns='urn:a'><b>hi</b></a>".parse()?;
/// let mut builder = Builder::new();
/// Replay::new(document.as_node().descendant("b").unwrap()).run(&mut builder)?;
/// assert_eq!(builder.finish()?.to_xml()?, r#"<b xmlns="urn:a">hi</b>"#);
/// # Ok::<(), quick_dom::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Replay<'a> {
    node: Node<'a>,
    namespace_prefixes: bool,
}

/// In a callback of a [`Replay`], the node that the event comes from.
#[doc(alias = "dom-node")]
pub fn current_node(cx: &Context<'_>) -> Option<NodeId> {
    cx.origin().copied()
}

impl<'a> Replay<'a> {
    /// A reader of this node, or of a whole `&Document`.
    pub fn new(node: impl Into<Node<'a>>) -> Self {
        Replay { node: node.into(), namespace_prefixes: false }
    }

    /// Sets [`Feature::NamespacePrefixes`]: whether `xmlns` attributes are reported.
    #[must_use]
    pub fn namespace_prefixes(mut self, on: bool) -> Self {
        self.namespace_prefixes = on;
        self
    }

    /// Whether a feature is in effect. The tree has settled all but `NamespacePrefixes`.
    pub fn feature(&self, feature: Feature) -> bool {
        let namespaces = self.node.document.is_namespace_aware;
        match feature {
            Feature::Namespaces => namespaces,
            Feature::NamespacePrefixes => self.namespace_prefixes || !namespaces,
            _ => false,
        }
    }

    /// Turns `NamespacePrefixes` on or off. To change another feature is not supported.
    pub fn set_feature(&mut self, feature: Feature, on: bool) -> Result<(), Error> {
        match feature {
            Feature::NamespacePrefixes => self.namespace_prefixes = on,
            _ if self.feature(feature) == on => {}
            _ => {
                return Err(Error::new(
                    ErrorKind::NotSupported,
                    format!("a replay cannot change {}", feature.uri()),
                ));
            }
        }
        Ok(())
    }

    /// The node to walk.
    pub fn node(&self) -> Node<'a> {
        self.node
    }

    /// Sets the node to walk.
    pub fn set_node(&mut self, node: impl Into<Node<'a>>) {
        self.node = node.into();
    }

    /// The `dom-node` property by its URI.
    pub fn property(&self, uri: &str) -> Result<Node<'a>, Error> {
        match Property::from_uri(uri)? {
            Property::DomNode => Ok(self.node),
            other => Err(other.not_supported()),
        }
    }

    /// Sets the `dom-node` property by its URI.
    pub fn set_property(&mut self, uri: &str, node: impl Into<Node<'a>>) -> Result<(), Error> {
        self.property(uri).map(|_| self.set_node(node))
    }

    /// Fires the events, from `start_document` to `end_document`.
    pub fn run(&self, mut handler: impl ContentHandler) -> Result<(), Error> {
        self.run_inside(&[], &mut handler).map(drop)
    }

    /// As [`Self::run`], after the start tags of these elements, of which the first is outermost.
    /// Gives whether a name had to take another prefix.
    pub(super) fn run_inside(
        &self,
        around: &[Node<'_>],
        handler: &mut impl ContentHandler,
    ) -> Result<bool, Error> {
        self.run_in_scope(around, ReplayScope::default(), handler)
    }

    pub(super) fn run_in_scope(
        &self,
        around: &[Node<'_>],
        scope: ReplayScope<'_>,
        handler: &mut impl ContentHandler,
    ) -> Result<bool, Error> {
        let wants_declarations = self.feature(Feature::NamespacePrefixes);
        let mut emitter =
            Emitter::new(self.node.document, Audience::Handler { wants_declarations });
        let fired = self.fire(around, scope, &mut emitter, handler);
        fired.or_else(Halt::into_result).map(|()| emitter.renamed_count() > 0)
    }

    fn fire<H: ContentHandler>(
        &self,
        around: &[Node<'_>],
        mut scope: ReplayScope<'_>,
        emitter: &mut Emitter,
        to: &mut H,
    ) -> Flow {
        let root = self.node;
        let root_id = self.node.id();
        let whole = Origin { hint: None, node: Some((root, &root_id)) };
        to.start_document(&emitter.context(whole))?;
        let mut walk = Walk::new(root.index);
        let mut before = around.iter().map(|ancestor| Edge::Open(ancestor.index));
        let mut after = around.iter().rev().map(|ancestor| Edge::Close(ancestor.index));
        while let Some(edge) =
            before.next().or_else(|| walk.next(root.arena())).or_else(|| after.next())
        {
            let (Edge::Open(index) | Edge::Close(index)) = edge;
            let node = root.at(index);
            let id = root.arena().id(index);
            let origin = Origin { hint: None, node: Some((node, &id)) };
            if edge == Edge::Open(index) {
                scope.open(node, emitter, origin, to)?;
                emitter.open(node, origin, to)?;
                if node.node_type() == NodeType::Text {
                    walk.resume_after(index);
                }
            } else {
                emitter.close(node, origin, to)?;
                scope.close(node, emitter, origin, to)?;
            }
        }
        to.end_document(&emitter.context(whole))
    }
}
