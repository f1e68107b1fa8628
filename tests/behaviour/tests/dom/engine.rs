//! How another engine reads a tree.

use std::cmp::Ordering;

use quick_dom::engine::{
    Axis, Item, ItemKind, NamespaceTest, NodeTest, Tree, enough_if, had_enough,
};
use quick_dom::{Document, Error, ErrorKind};

use crate::helpers::*;

const SHOP: &str = "<!DOCTYPE shop [<!ENTITY e 'b'>]>\
    <shop xmlns:p='urn:p' id='1'>a&e;<![CDATA[c]]><!--note--><?sort up?>\
    <p:item/><item/><q:item xmlns:q='urn:p'/><item/></shop>";

fn along(tree: &Tree<'_>, axis: Axis, test: &NodeTest<'_>, from: Item) -> Result<Vec<Item>, Error> {
    let mut items = Vec::new();
    tree.for_each(axis, test, from, |item| items.push(item))?;
    Ok(items)
}

fn items_named(tree: &Tree<'_>, namespace: NamespaceTest<'_>) -> Result<Vec<Item>, Error> {
    let test = NodeTest::name(tree, Axis::Descendant, namespace, Some("item"));
    along(tree, Axis::Descendant, &test, tree.root())
}

#[test]
fn a_tree_is_shown_as_xpath_s_data_model() -> Outcome {
    let shop = quick_dom::Parser::new().keep_entity_references(true).parse(SHOP)?;
    let tree = Tree::around(shop.as_node(), u64::MAX);
    let root = Tree::item_of(shop.root()?.into())?;
    assert_eq!(along(&tree, Axis::Child, &NodeTest::node(), tree.root())?, [root]);

    let children = along(&tree, Axis::Child, &NodeTest::node(), root)?;
    let kinds: Vec<_> = children[..4].iter().map(|&child| tree.kind(child)).collect();
    assert_eq!(
        kinds,
        [ItemKind::Text, ItemKind::Comment, ItemKind::Instruction, ItemKind::Element]
    );
    assert_eq!(tree.string_value(children[0]), "abc");

    let names = |axis| -> Result<Vec<&str>, Error> {
        let items = along(&tree, axis, &NodeTest::node(), root)?;
        let mut names: Vec<_> = items.into_iter().map(|item| tree.name(item)).collect();
        names.sort();
        Ok(names)
    };
    assert_eq!(tree.attribute_value(root), None);
    assert_eq!(names(Axis::Attribute)?, ["id"]);
    assert_eq!(names(Axis::Namespace)?, ["p", "xml"]);
    Ok(())
}

#[test]
fn a_name_is_tested_by_its_namespace_or_by_its_prefix() -> Outcome {
    let shop = Document::parse(SHOP)?;
    let tree = Tree::around(shop.as_node(), u64::MAX);
    for (namespace, expected) in [
        (NamespaceTest::any(), "p:item item q:item item"),
        (NamespaceTest::bound(Some("x"), "urn:p"), "p:item q:item"),
        (NamespaceTest::bound(None, ""), "item item"),
        (NamespaceTest::bound(Some("p"), "urn:other"), ""),
        (NamespaceTest::written_with("q"), "q:item"),
    ] {
        let found = items_named(&tree, namespace)?;
        let names: Vec<_> = found.into_iter().map(|item| tree.name(item)).collect();
        assert_eq!(names.join(" "), expected, "{namespace:?}");
    }
    Ok(())
}

#[test]
fn namesakes_have_one_name_id() -> Outcome {
    let shop = Document::parse(SHOP)?;
    let tree = Tree::around(shop.as_node(), u64::MAX);
    let items = items_named(&tree, NamespaceTest::any())?;
    let ids: Vec<_> = items.into_iter().map(|item| tree.name_id(item).unwrap()).collect();
    assert_eq!(ids[1], ids[3]);
    assert_ne!(ids[0], ids[1]);
    assert_eq!(tree.name_id(tree.root()), None);
    Ok(())
}

#[test]
fn document_order_follows_an_edit() -> Outcome {
    let mut list = Document::parse("<list><a/><b/><c/></list>")?;
    let first = list.root()?.required_child("a")?.id();
    list.append_child(list.root()?.id(), first)?;

    let tree = Tree::around(list.as_node(), u64::MAX);
    let in_order = along(&tree, Axis::Descendant, &NodeTest::node(), tree.root())?;
    let mut sorted: Vec<_> = in_order.iter().rev().chain(&in_order).copied().collect();
    tree.sort(&mut sorted);
    let names: Vec<_> = sorted.into_iter().map(|item| tree.name(item)).collect();
    assert_eq!(names, ["list", "b", "c", "a"]);
    Ok(())
}

#[test]
fn all_of_one_tree_comes_before_all_of_another() -> Outcome {
    let first = Document::parse(SHOP)?;
    let second = first.clone();
    let one = Tree::around(first.as_node(), u64::MAX);
    let other = Tree::around(second.as_node(), u64::MAX);
    let order = one.order_across(one.root(), &other, other.root());
    assert_ne!(order, Ordering::Equal);
    for item in items_named(&one, NamespaceTest::any())? {
        for other_item in items_named(&other, NamespaceTest::any())? {
            assert_eq!(one.order_across(item, &other, other_item), order);
            assert_eq!(other.order_across(other_item, &one, item), order.reverse());
        }
    }
    Ok(())
}

#[test]
fn a_walk_ends_when_its_visitor_has_enough_or_its_steps_run_out() -> Outcome {
    let list = Document::parse(format!("<list>{}</list>", "<a/>".repeat(1000)))?;
    let tree = Tree::around(list.as_node(), 500);
    let mut seen = 0;
    let walk = tree.walk(Axis::Descendant, &NodeTest::node(), tree.root(), &mut |_| {
        seen += 1;
        enough_if(seen == 3)
    });
    assert!(had_enough(walk)?);
    assert_eq!(seen, 3);

    let error = along(&tree, Axis::Descendant, &NodeTest::node(), tree.root()).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::Limit(_)), "{error}");
    tree.count_steps(usize::MAX);
    assert!(tree.check_steps().is_err());
    Ok(())
}

#[test]
fn a_scope_does_not_depend_on_those_that_were_asked_for_before() -> Outcome {
    let mut xml = String::new();
    for level in 0..60 {
        let default = ["", " xmlns='urn:d'", "", " xmlns=''"][level % 4];
        xml += &format!("<a xmlns:p{}='urn:{}'{default}>", level % 13, level % 2);
    }
    let document = Document::parse(xml + &"</a>".repeat(60))?;
    let tree = || Tree::around(document.as_node(), u64::MAX);
    let downwards = tree();
    for element in along(&downwards, Axis::Descendant, &NodeTest::node(), downwards.root())? {
        let scope = tree().scope(element);
        assert_eq!(scope, downwards.scope(element));
        for &(prefix, uri) in scope.iter() {
            assert_eq!(downwards.node(element).lookup_namespace_uri(prefix), Some(uri));
        }
    }
    Ok(())
}
