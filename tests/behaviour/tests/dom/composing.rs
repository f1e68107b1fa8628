//! Edits that mind names and layout.

use quick_dom::{Document, DomErrorKind, EmptyElement, Error, NodeId, Parser, Place};

use crate::helpers::*;

#[path = "../../../../crates/dom/examples/everyday_edits.rs"]
#[allow(dead_code, reason = "its main is not called")]
mod everyday_edits;

#[test]
fn the_everyday_edits_have_their_exact_diffs() -> Result<(), Error> {
    everyday_edits::check_all()
}

fn preserved(xml: &str) -> Document {
    Parser::new().preserve(true).parse(xml).unwrap()
}

/// The XML after an edit of the element `x`. The tree must be what that XML reads as.
#[track_caller]
fn edited(xml: &str, edit: impl FnOnce(&mut Document, NodeId) -> Result<(), Error>) -> String {
    let mut document = preserved(xml);
    let x = id(&document, "x");
    edit(&mut document, x).unwrap();
    let written = document.to_xml().unwrap();
    document.normalize(document.id()).unwrap();
    assert!(document == parse(&written), "{written}");
    written
}

#[test]
fn a_piece_takes_the_layout_of_its_place_and_leaves_no_trace() {
    let before = Place::Before as fn(NodeId) -> Place;
    let after = Place::After;
    let first = Place::FirstIn;
    let last = Place::LastIn;
    for (xml, place, expected) in [
        ("<r>\n\t<x/>\n</r>", before, "<r>\n\t<n>\n\t\t<m/>\n\t</n>\n\t<x/>\n</r>"),
        ("<r>\n <x/> <!--c-->\n\n</r>", after, "<r>\n <x/> <!--c-->\n <n>\n  <m/>\n </n>\n\n</r>"),
        (
            "<r>\r\n <x />\r\n</r>",
            last,
            "<r>\r\n <x>\r\n  <n>\r\n   <m/>\r\n  </n>\r\n </x>\r\n</r>",
        ),
        ("<r>\n <x>\n </x>\n</r>", first, "<r>\n <x>\n  <n>\n   <m/>\n  </n>\n </x>\n</r>"),
        ("<x> <!--c-->\n <a/>\n</x>", first, "<x> <!--c-->\n <n>\n  <m/>\n </n>\n <a/>\n</x>"),
        ("<x></x>\n", last, "<x>\n  <n>\n    <m/>\n  </n>\n</x>\n"),
        ("<r>\n <n><a/></n>\n <x/>\n</r>", after, "<r>\n <n><a/></n>\n <x/>\n <n><m/></n>\n</r>"),
        ("<r><a/> <x/></r>", after, "<r><a/> <x/> <n><m/></n></r>"),
        ("<r><x/></r>", last, "<r><x><n><m/></n></x></r>"),
        ("<r>t<a/>\n <x/>\n</r>", after, "<r>t<a/>\n <x/><n><m/></n>\n</r>"),
        (
            "<r xml:space='preserve'>\n <x/>\n</r>",
            last,
            "<r xml:space='preserve'>\n <x><n><m/></n></x>\n</r>",
        ),
        (
            "<svg>\n <text>\n  <x/>\n </text>\n</svg>",
            before,
            "<svg>\n <text>\n  <n><m/></n><x/>\n </text>\n</svg>",
        ),
    ] {
        assert_eq!(
            edited(xml, |document, x| document.add_xml(place(x), "<n><m/></n>").map(drop)),
            expected
        );
        assert_eq!(
            edited(xml, |document, x| {
                let added = document.add_xml(place(x), "<n><m/></n><!--new-->")?;
                Ok(added.into_iter().try_for_each(|node| document.remove(node))?)
            }),
            xml
        );
    }
}

#[test]
fn a_piece_keeps_its_spelling_but_not_its_indentation() {
    let piece = "\n    <n a='&#65;'\n       b='2' >\n        <m></m>\n\n        <t>&#233; <i>x</i></t>\n    </n>\n";
    let expected = "<r>\r\n\t<x/>\r\n\t<n a='&#65;'\r\n\t   b='2' >\r\n\t\t<m></m>\r\n\r\n\t\t<t>&#233; <i>x</i></t>\r\n\t</n>\r\n</r>";
    assert_eq!(
        edited("<r>\r\n\t<x/>\r\n</r>", |document, x| document
            .add_xml(Place::After(x), piece)
            .map(drop)),
        expected
    );
    assert_eq!(
        edited("<x><a/></x>", |document, x| document.add_xml(x, "<n>\n <m/>\n</n>").map(drop)),
        "<x><a/><n><m/></n></x>"
    );
}

