//! A name to search for, in the numbers of one document, so that a test compares no text.

use super::words::Word;
use super::{Arena, Index, Names, NamespaceId, NodeType};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct NameSearch {
    /// `None` matches any.
    namespace: Option<NamespaceId>,
    word: Option<(Word, Part)>,
}

/// The part of a name that must be the word.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Part {
    AsWritten,
    AsWrittenOrLocal,
    /// What the DOM calls the local name. Of a name that is not resolved, that is all of it.
    LocalName,
}

impl NameSearch {
    /// It is `None` if no name of the document can match.
    pub(crate) fn new(
        names: &Names,
        namespace: Option<&str>,
        word: Option<(&str, Part)>,
    ) -> Option<Self> {
        let namespace = match namespace {
            Some(uri) => Some(names.find_namespace(uri)?),
            None => None,
        };
        let word = match word {
            Some((text, part)) => Some((names.words().find(text)?, part)),
            None => None,
        };
        Some(NameSearch { namespace, word })
    }

    /// Whether a node is an element with such a name.
    #[inline]
    pub(super) fn passes(&self, arena: &Arena, index: Index) -> bool {
        if arena.kind(index) != NodeType::Element {
            return false;
        }
        let names = arena.names();
        let name = arena.name(index);
        let has_word = self.word.is_none_or(|(word, part)| {
            let own = names.words().of(name);
            match part {
                Part::AsWrittenOrLocal => own.as_written == word || own.local_part == word,
                Part::LocalName if names.is_resolved(name) => own.local_part == word,
                Part::AsWritten | Part::LocalName => own.as_written == word,
            }
        });
        has_word && self.namespace.is_none_or(|wanted| names.namespace_id(name) == wanted)
    }

    /// The first element after `last` and below `root` that passes.
    #[inline]
    pub(crate) fn next_below(&self, arena: &Arena, root: Index, mut last: Index) -> Option<Index> {
        loop {
            last = arena.following(last, root)?;
            if self.passes(arena, last) {
                return Some(last);
            }
        }
    }
}
