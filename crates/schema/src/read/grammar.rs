//! Structures Appendix A, the schema for schemas: which attributes and children each tag may have.

#[derive(Debug)]
pub(super) struct Rule {
    pub(super) name: &'static str,
    pub(super) required: &'static [&'static str],
    pub(super) optional: &'static [&'static str],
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

/// `RULE = "name" [required attributes] [optional attributes] (A | B) count ...;`
macro_rules! rules {
    ($($rule:ident = $name:literal $required:tt $optional:tt $(($($child:ident)|+) $count:tt)*;)*) => {$(
        pub(super) static $rule: Rule = Rule {
            name: $name,
            required: &$required,
            optional: &$optional,
            slots: &[$(Slot {
                rules: &[$(&$child),+],
                is_required: matches!(stringify!($count).as_bytes(), b"1" | b"+"),
                repeats: matches!(stringify!($count).as_bytes(), b"*" | b"+"),
            }),*],
        };
    )*};
}

rules! {
    DOCUMENT = "document" [] [] (SCHEMA)1;
    SCHEMA = "schema" []
        ["id", "targetNamespace", "version", "attributeFormDefault", "elementFormDefault",
            "blockDefault", "finalDefault"]
        (INCLUDE | IMPORT | REDEFINE | ANNOTATION)*
        (GLOBAL_ELEMENT | GLOBAL_COMPLEX_TYPE | GLOBAL_SIMPLE_TYPE | GROUP | ATTRIBUTE_GROUP
            | GLOBAL_ATTRIBUTE | NOTATION | ANNOTATION)*;
    INCLUDE = "include" ["schemaLocation"] ["id"] (ANNOTATION)?;
    IMPORT = "import" [] ["id", "namespace", "schemaLocation"] (ANNOTATION)?;
    REDEFINE = "redefine" ["schemaLocation"] ["id"]
        (ANNOTATION | GLOBAL_SIMPLE_TYPE | GLOBAL_COMPLEX_TYPE | GROUP | ATTRIBUTE_GROUP)*;
    NOTATION = "notation" ["name"] ["id", "public", "system"] (ANNOTATION)?;
    ANNOTATION = "annotation" [] ["id"] (APPINFO | DOCUMENTATION)*;
    APPINFO = "appinfo" [] ["source"];
    DOCUMENTATION = "documentation" [] ["source"];

    GLOBAL_ELEMENT = "element" ["name"]
        ["id", "type", "substitutionGroup", "default", "fixed", "nillable", "abstract", "final", "block"]
        (ANNOTATION)? (SIMPLE_TYPE | COMPLEX_TYPE)? (UNIQUE | KEY | KEYREF)*;
    ELEMENT = "element" []
        ["name", "ref", "type", "minOccurs", "maxOccurs", "id", "default", "fixed", "nillable", "block", "form"]
        (ANNOTATION)? (SIMPLE_TYPE | COMPLEX_TYPE)? (UNIQUE | KEY | KEYREF)*;
    UNIQUE = "unique" ["name"] ["id"] (ANNOTATION)? (SELECTOR)1 (FIELD)+;
    KEY = "key" ["name"] ["id"] (ANNOTATION)? (SELECTOR)1 (FIELD)+;
    KEYREF = "keyref" ["name", "refer"] ["id"] (ANNOTATION)? (SELECTOR)1 (FIELD)+;
    SELECTOR = "selector" ["xpath"] ["id"] (ANNOTATION)?;
    FIELD = "field" ["xpath"] ["id"] (ANNOTATION)?;

    GLOBAL_ATTRIBUTE = "attribute" ["name"] ["id", "type", "default", "fixed"] (ANNOTATION)? (SIMPLE_TYPE)?;
    ATTRIBUTE = "attribute" [] ["name", "ref", "type", "use", "default", "fixed", "form", "id"]
        (ANNOTATION)? (SIMPLE_TYPE)?;
    ATTRIBUTE_GROUP = "attributeGroup" ["name"] ["id"]
        (ANNOTATION)? (ATTRIBUTE | ATTRIBUTE_GROUP_REF)* (ANY_ATTRIBUTE)?;
    ATTRIBUTE_GROUP_REF = "attributeGroup" ["ref"] ["id"] (ANNOTATION)?;
    ANY_ATTRIBUTE = "anyAttribute" [] ["id", "namespace", "processContents"] (ANNOTATION)?;

    GROUP = "group" ["name"] ["id"] (ANNOTATION)? (NAMED_ALL | NAMED_CHOICE | NAMED_SEQUENCE)1;
    NAMED_ALL = "all" [] ["id"] (ANNOTATION)? (ELEMENT)*;
    NAMED_CHOICE = "choice" [] ["id"] (ANNOTATION)? (ELEMENT | GROUP_REF | CHOICE | SEQUENCE | ANY)*;
    NAMED_SEQUENCE = "sequence" [] ["id"] (ANNOTATION)? (ELEMENT | GROUP_REF | CHOICE | SEQUENCE | ANY)*;
    GROUP_REF = "group" ["ref"] ["id", "minOccurs", "maxOccurs"] (ANNOTATION)?;
    ALL = "all" [] ["id", "minOccurs", "maxOccurs"] (ANNOTATION)? (ELEMENT)*;
    CHOICE = "choice" [] ["id", "minOccurs", "maxOccurs"]
        (ANNOTATION)? (ELEMENT | GROUP_REF | CHOICE | SEQUENCE | ANY)*;
    SEQUENCE = "sequence" [] ["id", "minOccurs", "maxOccurs"]
        (ANNOTATION)? (ELEMENT | GROUP_REF | CHOICE | SEQUENCE | ANY)*;
    ANY = "any" [] ["id", "minOccurs", "maxOccurs", "namespace", "processContents"] (ANNOTATION)?;

    GLOBAL_COMPLEX_TYPE = "complexType" ["name"] ["id", "mixed", "abstract", "final", "block"]
        (ANNOTATION)? (SIMPLE_CONTENT | COMPLEX_CONTENT | GROUP_REF | ALL | CHOICE | SEQUENCE)?
        (ATTRIBUTE | ATTRIBUTE_GROUP_REF)* (ANY_ATTRIBUTE)?;
    COMPLEX_TYPE = "complexType" [] ["id", "mixed"]
        (ANNOTATION)? (SIMPLE_CONTENT | COMPLEX_CONTENT | GROUP_REF | ALL | CHOICE | SEQUENCE)?
        (ATTRIBUTE | ATTRIBUTE_GROUP_REF)* (ANY_ATTRIBUTE)?;
    COMPLEX_CONTENT = "complexContent" [] ["id", "mixed"]
        (ANNOTATION)? (COMPLEX_RESTRICTION | COMPLEX_EXTENSION)1;
    COMPLEX_RESTRICTION = "restriction" ["base"] ["id"]
        (ANNOTATION)? (GROUP_REF | ALL | CHOICE | SEQUENCE)? (ATTRIBUTE | ATTRIBUTE_GROUP_REF)* (ANY_ATTRIBUTE)?;
    COMPLEX_EXTENSION = "extension" ["base"] ["id"]
        (ANNOTATION)? (GROUP_REF | ALL | CHOICE | SEQUENCE)? (ATTRIBUTE | ATTRIBUTE_GROUP_REF)* (ANY_ATTRIBUTE)?;
    SIMPLE_CONTENT = "simpleContent" [] ["id"] (ANNOTATION)? (VALUE_RESTRICTION | VALUE_EXTENSION)1;
    VALUE_RESTRICTION = "restriction" ["base"] ["id"] (ANNOTATION)? (SIMPLE_TYPE)?
        (ENUMERATION | PATTERN | LENGTH | MIN_LENGTH | MAX_LENGTH | MIN_INCLUSIVE | MIN_EXCLUSIVE
            | MAX_INCLUSIVE | MAX_EXCLUSIVE | TOTAL_DIGITS | FRACTION_DIGITS | WHITE_SPACE)*
        (ATTRIBUTE | ATTRIBUTE_GROUP_REF)* (ANY_ATTRIBUTE)?;
    VALUE_EXTENSION = "extension" ["base"] ["id"]
        (ANNOTATION)? (ATTRIBUTE | ATTRIBUTE_GROUP_REF)* (ANY_ATTRIBUTE)?;

    GLOBAL_SIMPLE_TYPE = "simpleType" ["name"] ["id", "final"] (ANNOTATION)? (RESTRICTION | LIST | UNION)1;
    SIMPLE_TYPE = "simpleType" [] ["id"] (ANNOTATION)? (RESTRICTION | LIST | UNION)1;
    LIST = "list" [] ["id", "itemType"] (ANNOTATION)? (SIMPLE_TYPE)?;
    UNION = "union" [] ["id", "memberTypes"] (ANNOTATION)? (SIMPLE_TYPE)*;
    RESTRICTION = "restriction" [] ["base", "id"] (ANNOTATION)? (SIMPLE_TYPE)?
        (ENUMERATION | PATTERN | LENGTH | MIN_LENGTH | MAX_LENGTH | MIN_INCLUSIVE | MIN_EXCLUSIVE
            | MAX_INCLUSIVE | MAX_EXCLUSIVE | TOTAL_DIGITS | FRACTION_DIGITS | WHITE_SPACE)*;
    ENUMERATION = "enumeration" ["value"] ["id"] (ANNOTATION)?;
    PATTERN = "pattern" ["value"] ["id"] (ANNOTATION)?;
    LENGTH = "length" ["value"] ["id", "fixed"] (ANNOTATION)?;
    MIN_LENGTH = "minLength" ["value"] ["id", "fixed"] (ANNOTATION)?;
    MAX_LENGTH = "maxLength" ["value"] ["id", "fixed"] (ANNOTATION)?;
    MIN_INCLUSIVE = "minInclusive" ["value"] ["id", "fixed"] (ANNOTATION)?;
    MIN_EXCLUSIVE = "minExclusive" ["value"] ["id", "fixed"] (ANNOTATION)?;
    MAX_INCLUSIVE = "maxInclusive" ["value"] ["id", "fixed"] (ANNOTATION)?;
    MAX_EXCLUSIVE = "maxExclusive" ["value"] ["id", "fixed"] (ANNOTATION)?;
    TOTAL_DIGITS = "totalDigits" ["value"] ["id", "fixed"] (ANNOTATION)?;
    FRACTION_DIGITS = "fractionDigits" ["value"] ["id", "fixed"] (ANNOTATION)?;
    WHITE_SPACE = "whiteSpace" ["value"] ["id", "fixed"] (ANNOTATION)?;
}
