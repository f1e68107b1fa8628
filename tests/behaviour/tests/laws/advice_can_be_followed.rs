//! Advice can be followed by the one who reads it: a Rust item for a programmer, a flag for a shell,
//! and nothing for a remote client.

use proptest::prelude::*;
use proptest::sample::select;

use crate::command::Folder;
use crate::generators::{damaged, seeded};

/// Documents that each meet another obstacle.
fn troubled() -> impl Strategy<Value = Vec<u8>> {
    let special = select(vec![
        "<a>".repeat(10_001),
        "<!DOCTYPE a SYSTEM 'http://example.org/a.dtd'><a/>".to_owned(),
        "<!DOCTYPE a SYSTEM 'a.dtd'><a>&e;</a>".to_owned(),
        "<a>&nbsp;</a>".to_owned(),
        "<a>&#1;</a>".to_owned(),
        "<a><b>&</b><b>&nbsp;</b><b>&#1;</b></a>".to_owned(),
        "<a/><a/>".to_owned(),
        "<a/>".to_owned(),
        "<a k='=1'>x<b/><c/><b/></a>".to_owned(),
        "[1, 2]".to_owned(),
    ]);
    prop_oneof![3 => special.prop_map(String::into_bytes), 1 => damaged()]
}

const COMMANDS: &[&[&str]] = &[
    &["check"],
    &["check", "--dtd"],
    &["c14n"],
    &["repair"],
    &["get", "--xml", "/*"],
    &["get", "matches(., 'a')"],
    &["get", "doc('a.xml')"],
    &["get", "unheard-of(.)"],
    &["get", "--xpath", "3.1", "//z:a"],
    &["get", "let $f := function($f) { 1 + $f($f) } return $f($f)"],
    &["get", "ends-with(., 'a')"],
    &["get", "//z:a"],
    &["get", "--records", "b", "--skip-bad", "."],
    &["rename", "/*", "z:a"],
    &["table", "--records", "a"],
    &["json"],
    &["json", "--only-named-arrays"],
    &["from-json"],
    &["transform", "copy.xsl"],
    &["transform", "package.xsl"],
    &["diff", "a.xml"],
    &["set", "--create", "/a/z:b", "1"],
];

fn names_a_rust_item(message: &str) -> bool {
    [
        "Parser::",
        "Limits::",
        "Options::",
        "Context::",
        "Resolver",
        "Loader",
        "Json::",
        "Table::",
        "quick_",
    ]
    .iter()
    .any(|item| message.contains(item))
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_bare_message_can_go_to_a_client(bytes in troubled(), validates in any::<bool>()) {
        let parser = quick_dom::Parser::new().validation(validates);
        let read = parser.parse(&bytes).and_then(|tree| {
            tree.select("//z:a")?;
            Ok(())
        });
        let typed = quick_serde::from_slice::<u8>(&bytes).map(drop);
        for error in [read, typed].into_iter().filter_map(Result::err) {
            prop_assert!(!names_a_rust_item(error.bare_message()), "{error}");
            prop_assert!(error.message().contains(error.bare_message()));
            prop_assert!(!names_a_rust_item(error.message()) || error.remedy().is_some(), "{error}");
            if let Some(cause) = std::error::Error::source(&error) {
                prop_assert!(!error.message().contains(&cause.to_string()), "{error}");
            }
        }
    }

    #[test]
    fn the_command_names_only_flags_that_it_has(bytes in troubled(), command in select(COMMANDS)) {
        let [copy, package] = ["<xsl:mode on-no-match='shallow-copy'/>", "<xsl:use-package name='urn:p'/>"]
            .map(|declaration| support::stylesheets::module("3.0", declaration).into_bytes());
        let folder = Folder::with(&[("a.xml", &bytes), ("copy.xsl", &copy), ("package.xsl", &package)]);
        let complaint = folder.qxml(&[command, &["a.xml"]].concat()).stderr;
        prop_assert!(!names_a_rust_item(&complaint), "{complaint}");

        let help = String::from_utf8(folder.qxml(&[command[0], "--help"]).stdout).unwrap();
        let advice = complaint.lines().filter(|line| !line.contains(" | "));
        for word in advice.flat_map(|line| line.split([' ', ',', ';'])) {
            let is_flag = word.strip_prefix("--").is_some_and(|name| name.starts_with(char::is_alphabetic));
            prop_assert!(!is_flag || help.contains(word), "{complaint}");
        }
    }
}
