//! Structs from XML and back, by every way in and out.

use quick_serde::dom::{Document, Parser};
use quick_serde::{
    DeError, Error, ErrorKind, Markup, Options, SeError, Sink, TypedRecords, WriteOptions, de, se,
};
use serde::{Deserialize, Serialize};

#[derive(Debug, PartialEq, Deserialize, Serialize)]
#[serde(rename = "shop")]
struct Shop {
    #[serde(rename = "@name")]
    name: String,
    #[serde(rename = "price")]
    prices: Vec<u32>,
}

const XML: &str = r#"<shop name="Corner"><price>3</price><price>5</price></shop>"#;

fn shop() -> Shop {
    Shop { name: "Corner".into(), prices: vec![3, 5] }
}

#[test]
fn the_crates_below_are_at_hand() {
    let parser = quick_serde::sax::Parser::new().limits(quick_serde::Limits::untrusted());
    let error = parser.parse(quick_serde::InputSource::from("<a>".repeat(999)), ()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit(quick_serde::Limit::Depth));
}

#[test]
fn a_value_is_read_from_anything() -> Result<(), DeError> {
    let file = tempfile::NamedTempFile::new()?;
    std::fs::write(&file, XML)?;
    let (document, options) = (Document::parse(XML)?, Options::new());
    let on_root = || {
        let mut reader = Parser::new().pull(XML)?;
        reader.next_child(0)?;
        Ok::<_, de::DeError>(reader)
    };
    for read in [
        quick_serde::from_str::<Shop>(XML),
        quick_serde::from_slice(XML.as_bytes()),
        quick_serde::from_reader(XML.as_bytes()),
        quick_serde::from_path(&file),
        quick_serde::from_node(&document),
        quick_serde::from_pull(&mut on_root()?),
        de::from_str(XML),
        de::from_reader(XML.as_bytes()),
        options.read_str(XML),
        options.read_slice(XML.as_bytes()),
        options.read_reader(XML.as_bytes()),
        options.read_path(&file),
        options.read_node(document.root()?),
        options.read_pull(&mut on_root()?),
    ] {
        assert_eq!(read?, shop());
    }
    assert_eq!(quick_serde::from_str::<&str>("<a>borrowed</a>")?, "borrowed");
    Ok(())
}

#[test]
fn a_value_is_written_to_anything() -> Result<(), SeError> {
    fn send<Kind>(sink: impl Sink<Kind>) -> Result<(), se::SeError> {
        quick_serde::to_writer(sink, &shop())
    }

    assert_eq!([quick_serde::to_string(&shop())?, se::to_string(&shop())?], [XML; 2]);
    assert_eq!(quick_serde::to_string_with_root("n", &1)?, "<n>1</n>");
    assert_eq!(se::to_string_with_root("n", &1)?, "<n>1</n>");

    let (mut text, mut bytes) = (String::new(), Vec::<u8>::new());
    send(&mut text)?;
    se::to_writer(&mut text, &shop())?;
    Options::default().to_writer(&mut text, &shop())?;
    send(&mut bytes)?;
    quick_serde::to_utf8_io_writer(&mut bytes, &shop())?;
    se::to_utf8_io_writer(&mut bytes, &shop())?;
    assert_eq!((text.as_bytes(), &text), (&bytes[..], &XML.repeat(3)));

    text.clear();
    quick_serde::to_writer_with_root(&mut text, "a", &1)?;
    se::to_writer_with_root(&mut text, "b", &2)?;
    assert_eq!(text, "<a>1</a><b>2</b>");
    Ok(())
}

#[test]
fn a_value_joins_a_writer_or_a_tree() -> Result<(), Error> {
    let mut writer = quick_sax::Writer::new(Vec::new());
    Options::new().write_into(writer.start("all")?, &shop())?;
    writer.end()?;
    assert_eq!(writer.finish()?, format!("<all>{XML}</all>").as_bytes());

    let mut document = Document::parse("<all/>")?;
    let root = document.root()?.id();
    let added = Options::new().append_to(&mut document, root, &shop())?;
    assert_eq!(document.root()?.required_child("shop")?.id(), added);
    assert_eq!(document.root()?.inner_xml()?, XML);
    Ok(())
}

