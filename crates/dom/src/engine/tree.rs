//! The tree that one evaluation reads: its order, names and values, and the work done on it.

use std::borrow::Cow;
use std::cell::{Cell, OnceCell, RefCell};
use std::cmp::Ordering;
use std::iter::successors;
use std::ops::Range;

use quick_sax::error::Limit;
use quick_sax::{Error, ErrorKind, Limits, Name};

use super::namespace_test::depends_on_place;
use super::scopes::{Scope, Scopes};
use super::{Item, ItemKind, text};
use crate::arena::{Arena, DOCUMENT, Index, Map, NameId, NodeType};
use crate::document::{Document, Role};
use crate::view::{Binding, Element, Meanings, Node};

/// The tree around a node, for as long as its document is not changed.
///
/// It counts the work that is done on it in *steps*, of which looking at a node is one, and it
/// remembers what is slow to find out. So keep it for a whole evaluation, on one thread.
pub struct Tree<'a> {
    context: Node<'a>,
    root: OnceCell<Index>,
    doctype: OnceCell<Range<Index>>,
    /// Most work needs none of this, and a tree without it costs next to nothing to make.
    notes: OnceCell<Box<Notes<'a>>>,
    steps: Cell<u64>,
    max_steps: u64,
}

/// What is slow to find out.
#[derive(Default)]
struct Notes<'a> {
    scopes: RefCell<Scopes<'a>>,
    meanings: RefCell<Meanings>,
    /// For a tree that is not the document's, which has an index of its own.
    ids: OnceCell<Map<&'a str, Index>>,
}

impl<'a> Tree<'a> {
    /// So many bytes of text count as one step.
    pub const BYTES_PER_STEP: usize = 16;

    /// The tree that a node is in. Once more than `max_steps` have been counted, no further walk
    /// begins. One that has begun goes on, unless its visitor calls [`check_steps`](Self::check_steps).
    #[inline]
    pub fn around(context: Node<'a>, max_steps: u64) -> Self {
        Tree {
            context,
            root: OnceCell::new(),
            doctype: OnceCell::new(),
            notes: OnceCell::new(),
            steps: Cell::new(0),
            max_steps,
        }
    }

    /// The item that a node of the DOM is, or is a part of. A doctype and empty text have none.
    pub fn item_of(node: Node<'_>) -> Result<Item, Error> {
        use NodeType::{
            Attribute, CdataSection, DocumentType, Entity, EntityReference, Notation, Text,
        };
        let index = match node.node_type() {
            DocumentType | Entity | Notation => None,
            Text | CdataSection | EntityReference => {
                let holder = node.ancestors().find(|holder| holder.node_type() != EntityReference);
                let attribute = holder.filter(|holder| holder.node_type() == Attribute);
                attribute
                    .map(|holder| holder.index)
                    .or_else(|| text::start_of_run(node.arena(), node.index))
            }
            _ => Some(node.index),
        };
        index.map(Item::of).ok_or_else(|| {
            let message =
                format!("XPath has no node for this {:?}; start from its parent", node.node_type());
            Error::new(ErrorKind::NotSupported, message)
        })
    }

