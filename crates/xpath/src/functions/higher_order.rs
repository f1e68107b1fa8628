//! Functions on functions: §16.

use std::sync::Arc;

use super::arguments::Callback;
use super::sequences::clamped;
use super::sorting::sorted;
use super::{Call, Callee, Coming};
use crate::code::Code;
use crate::fault::{Fault, Outcome};
use crate::values::{Array, Atomic, Described, Item, QName, Sequence, SequenceBuilder, Text};

functions! {
    "function-lookup(xs:QName, xs:integer) as function(*)?" => function_lookup(name, arity),
    "function-name(function(*)) as xs:QName?" => function_name(function),
    "function-arity(function(*)) as xs:integer" => function_arity(function),
    "for-each(item()*, function(item()) as item()*) as item()*" => for_each(items, action),
    "filter(item()*, function(item()) as xs:boolean) as item()*" => filter(items, condition),
    "fold-left(item()*, item()*, function(item()*, item()) as item()*) as item()*" => fold_left(items, zero, step),
    "fold-right(item()*, item()*, function(item(), item()*) as item()*) as item()*" => fold_right(items, zero, step),
    "for-each-pair(item()*, item()*, function(item(), item()) as item()*) as item()*" => for_each_pair(ones, others, action),
    "sort(item()*, [xs:string?], [function(item()) as xs:anyAtomicType*]) as item()*" => sort(items, collation, key),
    "apply(function(*), array(*)) as item()*" => apply(function, arguments),
    "load-xquery-module(xs:string, [map(*)]) as map(*)" => lacking(; Code::FOQM0006, "XQuery"),
    "transform(map(*)) as map(*)" => lacking(; Code::FOXT0001, "XSLT"),
}

fn function_lookup<'a>(
    call: &mut Call<'_, 'a>,
    name: Arc<QName<'a>>,
    arity: quick_datatypes::exact::Decimal,
) -> Outcome<Sequence<'a>> {
    call.meter().spend(64 + name.local().len() as u64)?;
    match Callee::find(&name, clamped(&arity), call.settings()).filter(|_| arity.sign().is_ge()) {
        Some(callee) => call.evaluator.named_function(&callee, clamped(&arity), call.focus),
        None => Ok(Sequence::EMPTY),
    }
}

fn function_name<'a>(_: &mut Call<'_, 'a>, function: Item<'a>) -> Outcome<Option<Atomic<'a>>> {
    Ok(if let Item::Function(function) = function {
        function.name().cloned().map(Atomic::qname)
    } else {
        None
    })
}

fn function_arity(_: &mut Call<'_, '_>, function: Item<'_>) -> Outcome<Option<usize>> {
    Ok(function.arity())
}

fn for_each<'a>(
    call: &mut Call<'_, 'a>,
    items: Coming,
    action: Callback<'a>,
) -> Outcome<Sequence<'a>> {
    let mut results = SequenceBuilder::default();
    call.each(items, &mut |evaluator, item| {
        Ok(results.append(action.call(evaluator, [item.clone().into()])?, &mut evaluator.meter)?)
    })?;
    results.finish(call.meter())
}

fn filter<'a>(
    call: &mut Call<'_, 'a>,
    items: Coming,
    condition: Callback<'a>,
) -> Outcome<Sequence<'a>> {
    let mut kept = SequenceBuilder::default();
    call.each(items, &mut |evaluator, item| {
        if condition.call(evaluator, [item.clone().into()])?.truth()? {
            kept.push(item.clone(), &mut evaluator.meter)?;
        }
        Ok(())
    })?;
    kept.finish(call.meter())
}

fn fold_left<'a>(
    call: &mut Call<'_, 'a>,
    items: Coming,
    mut folded: Sequence<'a>,
    step: Callback<'a>,
) -> Outcome<Sequence<'a>> {
    call.each(items, &mut |evaluator, item| {
        folded = step.call(evaluator, [std::mem::take(&mut folded), item.clone().into()])?;
        Ok(())
    })?;
    Ok(folded)
}

fn fold_right<'a>(
    call: &mut Call<'_, 'a>,
    items: Sequence<'a>,
    zero: Sequence<'a>,
    step: Callback<'a>,
) -> Outcome<Sequence<'a>> {
    items.iter().rev().try_fold(zero, |folded, item| call.apply(&step, [item.into(), folded]))
}

fn for_each_pair<'a>(
    call: &mut Call<'_, 'a>,
    ones: Sequence<'a>,
    others: Sequence<'a>,
    action: Callback<'a>,
) -> Outcome<Sequence<'a>> {
    let mut results = SequenceBuilder::default();
    for (one, other) in ones.iter().zip(others.iter()) {
        results.append(call.apply(&action, [one.into(), other.into()])?, call.meter())?;
    }
    results.finish(call.meter())
}

fn sort<'a>(
    call: &mut Call<'_, 'a>,
    items: Sequence<'a>,
    collation: Option<Text<'a>>,
    key: Option<Callback<'a>>,
) -> Outcome<Sequence<'a>> {
    let sorted = sorted(call, items.iter().map(Sequence::from), collation, key)?;
    Sequence::collect(sorted.into_iter().filter_map(|item| item.into_only().ok()), call.meter())
}

fn apply<'a>(
    call: &mut Call<'_, 'a>,
    function: Item<'a>,
    arguments: Array<'a>,
) -> Outcome<Sequence<'a>> {
    if function.arity() != Some(arguments.len()) {
        return Err(fault!(
            FOAP0001,
            "{} cannot take {} arguments",
            function.described(),
            arguments.len()
        ));
    }
    call.meter().spend(arguments.len() as u64)?;
    call.evaluator.call(&function, arguments.iter().cloned().collect())
}

/// The standard lets a processor lack another language, if it says so by this error.
fn lacking<'a>(_: &mut Call<'_, 'a>, code: Code, language: &str) -> Outcome<Sequence<'a>> {
    Err(Fault::new(
        code,
        format!("this function needs a processor of {language}, and there is none"),
    ))
}
