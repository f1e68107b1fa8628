//! XPath, where the outside suites do not reach.

use quick_dom::xpath::{Context, Options, Value, XPath};
use quick_dom::{Document, ErrorKind, Limit, Parser};

use crate::helpers::*;

/// The value as a string, or the text of each node. It must be the same once the tree is edited.
#[track_caller]
fn answer(document: &Document, expression: &str) -> String {
    let xpath = Options::new().document_names(true).string_functions().compile(expression).unwrap();
    let mut edited = document.clone();
    edited.create_comment("").unwrap();
    let [parsed, edited] = [document, &edited].map(|document| {
        let value = xpath.evaluate(document).unwrap();
        assert_eq!(document.select_string(&xpath).unwrap(), value.string());
        assert_eq!(document.select_boolean(&xpath).unwrap(), value.boolean());
        let Value::Nodes(nodes) = value else { return value.string() };
        nodes.iter().map(|node| node.text_content()).collect::<Vec<_>>().join("|")
    });
    assert_eq!(parsed, edited, "{expression}");
    parsed
}

#[track_caller]
fn assert_answers(document: &Document, cases: &[(&str, &str)]) {
    for (expression, expected) in cases {
        assert_eq!(answer(document, expression), *expected, "{expression}");
    }
}

#[test]
fn text_is_joined_across_cdata_and_references() -> Outcome {
    let xml = "<!DOCTYPE a SYSTEM 'a.dtd' [<!ENTITY e 'v<b>w</b>x'><!ENTITY none ''>]><a>&none;t<![CDATA[u]]>&e;&far;y<c><![CDATA[]]></c></a>";
    for keeps in [false, true] {
        let document = Parser::new().keep_entity_references(keeps).parse(xml)?;
        assert_answers(
            &document,
            &[
                ("/a/text()", "tuv|x&far;y"),
                ("//text()", "tuv|w|x&far;y"),
                ("count(//node())", "6"),
                ("//c/preceding::node()", "tuv|w|w|x&far;y"),
                ("//b/preceding-sibling::node() | //b/following-sibling::text()", "tuv|x&far;y"),
                ("name(//b/..)", "a"),
                ("count(/node())", "1"),
            ],
        );
        let cdata = document
            .root()?
            .descendants()
            .find(|node| node.node_value() == Some("u"))
            .ok_or("no u")?;
        assert_eq!(cdata.select_string(".")?, "tuv");
    }
    Ok(())
}

#[test]
fn numbers_are_read_written_and_rounded_by_the_standard() {
    assert_answers(
        &parse("<a/>"),
        &[
            ("0.1 + 0.2", "0.30000000000000004"),
            ("9876543210 * 100000000000", "987654321000000000000"),
            ("concat(-0, ' ', 1 div -0, ' ', 0 div 0)", "0 -Infinity NaN"),
            (
                "concat(number('1e3'), number('+1'), number('inf'), number('.'), number(' -.5\n'))",
                "NaNNaNNaNNaN-0.5",
            ),
            (
                "concat(round(0.49999999999999994), round(2.5), round(-2.5), 1 div round(-0.2))",
                "03-2-Infinity",
            ),
            ("concat(-5 mod 2, 5 mod -2, 5.5 mod 2)", "-111.5"),
            (
                "concat(string-length('é𝄞'), substring('é𝄞x', 2, 1), translate('é𝄞', '𝄞é𝄞', 'a'))",
                "2𝄞a",
            ),
        ],
    );
}

#[test]
fn attributes_and_namespaces_have_their_own_axes() {
    assert_answers(
        &parse("<a xmlns='urn:d' xmlns:p='urn:p' k='1'><b xmlns='' p:k='2'>t</b><c/></a>"),
        &[
            ("//@*", "1|2"),
            ("count(//namespace::*)", "8"),
            ("//b/namespace::*[name() != 'xml'] | //b/@*", "urn:p|2"),
            ("count(/a/@k/following::*)", "2"),
            ("name(//b/namespace::p/..)", "b"),
            ("count(//c/namespace::p/preceding::*)", "1"),
        ],
    );
}

#[test]
fn the_first_node_is_the_first_in_document_order() {
    assert_answers(
        &parse("<a><a><b>1</b></a><b>2</b></a>"),
        &[("string(//a/b)", "1"), ("//b[1]", "1|2"), ("(//b)[1]", "1"), ("(//b)[last()]", "2")],
    );
}

#[test]
fn joins_give_what_a_walk_would() {
    let document = parse("<r><n k='1'>a<n k='1'>b</n></n><n k='2'>c</n><n k='1'>d</n></r>");
    for axis in ["preceding", "following", "preceding-sibling", "following-sibling"] {
        let walked = answer(&document, &format!("//n[@k = {axis}::n[position() > 0]/@k]"));
        assert_eq!(answer(&document, &format!("//n[@k = {axis}::n/@k]")), walked);
        assert!(!walked.is_empty());
    }
    assert_answers(
        &document,
        &[
            ("//n[not(@k = preceding::n/@k)]", "ab|b|c"),
            ("//n[@k != //n[. = 'c']/@k]", "ab|b|d"),
            ("//n[@k > //@k]", "c"),
        ],
    );
}

