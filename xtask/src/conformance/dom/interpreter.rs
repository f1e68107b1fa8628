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

    fn statement(&mut self, it: Element<'t>) -> Outcome<()> {
        let result = match it.tag_name() {
            "metadata" => return Ok(()),
            "var" => return self.declare(it),
            "implementationAttribute" => return self.configure(it),
            "if" | "while" | "for-each" => return self.control(it),
            "append" => return self.append(it),
            "hasFeature" if !it.has_attribute("var") && !self.condition(it)? => {
                return failure("expected the feature that the test needs");
            }
            "hasFeature" if !it.has_attribute("var") => return Ok(()),
            name if name.starts_with("assert") || matches!(name, "fail" | "try") => {
                return self.assertion(it);
            }
            "load" => self.load(it)?,
            "assign" => self.value(it, "value")?,
            "plus" => (self.int(it, "op1")? + self.int(it, "op2")?).into(),
            "increment" => (self.int(it, "var")? + self.int(it, "value")?).into(),
            "decrement" => self.int(it, "var")?.checked_sub(self.int(it, "value")?).into(),
            _ => match self.read(it)? {
                Some(result) => result,
                None => self.edit(it)?,
            },
        };
        it.attribute("var")
            .map_or(Ok(()), |name| self.variable(name).map(|variable| *variable = result))
    }

    fn variable(&mut self, name: &str) -> Outcome<&mut Value> {
        self.variables
            .get_mut(name)
            .ok_or_else(|| Failure::Other(format!("the variable {name} is not declared")))
    }

    fn declare(&mut self, it: Element<'t>) -> Outcome<()> {
        let value = match it.get_attribute("type") {
            kind @ ("List" | "Collection") => {
                let items = it
                    .children_named("member")
                    .map(|member| self.evaluate(member.text_content().trim()));
                Value::Items { items: items.collect::<Outcome<_>>()?, is_ordered: kind == "List" }
            }
            _ => it.attribute("value").map_or(Ok(Value::Null), |text| self.evaluate(text))?,
        };
        self.variables.insert(it.get_attribute("name"), value);
        Ok(())
    }

    fn configure(&mut self, it: Element<'t>) -> Outcome<()> {
        let name = it.get_attribute("name");
        let on = self.bool(it, "value")?;
        match self.settings.insert(name, on) {
            Some(before) if before == on || !matches!(name, "hasNullString" | "signed") => Ok(()),
            _ => failure(format!("the interpreter cannot set {name}")),
        }
    }

    fn load(&mut self, it: Element<'t>) -> Outcome<Value> {
        let parser = Parser::new()
            .external_entities(true)
            .namespaces(self.settings["namespaceAware"])
            .validation(self.settings["validating"])
            .keep_entity_references(!self.settings["expandEntityReferences"])
            .keep_cdata(!self.settings["coalescing"])
            .keep_ignorable_whitespace(!self.settings["ignoringElementContentWhitespace"]);
        let loaded = parser.parse(self.files.join(it.get_attribute("href")).with_extension("xml"));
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

    fn append(&mut self, it: Element<'t>) -> Outcome<()> {
        let item = self.value(it, "item")?;
        match self.variable(it.get_attribute("collection"))? {
            Value::Items { items, .. } => items.push(item),
            other => return failure(format!("cannot append to {other:?}")),
        }
        Ok(())
    }

    fn control(&mut self, it: Element<'t>) -> Outcome<()> {
        if it.tag_name() == "for-each" {
            for member in self.members(&self.value(it, "collection")?)? {
                *self.variable(it.get_attribute("member"))? = member;
                self.block(it.child_elements())?;
            }
            return Ok(());
        }
        let Some(condition) = it.child_elements().next() else {
            return failure("expected a condition");
        };
        let body = || it.child_elements().skip(1).filter(|it| it.tag_name() != "else");
        for _ in 0..MOST_ROUNDS {
            if !self.condition(condition)? {
                return self.block(it.children_named("else").flat_map(|it| it.child_elements()));
            }
            self.block(body())?;
            if it.tag_name() == "if" {
                return Ok(());
            }
        }
        failure("the loop does not end")
    }

    fn evaluate(&self, text: &str) -> Outcome<Value> {
        let value = self.variables.get(text).cloned().or_else(|| Value::literal(text));
        value.ok_or_else(|| Failure::Other(format!("{text} is neither a variable nor a literal")))
    }

    pub(super) fn value(&self, it: Element<'_>, argument: &str) -> Outcome<Value> {
        match it.attribute(argument) {
            Some(text) => self.evaluate(text),
            None => failure(format!("{} lacks {argument}", it.tag_name())),
        }
    }

    fn typed<T>(
        &self,
        it: Element<'_>,
        argument: &str,
        pick: impl FnOnce(&Value) -> Option<T>,
    ) -> Outcome<T> {
        let value = self.value(it, argument)?;
        pick(&value).ok_or_else(|| {
            Failure::Other(format!("{} cannot take {value:?} as {argument}", it.tag_name()))
        })
    }

    pub(super) fn bool(&self, it: Element<'_>, argument: &str) -> Outcome<bool> {
        self.typed(
            it,
            argument,
            |value| if let Value::Bool(value) = value { Some(*value) } else { None },
        )
    }

    pub(super) fn int(&self, it: Element<'_>, argument: &str) -> Outcome<usize> {
        self.typed(
            it,
            argument,
            |value| if let Value::Int(value) = value { Some(*value) } else { None },
        )
    }

    pub(super) fn text(&self, it: Element<'_>, argument: &str) -> Outcome<String> {
        self.typed(it, argument, |value| {
            if let Value::Text(value) = value { Some(value.clone()) } else { None }
        })
    }

    pub(super) fn handle(&self, it: Element<'_>, argument: &str) -> Outcome<Handle> {
        self.typed(
            it,
            argument,
            |value| if let Value::Node(handle) = value { Some(*handle) } else { None },
        )
    }

    /// An argument that may be null or left out.
    pub(super) fn nullable<T>(
        &self,
        it: Element<'_>,
        argument: &str,
        get: fn(&Self, Element<'_>, &str) -> Outcome<T>,
    ) -> Outcome<Option<T>> {
        let is_null = !it.has_attribute(argument) || self.value(it, argument)? == Value::Null;
        (!is_null).then(|| get(self, it, argument)).transpose()
    }

    pub(super) fn node(&self, (owner, id): Handle) -> Outcome<Node<'_>> {
        match &self.owners[owner] {
            Owner::Document(document) => Ok(document.node(id)?),
            Owner::None(doctype) => Ok(doctype.as_document_type().into()),
        }
    }
}
