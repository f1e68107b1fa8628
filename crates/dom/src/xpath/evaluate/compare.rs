//! Comparisons, as section 3.4 of XPath 1.0 defines them.

use std::borrow::Cow;
use std::rc::Rc;

use super::stored::Stored;
use super::{Evaluation, Focus, Outcome};
use crate::engine::{enough_if, had_enough};
use crate::invariant::Assured;
use crate::xpath::syntax::{Comparison, Expr, Type};
use crate::xpath::{Value, numbers};

/// One side of a comparison.
enum Side<'s, 'a> {
    /// Nodes that have not been sought yet, and may not all be needed.
    Path(&'s Expr),
    /// Nodes at hand, whose values are looked up.
    Set(&'s Stored<'a>),
    String(Cow<'s, str>),
    Number(f64),
    Boolean(bool),
}

impl<'s, 'a> Side<'s, 'a> {
    fn of(stored: &'s Stored<'a>) -> Self {
        match stored.value() {
            Value::Nodes(_) => Side::Set(stored),
            Value::String(text) => Side::String(text.into()),
            Value::Number(number) => Side::Number(*number),
            Value::Boolean(boolean) => Side::Boolean(*boolean),
        }
    }

    /// The side with the lower rank goes left, which halves the cases.
    fn rank(&self) -> u8 {
        match self {
            Side::Boolean(_) => 0,
            Side::Path(_) => 1,
            Side::Number(_) => 2,
            Side::String(_) => 3,
            Side::Set(_) => 4,
        }
    }
}

#[inline]
fn texts_compare(left: &str, comparison: Comparison, right: &str) -> bool {
    match comparison {
        Comparison::Equal => left == right,
        Comparison::NotEqual => left != right,
        _ => comparison.holds(numbers::parse(left), numbers::parse(right)),
    }
}

impl<'a> Evaluation<'a, '_> {
    #[inline]
    pub(super) fn comparisons(
        &self,
        first: &Expr,
        rest: &[(Comparison, Expr)],
        focus: Focus,
    ) -> Outcome<bool> {
        match (first, rest) {
            (Expr::Attribute(test), [(comparison, Expr::Literal(text))]) => {
                let mut attributes = self.tree.attributes(&self.tests[*test], focus.item);
                Ok(attributes.any(|attr| {
                    let value = self.tree.attribute_value(attr).assured("the item is an attribute");
                    self.tree.count_text(value);
                    texts_compare(value, *comparison, text)
                }))
            }
            (_, [(comparison, Expr::Number(number))]) if first.result() == Some(Type::Number) => {
                Ok(comparison.holds(self.number(first, focus)?, *number))
            }
            (_, [(comparison, Expr::Literal(text))]) if first.result() == Some(Type::String) => {
                Ok(texts_compare(&self.string(first, focus)?, *comparison, text))
            }
            _ => self.any_comparisons(first, rest, focus),
        }
    }

    fn any_comparisons(
        &self,
        first: &Expr,
        rest: &[(Comparison, Expr)],
        focus: Focus,
    ) -> Outcome<bool> {
        let mut left_home = None;
        let mut left = self.side(first, focus, &mut left_home)?;
        let mut holds = false;
        for (comparison, operand) in rest {
            let mut right_home = None;
            let right = self.side(operand, focus, &mut right_home)?;
            holds = if left.rank() <= right.rank() {
                self.compare(&left, *comparison, &right, focus)?
            } else {
                self.compare(&right, comparison.mirrored(), &left, focus)?
            };
            for side in [&left, &right] {
                if let Side::String(text) = side {
                    self.tree.count_text(text);
                }
            }
            left = Side::Boolean(holds);
        }
        self.tree.check_steps().map(|()| holds)
    }

    /// `home` keeps a value that is not stored for the whole evaluation.
    #[inline]
    fn side<'s>(
        &'s self,
        expr: &'s Expr,
        focus: Focus,
        home: &'s mut Option<Rc<Stored<'a>>>,
    ) -> Outcome<Side<'s, 'a>> {
        Ok(match (expr, expr.result()) {
            (Expr::Variable(_) | Expr::Once(..), _) => Side::of(self.stored(expr)?),
            (Expr::ViaParent(number, path), _) => {
                Side::of(home.insert(self.family(*number, path, focus)?))
            }
            (_, None) => Side::of(home.insert(Stored::new(self.value(expr, focus)?).into())),
            (_, Some(Type::Nodes)) => Side::Path(expr),
            (_, Some(Type::String)) => Side::String(self.string(expr, focus)?),
            (_, Some(Type::Number)) => Side::Number(self.number(expr, focus)?),
            (_, Some(Type::Boolean)) => Side::Boolean(self.boolean(expr, focus)?),
        })
    }

