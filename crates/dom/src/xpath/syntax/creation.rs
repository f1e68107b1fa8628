//! Reads a path such as `/a/b[@id = "7"]/@c` as a recipe for the nodes that it names.

use quick_sax::Error;

use super::lacking::{program_for, without_step};
use super::parser;
use super::tree::*;
use crate::engine::Axis;
use crate::xpath::{Options, numbers};

/// A name as the expression writes it.
pub(crate) enum NewName {
    Element(String),
    Attribute(String),
}

/// What a step asks for: a node, with the attributes and the children that its tests compare.
pub(crate) struct NewNode {
    pub(crate) name: NewName,
    pub(crate) values: Vec<(NewName, String)>,
}

/// A step that can be made. `P` is a program, or an expression that has one.
pub(crate) struct NewStep<P> {
    pub(crate) node: NewNode,
    /// The nodes that the path finds up to and with this step.
    pub(crate) found: P,
    /// The elements that the path reaches before this step, and that lack it.
    pub(crate) lacking: P,
    /// How many steps that can be made come before it.
    pub(crate) level: usize,
    /// Whether it, or a step after it, tests a value. It then names one thing, or the way to one.
    pub(crate) is_made_once: bool,
}

/// The steps that can be made, from the left.
pub(in crate::xpath) fn compile_creation(
    text: &str,
    options: &Options,
) -> Result<Vec<NewStep<Program>>, Error> {
    let (whole, paths) = parser::parse_with_paths(text, options)?;
    let mut all = Vec::new();
    if whole.body.result() != Some(Type::Nodes) {
        return Ok(all);
    }
    for mut path in paths {
        // In `//a[b > 1]/c/d` only `c` and `d` can be made. To make a step before one that cannot be
        // would leave a dead end.
        let mut from_the_end = Vec::new();
        while let Some(step) = path.steps.pop() {
            let is_anywhere =
                path.steps.last().is_some_and(|before| before.axis == Axis::DescendantOrSelf);
            let node = new_node(&step, &whole).filter(|node| {
                !is_anywhere
                    && (from_the_end.is_empty() || matches!(node.name, NewName::Element(_)))
            });
            let Some(node) = node else { break };
            let mut with_step = path.clone();
            with_step.steps.push(step.clone());
            from_the_end.push((
                node,
                program_for(with_step, whole.tests.clone(), &whole),
                without_step(path.clone(), step, &whole),
            ));
            if from_the_end.len() == MOST_STEPS {
                break;
            }
        }
        let after_last_value = from_the_end.iter().take_while(|(node, ..)| node.values.is_empty());
        let made_once = from_the_end.len() - after_last_value.count();
        for (level, (node, found, lacking)) in from_the_end.into_iter().rev().enumerate() {
            all.push(NewStep { node, found, lacking, level, is_made_once: level < made_once });
        }
    }
    Ok(all)
}

/// Each step has a program as long as the path, so only this many are made.
const MOST_STEPS: usize = 256;

fn new_node(step: &Step, whole: &Program) -> Option<NewNode> {
    let name = new_name(step, whole)?;
    if matches!(name, NewName::Attribute(_)) && !step.predicates.is_empty() {
        return None;
    }
    let mut values = Vec::new();
    for predicate in &step.predicates.positional {
        add_values(&predicate.condition, whole, &mut values)?;
    }
    Some(NewNode { name, values })
}

fn new_name(step: &Step, whole: &Program) -> Option<NewName> {
    let WrittenTest::Name(test) = &whole.tests[step.test] else { return None };
    match step.axis {
        Axis::Child => test.qname().map(NewName::Element),
        Axis::Attribute => test.qname().map(NewName::Attribute),
        _ => None,
    }
}

/// It is `None` for a test that does not say what a new element must have.
fn add_values(test: &Expr, whole: &Program, values: &mut Vec<(NewName, String)>) -> Option<()> {
    match test {
        // Where there is no `a[1]`, a new `a` is the first.
        Expr::Number(position) if *position == 1.0 => {}
        Expr::And(tests) => {
            for test in tests {
                add_values(test, whole, values)?;
            }
        }
        Expr::Compare(left, comparisons) => {
            let [(Comparison::Equal, right)] = &comparisons[..] else { return None };
            values
                .push(named_value(left, right, whole).or_else(|| named_value(right, left, whole))?);
        }
        _ => return None,
    }
    Some(())
}

fn named_value(name: &Expr, value: &Expr, whole: &Program) -> Option<(NewName, String)> {
    let Expr::Path(path) = name else { return None };
    let (Start::Context, [step]) = (&path.start, &path.steps[..]) else { return None };
    if !step.predicates.is_empty() {
        return None;
    }
    let value = match value {
        Expr::Literal(text) => text.to_string(),
        Expr::Number(number) => numbers::spell(*number),
        _ => return None,
    };
    Some((new_name(step, whole)?, value))
}
