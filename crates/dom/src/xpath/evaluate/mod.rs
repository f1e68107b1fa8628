//! Evaluation. An expression is asked for the type that its user needs, so nothing is built that a
//! conversion would drop, and a path stops at the first node where that decides.

mod calls;
mod compare;
mod joins;
mod paths;
mod stored;

use std::borrow::Cow;
use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use quick_sax::error::Remedy;
use quick_sax::{Error, ErrorKind};

use self::joins::Witnesses;
use self::stored::Stored;
use super::names::test_in;
use super::options::CustomFunction;
use super::syntax::{Expr, NameAt, Operator, Program, Type};
use super::{Context, NodeSet, Options, Value, XPath, numbers};
use crate::arena::Map;
use crate::engine::{Item, NodeTest, Tree, WalkEnd, had_enough};

type Outcome<T> = Result<T, Error>;

/// A parent, and the nodes that a path gives from it.
type Family<'a> = (Option<Item>, Rc<Stored<'a>>);

/// The context node, with its position and the size of its list.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Focus {
    item: Item,
    position: usize,
    size: usize,
}

impl Focus {
    #[inline]
    fn on(item: Item) -> Self {
        Focus { item, position: 1, size: 1 }
    }
}

/// One evaluation of one expression. Its methods are split by the kind of expression.
pub(super) struct Evaluation<'a, 'x> {
    xpath: &'x XPath,
    program: &'x Program,
    tree: Tree<'a>,
    start: Focus,
    tests: Vec<NodeTest<'x>>,
    stored: Vec<OnceCell<Stored<'a>>>,
    /// The answers of the predicates that have a memo.
    answers: RefCell<Map<(usize, Focus), bool>>,
    /// For each path through the parent, its nodes for the latest parent.
    families: RefCell<Map<usize, Family<'a>>>,
    /// For each join, by the node below which they were sought.
    witnesses: RefCell<Map<(usize, Item), Witnesses<'a>>>,
}