    /// The node that the tree was made around.
    pub fn context(&self) -> Node<'a> {
        self.context
    }

    #[inline]
    pub(super) fn arena(&self) -> &'a Arena {
        self.context.arena()
    }

    #[inline]
    pub(super) fn node_at(&self, index: Index) -> Node<'a> {
        self.context.at(index)
    }

    /// The item's node in the DOM. For text that is the first part, and for a namespace its element.
    #[inline]
    pub fn node(&self, item: Item) -> Node<'a> {
        self.node_at(item.index())
    }

    /// What kind of node an item is.
    #[inline]
    pub fn kind(&self, item: Item) -> ItemKind {
        if item.place_in_scope().is_some() {
            return ItemKind::Namespace;
        }
        match self.arena().kind(item.index()) {
            NodeType::Element => ItemKind::Element,
            NodeType::Attribute => ItemKind::Attribute,
            NodeType::Text | NodeType::CdataSection | NodeType::EntityReference => ItemKind::Text,
            NodeType::Comment => ItemKind::Comment,
            NodeType::ProcessingInstruction => ItemKind::Instruction,
            _ => ItemKind::Document,
        }
    }

    /// Whether a node is in this tree.
    pub fn has(&self, node: Node<'_>) -> bool {
        std::ptr::eq(node.document, self.context.document)
            && self.root_above(node.index) == self.root().index()
    }

    /// The top of the tree: the document, or the topmost node of a part that has left it.
    #[inline]
    pub fn root(&self) -> Item {
        Item::of(*self.root.get_or_init(|| self.root_above(self.context.index)))
    }

    /// Where the tree is a record inside its ancestors, that record. It is the root's only child.
    pub(super) fn record(&self) -> Option<Item> {
        let Role::RecordInAncestors(record) = self.context.document.role else { return None };
        self.arena().resolve(record).ok().map(Item::of)
    }

    fn root_above(&self, index: Index) -> Index {
        let arena = self.arena();
        let document = self.context.document;
        if arena.is_in_order_by_index() && document.dtd.is_none() {
            let is_lone = matches!(document.role, Role::LoneNode | Role::LoneNamespace);
            return if is_lone { DOCUMENT + 1 } else { DOCUMENT };
        }
        successors(Some(index), |&node| arena.owner_of(node)).last().unwrap_or(index)
    }

    /// While the indices are in order: those of the doctype and of what its entities hold.
    pub(super) fn doctype(&self) -> Range<Index> {
        let find = || {
            let arena = self.arena();
            let document = self.context.document;
            let may_have_one = document.dtd.is_some() && self.root().index() == DOCUMENT;
            let doctype = if may_have_one { document.doctype() } else { None };
            doctype.map_or(0..0, |doctype| {
                doctype.index..arena.next(doctype.index).unwrap_or(arena.end())
            })
        };
        self.doctype.get_or_init(find).clone()
    }

    fn notes(&self) -> &Notes<'a> {
        self.notes.get_or_init(Box::default)
    }

    /// A number that no other document has.
    #[inline]
    pub fn document_serial(&self) -> u64 {
        self.arena().serial()
    }

    /// The document that the tree is in.
    #[inline]
    pub fn document(&self) -> &'a Document {
        self.context.document
    }

    /// About how many bytes the nodes of that document take.
    pub fn document_size(&self) -> usize {
        self.arena().used_size()
    }

    /// The steps that have been counted.
    #[inline]
    pub fn steps(&self) -> u64 {
        self.steps.get()
    }

    /// Counts work that the engine has done.
    #[inline]
    pub fn count_steps(&self, steps: usize) {
        // No real work has more in one go, and no sum of such counts overflows. A saturating sum
        // would cost a query 2% more instructions.
        let steps = u32::try_from(steps).unwrap_or(u32::MAX);
        self.steps.set(self.steps.get() + u64::from(steps));
    }

    /// Counts the steps for making or reading a text.
    #[inline]
    pub fn count_text(&self, text: &str) {
        self.count_steps(1 + text.len() / Self::BYTES_PER_STEP);
    }

    /// Fails if more steps have been counted than are allowed. The error's remedy names the option of
    /// our XPath, so another engine [words its own](Error::message_with_advice).
    #[inline]
    pub fn check_steps(&self) -> Result<(), Error> {
        if self.steps.get() <= self.max_steps {
            Ok(())
        } else {
            Err(Limits::none().error(Limit::ExpressionSteps, "the expression"))
        }
    }

    /// Which of two items comes first in the document.
    #[inline]
    pub fn order(&self, one: Item, other: Item) -> Ordering {
        if self.arena().is_in_order_by_index() || one.index() == other.index() {
            return one.cmp(&other);
        }
        let order = self.arena().compare(one.index(), other.index());
        debug_assert!(order.is_some(), "all items are in one tree");
        order.unwrap_or(one.cmp(&other))
    }

    /// As [`order`](Self::order), where the second item is one of another tree. All the nodes of one
    /// tree come before all of another, in an order that stays the same while both are unchanged.
    pub fn order_across(&self, item: Item, other_tree: &Tree<'_>, other_item: Item) -> Ordering {
        let identity = |tree: &Tree<'_>| (tree.arena().serial(), tree.root());
        identity(self).cmp(&identity(other_tree)).then_with(|| self.order(item, other_item))
    }

    /// Puts items into document order, each once.
    pub fn sort(&self, items: &mut Vec<Item>) {
        self.count_steps(items.len());
        // This sort merges the stretches that are in order already.
        if self.arena().is_in_order_by_index() {
            items.sort()
        } else {
            items.sort_by(|&one, &other| self.order(one, other))
        }
        items.dedup();
    }

    /// Whether the item is an attribute or a namespace, which have a parent but are no children.
    #[inline]
    pub fn is_in_tag(&self, item: Item) -> bool {
        item.place_in_scope().is_some() || self.arena().kind(item.index()) == NodeType::Attribute
    }

    /// The parent, which for an attribute or a namespace is its element.
    #[inline]
    pub fn parent(&self, item: Item) -> Option<Item> {
        if item.place_in_scope().is_some() {
            let has_element = self.context.document.role != Role::LoneNamespace;
            return has_element.then(|| Item::of(item.index()));
        }
        let arena = self.arena();
        let mut owners = successors(arena.owner_of(item.index()), |&owner| arena.owner_of(owner));
        owners.find(|&owner| arena.kind(owner) != NodeType::EntityReference).map(Item::of)
    }

    /// The parent, its parent, and so on.
    pub fn ancestors(&self, item: Item) -> impl Iterator<Item = Item> {
        successors(self.parent(item), |&node| self.parent(node)).inspect(|_| self.count_steps(1))
    }

    /// Where the nodes that follow an item begin. Those of an attribute include its element's content.
    pub fn first_following(&self, item: Item) -> Option<Item> {
        let arena = self.arena();
        if self.is_in_tag(item) {
            let element = self.parent(item)?.index();
            arena.first_child(element).or_else(|| arena.after_subtree(element))
        } else {
            arena.after_subtree(item.index())
        }
        .map(Item::of)
    }

    /// The namespaces in scope at an element, `xml` included.
    pub fn scope(&self, element: Item) -> Scope<'a> {
        let mut work = 0;
        let scope = self.notes().scopes.borrow_mut().of(self.node(element), &mut work);
        self.count_steps(work);
        scope
    }

    #[inline]
    fn binding(&self, item: Item) -> Option<Binding<'a>> {
        item.place_in_scope().map(|place| self.scope(item)[place])
    }

    /// All the text in an item, or its value: XPath's string-value.
    #[inline]
    pub fn string_value(&self, item: Item) -> Cow<'a, str> {
        let mut visits = 0;
        let value = match self.binding(item) {
            Some((_, uri)) => uri.into(),
            None => text::string_value(self.arena(), item.index(), &mut visits),
        };
        self.count_steps(visits + 1 + value.len() / Self::BYTES_PER_STEP);
        value
    }

    /// The value of an item, if it is an attribute. Unlike
    /// [`string_value`](Self::string_value), it counts no steps.
    #[inline]
    pub fn attribute_value(&self, item: Item) -> Option<&'a str> {
        let is_attribute = self.arena().kind(item.index()) == NodeType::Attribute;
        is_attribute.then(|| self.arena().data(item.index()))
    }

    /// A number for the name of an element, an attribute or an instruction, under which an engine can
    /// remember what it has found out about that name.
    ///
    /// A name that an edit has made without a namespace has none, since it means what its place says.
    #[inline]
    pub fn name_id(&self, item: Item) -> Option<NameId> {
        let has_name = matches!(
            self.kind(item),
            ItemKind::Element | ItemKind::Attribute | ItemKind::Instruction
        );
        let node = self.node(item);
        let is_fixed = has_name && !depends_on_place(node, node.node_type(), node.name_id());
        is_fixed.then(|| node.name_id())
    }

    /// Whether any name of the document has this prefix or declares it.
    pub fn has_prefix(&self, prefix: &str) -> bool {
        self.arena().known_prefix(prefix).is_some()
    }

    /// The name as written, the prefix of a namespace node, or else `""`.
    #[inline]
    pub fn name(&self, item: Item) -> &'a str {
        use NodeType::{Attribute, Element, ProcessingInstruction};
        match (self.binding(item), self.node(item)) {
            (Some((prefix, _)), _) => prefix.unwrap_or_default(),
            (None, node)
                if matches!(node.node_type(), Element | Attribute | ProcessingInstruction) =>
            {
                node.qname()
            }
            _ => "",
        }
    }

    /// The name without its prefix.
    #[inline]
    pub fn local_name(&self, item: Item) -> &'a str {
        let node = self.node(item);
        match node.node_type() {
            NodeType::Element | NodeType::Attribute if item.place_in_scope().is_none() => {
                self.arena().names().local_part(node.name_id())
            }
            _ => self.name(item),
        }
    }

    /// The namespace of the name, or `""`.
    pub fn namespace_uri(&self, item: Item) -> &'a str {
        if item.place_in_scope().is_some() {
            return "";
        }
        let node = self.node(item);
        let name = match node.expanded_name() {
            Some(name) if !name.is_resolved() => self.notes().meanings.borrow_mut().name_of(node),
            name => name,
        };
        name.and_then(|name| name.namespace_uri()).unwrap_or_default()
    }

    /// The name of an element or an attribute, with the namespace that it has at its place.
    #[inline]
    pub fn qualified_name(&self, item: Item) -> Name<'a> {
        let name = self.arena().names().get(self.arena().name(item.index()));
        if name.is_resolved() {
            name
        } else {
            Name::with_namespace(Some(self.namespace_uri(item)), name.qname())
        }
    }

    /// The namespaces that an element binds or uses itself. `""` unbinds a prefix. Of two bindings of
    /// one prefix, the first counts.
    #[inline]
    pub fn own_bindings(&self, element: Item) -> impl Iterator<Item = Binding<'a>> + use<'a> {
        self.node(element).as_element().into_iter().flat_map(Element::own_bindings)
    }

    /// The nearest `xml:lang`, which for a record may be that of an element around it.
    pub fn language(&self, item: Item) -> Option<&'a str> {
        let own = [item]
            .into_iter()
            .chain(self.ancestors(item))
            .filter_map(|node| self.node_at(node.index()).as_element());
        own.chain(self.context.document.record_ancestors())
            .find_map(|element| element.attribute("xml:lang"))
    }

    /// Whether the DTD gives an attribute the type `IDREF` or `IDREFS`.
    pub fn refers_to_ids(&self, attribute: Item) -> bool {
        use quick_sax::dtd::AttributeType::{Idref, Idrefs};
        self.node(attribute)
            .as_attr()
            .is_some_and(|attr| matches!(attr.declared_type(), Idref | Idrefs))
    }

    /// The element of this tree that has this ID.
    pub fn element_with_id(&self, id: &str) -> Option<Item> {
        let root = self.root().index();
        if root == DOCUMENT {
            return self
                .context
                .document
                .get_element_by_id(id)
                .map(|element| Item::of(element.index));
        }
        let ids = self.notes().ids.get_or_init(|| {
            let mut ids = Map::default();
            for element in
                self.arena().subtree(root).filter_map(|index| self.node_at(index).as_element())
            {
                for attr in element.attributes().filter(|attr| attr.is_id()) {
                    ids.entry(attr.value()).or_insert(element.index);
                }
            }
            ids
        });
        ids.get(id).copied().map(Item::of)
    }
}

impl std::fmt::Debug for Tree<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Tree").field("steps", &self.steps.get()).finish_non_exhaustive()
    }
}
