//! Pretty printing touches only white space that cannot be data.

use quick_sax::{WriteOptions, Writer};

use crate::helpers::*;

#[track_caller]
fn assert_pretty(xml: &str, expected: &str) {
    assert_eq!(parse(xml).to_pretty_xml().unwrap(), expected);
    assert_eq!(parse(expected).to_pretty_xml().unwrap(), expected, "the second time");
}

#[test]
fn children_of_elements_without_text_get_lines_of_their_own() {
    assert_pretty(
        "<!--top--><a>\n\n\t<b><c>t</c><?p?></b><!--m--><d/></a>",
        "<!--top-->\n<a>\n  <b>\n    <c>t</c>\n    <?p?>\n  </b>\n  <!--m-->\n  <d/>\n</a>\n",
    );
}

#[test]
fn an_element_where_space_may_be_data_is_left_alone_at_every_depth() {
    for kept in [
        "<p>t<b><c/></b></p>",
        "<p><b><c/></b>\u{A0}</p>",
        "<p><![CDATA[]]><b><c/></b></p>",
        "<p>&nbsp;<b><c/></b></p>",
        "<p xml:space=\"preserve\"><b xml:space=\"default\"><c/></b></p>",
        "<p><b>a</b> <i>b</i></p>",
        "<p> \n </p>",
    ] {
        let doctype = "<!DOCTYPE a SYSTEM \"a.dtd\">";
        assert_pretty(
            &format!("{doctype}<a>{kept}<z><y/></z></a>"),
            &format!("{doctype}\n<a>\n  {kept}\n  <z>\n    <y/>\n  </z>\n</a>\n"),
        );
    }
}

#[test]
fn a_node_written_alone_heeds_xml_space_above_it() -> Outcome {
    let document = parse("<a xml:space='preserve'><b><c/></b></a>");
    assert_eq!(find(&document, "b").to_pretty_xml()?, "<b><c/></b>\n");
    Ok(())
}

#[test]
fn a_fragment_with_text_is_left_alone() -> Outcome {
    let mut document = parse("<a/>");
    let xml = "un<b><i>believ</i></b>able";
    let fragment = document.parse_fragment(document.id(), xml)?;
    assert_eq!(document.node(fragment)?.to_pretty_xml()?, xml);
    Ok(())
}

#[test]
fn a_space_between_elements_is_kept_however_its_text_is_split() -> Outcome {
    let mut document = parse("<p><b><c/></b>  <i/></p>");
    let whole = document.to_pretty_xml()?;
    document.split_text(find(&document, "b").next_sibling().unwrap().id(), 1)?;
    assert_eq!(document.to_pretty_xml()?, whole);
    Ok(())
}

#[test]
fn a_direct_caller_says_which_elements_to_indent() -> Outcome {
    let options = WriteOptions::new().pretty(true).indent("\t").crlf(true);
    let mut writer = Writer::with_options(Vec::new(), options);
    writer.start("a")?.indent_children()?.start("b")?.text_element("c", "t")?.end()?;
    assert_unwritable(writer.text("data"));
    writer.end()?;
    assert_eq!(writer.finish()?, b"<a>\r\n\t<b><c>t</c></b>\r\n</a>\r\n");
    let as_indent = WriteOptions::new().pretty(true).indent("<x/>");
    assert_unwritable(bytes(&parse("<a><b/></a>"), as_indent));
    Ok(())
}
