//! The public `Deserializer` and `Serializer`, and the types of other crates.

use std::collections::BTreeMap;
use std::fmt::Debug;

use quick_sax::error::Remedy;
use quick_serde::{Deserializer, Serializer};
use serde::de::DeserializeSeed;

use crate::helpers::*;

types! {
    struct Shop { #[serde(rename = "@name")] name: String, #[serde(default)] item: Vec<Item> }
    struct Item { price: u32, stock: Option<u32> }
}

#[test]
fn serde_ignored_names_what_no_field_takes() -> Outcome {
    let xml = "<Shop name='a' town='b'><item><price>1</price><stock/><colour/></item><ad/></Shop>";
    let mut ignored = Vec::new();
    let deserializer = &mut Deserializer::from_reader(xml.as_bytes());
    let shop: Shop =
        serde_ignored::deserialize(deserializer, |path| ignored.push(path.to_string()))?;
    assert_eq!(shop, from_str(xml)?);
    assert_eq!(ignored, ["@town", "item.0.colour", "ad"]);
    Ok(())
}

#[test]
fn serde_path_to_error_has_its_path_and_our_error_its_place() {
    let xml = "<Shop name='a'><item><price>1</price></item>\n<item><price>x</price></item></Shop>";
    for mut deserializer in [Deserializer::from_str(xml), Deserializer::from_reader(xml.as_bytes())]
    {
        let error = serde_path_to_error::deserialize::<_, Shop>(&mut deserializer).unwrap_err();
        assert_eq!(error.path().to_string(), "item[1].price");
        assert_eq!(format!("{:#}", error.inner()), format!("{:#}", refusal::<Shop>(xml)));
    }
}

#[test]
fn malformed_input_is_the_error_of_every_attempt() {
    let mut deserializer = Deserializer::from_str("<Shop name='a'/><Shop/>");
    for _ in 0..2 {
        assert_eq!(Shop::deserialize(&mut deserializer).unwrap_err().kind(), ErrorKind::Syntax);
    }
}

#[test]
fn a_seed_keeps_its_state_and_can_borrow() -> Outcome {
    struct Append<'a, 'de>(&'a mut Vec<&'de str>);

    impl<'de> DeserializeSeed<'de> for Append<'_, 'de> {
        type Value = ();

        fn deserialize<D: serde::Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
            self.0.extend(V::<Vec<&str>>::deserialize(deserializer)?.v);
            Ok(())
        }
    }

    let mut all = vec!["a"];
    Append(&mut all).deserialize(&mut Deserializer::from_str("<r><v>b</v><x/><v>c</v></r>"))?;
    assert_eq!(all, ["a", "b", "c"]);
    Ok(())
}

#[test]
fn what_needs_a_second_pass_says_so_and_gets_one_under_a_wrapper() {
    type Lacking = V<Vec<u8>>;
    let mut deserializer = Deserializer::from_str("<r><x/></r>");
    let error = Lacking::deserialize(&mut deserializer).unwrap_err();
    assert_eq!(error.remedy(), Some(Remedy::Retries));

    let read = deserializer.with_retries(|again| {
        let mut ignored = Vec::new();
        let value = serde_ignored::deserialize(again, |path| ignored.push(path.to_string()));
        value.map(|value: Lacking| (value.v, ignored))
    });
    assert_eq!(read.unwrap(), (vec![], strings(["x"])));
}

