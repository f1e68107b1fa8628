//! The spelling of nodes that do not stand where they were read: clones, fragments and what has moved.

use super::source::KeptSpelling;
use crate::arena::{Index, OwnSpelling};
use crate::document::Document;
use crate::view::Node;

fn spelling_of(node: Node<'_>, change: impl Fn(&str) -> String) -> Option<OwnSpelling> {
    let source = node.document.source.as_ref()?;
    let end_tag =
        node.as_element().and_then(|_| source.end_tag(node)).map_or("", KeptSpelling::text);
    let opening = source.opening(node)?.text();
    let indentation = if opening.contains('\n') { node.indentation().map(Box::from) } else { None };
    Some(OwnSpelling {
        opening: change(opening).into(),
        end_tag: change(end_tag).into(),
        indentation,
    })
}

/// White space inside a value is data.
fn shifted_outside_values(tag: &str, old: &str, new: &str) -> String {
    let mut shifted = String::new();
    let mut quote = None;
    for line in tag.split_inclusive('\n') {
        let old_line =
            if quote.is_none() && !shifted.is_empty() { line.strip_prefix(old) } else { None };
        match old_line {
            Some(rest) => shifted.extend([new, rest]),
            None => shifted.push_str(line),
        }
        for c in line.chars().filter(|character| matches!(character, '"' | '\'')) {
            quote = if quote == Some(c) { None } else { quote.or(Some(c)) };
        }
    }
    shifted
}

impl Document {
    /// Gives an exact copy the spelling of its original, which is in `from` or else in this document.
    pub(crate) fn copy_spelling(&mut self, from: Option<&Document>, original: Index, copy: Index) {
        let Some(line_end) = self.source.as_ref().map(|source| source.text().line_end()) else {
            return;
        };
        let with_own_line_ends = |text: &str| match from {
            Some(_) => text.replace("\r\n", "\n").replace(['\r', '\n'], line_end),
            None => text.to_owned(),
        };
        let originals = from.unwrap_or(self);
        let pairs = originals.arena.subtree(original).zip(self.arena.subtree(copy));
        let spelled = pairs.filter_map(|(original, copy)| {
            Some((copy, spelling_of(originals.view(original), with_own_line_ends)?))
        });
        for (copy, spelling) in spelled.collect::<Vec<_>>() {
            self.arena.set_own_spelling(copy, spelling);
        }
    }

    /// Moves the further lines of a start tag from one indentation to another.
    pub(crate) fn shift_tag(&mut self, element: Index, old: &str, new: &str) {
        let node = self.view(element);
        let is_wrapped = self
            .source
            .as_ref()
            .and_then(|source| source.opening(node))
            .is_some_and(|tag| tag.text().contains('\n'));
        let shifted = || spelling_of(node, |tag| shifted_outside_values(tag, old, new));
        if let Some(spelling) = (is_wrapped && old != new).then(shifted).flatten() {
            self.arena.set_own_spelling(element, spelling);
        }
    }
}
