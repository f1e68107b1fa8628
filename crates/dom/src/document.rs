//! The owner of a tree.

use std::sync::Arc;

use quick_sax::dtd::Dtd;
use quick_sax::event::XmlDeclaration;
use quick_sax::repair::Repair;
use quick_sax::syntax::Version;
use quick_sax::{Encoding, Limits};

use crate::arena::{Arena, DOCUMENT, Index, NodeId, NodeType};
use crate::error::{DomError, DomErrorKind, DomResult};
use crate::implementation::DomImplementation;
use crate::lineage::Lineage;
use crate::preserve::Source;
use crate::view::{DocumentType, Element, ElementList, Node};

/// An XML document: the owner of its nodes, whether they are in its tree or not.
///
/// Read through views such as [`Node`] and [`Element`], which borrow the document. Change it
/// through its own methods, which take the [`NodeId`] that a view gives.
///
/// ```
/// use quick_dom::Document;
///
/// let mut document: Document = "<list><item>milk</item></list>".parse()?;
/// let list = document.root()?.id();
/// let item = document.create_element("item")?;
/// document.set_text_content(item, "bread")?;
/// document.append_child(list, item)?;
/// assert_eq!(document.to_xml()?, "<list><item>milk</item><item>bread</item></list>");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Which edit to use
///
/// The everyday edits follow the file's layout and the namespaces in scope. The W3C's do just what they
/// are told.
///
/// | To | Everyday edit | The W3C's |
/// |---|---|---|
/// | add an element | [`add_element`](Self::add_element) | [`create_element`](Self::create_element), then [`append_child`](Self::append_child) |
/// | add a piece of XML | [`add_xml`](Self::add_xml) | |
/// | move a node | [`add_node`](Self::add_node) | [`insert_before`](Self::insert_before) |
/// | set an attribute or a text | [`edit`](Self::edit) | [`set_attribute`](Self::set_attribute), [`set_text_content`](Self::set_text_content) |
/// | remove a node | [`remove`](Self::remove), which takes its line along | [`remove_child`](Self::remove_child) |
/// | remove a node and free its memory | [`unlink`](Self::unlink) | |
/// | remove an attribute | [`take_attribute`](Self::take_attribute) | [`remove_attribute`](Self::remove_attribute) |
/// | copy a node of this document | | [`clone_node`](Self::clone_node) |
/// | copy a node of another | [`copy_node`](Self::copy_node), with all its data | [`import_node`](Self::import_node), without the DTD's defaults |
/// | move a node here from another | | [`adopt_node`](Self::adopt_node) |
///
/// A document holds up to 2^31 - 1 nodes and 4 GiB of text. `==` compares trees as
/// [`Node::is_equal_node`] does. Ids do not hold in a clone.
#[derive(Clone)]
pub struct Document {
    pub(crate) arena: Arena,
    pub(crate) declaration: Option<XmlDeclaration>,
    pub(crate) encoding: Encoding,
    pub(crate) dtd: Option<Dtd>,
    pub(crate) is_namespace_aware: bool,
    pub(crate) role: Role,
    pub(crate) lineage: Lineage,
    /// For a record or an element around one, how many siblings of its name came before it.
    pub(crate) namesakes_before: u64,
    /// For a record that was read while bad ones were skipped, its bytes in the input.
    pub(crate) record_bytes: Option<Box<[u8]>>,
    /// Those of the parser that has read it, unless they are the default ones.
    pub(crate) limits: Option<Arc<Limits>>,
    /// How the document was spelled, if it was read with `preserve`.
    pub(crate) source: Option<Arc<Source>>,
    pub(crate) implementation: DomImplementation,
    pub(crate) uri: Option<Box<str>>,
    pub(crate) repairs: Vec<Repair>,
}

/// What a [`Document`] stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Whole,
    /// A part of a larger document. It has that one's DTD, but no node for it.
    Record,
    /// A record, whose element this is, inside the start tags that were around it.
    RecordInAncestors(NodeId),
    /// Only a home for a doctype that has no owner yet.
    Placeholder,
    /// Only a home for a node that an engine has made without a parent. That has the first index after its own.
    LoneNode,
    /// As `LoneNode`, where that node is an element which only holds a namespace node.
    LoneNamespace,
}

