//! Runs every example in the READMEs and the manual as a doc test.

macro_rules! pages {
    ($($name:ident: $path:literal,)*) => {$(
        #[cfg(doctest)]
        #[doc = include_str!(concat!("../../../", $path))]
        mod $name {}
    )*};
}

pages! {
    readme: "README.md",
    sax_readme: "crates/sax/README.md",
    dom_readme: "crates/dom/README.md",
    serde_readme: "crates/serde/README.md",
    schema_readme: "crates/schema/README.md",
    xpath_readme: "crates/xpath/README.md",
    xslt_readme: "crates/xslt/README.md",
    datatypes_readme: "crates/datatypes/README.md",
    datatypes: "docs/datatypes.md",
    schema: "docs/schema.md",
    structs: "docs/serde.md",
    converting: "docs/converting.md",
    comparing: "docs/comparing.md",
    streaming: "docs/streaming.md",
    pulling: "docs/pulling.md",
    trees: "docs/trees.md",
    xpath: "docs/xpath.md",
    xpath31: "docs/xpath31.md",
    xslt: "docs/xslt.md",
    canonical: "docs/canonical.md",
    threads: "docs/threads.md",
    editing: "docs/editing.md",
    repair: "docs/repair.md",
    writing: "docs/writing.md",
    dtd: "docs/dtd.md",
    errors: "docs/errors.md",
    security: "docs/security.md",
    conformance: "docs/conformance.md",
    performance: "docs/performance.md",
    architecture: "docs/architecture.md",
    records: "docs/records.md",
    from_roxmltree: "docs/from-roxmltree.md",
    from_quick_xml: "docs/from-quick-xml.md",
    services: "docs/services.md",
    python: "docs/python.md",
    commands: "docs/commands.md",
}
