//! Random documents and random edits read back as the same data.

use std::cell::RefCell;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::TestRunner;
use quick_dom::{
    Document, DomError, DomErrorKind, Encoding, Node, NodeId, NodeType, Parser, Replay,
    WriteOptions, Writer, XMLNS_NAMESPACE,
};

use crate::filtering::redacted;
use crate::helpers::*;

/// What a tree says, apart from prefixes, declarations and how its text is cut.
fn data(node: Node<'_>) -> String {
    let name = |node: Node<'_>| format!("{:?}{}", node.namespace_uri(), node.local_name().unwrap());
    let content = || node.child_nodes().map(data).collect::<String>();
    match node.node_type() {
        NodeType::Element => {
            let all = node.attributes().unwrap();
            let mut attributes: Vec<_> = all
                .filter(|attr| attr.namespace_uri() != Some(XMLNS_NAMESPACE))
                .map(|attr| (name(*attr), attr.value()))
                .collect();
            attributes.sort();
            format!("«{} {attributes:?}|{}»", name(node), content())
        }
        NodeType::Text | NodeType::CdataSection => node.text_content().into(),
        NodeType::Comment | NodeType::ProcessingInstruction => format!("«{node:?}»"),
        _ => content(),
    }
}

#[derive(Clone, Debug)]
struct Edit {
    action: u8,
    nodes: [usize; 2],
    name: (&'static str, &'static str),
    text: String,
}

fn edits() -> impl Strategy<Value = Vec<Edit>> {
    let pieces = &[
        "a", " ", "\n", "\r", "\t", "]", "]]", ">", "<", "&", "'", "\"", "é", "日", "😀", "\u{85}",
    ];
    let text = vec(select(pieces), 0..4).prop_map(|pieces| pieces.concat());
    let names = &[("", "x"), ("u", "x"), ("u", "p:x"), ("v", "p:x"), ("v", "q:y"), ("", "k")];
    let edit = (0..11u8, [0..1000usize, 0..1000usize], select(names), text);
    vec(edit.prop_map(|(action, nodes, name, text)| Edit { action, nodes, name, text }), 0..16)
}

/// Many edits do not suit their nodes, and are refused.
fn apply(document: &mut Document, edit: &Edit) -> Result<(), DomError> {
    let root = document.document_element().unwrap();
    let below: Vec<NodeId> = root.descendants().map(Node::id).collect();
    let elements: Vec<_> =
        document.get_elements_by_tag_name("*").map(|element| element.id()).collect();
    let element = elements[edit.nodes[0] % elements.len()];
    let node = below.get(edit.nodes[1] % below.len().max(1)).copied();
    // With nothing below the root, the edit gets a node that no call accepts.
    let node = node.unwrap_or(document.id());
    let (namespace, name) = edit.name;
    let text = &*edit.text;
    let child = match edit.action {
        0 => document.create_element_ns(namespace, name)?,
        1 => document.create_text_node(text)?,
        2 => document.create_cdata_section(text)?,
        3 | 4 => node,
        5 => document.clone_node(node, true)?,
        6 => document.split_text(node, 1)?,
        7 => return document.set_attribute_ns(element, namespace, name, text),
        8 => return document.set_text_content(element, text),
        9 => return document.normalize(element),
        _ => return document.unlink(node),
    };
    let before = document.node(element)?.child_nodes().item(edit.nodes[1] % 5).map(Node::id);
    document.insert_before(element, child, before).map(drop)
}

/// Applies the edits, and gives the code of each one that was refused.
fn edit(document: &mut Document, edits: &[Edit]) -> Vec<Option<DomErrorKind>> {
    edits.iter().map(|edit| apply(document, edit).err().map(|error| error.kind())).collect()
}

/// Checks a property that gives the outcomes of its edits. It would hold for no good reason if all
/// of them were refused, so most must succeed.
#[track_caller]
fn check<S: Strategy>(
    inputs: S,
    property: impl Fn(S::Value) -> Result<Vec<Option<DomErrorKind>>, TestCaseError>,
) {
    let outcomes = RefCell::new(Vec::new());
    let run = TestRunner::new(seeded(600)).run(&inputs, |input| {
        outcomes.borrow_mut().extend(property(input)?);
        Ok(())
    });
    run.unwrap();
    let outcomes = outcomes.into_inner();
    let succeeded = outcomes.iter().filter(|outcome| outcome.is_none()).count();
    assert!(succeeded > outcomes.len() * 2 / 3, "{succeeded} of {} succeeded", outcomes.len());
}

