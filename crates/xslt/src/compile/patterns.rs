//! §5.5: a pattern is read as an expression, and then taken apart.

use std::sync::Arc;

use quick_datatypes::exact::Decimal;
use quick_dom::engine::{Axis, ItemKind};
use quick_sax::error::Quoted;
use quick_xpath::engine::{
    self, Expr, Extent, Fault, KindTest, Meter, Op, Outcome, SetOperator, Source, Space, Test,
    Variable,
};

use super::Compiler;
use crate::code::Code;
use crate::expressions::{Frame, Unplanned};
use crate::namespaces;
use crate::program::{Form, NodeCheck, Pattern, PatternStep};
use crate::source::Element;
use crate::trail::Trailed;

/// Takes one pattern apart.
struct Converter<'c> {
    frame: &'c mut Frame,
    meter: &'c mut Meter,
    source: &'c Arc<Source>,
    unused: Variable,
    has_current: bool,
}

/// Where a part of a pattern stands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stand {
    /// It may be a variable, a call or `/` there.
    First,
    Later,
}

impl Compiler<'_> {
    pub(super) fn optional_pattern(
        &mut self,
        element: &Element,
        attribute: &str,
    ) -> Outcome<Option<Pattern>> {
        element.has(attribute).then(|| self.pattern(element, attribute)).transpose()
    }

    pub(super) fn pattern(&mut self, element: &Element, attribute: &str) -> Outcome<Pattern> {
        Ok(self.pattern_with_priorities(element, attribute)?.0)
    }

    /// It also gives the priority that each alternative has by default.
    pub(super) fn pattern_with_priorities(
        &mut self,
        element: &Element,
        attribute: &str,
    ) -> Outcome<(Pattern, Vec<Decimal>)> {
        let source = Source::new(element.required(attribute)?.clone(), self.settings(element));
        let compiled = self.with_names(|frame, globals, original, meter| {
            let Unplanned { parsed, current, uses_locals } =
                frame.parse(&source, Extent::Whole, globals, original, meter)?;
            check_calls(&parsed.body)?;
            let follows_1_0 = source.settings().follows_1_0;
            let mut converter = Converter {
                frame,
                meter,
                source: &source,
                unused: parsed.unused,
                has_current: current.is_some(),
            };
            let alternatives = converter.alternatives(parsed.body)?;
            let priorities =
                alternatives.iter().map(|form| priority_of(form, follows_1_0)).collect();
            Ok((
                Pattern {
                    alternatives: alternatives.into(),
                    source: source.clone(),
                    current,
                    own_slots: None,
                    uses_locals,
                },
                priorities,
            ))
        });
        compiled.map_err(|fault| {
            let fault = if fault.has_code(engine::Code::XPST0003) {
                fault.with_code(Code::XTSE0340)
            } else {
                fault
            };
            fault.in_source(source.text()).at_site(element.site())
        })
    }
}

/// A comment also begins with one, and does not count.
fn starts_with_bracket(text: &str) -> bool {
    text.trim_start().strip_prefix('(').is_some_and(|rest| !rest.starts_with(':'))
}

/// §14.2 and §15.6: no pattern may ask for the current group.
fn check_calls(whole: &Expr) -> Outcome<()> {
    let mut pending = vec![whole];
    while let Some(expr) = pending.pop() {
        pending.extend(expr.operands());
        let Op::Call(callee) = expr.op() else { continue };
        let (namespaces::FUNCTIONS, local) = callee.declaration().name().expanded() else {
            continue;
        };
        let code = match local {
            "current-group" => Code::XTSE1060,
            "current-grouping-key" => Code::XTSE1070,
            "current-merge-group" => Code::XTSE3470,
            "current-merge-key" => Code::XTSE3500,
            _ => continue,
        };
        return Err(Fault::new(code.into(), format!("{local}() cannot be used in a pattern"))
            .at(expr.offset()));
    }
    Ok(())
}

fn without_filters(mut expr: &Expr) -> &Expr {
    while matches!(expr.op(), Op::Filter(_)) {
        expr = &expr.operands()[0];
    }
    expr
}

/// `$nodes` or `key('k', 1)`, perhaps with predicates.
fn is_rooted(expr: &Expr) -> bool {
    matches!(
        without_filters(expr).op(),
        Op::Variable(_) | Op::Global(_) | Op::Literal(_) | Op::Call(_)
    )
}