#[test]
fn clones_and_moved_nodes_keep_their_spelling() {
    let xml = "<r>\n  <x  a='1'\n      b='2' >&quot;</x >\n  <y/>\n</r>";
    let moved = "  <y>\n    <x  a='1'\n        b='2' >&quot;</x >\n  </y>\n";
    assert_eq!(
        edited(xml, |document, x| Ok(document.add_node(id(document, "y"), x)?)),
        format!("<r>\n{moved}</r>")
    );
    let clone = |document: &mut Document, x| {
        let copy = document.clone_node(x, true)?;
        Ok(document.add_node(id(document, "y"), copy)?)
    };
    assert_eq!(edited(xml, clone), xml.replace("  <y/>\n", moved));
}

#[test]
fn new_tags_and_attributes_follow_the_files_habits() {
    let xml = "<r>\n  <x\n    a='1'\n    b='2' />\n</r>";
    let add = |document: &mut Document, place| {
        Ok(document.add_element(place, "n")?.attribute("b", 3)?.attribute("c", 4).map(drop)?)
    };
    assert_eq!(
        edited(xml, |document, x| add(document, Place::After(x))),
        xml.replace("</r>", "  <n\n    b='3'\n    c='4' />\n</r>")
    );
    assert_eq!(
        edited(xml, |document, x| add(document, x.into())),
        xml.replace(" />", ">\n    <n\n      b='3'\n      c='4' />\n  </x>")
    );
    assert_eq!(
        edited(xml, |document, x| Ok(document.set_attribute(x, "c", "'")?)),
        xml.replace(" />", "\n    c='&apos;' />")
    );
    assert_eq!(
        edited("<x/>", |document, x| Ok(document
            .add_element(x, "s")
            .map(|element| _ = element.empty_as(EmptyElement::EndTag))?)),
        "<x><s></s></x>"
    );
}

#[test]
fn a_removed_node_takes_its_line_and_nothing_else() {
    for (xml, expected) in [
        ("<r>\n <a/>\n\n <x/>\n <b/>\n</r>", "<r>\n <a/>\n\n <b/>\n</r>"),
        ("<r>\n <x/>  \n</r>", "<r>\n</r>"),
        ("<r>\n <x/> <!--c-->\n</r>", "<r>\n <!--c-->\n</r>"),
        ("<r>\n <a/> <x/>\n</r>", "<r>\n <a/>\n</r>"),
        ("<r>a <x/> b</r>", "<r>a  b</r>"),
    ] {
        assert_eq!(edited(xml, |document, x| Ok(document.remove(x)?)), expected);
    }
    assert_eq!(
        edited("<!--c-->\n<x/>", |document, _| Ok(
            document.remove(first_child(document, document.id()))?
        )),
        "<x/>"
    );
}

