//! From `a/@b`, the expression for the elements that lack that attribute: `a/self::*[not(@b)]`.

use quick_sax::Error;

use super::tree::*;
use super::{Function, parser, plan};
use crate::engine::Axis;
use crate::xpath::Options;

/// One program for each branch of a union that ends so, with the attribute's name.
pub(in crate::xpath) fn compile_lacking(
    text: &str,
    options: &Options,
) -> Result<Vec<(Program, String)>, Error> {
    let (whole, paths) = parser::parse_with_paths(text, options)?;
    if whole.body.result() != Some(Type::Nodes) {
        return Ok(Vec::new());
    }
    Ok(paths.into_iter().filter_map(|path| lacking(path, &whole)).collect())
}

fn lacking(mut path: Path, whole: &Program) -> Option<(Program, String)> {
    let last = path.steps.pop().filter(|step| step.predicates.is_empty())?;
    let WrittenTest::Name(test @ NameTest { axis: Axis::Attribute, .. }) = &whole.tests[last.test]
    else {
        return None;
    };
    // In `/@b` the document would get the attribute.
    if path.steps.is_empty() && matches!(path.start, Start::Root) {
        return None;
    }
    Some((without_step(path, last, whole), test.qname()?))
}

/// The program for those elements at the end of `path` from which `step` finds nothing.
pub(super) fn without_step(mut path: Path, step: Step, whole: &Program) -> Program {
    let mut tests = whole.tests.clone();
    tests.push(WrittenTest::Name(NameTest { axis: Axis::Itself, prefix: None, local: None }));
    let further = Path { start: Start::Context, steps: vec![step], head: 0 };
    let condition = Expr::Call(Function::Not, vec![Expr::Path(further.into())]);
    let positional = vec![Predicate { condition, uses_position: true, memo: None }];
    let predicates = Predicates { positional, ..Predicates::default() };
    path.steps.push(Step { axis: Axis::Itself, test: tests.len() - 1, predicates });
    program_for(path, tests, whole)
}

/// The program for a path that is derived from one in `whole`.
pub(super) fn program_for(path: Path, tests: Vec<WrittenTest>, whole: &Program) -> Program {
    let mut program = Program {
        body: Expr::Path(path.into()),
        tests,
        variables: whole.variables.clone(),
        stored: whole.stored,
        looks_upwards: whole.looks_upwards,
    };
    plan::improve(&mut program);
    program
}