#[test]
fn one_call_reads_names_as_the_document_writes_them() -> Outcome {
    let soap = parse(
        "<s:Envelope xmlns:s='urn:s'><s:Body><r xmlns='urn:d' xmlns:m='urn:m'><m:v>7</m:v></r></s:Body></s:Envelope>",
    );
    assert_eq!(soap.select_number("/s:Envelope/s:Body/r/m:v")?, 7.0);
    assert!(!soap.select_boolean("//v")?);
    assert!(!soap.select_boolean(&XPath::new("//r")?)?);
    assert!(soap.select_boolean(
        &Options::new().namespace("", "urn:d").namespace("x", "urn:m").compile("//r/x:v")?
    )?);
    let plain = Parser::new().namespaces(false).parse("<p:a p:k='1'/>")?;
    assert_eq!(plain.select_string("/p:a/@p:k")?, "1");
    Ok(())
}

#[test]
fn edited_and_detached_trees_have_an_order_and_a_root() -> Outcome {
    let mut document = parse("<r><a>1</a><b xml:id='i'><a>2</a><a>3</a></b></r>");
    document.append_child(id(&document, "r"), id(&document, "a"))?;
    assert_eq!(answer(&document, "//a"), "2|3|1");
    let b = document.remove_child(id(&document, "r"), id(&document, "b"))?;
    let inner = document.node(b)?.last_child().ok_or("no child")?;
    assert_eq!(
        inner.select_string("concat(name(/), count(//a), preceding::a, name(id('i')))")?,
        "b22b"
    );
    let error = document.select(("$n", [("n", inner.select(".")?)])).unwrap_err();
    assert!(error.message().contains("another tree"));
    Ok(())
}

#[test]
fn what_is_found_can_be_edited() -> Outcome {
    let mut document = parse("<r><a k='1'/>t<![CDATA[u]]><a/></r>");
    for id in document.select("//a[@k] | //text()")?.ids() {
        document.unlink(id)?;
    }
    assert_eq!(document.to_xml()?, "<r><a/></r>");
    Ok(())
}

#[test]
fn variables_and_functions() -> Outcome {
    let document = parse(r#"<r><a k="it's &quot;">X</a><a>y</a></r>"#);
    assert_eq!(document.select_string(("//a[@k = $k]", [("k", "it's \"")]))?, "X");
    assert_eq!(document.select_string(("//a[$n]", [("n", 2)]))?, "y");
    assert_eq!(
        document.select_number(("count($all[2] | $all)", [("all", document.select("//a")?)]))?,
        2.0
    );
    assert_eq!(
        XPath::new("last() - position()")?.evaluate(Context::new(&document).position(2, 5))?,
        Value::Number(3.0)
    );
    assert_answers(
        &document,
        &[("upper-case(string-join(//a[ends-with(lower-case(.), 'x') or . = 'y'], ','))", "X,Y")],
    );
    let options = Options::new()
        .function("number-of", 1..=1, |arguments| Ok(arguments[0].string().parse::<u32>()?.into()));
    let error = options.compile("//a[number-of(.)]")?.evaluate(&document).unwrap_err();
    assert!(error.downcast_ref::<std::num::ParseIntError>().is_some());
    Ok(())
}

#[test]
fn a_bad_expression_says_where_and_what_was_expected() {
    for (expression, expected) in [
        ("", "1:1: expected an expression, found the end"),
        ("//a[@k = 'x]", "1:10: expected a closing '"),
        ("//a[1", "1:6: expected an operator or \"]\""),
        ("a b", "1:3: expected an operator or the end"),
        ("/a/", "1:4: expected a step"),
        ("sideways::a", "1:1: expected an axis"),
        ("count(1)", "1:7: expected nodes for count(), found a number"),
        ("concat(1)", "1:1: expected at least 2 arguments"),
        (
            "lower-case(.)",
            "1:1: XPath 1.0 has no function lower-case(); xpath::Options::string_functions",
        ),
        ("//none[q:a]", "1:8: the prefix \"q\" is not bound"),
        ("//none[$v]", "1:8: the variable $v has no value"),
    ] {
        let error = parse("<a/>").select_string(expression).unwrap_err();
        assert!(error.to_string().starts_with(expected), "{error}");
        assert_eq!(error.kind(), ErrorKind::Expression);
        assert!(format!("{error:#}").ends_with('^'));
    }
}

#[test]
fn nothing_recurses_on_the_document_or_on_a_chain() -> Outcome {
    let xml = "<a>".repeat(9000) + &"</a>".repeat(9000);
    assert_answers(
        &parse(&xml),
        &[("count(//a//a/ancestor::a/following::a)", "0"), ("count(//a/namespace::*)", "9000")],
    );
    let document = parse("<a/>");
    assert_eq!(document.select_number(&format!("{}1", "1+".repeat(20_000)))?, 20_001.0);
    assert!(document.select_boolean(&format!("{}a", "a/../".repeat(5000)))?);
    let nested = |depth| {
        format!(
            "{}a{}",
            "self::node()[1 and 1 = 1 + ".repeat(depth),
            "]/self::node()/self::node()/a".repeat(depth)
        )
    };
    document.select(&nested(64))?;
    assert_eq!(document.select(&nested(65)).unwrap_err().kind(), ErrorKind::Limit(Limit::Nesting));
    Ok(())
}

#[test]
fn the_peers_cliffs_take_few_steps_and_other_work_can_be_limited() -> Outcome {
    let steps = |count: usize, most, expression: &str| {
        let items: String = (0..count).map(|n| format!("<a k='{n}'/>")).collect();
        Options::new()
            .max_steps(most)
            .compile(expression)?
            .evaluate(&parse(&format!("<r>{items}</r>")))
            .map(drop)
    };
    for expression in [
        "//a/following::a",
        "//a/preceding::a",
        "/*/*/following-sibling::*",
        "//a/preceding-sibling::*[1]",
        "//a/..//a",
        "//a[@k = //a/@k]",
        "//a[@k < //a/@k]",
        "//a[not(@k = preceding::a/@k)]",
        "//a[following::b]",
        "//a[following-sibling::b]",
        "//a[@k = ../a/@k]",
        "//a[@k = following-sibling::a/@k]",
        "//a[//a[//a[//a[//a[//a[//b]]]]]]",
    ] {
        steps(2000, 60_000, expression)?;
    }
    steps(
        20,
        100_000,
        &format!("//a{}{}", "[../a".repeat(12), "[b]".to_owned() + &"]".repeat(12)),
    )?;
    let error = steps(2000, 60_000, "//a[count(preceding::a) = 7]").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit(Limit::ExpressionSteps));
    Ok(())
}

