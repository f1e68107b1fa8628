//! What people come to XPath 3.1 for, and what the W3C's suite leaves open.

use quick_xpath::{Context, Document, Options, Query, Value, XPath};

use crate::outcome;

#[test]
fn decimals_and_integers_are_exact_at_any_size() {
    for (expression, expected) in [
        ("0.1 + 0.2", "0.3"),
        ("sum(('19.99', '0.01', '1') ! xs:decimal(.))", "21"),
        ("3214282912345698765432161182 mod 97", "1"),
        ("9223372036854775807 + 1", "9223372036854775808"),
        (
            "fold-left(1 to 25, 1, function($product, $factor) { $product * $factor })",
            "15511210043330985984000000",
        ),
        ("12345678901234567890.123456789 * 100", "1234567890123456789012.3456789"),
        ("1 div 3", "0.333333333333333333"),
        (
            "round(2.675, 2), round(2.675e0, 2), round(-2.5), round-half-to-even(0.125, 2)",
            "2.68 2.67 -2 0.12",
        ),
        (
            "format-number(1234567890123456789012.345, '#,##0.00')",
            "1,234,567,890,123,456,789,012.34",
        ),
        ("100000000000000000001 gt 100000000000000000000", "true"),
    ] {
        assert_eq!(outcome(expression, ()), expected, "{expression}");
    }
}

