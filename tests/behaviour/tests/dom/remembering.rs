//! What a document remembers of earlier questions is never out of date.

use proptest::collection::vec;
use proptest::prelude::*;
use quick_dom::{Document, DomError, Node, NodeId};

use crate::helpers::*;

fn apply(
    document: &mut Document,
    nodes: &mut Vec<NodeId>,
    step: [usize; 3],
) -> Result<(), DomError> {
    let [action, first, second] = step;
    let root = nodes[0];
    let node = nodes[1 + first % (nodes.len() - 1)];
    let other = nodes[second % nodes.len()];
    let children = document.node(root)?.child_nodes();
    match action % 9 {
        0 => document.append_child(other, node).map(drop),
        1 => document.append_child(root, node).map(drop),
        2 => document.insert_before(root, node, children.item(second % 30).map(Node::id)).map(drop),
        3 => document
            .remove_child_at(root, [0, children.length().saturating_sub(1)][second % 2])
            .map(drop),
        4 => document.unlink(node),
        5 => document.set_attribute(node, "xml:id", &format!("i{}", second % 6)),
        6 => document.set_prefix(node, ["p", "q"][second % 2]),
        7 => document.remove_attribute(node, "xml:id"),
        _ => document.clone_node(node, true).map(|clone| nodes.push(clone)),
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn positions_and_ids_agree_with_a_walk(steps in vec([0..999usize, 0..999usize, 0..999usize], 1..40)) {
        let item = |number| format!("<p:b xml:id='i{}'><p:b/></p:b>", number % 4);
        let mut document = parse(&format!("<a xmlns:p='u'>{}</a>", (0..24).map(item).collect::<String>()));
        let mut nodes: Vec<_> = document.get_elements_by_tag_name("*").map(|element| element.id()).collect();
        for step in steps {
            // Some steps do not suit their nodes, and are refused.
            apply(&mut document, &mut nodes, step).ok();
            let position = step[1] % 40;
            let mut children = document.root()?.child_nodes();
            children.next_back();
            children.next();
            prop_assert_eq!(children.item(position), children.clone().nth(position));
            prop_assert_eq!(children.length(), children.clone().count());
            for element in nodes.iter().take(6).filter_map(|&id| document.element(id).ok()) {
                let found = element.get_elements_by_tag_name("p:b");
                prop_assert_eq!(found.item(position), found.clone().nth(position));
                prop_assert_eq!(found.length(), found.clone().count());
            }
            for id in (0..6).map(|number| format!("i{number}")) {
                let mut all = document.get_elements_by_tag_name("*");
                let walked = all.find(|element| element.attribute("xml:id") == Some(&id));
                prop_assert_eq!(document.get_element_by_id(&id), walked);
            }
        }
    }

    #[test]
    fn long_texts_agree_with_strings(steps in vec([0..999usize, 0..999usize, 0..999usize], 1..60)) {
        let mut strings = vec!["é😀x".repeat(200)];
        let mut document = parse(&format!("<a>{}</a>", strings[0]));
        let mut nodes = vec![first_child(&document, id(&document, "a"))];
        for [action, which, place] in steps {
            let which = which % nodes.len();
            let (node, string) = (nodes[which], &mut strings[which]);
            let at = string.char_indices().nth(place).map_or(string.len(), |(at, _)| at);
            let (offset, more) = (string[..at].encode_utf16().count(), "😀y".repeat(place % 50));
            match action % 4 {
                0 => {
                    nodes.push(document.split_text(node, offset)?);
                    let rest = string.split_off(at);
                    strings.push(rest);
                }
                1 => document.insert_data(node, offset, &more).map(|()| string.insert_str(at, &more))?,
                _ => document.append_data(node, &more).map(|()| string.push_str(&more))?,
            }
            for (&node, string) in nodes.iter().zip(&strings) {
                let text = document.node(node)?.as_character_data().unwrap();
                prop_assert_eq!((text.data(), text.length()), (&**string, string.encode_utf16().count()));
            }
        }
    }
}

#[test]
fn a_fragment_finds_its_prefixes_among_many_as_they_change() -> Outcome {
    let declarations: String =
        (0..40).map(|number| format!(" xmlns:p{number}='u{number}'")).collect();
    let dtd = "<!DOCTYPE a [<!ENTITY e '<p1:b/>'><!ATTLIST c p2:k CDATA ''>]>";
    let mut document = parse(&format!("{dtd}<a xmlns='d'{declarations}/>"));
    let a = id(&document, "a");
    let namespace_of = |document: &mut Document, xml: &str| {
        let fragment = document.parse_fragment(a, xml).ok()?;
        document.node(fragment).ok()?.first_child()?.namespace_uri().map(str::to_owned)
    };
    for (xml, expected) in [("<p39:b/>", "u39"), ("<b/>", "d"), ("&e;", "u1"), ("<c/>", "d")] {
        assert_eq!(namespace_of(&mut document, xml).as_deref(), Some(expected));
    }
    document.set_attribute(a, "xmlns:p39", "changed")?;
    document.set_attribute(a, "xmlns:é", "new")?;
    document.remove_attribute(a, "xmlns:p0")?;
    assert_eq!(namespace_of(&mut document, "<p39:b/>").as_deref(), Some("changed"));
    assert_eq!(namespace_of(&mut document, "<é:b/>").as_deref(), Some("new"));
    assert_eq!(namespace_of(&mut document, "<p0:b/>"), None);
    Ok(())
}
