//! A document's source, and what of it each node may be written with.

use std::hash::{BuildHasher, RandomState};
use std::ops::Range;

use quick_sax::Hint;
use quick_sax::dtd::Dtd;
use quick_sax::event::SourceText;

use super::digest::Digest;
use super::spans::{Span, Spans};
use super::{Fidelity, Preserving, SpanRecorder};
use crate::arena::{DOCUMENT, Index, Map, NodeType};
use crate::document::Document;
use crate::view::Node;

/// How a node was written.
#[derive(Clone, Copy)]
pub(super) enum KeptSpelling<'a> {
    InSource {
        text: &'a str,
        start: usize,
    },
    /// The node has brought it along, as a clone does.
    Own(&'a str),
}

impl<'a> KeptSpelling<'a> {
    fn own(text: &'a str) -> Option<Self> {
        (!text.is_empty()).then_some(KeptSpelling::Own(text))
    }

    pub(super) fn text(self) -> &'a str {
        match self {
            KeptSpelling::InSource { text, .. } | KeptSpelling::Own(text) => text,
        }
    }

    pub(super) fn hint(self) -> Hint<'a> {
        match self {
            KeptSpelling::InSource { text, start } => {
                Hint::Source { text, start: Some(start as u64) }
            }
            KeptSpelling::Own(text) => Hint::Text(text),
        }
    }
}

#[derive(Debug)]
struct Gap {
    range: Range<usize>,
    /// White space outside the root would be data inside it, and a reference cannot stand outside.
    is_outside_root: bool,
}

/// What is left of a [`Digest`] that cannot be made again, because that would need a file.
#[derive(Debug, PartialEq, Eq)]
struct Fingerprint {
    len: usize,
    hash: u64,
}

/// It describes the tree as it was read, and no edit changes it.
#[derive(Debug)]
pub(crate) struct Source {
    text: SourceText,
    preserving: Preserving,
    fidelity: Fidelity,
    dtd: Option<Dtd>,
    /// A group's span is that of its first node. Its other nodes have none.
    spans: Spans,
    gaps_before: Map<Index, Gap>,
    closing_gaps: Map<Index, Range<usize>>,
    /// The groups that took data from an external entity, by their first node.
    external_groups: Map<Index, Fingerprint>,
    /// Its keys are random, so no document can be made to give two groups one fingerprint.
    hasher: RandomState,
}

impl Source {
    pub(super) fn new(
        text: SourceText,
        spans: Spans,
        fidelity: Fidelity,
        dtd: Option<Dtd>,
    ) -> Self {
        Source {
            text,
            preserving: SpanRecorder::finish,
            fidelity,
            dtd,
            spans,
            gaps_before: Map::default(),
            closing_gaps: Map::default(),
            external_groups: Map::default(),
            hasher: RandomState::new(),
        }
    }

    #[inline]
    pub(super) fn range_of(&self, index: Index) -> Range<usize> {
        let span = self.spans.get(index);
        span.start..span.end
    }

    /// What lies between an element's tags, or after the document's head.
    pub(super) fn content_of(&self, index: Index) -> Option<Range<usize>> {
        let span = self.spans.get(index);
        let end = if index == DOCUMENT {
            span.end
        } else {
            span.end - self.end_tag_of(span)?.text().len()
        };
        Some(span.opening_end..end)
    }

    pub(super) fn add_gap_before(
        &mut self,
        index: Index,
        range: Range<usize>,
        is_outside_root: bool,
    ) {
        if !range.is_empty() {
            self.gaps_before.insert(index, Gap { range, is_outside_root });
        }
    }

    pub(super) fn add_closing_gap(&mut self, index: Index, range: Range<usize>) {
        if !range.is_empty() {
            self.closing_gaps.insert(index, range);
        }
    }

    /// Leaves of each gap only what is known to say nothing.
    pub(super) fn drop_data_from_gaps(&mut self, document: &Document) {
        let text = &self.text;
        let harmless = |range: &mut Range<usize>, is_outside_root: bool| {
            let Some(gap) = text.as_str().get(range.clone()) else { return false };
            if is_outside_root {
                // All markup ends with this, and what follows the last of it is white space.
                range.start += gap.rfind('>').map_or(0, |at| at + 1);
                let rest = &text.as_str()[range.clone()];
                return rest.chars().all(|character| " \t\r\n\u{85}\u{2028}".contains(character));
            }
            Digest::of_source(gap, document, Some(text)).is_some_and(|digest| digest.len() == 0)
        };
        self.gaps_before.retain(|_, gap| harmless(&mut gap.range, gap.is_outside_root));
        self.closing_gaps.retain(|&parent, range| harmless(range, parent == DOCUMENT));
    }