#[test]
fn names_mean_what_they_would_if_written_there() {
    let build = |document: &mut Document, x| {
        let chain = document
            .add_element(x, "a")?
            .attribute(("urn:p", "k"), 1)?
            .attribute(("urn:q", "k"), 2)?
            .attribute("xml:lang", "en")?;
        let chain = chain
            .text_child(("urn:p", "b"), 1.5)?
            .text_child(("urn:z", "z:c"), true)?
            .text_child(("", "d"), "")?;
        Ok(chain.child("e")?.child("f")?.up()?.attribute("xmlns", "urn:e").map(drop)?)
    };
    let expected = r#"<a p:k="1" xmlns:ns1="urn:q" ns1:k="2" xml:lang="en"><p:b>1.5</p:b><z:c xmlns:z="urn:z">true</z:c><d xmlns=""/><e xmlns="urn:e"><f/></e></a>"#;
    assert_eq!(
        edited(r#"<x xmlns="urn:d" xmlns:p="urn:p"/>"#, build),
        format!(r#"<x xmlns="urn:d" xmlns:p="urn:p">{expected}</x>"#)
    );
}

#[test]
fn a_chain_that_adds_text_after_a_child_has_no_indentation_there() {
    let build = |document: &mut Document, x| {
        Ok(document.add_element(Place::After(x), "p")?.text_child("b", "a")?.text("!").map(drop)?)
    };
    assert_eq!(edited("<r>\n <x/>\n</r>", build), "<r>\n <x/>\n <p><b>a</b>!</p>\n</r>");
}

#[test]
fn renaming_changes_only_the_name() {
    let xml = "<r xmlns:p='urn:p'><x  a = '&#65;'\n b=\"2\" ></x ></r>";
    assert_eq!(
        edited(xml, |document, x| Ok(document.rename_node(x, ("urn:p", "y"))?)),
        xml.replace("<x", "<p:y").replace("</x", "</p:y")
    );
    let rename = |document: &mut Document, x| {
        Ok(document.rename_node(document.element(x)?.attribute_node("a").unwrap().id(), "p:c")?)
    };
    assert_eq!(edited(xml, rename), xml.replace(" a ", " p:c "));
    let with_defaults = "<!DOCTYPE x [<!ATTLIST x a CDATA '1'><!ATTLIST y b CDATA '2'>]><x/>";
    assert_eq!(
        edited(with_defaults, |document, x| Ok(document.rename_node(x, "y")?)),
        with_defaults.replace("<x/>", "<y/>")
    );
}

#[test]
fn a_subtree_moves_to_another_namespace() {
    for (xml, to, expected) in [
        (
            "<x xmlns='old'><a xmlns:p='old' p:k='1'/><b xmlns='other'/></x>",
            "new",
            "<x xmlns='new'><a xmlns:p='new' p:k='1'/><b xmlns='other'/></x>",
        ),
        (
            "<r xmlns:p='old'><p:x><p:a/></p:x><p:b/></r>",
            "new",
            "<r xmlns:p='old'><p:x xmlns:p='new'><p:a/></p:x><p:b/></r>",
        ),
        ("<x k='1'><a/></x>", "new", "<x k='1' xmlns='new'><a/></x>"),
        ("<p:x xmlns:p='old'><p:a/></p:x>", "", "<x><a/></x>"),
    ] {
        assert_eq!(edited(xml, |document, x| Ok(document.set_namespace(x, to)?)), expected);
    }
}

#[test]
fn wrapping_and_unwrapping_undo_each_other() {
    for (xml, wrapped) in [
        (
            "<r>\n  <x>\n    <a/>\n  </x>\n</r>",
            "<r>\n  <w>\n    <x>\n      <a/>\n    </x>\n  </w>\n</r>",
        ),
        ("<x>\n <a/>\n</x>", "<w>\n <x>\n  <a/>\n </x>\n</w>"),
        ("<r>a <x/> b</r>", "<r>a <w><x/></w> b</r>"),
    ] {
        assert_eq!(edited(xml, |document, x| Ok(document.wrap(x, "w").map(drop)?)), wrapped);
        assert_eq!(edited(wrapped, |document, _| Ok(document.unwrap(id(document, "w"))?)), xml);
    }
}

#[test]
fn inner_xml_is_what_stands_between_the_tags() -> Outcome {
    let inner = "a&#233;&far;<p:b  k='1' /><c></c>";
    let xml = format!("<!DOCTYPE x SYSTEM 'x'><x xmlns='urn:d' xmlns:p='urn:p'>{inner}</x>");
    assert_eq!(preserved(&xml).root()?.inner_xml()?, inner);
    assert_eq!(parse(&xml).root()?.inner_xml()?, "aé&far;<p:b k=\"1\"/><c/>");
    assert_eq!(edited(&xml, |document, x| document.set_inner_xml(x, inner)), xml);
    Ok(())
}

#[test]
fn a_refused_edit_changes_nothing() -> Outcome {
    let xml = "<r>\n <x a='1' b='2'>\n  <y/>\n </x>\n <z/>\n</r>";
    let mut document = preserved(xml);
    let [r, x, y] = ["r", "x", "y"].map(|name| id(&document, name));
    assert_eq!(refusal(document.add_element(x, "q:n")), DomErrorKind::Namespace);
    assert_eq!(refusal(document.add_element(Place::After(r), "n")), DomErrorKind::HierarchyRequest);
    assert_eq!(refusal(document.add_node(y, x)), DomErrorKind::HierarchyRequest);
    assert_eq!(refusal(document.unwrap(r)), DomErrorKind::HierarchyRequest);
    let a = find(&document, "x").attribute_node("a").ok_or("no a")?.id();
    assert_eq!(refusal(document.rename_node(a, "b")), DomErrorKind::InuseAttribute);
    assert!(document.add_xml(x, "<n>").is_err() && document.set_inner_xml(x, "&e;").is_err());
    assert_eq!(document.to_xml()?, xml);
    Ok(())
}

#[test]
fn text_far_away_among_many_children_makes_content_mixed() -> Outcome {
    let mut document = parse(&format!("<r>{}\n</r>", "\n <a/>".repeat(40)));
    let r = id(&document, "r");
    let mut ends = Vec::new();
    for text in [" ", "t", " "] {
        document.set_node_value(first_child(&document, r), text)?;
        let new = document.add_element(r, "n")?.id();
        ends.push(document.node(new)?.next_sibling().is_some());
        document.remove(new)?;
    }
    assert_eq!(ends, [true, false, true]);
    Ok(())
}

#[test]
#[ignore = "needs the corpus; .ci/run runs it where that is"]
fn on_the_corpus_removing_what_was_added_gives_the_original_bytes() -> Outcome {
    for (name, xml) in corpus() {
        let mut document = Parser::new().preserve(true).parse(&xml)?;
        let elements: Vec<_> =
            document.root()?.descendants_named("*").map(|element| element.id()).collect();
        let places = [Place::Before, Place::After, Place::FirstIn, Place::LastIn];
        for (&element, place) in elements.iter().step_by(3).zip(places.iter().cycle()) {
            let added = document
                .add_element(place(element), "new")?
                .attribute("k", 1)?
                .text_child("inner", "t")?
                .id();
            document.remove(added)?;
        }
        assert!(bytes(&document, Default::default())? == xml, "{name}");
    }
    Ok(())
}

#[test]
fn spaces_between_words_are_neither_added_nor_lost() {
    let chain = |document: &mut Document, x| {
        Ok(document
            .add_element(x, "p")?
            .text_child("b", "x")?
            .text(" ")?
            .text_child("i", "y")
            .map(drop)?)
    };
    assert_eq!(edited("<x>\n <a/>\n</x>", chain), "<x>\n <a/>\n <p><b>x</b> <i>y</i></p>\n</x>");
    assert_eq!(
        edited("<x><i/></x>", |document, x| document.add_xml(x, "<j/> <k/>").map(drop)),
        "<x><i/><j/> <k/></x>"
    );
    assert_eq!(
        edited("<p><b/><x> </x><b/></p>", |document, x| Ok(document.unwrap(x)?)),
        "<p><b/> <b/></p>"
    );
    assert_eq!(
        edited("<p>t<b/>\n <x/></p>", |document, x| Ok(document.add_element(x, "u").map(drop)?)),
        "<p>t<b/>\n <x><u/></x></p>"
    );
}

#[test]
fn untidy_files_get_tidy_diffs() {
    let add =
        |document: &mut Document, x| Ok(document.add_element(Place::After(x), "a").map(drop)?);
    assert_eq!(edited("<r>\n <x/>  \n</r>", add), "<r>\n <x/>  \n <a/>\n</r>");
    assert_eq!(
        edited("<html><div>\n <x/>\n</div></html>", add),
        "<html><div>\n <x/>\n <a/>\n</div></html>"
    );
    let last = |document: &mut Document, x| Ok(document.add_element(x, "c").map(drop)?);
    assert_eq!(
        edited("<x>\n <a/>\n<!-- <b/>-->\n</x>", last),
        "<x>\n <a/>\n<!-- <b/>-->\n <c/>\n</x>"
    );
    assert_eq!(
        edited("<r>\n <a/>\n\n <x/>\n\n <c/>\n</r>", |document, x| Ok(document.remove(x)?)),
        "<r>\n <a/>\n\n <c/>\n</r>"
    );
    assert_eq!(
        edited("<x a='1'\n   b='2'/>", |document, x| Ok(document.remove_attribute(x, "a")?)),
        "<x b='2'/>"
    );
    let to_own_space = |document: &mut Document, x| {
        Ok(document.add_node(Place::After(document.node(x)?.next_sibling().unwrap().id()), x)?)
    };
    assert_eq!(edited("<r>\n <x/>\n <b/>\n</r>", to_own_space), "<r>\n <x/>\n <b/>\n</r>");

    let xml = "<r>\n  <x d='1\n    2'>\n<!--c-->\n      <e>\n      </e>\n  </x>\n</r>";
    let wrapped = "<r>\n  <w>\n    <x d='1\n    2'>\n<!--c-->\n        <e>\n        </e>\n    </x>\n  </w>\n</r>";
    assert_eq!(edited(xml, |document, x| Ok(document.wrap(x, "w").map(drop)?)), wrapped);
    assert_eq!(edited(wrapped, |document, _| Ok(document.unwrap(id(document, "w"))?)), xml);
}
