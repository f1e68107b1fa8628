//! What the names of an expression mean in one tree.

use quick_sax::event::XML_NAMESPACE;

use super::Options;
use super::syntax::{NameAt, NameTest, WrittenTest};
use crate::engine::{Axis, NamespaceTest, NodeTest, Tree};

/// The error is a prefix that nothing binds.
pub(super) fn test_in<'a: 'x, 'x>(
    tree: &Tree<'a>,
    test: &'x WrittenTest,
    options: &'x Options,
) -> Result<NodeTest<'x>, &'x NameAt> {
    Ok(match test {
        WrittenTest::Node => NodeTest::node(),
        WrittenTest::Parent => NodeTest::parent(),
        WrittenTest::Text => NodeTest::text(),
        WrittenTest::Comment => NodeTest::comment(),
        WrittenTest::Instruction(target) => NodeTest::instruction(tree, target.as_deref()),
        WrittenTest::Name(name) => NodeTest::name(
            tree,
            name.axis,
            namespace_of(tree, name, options)?,
            name.local.as_deref(),
        ),
    })
}

fn namespace_of<'a: 'x, 'x>(
    tree: &Tree<'a>,
    test: &'x NameTest,
    options: &'x Options,
) -> Result<NamespaceTest<'x>, &'x NameAt> {
    let Some(mention) = &test.prefix else {
        return Ok(match options.uri_of(None) {
            _ if test.local.is_none() => NamespaceTest::any(),
            // A default namespace never applies to an attribute.
            _ if test.axis == Axis::Attribute => NamespaceTest::bound(None, ""),
            Some(uri) => NamespaceTest::bound(None, uri),
            None if options.uses_document_names() => {
                NamespaceTest::by_document(tree, None).unwrap_or(NamespaceTest::bound(None, ""))
            }
            None => NamespaceTest::bound(None, ""),
        });
    };
    let prefix = &*mention.name;
    if prefix == "xml" {
        return Ok(NamespaceTest::bound(Some(prefix), XML_NAMESPACE));
    }
    if let Some(uri) = options.uri_of(Some(prefix)) {
        return Ok(NamespaceTest::bound(Some(prefix), uri));
    }
    if options.uses_document_names()
        && let Some(test) = NamespaceTest::by_document(tree, Some(prefix))
    {
        return Ok(test);
    }
    if tree.has_prefix(prefix) {
        return Ok(NamespaceTest::written_with(prefix));
    }
    let fallback = options.fallback_uri_of(prefix).ok_or(mention)?;
    Ok(NamespaceTest::bound(Some(prefix), fallback))
}
