//! Short ways to write a stylesheet.

const PREFIXES: [(&str, &str); 11] = [
    ("xs", "http://www.w3.org/2001/XMLSchema"),
    ("map", "http://www.w3.org/2005/xpath-functions/map"),
    ("err", "http://www.w3.org/2005/xqt-errors"),
    ("my", "urn:my"),
    ("exsl", "http://exslt.org/common"),
    ("func", "http://exslt.org/functions"),
    ("date", "http://exslt.org/dates-and-times"),
    ("dyn", "http://exslt.org/dynamic"),
    ("math", "http://exslt.org/math"),
    ("set", "http://exslt.org/sets"),
    ("str", "http://exslt.org/strings"),
];

/// A module with these declarations, which begin on its first line. The usual prefixes are bound, and after version 1.0
/// text is expanded.
pub fn module(version: &str, declarations: &str) -> String {
    let bindings = PREFIXES.map(|(prefix, uri)| format!("xmlns:{prefix}='{uri}'")).join(" ");
    let prefixes = PREFIXES.map(|(prefix, _)| prefix).join(" ");
    let expands = if version == "1.0" { "" } else { "expand-text='yes'" };
    format!(
        "<xsl:stylesheet version='{version}' xmlns:xsl='http://www.w3.org/1999/XSL/Transform' {bindings} {expands} \
         exclude-result-prefixes='{prefixes}' extension-element-prefixes='exsl func'>{declarations}</xsl:stylesheet>"
    )
}

/// A module with a template `main` for the root, and with further declarations.
pub fn rooted(version: &str, body: &str, declarations: &str) -> String {
    module(
        version,
        &format!("<xsl:template match='/' name='main'>{body}</xsl:template>{declarations}"),
    )
}

/// Templates that each copy the whole source, in another way.
pub const COPIES: [&str; 5] = [
    "<xsl:template match='/'><xsl:copy-of select='.'/></xsl:template>",
    "<xsl:mode on-no-match='shallow-copy'/>",
    "<xsl:template match='@*|node()'><xsl:copy><xsl:apply-templates select='@*|node()'/></xsl:copy></xsl:template>",
    "<xsl:template match='@*|node()' as='node()'><xsl:copy><xsl:apply-templates select='@*|node()'/></xsl:copy></xsl:template>",
    "<xsl:template match='/'><xsl:variable name='all'><xsl:sequence select='node()'/></xsl:variable>\
     <xsl:try select='copy-of($all)'><xsl:catch/></xsl:try></xsl:template>",
];
