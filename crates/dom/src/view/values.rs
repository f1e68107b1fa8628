//! Values that a program cannot do without, with errors that say where they are wanted.

use std::any::type_name;
use std::fmt::Display;
use std::str::FromStr;

use quick_sax::error::{NodePath, Quoted};
use quick_sax::syntax::trimmed;
use quick_sax::{Error, ErrorKind};

use super::{Attr, Element, NameQuery, Node};

impl<'a> Node<'a> {
    /// The way to this node, for a message: `/shop/item[2]/@id`. A position is given only among
    /// siblings of the same name. For text, that is the way to its element.
    ///
    /// A record's path begins with the elements that were around it. What follows a record is not known
    /// yet, so the first of a name has no position.
    pub fn path(self) -> String {
        let around = self.document.record_ancestors().map(Node::from);
        let upwards: Vec<_> = self.and_owners().chain(around).collect();
        let mut path = NodePath::new();
        for node in upwards.into_iter().rev() {
            node.add_step_to(&mut path);
        }
        path.finish()
    }

    /// The line on which it begins, or else the nearest node around it that has a
    /// [`location`](Self::location).
    pub fn line(self) -> Option<u64> {
        self.and_owners().find_map(Node::location).map(|location| location.line())
    }

    /// This node, the one that holds it, and so on. An element holds its attributes too.
    pub(super) fn and_owners(self) -> impl Iterator<Item = Node<'a>> {
        std::iter::successors(Some(self), |node| {
            node.arena().owner_of(node.index).map(|owner| node.at(owner))
        })
    }

    fn add_step_to(self, path: &mut NodePath) {
        if let Some(attr) = self.as_attr() {
            path.attribute(attr.name());
        } else if let Some(element) = self.as_element() {
            let name = element.tag_name();
            let is_namesake = |sibling: &Node<'_>| {
                sibling.as_element().is_some_and(|other| other.tag_name() == name)
            };
            let is_top = self.parent_node() == Some(self.document.as_node());
            let in_file = if is_top { self.document.namesakes_before } else { 0 };
            let before = in_file + self.preceding_siblings().filter(is_namesake).count() as u64;
            let one_follows =
                before == 0 && self.following_siblings().any(|next| is_namesake(&next));
            path.element(name, before, one_follows);
        }
    }

    /// The [limits](crate::Document::limits) of its document.
    pub fn limits(self) -> quick_sax::Limits {
        self.document.limits()
    }

    /// An error of kind [`ErrorKind::Value`] about this node. It has the [`path`](Self::path), and
    /// the location of the node, or else of the nearest around it that has one.
    pub fn error(self, message: impl Display) -> Error {
        let error = Error::new(ErrorKind::Value, message.to_string()).with_path(self.path());
        match self.and_owners().find_map(Node::location) {
            Some(location) => error.with_location(location.clone()),
            None => error,
        }
    }

    /// The [`text_content`](Self::text_content), parsed. White space around it does no harm.
    ///
    /// ```
    /// let xml = "<shop><item/><item><price>x</price></item></shop>";
    /// let shop = quick_dom::Parser::new().locations(true).parse(xml)?;
    /// let item = shop.root()?.child_elements().nth(1).unwrap();
    /// let error = item.required_child("price")?.parse_text::<u32>().unwrap_err();
    /// assert!(error.to_string().starts_with(r#"1:20: /shop/item[2]/price: expected u32, found "x""#));
    /// # Ok::<(), quick_dom::Error>(())
    /// ```
    pub fn parse_text<T: FromStr<Err: Display>>(self) -> Result<T, Error> {
        self.parse_as(&self.text_content())
    }

    pub(crate) fn parse_as<T: FromStr<Err: Display>>(self, text: &str) -> Result<T, Error> {
        text.parse().or_else(|_| trimmed(text).parse()).map_err(|why| {
            let wanted = short_type_name::<T>();
            self.error(format_args!("expected {wanted}, found {} ({why})", Quoted(text)))
        })
    }

    /// As [`child`](Self::child), with an error if there is none.
    pub fn required_child<'q>(self, name: impl Into<NameQuery<'q>>) -> Result<Element<'a>, Error> {
        let name = name.into();
        self.child(name).ok_or_else(|| self.error(format_args!("expected a child element {name}")))
    }
}

impl<'a> Element<'a> {
    /// As [`attribute`](Self::attribute), with an error if there is none.
    pub fn required_attribute<'q>(self, name: impl Into<NameQuery<'q>>) -> Result<&'a str, Error> {
        self.required_attribute_node(name.into()).map(Attr::value)
    }

    /// A [required attribute](Self::required_attribute), [parsed](Node::parse_text).
    pub fn parse_attribute<'q, T: FromStr<Err: Display>>(
        self,
        name: impl Into<NameQuery<'q>>,
    ) -> Result<T, Error> {
        self.required_attribute_node(name.into())?.parse_text()
    }

    /// As [`parse_attribute`](Self::parse_attribute), for one that may be absent.
    pub fn parse_optional_attribute<'q, T: FromStr<Err: Display>>(
        self,
        name: impl Into<NameQuery<'q>>,
    ) -> Result<Option<T>, Error> {
        self.attribute_node(name).map(|attr| attr.parse_text()).transpose()
    }

    fn required_attribute_node(self, name: NameQuery<'_>) -> Result<Attr<'a>, Error> {
        self.attribute_node(name)
            .ok_or_else(|| self.error(format_args!("expected an attribute {name}")))
    }
}

/// `Ipv4Addr` for `core::net::ip_addr::Ipv4Addr`.
fn short_type_name<T>() -> &'static str {
    let whole = type_name::<T>();
    let outer = whole.split('<').next().unwrap_or(whole);
    outer.rsplit("::").next().unwrap_or(outer)
}
