//! Finding and reading in a tree.

use quick_dom::{
    Attr, CharacterData, Document, DocumentType, EMPTY_NAMESPACE, ElementList, Entity, NameQuery,
    NamedNodeMap, Node, NodeList, NodeType, Notation, ProcessingInstruction, XHTML_NAMESPACE,
    XML_NAMESPACE, XMLNS_NAMESPACE, sax,
};

const XML: &str = "<a xmlns='urn:a' xmlns:p='urn:p' k='1' p:l='2'>\
    <b xml:id='x'>one</b><!--c--><p:b><b>two</b></p:b><?t d?></a>";

fn names<'a>(nodes: impl Iterator<Item = impl Into<Node<'a>>>) -> Vec<&'a str> {
    nodes.map(|node| node.into().node_name()).collect()
}

#[test]
fn moving_between_relatives() {
    let document: Document = XML.parse().unwrap();
    let a = document.document_element().unwrap();
    let (first, last) = (a.first_child().unwrap(), a.last_child().unwrap());
    assert_eq!(names(a.child_nodes()), ["b", "#comment", "p:b", "t"]);
    assert_eq!(names(a.child_elements().rev()), ["p:b", "b"]);
    assert_eq!(names(first.descendants()), ["#text"]);
    assert_eq!(names(first.ancestors()), ["a", "#document"]);
    assert_eq!(names(first.following_siblings()), ["#comment", "p:b", "t"]);
    assert_eq!(names(last.preceding_siblings()), ["p:b", "#comment", "b"]);
    assert_eq!(first.next_sibling().unwrap().previous_sibling(), Some(first));
    assert!(first.parent_node().unwrap().is_same_node(a.into()));
    assert!(a.has_child_nodes() && !last.has_child_nodes());
    assert!(std::ptr::eq(a.owner_document().unwrap(), &document));
    assert_eq!(Node::from(&document), document.as_node());
    assert_eq!(document.node(document.id()), Ok(document.as_node()));
    assert_eq!(document.element(a.id()), Ok(a));

    let mut list: NodeList = a.child_nodes();
    assert_eq!((list.length(), list.item(0), list.item(4)), (4, Some(first), None));
    assert_eq!((list.next_back(), list.length()), (Some(last), 3));
}

#[test]
fn finding_by_name() {
    let document = Document::parse(XML).unwrap();
    let a = document.document_element().unwrap();
    let prefixed = a.child("p:b").unwrap();
    assert_eq!(a.child(("urn:p", "b")), Some(prefixed));
    assert_eq!(a.descendant(&"p:b".to_owned()), Some(prefixed));
    assert_eq!(names(a.children_named(NameQuery::from("b"))), ["b", "p:b"]);
    assert_eq!(names(a.descendants_named(("urn:a", "b"))), ["b", "b"]);
    assert_eq!(document.get_element_by_id("x"), a.child("b"));

    let all: ElementList = document.get_elements_by_tag_name("*");
    assert_eq!((all.length(), all.item(2)), (4, Some(prefixed)));
    assert_eq!(names(document.get_elements_by_tag_name_ns("urn:a", "*")), ["a", "b", "b"]);
    assert_eq!(names(a.get_elements_by_tag_name("b")), ["b", "b"]);
    assert_eq!(names(prefixed.get_elements_by_tag_name_ns("*", "b")), ["b"]);
}

#[test]
fn names_and_namespaces() {
    let document = Document::parse(XML).unwrap();
    let b = document.as_node().descendant("p:b").unwrap();
    assert_eq!((b.tag_name(), b.prefix(), b.local_name()), ("p:b", Some("p"), Some("b")));
    assert_eq!((b.namespace_uri(), b.lookup_namespace_uri(None)), (Some("urn:p"), Some("urn:a")));
    assert_eq!(b.lookup_prefix("urn:p"), Some("p"));
    assert!(b.namespaces().any(|binding| binding == (Some("p"), "urn:p")));
    assert_eq!((XML_NAMESPACE, XMLNS_NAMESPACE), (sax::XML_NAMESPACE, sax::XMLNS_NAMESPACE));
    assert_eq!((XHTML_NAMESPACE, EMPTY_NAMESPACE), ("http://www.w3.org/1999/xhtml", None));
}