#[test]
fn serde_transcode_goes_to_json_and_back() -> Outcome {
    let xml = r#"<shop name="a &amp; b"><item><price>1</price></item><item><price>2</price></item></shop>"#;
    let mut json = Vec::new();
    let to_json = &mut serde_json::Serializer::new(&mut json);
    serde_transcode::transcode(&mut Deserializer::from_str(xml), to_json)?;
    assert_eq!(json, br#"{"@name":"a & b","item":[{"price":"1"},{"price":"2"}]}"#);

    let mut back = String::new();
    let to_xml = Serializer::with_root(&mut back, Some("shop"))?;
    serde_transcode::transcode(&mut serde_json::Deserializer::from_slice(&json), to_xml)?;
    assert_eq!(back, xml);
    Ok(())
}

#[test]
fn a_serializer_writes_what_that_of_quick_xml_does_or_nothing() -> Outcome {
    let shop = Shop { name: "a".into(), item: vec![Item { price: 1, stock: Some(2) }] };
    let (mut ours, mut theirs) = (String::new(), String::new());
    let mut serializer = Serializer::new(&mut ours);
    serializer.indent('\t', 1).expand_empty_elements(true);
    shop.serialize(serializer)?;
    let mut serializer = quick_xml::se::Serializer::new(&mut theirs);
    serializer.indent('\t', 1).expand_empty_elements(true);
    shop.serialize(serializer)?;
    assert_eq!(ours.trim_end(), theirs);

    let mut nothing = String::new();
    assert!(Serializer::with_root(&mut nothing, Some("a b")).is_err());
    let unwritable = BTreeMap::from([("a", "fine"), ("b", "\0")]);
    assert!(unwritable.serialize(Serializer::with_root(&mut nothing, Some("r"))?).is_err());
    assert_eq!(nothing, "");
    Ok(())
}

/// Reads a value in every place, with and without white space and attributes, by every way in.
#[track_caller]
fn assert_reads_as_it_is<T>(text: &str)
where
    T: DeserializeOwned + Serialize + PartialEq + Debug + Clone,
{
    #[track_caller]
    fn assert_gives<T: DeserializeOwned + PartialEq + Debug>(xml: &str, value: T) {
        assert_eq!(read::<T>(xml), value, "{xml}");
        let in_one_pass =
            serde_path_to_error::deserialize::<_, T>(&mut Deserializer::from_str(xml));
        assert_eq!(in_one_pass.unwrap(), value, "{xml}");
    }

    let value: T = serde_json::from_value(text.into()).unwrap();
    let v = || value.clone();
    for text in [text.to_owned(), format!("\n  {text}\n")] {
        for attributes in ["", " unit='a'"] {
            let child = format!("<v{attributes}>{text}</v>");
            assert_gives(&child, v());
            assert_gives(&child, Text { v: v() });
            assert_gives(&format!("<r>{child}</r>"), V { v: v() });
            assert_gives(&format!("<r>{child}</r>"), V { v: Some(v()) });
            assert_gives(&format!("<r>{child}{child}</r>"), V { v: vec![v(), v()] });
        }
        assert_gives(&format!("<r v='{text}'/>"), At { v: v() });
    }
    assert_gives("<r><v/></r>", V { v: None::<T> });
    assert_gives("<r v=''/>", At { v: None::<T> });
    assert_eq!(read::<V<T>>(&to_string(&V { v: v() }).unwrap()).v, value);
    assert_eq!(refusal::<V<T>>("<r><v a='1'> ? </v></r>").path(), Some("/r/v"));
}

#[test]
fn decimals_dates_and_ids_read_as_they_are() {
    assert_reads_as_it_is::<rust_decimal::Decimal>("10.10");
    assert_reads_as_it_is::<uuid::Uuid>("67e55044-10b1-426f-9247-bb680e5fe0c8");
    assert_reads_as_it_is::<chrono::NaiveDate>("2026-12-24");
    assert_reads_as_it_is::<chrono::NaiveTime>("18:30:00");
    assert_reads_as_it_is::<chrono::NaiveDateTime>("2026-12-24T18:30:00");
    assert_reads_as_it_is::<chrono::DateTime<chrono::Utc>>("2026-12-24T18:30:00Z");
    assert_reads_as_it_is::<jiff::Timestamp>("2026-12-24T18:30:00+01:00");
    assert_reads_as_it_is::<jiff::civil::Date>("2026-12-24");
    assert_reads_as_it_is::<jiff::SignedDuration>("PT1H30M");
    assert_reads_as_it_is::<time::Date>("2026-12-24");
    assert_reads_as_it_is::<time::Time>("18:30:00.0");
}

types! {
    struct Dated {
        #[serde(with = "time::serde::rfc3339")]
        at: time::OffsetDateTime,
        #[serde(with = "time::serde::rfc3339::option")]
        until: Option<time::OffsetDateTime>,
    }
    struct Flattened { #[serde(flatten)] inner: Amount }
    struct Amount { #[serde(with = "quick_serde::typed")] v: rust_decimal::Decimal }
}

#[test]
fn they_also_read_through_their_own_modules_and_under_flatten() {
    let dated = read::<Dated>("<r><at z='1'> 2026-12-24T18:30:00Z </at><until/></r>");
    assert_eq!((dated.at.hour(), dated.until), (18, None));
    let flattened = read::<Flattened>("<r><v ccy='EUR'> 10.10 </v></r>");
    assert_eq!(flattened.inner.v.to_string(), "10.10");
}
