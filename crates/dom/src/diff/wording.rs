//! A change as one line for a person.

use std::fmt::{self, Write};

use quick_sax::syntax::is_blank;

use super::content::attributes_of;
use super::{Change, Kind, Side};
use crate::arena::{Edge, NodeType, Walk};
use crate::view::Node;

/// So many characters of a value or of an element's markup are shown.
const SHOWN: usize = 160;

/// So many of those come before the first difference between two values.
const LEAD: usize = 40;

impl fmt::Display for Change<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (old, new) = (self.before(), self.after());
        let Some(latest) = new.or(old) else { return Ok(()) };
        write!(f, "{} ", self.kind())?;
        if let (Kind::Moved, Some(old)) = (self.kind(), old) {
            write!(f, "{} -> ", old.path())?;
        }
        f.write_str(latest.path())?;
        for (number, line) in [old, new].into_iter().flatten().filter_map(Side::line).enumerate() {
            write!(f, "{}{line}", if number == 0 { ", line " } else { " -> " })?;
        }
        f.write_str(": ")?;
        match (self.kind(), old.zip(new)) {
            (Kind::Changed, Some((old, new))) => {
                write_values(f, old.value().unwrap_or_default(), new.value().unwrap_or_default())
            }
            (Kind::Renamed, Some((old, new))) => write_names(f, old.node(), new.node()),
            _ => match latest.value() {
                Some(value) if latest.node().node_type() == NodeType::ProcessingInstruction => {
                    write_escaped(
                        f,
                        &format!("<?{} {}?>", start_of(latest.node().node_name()), start_of(value)),
                    )
                }
                Some(value) => write_quoted(f, value, 0),
                None => write_escaped(f, &sketch(latest.node())),
            },
        }
    }
}

fn write_values(f: &mut fmt::Formatter<'_>, old: &str, new: &str) -> fmt::Result {
    let same = old.chars().zip(new.chars()).take_while(|(one, other)| one == other).count();
    let skipped = if same + LEAD > SHOWN { same - LEAD } else { 0 };
    write_quoted(f, old, skipped)?;
    f.write_str(" -> ")?;
    write_quoted(f, new, skipped)
}

fn write_names(f: &mut fmt::Formatter<'_>, old: Node<'_>, new: Node<'_>) -> fmt::Result {
    let name = |element: Node<'_>| match (element.namespace_uri(), element.local_name()) {
        (Some(uri), Some(local)) if old.namespace_uri() != new.namespace_uri() => {
            format!("{{{}}}{local}", start_of(uri))
        }
        _ => element.node_name().to_owned(),
    };
    write_values(f, &name(old), &name(new))
}

fn write_quoted(f: &mut fmt::Formatter<'_>, value: &str, skipped: usize) -> fmt::Result {
    let shown: String = value.chars().skip(skipped).take(SHOWN + 1).collect();
    f.write_str(if skipped > 0 { "\"..." } else { "\"" })?;
    write_escaped(f, &shown.replace('\\', "\\\\").replace('"', "\\\""))?;
    f.write_char('"')
}

/// A document must not send control sequences to a terminal, nor break the line.
fn write_escaped(f: &mut fmt::Formatter<'_>, text: &str) -> fmt::Result {
    let shown = start_of(text);
    for character in shown.chars() {
        // The second kind looks like a space, so a change to it could not be seen.
        if character.is_control() || character.is_whitespace() && character != ' ' {
            write!(f, "{}", character.escape_default())?;
        } else {
            f.write_char(character)?;
        }
    }
    f.write_str(if shown.len() < text.len() { "..." } else { "" })
}

fn start_of(text: &str) -> &str {
    text.char_indices().nth(SHOWN).map_or(text, |(end, _)| &text[..end])
}

/// The start of an element's markup, without its indentation. It is only to be looked at.
fn sketch(element: Node<'_>) -> String {
    const ENOUGH: usize = 4 * SHOWN;
    let mut text = String::new();
    let mut walk = Walk::new(element.index);
    while let Some(edge) = walk.next(element.arena()).filter(|_| text.len() <= ENOUGH) {
        let (Edge::Open(index) | Edge::Close(index)) = edge;
        let node = element.at(index);
        match (edge, node.node_type()) {
            (Edge::Open(_), NodeType::Element) => {
                text.extend(["<", start_of(node.qname())]);
                for attribute in attributes_of(node).take(SHOWN) {
                    text.extend([
                        " ",
                        start_of(attribute.name()),
                        "=\"",
                        start_of(attribute.value()),
                        "\"",
                    ]);
                }
                text += if node.has_child_nodes() { ">" } else { "/>" };
            }
            (Edge::Close(_), NodeType::Element) if node.has_child_nodes() => {
                text.extend(["</", start_of(node.qname()), ">"])
            }
            (Edge::Open(_), _) if node.is_text() && !is_blank(node.raw_data()) => {
                text.extend(node.raw_data().chars().take(SHOWN + 1))
            }
            _ => {}
        }
    }
    text
}
