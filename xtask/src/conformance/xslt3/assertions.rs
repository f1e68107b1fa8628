//! What a case says of all that its transformation has made.

use std::fmt;

use quick_sax::syntax::words;
use quick_xpath::{Context, Value, XPath};
use quick_xslt::{Error, Message, Transformed};

use super::case::{expanded, options_at};
use crate::conformance::test_sets::{Located, has_code, is_true_of};
use crate::conformance::{Fallible, decoded, without_declaration};

pub(super) struct Outcome {
    principal: Result<Transformed, Error>,
    further: Vec<Transformed>,
    messages: Vec<Message>,
}

/// What an assertion is about.
#[derive(Clone, Copy)]
enum Subject<'a> {
    Failure(&'a Error),
    Result(&'a Transformed),
    Message(&'a Message),
}

impl Outcome {
    pub(super) fn new(
        principal: Result<Transformed, Error>,
        further: Vec<Transformed>,
        messages: Vec<Message>,
    ) -> Self {
        Outcome { principal, further, messages }
    }

    pub(super) fn satisfies(&self, assertion: Located<'_>) -> Fallible<bool> {
        self.holds(
            assertion,
            self.principal.as_ref().map_or_else(Subject::Failure, Subject::Result),
        )
    }

    fn holds(&self, assertion: Located<'_>, subject: Subject<'_>) -> Fallible<bool> {
        let element = assertion.element;
        let parts = || element.child_elements().map(|part| Located { element: part, ..assertion });
        let all_hold = |subject| {
            parts()
                .try_fold(true, |so_far, part| Fallible::Ok(so_far && self.holds(part, subject)?))
        };
        let code = &expanded(element.attribute("code").unwrap_or("*"), element);
        Ok(match (element.tag_name(), subject) {
            ("all-of", _) => all_hold(subject)?,
            ("any-of", _) => parts().any(|part| self.holds(part, subject).is_ok_and(|holds| holds)),
            ("assert-message", _) => {
                let mut messages = self.messages.iter().filter(|message| !message.is_warning());
                messages.any(|message| all_hold(Subject::Message(message)).is_ok_and(|holds| holds))
            }
            ("assert-warning", _) => self.messages.iter().any(Message::is_warning),
            ("error" | "assert-serialization-error", Subject::Failure(error)) => {
                has_code(error, code)
            }
            ("error" | "assert-serialization-error", Subject::Result(result)) => [result]
                .into_iter()
                .chain(&self.further)
                .any(|result| result.to_bytes().is_err_and(|error| has_code(&error, code))),
            (_, Subject::Failure(_)) => false,
            ("not", _) => !all_hold(subject)?,
            ("assert-result-document", _) => {
                let uri = element.get_attribute("uri");
                let found = self.further.iter().find(|result| {
                    result.href() == uri || result.uri().ends_with(&format!("/{uri}"))
                });
                all_hold(Subject::Result(found.ok_or(format!("there is no result {uri}"))?))?
            }
            ("assert-serialization", Subject::Result(result)) => is_written_as(result, assertion)?,
            ("serialization-matches", Subject::Result(result)) => {
                let context = Context::new(())
                    .variable("text", written_with_mark(result)?)
                    .variable("pattern", assertion.content_of(element)?);
                XPath::new("matches($text, $pattern, $flags)")?
                    .holds(context.variable("flags", element.get_attribute("flags")))?
            }
            (_, Subject::Result(result)) => holds_for_value(&result.value(), assertion)?,
            (_, Subject::Message(message)) => holds_for_value(&message.value(), assertion)?,
        })
    }
}

fn holds_for_value(value: &Value<'static>, assertion: Located<'_>) -> Fallible<bool> {
    let element = assertion.element;
    // Unlike QT3, this suite normalizes unless it says otherwise.
    if element.tag_name() == "assert-string-value" && !element.has_attribute("normalize-space") {
        return Ok(words(&value.to_string()).eq(words(&element.text_content())));
    }
    let context = if value.len() == 1 { Context::new(value) } else { Context::new(()) };
    is_true_of(value, assertion, &options_at(element), context)
}

fn written(result: &Transformed) -> Fallible<String> {
    Ok(decoded(&result.to_bytes()?, Some(result.encoding().name())))
}

/// Cases look for the byte order mark of UTF-8 as a character.
fn written_with_mark(result: &Transformed) -> Fallible<String> {
    let mark = if result.to_bytes()?.starts_with("\u{FEFF}".as_bytes()) { "\u{FEFF}" } else { "" };
    Ok(format!("{mark}{}", written(result)?))
}

/// The suite leaves a processor free in its XML declaration, and in the white space at either end.
fn is_written_as(result: &Transformed, assertion: Located<'_>) -> Fallible<bool> {
    let [found, expected] = [written(result)?, assertion.content_of(assertion.element)?]
        .map(|text| without_declaration(&text.replace("\r\n", "\n")).trim().to_owned());
    if assertion.element.get_attribute("normalize-space") == "true" {
        return Ok(words(&found).eq(words(&expected)));
    }
    // It is also free in how it quotes and escapes, and in the order of attributes.
    let canonical = |xml: &str| {
        quick_dom::Document::parse(xml)?
            .to_canonical(&quick_dom::canonical::Options::new().comments(true))
    };
    let is_xml = matches!(assertion.element.attribute("method"), None | Some("xml" | "xhtml"));
    Ok(found == expected || (is_xml && canonical(&found)? == canonical(&expected)?))
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.principal.as_ref().map(Transformed::to_text) {
            Ok(Ok(text)) => f.write_str(without_declaration(&text)),
            Ok(Err(error)) => write!(f, "what cannot be written: {error}"),
            Err(error) => write!(f, "the error {error}"),
        }
    }
}
