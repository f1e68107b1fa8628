//! Structures Appendix A, the schema for schemas: which attributes and children each tag may have.

use quick_datatypes::Facet;

use super::vocabulary::{Attr, TagName};

#[derive(Debug)]
pub(super) struct Rule {
    pub(super) name: TagName,
    pub(super) required: &'static [Attr],
    pub(super) optional: &'static [Attr],
    /// The children in order.
    pub(super) slots: &'static [Slot],
}

/// A place for one child out of some, or for several.
pub(super) struct Slot {
    pub(super) rules: &'static [&'static Rule],
    pub(super) is_required: bool,
    pub(super) repeats: bool,
}

// The rules refer to each other in cycles.
impl std::fmt::Debug for Slot {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries(self.rules.iter().map(|rule| rule.name)).finish()
    }
}

/// `RULE = Name [required attributes] [optional attributes] (A | B) count ...;`
macro_rules! rules {
    ($($rule:ident = $name:ident $(($facet:path))?
        [$($required:ident),*] [$($optional:ident),*]
        $(($($child:ident)|+) $count:tt)*;)*) => {$(
        pub(super) static $rule: Rule = Rule {
            name: TagName::$name $(($facet))?,
            required: &[$(Attr::$required),*],
            optional: &[$(Attr::$optional),*],
            slots: &[$(Slot {
                rules: &[$(&$child),+],
                is_required: matches!(stringify!($count).as_bytes(), b"1" | b"+"),
                repeats: matches!(stringify!($count).as_bytes(), b"*" | b"+"),
            }),*],
        };
    )*};
}

