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
    pub(super) fn condition(&self, instruction: Element<'t>) -> Outcome<bool> {
        let operands = || {
            instruction
                .child_elements()
                .map(|operand| self.condition(operand))
                .collect::<Outcome<Vec<_>>>()
        };
        Ok(match instruction.tag_name() {
            "equals" => self.are_equal(instruction)?,
            "notEquals" => !self.are_equal(instruction)?,
            "less" => self.int(instruction, "actual")? < self.int(instruction, "expected")?,
            "isNull" => self.value(instruction, "obj")? == Value::Null,
            "notNull" => self.value(instruction, "obj")? != Value::Null,
            "not" => operands()? == [false],
            "or" => operands()?.contains(&true),
            "contentType" => instruction.get_attribute("type") == "text/xml",
            "implementationAttribute" => {
                self.settings.get(instruction.get_attribute("name"))
                    == Some(&self.bool(instruction, "value")?)
            }
            "hasFeature" => {
                let version = self.nullable(instruction, "version", Self::text)?;
                DomImplementation::new()
                    .has_feature(&self.text(instruction, "feature")?, version.as_deref())
            }
            other => {
                return failure(format!("the interpreter does not know the condition {other}"));
            }
        })
    }

    /// `ignoreCase="auto"` ignores case only in HTML.
    fn are_equal(&self, instruction: Element<'t>) -> Outcome<bool> {
        Ok(self.value(instruction, "actual")?.equals(
            &self.value(instruction, "expected")?,
            instruction.get_attribute("ignoreCase") == "true",
        ))
    }

    fn truth(&self, instruction: Element<'t>) -> Outcome<bool> {
        instruction
            .child_elements()
            .next()
            .map_or_else(|| self.bool(instruction, "actual"), |condition| self.condition(condition))
    }

    pub(super) fn assertion(&mut self, instruction: Element<'t>) -> Outcome<()> {
        let holds = match instruction.tag_name() {
            "assertDOMException" => return self.assert_throws(instruction),
            "try" => return self.try_catch(instruction),
            "assertTrue" => self.truth(instruction)?,
            "assertFalse" => !self.truth(instruction)?,
            _ if instruction.child_elements().next().is_some() => {
                return failure("the interpreter knows no body here");
            }
            "fail" => false,
            "assertEquals" => self.are_equal(instruction)?,
            "assertNull" => self.value(instruction, "actual")? == Value::Null,
            "assertNotNull" => self.value(instruction, "actual")? != Value::Null,
            "assertSame" => self
                .node(self.handle(instruction, "actual")?)?
                .is_same_node(self.node(self.handle(instruction, "expected")?)?),
            "assertSize" => {
                self.size(&self.value(instruction, "collection")?)?
                    == self.int(instruction, "size")?
            }
            "assertInstanceOf" => {
                match (
                    self.node(self.handle(instruction, "obj")?)?,
                    instruction.get_attribute("type"),
                ) {
                    (node, "Attr") => node.as_attr().is_some(),
                    (node, "Element") => node.as_element().is_some(),
                    (_, other) => {
                        return failure(format!("the interpreter does not know the type {other}"));
                    }
                }
            }
            "assertURIEquals"
                if instruction
                    .attributes()
                    .all(|attr| matches!(attr.name(), "actual" | "file" | "id")) =>
            {
                self.text(instruction, "actual")?.rsplit('/').next()
                    == Some(&self.text(instruction, "file")?)
            }
            _ => {
                return failure(format!(
                    "the interpreter does not know the assertion {instruction:?}"
                ));
            }
        };
        let shown = |argument| {
            self.value(instruction, argument)
                .map_or(String::new(), |value| format!(", {argument} {value:?}"))
        };
        let details = || {
            format!(
                "{} {}{}{}",
                instruction.tag_name(),
                instruction.get_attribute("id"),
                shown("expected"),
                shown("actual")
            )
        };
        if holds { Ok(()) } else { failure(details()) }
    }

    fn assert_throws(&mut self, instruction: Element<'t>) -> Outcome<()> {
        let Some(code) = instruction.child_elements().next() else {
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

    fn try_catch(&mut self, instruction: Element<'t>) -> Outcome<()> {
        let outcome =
            self.block(instruction.child_elements().filter(|child| child.tag_name() != "catch"));
        let Err(Failure::Thrown(error)) = &outcome else { return outcome };
        let mut clauses = instruction
            .children_named("catch")
            .flat_map(|catch| catch.children_named("DOMException"));
        match clauses
            .find(|clause| clause.get_attribute("code") == CODES[usize::from(error.code()) - 1])
        {
            Some(clause) => self.block(clause.child_elements()),
            None => outcome,
        }
    }
}
