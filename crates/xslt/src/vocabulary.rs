//! The elements of XSLT and of EXSLT, with the attributes that each takes.

use crate::name::Expanded;
use crate::namespaces;

/// §3.4: any element of XSLT may have these. Any other has them in XSLT's namespace.
#[rustfmt::skip]
pub(crate) const STANDARD_ATTRIBUTES: [&str; 9] = [
    "default-collation", "default-mode", "default-validation", "exclude-result-prefixes", "expand-text",
    "extension-element-prefixes", "use-when", "version", "xpath-default-namespace",
];

/// Where an element may stand.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    Instruction,
    Declaration,
    Both,
    /// Only in certain others.
    Part,
}

pub(crate) struct Definition {
    name: &'static str,
    class: Class,
    required: &'static [&'static str],
    optional: &'static [&'static str],
}

const fn define(
    name: &'static str,
    class: Class,
    required: &'static [&'static str],
    optional: &'static [&'static str],
) -> Definition {
    Definition { name, class, required, optional }
}

use Class::{Both, Declaration, Instruction, Part};

/// In the order of their names.
#[rustfmt::skip]
static XSLT: [Definition; 78] = [
    define("accept", Part, &["component", "names", "visibility"], &[]),
    define("accumulator", Declaration, &["name", "initial-value"], &["as", "streamable"]),
    define("accumulator-rule", Part, &["match"], &["phase", "select"]),
    define("analyze-string", Instruction, &["select", "regex"], &["flags"]),
    define("apply-imports", Instruction, &[], &[]),
    define("apply-templates", Instruction, &[], &["select", "mode"]),
    define("assert", Instruction, &["test"], &["select", "error-code"]),
    define("attribute", Instruction, &["name"], &["namespace", "select", "separator", "type", "validation"]),
    define("attribute-set", Declaration, &["name"], &["use-attribute-sets", "visibility", "streamable"]),
    define("break", Instruction, &[], &["select"]),
    define("call-template", Instruction, &["name"], &[]),
    define("catch", Part, &[], &["errors", "select"]),
    define("character-map", Declaration, &["name"], &["use-character-maps"]),
    define("choose", Instruction, &[], &[]),
    define("comment", Instruction, &[], &["select"]),
    define("context-item", Part, &[], &["as", "use"]),
    define("copy", Instruction, &[], &["select", "copy-namespaces", "inherit-namespaces", "use-attribute-sets", "type", "validation"]),
    define("copy-of", Instruction, &["select"], &["copy-accumulators", "copy-namespaces", "type", "validation"]),
    define("decimal-format", Declaration, &[], &[
        "name", "decimal-separator", "grouping-separator", "infinity", "minus-sign", "exponent-separator", "NaN",
        "percent", "per-mille", "zero-digit", "digit", "pattern-separator",
    ]),
    define("document", Instruction, &[], &["validation", "type"]),
    define("element", Instruction, &["name"], &["namespace", "inherit-namespaces", "use-attribute-sets", "type", "validation"]),
    define("evaluate", Instruction, &["xpath"], &["as", "base-uri", "with-params", "context-item", "namespace-context", "schema-aware"]),
    define("expose", Part, &["component", "names", "visibility"], &[]),
    define("fallback", Instruction, &[], &[]),
    define("for-each", Instruction, &["select"], &[]),
    define("for-each-group", Instruction, &["select"], &[
        "group-by", "group-adjacent", "group-starting-with", "group-ending-with", "composite", "collation",
    ]),
    define("fork", Instruction, &[], &[]),
    define("function", Declaration, &["name"], &[
        "as", "visibility", "streamability", "override-extension-function", "override", "new-each-time", "cache",
    ]),
    define("global-context-item", Declaration, &[], &["as", "use"]),
    define("if", Instruction, &["test"], &[]),
    define("import", Declaration, &["href"], &[]),
    define("import-schema", Declaration, &[], &["namespace", "schema-location"]),
    define("include", Declaration, &["href"], &[]),
    define("iterate", Instruction, &["select"], &[]),
    define("key", Declaration, &["name", "match"], &["use", "composite", "collation"]),
    define("map", Instruction, &[], &[]),
    define("map-entry", Instruction, &["key"], &["select"]),
    define("matching-substring", Part, &[], &[]),
    define("merge", Instruction, &[], &[]),
    define("merge-action", Part, &[], &[]),
    define("merge-key", Part, &[], &["select", "lang", "order", "collation", "case-order", "data-type"]),
    define("merge-source", Part, &["select"], &[
        "name", "for-each-item", "for-each-source", "streamable", "use-accumulators", "sort-before-merge",
        "validation", "type",
    ]),
    define("message", Instruction, &[], &["select", "terminate", "error-code"]),
    define("mode", Declaration, &[], &[
        "name", "streamable", "use-accumulators", "on-no-match", "on-multiple-match", "warning-on-no-match",
        "warning-on-multiple-match", "typed", "visibility",
    ]),
    define("namespace", Instruction, &["name"], &["select"]),
    define("namespace-alias", Declaration, &["stylesheet-prefix", "result-prefix"], &[]),
    define("next-iteration", Instruction, &[], &[]),
    define("next-match", Instruction, &[], &[]),
    define("non-matching-substring", Part, &[], &[]),
    define("number", Instruction, &[], &[
        "value", "select", "level", "count", "from", "format", "lang", "letter-value", "ordinal", "start-at",
        "grouping-separator", "grouping-size",
    ]),
    define("on-completion", Part, &[], &["select"]),
    define("on-empty", Instruction, &[], &["select"]),
    define("on-non-empty", Instruction, &[], &["select"]),
    define("otherwise", Part, &[], &[]),
    define("output", Declaration, &[], &[
        "name", "method", "allow-duplicate-names", "build-tree", "byte-order-mark", "cdata-section-elements",
        "doctype-public", "doctype-system", "encoding", "escape-uri-attributes", "html-version",
        "include-content-type", "indent", "item-separator", "json-node-output-method", "media-type",
        "normalization-form", "omit-xml-declaration", "parameter-document", "standalone", "suppress-indentation",
        "undeclare-prefixes", "use-character-maps",
    ]),
    define("output-character", Part, &["character", "string"], &[]),
    define("override", Part, &[], &[]),
    define("package", Part, &["version"], &["id", "name", "package-version", "input-type-annotations", "declared-modes"]),
    define("param", Declaration, &["name"], &["select", "as", "required", "tunnel", "static"]),
    define("perform-sort", Instruction, &[], &["select"]),
    define("preserve-space", Declaration, &["elements"], &[]),
    define("processing-instruction", Instruction, &["name"], &["select"]),
    define("result-document", Instruction, &[], &[
        "format", "href", "validation", "type", "method", "allow-duplicate-names", "build-tree", "byte-order-mark",
        "cdata-section-elements", "doctype-public", "doctype-system", "encoding", "escape-uri-attributes",
        "html-version", "include-content-type", "indent", "item-separator", "json-node-output-method", "media-type",
        "normalization-form", "omit-xml-declaration", "parameter-document", "standalone", "suppress-indentation",
        "undeclare-prefixes", "use-character-maps", "output-version",
    ]),
    define("sequence", Instruction, &[], &["select"]),
    define("sort", Part, &[], &["select", "lang", "order", "collation", "stable", "case-order", "data-type"]),
    define("source-document", Instruction, &["href"], &["streamable", "use-accumulators", "validation", "type"]),
    define("strip-space", Declaration, &["elements"], &[]),
    define("stylesheet", Part, &["version"], &["id", "input-type-annotations"]),
    define("template", Declaration, &[], &["match", "name", "priority", "mode", "as", "visibility"]),
    define("text", Instruction, &[], &["disable-output-escaping"]),
    define("transform", Part, &["version"], &["id", "input-type-annotations"]),
    define("try", Instruction, &[], &["select", "rollback-output"]),
    define("use-package", Declaration, &["name"], &["package-version"]),
    define("value-of", Instruction, &[], &["select", "separator", "disable-output-escaping"]),
    define("variable", Both, &["name"], &["select", "as", "static", "visibility"]),
    define("when", Part, &["test"], &[]),
    define("where-populated", Instruction, &[], &[]),
    define("with-param", Part, &["name"], &["select", "as", "tunnel"]),
];

