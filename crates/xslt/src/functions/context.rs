//! The functions that tell what the instructions around an expression have made current.

use quick_datatypes::exact::Decimal;
use quick_xpath::engine::{Atomic, Call, Outcome, Sequence, Text};

use crate::run::Run;

functions! {
    Everything "current() as item()" => current(),
    Moment "current-group() as item()*" => current_group(),
    Moment "current-grouping-key() as xs:anyAtomicType*" => current_grouping_key(),
    Moment "current-merge-group([xs:string]) as item()*" => current_merge_group(source),
    Moment "current-merge-key() as xs:anyAtomicType*" => current_merge_key(),
    Moment "current-output-uri() as xs:anyURI?" => current_output_uri(),
    Moment "regex-group(xs:integer) as xs:string" => regex_group(number),
}

// A function that is a value takes none of this along, so called as one it finds nothing.

/// A call by name is compiled as a variable, and never comes here.
fn current<'a>(_: &Run<'a>, _: &mut Call<'_, 'a>) -> Outcome<Sequence<'a>> {
    Err(fault!(XTDE1360, "current() cannot be called as a value"))
}

fn current_group<'a>(run: &Run<'a>, call: &mut Call<'_, 'a>) -> Outcome<Sequence<'a>> {
    run.current_group()
        .filter(|_| !call.is_dynamic())
        .ok_or_else(|| fault!(XTDE1061, "there is no current group here"))
}

fn current_grouping_key<'a>(run: &Run<'a>, call: &mut Call<'_, 'a>) -> Outcome<Sequence<'a>> {
    let key = run.current_grouping_key().filter(|_| !call.is_dynamic());
    key.ok_or_else(|| fault!(XTDE1071, "there is no current grouping key here"))
}

fn current_merge_group<'a>(
    run: &Run<'a>,
    call: &mut Call<'_, 'a>,
    source: Option<Text<'a>>,
) -> Outcome<Sequence<'a>> {
    if call.is_dynamic() {
        return Err(fault!(XTDE3480, "current-merge-group() cannot be called as a value"));
    }
    Sequence::collect(run.current_merge_group(source.as_deref())?, call.meter())
}

fn current_merge_key<'a>(run: &Run<'a>, call: &mut Call<'_, 'a>) -> Outcome<Sequence<'a>> {
    run.current_merge_key()
        .filter(|_| !call.is_dynamic())
        .ok_or_else(|| fault!(XTDE3510, "there is no current merge key here"))
}

fn current_output_uri<'a>(run: &Run<'a>, call: &mut Call<'_, 'a>) -> Outcome<Option<Atomic<'a>>> {
    Ok(run.current_output_uri().filter(|_| !call.is_dynamic()).map(Atomic::uri))
}

fn regex_group<'a>(run: &Run<'a>, call: &mut Call<'_, 'a>, number: Decimal) -> Outcome<Text<'a>> {
    let group = number
        .to_i64()
        .and_then(|number| usize::try_from(number).ok())
        .filter(|_| !call.is_dynamic());
    Ok(group.and_then(|group| run.captured(group)).unwrap_or_default())
}
