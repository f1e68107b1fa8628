//! Variables, documents and control flow.

use std::collections::HashMap;
use std::path::Path;

use quick_dom::{Document, Element, NewDocumentType, Node, Parser};

use super::value::{Failure, Handle, Outcome, Value, failure};

/// A loop that runs longer than this never ends.
const MOST_ROUNDS: usize = 10_000;

pub(super) enum Owner {
    Document(Document),
    None(NewDocumentType),
}

pub(super) struct Interpreter<'t> {
    files: &'t Path,
    /// The settings for `load`. Where a test is silent, these first values hold.
    pub(super) settings: HashMap<&'t str, bool>,
    variables: HashMap<&'t str, Value>,
    pub(super) owners: Vec<Owner>,
}

impl<'t> Interpreter<'t> {
    pub(super) fn run(test: &'t Document, files: &'t Path) -> Result<(), String> {
        let settings = HashMap::from([
            ("namespaceAware", true),
            ("validating", false),
            ("expandEntityReferences", false),
            ("coalescing", false),
            ("ignoringElementContentWhitespace", false),
            ("hasNullString", true),
            ("signed", false),
        ]);
        let mut interpreter =
            Interpreter { files, settings, variables: HashMap::new(), owners: Vec::new() };
        match interpreter
            .block(test.document_element().ok_or("the test is empty")?.child_elements())
        {
            Ok(()) => Ok(()),
            Err(Failure::Thrown(error)) => {
                Err(format!("expected no exception, got {:?}: {error}", error.kind()))
            }
            Err(Failure::Other(message)) => Err(message),
        }
    }

    pub(super) fn block(
        &mut self,
        mut statements: impl Iterator<Item = Element<'t>>,
    ) -> Outcome<()> {
        statements.try_for_each(|statement| self.statement(statement))
    }

    fn statement(&mut self, instruction: Element<'t>) -> Outcome<()> {
        let result = match instruction.tag_name() {
            "metadata" => return Ok(()),
            "var" => return self.declare(instruction),
            "implementationAttribute" => return self.configure(instruction),
            "if" | "while" | "for-each" => return self.control(instruction),
            "append" => return self.append(instruction),
            "hasFeature"
                if !instruction.has_attribute("var") && !self.condition(instruction)? =>
            {
                return failure("expected the feature that the test needs");
            }
            "hasFeature" if !instruction.has_attribute("var") => return Ok(()),
            name if name.starts_with("assert") || matches!(name, "fail" | "try") => {
                return self.assertion(instruction);
            }
            "load" => self.load(instruction)?,
            "assign" => self.value(instruction, "value")?,
            "plus" => (self.int(instruction, "op1")? + self.int(instruction, "op2")?).into(),
            "increment" => (self.int(instruction, "var")? + self.int(instruction, "value")?).into(),
            "decrement" => {
                self.int(instruction, "var")?.checked_sub(self.int(instruction, "value")?).into()
            }
            _ => match self.read(instruction)? {
                Some(result) => result,
                None => self.edit(instruction)?,
            },
        };
        instruction
            .attribute("var")
            .map_or(Ok(()), |name| self.variable(name).map(|variable| *variable = result))
    }

    fn variable(&mut self, name: &str) -> Outcome<&mut Value> {
        self.variables
            .get_mut(name)
            .ok_or_else(|| Failure::Other(format!("the variable {name} is not declared")))
    }

    fn declare(&mut self, instruction: Element<'t>) -> Outcome<()> {
        let value = match instruction.get_attribute("type") {
            kind @ ("List" | "Collection") => {
                let items = instruction
                    .children_named("member")
                    .map(|member| self.evaluate(member.text_content().trim()));
                Value::Items { items: items.collect::<Outcome<_>>()?, is_ordered: kind == "List" }
            }
            _ => instruction
                .attribute("value")
                .map_or(Ok(Value::Null), |text| self.evaluate(text))?,
        };
        self.variables.insert(instruction.get_attribute("name"), value);
        Ok(())
    }

    fn configure(&mut self, instruction: Element<'t>) -> Outcome<()> {
        let name = instruction.get_attribute("name");
        let on = self.bool(instruction, "value")?;
        match self.settings.insert(name, on) {
            Some(before) if before == on || !matches!(name, "hasNullString" | "signed") => Ok(()),
            _ => failure(format!("the interpreter cannot set {name}")),
        }
    }

