use quick_schema::{Error, Errors, Schema, Violation};

pub(crate) const LIBRARY: &str = include_str!("../../../cases/schema/library.instance");

pub(crate) fn library_schema() -> Schema {
    Schema::parse(include_str!("../../../cases/schema/library.xsd")).unwrap()
}

pub(crate) fn schema_text(attributes: &str, body: &str) -> String {
    format!(
        "<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema' {attributes}>\n{body}</xs:schema>"
    )
}

pub(crate) fn compile(body: &str) -> Result<Schema, Error> {
    Schema::parse(schema_text("", body))
}

/// A schema whose element `r` has this content.
pub(crate) fn with_content(content: &str) -> Result<Schema, Error> {
    compile(&format!(
        "<xs:element name='r'><xs:complexType>{content}</xs:complexType></xs:element>"
    ))
}

/// The path and the rule of each violation.
pub(crate) fn summary(verdict: Result<(), Errors>) -> Vec<String> {
    let line = |error: Error| match Violation::of(&error) {
        Some(violation) => format!("{} {}", violation.path(), violation.rule()),
        None => format!("{:?}", error.kind()),
    };
    verdict.err().into_iter().flatten().map(line).collect()
}