    /// Makes one group of `len` siblings.
    pub(super) fn add_group(
        &mut self,
        first: Node<'_>,
        len: usize,
        range: Range<usize>,
        is_external: bool,
    ) {
        let mut digest = Digest::default();
        for member in siblings_from(first).take(len) {
            for index in member.arena().subtree(member.index) {
                self.spans.set(index, Span::default());
            }
            if is_external {
                digest.add_node(member, usize::MAX);
            }
        }
        self.spans
            .set(first.index, Span { start: range.start, opening_end: range.end, end: range.end });
        if is_external {
            self.external_groups.insert(first.index, self.fingerprint(&digest));
        }
    }

    fn fingerprint(&self, digest: &Digest) -> Fingerprint {
        Fingerprint { len: digest.len(), hash: self.hasher.hash_one(digest) }
    }

    /// The way to make another, for a fragment that is to join this one's document.
    pub(crate) fn preserving(&self) -> Preserving {
        self.preserving
    }

    pub(crate) fn text(&self) -> &SourceText {
        &self.text
    }

    pub(super) fn is_as_it_was_parsed(&self) -> bool {
        self.fidelity == Fidelity::Unfiltered
    }

    /// The DTD that the source was read with.
    pub(super) fn dtd(&self) -> Option<&Dtd> {
        self.dtd.as_ref()
    }

    /// The range of a node that is as it was read, if that stands for it and for no sibling.
    #[inline]
    pub(super) fn untouched_range(&self, node: Node<'_>) -> Option<Range<usize>> {
        if !node.arena().is_untouched(node.index) {
            return None;
        }
        let range = self.range_of(node.index);
        let source = self.text.as_str().as_bytes().get(range.clone())?;
        // In `a&e;`, the entity may give an element too.
        let stands_alone = match node.node_type() {
            NodeType::Text => !source.is_empty() && source.iter().all(|&byte| byte != b'&'),
            _ => source.starts_with(b"<"),
        };
        stands_alone.then_some(range)
    }

    /// The start tag of an element that has an [`untouched_range`](Self::untouched_range).
    #[inline]
    pub(super) fn start_tag(&self, element: Index) -> &str {
        let span = self.spans.get(element);
        &self.text.as_str()[span.start..span.opening_end]
    }

    /// The node's index, unless it has taken that over from a node that was freed.
    fn key(node: Node<'_>) -> Option<Index> {
        node.arena().is_first_at_index(node.index).then_some(node.index)
    }

