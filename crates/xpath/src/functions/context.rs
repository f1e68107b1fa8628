//! The context, errors and tracing: §3 and §15.

use std::sync::Arc;

use quick_datatypes::exact::{DateKind, DateTime};

use super::Call;
use super::dates::zone_as_duration;
use super::sequences::constant;
use crate::code::{Code, ErrorCode};
use crate::fault::{Fault, Outcome};
use crate::operators::CODEPOINT_COLLATION;
use crate::values::{Atomic, AtomicType, QName, Sequence, Text};

functions! {
    "position() as xs:integer" => position(),
    "last() as xs:integer" => last(),
    "current-dateTime() as xs:dateTimeStamp" => current_date_time(),
    "current-date() as xs:date" => current(; DateKind::Date),
    "current-time() as xs:time" => current(; DateKind::Time),
    "implicit-timezone() as xs:dayTimeDuration" => implicit_timezone(),
    "default-collation() as xs:string" => default_collation(),
    "default-language() as xs:language" => constant(; Atomic::Text("en".into(), AtomicType::Language)),
    "static-base-uri() as xs:anyURI?" => static_base_uri(),
    "environment-variable(xs:string) as xs:string?" => environment_variable(name),
    "available-environment-variables() as xs:string*" => available_environment_variables(),
    "error([xs:QName?], [xs:string], [item()*]) as item()*" => error(code, description, value),
    "trace(item()*, [xs:string]) as item()*" => trace(value, label),
}

fn position(call: &mut Call<'_, '_>) -> Outcome<usize> {
    call.focus.position()
}

fn last(call: &mut Call<'_, '_>) -> Outcome<usize> {
    call.focus.size()
}

fn current_date_time<'a>(call: &mut Call<'_, 'a>) -> Outcome<Atomic<'a>> {
    Ok(Atomic::Date(
        call.evaluator.world.now()?.to_kind(DateKind::DateTime),
        AtomicType::DateTimeStamp,
    ))
}

fn current<'a>(call: &mut Call<'_, 'a>, kind: DateKind) -> Outcome<Atomic<'a>> {
    call.evaluator.world.now().map(|now: DateTime| Atomic::date(now.to_kind(kind)))
}

fn implicit_timezone<'a>(call: &mut Call<'_, 'a>) -> Outcome<Atomic<'a>> {
    Ok(zone_as_duration(call.evaluator.world.zone()))
}

fn default_collation(call: &mut Call<'_, '_>) -> Outcome<String> {
    Ok(call.settings().collation_uri.as_deref().unwrap_or(CODEPOINT_COLLATION).to_owned())
}

fn static_base_uri<'a>(call: &mut Call<'_, 'a>) -> Outcome<Option<Atomic<'a>>> {
    Ok(call.settings().base_uri.clone().map(Atomic::uri))
}

/// It sees only the variables that the caller has given, and not those of the process.
fn environment_variable(call: &mut Call<'_, '_>, name: Text<'_>) -> Outcome<Option<String>> {
    let variables = &call.evaluator.world.given().environment;
    Ok(variables.iter().rfind(|(own, _)| **own == *name).map(|(_, value)| value.clone()))
}

fn available_environment_variables<'a>(call: &mut Call<'_, 'a>) -> Outcome<Sequence<'a>> {
    let evaluator = &mut *call.evaluator;
    let names =
        evaluator.world.given().environment.iter().map(|(name, _)| Atomic::string(name.clone()));
    Sequence::collect(names, &mut evaluator.meter)
}

fn error<'a>(
    call: &mut Call<'_, 'a>,
    code: Option<Arc<QName<'a>>>,
    description: Option<Text<'a>>,
    value: Sequence<'a>,
) -> Outcome<Sequence<'a>> {
    let code = code.map_or(Code::FOER0000.into(), |name| ErrorCode::new(name.uri(), name.local()));
    let fault =
        Fault::raised(code, description.as_deref().unwrap_or("the expression has called error()"));
    call.evaluator.world.known().raised = Some((fault.clone(), value));
    Err(fault)
}

fn trace<'a>(
    call: &mut Call<'_, 'a>,
    value: Sequence<'a>,
    label: Text<'a>,
) -> Outcome<Sequence<'a>> {
    if call.evaluator.world.given().tracer.is_some() {
        call.meter().spend(value.len() as u64)?;
    }
    if let Some(tracer) = &mut call.evaluator.world.given().tracer {
        tracer(&label, &value);
    }
    Ok(value)
}
