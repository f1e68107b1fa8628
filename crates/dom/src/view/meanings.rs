//! What a name means that was made without namespaces.
//!
//! After `set_attribute(a, "p:x", "1")`, the W3C's getters say that the attribute has no namespace. But
//! once the tree is written and read again, it has that of `p`. XPath and serde see it so at once.

use quick_sax::Name;
use quick_sax::event::{XML_NAMESPACE, XMLNS_NAMESPACE};
use quick_sax::syntax::split_name;

use super::Node;
use crate::arena::{Index, Map};

/// Resolves the names of one tree. It remembers what each prefix means at the elements that it has
/// passed, so that many names in a deep tree take linear time.
#[derive(Debug, Default)]
pub struct Meanings {
    /// For each prefix and each passed element, the element that declares the prefix, if one does.
    declarers: Map<Option<Box<str>>, Map<Index, Option<Index>>>,
}

/// So many ancestors are passed without a note.
const FEW_LEVELS: usize = 16;

impl Meanings {
    /// The name of an element or an attribute, as it would be read from the tree's text. It stays
    /// unresolved if its prefix is not declared, or if the document was read without namespaces.
    #[inline]
    pub fn name_of<'a>(&mut self, node: Node<'a>) -> Option<Name<'a>> {
        let name = node.expanded_name()?;
        if name.is_resolved() || !node.document.is_namespace_aware {
            return Some(name);
        }
        Some(self.resolve(node, name))
    }

    fn resolve<'a>(&mut self, node: Node<'a>, name: Name<'a>) -> Name<'a> {
        let qname = name.qname();
        let (prefix, _) = split_name(qname);
        let uri = match prefix {
            _ if node.as_attr().is_some() && name.declared_prefix().is_some() => XMLNS_NAMESPACE,
            Some("xml") => XML_NAMESPACE,
            None if node.as_attr().is_some() => "",
            _ => self.uri_at(node, prefix),
        };
        if prefix.is_some() && uri.is_empty() {
            name
        } else {
            Name::with_namespace(Some(uri), qname)
        }
    }

    fn uri_at<'a>(&mut self, node: Node<'a>, prefix: Option<&str>) -> &'a str {
        let known = self.declarers.entry(prefix.map(Box::from)).or_default();
        let mut passed = Vec::new();
        let mut declarer = None;
        for (level, element) in node.scopes().enumerate() {
            if let Some(&found) = known.get(&element.index) {
                declarer = found;
                break;
            }
            if element.own_uri_of(prefix).is_some() {
                declarer = Some(element.index);
                break;
            }
            if level >= FEW_LEVELS {
                passed.push(element.index);
            }
        }
        known.extend(passed.into_iter().map(|index| (index, declarer)));
        let declarer = declarer.and_then(|index| node.at(index).as_element());
        declarer.and_then(|element| element.own_uri_of(prefix)).unwrap_or_default()
    }
}
