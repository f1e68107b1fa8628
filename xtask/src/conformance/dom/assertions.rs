//! Conditions and assertions.

use quick_dom::{DomImplementation, Element};

use super::interpreter::Interpreter;
use super::value::{Failure, Outcome, Value, failure};

/// In the order of their numbers, from 1.
const CODES: [&str; 15] = [
    "INDEX_SIZE_ERR",
    "DOMSTRING_SIZE_ERR",
    "HIERARCHY_REQUEST_ERR",
    "WRONG_DOCUMENT_ERR",
    "INVALID_CHARACTER_ERR",
    "NO_DATA_ALLOWED_ERR",
    "NO_MODIFICATION_ALLOWED_ERR",
    "NOT_FOUND_ERR",
    "NOT_SUPPORTED_ERR",
    "INUSE_ATTRIBUTE_ERR",
    "INVALID_STATE_ERR",
    "SYNTAX_ERR",
    "INVALID_MODIFICATION_ERR",
    "NAMESPACE_ERR",
    "INVALID_ACCESS_ERR",
];

impl<'t> Interpreter<'t> {
    pub(super) fn condition(&self, it: Element<'t>) -> Outcome<bool> {
        let operands = || {
            it.child_elements().map(|operand| self.condition(operand)).collect::<Outcome<Vec<_>>>()
        };
        Ok(match it.tag_name() {
            "equals" => self.are_equal(it)?,
            "notEquals" => !self.are_equal(it)?,
            "less" => self.int(it, "actual")? < self.int(it, "expected")?,
            "isNull" => self.value(it, "obj")? == Value::Null,
            "notNull" => self.value(it, "obj")? != Value::Null,
            "not" => operands()? == [false],
            "or" => operands()?.contains(&true),
            "contentType" => it.get_attribute("type") == "text/xml",
            "implementationAttribute" => {
                self.settings.get(it.get_attribute("name")) == Some(&self.bool(it, "value")?)
            }
            "hasFeature" => {
                let version = self.nullable(it, "version", Self::text)?;
                DomImplementation::new().has_feature(&self.text(it, "feature")?, version.as_deref())
            }
            other => {
                return failure(format!("the interpreter does not know the condition {other}"));
            }
        })
    }

    /// `ignoreCase="auto"` ignores case only in HTML.
    fn are_equal(&self, it: Element<'t>) -> Outcome<bool> {
        Ok(self
            .value(it, "actual")?
            .equals(&self.value(it, "expected")?, it.get_attribute("ignoreCase") == "true"))
    }

    fn truth(&self, it: Element<'t>) -> Outcome<bool> {
        it.child_elements()
            .next()
            .map_or_else(|| self.bool(it, "actual"), |condition| self.condition(condition))
    }

    pub(super) fn assertion(&mut self, it: Element<'t>) -> Outcome<()> {
        let holds = match it.tag_name() {
            "assertDOMException" => return self.assert_throws(it),
            "try" => return self.try_catch(it),
            "assertTrue" => self.truth(it)?,
            "assertFalse" => !self.truth(it)?,
            _ if it.child_elements().next().is_some() => {
                return failure("the interpreter knows no body here");
            }
            "fail" => false,
            "assertEquals" => self.are_equal(it)?,
            "assertNull" => self.value(it, "actual")? == Value::Null,
            "assertNotNull" => self.value(it, "actual")? != Value::Null,
            "assertSame" => self
                .node(self.handle(it, "actual")?)?
                .is_same_node(self.node(self.handle(it, "expected")?)?),
            "assertSize" => self.size(&self.value(it, "collection")?)? == self.int(it, "size")?,
            "assertInstanceOf" => {
                match (self.node(self.handle(it, "obj")?)?, it.get_attribute("type")) {
                    (node, "Attr") => node.as_attr().is_some(),
                    (node, "Element") => node.as_element().is_some(),
                    (_, other) => {
                        return failure(format!("the interpreter does not know the type {other}"));
                    }
                }
            }
            "assertURIEquals"
                if it.attributes().all(|it| matches!(it.name(), "actual" | "file" | "id")) =>
            {
                self.text(it, "actual")?.rsplit('/').next() == Some(&self.text(it, "file")?)
            }
            _ => return failure(format!("the interpreter does not know the assertion {it:?}")),
        };
        let shown = |argument| {
            self.value(it, argument)
                .map_or(String::new(), |value| format!(", {argument} {value:?}"))
        };
        let details = || {
            format!(
                "{} {}{}{}",
                it.tag_name(),
                it.get_attribute("id"),
                shown("expected"),
                shown("actual")
            )
        };
        if holds { Ok(()) } else { failure(details()) }
    }

    fn assert_throws(&mut self, it: Element<'t>) -> Outcome<()> {
        let Some(code) = it.child_elements().next() else {
            return failure("expected an exception's code");
        };
        let expected = code.tag_name();
        match self.block(code.child_elements()) {
            Err(Failure::Thrown(error)) if CODES[usize::from(error.code()) - 1] == expected => {
                Ok(())
            }
            Err(Failure::Thrown(error)) => {
                failure(format!("expected {expected}, got {:?}: {error}", error.kind()))
            }
            Ok(()) => failure(format!("expected {expected}, got no exception")),
            other => other,
        }
    }

    fn try_catch(&mut self, it: Element<'t>) -> Outcome<()> {
        let outcome = self.block(it.child_elements().filter(|it| it.tag_name() != "catch"));
        let Err(Failure::Thrown(error)) = &outcome else { return outcome };
        let mut clauses =
            it.children_named("catch").flat_map(|it| it.children_named("DOMException"));
        match clauses.find(|it| it.get_attribute("code") == CODES[usize::from(error.code()) - 1]) {
            Some(clause) => self.block(clause.child_elements()),
            None => outcome,
        }
    }
}