#[test]
fn options_shape_reading_and_writing() -> Result<(), Error> {
    let options = Options::new().parser(Parser::new().html_entities(true));
    assert_eq!(options.read_str::<String>("<p>5&euro;</p>")?, "5€");
    let options = options.root("{urn:s}s").write_options(WriteOptions::new().declaration(true));
    let written = options.to_string("t")?;
    assert!(written.starts_with("<?xml ") && written.contains(r#"<s xmlns="urn:s">t</s>"#));
    assert_eq!(Options::new().fragment(true).read_str::<Vec<u8>>("<n>1</n><n>2</n>")?, [1, 2]);

    #[derive(Debug, Deserialize)]
    struct Nest {
        n: Option<Box<Nest>>,
    }
    let deep = "<n><n><n><n><n/></n></n></n></n>";
    assert!(Options::new().read_str::<Nest>(deep)?.n.is_some());
    let error = Options::new().max_depth(2).read_str::<Nest>(deep).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit(quick_sax::Limit::Depth));
    Ok(())
}

#[test]
fn a_value_of_another_type_is_located() {
    let error =
        quick_serde::from_str::<Shop>("<shop name=''>\n<price>x</price></shop>").unwrap_err();
    assert_eq!((error.kind(), error.location().unwrap().line()), (ErrorKind::Value, 2));
}

#[test]
fn helpers_and_markup_read_back_equal() -> Result<(), Error> {
    #[derive(Debug, PartialEq, Deserialize, Serialize)]
    #[serde(tag = "@kind")]
    enum Shape {
        Circle {
            #[serde(with = "quick_serde::typed")]
            radius: u32,
            #[serde(default, with = "quick_serde::list")]
            ring: Vec<u8>,
        },
    }
    let xml = r#"<s kind="Circle"><radius>4</radius><ring>1</ring></s>"#;
    let circle = Shape::Circle { radius: 4, ring: vec![1] };
    assert_eq!(quick_serde::from_str::<Shape>(xml)?, circle);
    assert_eq!(quick_serde::to_string_with_root("s", &circle)?, xml);

    #[derive(Debug, PartialEq, Deserialize, Serialize)]
    struct Post {
        #[serde(with = "quick_serde::serde_helpers::text_content")]
        tags: Vec<String>,
        body: Markup,
    }
    let xml = "<Post><tags>a b</tags><body>So <b>bold</b> &amp; brave</body></Post>";
    let post: Post = quick_serde::from_str(xml)?;
    assert_eq!(post.tags, ["a", "b"]);
    assert_eq!(post.body.0, "So <b>bold</b> &amp; brave");
    assert_eq!(quick_serde::to_string(&post)?, xml);
    assert!(quick_serde::to_string_with_root("a", &Markup("<open>".into())).is_err());
    Ok(())
}

#[test]
fn records_become_values() -> Result<(), Error> {
    let mut numbers: TypedRecords<_, u8> = quick_serde::records("<l><n>x</n><n>2</n></l>", "n")?;
    assert_eq!(numbers.next().unwrap().unwrap_err().kind(), ErrorKind::Value);
    assert_eq!(numbers.next().transpose()?, Some(2));
    assert_eq!(numbers.get_mut().envelope().unwrap().tag_name(), "l");

    fn all(numbers: impl Iterator<Item = Result<u8, Error>>) -> Result<Vec<u8>, Error> {
        numbers.collect()
    }
    let options = Options::new();
    assert_eq!(all(options.records(XML, "price")?)?, [3, 5]);
    assert_eq!(all(options.records_from(XML.as_bytes(), "price")?)?, [3, 5]);
    assert_eq!(all(options.typed_records(Parser::new().documents("<n>1</n><n>2</n>")?))?, [1, 2]);

    let mut doubled = Vec::new();
    let work = |price: Result<u8, Error>| price.map(|it| it * 2);
    options.parser(Parser::new().threads(2)).map_records(XML, "price", work, |price| {
        doubled.push(price?);
        Ok(())
    })?;
    assert_eq!(doubled, [6, 10]);
    Ok(())
}
