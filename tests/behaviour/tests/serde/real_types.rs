//! The types that programs have for common formats, with quick-xml as the oracle where it can read them.

use std::collections::BTreeMap;
use std::fmt::Debug;

use quick_serde::Markup;
use support::corpus_types::{Languages, MimeInfo};

use crate::helpers::*;

/// What is written must read back the same, here and by quick-xml if that read the original.
#[track_caller]
fn round_trip<T: Serialize + DeserializeOwned + PartialEq + Debug>(
    xml: &str,
    has_oracle: bool,
) -> T {
    let read = if has_oracle { read_as_quick_xml::<T> } else { read::<T> };
    assert_eq!(quick_xml::de::from_str::<T>(xml).is_ok(), has_oracle);
    let value = read(xml);
    assert_eq!(read(&to_string(&value).unwrap()), value);
    value
}

#[test]
fn rss() {
    types! {
        struct Rss { #[serde(rename = "@version")] version: String, channel: Channel }
        struct Channel { title: String, link: String, ttl: Option<u32>, item: Vec<Item> }
        struct Item { title: String, creator: Option<String>, category: Vec<String>, guid: Guid }
        struct Guid { #[serde(rename = "@isPermaLink")] is_link: Option<bool>, #[serde(rename = "$text")] id: String }
    }
    let xml = r#"<?xml version="1.0" encoding="UTF-8"?>
        <rss version="2.0" xmlns:atom="http://www.w3.org/2005/Atom" xmlns:dc="http://purl.org/dc/elements/1.1/">
        <channel><title>News &amp; views</title><atom:link href="https://example.org/feed" rel="self"/>
        <link>https://example.org/</link>
        <item><title><![CDATA[A <b>]]></title><category>x</category><dc:creator>Desk</dc:creator>
          <category>y</category><guid isPermaLink="false">1</guid></item>
        <ttl/><item><title>B</title><guid>2</guid></item></channel></rss>"#;
    let Channel { link, item, .. } = round_trip::<Rss>(xml, false).channel;
    assert_eq!(
        (&*link, item[0].creator.as_deref(), item[0].category.len()),
        ("https://example.org/", Some("Desk"), 2)
    );
}

#[test]
fn atom() {
    types! {
        struct Feed<C> { #[serde(rename = "@xml:lang")] language: String, entry: Vec<Entry<C>> }
        struct Entry<C> { id: String, link: Vec<Link>, content: C }
        struct Link { #[serde(rename = "@href")] href: String }
    }
    let xml = r#"<feed xmlns="http://www.w3.org/2005/Atom" xml:lang="en"><entry><id>urn:1</id>
        <link href="/a"/><link href="/b"/>
        <content type="xhtml"><div xmlns="http://www.w3.org/1999/xhtml">Hi <b>you</b></div></content></entry></feed>"#;
    assert_eq!(round_trip::<Feed<()>>(xml, true).entry[0].link[1].href, "/b");
    let content = &round_trip::<Feed<Markup>>(xml, false).entry[0].content;
    assert_eq!(content.0, r#"<div xmlns="http://www.w3.org/1999/xhtml">Hi <b>you</b></div>"#);
}

#[test]
fn a_maven_pom() {
    types! {
        #[serde(rename = "project", rename_all = "camelCase")]
        struct Pom { artifact_id: String, properties: BTreeMap<String, String>, dependencies: Dependencies }
        struct Dependencies { dependency: Vec<Dependency> }
        #[serde(rename_all = "camelCase")]
        struct Dependency { artifact_id: String, scope: Option<Scope>, #[serde(default)] optional: bool }
        #[serde(rename_all = "lowercase")]
        enum Scope { Compile, Test }
    }
    let xml = r#"<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
          xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 maven-4.0.0.xsd">
        <artifactId>app</artifactId>
        <properties> <java.version>21</java.version> <!-- none --> <extra.flags/> </properties>
        <dependencies>
          <dependency><artifactId>junit</artifactId><scope>test</scope></dependency>
          <dependency><optional>true</optional><artifactId>log</artifactId></dependency>
        </dependencies></project>"#;
    let pom = round_trip::<Pom>(xml, true);
    assert_eq!(
        (&*pom.properties["java.version"], &pom.dependencies.dependency[0].scope),
        ("21", &Some(Scope::Test))
    );
}

#[test]
fn an_s3_listing() {
    types! {
        #[serde(rename_all = "PascalCase")]
        struct ListBucketResult { prefix: String, is_truncated: bool, contents: Vec<Object> }
        #[serde(rename_all = "PascalCase")]
        struct Object { key: String, e_tag: String, size: u64 }
    }
    let listing = |contents| {
        format!(
            r#"<ListBucketResult xmlns="http://s3.amazonaws.com/doc/2006-03-01/"><Prefix/><IsTruncated>false</IsTruncated>{contents}</ListBucketResult>"#
        )
    };
    let object =
        "<Contents><Key> a b </Key><ETag>&quot;9b2c&quot;</ETag><Size>5000000000</Size></Contents>";
    assert_eq!(round_trip::<ListBucketResult>(&listing(object), true).contents[0].key, " a b ");
    assert_eq!(round_trip::<ListBucketResult>(&listing(""), false).contents, []);
}

#[test]
fn a_soap_response() {
    types! {
        struct Envelope { #[serde(rename = "Body")] body: Any<Answer> }
        enum Answer { PriceResponse { price: f32, note: Option<String> }, Fault { faultstring: String } }
    }
    let envelope = |body| {
        format!(
            r#"<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/" xmlns:i="http://www.w3.org/2001/XMLSchema-instance"><s:Header/><s:Body>{body}</s:Body></s:Envelope>"#
        )
    };
    let price = envelope(
        "<PriceResponse xmlns='urn:stock'><price>34.5</price><note i:nil='true'/></PriceResponse>",
    );
    assert_eq!(
        read_as_quick_xml::<Envelope>(&price),
        round_trip(&price.replace("<note i:nil='true'/>", ""), true)
    );
    let fault = round_trip::<Envelope>(
        &envelope(
            "<s:Fault><faultcode>s:Client</faultcode><faultstring>No</faultstring></s:Fault>",
        ),
        true,
    );
    assert_eq!(fault.body.v, Answer::Fault { faultstring: "No".into() });
}

#[test]
fn gpx() {
    types! {
        struct Gpx { trk: Track }
        struct Track { trkseg: Vec<Segment> }
        struct Segment { trkpt: Vec<Point> }
        struct Point { #[serde(rename = "@lat")] lat: f64, #[serde(rename = "@lon")] lon: f64, ele: Option<f32> }
    }
    let xml = r#"<gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1"><trk><name>Walk</name><trkseg>
        <trkpt lat="47.644548" lon="-122.326897"><ele>4.46</ele><extensions><x/></extensions></trkpt>
        <trkpt lat="4.7e1" lon="-122"/></trkseg></trk></gpx>"#;
    assert_eq!(
        round_trip::<Gpx>(xml, true).trk.trkseg[0].trkpt[1],
        Point { lat: 47.0, lon: -122.0, ele: None }
    );
}

#[test]
fn junit() {
    types! {
        struct Suite { #[serde(rename = "@tests")] tests: u32, testcase: Vec<Case> }
        struct Case { #[serde(rename = "@name")] name: String, #[serde(rename = "$value")] outcome: Option<Verdict> }
        #[serde(rename_all = "lowercase")]
        enum Verdict { Skipped, Failure { #[serde(rename = "@message")] message: String, #[serde(rename = "$text")] trace: String } }
    }
    let xml = |passed| {
        format!(
            r#"<testsuite tests="3">{passed}<testcase name="b"><skipped/></testcase>
        <testcase name="c">
          <failure message="1 &lt; 2">at line 4
  at line 9</failure>
        </testcase></testsuite>"#
        )
    };
    assert_eq!(
        round_trip::<Suite>(&xml("<testcase name='a'/>"), true).testcase[1].outcome,
        Some(Verdict::Skipped)
    );
    assert_eq!(read::<Suite>(&xml("<testcase name='a'>\n</testcase>")).testcase[0].outcome, None);
}

#[test]
#[ignore = "needs the corpus; .ci/run runs it where that is"]
fn two_files_of_the_corpus() -> Outcome {
    let folder =
        support::corpus::find("corpus").expect("`cargo xtask bench --fetch` gets the corpus");
    let file = |name| std::fs::read_to_string(folder.join(name));
    assert!(round_trip::<Languages>(&file("iso-639-3.xml")?, true).entries.len() > 7000);
    assert!(round_trip::<MimeInfo>(&file("freedesktop.xml")?, true).types.len() > 800);
    Ok(())
}