impl Converter<'_> {
    fn planned(&mut self, expr: Expr) -> Outcome<Expr> {
        self.frame.plan(expr, self.unused, self.has_current, self.source, self.meter)
    }

    fn is_written_with(&self, expr: &Expr, first: char) -> bool {
        self.source.text()[expr.offset()..].starts_with(first)
    }

    fn alternatives(&mut self, whole: Expr) -> Outcome<Vec<Form>> {
        if matches!(without_filters(&whole).op(), Op::ContextItem)
            && !starts_with_bracket(self.source.text())
        {
            return Ok(vec![self.item_form(whole)?]);
        }
        self.check(&whole, Stand::First)?;
        let mut forms = Vec::new();
        let mut pending = vec![whole];
        while let Some(expr) = pending.pop() {
            if matches!(expr.op(), Op::Set(SetOperator::Union)) {
                pending.extend(expr.into_parts().1.into_iter().rev());
            } else {
                forms.push(self.form(expr)?);
            }
        }
        Ok(forms)
    }

    /// `.[A][B]`
    fn item_form(&mut self, mut expr: Expr) -> Outcome<Form> {
        let mut predicates = Vec::new();
        while let (Op::Filter(_), mut operands, _) = expr.into_parts() {
            predicates.push(self.planned(operands.remove(1))?);
            expr = operands.remove(0);
        }
        predicates.reverse();
        Ok(Form::Item(predicates.into()))
    }

    /// §5.5.2: a pattern is only some of what an expression can be.
    fn check(&mut self, expr: &Expr, stand: Stand) -> Outcome<()> {
        self.meter.descend_in("the pattern")?;
        let operands = expr.operands();
        let is_first = stand == Stand::First;
        let is_allowed = match expr.op() {
            Op::Set(_) => {
                return operands.iter().try_for_each(|side| self.check(side, Stand::First));
            }
            Op::Filter(_) => return self.check(&operands[0], stand),
            Op::Path => {
                return self
                    .check(&operands[0], stand)
                    .and_then(|()| self.check(&operands[1], Stand::Later));
            }
            Op::Steps(_) => {
                // `a` is short for `./a`, but that may not be written.
                if !matches!(operands[0].op(), Op::ContextItem)
                    || self.is_written_with(&operands[0], '.')
                {
                    self.check(&operands[0], stand)?;
                }
                return operands[1..].iter().try_for_each(|step| self.check(step, Stand::Later));
            }
            Op::Step(step) => matches!(
                step.axis,
                Axis::Child
                    | Axis::Attribute
                    | Axis::Descendant
                    | Axis::DescendantOrSelf
                    | Axis::Itself
                    | Axis::Namespace
            ),
            Op::Root => true,
            Op::Variable(_) | Op::Global(_) | Op::Literal(_) => {
                is_first && self.is_written_with(expr, '$')
            }
            Op::Call(callee) => {
                let is_simple = |argument: &Expr| match argument.op() {
                    Op::ContextItem => !self.is_written_with(argument, '.'),
                    op => matches!(op, Op::Literal(_) | Op::Variable(_) | Op::Global(_)),
                };
                let name = callee.declaration().name().expanded();
                is_first
                    && matches!(
                        name,
                        (namespaces::FUNCTIONS, "doc" | "element-with-id" | "id" | "key" | "root")
                    )
                    && operands.iter().all(is_simple)
            }
            _ => false,
        };
        if is_allowed { Ok(()) } else { Err(self.no_pattern(expr)) }
    }

    #[cold]
    fn no_pattern(&self, expr: &Expr) -> Fault {
        fault!(XTSE0340, "{} is an expression, but no pattern", Quoted(self.source.text()))
            .at(expr.offset())
    }

    fn form(&mut self, expr: Expr) -> Outcome<Form> {
        self.meter.descend_in("the pattern")?;
        if is_rooted(&expr) {
            return Ok(Form::Among(Box::new(self.planned(expr)?)));
        }
        if matches!(expr.op(), Op::Filter(_)) && expr.operands()[1].is_positional() {
            return Ok(Form::Evaluated(Box::new(self.planned(expr)?)));
        }
        let (op, operands, offset) = expr.into_parts();
        let mut operands = operands.into_iter();
        let mut next = || operands.next().expect("the parser has given it its operands");
        Ok(match op {
            Op::Root => Form::Root,
            Op::Filter(_) => Form::Filtered(Box::new((self.form(next())?, self.planned(next())?))),
            Op::Path => Form::Then(Box::new([self.form(next())?, self.form(next())?])),
            Op::Set(operator) => {
                let sides = Box::new([self.form(next())?, self.form(next())?]);
                match operator {
                    SetOperator::Union => Form::Either(sides),
                    SetOperator::Intersect => Form::Both(sides),
                    SetOperator::Except => Form::ButNot(sides),
                }
            }
            _ => {
                let start = next();
                let mut form = if matches!(start.op(), Op::ContextItem) {
                    None
                } else {
                    Some(self.form(start)?)
                };
                // Matching and dropping recurse for each step.
                self.meter.check_nesting(operands.len() as u32)?;
                for step in operands {
                    let step = Form::Step(self.step(step, offset, form.is_none())?);
                    form = Some(match form {
                        Some(before) => Form::Then(Box::new([before, step])),
                        None => step,
                    });
                }
                form.expect("a path has a step")
            }
        })
    }

    fn step(&mut self, expr: Expr, path_offset: usize, is_first: bool) -> Outcome<PatternStep> {
        let is_abbreviated = !self.source.text()[expr.offset()..].starts_with("child");
        let (Op::Step(mut step), predicates, offset) = expr.into_parts() else {
            unreachable!("it is a step of a path")
        };
        let check = check_of(step.axis, &step.test);
        // §5.5.3: `document-node()` matches a document, although that is no child.
        if check.kind == Some(ItemKind::Document)
            && step.axis == Axis::Child
            && is_first
            && is_abbreviated
        {
            step.axis = Axis::Itself;
        }
        let axis = step.axis;
        if predicates.is_empty() {
            return Ok(PatternStep { axis, check, path: None });
        }
        let predicates = predicates
            .into_iter()
            .map(|predicate| self.planned(predicate))
            .collect::<Outcome<_>>()?;
        let path = Expr::steps(
            Expr::leaf(Op::ContextItem, path_offset),
            vec![step.into_expr(predicates, offset)],
            path_offset,
        );
        Ok(PatternStep { axis, check, path: Some(Box::new(path)) })
    }
}

