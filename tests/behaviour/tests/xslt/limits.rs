//! What has no end meets a limit, and tail calls take no stack.

use quick_xslt::dom::Limit;
use quick_xslt::{Error, ErrorKind, Limits, Options};

use crate::{SHOP, outcome, rooted};

const AGAIN: &str = "<xsl:call-template name='main'/>";

fn under(limits: Limits, stylesheet: &str) -> Result<String, Error> {
    Options::new().limits(limits).compile(stylesheet)?.transform(SHOP)?.to_text()
}

#[test]
fn tail_calls_take_no_stack() {
    let template = "<xsl:template name='down'><xsl:param name='n'/><xsl:choose><xsl:when test='$n = 0'>done</xsl:when><xsl:otherwise>\
        <xsl:call-template name='down'><xsl:with-param name='n' select='$n - 1'/></xsl:call-template></xsl:otherwise></xsl:choose></xsl:template>";
    let call = "<xsl:call-template name='down'><xsl:with-param name='n' select='50000'/></xsl:call-template>";
    assert_eq!(outcome(&rooted("1.0", call, template)), "done");

    let function = "<xsl:function name='my:sum' as='xs:integer'><xsl:param name='n'/><xsl:param name='sum'/>\
        <xsl:sequence select='if ($n = 0) then $sum else my:sum($n - 1, $sum + $n)'/></xsl:function>";
    assert_eq!(outcome(&rooted("3.0", "{my:sum(50000, 0)}", function)), "1250025000");
}

#[test]
fn each_thing_without_end_meets_its_limit() {
    let limits = Limits::untrusted()
        .max_value_bytes(4 << 20)
        .max_evaluation_steps(5_000_000)
        .max_tail_calls(10_000);
    let forever =
        |body: &str| format!("<xsl:for-each select='1 to 2000000000'>{body}</xsl:for-each>");
    for (body, limit) in [
        (AGAIN.to_owned(), Limit::TailCalls),
        (format!("{AGAIN}x"), Limit::StackBytes),
        (format!("<xsl:try>{AGAIN}<xsl:catch>{AGAIN}</xsl:catch></xsl:try>"), Limit::StackBytes),
        (format!("<a>{AGAIN}</a>"), Limit::Depth),
        (forever("<a/>"), Limit::ValueBytes),
        (forever("some text"), Limit::ValueBytes),
        (forever("<xsl:message/>"), Limit::EvaluationSteps),
        (forever(""), Limit::EvaluationSteps),
    ] {
        let error = under(limits, &rooted("3.0", &body, "")).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit(limit), "{body}: {error}");
    }
}

#[test]
fn output_that_outgrows_its_tree_meets_a_limit() {
    let map = format!(
        "<xsl:output use-character-maps='m'/><xsl:character-map name='m'><xsl:output-character character='x' string='{}'/></xsl:character-map>",
        "y".repeat(1000)
    );
    let error =
        under(Limits::default().max_output_bytes(100_000), &rooted("3.0", &"x".repeat(1000), &map))
            .unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit(Limit::OutputBytes));
}

#[test]
fn a_deep_stylesheet_overflows_no_stack() {
    let depth = 9000;
    let error = under(
        Limits::default(),
        &rooted("3.0", &("<a>".repeat(depth) + &"</a>".repeat(depth)), ""),
    )
    .unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit(Limit::StackBytes));
}

#[test]
fn a_pattern_looks_at_each_ancestor_once() {
    let source = "<a>".repeat(100) + &"</a>".repeat(100);
    let rules = "<xsl:template match='/'><xsl:apply-templates select='//a'/></xsl:template><xsl:template match='*'/>\
        <xsl:template match='x//a//a//a//a//a'>x</xsl:template><xsl:template match='/a//a//a//a//a[not(*)]'>last</xsl:template>";
    let options = Options::new().limits(Limits::default().max_evaluation_steps(500_000));
    let result = options.compile(crate::module("3.0", rules)).unwrap().transform(source).unwrap();
    assert_eq!(result.value().to_string(), "last");
}