rules! {
    DOCUMENT = Document [] [] (SCHEMA)1;
    SCHEMA = Schema []
        [Id, TargetNamespace, Version, AttributeFormDefault, ElementFormDefault,
            BlockDefault, FinalDefault]
        (INCLUDE | IMPORT | REDEFINE | ANNOTATION)*
        (GLOBAL_ELEMENT | GLOBAL_COMPLEX_TYPE | GLOBAL_SIMPLE_TYPE | GROUP | ATTRIBUTE_GROUP
            | GLOBAL_ATTRIBUTE | NOTATION | ANNOTATION)*;
    INCLUDE = Include [SchemaLocation] [Id] (ANNOTATION)?;
    IMPORT = Import [] [Id, Namespace, SchemaLocation] (ANNOTATION)?;
    REDEFINE = Redefine [SchemaLocation] [Id]
        (ANNOTATION | GLOBAL_SIMPLE_TYPE | GLOBAL_COMPLEX_TYPE | GROUP | ATTRIBUTE_GROUP)*;
    NOTATION = Notation [Name] [Id, Public, System] (ANNOTATION)?;
    ANNOTATION = Annotation [] [Id] (APPINFO | DOCUMENTATION)*;
    APPINFO = Appinfo [] [Source];
    DOCUMENTATION = Documentation [] [Source];

    GLOBAL_ELEMENT = Element [Name]
        [Id, Type, SubstitutionGroup, Default, Fixed, Nillable, Abstract, Final, Block]
        (ANNOTATION)? (SIMPLE_TYPE | COMPLEX_TYPE)? (UNIQUE | KEY | KEYREF)*;
    ELEMENT = Element []
        [Name, Ref, Type, MinOccurs, MaxOccurs, Id, Default, Fixed, Nillable, Block, Form]
        (ANNOTATION)? (SIMPLE_TYPE | COMPLEX_TYPE)? (UNIQUE | KEY | KEYREF)*;
    UNIQUE = Unique [Name] [Id] (ANNOTATION)? (SELECTOR)1 (FIELD)+;
    KEY = Key [Name] [Id] (ANNOTATION)? (SELECTOR)1 (FIELD)+;
    KEYREF = Keyref [Name, Refer] [Id] (ANNOTATION)? (SELECTOR)1 (FIELD)+;
    SELECTOR = Selector [Xpath] [Id] (ANNOTATION)?;
    FIELD = Field [Xpath] [Id] (ANNOTATION)?;

    GLOBAL_ATTRIBUTE = Attribute [Name] [Id, Type, Default, Fixed] (ANNOTATION)? (SIMPLE_TYPE)?;
    ATTRIBUTE = Attribute [] [Name, Ref, Type, Use, Default, Fixed, Form, Id]
        (ANNOTATION)? (SIMPLE_TYPE)?;
    ATTRIBUTE_GROUP = AttributeGroup [Name] [Id]
        (ANNOTATION)? (ATTRIBUTE | ATTRIBUTE_GROUP_REF)* (ANY_ATTRIBUTE)?;
    ATTRIBUTE_GROUP_REF = AttributeGroup [Ref] [Id] (ANNOTATION)?;
    ANY_ATTRIBUTE = AnyAttribute [] [Id, Namespace, ProcessContents] (ANNOTATION)?;

    GROUP = Group [Name] [Id] (ANNOTATION)? (NAMED_ALL | NAMED_CHOICE | NAMED_SEQUENCE)1;
    NAMED_ALL = All [] [Id] (ANNOTATION)? (ELEMENT)*;
    NAMED_CHOICE = Choice [] [Id] (ANNOTATION)? (ELEMENT | GROUP_REF | CHOICE | SEQUENCE | ANY)*;
    NAMED_SEQUENCE = Sequence [] [Id] (ANNOTATION)? (ELEMENT | GROUP_REF | CHOICE | SEQUENCE | ANY)*;
    GROUP_REF = Group [Ref] [Id, MinOccurs, MaxOccurs] (ANNOTATION)?;
    ALL = All [] [Id, MinOccurs, MaxOccurs] (ANNOTATION)? (ELEMENT)*;
    CHOICE = Choice [] [Id, MinOccurs, MaxOccurs]
        (ANNOTATION)? (ELEMENT | GROUP_REF | CHOICE | SEQUENCE | ANY)*;
    SEQUENCE = Sequence [] [Id, MinOccurs, MaxOccurs]
        (ANNOTATION)? (ELEMENT | GROUP_REF | CHOICE | SEQUENCE | ANY)*;
    ANY = Any [] [Id, MinOccurs, MaxOccurs, Namespace, ProcessContents] (ANNOTATION)?;

    GLOBAL_COMPLEX_TYPE = ComplexType [Name] [Id, Mixed, Abstract, Final, Block]
        (ANNOTATION)? (SIMPLE_CONTENT | COMPLEX_CONTENT | GROUP_REF | ALL | CHOICE | SEQUENCE)?
        (ATTRIBUTE | ATTRIBUTE_GROUP_REF)* (ANY_ATTRIBUTE)?;
    COMPLEX_TYPE = ComplexType [] [Id, Mixed]
        (ANNOTATION)? (SIMPLE_CONTENT | COMPLEX_CONTENT | GROUP_REF | ALL | CHOICE | SEQUENCE)?
        (ATTRIBUTE | ATTRIBUTE_GROUP_REF)* (ANY_ATTRIBUTE)?;
    COMPLEX_CONTENT = ComplexContent [] [Id, Mixed]
        (ANNOTATION)? (COMPLEX_RESTRICTION | COMPLEX_EXTENSION)1;
    COMPLEX_RESTRICTION = Restriction [Base] [Id]
        (ANNOTATION)? (GROUP_REF | ALL | CHOICE | SEQUENCE)? (ATTRIBUTE | ATTRIBUTE_GROUP_REF)* (ANY_ATTRIBUTE)?;
    COMPLEX_EXTENSION = Extension [Base] [Id]
        (ANNOTATION)? (GROUP_REF | ALL | CHOICE | SEQUENCE)? (ATTRIBUTE | ATTRIBUTE_GROUP_REF)* (ANY_ATTRIBUTE)?;
    SIMPLE_CONTENT = SimpleContent [] [Id] (ANNOTATION)? (VALUE_RESTRICTION | VALUE_EXTENSION)1;
    VALUE_RESTRICTION = Restriction [Base] [Id] (ANNOTATION)? (SIMPLE_TYPE)?
        (ENUMERATION | PATTERN | LENGTH | MIN_LENGTH | MAX_LENGTH | MIN_INCLUSIVE | MIN_EXCLUSIVE
            | MAX_INCLUSIVE | MAX_EXCLUSIVE | TOTAL_DIGITS | FRACTION_DIGITS | WHITE_SPACE)*
        (ATTRIBUTE | ATTRIBUTE_GROUP_REF)* (ANY_ATTRIBUTE)?;
    VALUE_EXTENSION = Extension [Base] [Id]
        (ANNOTATION)? (ATTRIBUTE | ATTRIBUTE_GROUP_REF)* (ANY_ATTRIBUTE)?;

    GLOBAL_SIMPLE_TYPE = SimpleType [Name] [Id, Final] (ANNOTATION)? (RESTRICTION | LIST | UNION)1;
    SIMPLE_TYPE = SimpleType [] [Id] (ANNOTATION)? (RESTRICTION | LIST | UNION)1;
    LIST = List [] [Id, ItemType] (ANNOTATION)? (SIMPLE_TYPE)?;
    UNION = Union [] [Id, MemberTypes] (ANNOTATION)? (SIMPLE_TYPE)*;
    RESTRICTION = Restriction [] [Base, Id] (ANNOTATION)? (SIMPLE_TYPE)?
        (ENUMERATION | PATTERN | LENGTH | MIN_LENGTH | MAX_LENGTH | MIN_INCLUSIVE | MIN_EXCLUSIVE
            | MAX_INCLUSIVE | MAX_EXCLUSIVE | TOTAL_DIGITS | FRACTION_DIGITS | WHITE_SPACE)*;
    ENUMERATION = Facet(Facet::Enumeration) [Value] [Id] (ANNOTATION)?;
    PATTERN = Facet(Facet::Pattern) [Value] [Id] (ANNOTATION)?;
    LENGTH = Facet(Facet::Length) [Value] [Id, Fixed] (ANNOTATION)?;
    MIN_LENGTH = Facet(Facet::MinLength) [Value] [Id, Fixed] (ANNOTATION)?;
    MAX_LENGTH = Facet(Facet::MaxLength) [Value] [Id, Fixed] (ANNOTATION)?;
    MIN_INCLUSIVE = Facet(Facet::MinInclusive) [Value] [Id, Fixed] (ANNOTATION)?;
    MIN_EXCLUSIVE = Facet(Facet::MinExclusive) [Value] [Id, Fixed] (ANNOTATION)?;
    MAX_INCLUSIVE = Facet(Facet::MaxInclusive) [Value] [Id, Fixed] (ANNOTATION)?;
    MAX_EXCLUSIVE = Facet(Facet::MaxExclusive) [Value] [Id, Fixed] (ANNOTATION)?;
    TOTAL_DIGITS = Facet(Facet::TotalDigits) [Value] [Id, Fixed] (ANNOTATION)?;
    FRACTION_DIGITS = Facet(Facet::FractionDigits) [Value] [Id, Fixed] (ANNOTATION)?;
    WHITE_SPACE = Facet(Facet::WhiteSpace) [Value] [Id, Fixed] (ANNOTATION)?;
}
