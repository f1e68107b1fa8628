//! Fields that reach through wrappers.

use crate::helpers::*;

types! {
    #[derive(Default)]
    struct Project {
        #[serde(rename = "modules/module")]
        modules: Vec<String>,
        #[serde(rename = "build/@profile")]
        profile: Option<String>,
        #[serde(rename = "build/name")]
        build_name: Option<String>,
        #[serde(rename = "build/plugins/plugin")]
        plugins: Vec<V<u8>>,
        name: Option<String>,
    }
}

#[test]
fn neighbours_share_their_wrappers_and_an_empty_one_is_left_out() {
    let project = Project {
        modules: strings(["a", "b"]),
        profile: Some("p".into()),
        build_name: Some("inner".into()),
        plugins: vec![V { v: 1 }],
        name: Some("outer".into()),
    };
    let xml = "<Project><modules><module>a</module><module>b</module></modules><build profile=\"p\">\
        <name>inner</name><plugins><plugin><v>1</v></plugin></plugins></build><name>outer</name></Project>";
    assert_writes(&Options::new(), &project, xml);
    assert_eq!(read::<Project>(xml), project);
    assert_writes(&Options::new(), &Project::default(), "<Project/>");

    let only_deep = Project { plugins: project.plugins, ..Project::default() };
    let xml = "<Project><build><plugins><plugin><v>1</v></plugin></plugins></build></Project>";
    assert_writes(&Options::new(), &only_deep, xml);
}

#[test]
fn a_path_takes_every_match_and_nothing_else() {
    let xml = "<p xmlns:x='urn:x'><modules><module>a</module><name>no</name></modules><module>no</module>\
        <x:modules><x:module>no</x:module></x:modules><modules><module>b</module></modules><build/></p>";
    assert_eq!(
        read::<Project>(xml),
        Project { modules: strings(["a", "b"]), ..Project::default() }
    );

    let error =
        refusal::<Project>("<p><build><plugins><plugin><v>x</v></plugin></plugins></build></p>");
    assert_eq!(error.path(), Some("/p/build/plugins/plugin/v"));
}

types! {
    #[serde(deny_unknown_fields)]
    struct Strict { #[serde(rename = "{http://a/}list/{http://b/}b:n", default)] numbers: Vec<u8> }
    struct Priced {
        #[serde(rename = "price/@currency")] currency: String,
        #[serde(rename = "price/$text")] price: String,
        #[serde(rename = "colours/$value")] colours: Vec<Colour>,
    }
    struct Twice { a: u8, #[serde(rename = "a/@id")] id: Option<u8> }
    struct Flattened {
        #[serde(rename = "a/b")] b: u8,
        #[serde(rename = "long-name/c")] c: u8,
        #[serde(flatten)] rest: V<String>,
    }
}

#[test]
fn each_step_may_have_a_namespace_and_what_is_unknown_inside_can_be_denied() {
    let xml = r#"<Strict><list xmlns="http://a/"><b:n xmlns:b="http://b/">1</b:n></list></Strict>"#;
    assert_writes(&Options::new(), &Strict { numbers: vec![1] }, xml);
    let error = refusal::<Strict>("<r><list xmlns='http://a/'><n>1</n></list></r>");
    assert_eq!(error.path(), Some("/r/list/n"));
}

#[test]
fn a_path_may_end_in_text_or_in_any_content() {
    let priced = Priced { currency: "EUR".into(), price: "3".into(), colours: vec![Colour::Red] };
    let xml = r#"<Priced><price currency="EUR">3</price><colours><Red/></colours></Priced>"#;
    assert_writes(&Options::new(), &priced, xml);
    let empty = Priced { price: String::new(), colours: vec![], ..priced };
    assert_writes(&Options::new(), &empty, r#"<Priced><price currency="EUR"/><colours/></Priced>"#);
}

#[test]
fn a_child_that_is_also_a_wrapper_is_read_as_both_and_cannot_be_written() {
    let twice = read::<Twice>("<r><a id='2'>1</a></r>");
    assert_eq!(twice, Twice { a: 1, id: Some(2) });
    assert_eq!(to_string(&twice).unwrap_err().kind(), ErrorKind::Unwritable);
}

#[test]
fn a_struct_with_flatten_has_paths_too() {
    let value = Flattened { b: 1, c: 2, rest: V { v: "x".into() } };
    let xml = "<r><a><b>1</b></a><long-name><c>2</c></long-name><v>x</v></r>";
    assert_writes(&Options::new().root("r"), &value, xml);
}

types! {
    struct Deep { #[serde(rename = "a/b")] b: u8, #[serde(rename = "a/b/c")] c: u8 }
    struct Beside {
        #[serde(rename = "a/$value")] colours: Vec<Colour>,
        #[serde(rename = "a/Red")] red: Option<u8>,
    }
    struct Around {
        #[serde(rename = "$value")] colours: Vec<Colour>,
        #[serde(rename = "Red/n")] red: Option<u8>,
    }
    struct Apart {
        #[serde(rename = "a/$value")] colours: Vec<Colour>,
        #[serde(rename = "b/Red")] red: Option<u8>,
    }
}

#[test]
fn what_would_read_back_as_another_field_is_refused_inside_wrappers_too() {
    assert!(to_string(&Deep { b: 1, c: 2 }).is_err());
    assert!(to_string(&Beside { colours: vec![Colour::Red], red: None }).is_err());
    assert!(to_string(&Around { colours: vec![Colour::Red], red: None }).is_err());
    let apart = Apart { colours: vec![Colour::Red], red: Some(1) };
    assert_writes(&Options::new(), &apart, "<Apart><a><Red/></a><b><Red>1</Red></b></Apart>");
}

types! {
    struct Amount {
        #[serde(rename = "p/@currency")] currency: Option<String>,
        #[serde(rename = "p/$text")] value: Option<u8>,
    }
}

#[test]
fn a_text_that_is_none_needs_no_wrapper() {
    assert_writes(&Options::new(), &Amount { currency: None, value: None }, "<Amount/>");
    assert_writes(
        &Options::new(),
        &Amount { currency: None, value: Some(1) },
        "<Amount><p>1</p></Amount>",
    );
}
