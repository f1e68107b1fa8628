//! How a message shows a user's text, and the way to a node.

use std::fmt::{self, Write};

/// Shows a name or a value in a message: in quotes, on one line and never at great length.
///
/// ```
/// use quick_sax::error::Quoted;
///
/// assert_eq!(format!("found {}", Quoted("a\nb")), r#"found "a\nb""#);
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Quoted<'a>(pub &'a str);

impl Quoted<'_> {
    /// How many characters are shown. Three dots stand for any more.
    pub const SHOWN: usize = 80;
}

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut characters = self.0.chars();
        f.write_char('"')?;
        for character in characters.by_ref().take(Self::SHOWN) {
            // A document must not send control sequences to the user's terminal.
            if character.is_control() {
                write!(f, "{}", character.escape_default())?;
            } else {
                f.write_char(character)?;
            }
        }
        f.write_str(if characters.next().is_some() { "...\"" } else { "\"" })
    }
}

/// Builds the [path](crate::Error::path) of an error, from the root down.
///
/// ```
/// use quick_sax::error::NodePath;
///
/// let mut path = NodePath::new();
/// path.element("shop", 0, false);
/// path.element("item", 1, false);
/// path.attribute("id");
/// assert_eq!(path.finish(), "/shop/item[2]/@id");
/// ```
#[derive(Clone, Debug, Default)]
pub struct NodePath(String);

impl NodePath {
    /// The path of the document.
    pub fn new() -> Self {
        Self::default()
    }

    /// Goes on from a path that was finished before.
    pub fn below(path: String) -> Self {
        NodePath(path)
    }

    /// Goes down to an element, given how many siblings of its name come before it and whether any is
    /// known to follow. It has a position only if it is known to need one. So in a stream, where
    /// nothing is known of what follows, the first of a name has none.
    pub fn element(&mut self, qname: &str, namesakes_before: u64, namesake_follows: bool) {
        self.0.extend(["/", qname]);
        if namesakes_before > 0 || namesake_follows {
            self.0.extend(["[", &namesakes_before.saturating_add(1).to_string(), "]"]);
        }
    }

    /// Goes down to an attribute.
    pub fn attribute(&mut self, qname: &str) {
        self.0.extend(["/@", qname]);
    }

    /// The path as text.
    pub fn finish(self) -> String {
        if self.0.is_empty() { "/".to_owned() } else { self.0 }
    }
}
