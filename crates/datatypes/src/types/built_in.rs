//! Datatypes §3: the built-in types.

use std::sync::{Arc, LazyLock};

use super::datatype::{Atom, Datatype, Variety};
use super::facet::Facet;
use super::facets::Bound;
use super::findings::NameRole;
use crate::values::Decimal;
use crate::values::LexicalRule;
use crate::values::Ordered;
use crate::values::Primitive;
use crate::values::WhiteSpace;

/// A type that XML Schema itself defines.
#[derive(Debug)]
pub struct BuiltIn {
    name: &'static str,
    base: &'static str,
    datatype: Arc<Datatype>,
}

impl BuiltIn {
    /// Its name, without a prefix.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The name of the type that it derives from.
    pub fn base(&self) -> &'static str {
        self.base
    }

    /// The type.
    pub fn datatype(&self) -> &Arc<Datatype> {
        &self.datatype
    }
}

const PRIMITIVES: [(&str, Primitive); 19] = [
    ("string", Primitive::String),
    ("boolean", Primitive::Boolean),
    ("decimal", Primitive::Decimal),
    ("float", Primitive::Float),
    ("double", Primitive::Double),
    ("duration", Primitive::Duration),
    ("dateTime", Primitive::DateTime),
    ("time", Primitive::Time),
    ("date", Primitive::Date),
    ("gYearMonth", Primitive::GYearMonth),
    ("gYear", Primitive::GYear),
    ("gMonthDay", Primitive::GMonthDay),
    ("gDay", Primitive::GDay),
    ("gMonth", Primitive::GMonth),
    ("hexBinary", Primitive::HexBinary),
    ("base64Binary", Primitive::Base64Binary),
    ("anyURI", Primitive::AnyUri),
    ("QName", Primitive::QName),
    ("NOTATION", Primitive::Notation),
];

/// Each with its base.
const STRINGS: [(&str, &str, LexicalRule, Option<NameRole>); 9] = [
    ("normalizedString", "string", LexicalRule::Any, None),
    ("token", "normalizedString", LexicalRule::Any, None),
    ("language", "token", LexicalRule::Language, None),
    ("NMTOKEN", "token", LexicalRule::NameToken, None),
    ("Name", "token", LexicalRule::Name, None),
    ("NCName", "Name", LexicalRule::PlainName, None),
    ("ID", "NCName", LexicalRule::PlainName, Some(NameRole::Id)),
    ("IDREF", "NCName", LexicalRule::PlainName, Some(NameRole::IdReference)),
    ("ENTITY", "NCName", LexicalRule::PlainName, Some(NameRole::Entity)),
];

/// Each with its base, and its least and greatest value.
const INTEGERS: [(&str, &str, Option<&str>, Option<&str>); 13] = [
    ("integer", "decimal", None, None),
    ("nonPositiveInteger", "integer", None, Some("0")),
    ("negativeInteger", "nonPositiveInteger", None, Some("-1")),
    ("long", "integer", Some("-9223372036854775808"), Some("9223372036854775807")),
    ("int", "long", Some("-2147483648"), Some("2147483647")),
    ("short", "int", Some("-32768"), Some("32767")),
    ("byte", "short", Some("-128"), Some("127")),
    ("nonNegativeInteger", "integer", Some("0"), None),
    ("unsignedLong", "nonNegativeInteger", Some("0"), Some("18446744073709551615")),
    ("unsignedInt", "unsignedLong", Some("0"), Some("4294967295")),
    ("unsignedShort", "unsignedInt", Some("0"), Some("65535")),
    ("unsignedByte", "unsignedShort", Some("0"), Some("255")),
    ("positiveInteger", "nonNegativeInteger", Some("1"), None),
];

/// `xs:anySimpleType`, which accepts any text.
pub fn any_simple_type() -> Arc<Datatype> {
    Arc::new(Datatype::new(Variety::Any, WhiteSpace::Preserve))
}

/// All that derive from `anySimpleType`, each after its base.
pub fn built_in_datatypes() -> &'static [BuiltIn] {
    static ALL: LazyLock<Vec<BuiltIn>> = LazyLock::new(build);
    &ALL
}

fn build() -> Vec<BuiltIn> {
    let mut all = Vec::new();
    let mut add =
        |name, base, datatype| all.push(BuiltIn { name, base, datatype: Arc::new(datatype) });
    for (name, primitive) in PRIMITIVES {
        add(name, "anySimpleType", atomic(name, primitive, LexicalRule::Any, None));
    }
    for (name, base, spelling, role) in STRINGS {
        let datatype = atomic(name, Primitive::String, spelling, role);
        let lists = [("NMTOKEN", "NMTOKENS"), ("IDREF", "IDREFS"), ("ENTITY", "ENTITIES")];
        if let Some((_, plural)) = lists.into_iter().find(|list| list.0 == name) {
            let mut list = Datatype::list_unchecked(Arc::new(datatype.clone()));
            list.set_bound(count_bound(Facet::MinLength, 1, false));
            add(plural, "anySimpleType", list);
        }
        add(name, base, datatype);
    }
    for (name, base, least, most) in INTEGERS {
        let mut datatype = atomic(name, Primitive::Decimal, LexicalRule::Integer, None);
        datatype.set_bound(count_bound(Facet::FractionDigits, 0, true));
        for (kind, text) in [(Facet::MinInclusive, least), (Facet::MaxInclusive, most)] {
            let Some(text) = text else { continue };
            let limit = Ordered::Decimal(Decimal::read(text).expect("the table holds numbers"));
            datatype.set_bound(Bound { kind, limit, text: text.to_owned(), is_fixed: false });
        }
        add(name, base, datatype);
    }
    all
}

fn atomic(
    name: &'static str,
    primitive: Primitive,
    spelling: LexicalRule,
    role: Option<NameRole>,
) -> Datatype {
    let white_space = match name {
        "string" => WhiteSpace::Preserve,
        "normalizedString" => WhiteSpace::Replace,
        _ => WhiteSpace::Collapse,
    };
    Datatype::new(Variety::Atomic(Atom { name, primitive, spelling, role }), white_space)
}

fn count_bound(kind: Facet, count: u128, is_fixed: bool) -> Bound {
    Bound { kind, limit: Ordered::Count(count), text: count.to_string(), is_fixed }
}
