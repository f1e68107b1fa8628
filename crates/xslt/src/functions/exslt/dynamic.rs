//! EXSLT's module dynamic, whose expressions are strings.

use quick_xpath::engine::{
    Atomic, Call, Callee, Dependence, HostFunction, Item, Outcome, Sequence, SequenceBuilder,
    in_document_order,
};

use super::{AnyText, add_element, new_nodes};
use crate::expressions::Locals;
use crate::functions::table::declaration_of;
use crate::functions::{Action, BodyWithLocals};
use crate::namespaces;
use crate::run::{Machine, Run};

functions! {
    Everything "dyn:evaluate(item()*) as item()*" => as_value(),
    Everything "dyn:map(item()*, item()*) as item()*" => as_value(),
}

/// The function of this name for one call, at which these variables are in scope.
pub(crate) fn with_locals(name: &str, locals: Locals) -> Option<Callee> {
    let (declaration, body): (_, BodyWithLocals) = match name {
        "evaluate" => ("dyn:evaluate(item()*) as item()*", evaluate),
        "map" => ("dyn:map(item()*, item()*) as item()*", map),
        _ => return None,
    };
    Some(Callee::Host(HostFunction::new(
        declaration_of(declaration),
        Dependence::Everything,
        Action::WithLocals(body, locals),
    )))
}

/// The table has them only so that they are available. A call by name gets a function of its own.
fn as_value<'a>(_: &Run<'a>, _: &mut Call<'_, 'a>) -> Outcome<Sequence<'a>> {
    Err(fault!(XTDE1420, "the functions of EXSLT's module dynamic can be called only by name"))
}

/// "If the expression is not valid, it returns an empty node set." We also warn.
fn evaluate<'a>(run: &Run<'a>, call: &mut Call<'_, 'a>, locals: &Locals) -> Outcome<Sequence<'a>> {
    if call.is_dynamic() {
        return as_value(run, call);
    }
    let text = call.take::<AnyText<'a>>()?.or("");
    let focus = call.focus();
    let mut machine = Machine::new(run, call.evaluator());
    match machine.compiled_beside(&text, locals, focus)? {
        Some(ready) => machine.run_beside(&ready, locals, focus),
        None => Ok(Sequence::EMPTY),
    }
}

/// A value that is no node becomes an element that is named for its type.
fn map<'a>(run: &Run<'a>, call: &mut Call<'_, 'a>, locals: &Locals) -> Outcome<Sequence<'a>> {
    if call.is_dynamic() {
        return as_value(run, call);
    }
    let items: Sequence<'a> = call.take()?;
    let text = call.take::<AnyText<'a>>()?.or("");
    let focus = call.focus();
    let Some(ready) = Machine::new(run, call.evaluator()).compiled_beside(&text, locals, focus)?
    else {
        return Ok(Sequence::EMPTY);
    };
    let mut nodes = SequenceBuilder::default();
    let values = new_nodes(run, call, |content, call| {
        for (position, item) in (1..).zip(items.iter()) {
            let at_item = focus.at(&item, position, Some(items.len()));
            for result in
                Machine::new(run, call.evaluator()).run_beside(&ready, locals, &at_item)?.iter()
            {
                let (name, text) = match &result {
                    Item::Node(_) => {
                        nodes.push(result, call.meter())?;
                        continue;
                    }
                    Item::Atomic(Atomic::Boolean(truth)) => {
                        ("exsl:boolean", if *truth { "true" } else { "" }.into())
                    }
                    Item::Atomic(number) if number.is_numeric() => {
                        ("exsl:number", call.string_value(&result)?)
                    }
                    _ => ("exsl:string", call.string_value(&result)?),
                };
                add_element(content, (namespaces::EXSLT_COMMON, name), &text, call)?;
            }
        }
        Ok(())
    })?;
    nodes.append(values, call.meter())?;
    let nodes = nodes.finish(call.meter())?;
    let trees = in_document_order(&nodes, call.meter())?.ok().expect("they are nodes");
    Sequence::join(&trees, call.meter())
}
