//! The W3C's fifteen codes, and that a refused call changes nothing.

use quick_dom::{DomErrorKind, Parser, XML_NAMESPACE};

use crate::helpers::*;

#[test]
fn each_refusal_has_its_code_and_leaves_the_tree_alone() -> Outcome {
    let xml = "<!DOCTYPE a [<!ENTITY e 'x'>]><a k='v'><b>t</b><c>&e;</c></a>";
    let mut document = Parser::new().keep_entity_references(true).parse(xml)?;
    let [a, b, c] = ["a", "b", "c"].map(|name| id(&document, name));
    let text = first_child(&document, b);
    let reference = first_child(&document, c);
    let k = find(&document, "a").attributes().item(0).unwrap().id();
    let top = document.id();
    let freed = document.create_element("freed")?;
    document.unlink(freed)?;
    let before = document.clone();
    let refused = [
        (1, document.delete_data(text, 2, 1)),
        (1, document.set_child(a, 2, text).map(drop)),
        (3, document.append_child(b, a).map(drop)),
        (3, document.append_child(b, b).map(drop)),
        (3, document.append_child(text, c).map(drop)),
        (3, document.append_child(b, k).map(drop)),
        (3, document.replace_child(top, text, a).map(drop)),
        (4, document.append_child(a, id(&before, "b")).map(drop)),
        (5, document.create_element("1").map(drop)),
        (5, document.set_attribute(a, "a b", "")),
        (6, document.set_data(a, "")),
        (7, document.append_child(reference, text).map(drop)),
        (8, document.insert_before(c, text, b).map(drop)),
        (8, document.remove_child(a, k).map(drop)),
        (9, document.import_node(&before, true).map(drop)),
        (10, document.set_attribute_node(b, k).map(drop)),
        (11, document.replace_child(a, text, freed).map(drop)),
        (13, document.unlink(top)),
        (14, document.set_attribute_ns(a, None, "p:k", "")),
        (14, document.create_element_ns("u", "xml:a").map(drop)),
        (14, document.create_element_ns(XML_NAMESPACE, "a:b:c").map(drop)),
        (14, document.create_attribute_ns("u", "xmlns").map(drop)),
        (15, document.set_attribute(text, "k", "")),
    ];
    for (row, (code, result)) in refused.into_iter().enumerate() {
        assert_eq!(result.map_err(|error| error.code()), Err(code), "row {row}");
    }
    assert_eq!(document, before);
    Ok(())
}

/// The first takes 4 GiB to provoke, and no call of DOM Level 2 Core raises the second.
#[test]
fn the_remaining_kinds_have_their_codes() {
    assert_eq!((DomErrorKind::DomstringSize as u16, DomErrorKind::Syntax as u16), (2, 12));
}
