//! The DOM's getters and queries.

use quick_dom::{Element, NamedNodeMap, Node, NodeType};

use super::interpreter::{Interpreter, Owner};
use super::value::{Failure, Handle, Live, Outcome, Value, failure};

fn cast<T>(view: Option<T>) -> Outcome<T> {
    view.ok_or_else(|| Failure::Other("the node does not have this operation".into()))
}

fn wrap<'a>(owner: usize, node: Option<impl Into<Node<'a>>>) -> Value {
    node.map_or(Value::Null, |node| Value::Node((owner, node.into().id())))
}

/// What can be asked of a NodeList or a NamedNodeMap.
enum Question {
    Length,
    Item(usize),
    Named(String),
    NamedNs(Option<String>, String),
}

fn ask_map<'a, T: Into<Node<'a>>>(
    owner: usize,
    map: NamedNodeMap<'a, T>,
    question: Question,
) -> Value {
    match question {
        Question::Length => map.length().into(),
        Question::Item(index) => wrap(owner, map.item(index)),
        Question::Named(name) => wrap(owner, map.get_named_item(&name)),
        Question::NamedNs(namespace, local) => {
            wrap(owner, map.get_named_item_ns(namespace.as_deref(), &local))
        }
    }
}

impl Interpreter<'_> {
    fn document(&self, handle: Handle) -> Outcome<&quick_dom::Document> {
        match &self.owners[handle.0] {
            Owner::Document(document) if self.node(handle)?.node_type() == NodeType::Document => {
                Ok(document)
            }
            _ => cast(None),
        }
    }

    fn ask(&self, (owner, _): Handle, list: &Live, question: Question) -> Outcome<Value> {
        let document = match &self.owners[owner] {
            Owner::Document(document) => document,
            _ => return failure("the list has no document"),
        };
        Ok(match (list, question) {
            (Live::Map(map), question) => ask_map(owner, map.get(document)?, question),
            (Live::List(list), Question::Length) => list.length(document)?.into(),
            (Live::List(list), Question::Item(index)) => wrap(owner, list.item(document, index)?),
            _ => return failure("a NodeList has no names"),
        })
    }

    pub(super) fn size(&self, collection: &Value) -> Outcome<usize> {
        match collection {
            Value::Items { items, .. } => Ok(items.len()),
            Value::Nodes(handle, query) => match self.ask(*handle, query, Question::Length)? {
                Value::Int(length) => Ok(length),
                other => failure(format!("{other:?} is no length")),
            },
            other => failure(format!("{other:?} is no collection")),
        }
    }

    pub(super) fn members(&self, collection: &Value) -> Outcome<Vec<Value>> {
        let positions = 0..self.size(collection)?;
        match collection {
            Value::Nodes(handle, query) => {
                positions.map(|index| self.ask(*handle, query, Question::Item(index))).collect()
            }
            Value::Items { items, .. } => Ok(items.clone()),
            _ => cast(None),
        }
    }

    /// The result of a statement that changes nothing, or `None` if it is of another kind.
    pub(super) fn read(&self, instruction: Element<'_>) -> Outcome<Option<Value>> {
        let nullable = |name| self.nullable(instruction, name, Self::text);
        let text = |name| self.text(instruction, name);
        let object = self.nullable(instruction, "obj", Self::value)?;
        Ok(Some(match (instruction.tag_name(), object) {
            _ if instruction.has_attribute("value") => return Ok(None),
            ("implementation", None) if !instruction.has_attribute("obj") => {
                Value::Implementation(Default::default())
            }
            ("hasFeature", Some(Value::Implementation(dom))) => {
                dom.has_feature(&text("feature")?, nullable("version")?.as_deref()).into()
            }
            ("length", Some(Value::Text(text))) => text.encode_utf16().count().into(),
            (name, Some(Value::Nodes(handle, query))) => {
                let question = match name {
                    "length" => Question::Length,
                    "item" => Question::Item(self.int(instruction, "index")?),
                    "getNamedItem" => Question::Named(text("name")?),
                    "getNamedItemNS" => {
                        Question::NamedNs(nullable("namespaceURI")?, text("localName")?)
                    }
                    _ => return Ok(None),
                };
                self.ask(handle, &query, question)?
            }
            (_, Some(Value::Node(handle))) => return self.read_node(instruction, handle),
            _ => return Ok(None),
        }))
    }

    fn read_node(&self, instruction: Element<'_>, handle: Handle) -> Outcome<Option<Value>> {
        let owner = handle.0;
        let node = self.node(handle)?;
        let nullable = |name| self.nullable(instruction, name, Self::text);
        let text = |name| self.text(instruction, name);
        let element = || cast(node.as_element());
        let attr = || cast(node.as_attr());
        let doctype = || cast(node.as_document_type());
        let namespace = || nullable("namespaceURI");
        let local = || text("localName");
        Ok(Some(match instruction.tag_name() {
            "nodeName" => node.node_name().into(),
            "nodeValue" => node.node_value().into(),
            "nodeType" => (node.node_type() as usize).into(),
            "localName" => node.local_name().into(),
            "prefix" => node.prefix().into(),
            "namespaceURI" => node.namespace_uri().into(),
            "parentNode" => wrap(owner, node.parent_node()),
            "firstChild" => wrap(owner, node.first_child()),
            "lastChild" => wrap(owner, node.last_child()),
            "nextSibling" => wrap(owner, node.next_sibling()),
            "previousSibling" => wrap(owner, node.previous_sibling()),
            "ownerDocument" => wrap(owner, node.owner_document()),
            "childNodes" => Value::Nodes(handle, Live::List(node.child_nodes().live())),
            "attributes" => {
                node.attributes().map(|map| Value::Nodes(handle, Live::Map(map.id()))).into()
            }
            "hasChildNodes" => node.has_child_nodes().into(),
            "hasAttributes" => node.has_attributes().into(),
            "isSupported" => {
                node.is_supported(&text("feature")?, nullable("version")?.as_deref()).into()
            }

            "documentElement" => wrap(owner, self.document(handle)?.document_element()),
            "doctype" => wrap(owner, self.document(handle)?.doctype()),
            "implementation" => {
                Value::Implementation(self.document(handle)?.implementation().clone())
            }
            "getElementById" => {
                wrap(owner, self.document(handle)?.get_element_by_id(&text("elementId")?))
            }
            "getElementsByTagName" => {
                let name = text("tagname")?;
                let list = match node.as_element() {
                    Some(element) => element.get_elements_by_tag_name(&name),
                    None => self.document(handle)?.get_elements_by_tag_name(&name),
                };
                Value::Nodes(handle, Live::List(list.live()))
            }
            "getElementsByTagNameNS" => {
                let uri = namespace()?;
                let local = local()?;
                let list = match node.as_element() {
                    Some(element) => element.get_elements_by_tag_name_ns(uri.as_deref(), &local),
                    None => {
                        self.document(handle)?.get_elements_by_tag_name_ns(uri.as_deref(), &local)
                    }
                };
                Value::Nodes(handle, Live::List(list.live()))
            }

            "tagName" => element()?.tag_name().into(),
            "getAttribute" => element()?.get_attribute(&text("name")?).into(),
            "getAttributeNS" => {
                element()?.get_attribute_ns(namespace()?.as_deref(), &local()?).into()
            }
            "getAttributeNode" => wrap(owner, element()?.get_attribute_node(&text("name")?)),
            "getAttributeNodeNS" => {
                wrap(owner, element()?.get_attribute_node_ns(namespace()?.as_deref(), &local()?))
            }
            "hasAttribute" => element()?.has_attribute(&text("name")?).into(),
            "hasAttributeNS" => {
                element()?.has_attribute_ns(namespace()?.as_deref(), &local()?).into()
            }

            "name" => cast(
                node.as_attr()
                    .map(|attr| attr.name())
                    .or(node.as_document_type().map(|doctype| doctype.name())),
            )?
            .into(),
            "value" => attr()?.value().into(),
            "specified" => attr()?.specified().into(),
            "ownerElement" => wrap(owner, attr()?.owner_element()),

            "data" => match node.as_processing_instruction() {
                Some(instruction) => instruction.data().into(),
                None => cast(node.as_character_data())?.data().into(),
            },
            "length" => cast(node.as_character_data())?.length().into(),
            "substringData" => cast(node.as_character_data())?
                .substring_data(self.int(instruction, "offset")?, self.int(instruction, "count")?)?
                .into(),
            "target" => cast(node.as_processing_instruction())?.target().into(),

            "entities" => Value::Nodes(handle, Live::Map(doctype()?.entities().id())),
            "notations" => Value::Nodes(handle, Live::Map(doctype()?.notations().id())),
            "internalSubset" => doctype()?.internal_subset().into(),
            "notationName" => cast(node.as_entity())?.notation_name().into(),
            "publicId" => identifiers(node)?.0.into(),
            "systemId" => identifiers(node)?.1.into(),
            _ => return Ok(None),
        }))
    }
}

fn identifiers(node: Node<'_>) -> Outcome<(Option<&str>, Option<&str>)> {
    let of_doctype =
        node.as_document_type().map(|doctype| (doctype.public_id(), doctype.system_id()));
    let of_entity = node.as_entity().map(|entity| (entity.public_id(), entity.system_id()));
    cast(
        of_doctype
            .or(of_entity)
            .or(node.as_notation().map(|notation| (notation.public_id(), notation.system_id()))),
    )
}
