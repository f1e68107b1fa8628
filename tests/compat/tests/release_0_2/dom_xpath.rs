//! XPath: single questions, compiled expressions, values and node sets.

use quick_dom::xpath::{Context, Iter, NodeSet, Options, Query, Selected, Value, XPath};
use quick_dom::{Document, Error, ErrorKind, Limit, Node};

const SHOP: &str =
    "<shop xmlns='urn:s'><item id='a'>3</item><item id='b'>1<![CDATA[8]]></item></shop>";

#[test]
fn documents_nodes_and_results_are_asked_alike() -> Result<(), Error> {
    let shop = Document::parse(SHOP)?;
    assert_eq!(shop.select(("//item[@id = $id]", [("id", "b")]))?.len(), 1);
    assert_eq!(shop.select_string(Query::from("//@id"))?, "a");
    assert_eq!(shop.select_number(&String::from("sum(//item)"))?, 21.0);
    assert!(!shop.select_boolean("//none")?);

    let node: Node = shop.root()?.into();
    assert_eq!((node.select("item")?.len(), node.select_number("item")?), (2, 3.0));
    assert_eq!(node.select_string("item[2]")?, "18");
    assert!(node.select_boolean("item")? && node.select_first("none")?.is_none());

    let item: Selected = shop.select_first("//item")?.unwrap();
    assert_eq!((item.attribute("id"), item.select_string("@id")?.as_str()), (Some("a"), "a"));
    assert_eq!((item.select("../*")?.len(), item.select_number(". * 2")?), (2, 6.0));
    assert!(item.select_boolean(". = 3")?);
    assert_eq!(item.select_first("..")?.map(Node::from), Some(node));
    Ok(())
}

#[test]
fn a_node_set_is_in_document_order() -> Result<(), Error> {
    let mut shop = Document::parse(SHOP)?;
    let items: NodeSet = shop.select("//item[2] | //item[1]")?;
    assert!(!items.is_empty() && items.first() == items.get(0) && items.get(2).is_none());
    let iter: Iter = items.iter();
    assert_eq!(iter.len(), 2);
    assert!(iter.rev().map(|it| it.text_content()).eq(["18", "3"]));
    assert!(items.clone().into_iter().map(|it| it.node_name()).eq(["item", "item"]));
    for id in items.ids() {
        shop.remove(id)?;
    }
    assert_eq!(shop.to_xml()?, r#"<shop xmlns="urn:s"/>"#);
    Ok(())
}

#[test]
fn text_is_joined_and_namespaces_are_nodes() -> Result<(), Error> {
    let shop = Document::parse(SHOP)?;
    let text = shop.select_first("//item[2]/text()")?.unwrap();
    assert_eq!(
        (text.parse_text::<u8>()?, text.parts().count(), text.as_namespace()),
        (18, 2, None)
    );
    let namespace = shop.select_first("/*/namespace::*[name() = '']")?.unwrap();
    assert_eq!((namespace.as_namespace(), namespace.parts().count()), (Some((None, "urn:s")), 0));
    Ok(())
}

#[test]
fn a_compiled_expression_is_strict_and_takes_a_context() -> Result<(), Error> {
    let shop = Document::parse(SHOP)?;
    assert!(!shop.select_boolean(&"//item".parse::<XPath>()?)?);
    let dearer = XPath::new("count(/*/*[. > $limit])")?;
    assert_eq!(dearer.as_str(), "count(/*/*[. > $limit])");
    assert_eq!(dearer.evaluate(Context::new(&shop).variable("limit", 5))?, Value::Number(1.0));
    assert_eq!(dearer.evaluate(&shop).unwrap_err().kind(), ErrorKind::Expression);
    let place = XPath::new("concat(position(), '/', last())")?;
    let context = Context::new(shop.root()?).position(2, 7);
    assert_eq!(place.evaluate(context)?, Value::String("2/7".into()));

    let error = XPath::new("//price[. >]").unwrap_err();
    assert_eq!((error.kind(), error.location().unwrap().column()), (ErrorKind::Expression, 12));
    Ok(())
}

#[test]
fn values_convert_as_the_standard_says() -> Result<(), Error> {
    let shop = Document::parse(SHOP)?;
    let items = XPath::new("/*/*")?.evaluate(&shop)?;
    assert_eq!(items, Value::Nodes(shop.select("//item")?));
    assert_eq!(items.as_nodes().map(NodeSet::len), Some(2));
    assert_eq!((items.string().as_str(), items.number(), items.boolean()), ("3", 3.0, true));
    assert_eq!(Value::from(true), Value::Boolean(true));
    assert!(Value::from("x").number().is_nan() && !Value::from(String::new()).boolean());
    for two in [Value::from(2.0), 2_f32.into(), 2_i32.into(), 2_u32.into(), 2_usize.into()] {
        assert_eq!(two.to_string(), "2");
    }
    Ok(())
}

#[test]
fn options_add_names_functions_and_a_bound() -> Result<(), Error> {
    let shop = Document::parse(SHOP)?;
    let options = Options::new().namespace("s", "urn:s").string_functions();
    let options = options.function("twice", 1..=1, |values| Ok((values[0].number() * 2.0).into()));
    assert_eq!(
        shop.select_number(&options.compile("twice(//s:item[upper-case(@id) = 'B'])")?)?,
        36.0
    );
    assert_eq!(options.compile("twice()").unwrap_err().kind(), ErrorKind::Expression);
    assert!(shop.select_boolean(&Options::default().document_names(true).compile("//item")?)?);

    let bounded = Options::new().max_steps(2).compile("count(//*[count(//*) > .])")?;
    assert_eq!(
        bounded.evaluate(&shop).unwrap_err().kind(),
        ErrorKind::Limit(Limit::ExpressionSteps)
    );
    Ok(())
}

#[test]
fn any_node_is_a_context() -> Result<(), Error> {
    let (shop, name) = (Document::parse(SHOP)?, XPath::new("name()")?);
    let item = shop.select_first("//item")?.unwrap();
    let id = item.as_element().unwrap().attribute_node("id").unwrap();
    assert_eq!(name.evaluate(item)?, Value::from("item"));
    assert_eq!(name.evaluate(Node::from(item))?, Value::from(&String::from("item")));
    assert_eq!(name.evaluate(id)?, Value::from("id"));
    assert_eq!(Value::from(shop.select("//item")?).string(), "3");
    Ok(())
}
