//! XSLT 1.0 and EXSLT. Each expected value is what xsltproc gives, which a test checks.

use std::path::Path;
use std::process::Command;

use quick_xslt::{Options, Stylesheet};

use crate::{SHOP, outcome, rooted, without_declaration};

const VALUES: &[(&str, &str)] = &[
    ("//item", "tea"),
    ("0.1 + 0.2", "0.3"),
    ("10div 4", "2.5"),
    ("1 div 0", "Infinity"),
    ("1 &lt; 2 &lt; 3", "true"),
    ("number('+44')", "NaN"),
    ("count(id(12))", "0"),
    ("format-number(0.5, '#.##')", "0.5"),
    ("format-number(2.5, '0')", "3"),
    ("format-number(987654321, '#,##,##0')", "987,654,321"),
    ("format-number(-1234.5, '#,##0.00;(#)')", "(1,234.50)"),
    ("format-number(0.256, '#%')", "26%"),
    ("format-number(1234.5, '0.#0')", "1234.5"),
    ("count(set:distinct(//@aisle))", "2"),
    ("count(set:leading(//item, //item[3]))", "2"),
    ("str:tokenize('a b,c', ', ')[3]", "c"),
    ("str:padding(5, 'ab')", "ababa"),
    ("str:replace('a1b', '1', 'x')", "axb"),
    ("str:encode-uri('a b/é', true())", "a%20b%2F%C3%A9"),
    ("math:max(//@price)", "4.5"),
    ("math:sqrt(2)", "1.414213562373095"),
    ("date:add('2024-01-31', 'P1M')", "2024-02-29"),
    ("date:difference('2024-01-01', '2024-03-01')", "P60D"),
    ("date:week-in-year('2021-01-01')", "53"),
    ("exsl:object-type(1)", "number"),
];

/// The body of the first template, further declarations, and the result.
const STYLESHEETS: &[(&str, &str, &str)] = &[
    (
        "<o><xsl:for-each select='shop'><xsl:value-of select=\"count(*[dyn:evaluate('name(current())') = 'shop'])\"/></xsl:for-each></o>",
        "",
        "<o>3</o>",
    ),
    (
        "<o><xsl:for-each select=\"str:tokenize('5 +7 1')\"><xsl:sort data-type='number'/><xsl:value-of select='.'/></xsl:for-each></o>",
        "",
        "<o>+715</o>",
    ),
    (
        "<html lang='de'><a name='t'/><br/><input checked=''/></html>",
        "<xsl:output method='xml' doctype-public='-//W3C//DTD XHTML 1.0 Strict//EN' doctype-system='x.dtd'/>",
        "<!DOCTYPE html PUBLIC \"-//W3C//DTD XHTML 1.0 Strict//EN\" \"x.dtd\">\n\
         <html xmlns=\"http://www.w3.org/1999/xhtml\" lang=\"de\" xml:lang=\"de\"><a name=\"t\" id=\"t\"></a><br /><input checked=\"checked\" /></html>",
    ),
    ("<o><xsl:value-of select='1'/> <!-- c -->;<!-- c --> </o>", "", "<o>1;</o>"),
    ("<o><xsl:text>a<!-- c --> </xsl:text></o>", "", "<o>a </o>"),
    ("<o/>", "<xsl:template match='/|*' priority='0'><other/></xsl:template>", "<o/>"),
    ("<o/>", "<xsl:decimal-format grouping-separator=''/><xsl:output method='XML'/>", "<o/>"),
    (
        "<o><xsl:for-each select='//item'><xsl:sort order='asc' data-type='string'/><xsl:value-of select='.'/></xsl:for-each></o>",
        "",
        "<o>jamsoaptea</o>",
    ),
    ("<o><xsl:value-of select='1' stray='yes'/></o>", "", "<o>1</o>"),
    ("<o xsl:use-attribute-sets='missing'/>", "", "<o/>"),
    (
        "<o><xsl:if test='0'><xsl:call-template name='missing'/><xsl:value-of select='$missing'/></xsl:if></o>",
        "",
        "<o/>",
    ),
    (
        "<o><xsl:value-of select='$twice'/></o>",
        "<xsl:param name='twice' select='1'/><xsl:param name='twice' select='2'/>",
        "<o>1</o>",
    ),
    (
        "<o><xsl:for-each select='*'><xsl:number count='item' format='(1)'/><xsl:number level='any' count='item'/></xsl:for-each></o>",
        "",
        "<o>0</o>",
    ),
    (
        "<xsl:variable name='two' select='2'/><o><xsl:value-of select=\"dyn:evaluate('$two * 3')\"/></o>",
        "",
        "<o>6</o>",
    ),
    (
        "<xsl:variable name='tree'><a/><a/></xsl:variable><o><xsl:value-of select='count(exsl:node-set($tree)/a)'/></o>",
        "",
        "<o>2</o>",
    ),
    (
        "<o><xsl:value-of select='my:twice(4)'/></o>",
        "<func:function name='my:twice'><xsl:param name='n'/><func:result select='2 * $n'/></func:function>",
        "<o>8</o>",
    ),
    (
        "<xsl:variable name='raw'><xsl:text disable-output-escaping='yes'>&lt;b/></xsl:text></xsl:variable><o><xsl:copy-of select='$raw'/></o>",
        "",
        "<o><b/></o>",
    ),
    (
        "<html><body>a<br/></body></html>",
        "<xsl:output method='html' indent='no' doctype-system='about:legacy-compat'/>",
        "<!DOCTYPE html>\n<html><body>a<br></body></html>",
    ),
];

