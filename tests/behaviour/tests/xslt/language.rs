//! One case of each part of the language, and those that the suites lack.

use quick_xslt::{Options, Stylesheet, Value};

use crate::{SHOP, module, of_body, outcome, rooted, without_declaration};

#[test]
fn the_instructions_of_2_0_and_3_0_run() {
    for (body, expected) in [
        (
            "<xsl:for-each-group select='//item' group-by='@aisle'>{current-grouping-key()}:{current-group()};</xsl:for-each-group>",
            "1:tea jam;2:soap;",
        ),
        (
            "<xsl:for-each select='//item'><xsl:sort select='.' order='descending'/>{.};</xsl:for-each>",
            "tea;soap;jam;",
        ),
        (
            "<xsl:analyze-string select='\"a1b22\"' regex='\\d+'><xsl:matching-substring>[{.}]</xsl:matching-substring></xsl:analyze-string>",
            "[1][22]",
        ),
        (
            "<xsl:try>lost{1 idiv count(nothing)}<xsl:catch>{local-name-from-QName($err:code)}</xsl:catch></xsl:try>",
            "FOAR0001",
        ),
        (
            "<xsl:iterate select='//@price'><xsl:param name='sum' select='0'/><xsl:on-completion select='$sum'/>\
          <xsl:next-iteration><xsl:with-param name='sum' select='$sum + .'/></xsl:next-iteration></xsl:iterate>",
            "7.5",
        ),
        (
            "<xsl:merge><xsl:merge-source select='1, 4'><xsl:merge-key select='.'/></xsl:merge-source>\
          <xsl:merge-source select='2, 4'><xsl:merge-key select='.'/></xsl:merge-source>\
          <xsl:merge-action>{current-merge-group()};</xsl:merge-action></xsl:merge>",
            "1;2;4 4;",
        ),
        (
            "<xsl:variable name='m' as='map(*)'><xsl:map><xsl:map-entry key='1' select='2'/></xsl:map></xsl:variable>{$m(1)}",
            "2",
        ),
        ("<xsl:evaluate xpath='\"count(\" || \"//item)\"' context-item='.'/>", "3"),
        ("<xsl:for-each select='//item'><xsl:number format='(i)'/></xsl:for-each>", "(i)(ii)(iii)"),
        (
            "<xsl:where-populated><list><xsl:copy-of select='//nothing'/></list></xsl:where-populated><xsl:on-empty>none</xsl:on-empty>",
            "none",
        ),
    ] {
        assert_eq!(of_body(body), expected, "{body}");
    }
}

#[test]
fn an_accumulator_runs_on_a_tree_although_it_is_streamable() {
    let declarations = "<xsl:mode streamable='yes' use-accumulators='sum'/>\
        <xsl:accumulator name='sum' initial-value='0' streamable='yes'><xsl:accumulator-rule match='item[@price]' select='$value + @price'/></xsl:accumulator>\
        <xsl:template match='item'>{accumulator-before('sum')};</xsl:template>";
    assert_eq!(outcome(&module("3.0", declarations)), "3;7.5;7.5;");
}

#[test]
fn a_package_is_used_and_overridden() {
    let package = "<xsl:package name='urn:p' package-version='1.2' version='3.0' xmlns:xsl='http://www.w3.org/1999/XSL/Transform' xmlns:my='urn:my'>\
        <xsl:function name='my:rate' visibility='public'><xsl:sequence select='2'/></xsl:function>\
        <xsl:function name='my:gross' visibility='final'><xsl:param name='net'/><xsl:sequence select='$net * my:rate()'/></xsl:function></xsl:package>";
    let usage = "<xsl:use-package name='urn:p' package-version='1.*'><xsl:override>\
        <xsl:function name='my:rate' visibility='public'><xsl:sequence select='xsl:original() + 1'/></xsl:function></xsl:override></xsl:use-package>";
    let stylesheet = rooted("3.0", "{my:gross(5)}", usage);

    let result =
        Options::new().package(package).compile(&stylesheet).unwrap().transform(SHOP).unwrap();
    assert_eq!(result.value().to_string(), "15");
    assert!(Stylesheet::new(&stylesheet).unwrap_err().message().contains("Options::package"));
}

#[test]
fn the_error_of_a_variable_waits_until_that_is_used() {
    let variable = "<xsl:variable name='number' select='xs:integer(//item[1])'/>";
    assert_eq!(
        of_body(&format!(
            "{variable}<xsl:if test='//item[1] castable as xs:integer'>{{$number}}</xsl:if>fine"
        )),
        "fine"
    );
    assert_eq!(of_body(&format!("{variable}{{$number}}")), "FORG0001");
    // Only an `xsl:try` around the variable catches it.
    assert_eq!(
        of_body(&format!("{variable}<xsl:try>{{$number}}<xsl:catch>caught</xsl:catch></xsl:try>")),
        "FORG0001"
    );
    assert_eq!(
        of_body(&format!("<xsl:try>{variable}{{$number}}<xsl:catch>caught</xsl:catch></xsl:try>")),
        "caught"
    );
}