static EXSL_DOCUMENT: Definition = define("exsl:document", Instruction, &["href"], &[]);
static FUNC_FUNCTION: Definition = define("func:function", Declaration, &["name"], &[]);
static FUNC_RESULT: Definition = define("func:result", Instruction, &[], &["select"]);

pub(crate) fn definition_of(name: Expanded<'_>) -> Option<&'static Definition> {
    match name {
        Expanded(namespaces::XSLT, local) => XSLT
            .binary_search_by_key(&local, |definition| definition.name)
            .ok()
            .map(|index| &XSLT[index]),
        // xsltproc also knows it by two older names. DocBook asks for `saxon:output` to choose its files' names.
        Expanded(namespaces::EXSLT_COMMON | namespaces::XT, "document")
        | Expanded(namespaces::SAXON_6, "output") => Some(&EXSL_DOCUMENT),
        Expanded(namespaces::EXSLT_FUNCTIONS, "function") => Some(&FUNC_FUNCTION),
        Expanded(namespaces::EXSLT_FUNCTIONS, "result") => Some(&FUNC_RESULT),
        _ => None,
    }
}

/// Those of XSLT's elements.
pub(crate) fn all_names() -> impl Iterator<Item = &'static str> {
    XSLT.iter().map(Definition::name)
}

impl Definition {
    /// One of XSLT's has no prefix here, and one of EXSLT's has its usual one.
    #[inline]
    pub(crate) fn name(&self) -> &'static str {
        self.name
    }

    pub(crate) fn is_instruction(&self) -> bool {
        matches!(self.class, Instruction | Both)
    }

    pub(crate) fn is_declaration(&self) -> bool {
        matches!(self.class, Declaration | Both)
    }

    pub(crate) fn required(&self) -> &'static [&'static str] {
        self.required
    }

    pub(crate) fn attributes(&self) -> impl Iterator<Item = &'static str> {
        self.required.iter().chain(self.optional).chain(&STANDARD_ATTRIBUTES).copied()
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_elements_are_in_the_order_that_the_search_needs() {
        assert!(super::all_names().is_sorted());
    }
}