fn cases() -> impl Iterator<Item = (String, &'static str)> {
    let of_value = |&(expression, expected)| {
        (
            rooted(
                "1.0",
                &format!("<xsl:value-of select=\"{expression}\"/>"),
                "<xsl:output method='text'/>",
            ),
            expected,
        )
    };
    let of_stylesheet =
        |&(body, declarations, expected)| (rooted("1.0", body, declarations), expected);
    VALUES.iter().map(of_value).chain(STYLESHEETS.iter().map(of_stylesheet))
}

#[test]
fn we_give_what_xsltproc_gives() {
    for (stylesheet, expected) in cases() {
        assert_eq!(outcome(&stylesheet), expected, "{stylesheet}");
    }
}

#[test]
fn what_is_left_out_gets_a_warning() {
    let stylesheet = Stylesheet::new(rooted(
        "1.0",
        "<o>x<xsl:attribute name='late'/><xsl:copy-of select='key(\"k\", 1)'/></o>",
        "",
    ))
    .unwrap();
    let result = stylesheet.transform(SHOP).unwrap();
    assert_eq!(without_declaration(&result.to_text().unwrap()), "<o>x</o>");
    assert_eq!(result.warnings().len(), 2);
}

#[test]
fn an_error_that_would_leave_an_element_open_is_not_forgiven() {
    let declarations =
        "<xsl:mode on-no-match='shallow-copy'/><xsl:template match='@aisle'>text</xsl:template>";
    assert_eq!(outcome(&rooted("1.0", "<o><xsl:apply-templates/></o>", declarations)), "XTDE0410");
}

#[test]
fn an_included_module_excludes_a_namespace_for_what_follows_it() {
    let folder = tempfile::tempdir().unwrap();
    let start = "<xsl:stylesheet version='1.0' xmlns:xsl='http://www.w3.org/1999/XSL/Transform' xmlns:d='urn:d'";
    std::fs::write(
        folder.path().join("part.xsl"),
        format!("{start} exclude-result-prefixes='d'/>"),
    )
    .unwrap();
    for (instruction, expected) in [("include", "<o/>"), ("import", "<o xmlns:d=\"urn:d\"/>")] {
        let file = folder.path().join("main.xsl");
        let declarations = format!(
            "<xsl:{instruction} href='part.xsl'/><xsl:template match='/'><o/></xsl:template>"
        );
        std::fs::write(&file, format!("{start}>{declarations}</xsl:stylesheet>")).unwrap();
        let stylesheet = Options::new().local_files(true).compile(&file).unwrap();
        assert_eq!(
            without_declaration(&stylesheet.transform(SHOP).unwrap().to_text().unwrap()),
            expected
        );
    }
}