impl<'a: 'x, 'x> Evaluation<'a, 'x> {
    /// Every prefix and variable is looked up now, so an unbound one is an error on any document.
    pub(super) fn new(
        xpath: &'x XPath,
        program: &'x Program,
        context: &Context<'a>,
    ) -> Outcome<Self> {
        let options = xpath.options();
        let node = context.node();
        let (position, size) = context.position_and_size();
        let unbound = |prefix: &NameAt| {
            xpath
                .error(prefix, Options::unbound_prefix(&prefix.name))
                .with_remedy(Remedy::BindPrefix)
        };
        let tree = Tree::around(node, options.step_limit());
        let start = Focus { item: context.item()?, position, size };
        let tests = program.tests.iter().map(|test| match test_in(&tree, test, options) {
            Err(_) if context.allows_unknown_prefixes() => Ok(NodeTest::nothing()),
            test => test.map_err(unbound),
        });
        let evaluation = Evaluation {
            xpath,
            program,
            start,
            tests: tests.collect::<Outcome<_>>()?,
            tree,
            stored: (0..program.stored).map(|_| OnceCell::new()).collect(),
            answers: RefCell::default(),
            families: RefCell::default(),
            witnesses: RefCell::default(),
        };
        for (variable, place) in program.variables.iter().zip(&evaluation.stored) {
            let unbound =
                || xpath.error(variable, format!("the variable ${} has no value", variable.name));
            let value = context.value_of(&variable.name).ok_or_else(unbound)?;
            evaluation.check_tree(value, variable)?;
            place.get_or_init(|| Stored::new(value.clone()));
        }
        Ok(evaluation)
    }

    pub(super) fn whole_value(&self) -> Outcome<Value<'a>> {
        self.value(&self.program.body, self.start)
    }

    /// As [`Self::whole_value`], but of nodes only the first.
    pub(super) fn first_of_value(&self) -> Outcome<Value<'a>> {
        match &self.program.body {
            body if body.result() == Some(Type::Nodes) => {
                Ok(self.nodes_value(Vec::from_iter(self.first(body, self.start)?)))
            }
            _ => self.whole_value(),
        }
    }

    pub(super) fn whole_boolean(&self) -> Outcome<bool> {
        self.boolean(&self.program.body, self.start)
    }

    fn check_tree(&self, value: &Value<'a>, from: &NameAt) -> Outcome<()> {
        match value {
            Value::Nodes(nodes) if nodes.first().is_some_and(|first| !self.tree.has(*first)) => {
                Err(self.xpath.error(
                    from,
                    format!("the nodes of {} are in another tree than the context node", from.name),
                ))
            }
            _ => Ok(()),
        }
    }

    fn nodes_value(&self, items: Vec<Item>) -> Value<'a> {
        Value::Nodes(NodeSet::new(&self.tree, items))
    }

    fn value(&self, expr: &Expr, focus: Focus) -> Outcome<Value<'a>> {
        Ok(match (expr, expr.result()) {
            (Expr::Custom(function, name, arguments), _) => {
                self.call_custom(function, name, arguments, focus)?
            }
            (Expr::Once(..), _) | (_, None) => self.stored(expr)?.value().clone(),
            (_, Some(Type::Nodes)) => self.nodes_value(self.nodes(expr, focus)?),
            (_, Some(Type::String)) => Value::String(self.string(expr, focus)?.into_owned()),
            (_, Some(Type::Number)) => Value::Number(self.number(expr, focus)?),
            (_, Some(Type::Boolean)) => Value::Boolean(self.boolean(expr, focus)?),
        })
    }

    /// The value of a variable, or of what is evaluated once.
    fn stored(&self, expr: &Expr) -> Outcome<&Stored<'a>> {
        let (Expr::Variable(place) | Expr::Once(place, _)) = expr else {
            return Err(broken("only a variable or a fixed part is stored"));
        };
        if let (None, Expr::Once(_, inner)) = (self.stored[*place].get(), expr) {
            let value = self.value(inner, self.start)?;
            self.stored[*place].get_or_init(|| Stored::new(value));
        }
        self.stored[*place].get().ok_or_else(|| broken("every variable is bound at the start"))
    }

    fn call_custom(
        &self,
        function: &CustomFunction,
        name: &NameAt,
        arguments: &[Expr],
        focus: Focus,
    ) -> Outcome<Value<'a>> {
        let values: Vec<_> =
            arguments.iter().map(|argument| self.value(argument, focus)).collect::<Outcome<_>>()?;
        if self.xpath.options().step_limit() < u64::MAX {
            self.charge_for_arguments(&values)?;
        }
        let result = function(&values).map_err(|cause| {
            self.xpath
                .error(name, format!("{}() failed: {cause}", name.name))
                .with_quoted_cause(cause)
        })?;
        if let Value::String(text) = &result {
            self.tree.count_text(text);
        }
        self.tree.check_steps()?;
        self.check_tree(&result, name).map(|()| result)
    }

    /// A function cannot be stopped, so it pays first for what it may do: to read all its arguments,
    /// and the later ones again for each node of the first, as `string-join` does.
    fn charge_for_arguments(&self, values: &[Value<'a>]) -> Outcome<()> {
        let repeats = values.first().and_then(Value::as_nodes).map_or(1, NodeSet::len);
        for (position, value) in values.iter().enumerate() {
            for &item in value.as_nodes().map_or(&[][..], NodeSet::items) {
                self.tree.string_value(item);
                self.tree.check_steps()?;
            }
            let times = if position == 0 { 1 } else { repeats };
            self.tree
                .count_steps(value.string().len().saturating_mul(times) / Tree::BYTES_PER_STEP);
        }
        self.tree.check_steps()
    }

    #[inline]
    fn boolean(&self, expr: &Expr, focus: Focus) -> Outcome<bool> {
        self.tree.count_steps(1);
        match expr {
            Expr::Attribute(test) => {
                Ok(self.tree.attributes(&self.tests[*test], focus.item).next().is_some())
            }
            Expr::Compare(first, rest) => self.comparisons(first, rest, focus),
            _ => self.other_boolean(expr, focus),
        }
    }

    fn other_boolean(&self, expr: &Expr, focus: Focus) -> Outcome<bool> {
        match (expr, expr.result()) {
            (Expr::Or(all) | Expr::And(all), _) => {
                let deciding = matches!(expr, Expr::Or(_));
                for operand in all {
                    if self.boolean(operand, focus)? == deciding {
                        return Ok(deciding);
                    }
                }
                Ok(!deciding)
            }
            (Expr::Join(join), _) => self.join(join, focus),
            (Expr::Variable(_) | Expr::Once(..), _) => Ok(self.stored(expr)?.value().boolean()),
            (Expr::Call(function, arguments), Some(Type::Boolean)) => {
                self.boolean_call(*function, arguments, focus)
            }
            (_, Some(Type::Nodes)) => {
                had_enough(self.each(expr, focus, &mut |_| Err(WalkEnd::Enough)))
            }
            (_, Some(Type::String)) => Ok(!self.string(expr, focus)?.is_empty()),
            (_, Some(Type::Number)) => Ok(numbers::is_true(self.number(expr, focus)?)),
            _ => Ok(self.value(expr, focus)?.boolean()),
        }
    }

    fn number(&self, expr: &Expr, focus: Focus) -> Outcome<f64> {
        self.tree.count_steps(1);
        Ok(match (expr, expr.result()) {
            (Expr::Number(number), _) => *number,
            (Expr::Arithmetic(first, rest), _) => {
                let mut left = self.number(first, focus)?;
                for (operator, operand) in rest {
                    left = apply(*operator, left, self.number(operand, focus)?);
                }
                left
            }
            (Expr::Variable(_) | Expr::Once(..), _) => self.stored(expr)?.number(),
            (Expr::Call(function, arguments), Some(Type::Number)) => {
                self.number_call(*function, arguments, focus)?
            }
            (_, Some(Type::Boolean)) => self.boolean(expr, focus)?.into(),
            (_, Some(_)) => numbers::parse(&self.string(expr, focus)?),
            (_, None) => self.value(expr, focus)?.number(),
        })
    }

    fn string<'s>(&'s self, expr: &'s Expr, focus: Focus) -> Outcome<Cow<'s, str>> {
        let text: Cow<'s, str> = match (expr, expr.result()) {
            (Expr::Literal(text), _) => (**text).into(),
            (Expr::Translate(text, translation), _) => {
                translation.apply(&self.string(text, focus)?).into()
            }
            (Expr::Variable(_) | Expr::Once(..), _) => self.stored(expr)?.string().into(),
            (Expr::Call(function, arguments), Some(Type::String)) => {
                self.string_call(*function, arguments, focus)?
            }
            (_, Some(Type::Nodes)) => {
                self.first(expr, focus)?.map_or("".into(), |item| self.tree.string_value(item))
            }
            _ => self.value(expr, focus)?.string().into(),
        };
        self.tree.count_text(&text);
        self.tree.check_steps().map(|()| text)
    }
}

fn apply(operator: Operator, left: f64, right: f64) -> f64 {
    match operator {
        Operator::Add => left + right,
        Operator::Subtract => left - right,
        Operator::Multiply => left * right,
        Operator::Divide => left / right,
        Operator::Remainder => remainder(left, right),
    }
}

/// `position() mod 2` is common, and the remainder of whole numbers is several times quicker.
fn remainder(left: f64, right: f64) -> f64 {
    let whole_left = left as u32;
    let whole_right = right as u32;
    let are_whole = f64::from(whole_left) == left && f64::from(whole_right) == right;
    if are_whole && whole_left > 0 && whole_right > 0 {
        (whole_left % whole_right).into()
    } else {
        left % right
    }
}

#[cold]
fn broken(invariant: &str) -> Error {
    debug_assert!(false, "a broken invariant: {invariant}");
    Error::new(ErrorKind::Expression, format!("a fault in quick-dom: {invariant}"))
}
