//! What a case says of its result.

use quick_dom::Document;
use quick_dom::canonical::Options as Canonical;
use quick_sax::syntax::words;
use quick_xpath::{Context, Error, ErrorCode, Value};

use super::Located;
use super::environment::Environment;
use crate::conformance::Fallible;

type Outcome = Result<Value<'static>, Error>;

pub(super) fn holds(
    assertion: Located<'_>,
    result: &Outcome,
    environment: &Environment,
) -> Fallible<bool> {
    let element = assertion.element;
    let parts = || {
        element
            .child_elements()
            .map(|part| holds(Located { element: part, ..assertion }, result, environment))
    };
    let value = match (element.tag_name(), result) {
        ("all-of", _) => return Ok(!parts().collect::<Fallible<Vec<_>>>()?.contains(&false)),
        ("any-of", _) => return Ok(parts().any(|part| part.is_ok_and(|holds| holds))),
        ("not", Ok(_)) => return Ok(!parts().collect::<Fallible<Vec<_>>>()?.contains(&true)),
        ("error", Err(error)) => return Ok(has_code(error, element.get_attribute("code"))),
        ("error", _) | (_, Err(_)) => return Ok(false),
        (_, Ok(value)) => value,
    };
    let text = assertion.content_of(element)?;
    let evaluate = |expression: &str| -> Outcome {
        environment
            .options()
            .compile(expression)?
            .evaluate(Context::new(()).variable("result", value))
    };
    // What needs no expression is judged by Rust, so that a fault in one function cannot hide another.
    let is_boolean = |value: &Value<'_>, wanted: &str| {
        value.type_name() == "xs:boolean" && value.to_string() == wanted
    };
    let is_true = |expression: String| Ok(is_boolean(&evaluate(&expression)?, "true"));
    match element.tag_name() {
        "assert-true" => Ok(is_boolean(value, "true")),
        "assert-false" => Ok(is_boolean(value, "false")),
        "assert-empty" => Ok(value.is_empty()),
        "assert-count" => Ok(value.len() == text.trim().parse::<usize>()?),
        "assert-string-value" if element.get_attribute("normalize-space") == "true" => {
            Ok(words(&value.to_string()).eq(words(&text)))
        }
        "assert-string-value" => Ok(value.to_string() == text),
        "assert" => is_true(format!("boolean(({text}))")),
        "assert-eq" => is_true(format!(
            "let $expected := ({text}) return $result eq $expected or $result ne $result and $expected ne $expected"
        )),
        "assert-deep-eq" => is_true(format!("deep-equal($result, ({text}))")),
        "assert-type" => is_true(format!("$result instance of {text}")),
        "assert-permutation" => is_true(format!(
            "let $expected := ({text}) return count($result) eq count($expected) and (every $item in $expected satisfies \
             count($result[deep-equal(., $item)]) eq count($expected[deep-equal(., $item)]))"
        )),
        "assert-xml" => {
            let [found, expected] = [as_xml(value)?, text].map(|xml| as_document(&xml));
            if element.get_attribute("ignore-prefixes") != "true" {
                return Ok(canonical(&found?)? == canonical(&expected?)?);
            }
            let context =
                Context::new(()).variable("found", found?).variable("expected", expected?);
            Ok(environment.options().compile("deep-equal($found, $expected)")?.holds(context)?)
        }
        other => Err(format!("the runner does not know the assertion {other}").into()),
    }
}

fn has_code(error: &Error, wanted: &str) -> bool {
    ErrorCode::of(error).is_some_and(|code| {
        wanted == "*"
            || wanted == code.to_string()
            || wanted == format!("Q{{{}}}{}", code.namespace_uri(), code.local_name())
    })
}

fn as_xml(value: &Value<'static>) -> Fallible<String> {
    Ok(quick_xpath::XPath::new("serialize($items)")?
        .evaluate(Context::new(()).variable("items", value))?)
}

/// A result may have several roots, or text.
fn as_document(xml: &str) -> Fallible<Document> {
    let after_declaration = xml.strip_prefix("<?xml ").and_then(|rest| rest.split_once("?>"));
    let content = after_declaration.map_or(xml, |(_, content)| content);
    // White space around a document's root is no part of it.
    let content = if Document::parse(content).is_ok() { content.trim() } else { content };
    Ok(Document::parse(format!("<all>{content}</all>"))?)
}

fn canonical(document: &Document) -> Fallible<String> {
    Ok(document.to_canonical(&Canonical::new().comments(true))?)
}
