//! The core functions, by the type that they give. The parser has counted the arguments.

use std::borrow::Cow;

use quick_sax::syntax::words;

use super::{Evaluation, Focus, Outcome, broken};
use crate::engine::{Item, had_enough};
use crate::xpath::strings::{self, Translation};
use crate::xpath::syntax::{Expr, Function, Type};
use crate::xpath::{Value, numbers};

impl Evaluation<'_, '_> {
    pub(super) fn boolean_call(
        &self,
        function: Function,
        arguments: &[Expr],
        focus: Focus,
    ) -> Outcome<bool> {
        let string = |index: usize| self.string(&arguments[index], focus);
        Ok(match function {
            Function::Not => !self.boolean(&arguments[0], focus)?,
            Function::Boolean => self.boolean(&arguments[0], focus)?,
            Function::True => true,
            Function::False => false,
            Function::StartsWith => string(0)?.starts_with(&*string(1)?),
            Function::Contains => string(0)?.contains(&*string(1)?),
            Function::Lang => {
                let wanted = string(0)?;
                let parts = self
                    .tree
                    .language(focus.item)
                    .and_then(|language| language.split_at_checked(wanted.len()));
                parts.is_some_and(|(start, rest)| {
                    start.eq_ignore_ascii_case(&wanted)
                        && (rest.is_empty() || rest.starts_with('-'))
                })
            }
            _ => return Err(broken("the function gives a boolean")),
        })
    }

    pub(super) fn number_call(
        &self,
        function: Function,
        arguments: &[Expr],
        focus: Focus,
    ) -> Outcome<f64> {
        let number = || self.number(&arguments[0], focus);
        Ok(match function {
            Function::Last => focus.size as f64,
            Function::Position => focus.position as f64,
            Function::Count => self.count(&arguments[0], focus)? as f64,
            Function::StringLength => self.string(&arguments[0], focus)?.chars().count() as f64,
            Function::Number => number()?,
            Function::Floor => number()?.floor(),
            Function::Ceiling => number()?.ceil(),
            Function::Round => numbers::round(number()?),
            Function::Sum => {
                let mut sum = 0.0;
                for item in self.nodes(&arguments[0], focus)? {
                    sum += numbers::parse(&self.tree.string_value(item));
                    self.tree.check_steps()?;
                }
                sum
            }
            _ => return Err(broken("the function gives a number")),
        })
    }

    fn count(&self, nodes: &Expr, focus: Focus) -> Outcome<usize> {
        if !matches!(nodes, Expr::Path(_)) {
            return Ok(self.nodes(nodes, focus)?.len());
        }
        let mut count = 0;
        had_enough(self.each(nodes, focus, &mut |_| {
            count += 1;
            Ok(())
        }))?;
        Ok(count)
    }

    pub(super) fn string_call<'s>(
        &'s self,
        function: Function,
        arguments: &'s [Expr],
        focus: Focus,
    ) -> Outcome<Cow<'s, str>> {
        let string = |index: usize| self.string(&arguments[index], focus);
        let first = || self.first(&arguments[0], focus);
        Ok(match function {
            Function::String => string(0)?,
            Function::Name => first()?.map_or("", |item| self.tree.name(item)).into(),
            Function::LocalName => first()?.map_or("", |item| self.tree.local_name(item)).into(),
            Function::NamespaceUri => {
                first()?.map_or("", |item| self.tree.namespace_uri(item)).into()
            }
            Function::Concat => {
                (0..arguments.len()).map(string).collect::<Outcome<String>>()?.into()
            }
            Function::NormalizeSpace => strings::normalize_space(string(0)?),
            Function::Translate => {
                Translation::new(&string(1)?, &string(2)?).apply(&string(0)?).into()
            }
            Function::Substring => {
                let length =
                    arguments.get(2).map(|length| self.number(length, focus)).transpose()?;
                strings::substring(string(0)?, self.number(&arguments[1], focus)?, length)
            }
            Function::SubstringBefore | Function::SubstringAfter => {
                let text = string(0)?;
                let mark = string(1)?;
                let range = match memchr::memmem::find(text.as_bytes(), mark.as_bytes()) {
                    Some(at) if function == Function::SubstringBefore => 0..at,
                    Some(at) => at + mark.len()..text.len(),
                    None => 0..0,
                };
                strings::part(text, range)
            }
            _ => return Err(broken("the function gives a string")),
        })
    }

    pub(super) fn ids(&self, argument: &Expr, focus: Focus) -> Outcome<Vec<Item>> {
        let mut items = Vec::new();
        let mut add = |text: &str| {
            items.extend(words(text).filter_map(|id| self.tree.element_with_id(id)));
            self.tree.check_steps()
        };
        match argument.result() {
            Some(Type::String) => add(&self.string(argument, focus)?)?,
            _ => match self.value(argument, focus)? {
                Value::Nodes(nodes) => {
                    nodes.items().iter().try_for_each(|&item| add(&self.tree.string_value(item)))?
                }
                other => add(&other.string())?,
            },
        }
        self.tree.sort(&mut items);
        Ok(items)
    }
}