#[test]
fn a_compiled_expression_serves_records_on_any_thread() -> Outcome {
    let xpath = XPath::new("sum(/*/@n)")?;
    let mut sum = 0.0;
    let xml = format!("<r>{}</r>", "<a n='2'/>".repeat(20_000));
    Parser::new().threads(2).map_records(
        &xml,
        "a",
        |record| record.select_number(&xpath),
        |n| {
            sum += n?;
            Ok(())
        },
    )?;
    assert_eq!(sum, 40_000.0);
    Ok(())
}

#[test]
fn variables_keep_the_quick_ways_and_functions_pay_for_their_text() -> Outcome {
    let document = parse(&format!("<r>{}</r>", "<a k='1'>some text</a>".repeat(2000)));
    let options = Options::new().max_steps(60_000).string_functions();
    let count = |expression, v: Value<'static>| {
        document.select_number((&options.compile(expression)?, [("v", v)]))
    };
    assert_eq!(count("count(//a[preceding::a/@k = $v])", "2".into())?, 0.0);
    assert_eq!(count("count(//a[preceding::a/@k = $v])", 1.into())?, 1999.0);
    assert_eq!(count("count(//a/following-sibling::a[$v])", 2.into())?, 1998.0);
    for expression in ["string-join(//a, /)", "//a[ends-with(/, @k)]", "//a[@k < string(/)]"] {
        assert_eq!(
            count(expression, 0.into()).unwrap_err().kind(),
            ErrorKind::Limit(Limit::ExpressionSteps)
        );
    }
    Ok(())
}

#[test]
fn a_bound_prefix_never_matches_by_spelling_and_records_know_their_language() -> Outcome {
    let plain =
        Parser::new().namespaces(false).parse("<p:a xmlns:p='urn:other'>1<![CDATA[2]]></p:a>")?;
    assert!(!plain.select_boolean(&Options::new().namespace("p", "urn:p").compile("//p:a")?)?);
    assert_eq!(plain.select_first("//text()")?.ok_or("no text")?.parse_text::<u8>()?, 12);
    let record =
        Parser::new().records("<w xml:lang='en'><p/></w>", "p")?.next().ok_or("no record")??;
    assert!(record.select_boolean("/p[lang('en')]")?);
    Ok(())
}

#[test]
fn missing_attributes_are_those_that_a_last_step_names() -> Outcome {
    let shop = Document::parse("<r><a c='1'><b/></a><a/><b/></r>")?;
    for (expression, expected) in [
        ("//a/@c", "1 c"),
        ("//a / attribute::d", "2 d"),
        ("//a/@c | //b/@d", "1 c, 2 d"),
        ("(//a | //b)/@c", "3 c"),
        ("//@c", ""),
        ("/@c", ""),
        ("//a/@*", ""),
        ("//a/@c[1]", ""),
        ("//a[b/@c]", ""),
        ("//a/b", ""),
    ] {
        let mut found = Vec::new();
        for (lacking, name) in quick_dom::xpath::XPath::new(expression)?.missing_attributes() {
            found.push(format!("{} {name}", shop.select(&lacking)?.len()));
        }
        assert_eq!(found.join(", "), expected, "{expression}");
    }
    Ok(())
}
