//! The attributes that hold for all that an element contains: `xml:lang` and `xml:base`.

use super::Node;
use crate::arena::DOCUMENT;

impl<'a> Node<'a> {
    /// The values of an attribute from this node outwards, and on into a record's surroundings.
    fn inherited(self, name: &'static str) -> impl Iterator<Item = &'a str> {
        let start = if self.index == DOCUMENT {
            self.document.document_element().map(Node::from)
        } else {
            None
        };
        let owner = |node: &Node<'a>| node.arena().owner_of(node.index).map(|owner| node.at(owner));
        std::iter::successors(start.or(Some(self)), owner)
            .flat_map(|node| {
                let around = (node.index == DOCUMENT).then(|| node.document.record_ancestors());
                node.as_element().into_iter().chain(around.into_iter().flatten())
            })
            .filter_map(move |element| element.get_attribute_node(name).map(|attr| attr.value()))
    }

    /// The `xml:lang` in force here, unless there is none or it is empty. A record also inherits it
    /// from the elements that were around it.
    ///
    /// ```
    /// let xml = "<feed xml:lang='de' xml:base='http://example.org/a/'><entry xml:base='b/'/></feed>";
    /// let entry = quick_dom::Parser::new().records(xml, "entry")?.next().unwrap()?;
    /// assert_eq!(entry.root()?.language(), Some("de"));
    /// assert_eq!(entry.root()?.base_uri().as_deref(), Some("http://example.org/a/b/"));
    /// # Ok::<(), quick_dom::Error>(())
    /// ```
    pub fn language(self) -> Option<&'a str> {
        self.inherited("xml:lang").next().filter(|language| !language.is_empty())
    }

    /// What the [document's URI](crate::Document::document_uri) and the `xml:base` attributes in force
    /// here add up to, if there are any. It is relative unless one is absolute; [`resolve_uri`](quick_sax::resolve::resolve_uri) joins it with another.
    #[doc(alias = "baseURI")]
    pub fn base_uri(self) -> Option<String> {
        let bases: Vec<_> =
            self.inherited("xml:base").chain(self.document.document_uri()).collect();
        let (outermost, inner) = bases.split_last()?;
        Some(inner.iter().rfold((*outermost).to_owned(), |base, relative| {
            quick_sax::resolve::resolve_uri(&base, relative)
        }))
    }
}
