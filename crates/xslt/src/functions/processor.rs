//! §20.4 and §24: the functions by which a stylesheet asks what the processor has.

use quick_datatypes::exact::Decimal;
use quick_sax::syntax::is_plain_name;
use quick_xpath::engine::{
    Atomic, AtomicType, Call, Callee, Fault, Outcome, QName, Sequence, Text,
};

use super::StaticContext;
use crate::code::Code;
use crate::name::{Name, Unprefixed};
use crate::namespaces;
use crate::run::Run;
use crate::vocabulary;

functions! {
    Nothing "system-property(xs:string) as xs:string" => system_property(name),
    Nothing "available-system-properties() as xs:QName*" => available_system_properties(),
    Nothing "element-available(xs:string) as xs:boolean" => element_available(name),
    Nothing "function-available(xs:string, [xs:integer]) as xs:boolean" => function_available(name, arity),
    Nothing "type-available(xs:string) as xs:boolean" => type_available(name),
}

const PROPERTIES: [(&str, &str); 14] = [
    ("version", "3.0"),
    ("vendor", "quick-xslt"),
    ("vendor-url", "urn:quick-xslt"),
    ("product-name", "quick-xslt"),
    ("product-version", env!("CARGO_PKG_VERSION")),
    ("is-schema-aware", "no"),
    ("supports-serialization", "yes"),
    ("supports-backwards-compatibility", "yes"),
    ("supports-namespace-axis", "yes"),
    ("supports-streaming", "no"),
    ("supports-dynamic-evaluation", "yes"),
    ("supports-higher-order-functions", "yes"),
    ("xpath-version", "3.1"),
    ("xsd-version", "1.1"),
];

/// No function of ours needs more arguments than these.
const MOST_ARGUMENTS: usize = 32;

/// A name without a prefix is in the namespace `bare`. If the text is no name, the error has this code.
fn name_in(call: &Call<'_, '_>, written: &str, bare: &str, code: Code) -> Outcome<Name> {
    let name =
        StaticContext::of(call.settings()).bindings().name(written, Unprefixed::InNoNamespace);
    let name = name.map_err(|bad| Fault::new(code.into(), bad.described(written)))?;
    Ok(if is_plain_name(written.trim()) { Name::of(bare, name.local()) } else { name })
}

fn system_property<'a>(
    _: &Run<'a>,
    call: &mut Call<'_, 'a>,
    written: Text<'a>,
) -> Outcome<Text<'a>> {
    let name = name_in(call, &written, "", Code::XTDE1390)?;
    Ok(PROPERTIES
        .iter()
        .find(|(own, _)| name.is(namespaces::XSLT, own))
        .map_or("", |(_, value)| value)
        .into())
}

fn available_system_properties<'a>(_: &Run<'a>, call: &mut Call<'_, 'a>) -> Outcome<Sequence<'a>> {
    Sequence::collect(
        PROPERTIES.map(|(name, _)| Atomic::qname(QName::new("xsl", namespaces::XSLT, name))),
        call.meter(),
    )
}

fn element_available<'a>(_: &Run<'a>, call: &mut Call<'_, 'a>, written: Text<'a>) -> Outcome<bool> {
    let default = StaticContext::of(call.settings()).bindings().uri_of("").map_or("", |uri| uri);
    let name = name_in(call, &written, default, Code::XTDE1440)?;
    let Some(definition) = vocabulary::definition_of(name.expanded()) else { return Ok(false) };
    // XSLT 1.0 asks only about instructions.
    Ok(definition.is_instruction()
        || !call.settings().follows_1_0 && definition.name() != "import-schema")
}

fn function_available<'a>(
    _: &Run<'a>,
    call: &mut Call<'_, 'a>,
    written: Text<'a>,
    arity: Option<Decimal>,
) -> Outcome<bool> {
    let name = name_in(call, &written, namespaces::FUNCTIONS, Code::XTDE1400)?.to_qname();
    call.meter().spend(256)?;
    let takes = |arity: usize| Callee::find(&name, arity, call.settings()).is_some();
    Ok(match arity {
        Some(arity) => {
            arity.to_i64().and_then(|arity| usize::try_from(arity).ok()).is_some_and(takes)
        }
        None => (0..=MOST_ARGUMENTS).any(takes),
    })
}

fn type_available<'a>(_: &Run<'a>, call: &mut Call<'_, 'a>, written: Text<'a>) -> Outcome<bool> {
    let name =
        name_in(call, &written, call.settings().uri_of("").unwrap_or_default(), Code::XTDE1428)?;
    let is_not_atomic = matches!(
        name.local(),
        "anyType" | "anySimpleType" | "untyped" | "NMTOKENS" | "IDREFS" | "ENTITIES"
    );
    Ok(name.uri() == namespaces::SCHEMA
        && (is_not_atomic || AtomicType::named(name.local()).is_some()))
}
