//! The name and the types of a function, as the tables of functions and our users write them.

use std::sync::Arc;

use super::parser::Parser;
use crate::fault::Outcome;
use crate::namespaces;
use crate::settings::Source;
use crate::values::{ItemType, QName, SequenceType, Signature};

/// As in `substring(xs:string?, xs:double, [xs:double]) as xs:string`.
///
/// A parameter in square brackets may be left out. With `[node() = .]` it is then the context item, and with
/// `[xs:string = string(.)]` the text of that. `...` allows any number more of the last parameter.
pub struct Declaration {
    name: QName<'static>,
    parameters: Vec<SequenceType>,
    result: SequenceType,
    required: usize,
    /// For the last parameter.
    omitted: Omitted,
    takes_more: bool,
}

/// What stands for an argument that is left out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Omitted {
    Nothing,
    ContextItem,
    ContextString,
}

impl Declaration {
    pub fn new(name: QName<'static>, parameters: Vec<SequenceType>, result: SequenceType) -> Self {
        let required = parameters.len();
        Declaration {
            name,
            parameters,
            result,
            required,
            omitted: Omitted::Nothing,
            takes_more: false,
        }
    }

    /// The same, where a call may leave out any number of arguments at the end.
    pub fn with_optional_parameters(self) -> Self {
        Declaration { required: 0, ..self }
    }

    pub fn read(source: &Arc<Source>) -> Outcome<Self> {
        let mut parser = Parser::new(source);
        let name = parser.cursor.name()?;
        let name = parser.expanded(name, namespaces::FUNCTIONS)?;
        let mut declaration = Declaration::new(name, Vec::new(), SequenceType::ANY);
        parser.cursor.expect("(")?;
        parser.list(")", |parser| declaration.read_parameter(parser))?;
        if parser.cursor.take("as") {
            declaration.result = parser.sequence_type()?;
        }
        if !parser.cursor.rest().is_empty() {
            return Err(parser.cursor.expected("\"as\" and a type, or the end"));
        }
        Ok(declaration)
    }

    fn read_parameter(&mut self, parser: &mut Parser<'_>) -> Outcome<()> {
        if !self.parameters.is_empty() && parser.cursor.take("..") {
            self.takes_more = true;
            return parser.cursor.expect(".");
        }
        let is_optional = parser.cursor.take("[");
        if parser.cursor.peek() == "$" {
            parser.variable_name()?;
            parser.cursor.expect("as")?;
        }
        self.parameters.push(parser.sequence_type()?);
        if !is_optional {
            self.required = self.parameters.len();
            return Ok(());
        }
        if parser.cursor.take("=") {
            let is_item = parser.cursor.take(".");
            if !is_item {
                ["string", "(", ".", ")"]
                    .into_iter()
                    .try_for_each(|token| parser.cursor.expect(token))?;
            }
            self.omitted = if is_item { Omitted::ContextItem } else { Omitted::ContextString };
        }
        parser.cursor.expect("]")
    }

    pub fn name(&self) -> &QName<'static> {
        &self.name
    }

    #[inline]
    pub fn parameter(&self, index: usize) -> &SequenceType {
        &self.parameters[index.min(self.parameters.len() - 1)]
    }

    pub(crate) fn result(&self) -> &SequenceType {
        &self.result
    }

    pub fn takes(&self, arity: usize) -> bool {
        arity >= self.required && (self.takes_more || arity <= self.parameters.len())
    }

    /// As in "takes 2 or 3 arguments".
    pub(crate) fn arities(&self) -> Vec<String> {
        if self.takes_more {
            return vec![format!("{} or more", self.required)];
        }
        (self.required..=self.parameters.len()).map(|arity| arity.to_string()).collect()
    }

    pub(crate) fn takes_function(&self) -> bool {
        self.parameters.iter().any(|parameter| {
            matches!(parameter.item(), ItemType::AnyFunction | ItemType::Function(_))
        })
    }

    pub(crate) fn has_default(&self) -> bool {
        self.omitted != Omitted::Nothing
    }

    /// What a call with so many arguments gets as one more.
    pub(crate) fn omitted(&self, arity: usize) -> Omitted {
        if arity + 1 == self.parameters.len() { self.omitted } else { Omitted::Nothing }
    }

    pub(crate) fn signature(&self, arity: usize) -> Signature {
        let parameters = (0..arity).map(|index| self.parameter(index).clone());
        Signature::new(parameters.collect(), self.result.clone())
    }
}
