//! `qxml transform`.

use crate::folder::Folder;

fn stylesheet(declarations: &str) -> String {
    format!(
        "<xsl:stylesheet version='3.0' xmlns:xsl='http://www.w3.org/1999/XSL/Transform' expand-text='yes'>\
         <xsl:output method='text'/>\n{declarations}</xsl:stylesheet>"
    )
}

fn folder_for(declarations: &str) -> Folder {
    Folder::with(&[
        ("s.xsl", &stylesheet(declarations)),
        ("a.xml", "<r>a</r>"),
        ("b.xml", "<r>b</r>"),
        ("bad.xml", "<r>"),
    ])
}

#[test]
fn files_keep_their_order_and_a_bad_one_stops_no_other() {
    let folder = folder_for("<xsl:template match='r'>{.};</xsl:template>");
    assert_eq!(folder.output("qxml transform s.xsl b.xml a.xml b.xml"), "b;a;b;");
    assert_eq!(folder.output("qxml transform s.xsl < a.xml"), "a;");
    assert_eq!(
        folder.expect("qxml transform s.xsl a.xml bad.xml b.xml", 1, "bad.xml:1:4").stdout,
        "a;b;"
    );
}

#[test]
fn a_parameter_is_a_text_and_a_template_needs_no_input() {
    let folder = folder_for(
        "<xsl:param name='n'/><xsl:param name='Q{urn:a=b}s' static='yes'/>\
         <xsl:template name='Q{urn:x}go'>{$n * 2} {$Q{urn:a=b}s}</xsl:template>",
    );
    assert_eq!(
        folder.output(
            "qxml transform --template 'Q{urn:x}go' --param n=21 --param 'Q{urn:a=b}s=1+1=' s.xsl"
        ),
        "42 1+1="
    );
    folder.expect("qxml transform --template missing s.xsl", 4, "XTDE0040");
    folder.expect("qxml transform --param n s.xsl a.xml", 2, "expected a name, = and a value");
}

#[test]
fn results_go_beside_the_output_and_never_out_of_its_folder() {
    let folder = folder_for(
        "<xsl:param name='to'/><xsl:template match='r'>main<xsl:result-document href='{$to}'>{.}</xsl:result-document></xsl:template>",
    );
    folder.output("qxml transform --param to=part.txt -o out/all.txt s.xsl a.xml");
    assert_eq!([folder.read("out/all.txt"), folder.read("out/part.txt")], ["main", "a"]);
    assert_eq!(
        folder.output("qxml transform --param to=here.txt s.xsl b.xml && cat here.txt"),
        "mainb"
    );

    folder.expect(
        "qxml transform --param to=../away.txt -o out/all.txt s.xsl b.xml",
        2,
        "would not be in the folder",
    );
    folder.expect("qxml transform --param to=b.txt -o out/ s.xsl b.xml", 2, "has taken the place");
    assert!(!folder.path("away.txt").exists());
}

#[test]
fn a_further_result_replaces_no_input_and_no_other_result() {
    let folder = folder_for(
        "<xsl:param name='to'/><xsl:template match='r'><xsl:result-document href='{$to}'>{.}</xsl:result-document></xsl:template>",
    );
    folder.expect("qxml transform --param to=index.txt s.xsl a.xml b.xml", 4, "two results for");
    folder.expect("qxml transform --param to=b.xml s.xsl a.xml b.xml", 2, "would replace");
    assert_eq!(folder.read("b.xml"), "<r>b</r>");
    folder.expect(
        "mkdir out && ln a.xml out/a.xml && qxml transform --param to=a.xml -o out/ s.xsl a.xml",
        2,
        "would replace",
    );
    assert_eq!(folder.read("a.xml"), "<r>a</r>");

    // DocBook writes the same CSS file for each book.
    folder.output("cp a.xml c.xml && qxml transform --param to=index.txt s.xsl a.xml c.xml");
    assert_eq!(folder.read("index.txt"), "a");
}

#[test]
fn several_results_need_a_folder_and_different_names() {
    let folder = folder_for("");
    folder.output("gzip -k b.xml && qxml transform -o out/ s.xsl a.xml b.xml.gz");
    assert_eq!([folder.read("out/a.txt"), folder.read("out/b.txt")], ["a", "b"]);
    folder.expect("qxml transform -o s.xsl s.xsl a.xml", 2, "would replace the stylesheet");
    folder.expect("qxml transform -o one.txt s.xsl a.xml b.xml", 2, "end --output with /");
    folder.expect("qxml transform -o out/ s.xsl a.xml ./a.xml", 2, "the same name");
}

#[test]
fn an_error_exits_4_with_its_trail_and_keeps_the_old_output() {
    let folder = folder_for(
        "<xsl:template match='r'><xsl:message>at {.}</xsl:message>{. + 1}</xsl:template>",
    );
    folder.write("old.txt", "old");
    let ran =
        folder.expect("qxml transform -o old.txt s.xsl a.xml", 4, "at a\ns.xsl:2:1: FORG0001");
    assert!(
        ran.stderr.contains(
            "\n  while processing /r of a.xml\n  in the template for \"r\", at s.xsl:2\n"
        ),
        "{}",
        ran.stderr
    );
    assert_eq!(folder.read("old.txt"), "old");
    folder.expect("qxml transform bad.xml a.xml", 4, "bad.xml:1:4");
    folder.expect("qxml transform missing.xsl a.xml", 2, "missing.xsl");
}

#[test]
fn local_files_are_read_unasked_and_the_web_never() {
    let folder = folder_for("<xsl:include href='part.xsl'/>");
    folder.write("part.xsl", stylesheet("<xsl:template match='/'>{doc('b.xml')} {format-date(current-date(), '[Y]')}</xsl:template>"));
    assert_eq!(folder.output("SOURCE_DATE_EPOCH=0 qxml transform s.xsl a.xml"), "b 1970");
    folder.write("part.xsl", stylesheet("<xsl:import href='http://example.invalid/a.xsl'/>"));
    folder.expect("qxml transform s.xsl a.xml", 4, "XTSE0165");
}

#[test]
fn recursion_may_go_deep_and_names_its_limit() {
    let folder = folder_for(
        "<xsl:param name='depth'/><xsl:template match='/' name='t'><xsl:param name='n' select='number($depth)'/>\
         <xsl:if test='$n > 0'><xsl:call-template name='t'><xsl:with-param name='n' select='$n - 1'/></xsl:call-template>.</xsl:if></xsl:template>",
    );
    assert_eq!(folder.output("qxml transform --param depth=3000 s.xsl a.xml").len(), 3000);
    folder.expect("qxml transform --param depth=INF s.xsl a.xml", 1, "--limit max_stack_bytes=N");
}

#[test]
fn a_command_line_of_xsltproc_carries_over() {
    let folder = folder_for(
        "<xsl:param name='on'/><xsl:template match='/'>{boolean(trace($on, 'on'))}</xsl:template>",
    );
    folder.write("catalog.xml", "<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'><rewriteURI uriStartString='http://example.invalid/' rewritePrefix='./'/></catalog>");
    let ran = folder.expect(
        "qxml transform --catalog catalog.xml --param-expr on=0 http://example.invalid/s.xsl a.xml",
        0,
        "trace \"on\"",
    );
    assert_eq!(ran.stdout, "false");
}