const SPELLED: &str = "<!DOCTYPE r [<!ENTITY e 'a<p:i/>]]'><!ENTITY t '&#38;#13;>'><!ENTITY none ''>\
    <!ENTITY plain '<j/>'><!ATTLIST b k CDATA 'default'>]>\n\
    <r xmlns:p='u' k = '&t;&#10;'>\n]]<b/>>&none;<p:c p:x=\"1\" >&e;&t;</p:c >\r<b k='1'></b>\n\
    <d xmlns='u' xmlns:p='v'>]<![CDATA[]\n]]>]><!--c-->&plain;<?p  d?>&amp;\r</d>&none;</r>\n";

#[test]
fn what_is_written_reads_back_the_same() {
    let labels = select(&["UTF-8", "UTF-16BE", "US-ASCII", "Shift_JIS", "ISO-2022-JP"]);
    check((edits(), labels, any::<bool>()), |(edits, label, crlf)| {
        let mut document = parse("<r xmlns:q='u'><x/><!--c--><?p d?></r>");
        let outcomes = edit(&mut document, &edits);
        let options = WriteOptions::new().encoding(Encoding::for_label(label).unwrap()).crlf(crlf);
        let read_back = Document::parse(&bytes(&document, options)?[..])?;
        prop_assert_eq!(data(read_back.as_node()), data(document.as_node()));
        Ok(outcomes)
    });
}

#[test]
fn an_edited_tree_has_the_canonical_form_of_its_own_output() {
    use quick_dom::canonical::{Method, Options};

    check((edits(), select(&[Method::V1_0, Method::Exclusive][..])), |(edits, method)| {
        let mut document = parse(SPELLED);
        let outcomes = edit(&mut document, &edits);
        let read_back = parse(&document.to_xml()?);
        let options = Options::new().method(method);
        for expression in ["/", "/*/*[last()]"] {
            let form = |document: &Document| {
                document
                    .select_first(expression)
                    .unwrap()
                    .map(|node| node.to_canonical(&options).unwrap())
            };
            prop_assert_eq!(form(&document), form(&read_back), "{}", document.to_xml()?);
        }
        Ok(outcomes)
    });
}

#[test]
fn every_way_to_the_writer_gives_the_same_xml() {
    check(edits(), |edits| {
        let mut document = parse("<r xmlns:q='u'><x k='1' q:k='2'>t</x><!--c--></r>");
        let outcomes = edit(&mut document, &edits);
        let direct = document.to_xml()?;

        let mut writer = Writer::new(Vec::new());
        Replay::new(&document).namespace_prefixes(true).run(&mut writer)?;
        prop_assert_eq!(&String::from_utf8(writer.finish()?)?, &direct);

        // CR LF turns the writer's short cuts off.
        let general = document.as_node().to_xml_with(WriteOptions::new().crlf(true))?;
        prop_assert_eq!(general.replace("\r\n", "\n"), direct);
        Ok(outcomes)
    });
}

#[test]
fn pretty_printing_changes_nothing_the_second_time() {
    check(edits(), |edits| {
        let mut document = parse("<r><x><y/> </x>\n<!--c--><z/></r>");
        let outcomes = edit(&mut document, &edits);
        let once = document.to_pretty_xml()?;
        prop_assert_eq!(parse(&once).to_pretty_xml()?, once);
        Ok(outcomes)
    });
}

#[test]
fn a_preserved_document_holds_the_same_data_as_a_plain_one() {
    let line_ends = select(&["\n", "\r\n", "\r"]);
    check((edits(), line_ends, any::<bool>()), |(edits, line_end, keeps_references)| {
        let parser = Parser::new().keep_entity_references(keeps_references);
        let xml = SPELLED.replace('\n', line_end);
        let mut plain = parser.parse(&xml)?;
        let mut preserved = parser.preserve(true).parse(&xml)?;
        let outcomes = edit(&mut plain, &edits);
        prop_assert_eq!(&edit(&mut preserved, &edits), &outcomes);
        for written in [plain.to_xml()?, preserved.to_xml()?] {
            let read_back = Document::parse(&written)?;
            prop_assert_eq!(data(read_back.as_node()), data(plain.as_node()), "{}", written);
        }
        Ok(outcomes)
    });
}

#[test]
fn a_filtered_document_is_written_as_what_the_filter_left() {
    let words = select(&["a", "b", "c", "d", "i", "j", "]", ">", "&", "\n"]);
    check((edits(), words, any::<[bool; 2]>()), |(edits, word, [preserves, keeps_references])| {
        let parser = Parser::new().preserve(preserves).keep_entity_references(keeps_references);
        let mut document = redacted(&parser, SPELLED, word);
        let outcomes = edit(&mut document, &edits);
        let written = document.to_xml()?;
        prop_assert_eq!(data(parse(&written).as_node()), data(document.as_node()), "{}", written);
        Ok(outcomes)
    });
}
