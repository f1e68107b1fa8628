//! The W3C DOM Conformance Test Suite: an interpreter for its test language.
//!
//! Each DOM operation is one call of quick-dom's public API, and whatever the interpreter does not
//! know fails the test.

mod assertions;
mod edits;
mod interpreter;
mod reads;
mod value;

use std::path::Path;

use quick_dom::Document;

use super::{Fallible, Tally};
use interpreter::Interpreter;

pub(super) const SUITE: &str = "W3C DOM";

const NEGATIVE: &str = "that pass a negative number";

const TOTALS: [(&str, usize); 3] = [("Level 1 Core", 511), ("Level 2 Core", 282), (NEGATIVE, 16)];

pub(super) fn run(tests: &Path, tally: &mut Tally) -> Fallible<()> {
    for (level, kind) in [("level1", "Level 1 Core"), ("level2", "Level 2 Core")] {
        let folder = tests.join(level).join("core");
        for member in
            Document::parse(folder.join("alltests.xml"))?.get_elements_by_tag_name("suite.member")
        {
            let file = member.get_attribute("href");
            let test = Document::parse(folder.join(file))?;
            if needs_negative_numbers(&test) {
                tally.leave_out(SUITE, NEGATIVE);
            } else {
                let id = format!("{level}/{}", file.trim_end_matches(".xml"));
                tally.run(SUITE, kind, &id, || Interpreter::run(&test, &folder.join("files")));
            }
        }
    }
    tally.check_totals(SUITE, &TOTALS);
    Ok(())
}

/// Such a test passes a negative offset, which `usize` rules out.
fn needs_negative_numbers(test: &Document) -> bool {
    let mut settings = test
        .document_element()
        .into_iter()
        .flat_map(|root| root.children_named("implementationAttribute"));
    settings.any(|setting| {
        setting.get_attribute("name") == "signed" && setting.get_attribute("value") == "true"
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const SETUP: &str = r#"
        <var name="doc"/><var name="root"/><var name="name"/><var name="children"/><var name="none" isNull="true"/>
        <var name="ab" type="List"><member>"a"</member><member>"b"</member></var>
        <var name="ba" type="List"><member>"b"</member><member>"a"</member></var>
        <var name="bag" type="Collection"><member>"b"</member><member>"a"</member></var>
        <load var="doc" href="sample"/><documentElement obj="doc" var="root"/>
        <nodeName obj="root" var="name"/><childNodes obj="root" var="children"/>"#;

    fn run(statements: &str) -> Result<(), String> {
        let files = tempfile::tempdir().unwrap();
        std::fs::write(files.path().join("sample.xml"), "<a><b/></a>").unwrap();
        Interpreter::run(
            &Document::parse(format!("<test>{SETUP}{statements}</test>")).unwrap(),
            files.path(),
        )
    }

    #[test]
    fn every_assertion_can_pass_and_can_fail() {
        let throws = |code: &str, child: &str| {
            format!(
                r#"<assertDOMException><{code}><appendChild obj="root" newChild="{child}"/></{code}></assertDOMException>"#
            )
        };
        let caught = |code: &str| {
            format!(
                r#"<try><appendChild obj="root" newChild="root"/><catch><DOMException code="{code}"/></catch></try>"#
            )
        };
        let pairs = [
            (
                r#"<assertEquals actual="name" expected='"a"'/>"#,
                r#"<assertEquals actual="name" expected='"A"' ignoreCase="auto"/>"#,
            ),
            (
                r#"<assertEquals actual="ab" expected="bag"/>"#,
                r#"<assertEquals actual="ab" expected="ba"/>"#,
            ),
            (r#"<assertNull actual="none"/>"#, r#"<assertNull actual="name"/>"#),
            (r#"<assertNotNull actual="root"/>"#, r#"<assertNotNull actual="none"/>"#),
            (r#"<assertTrue actual="true"/>"#, r#"<assertTrue><isNull obj="root"/></assertTrue>"#),
            (r#"<assertFalse actual="false"/>"#, r#"<assertFalse actual="true"/>"#),
            (
                r#"<assertSame actual="root" expected="root"/>"#,
                r#"<assertSame actual="root" expected="doc"/>"#,
            ),
            (
                r#"<assertSize collection="children" size="1"/>"#,
                r#"<assertSize collection="children" size="2"/>"#,
            ),
            (
                r#"<assertInstanceOf obj="root" type="Element"/>"#,
                r#"<assertInstanceOf obj="root" type="Attr"/>"#,
            ),
            (
                r#"<assertURIEquals actual='"x/y"' file='"y"'/>"#,
                r#"<assertURIEquals actual='"x/y"' file='"x"'/>"#,
            ),
            (
                r#"<if><isNull obj="root"/><fail/></if>"#,
                r#"<if><isNull obj="root"/><else><fail/></else></if>"#,
            ),
            (&throws("HIERARCHY_REQUEST_ERR", "root"), &throws("NOT_FOUND_ERR", "root")),
            (&caught("HIERARCHY_REQUEST_ERR"), &caught("NOT_FOUND_ERR")),
            (
                "",
                "<assertDOMException><NOT_FOUND_ERR><normalize obj='root'/></NOT_FOUND_ERR></assertDOMException>",
            ),
        ];
        for (holds, fails) in pairs {
            assert_eq!(run(holds), Ok(()), "{holds}");
            assert!(run(fails).is_err(), "{fails}");
        }
    }

    #[test]
    fn whatever_the_interpreter_does_not_know_fails() {
        for unknown in [
            r#"<assertShiny actual="root"/>"#,
            r#"<renameNode obj="doc"/>"#,
            r#"<assertNull actual="undeclared"/>"#,
            r#"<assertURIEquals actual='"x"' scheme='"http"'/>"#,
            r#"<implementationAttribute name="schemaValidating" value="true"/>"#,
            r#"<if><isShiny obj="root"/></if>"#,
        ] {
            assert!(run(unknown).is_err(), "{unknown}");
        }
    }
}
