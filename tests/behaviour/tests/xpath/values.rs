//! Rust's values in, and Rust's values out.

use std::collections::{BTreeMap, HashMap};

use quick_dom::xpath::Selected;
use quick_dom::{Attr, Element, NodeId};
use quick_xpath::{Context, DateTime, Decimal, Document, Duration, FromValue, Query, Value, XPath};

use crate::{code_of, outcome};

fn get<T: FromValue<'static>>(expression: &str) -> Result<T, String> {
    XPath::new(expression).unwrap().evaluate(()).map_err(|error| code_of(&error))
}

#[test]
fn a_result_is_the_type_that_is_asked_for() {
    assert_eq!(get::<Vec<u8>>("1 to 3"), Ok(vec![1, 2, 3]));
    assert_eq!(get::<Vec<Option<i32>>>("[1, (), 3]"), Ok(vec![Some(1), None, Some(3)]));
    assert_eq!(
        get::<Vec<(String, f64)>>("['a', 1], ['b', 2.5]"),
        Ok(vec![("a".into(), 1.0), ("b".into(), 2.5)])
    );
    assert_eq!(get::<Vec<(String, f64)>>("['a', 1]"), Ok(vec![("a".into(), 1.0)]));
    assert_eq!(get::<Vec<Vec<u8>>>("[[1], [2, 3]]"), Ok(vec![vec![1], vec![2, 3]]));
    assert_eq!(
        get::<BTreeMap<String, Vec<u8>>>("map { 'a': (1, 2), 7: () }"),
        Ok([("a".into(), vec![1, 2]), ("7".into(), vec![])].into())
    );
    assert_eq!(get::<Vec<Value<'_>>>("[1, 2]").unwrap().len(), 1);
    assert_eq!(get::<Decimal>("0.1e0").unwrap().to_string(), "0.1");
    assert_eq!(get::<DateTime>("'2027-02-03'").unwrap().day(), 3);
    assert_eq!(
        get::<Duration>("xs:date('2027-01-03') - xs:date('2027-01-01')").unwrap().to_string(),
        "P2D"
    );
}

#[test]
fn nothing_is_dropped_or_rounded_on_the_way_out() {
    let refused = || "XPTY0004".to_owned();
    assert_eq!(get::<String>("'a', 'b'"), Err(refused()));
    assert_eq!(get::<String>("()"), Err(refused()));
    assert_eq!(get::<Option<String>>("'a', 'b'"), Err(refused()));
    assert_eq!(get::<i32>("1.5"), Err(refused()));
    assert_eq!(get::<u8>("256"), Err(refused()));
    assert_eq!(get::<bool>("1"), Err(refused()));
    assert_eq!(get::<(u8, u8)>("1 to 3"), Err(refused()));
    assert_eq!(get::<HashMap<String, u8>>("map { 1: 1, '1': 2 }"), Err(refused()));
    assert_eq!(get::<f64>("'twelve'"), Err("FORG0001".into()));
}

#[test]
fn a_boolean_is_read_and_a_condition_is_tested() {
    let order = Document::parse("<order><paid>false</paid></order>").unwrap();
    let paid = XPath::new("//paid").unwrap();
    assert_eq!(
        (paid.evaluate::<bool>(&order).unwrap(), paid.holds(&order).unwrap()),
        (false, true)
    );
}

#[test]
fn nodes_are_ready_to_read_and_to_edit() {
    let mut shop =
        Document::parse("<shop><item id='b'>x<![CDATA[y]]></item><item id='a'/></shop>").unwrap();
    let first: Element<'_> =
        shop.query("sort(//item, (), function($item) { $item/@id })[1]").unwrap();
    assert_eq!(first.query::<Attr<'_>>("@id").unwrap().value(), "a");
    assert_eq!(shop.query::<Selected<'_>>("//text()").unwrap().text_content(), "xy");
    assert_eq!(code_of(&shop.query::<NodeId>("//text()").unwrap_err()), "XPTY0004");

    for id in shop.query::<Vec<NodeId>>("//item[matches(@id, 'b')]").unwrap() {
        shop.set_text_content(id, "z").unwrap();
    }
    assert_eq!(shop.query::<String>("/").unwrap(), "z");
}

#[test]
fn a_tree_that_an_expression_makes_lives_as_long_as_the_value() {
    let made: Value<'static> = get("parse-xml('<a><b k=\"1\"/></a>')//b").unwrap();
    assert_eq!(made.as_node().unwrap().attribute("k"), Some("1"));
    assert_eq!(outcome("name(..)", &made), "a");
    assert_eq!(code_of(&made.to::<Element<'_>>().unwrap_err()), "XPTY0004");
}

#[test]
fn variables_take_rust_values_and_nodes_of_several_trees() {
    let [old, new] = ["<l><i k='1'/><i k='2'/></l>", "<l><i k='2'/><i k='3'/></l>"]
        .map(|xml| Document::parse(xml).unwrap());
    let context = Context::new(&new)
        .variable("old", &old)
        .variable("first", old.select("//i[1]").unwrap())
        .variable("names", HashMap::from([("3", "three")]))
        .variable("sizes", Value::array([vec![1, 2], vec![]]))
        .variable("Q{urn:v}none", None::<f64>);
    let expression = "$names(//i[not(@k = $old//@k)]/@k), count($first | $old//i | //i), array:size($sizes), count($Q{urn:v}none)";
    assert_eq!(outcome(expression, context), "three 4 2 0");
    assert_eq!(
        outcome("$n + 1, $n = '07'", Context::new(()).variable("n", Value::untyped("07"))),
        "8 true"
    );
}

#[test]
fn a_function_can_go_from_one_evaluation_to_another() {
    let adder = XPath::new("function($n) { $n + $step }").unwrap();
    let adder: Value<'_> = adder.evaluate(Context::new(()).variable("step", 10)).unwrap();
    assert_eq!(
        outcome("for-each(1 to 2, $add)", Context::new(()).variable("add", &adder)),
        "11 12"
    );

    let error = XPath::new("$add('x')")
        .unwrap()
        .evaluate::<f64>(Context::new(()).variable("add", adder))
        .unwrap_err();
    assert!(error.excerpt().unwrap().contains("$n + $step"), "{error:#}");
}

#[test]
fn an_expression_can_be_a_column_and_a_key() {
    let into_dom = |expression| XPath::new(expression).unwrap().into_dom(|context| context);
    let book = Document::parse("<book><by>b</by><by>a</by></book>").unwrap();
    let value = |expression| into_dom(expression).evaluate(&book).unwrap();
    assert_eq!(value("//by[matches(., '.')]").as_nodes().unwrap().len(), 2);
    assert_eq!(value("sort(//by)").string(), "a; b");
    assert_eq!(value("1 div 3").string(), "0.333333333333333333");
    assert!(!value("0.0").boolean());
}