#[test]
fn tail_calls_convert_by_each_type_in_turn() {
    let functions = "<xsl:function name='my:f' as='xs:integer'><xsl:param name='n'/><xsl:param name='node'/>\
        <xsl:sequence select='if ($n = 0) then $node else my:g($node)'/></xsl:function>\
        <xsl:function name='my:g' as='xs:numeric'><xsl:param name='node'/><xsl:sequence select='my:f(0, $node)'/></xsl:function>";
    assert_eq!(outcome(&rooted("3.0", "{my:f(1, //item[1]/@price)}", functions)), "3");
}

#[test]
fn a_pattern_sees_no_captured_group() {
    let body = "<xsl:variable name='tea' select='//item[1]'/><xsl:analyze-string select='\"tea\"' regex='.+'>\
        <xsl:matching-substring><xsl:apply-templates select='$tea'/></xsl:matching-substring></xsl:analyze-string>";
    assert_eq!(
        outcome(&rooted(
            "3.0",
            body,
            "<xsl:template match='item[. = regex-group(0)]'>seen</xsl:template>"
        )),
        "tea"
    );
}

#[test]
fn a_transformation_can_begin_anywhere_with_values_of_rust() {
    let declarations = "<xsl:param name='sizes' as='xs:integer*'/><xsl:param name='sign' static='yes' select='\"?\"'/>\
        <xsl:template name='my:sum'><xsl:param name='more'/>{sum($sizes) + $more}{$sign}</xsl:template>\
        <xsl:template match='shop' mode='count'>{count(*)}</xsl:template>\
        <xsl:function name='my:pair' visibility='public'><xsl:param name='one'/><xsl:sequence select='map { $one: my:shout($one) }'/></xsl:function>";
    let options = Options::new()
        .static_param("sign", "!")
        .function("Q{urn:my}shout", |text: &str| text.to_uppercase());
    let stylesheet = options.compile(module("3.0", declarations)).unwrap();

    let sum = stylesheet
        .transformation()
        .template("my:sum")
        .param("sizes", [1, 2])
        .template_param("more", 4)
        .run()
        .unwrap();
    assert_eq!(sum.value().to_string(), "7!");
    let count = stylesheet.transformation().source(SHOP).mode("count").run().unwrap();
    assert_eq!(count.value().to_string(), "3");
    let pair = stylesheet
        .transformation()
        .function("Q{urn:my}pair", [Value::from("tea")])
        .raw(true)
        .run()
        .unwrap();
    assert_eq!(pair.value().to_json().unwrap(), r#"{"tea":"TEA"}"#);
}

#[test]
fn stripping_leaves_a_lent_tree_alone() {
    let stylesheet = Stylesheet::new(rooted(
        "3.0",
        "<xsl:copy-of select='.'/>",
        "<xsl:strip-space elements='*'/>",
    ))
    .unwrap();
    let document = quick_xslt::Document::parse("<a> <b/> </a>").unwrap();
    assert_eq!(
        without_declaration(&stylesheet.transform(&document).unwrap().to_text().unwrap()),
        "<a><b/></a>"
    );
    assert_eq!(document.root().unwrap().text_content(), "  ");
}

#[test]
fn one_stylesheet_serves_several_threads() {
    let stylesheet = Stylesheet::new(rooted(
        "3.0",
        "{key('k', /a/@want)}",
        "<xsl:key name='k' match='b' use='@id'/>",
    ))
    .unwrap();
    std::thread::scope(|scope| {
        for (want, expected) in [(1, "x"), (2, "y")] {
            let stylesheet = &stylesheet;
            scope.spawn(move || {
                let source = format!("<a want='{want}'><b id='1'>x</b><b id='2'>y</b></a>");
                assert_eq!(stylesheet.transform(source).unwrap().value().to_string(), expected);
            });
        }
    });
}

#[test]
fn an_instruction_of_a_later_version_runs_only_its_fallback() {
    let later = "<xsl:later version='4.0'><xsl:element version='3.0'/><xsl:fallback>old</xsl:fallback></xsl:later>";
    assert_eq!(of_body(later), "old");
}

#[test]
fn a_stylesheet_may_refuse_the_global_context_item() {
    let declarations =
        "<xsl:global-context-item use='absent'/><xsl:variable name='shop' select='/shop'/>";
    assert_eq!(outcome(&rooted("3.0", "{$shop}", declarations)), "XPDY0002");
}

#[test]
fn a_function_makes_new_nodes_in_each_call_also_if_it_gives_a_string() {
    let functions = "<xsl:function name='my:id' as='xs:string'><xsl:param name='start'/>{$start}{my:new()}</xsl:function>\
        <xsl:function name='my:new'><xsl:variable name='node'><x/></xsl:variable>{generate-id($node)}</xsl:function>";
    let body = "{count(distinct-values((1 to 3) ! my:id('a')))}";
    assert_eq!(outcome(&rooted("3.0", body, functions)), "3");
}
