use quick_dom::records::Split;
use quick_dom::xpath::{Options, XPath};
use quick_dom::{Document, Parser};

fn reversed(xml: &str) -> String {
    let mut document = Parser::new().preserve(true).parse(xml).unwrap();
    let mut order = document.select("//i").unwrap().ids();
    order.reverse();
    document.reorder(&order).unwrap();
    document.to_xml().unwrap()
}

#[test]
fn an_element_takes_along_its_own_comments_and_no_others() {
    let list = |first, second| {
        format!(
            "<l> <!-- of l -->\r\n  <!-- heading -->\r\n\r\n  {first}\r\n  <x/> <!-- of x -->\r\n  {second}\r\n  <!-- end -->\r\n</l>"
        )
    };
    let one = "<!-- above -->\r\n  <!-- too -->\r\n  <i n = '1' />";
    let two = "<i n=\"2\">&#65;</i>  <!-- beside -->";
    assert_eq!(reversed(&list(one, two)), list(two, one));
    assert_eq!(
        reversed("<l><!--1--><i>1</i><!--2--><i>2</i></l>"),
        "<l><!--2--><i>2</i><!--1--><i>1</i></l>"
    );
    assert_eq!(
        reversed("<p>a <i>1</i> b <i>2<i>3</i><i>4</i></i>.</p>"),
        "<p>a <i>2<i>4</i><i>3</i></i> b <i>1</i>.</p>"
    );
}

#[test]
fn a_new_step_has_the_name_by_which_its_path_finds_it() {
    for (options, path, made) in [
        (Options::new().document_names(true), "/r/a", "<a/>"),
        (Options::new(), "/*/a", "<a xmlns=\"\"/>"),
        (Options::new().namespace("x", "urn:r"), "/x:r/x:a/@b", "<a b=\"\"/>"),
        (Options::new().namespace("x", "urn:x"), "/*/x:a", "<x:a xmlns:x=\"urn:x\"/>"),
    ] {
        let mut document = Document::parse("<r xmlns='urn:r'/>").unwrap();
        let path = options.compile(path).unwrap();
        document.create_path(&path).unwrap();
        assert_eq!(document.to_xml().unwrap(), format!("<r xmlns=\"urn:r\">{made}</r>"));
        assert_eq!(document.select(&path).unwrap().len(), 1);
    }
}

#[test]
fn the_way_to_a_step_with_a_value_is_made_once() {
    let path = XPath::new("/p/g/s/r[@i = 'B']").unwrap();
    for (before, after) in [
        ("<p><g/><g/></p>", r#"<p><g><s><r i="B"/></s></g><g/></p>"#),
        ("<p><g/><g><s/></g></p>", r#"<p><g/><g><s><r i="B"/></s></g></p>"#),
        ("<p><g/><g><s><r i='B'/></s></g></p>", r#"<p><g/><g><s><r i="B"/></s></g></p>"#),
    ] {
        let mut document = Document::parse(before).unwrap();
        document.create_path(&path).unwrap();
        assert_eq!(document.to_xml().unwrap(), after);
    }
}

#[test]
fn nothing_is_made_on_the_way_to_a_dead_end() {
    let mut document = Document::parse("<r/>").unwrap();
    for path in
        ["/r/a/b[2]", "/r/a//b", "/r/a/*", "/r/a/text()", "/r/a[b]/c", "/s/a", "count(/r/a)"]
    {
        assert_eq!(document.create_path(&XPath::new(path).unwrap()).unwrap(), [], "{path}");
    }
}

#[test]
fn a_split_repeats_only_the_headers_of_open_groups() {
    let folder = tempfile::tempdir().unwrap();
    let name = |number| folder.path().join(format!("{number}.xml"));
    let xml = "<!DOCTYPE r SYSTEM 'r.dtd'><r><g><h>1</h><i>&a;</i><i/></g><g><h>2</h><i/><i/>stray</g></r>";
    let mut split =
        Split::new("i", 3.try_into().unwrap(), |number| std::fs::File::create(name(number)))
            .unwrap()
            .keep("h")
            .unwrap();
    let mut records = Parser::new().records(xml, split.path()).unwrap();
    records.by_ref().for_each(|record| split.add(record.unwrap()).unwrap());
    assert_eq!((split.finish().unwrap(), records.first_passed_over()), (2, Some("/r/g/text()")));

    let summary = |number| {
        Document::parse(name(number).as_path())
            .unwrap()
            .select_string("concat(count(//i), ' ', normalize-space())")
            .unwrap()
    };
    assert_eq!([summary(1), summary(2)], ["3 1 &a; 2", "1 2"]);
}

#[test]
fn what_is_passed_over_is_found_at_any_depth() {
    for (xml, passed_over) in [
        ("<rss><channel><title>News</title><i/></channel></rss>", Some("/rss/channel/title")),
        ("<r><g><i/></g><g/></r>", Some("/r/g")),
        ("<?style x?><r><i/></r>", Some("/processing-instruction()")),
        ("<r>\n<g> <!--c--><i>x</i></g></r>", None),
    ] {
        let mut records = Parser::new().records(xml, "i").unwrap();
        assert_eq!((records.by_ref().count(), records.first_passed_over()), (1, passed_over));
    }
}