fn check_of(axis: Axis, test: &Test) -> NodeCheck {
    match test {
        Test::Name(space, local) => {
            let kind = match axis {
                Axis::Attribute => ItemKind::Attribute,
                Axis::Namespace => ItemKind::Namespace,
                _ => ItemKind::Element,
            };
            let uri = if let Space::Bound { uri, .. } = space { Some(uri.clone()) } else { None };
            NodeCheck { kind: Some(kind), uri, local: local.clone(), further: None }
        }
        Test::Kind(KindTest::Named(kind, name)) => NodeCheck {
            kind: Some(*kind),
            uri: Some((**name.uri()).into()),
            local: Some((**name.local()).into()),
            further: None,
        },
        Test::Kind(test @ (KindTest::Any | KindTest::Of(_))) => {
            NodeCheck { kind: test.kind(), ..NodeCheck::default() }
        }
        Test::Kind(test) => NodeCheck {
            kind: test.kind(),
            further: Some(Box::new(test.clone())),
            ..NodeCheck::default()
        },
        Test::Parent => unreachable!("only the planner makes it"),
    }
}

/// §6.5: the more a pattern says, the higher it is.
fn priority_of(form: &Form, follows_1_0: bool) -> Decimal {
    let hundredths = match form {
        Form::Item(predicates) => {
            if predicates.is_empty() {
                -100
            } else {
                100
            }
        }
        // In XSLT 1.0 `/` is among all the other patterns.
        Form::Root if !follows_1_0 => -50,
        Form::Both(sides) | Form::ButNot(sides) => return priority_of(&sides[0], follows_1_0),
        Form::Step(PatternStep { check, path: None, .. }) => {
            match (check.further.as_deref(), &check.uri, &check.local) {
                (Some(KindTest::DocumentWith(inner)), ..) if matches!(**inner, KindTest::Of(_)) => {
                    -50
                }
                (Some(_), ..) | (None, Some(_), Some(_)) => 0,
                (None, None, None) => -50,
                (None, ..) => -25,
            }
        }
        _ => 50,
    };
    Decimal::new(hundredths, 2)
}