#[test]
fn a_later_version_forgives_nothing() {
    assert_eq!(outcome(&rooted("2.0", "<xsl:value-of select='1' stray='yes'/>", "")), "XTSE0090");
    assert_eq!(outcome(&rooted("2.0", "<o>x<xsl:attribute name='late'/></o>", "")), "XTDE0410");
}

fn by_xsltproc(stylesheet: &Path, source: &Path) -> Vec<u8> {
    let folder = source.parent().unwrap();
    Command::new("xsltproc")
        .arg("--nonet")
        .args([stylesheet, source])
        .current_dir(folder)
        .output()
        .unwrap()
        .stdout
}

#[test]
#[ignore = "needs xsltproc; .ci/run runs it"]
fn xsltproc_gives_what_we_expect() {
    let folder = tempfile::tempdir().unwrap();
    let [file, source] = ["case.xsl", "shop.xml"].map(|name| folder.path().join(name));
    std::fs::write(&source, SHOP).unwrap();
    for (stylesheet, expected) in cases() {
        std::fs::write(&file, &stylesheet).unwrap();
        let printed = String::from_utf8(by_xsltproc(&file, &source)).unwrap();
        assert_eq!(without_declaration(&printed), expected, "{stylesheet}");
    }
}

const BOOK: &str = "<book id='b'><title>Tea</title><chapter id='c'><title>Brewing</title>\
    <para>See <xref linkend='t'/> &amp; wait<footnote id='f'><para>Not long.</para></footnote>.</para>\
    <table id='t'><title>Times</title><tgroup cols='2'><tbody><row id='w'><entry>green</entry><entry>2</entry></row></tbody></tgroup></table>\
    <sect1 id='s'><title>Steps</title><orderedlist><listitem id='l'><para>Boil <emphasis>water</emphasis>.</para></listitem></orderedlist></sect1></chapter>\
    <refentry id='r'><refentryinfo><date>2027-01-02</date></refentryinfo><refmeta><refentrytitle>brew</refentrytitle><manvolnum>1</manvolnum></refmeta>\
    <refnamediv id='n'><refname>brew</refname><refpurpose>make tea</refpurpose></refnamediv>\
    <refsect1 id='o'><title>Options</title><para><option>--hot</option> boils it.</para></refsect1></refentry></book>";

/// Its words and tags in any order within a tag, so that indentation and the order of attributes do not count.
fn comparable(output: &[u8]) -> Vec<Vec<String>> {
    let text = String::from_utf8_lossy(output);
    let is_generated_id = |word: &str| word.starts_with("id=\"id");
    let words_of = |part: &str| {
        let mut words = Vec::from_iter(
            part.split_whitespace()
                .filter(|word| !word.starts_with("xmlns") && !is_generated_id(word))
                .map(str::to_owned),
        );
        if part.contains("=\"") {
            words = Vec::from_iter(words.iter().map(|word| word.trim_end_matches('/').to_owned()));
            words.sort();
        }
        words
    };
    text.split(['<', '>']).map(words_of).filter(|words| !words.is_empty()).collect()
}

#[test]
#[ignore = "needs xsltproc and docbook-xsl; .ci/run runs it"]
fn docbook_gives_the_html_fo_and_man_pages_of_xsltproc() {
    let [ours, theirs] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    let source = theirs.path().join("book.xml");
    std::fs::write(&source, BOOK).unwrap();
    for format in ["html", "fo", "manpages"] {
        let file = Path::new("/usr/share/xml/docbook/stylesheet/docbook-xsl")
            .join(format)
            .join("docbook.xsl");
        let stylesheet = Options::new().local_files(true).compile(&file).unwrap();
        let result =
            stylesheet.transformation().source(&source).result_folder(ours.path()).run().unwrap();
        let found = comparable(&result.to_bytes().unwrap());
        let expected = comparable(&by_xsltproc(&file, &source));
        assert_eq!(found.iter().zip(&expected).find(|(one, other)| one != other), None, "{format}");
        assert_eq!(found.len(), expected.len(), "{format}");
    }
    let [page, expected] = [&ours, &theirs]
        .map(|folder| std::fs::read_to_string(folder.path().join("brew.1")).unwrap());
    assert_eq!(page, expected);
}
