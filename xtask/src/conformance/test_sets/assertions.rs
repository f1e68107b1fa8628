//! What a case says of a value.

use quick_dom::Document;
use quick_dom::canonical::Options as Canonical;
use quick_sax::syntax::words;
use quick_xpath::{Context, Error, ErrorCode, Options, Value, XPath};

use super::Located;
use crate::conformance::{Fallible, without_declaration};

/// The assertion's expression is compiled with `options`, and evaluated in `context` with the value as `$result`.
pub(crate) fn is_true_of(
    value: &Value<'static>,
    assertion: Located<'_>,
    options: &Options,
    context: Context<'static>,
) -> Fallible<bool> {
    let element = assertion.element;
    let text = assertion.content_of(element)?;
    // What needs no expression is judged by Rust, so that a fault in one function cannot hide another.
    let is_boolean = |value: &Value<'_>, wanted: &str| {
        value.type_name() == "xs:boolean" && value.to_string() == wanted
    };
    let is_true = |expression: String| {
        let verdict: Value<'_> =
            options.compile(&expression)?.evaluate(context.variable("result", value))?;
        Ok(is_boolean(&verdict, "true"))
    };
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
            Ok(XPath::new("deep-equal($found, $expected)")?.holds(context)?)
        }
        other => Err(format!("the runner does not know the assertion {other}").into()),
    }
}

pub(crate) fn has_code(error: &Error, wanted: &str) -> bool {
    ErrorCode::of(error).is_some_and(|code| {
        wanted == "*"
            || wanted == code.to_string()
            || wanted == format!("Q{{{}}}{}", code.namespace_uri(), code.local_name())
    })
}

fn as_xml(value: &Value<'static>) -> Fallible<String> {
    Ok(XPath::new("serialize($items)")?.evaluate(Context::new(()).variable("items", value))?)
}

/// A result may have several roots, or text.
fn as_document(xml: &str) -> Fallible<Document> {
    let content = without_declaration(xml);
    // White space around a document's root is no part of it.
    let root =
        Document::parse(content).ok().map(|document| as_xml(&document.into())).transpose()?;
    Ok(Document::parse(format!("<all>{}</all>", root.as_deref().unwrap_or(content)))?)
}

fn canonical(document: &Document) -> Fallible<String> {
    Ok(document.to_canonical(&Canonical::new().comments(true))?)
}