#[test]
fn a_map_keeps_the_order_of_its_keys() {
    assert_eq!(
        outcome(r#"parse-json('{"z": 1, "a": 2, "m": 3}') => map:put('a', 4) => map:keys()"#, ()),
        "z a m"
    );
    assert_eq!(
        outcome("map:merge((map { 'z': 1, 'a': 2 }, map { 'z': 3, 'b': 4 }))", ()),
        r#"{"z":1,"a":2,"b":4}"#
    );
}

#[test]
fn a_long_range_is_never_built() {
    assert_eq!(
        outcome("count(1 to 2000000000), (1 to 2000000000)[last()], 77 = 1 to 2000000000", ()),
        "2000000000 2000000000 true"
    );
    assert_eq!(
        outcome(
            "head((1 to 2000000000)[. mod 1000 = 0]), subsequence(1 to 2000000000, 1999999999)",
            ()
        ),
        "1000 1999999999 2000000000"
    );
}

#[test]
fn what_is_not_reached_raises_no_error() {
    let shop = Document::parse("<shop><item/><item/></shop>").unwrap();
    assert_eq!(outcome("//item ! (if (@k) then 1 idiv 0 else 'none')", &shop), "none none");
    assert_eq!(outcome("let $wrong := 1 idiv 0 return 'unused'", ()), "unused");
    assert_eq!(outcome("//nothing[1 idiv 0]", &shop), "");
}

#[test]
fn the_compatibility_mode_forgives_as_1_0_does() {
    let list = Document::parse("<list><n>1</n><n>2</n><n>x</n></list>").unwrap();
    let options = Options::new().compatibility_mode(true);
    for (expression, compatible, strict) in [
        ("upper-case(//n)", "1", "XPTY0004"),
        ("'2' * 3", "6", "XPTY0004"),
        ("'n' || 1e6 + 1", "n1000001", "n1.000001E6"),
        ("sum(//n)", "NaN", "FORG0001"),
        ("//n[. > 1]", "2", "FORG0001"),
        ("//missing + 1", "NaN", ""),
        ("1 to count(//n) - 1", "1 2", "1 2"),
        ("xs:date('2027-01-02') < xs:date('2027-10-01')", "true", "true"),
    ] {
        assert_eq!(
            options.compile(expression).unwrap().evaluate::<Value<'_>>(&list).unwrap().to_string(),
            compatible,
            "{expression}"
        );
        assert_eq!(outcome(expression, &list), strict, "{expression}");
    }
}

#[test]
fn a_query_reads_names_as_the_document_writes_them() {
    let xml = "<a xmlns='urn:a' xmlns:p='urn:p'><b/><p:b/><c xmlns:q='urn:q' xmlns:map='urn:m'><q:b/><map:b/></c></a>";
    let document = Document::parse(xml).unwrap();
    let count = |path: &str| document.query::<usize>(&format!("count({path})"));
    assert_eq!(
        ["/a/b", "//p:b", "//q:b", "//*:b", "//map:b", "//element(b)", "//Q{}b"]
            .map(|path| count(path).unwrap()),
        [1, 1, 1, 4, 1, 1, 0]
    );
    assert_eq!(crate::code_of(&count("//z:b").unwrap_err()), "XPST0081");
    assert!(document.query::<bool>("node-name((//p:b)[1]) eq xs:QName('p:b')").unwrap());
    assert_eq!(outcome("count(/a)", &document), "0");
}

#[test]
fn the_time_is_that_of_the_context() {
    let now = || Context::new(()).now("2027-03-01T00:30:00+01:00".parse().unwrap());
    assert_eq!(outcome("current-date(), implicit-timezone()", now()), "2027-03-01+01:00 PT1H");
    assert_eq!(outcome("xs:time('12:00:00') eq xs:time('11:00:00Z')", now()), "true");
    assert_eq!(
        outcome("implicit-timezone(), year-from-date(current-date()) gt 2020", ()),
        "PT0S true"
    );
}

#[test]
fn collations_and_places_come_with_their_features() {
    assert_eq!(outcome("sort(('b', 'Ä', 'a'))", ()), "a b Ä");
    assert_eq!(
        outcome("sort(('b', 'Ä', 'a'), 'http://www.w3.org/2013/collation/UCA?lang=de')", ()),
        "a Ä b"
    );
    assert_eq!(
        outcome(
            "format-dateTime(xs:dateTime('2027-07-01T12:00:00Z'), '[H]:[m] [ZN]', (), (), 'Europe/Paris')",
            ()
        ),
        "14:00 CEST"
    );
}

#[test]
fn one_expression_serves_several_threads() {
    let xpath = XPath::new("sum(//n ! xs:decimal(.))").unwrap();
    std::thread::scope(|scope| {
        for count in 1..=4 {
            let xpath = &xpath;
            scope.spawn(move || {
                let list =
                    Document::parse(format!("<list>{}</list>", "<n>1.5</n>".repeat(2 * count)))
                        .unwrap();
                assert_eq!(xpath.evaluate::<usize>(&list).unwrap(), 3 * count);
            });
        }
    });
}

#[test]
fn a_loop_around_an_expression_changes_nothing_in_it() {
    let list = Document::parse("<r><x t='n' v='5'/><x t='s' v='abc'/><a/></r>").unwrap();
    assert_eq!(outcome("count(/r/a[preceding::x[@t = 'n']/@v = 5])", &list), "1");
    assert_eq!(
        outcome(
            "for $x in (5, 5, 5) return some $y in //x/xs:integer(@v) satisfies $y = $x",
            &list
        ),
        "true true true"
    );
    assert_eq!(
        outcome("for $x in (5, 5, 5) return (//x/xs:integer(@v))[. = $x][1]", &list),
        "5 5 5"
    );

    let fold = "(0, 1, 2) ! function($zero) { fold-left((1 to 50000) ! (. * 2), $zero, function($sum, $n) { $sum + $n }) }(.)";
    let little_memory = quick_xpath::Limits::default().max_value_bytes(100_000);
    assert_eq!(
        outcome(fold, Context::new(()).limits(little_memory)),
        "2500050000 2500050001 2500050002"
    );
}

#[test]
fn merging_keeps_the_order_of_keys_whatever_the_sizes() {
    for size in [2, 1000] {
        let keys = format!(
            "map:merge((map {{ 'a': 0, 2: 0 }}, map:merge((1 to {size}) ! map {{ .: . }}))) => map:keys() => subsequence(1, 3)"
        );
        assert_eq!(outcome(&keys, ()), "a 2 1");
    }
}

#[test]
fn what_cannot_be_serialised_is_an_error() {
    for (arguments, expected) in [
        ("parse-xml('<a>é</a>'), map { 'encoding': 'us-ascii' }", "<a>&#xE9;</a>"),
        ("parse-xml('<é/>'), map { 'encoding': 'us-ascii' }", "SERE0008"),
        ("parse-xml('<a><!--é--></a>'), map { 'encoding': 'us-ascii' }", "SERE0008"),
        ("'é', map { 'encoding': 'us-ascii', 'method': 'text' }", "SERE0008"),
        ("('x', parse-xml('<a/>')), map { 'doctype-system': 'a.dtd' }", "SEPM0004"),
        ("parse-xml('<a/>'), map { 'doctype-system': 'a.dtd', 'version': '1.1' }", "SEPM0009"),
        ("[1.5e6, 1e30], map { 'method': 'json' }", "[1500000,1.0E30]"),
    ] {
        assert_eq!(outcome(&format!("serialize({arguments})"), ()), expected, "{arguments}");
    }
}

#[test]
fn an_untyped_value_beside_a_uri_is_read_as_one() {
    assert_eq!(
        outcome("xs:untypedAtomic(' x ') = xs:anyURI('x'), xs:untypedAtomic(' x ') = 'x'", ()),
        "true false"
    );
}