#[test]
fn attributes() {
    let document = Document::parse(XML).unwrap();
    let a = document.document_element().unwrap();
    assert_eq!(
        (a.attribute(("*", "l")), a.attribute(("", "k")), a.attribute("l")),
        (Some("2"), Some("1"), None)
    );
    assert_eq!((a.get_attribute("l"), a.get_attribute_ns("urn:p", "l")), ("", "2"));
    assert!(a.has_attributes() && a.has_attribute("p:l") && a.has_attribute_ns(None, "k"));
    let k: Attr = a.get_attribute_node("k").unwrap();
    assert_eq!((k.name(), k.value(), k.specified(), k.owner_element()), ("k", "1", true, Some(a)));
    assert_eq!((Node::from(k).as_attr(), k.as_element()), (Some(k), None));

    let map: NamedNodeMap<Attr> = a.attributes();
    assert_eq!((map.length(), map.is_empty()), (4, false));
    assert_eq!((map.item(2), map.get_named_item("k")), (Some(k), Some(k)));
    assert_eq!(
        map.get_named_item_ns("urn:p", "l").unwrap(),
        a.get_attribute_node_ns("urn:p", "l").unwrap()
    );
    assert_eq!(names(Node::from(a).attributes().unwrap()), ["xmlns", "xmlns:p", "k", "p:l"]);
}

#[test]
fn text_and_instructions() {
    let document = Document::parse("<a>x😀<![CDATA[y]]><!--c--><?t d?></a>").unwrap();
    let a = document.document_element().unwrap();
    assert_eq!((a.text_content().as_ref(), a.node_value()), ("x😀y", None));
    let text: CharacterData = a.first_child().unwrap().as_character_data().unwrap();
    assert_eq!((text.data(), text.length(), text.substring_data(1, 9)), ("x😀", 3, Ok("😀")));
    let instruction: ProcessingInstruction =
        a.last_child().unwrap().as_processing_instruction().unwrap();
    assert_eq!(
        (instruction.target(), instruction.data(), instruction.node_value()),
        ("t", "d", Some("d"))
    );
}

#[test]
fn the_doctype() {
    let subset = "<!NOTATION n PUBLIC 'N' 'n.txt'><!ENTITY u PUBLIC 'U' 'u.gif' NDATA n>";
    let document =
        Document::parse(format!("<!DOCTYPE a PUBLIC 'A' 'a.dtd' [{subset}]><a/>")).unwrap();
    let doctype: DocumentType = document.doctype().unwrap();
    assert_eq!(document.as_node().first_child().unwrap().as_document_type(), Some(doctype));
    assert_eq!(
        (doctype.name(), doctype.public_id(), doctype.system_id()),
        ("a", Some("A"), Some("a.dtd"))
    );
    assert_eq!((doctype.internal_subset(), doctype.is_read_only()), (Some(subset), true));
    let u: Entity = doctype.entities().get_named_item("u").unwrap();
    assert_eq!(
        (u.public_id(), u.system_id(), u.notation_name()),
        (Some("U"), Some("u.gif"), Some("n"))
    );
    let n: Notation = doctype.notations().item(0).unwrap();
    assert_eq!((n.public_id(), n.system_id()), (Some("N"), Some("n.txt")));
    assert_eq!((u.as_entity(), n.as_notation()), (Some(u), Some(n)));
    assert_eq!([u.node_type(), n.node_type()], [NodeType::Entity, NodeType::Notation]);
}

#[test]
fn node_types_have_the_w3c_numbers() {
    use NodeType as T;
    let types = [
        T::Element,
        T::Attribute,
        T::Text,
        T::CdataSection,
        T::EntityReference,
        T::Entity,
        T::ProcessingInstruction,
        T::Comment,
        T::Document,
        T::DocumentType,
        T::DocumentFragment,
        T::Notation,
    ];
    assert!(types.into_iter().map(|kind| kind as u16).eq(1..=12));
}

#[test]
fn trees_are_compared() {
    let one = Document::parse("<a k='1' l='2'/>").unwrap();
    let other = Document::parse("<a l='2' k='1'></a>").unwrap();
    assert!(one == other && one.as_node().is_equal_node(&other));
    assert!(one.as_node() != other.as_node() && one != Document::default());
}
