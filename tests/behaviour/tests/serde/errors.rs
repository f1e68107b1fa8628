//! Errors that a person can act on, and the limits.

use quick_dom::{Document, Limit, Limits, Parser};

use crate::helpers::*;

types! {
    struct Shop { item: Vec<Item> }
    #[serde(deny_unknown_fields)]
    struct Item { price: u32, #[serde(rename = "@id")] id: Option<u8> }
}

const SHOP: &str = "<shop>\n<item><price>1</price></item>\n<item><price>x</price></item>\n</shop>";
const BAD_PRICE: &str = r#"3:7: /shop/item[2]/price: expected u32, found "x""#;

#[test]
fn an_error_has_a_position_a_path_and_the_source_line() {
    let error = refusal::<Shop>(SHOP);
    assert_eq!((error.kind(), &*error.to_string()), (ErrorKind::Value, BAD_PRICE));
    assert_eq!(
        format!("{error:#}"),
        format!("{BAD_PRICE}\n3 | <item><price>x</price></item>\n  |       ^")
    );
    for (item, expected) in [
        ("<item id='é'><price>1</price></item>", r#"1:13: /shop/item/@id: expected u8, found "é""#),
        ("<item/>", "1:7: /shop/item: missing field `price`"),
        (
            "<item><cost/></item>",
            r#"1:13: /shop/item/cost: unknown field "cost", expected one of `price`, `@id`"#,
        ),
    ] {
        assert_eq!(refusal::<Shop>(&format!("<shop>{item}</shop>")).to_string(), expected);
    }
}

#[test]
fn every_source_places_an_error() -> Outcome {
    let utf16: Vec<u8> =
        format!("\u{FEFF}{SHOP}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let tree = Parser::new().locations(true).parse(SHOP)?;
    let mut reader = Parser::new().pull(SHOP)?;
    reader.next_child(0)?;
    for read in [
        quick_serde::from_slice::<Shop>(&utf16),
        quick_serde::from_node(tree.root()?),
        quick_serde::from_pull(&mut reader),
    ] {
        assert_eq!(read.unwrap_err().to_string(), BAD_PRICE);
    }
    let unplaced = quick_serde::from_node::<Shop>(Document::parse(SHOP)?.root()?).unwrap_err();
    assert_eq!(unplaced.to_string(), BAD_PRICE["3:7: ".len()..]);

    let file = tempfile::NamedTempFile::new()?;
    std::fs::write(&file, SHOP)?;
    let error = quick_serde::from_path::<Shop>(&file).unwrap_err();
    assert_eq!(error.to_string(), format!("{}:{BAD_PRICE}", file.path().display()));
    Ok(())
}

#[test]
fn a_skipped_reference_is_an_error_that_names_the_remedy() -> Outcome {
    for body in ["<r><v>J&ouml;rg</v></r>", "<r k='&ouml;'><v>Jörg</v></r>"] {
        let xml = format!("<!DOCTYPE r SYSTEM 'r.dtd'>{body}");
        let of_record = quick_serde::records::<V<String>>(&xml, "r")?.next().unwrap();
        for error in [refusal::<V<String>>(&xml), of_record.unwrap_err()] {
            assert!(
                error.message().contains(r#""ouml""#) && error.message().contains("html_entities"),
                "{error}"
            );
        }
        assert_eq!(
            Options::new().parser(Parser::new().html_entities(true)).read_str::<V<String>>(&xml)?.v,
            "Jörg"
        );
    }
    Ok(())
}

#[test]
fn nesting_has_an_adjustable_limit_in_both_directions() -> Outcome {
    types! {
        struct Deep { d: Option<Box<Deep>> }
        enum Chain { Link(Box<Chain>), End }
        struct Endless(Option<Box<Endless>>);
    }
    const TOO_DEEP: ErrorKind = ErrorKind::Limit(Limit::Depth);
    let nested =
        |name: &str, depth| format!("<{name}>").repeat(depth) + &format!("</{name}>").repeat(depth);
    let deepest: Deep = from_str(&nested("d", 128))?;
    assert_eq!(from_str::<Deep>(&to_string(&deepest)?)?, deepest);
    assert_eq!(to_string(&Deep { d: Some(Box::new(deepest)) }).unwrap_err().kind(), TOO_DEEP);
    for error in [
        refusal::<Deep>(&nested("d", 9000)),
        refusal::<Chain>(&nested("Link", 9000)),
        refusal::<Endless>("<a>1</a>"),
    ] {
        assert_eq!(error.kind(), TOO_DEEP, "{error}");
    }
    assert!(Options::new().max_depth(129).read_str::<Deep>(&nested("d", 129)).is_ok());
    assert!(from_str::<Deep>(&nested("ignored", 9000)).is_ok());
    Ok(())
}

#[test]
fn the_parsers_limits_hold() {
    let xml = format!("<r>{}</r>", "<v>1</v>".repeat(1000));
    let [mut input, mut tree] = [Limits::default(); 2];
    input.max_input_bytes = 100;
    tree.max_tree_bytes = 10_000;
    for (limits, limit) in [(input, Limit::InputBytes), (tree, Limit::TreeBytes)] {
        let read = Options::new()
            .parser(Parser::new().limits(limits))
            .read_reader::<V<Vec<u8>>>(xml.as_bytes());
        assert_eq!(read.unwrap_err().kind(), ErrorKind::Limit(limit));
    }
}

#[test]
fn a_write_that_fails_says_where_and_writes_nothing() {
    let mut out = String::new();
    let error =
        quick_serde::to_writer(&mut out, &V { v: At { v: vec!["two words"] } }).unwrap_err();
    let expected =
        r#"/V/v: "two words" would not read back as one word of a list (in the field "@v")"#;
    assert_eq!((&*error.to_string(), &*out), (expected, ""));
}

#[test]
fn a_tree_gives_typed_values_without_serde() -> Outcome {
    let shop =
        Parser::new().locations(true).parse(SHOP.replace("<shop>", "<shop n=' 2 ' on='no'>"))?;
    let root = shop.root()?;
    let second = shop.root()?.child_elements().nth(1).unwrap();
    assert_eq!((root.parse_attribute::<u8>("n")?, root.required_attribute("n")?), (2, " 2 "));
    assert_eq!(root.parse_optional_attribute::<u8>("absent")?, None);
    assert_eq!(root.required_child("item")?.required_child("price")?.parse_text::<f32>()?, 1.0);
    for (error, start) in [
        (second.required_child("price")?.parse_text::<u32>().unwrap_err(), BAD_PRICE),
        (
            root.parse_optional_attribute::<bool>("on").unwrap_err(),
            r#"1:15: /shop/@on: expected bool, found "no""#,
        ),
        (
            second.required_attribute("id").unwrap_err(),
            r#"3:1: /shop/item[2]: expected an attribute "id""#,
        ),
        (
            root.required_child(("u", "x")).unwrap_err(),
            r#"1:1: /shop: expected a child element "{u}x""#,
        ),
    ] {
        assert!(
            error.kind() == ErrorKind::Value && error.to_string().starts_with(start),
            "{error}"
        );
    }
    Ok(())
}

#[test]
fn a_repair_is_reported_once_even_if_a_value_fails() {
    let count = std::sync::Arc::new(std::sync::atomic::AtomicUsize::new(0));
    let seen = count.clone();
    let parser = quick_serde::sax::Parser::new().on_repair(move |_| {
        seen.fetch_add(1, std::sync::atomic::Ordering::Relaxed);
        Ok(())
    });
    let error = quick_serde::Options::new()
        .parser(parser)
        .read_str::<V<u8>>("<r>&<v>x</v></r>")
        .unwrap_err();
    assert_eq!(error.location().unwrap().column(), 5);
    assert_eq!(count.load(std::sync::atomic::Ordering::Relaxed), 1);
}