    fn spelling(&self, range: Range<usize>) -> Option<KeptSpelling<'_>> {
        let text = self.text.as_str().get(range.clone()).filter(|text| !text.is_empty())?;
        Some(KeptSpelling::InSource { text, start: range.start })
    }

    /// The whole node, or an element's start tag.
    #[inline]
    pub(super) fn opening<'a>(&'a self, node: Node<'a>) -> Option<KeptSpelling<'a>> {
        if let Some(own) = node.arena().own_spelling(node.index) {
            return KeptSpelling::own(&own.opening);
        }
        let span = self.spans.get(Self::key(node)?);
        self.spelling(span.start..span.opening_end)
    }

    pub(super) fn end_tag<'a>(&'a self, node: Node<'a>) -> Option<KeptSpelling<'a>> {
        if let Some(own) = node.arena().own_spelling(node.index) {
            return KeptSpelling::own(&own.end_tag);
        }
        self.end_tag_of(self.spans.get(Self::key(node)?))
    }

    /// An end tag holds one `<`, so its start need not be kept.
    fn end_tag_of(&self, span: Span) -> Option<KeptSpelling<'_>> {
        let after_opening = self.spelling(span.opening_end..span.end)?;
        self.spelling(span.opening_end + after_opening.text().rfind('<')?..span.end)
    }

    #[inline]
    pub(super) fn has_gap_before(&self, index: Index) -> bool {
        self.gaps_before.contains_key(&index)
    }

    /// The gap that stood before a node, if it may stand where the node is now.
    pub(super) fn gap_before(&self, node: Node<'_>) -> Option<KeptSpelling<'_>> {
        let gap = self.gaps_before.get(&Self::key(node)?)?;
        let is_outside_root = node.arena().owner_of(node.index) == Some(DOCUMENT);
        // Once the nodes before it have gone, the file would begin with a blank line.
        let leads_file = || {
            node.previous_sibling().is_none()
                && node.document.declaration.is_none()
                && self.text.as_str()[..gap.range.start].ends_with('>')
        };
        if gap.is_outside_root != is_outside_root || is_outside_root && leads_file() {
            return None;
        }
        self.spelling(gap.range.clone())
    }

    /// The gap that stood after a node's last child.
    pub(super) fn closing_gap(&self, node: Node<'_>) -> Option<KeptSpelling<'_>> {
        self.spelling(self.closing_gaps.get(&Self::key(node)?)?.clone())
    }

    /// Whether a node's span holds references that gave it, or a part of it.
    pub(crate) fn is_group(&self, node: Node<'_>) -> bool {
        if self.untouched_range(node).is_some() {
            return false;
        }
        self.opening(node).map(KeptSpelling::text).is_some_and(|text| match node.node_type() {
            NodeType::Text => text.contains('&'),
            // A reference that is spelled as itself and no more is written by its name.
            NodeType::EntityReference => {
                text.len() != node.qname().len() + "&;".len()
                    || !text[1..].starts_with(node.qname())
            }
            _ => text.starts_with('&'),
        })
    }

    /// Whether a node's spelling stands for no sibling too, so that it can be written alone.
    pub(crate) fn has_spelling_alone(&self, node: Node<'_>) -> bool {
        self.unchanged_group(node).is_none_or(|(_, len)| len == 1)
    }

    /// If a group begins at `first` and its source still reads as the nodes from there on, gives
    /// that source and how many siblings it stands for.
    pub(super) fn unchanged_group<'a>(
        &'a self,
        first: Node<'a>,
    ) -> Option<(KeptSpelling<'a>, usize)> {
        let spelling = self.opening(first)?;
        if !self.is_group(first) {
            return None;
        }
        if let Some(fingerprint) = self.external_groups.get(&first.index) {
            let (digest, len) = digest_of_siblings(first, fingerprint.len);
            return (self.fingerprint(&digest) == *fingerprint).then_some((spelling, len));
        }
        if first.node_type() == NodeType::Text
            && plainly_reads_as(spelling.text(), first.raw_data())
        {
            return Some((spelling, 1));
        }
        let expected = Digest::of_source(spelling.text(), first.document, Some(&self.text))?;
        let (digest, len) = digest_of_siblings(first, expected.len());
        (digest == expected).then_some((spelling, len))
    }
}

/// Whether source with no references but the predefined ones says just `data`. That is most text
/// with references, and it needs no parser. With `false`, a parser must tell.
fn plainly_reads_as(source: &str, data: &str) -> bool {
    const PREDEFINED: [(&str, char); 5] =
        [("amp;", '&'), ("lt;", '<'), ("gt;", '>'), ("quot;", '"'), ("apos;", '\'')];
    let mut parts = source.split('&');
    let after_first = parts.next().and_then(|literal| data.strip_prefix(literal));
    let rest = parts.fold(after_first, |rest, part| {
        PREDEFINED.iter().find_map(|&(name, character)| {
            rest?.strip_prefix(character)?.strip_prefix(part.strip_prefix(name)?)
        })
    });
    rest == Some("") && !source.contains(['<', '\r', '\u{85}', '\u{2028}'])
}

fn siblings_from(first: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    [first].into_iter().chain(first.following_siblings())
}

/// The digest of as many siblings as it takes to reach `len`, and their number.
fn digest_of_siblings(first: Node<'_>, len: usize) -> (Digest, usize) {
    let mut digest = Digest::default();
    let mut count = 0;
    for sibling in siblings_from(first) {
        digest.add_node(sibling, len);
        count += 1;
        if digest.len() >= len {
            break;
        }
    }
    (digest, count)
}