    fn load(&mut self, instruction: Element<'t>) -> Outcome<Value> {
        let parser = Parser::new()
            .external_entities(true)
            .namespaces(self.settings["namespaceAware"])
            .validation(self.settings["validating"])
            .keep_entity_references(!self.settings["expandEntityReferences"])
            .keep_cdata(!self.settings["coalescing"])
            .keep_ignorable_whitespace(!self.settings["ignoringElementContentWhitespace"]);
        let loaded =
            parser.parse(self.files.join(instruction.get_attribute("href")).with_extension("xml"));
        loaded
            .map(|document| self.adopt(Owner::Document(document)))
            .or_else(|error| failure(error.to_string()))
    }

    pub(super) fn adopt(&mut self, owner: Owner) -> Value {
        let id = match &owner {
            Owner::Document(document) => document.id(),
            Owner::None(doctype) => doctype.as_document_type().id(),
        };
        self.owners.push(owner);
        Value::Node((self.owners.len() - 1, id))
    }

    fn append(&mut self, instruction: Element<'t>) -> Outcome<()> {
        let item = self.value(instruction, "item")?;
        match self.variable(instruction.get_attribute("collection"))? {
            Value::Items { items, .. } => items.push(item),
            other => return failure(format!("cannot append to {other:?}")),
        }
        Ok(())
    }

    fn control(&mut self, instruction: Element<'t>) -> Outcome<()> {
        if instruction.tag_name() == "for-each" {
            for member in self.members(&self.value(instruction, "collection")?)? {
                *self.variable(instruction.get_attribute("member"))? = member;
                self.block(instruction.child_elements())?;
            }
            return Ok(());
        }
        let Some(condition) = instruction.child_elements().next() else {
            return failure("expected a condition");
        };
        let body =
            || instruction.child_elements().skip(1).filter(|child| child.tag_name() != "else");
        for _ in 0..MOST_ROUNDS {
            if !self.condition(condition)? {
                return self.block(
                    instruction.children_named("else").flat_map(|child| child.child_elements()),
                );
            }
            self.block(body())?;
            if instruction.tag_name() == "if" {
                return Ok(());
            }
        }
        failure("the loop does not end")
    }

    fn evaluate(&self, text: &str) -> Outcome<Value> {
        let value = self.variables.get(text).cloned().or_else(|| Value::literal(text));
        value.ok_or_else(|| Failure::Other(format!("{text} is neither a variable nor a literal")))
    }

    pub(super) fn value(&self, instruction: Element<'_>, argument: &str) -> Outcome<Value> {
        match instruction.attribute(argument) {
            Some(text) => self.evaluate(text),
            None => failure(format!("{} lacks {argument}", instruction.tag_name())),
        }
    }

    fn typed<T>(
        &self,
        instruction: Element<'_>,
        argument: &str,
        pick: impl FnOnce(&Value) -> Option<T>,
    ) -> Outcome<T> {
        let value = self.value(instruction, argument)?;
        pick(&value).ok_or_else(|| {
            Failure::Other(format!(
                "{} cannot take {value:?} as {argument}",
                instruction.tag_name()
            ))
        })
    }

    pub(super) fn bool(&self, instruction: Element<'_>, argument: &str) -> Outcome<bool> {
        self.typed(instruction, argument, |value| {
            if let Value::Bool(value) = value { Some(*value) } else { None }
        })
    }

    pub(super) fn int(&self, instruction: Element<'_>, argument: &str) -> Outcome<usize> {
        self.typed(instruction, argument, |value| {
            if let Value::Int(value) = value { Some(*value) } else { None }
        })
    }

    pub(super) fn text(&self, instruction: Element<'_>, argument: &str) -> Outcome<String> {
        self.typed(instruction, argument, |value| {
            if let Value::Text(value) = value { Some(value.clone()) } else { None }
        })
    }

    pub(super) fn handle(&self, instruction: Element<'_>, argument: &str) -> Outcome<Handle> {
        self.typed(instruction, argument, |value| {
            if let Value::Node(handle) = value { Some(*handle) } else { None }
        })
    }

    /// An argument that may be null or left out.
    pub(super) fn nullable<T>(
        &self,
        instruction: Element<'_>,
        argument: &str,
        get: fn(&Self, Element<'_>, &str) -> Outcome<T>,
    ) -> Outcome<Option<T>> {
        let is_null = !instruction.has_attribute(argument)
            || self.value(instruction, argument)? == Value::Null;
        (!is_null).then(|| get(self, instruction, argument)).transpose()
    }

    pub(super) fn node(&self, (owner, id): Handle) -> Outcome<Node<'_>> {
        match &self.owners[owner] {
            Owner::Document(document) => Ok(document.node(id)?),
            Owner::None(doctype) => Ok(doctype.as_document_type().into()),
        }
    }
}