    fn family(&self, number: usize, path: &Expr, focus: Focus) -> Outcome<Rc<Stored<'a>>> {
        let parent = self.tree.parent(focus.item);
        if let Some((_, nodes)) =
            self.families.borrow().get(&number).filter(|known| known.0 == parent)
        {
            return Ok(nodes.clone());
        }
        let nodes = Rc::new(Stored::new(self.value(path, focus)?));
        self.families.borrow_mut().insert(number, (parent, nodes.clone()));
        Ok(nodes)
    }

    /// `left` has no higher rank than `right`.
    fn compare(
        &self,
        left: &Side<'_, 'a>,
        comparison: Comparison,
        right: &Side<'_, 'a>,
        focus: Focus,
    ) -> Outcome<bool> {
        let tree = &self.tree;
        Ok(match (left, right) {
            (Side::Boolean(left), _) => {
                let as_booleans = comparison.is_about_equality();
                let right = match right {
                    Side::Boolean(right) => (*right).into(),
                    Side::Path(path) => self.boolean(path, focus)?.into(),
                    Side::Set(nodes) => nodes.value().boolean().into(),
                    Side::Number(number) if as_booleans => numbers::is_true(*number).into(),
                    Side::Number(number) => *number,
                    Side::String(text) if as_booleans => (!text.is_empty()).into(),
                    Side::String(text) => numbers::parse(text),
                };
                comparison.holds((*left).into(), right)
            }
            (Side::Path(_), Side::Path(right)) => {
                let right = Stored::new(self.value(right, focus)?);
                self.compare(left, comparison, &Side::Set(&right), focus)?
            }
            (Side::Path(path), _) => {
                self.any_value(path, focus, |text| self.text_compares(text, comparison, right))?
            }
            (Side::Number(left), Side::Number(right)) => comparison.holds(*left, *right),
            (Side::Number(left), Side::String(right)) => {
                comparison.holds(*left, numbers::parse(right))
            }
            (Side::Number(left), Side::Set(right)) => {
                right.has_match_for_number(tree, *left, comparison)
            }
            (Side::String(left), _) => self.text_compares(left, comparison, right),
            (Side::Set(left), _) => {
                let items = left.value().as_nodes().map_or(&[][..], |nodes| nodes.items());
                let mut items = items.iter().take_while(|_| tree.check_steps().is_ok());
                items.any(|&item| self.text_compares(&tree.string_value(item), comparison, right))
            }
            (Side::Number(_), _) => return Err(super::broken("the lower rank is on the left")),
        })
    }

    #[inline]
    fn text_compares(&self, text: &str, comparison: Comparison, right: &Side<'_, 'a>) -> bool {
        match right {
            Side::String(right) => {
                self.tree.count_text(right);
                texts_compare(text, comparison, right)
            }
            Side::Number(right) => comparison.holds(numbers::parse(text), *right),
            Side::Set(right) => right.has_match_for_text(&self.tree, text, comparison),
            Side::Path(_) | Side::Boolean(_) => {
                debug_assert!(false, "these have been dealt with");
                false
            }
        }
    }

    /// Whether the string-value of one of the nodes passes.
    #[inline]
    pub(super) fn any_value(
        &self,
        nodes: &Expr,
        focus: Focus,
        passes: impl Fn(&str) -> bool,
    ) -> Outcome<bool> {
        match nodes {
            Expr::Context => Ok(passes(&self.tree.string_value(focus.item))),
            Expr::Attribute(test) => Ok(self
                .tree
                .attributes(&self.tests[*test], focus.item)
                .any(|attr| passes(&self.tree.string_value(attr)))),
            _ => had_enough(self.each(nodes, focus, &mut |item| {
                self.tree.check_steps()?;
                enough_if(passes(&self.tree.string_value(item)))
            })),
        }
    }
}
