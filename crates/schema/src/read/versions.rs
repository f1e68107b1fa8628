//! What XSD 1.1 added: its syntax is named in errors, and its `vc:` attributes are obeyed.

use quick_datatypes::Facet;
use quick_datatypes::checking::read_qualified_name;
use quick_datatypes::compiling::built_in_datatypes;
use quick_sax::syntax::{trimmed, words};
use quick_sax::{Attributes, Context};

use crate::components::XS_NAMESPACE;

const VERSIONING_NAMESPACE: &str = "http://www.w3.org/2007/XMLSchema-versioning";

const LATER_TAGS: &str =
    "assert assertion alternative openContent defaultOpenContent override explicitTimezone";
const LATER_ATTRIBUTES: &str = "notNamespace notQName defaultAttributes defaultAttributesApply \
    xpathDefaultNamespace inheritable targetNamespace";
const LATER_TYPES: &str = "anyAtomicType dateTimeStamp dayTimeDuration yearMonthDuration error";

/// The end of a message about something that is wrong here and right in XSD 1.1.
pub(super) const LATER_VERSION: &str = "that is XSD 1.1, and only XML Schema 1.0 is supported";

pub(super) fn is_later_tag(name: &str) -> bool {
    words(LATER_TAGS).any(|later| later == name)
}

pub(super) fn is_later_attribute(name: &str) -> bool {
    words(LATER_ATTRIBUTES).any(|later| later == name)
}

pub(super) fn is_later_type(name: &str) -> bool {
    words(LATER_TYPES).any(|later| later == name)
}

/// XSD 1.1 §4.2.2, conditional inclusion: whether a tag is not meant for a 1.0 processor.
pub(super) fn is_for_another_version(cx: &Context<'_>, attributes: &Attributes<'_>) -> bool {
    let is_type = |name: &str| {
        matches!(name, "anyType" | "anySimpleType")
            || built_in_datatypes().iter().any(|built_in| built_in.name() == name)
    };
    let is_facet = |name: &str| Facet::named(name).is_some();
    let conditions = attributes
        .iter()
        .filter(|attribute| attribute.name().namespace_uri() == Some(VERSIONING_NAMESPACE));
    conditions.into_iter().any(|condition| {
        let version = trimmed(condition.value()).parse::<f64>();
        let are_all = |is_known: &dyn Fn(&str) -> bool| {
            words(condition.value()).all(|name| {
                read_qualified_name(name, cx)
                    .is_some_and(|(uri, local)| uri == XS_NAMESPACE && is_known(local))
            })
        };
        match condition.name().local_name() {
            "minVersion" => version.is_ok_and(|least| least > 1.0),
            "maxVersion" => version.is_ok_and(|beyond| beyond <= 1.0),
            "typeAvailable" => !are_all(&is_type),
            "typeUnavailable" => are_all(&is_type),
            "facetAvailable" => !are_all(&is_facet),
            "facetUnavailable" => are_all(&is_facet),
            _ => false,
        }
    })
}