impl Default for Document {
    fn default() -> Self {
        Self::with_arena(Arena::with_capacity(1, 0))
    }
}

/// ## The document as a whole
impl Document {
    /// A document with no children.
    pub fn new() -> Self {
        Self::default()
    }

    pub(crate) fn with_arena(arena: Arena) -> Self {
        Document {
            arena,
            declaration: None,
            encoding: Encoding::UTF_8,
            dtd: None,
            is_namespace_aware: true,
            role: Role::Whole,
            lineage: Lineage::default(),
            namesakes_before: 0,
            record_bytes: None,
            limits: None,
            source: None,
            uri: None,
            repairs: Vec::new(),
            implementation: DomImplementation::new(),
        }
    }

    #[inline]
    pub(crate) fn view(&self, index: Index) -> Node<'_> {
        Node { document: self, index }
    }

    /// The document as the node at the top of its tree.
    #[inline]
    pub fn as_node(&self) -> Node<'_> {
        self.view(DOCUMENT)
    }

    /// The id of the document as a node, to give it children.
    pub fn id(&self) -> NodeId {
        self.arena.id(DOCUMENT)
    }

    /// The node that an id names.
    #[inline]
    pub fn node(&self, id: NodeId) -> Result<Node<'_>, DomError> {
        self.arena.resolve(id).map(|index| self.view(index))
    }

    /// The element that an id names.
    pub fn element(&self, id: NodeId) -> Result<Element<'_>, DomError> {
        let element = self.node(id)?.as_element();
        element.ok_or_else(|| DomErrorKind::InvalidAccess.because("the node is not an element"))
    }

    /// The root element. A parsed document has one.
    #[doc(alias = "documentElement")]
    pub fn document_element(&self) -> Option<Element<'_>> {
        self.view(self.arena.root_element()?).as_element()
    }

    /// The limits under which the document was read, or else the default ones. They follow it to
    /// whatever reads the tree, such as a validator or serde.
    pub fn limits(&self) -> Limits {
        self.limits.as_deref().copied().unwrap_or_default()
    }

    /// As [`document_element`](Self::document_element), with a NotFound error for `?`.
    pub fn root(&self) -> Result<Element<'_>, DomError> {
        self.document_element()
            .ok_or_else(|| DomErrorKind::NotFound.because("the document has no root element"))
    }

    /// For a record, the elements that were open around it in its file, innermost first. Each has
    /// its attributes and no content, and knows only the namespaces that it declares or uses.
    ///
    /// ```
    /// let xml = "<shop><aisle n='4'><item/></aisle></shop>";
    /// let item = quick_dom::Parser::new().records(xml, "item")?.next().unwrap()?;
    /// assert_eq!(item.record_ancestors().next().unwrap().attribute("n"), Some("4"));
    /// # Ok::<(), quick_dom::Error>(())
    /// ```
    pub fn record_ancestors(&self) -> impl Iterator<Item = Element<'_>> + Clone {
        self.lineage.elements()
    }

    /// The DOCTYPE.
    pub fn doctype(&self) -> Option<DocumentType<'_>> {
        self.as_node().child_nodes().find_map(Node::as_document_type)
    }

    /// The DTD that the document was read with. A record has that of its file, but no node for it.
    pub fn dtd(&self) -> Option<&Dtd> {
        self.dtd.as_ref()
    }

    /// The implementation that made the document.
    pub fn implementation(&self) -> &DomImplementation {
        &self.implementation
    }

    /// The XML declaration that the document was read with.
    pub fn declaration(&self) -> Option<&XmlDeclaration> {
        self.declaration.as_ref()
    }

    /// What [`Parser::repair`](crate::Parser::repair) did to the input, in order. A record has those
    /// that were made inside it.
    pub fn repairs(&self) -> &[Repair] {
        &self.repairs
    }

    /// The path or the system id that the document was read from.
    #[doc(alias = "documentURI")]
    pub fn document_uri(&self) -> Option<&str> {
        self.uri.as_deref().or_else(|| self.document_element()?.location()?.system_id())
    }

    /// The encoding that the document was read in.
    pub fn input_encoding(&self) -> Encoding {
        self.encoding
    }

    /// Whether the DTD's defaults apply, which they no longer do once the doctype is removed.
    pub(crate) fn supplies_defaults(&self) -> bool {
        self.role == Role::Record || self.doctype().is_some()
    }

    pub(crate) fn version(&self) -> Version {
        self.declaration.as_ref().map(XmlDeclaration::version).unwrap_or_default()
    }

    /// The elements with this name as written, in document order. `*` matches any.
    #[doc(alias = "getElementsByTagName")]
    pub fn get_elements_by_tag_name<'q>(&self, name: &'q str) -> ElementList<'_, 'q> {
        ElementList::by_tag_name(self.as_node(), name)
    }

    /// The elements with this namespace and local name, in document order. `*` matches any.
    #[doc(alias = "getElementsByTagNameNS")]
    pub fn get_elements_by_tag_name_ns<'q>(
        &self,
        namespace: impl Into<Option<&'q str>>,
        local_name: &'q str,
    ) -> ElementList<'_, 'q> {
        ElementList::by_namespace(self.as_node(), namespace.into(), local_name)
    }

    /// The first element whose ID is `id`: in an attribute that the DTD declares as an ID, or in
    /// `xml:id`. The first call makes an index, which later edits keep up to date.
    #[doc(alias = "getElementById")]
    pub fn get_element_by_id(&self, id: &str) -> Option<Element<'_>> {
        let is_id = |index| self.view(index).as_attr().is_some_and(|attr| attr.is_id());
        self.view(self.arena.find_id(id, is_id)?).as_attr()?.owner_element()
    }

    /// The references in content and in attributes whose entities were not read, in document order.
    ///
    /// In a value or in [`text_content`](Node::text_content), each reads as `&name;`. Under the
    /// public id of XHTML, MathML, DocBook, JATS or RSS 0.91, a standard one reads as its character.
    ///
    /// ```
    /// let document: quick_dom::Document = "<!DOCTYPE a SYSTEM 'a.dtd'><a>J&ouml;rg</a>".parse()?;
    /// assert_eq!(document.root()?.text_content(), "J&ouml;rg");
    /// assert!(document.skipped_references().map(|reference| reference.node_name()).eq(["ouml"]));
    /// # Ok::<(), quick_dom::Error>(())
    /// ```
    pub fn skipped_references(&self) -> impl Iterator<Item = Node<'_>> {
        let arena = &self.arena;
        let with_attributes = move |index| {
            let attributes =
                arena.attributes(index).filter(|&attr| arena.has_explicit_children(attr));
            [index].into_iter().chain(attributes.flat_map(|attr| arena.subtree(attr)))
        };
        // Most trees have none, and need no walk.
        let walk = arena.has_stand_ins().then(|| arena.subtree(DOCUMENT));
        let all =
            walk.into_iter().flatten().flat_map(with_attributes).map(|index| self.view(index));
        all.filter(|node| arena.stand_in(node.index).is_some())
    }

    /// Where the source first refers to an entity that was skipped. It is known for a thousand names.
    pub fn first_skip_of(&self, entity: &str) -> Option<&quick_sax::Location> {
        self.arena.first_skip_of(entity)
    }

    /// The index of a node that is about to change, which must be of a type that `accepts`.
    pub(crate) fn editable(
        &self,
        id: NodeId,
        accepts: impl Fn(NodeType) -> bool,
        wanted: &str,
    ) -> DomResult<Index> {
        let index = self.arena.resolve(id)?;
        if !accepts(self.arena.kind(index)) {
            let found = self.arena.kind(index);
            return Err(
                DomErrorKind::InvalidAccess.because(format!("expected {wanted}, found {found:?}"))
            );
        }
        self.check_writable(index).map(|()| index)
    }

    pub(crate) fn check_writable(&self, index: Index) -> DomResult<()> {
        if self.view(index).is_read_only() {
            let message = "the node is read-only: it belongs to an entity or the DTD";
            return Err(DomErrorKind::NoModificationAllowed.because(message));
        }
        Ok(())
    }
}
