//! A document's whole source, kept so that a writer can spell unchanged parts as they were.

use std::fmt;
use std::sync::{Arc, OnceLock};

use super::{DocumentState, SuppliedEntities};
use crate::decode::{Encoding, Scheme, XmlDeclaration, names_byte_order};
use crate::syntax::Version;

/// Whether the source's declaration is true of its encoding. In a string, or under the caller's own
/// label, it need not be.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Label {
    /// With the label as it is written, if there is one.
    Right(Option<String>),
    RightForAscii,
    #[default]
    Wrong,
}

#[derive(Debug, Default)]
pub(crate) struct Recording {
    pub(crate) label: Label,
    pub(crate) version: Version,
    pub(crate) text: String,
    /// The length of the byte order mark and the declaration in `text`.
    pub(crate) head_len: usize,
    pub(crate) encoding: Encoding,
    pub(crate) supplied: SuppliedEntities,
    /// The input after the head, kept only where encoding the text again may not give it back.
    pub(crate) bytes: Vec<u8>,
    line_end: OnceLock<&'static str>,
    indentation: OnceLock<Option<String>>,
    habits: OnceLock<Habits>,
}

/// How most of a source's tags are spelled.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Habits {
    pub(crate) prefers_single_quotes: bool,
    pub(crate) prefers_space_before_slash: bool,
}

impl Recording {
    /// Begins with the byte order mark and the declaration, once `document` knows what they say.
    pub(crate) fn new(head: &str, document: &DocumentState, supplied: SuppliedEntities) -> Self {
        Recording {
            text: head.to_owned(),
            head_len: head.len(),
            version: document.version,
            encoding: document.encoding,
            supplied,
            ..Recording::default()
        }
    }

    pub(crate) fn finish(mut self, document: &DocumentState) -> SourceText {
        self.label = self.judge(document.declaration.as_ref().and_then(XmlDeclaration::encoding));
        self.text.shrink_to_fit();
        self.bytes.shrink_to_fit();
        SourceText(Arc::new(self))
    }

    /// What a reader who is told nothing of the encoding would make of the source's head.
    fn judge(&self, declared: Option<&str>) -> Label {
        let has_mark = self.text.starts_with('\u{FEFF}');
        let unit_len = self.encoding.unit_len();
        let Some(named) = declared.map_or(Some(Encoding::UTF_8), Encoding::for_label) else {
            return Label::Wrong;
        };
        let is_right = if unit_len > 1 {
            let leaves_order_open =
                |label| named.unit_len() == unit_len && !names_byte_order(label);
            (has_mark || self.text.starts_with('<'))
                && (named == self.encoding || declared.is_none_or(leaves_order_open))
        } else {
            named == self.encoding
        };
        // ISO-2022-JP can have escapes around text that is all ASCII.
        let is_ascii = self.text.is_ascii() && !self.bytes.contains(&0x1B);
        if is_right {
            Label::Right(declared.map(str::to_owned))
        } else if is_ascii && unit_len == 1 && named.unit_len() == 1 {
            Label::RightForAscii
        } else {
            Label::Wrong
        }
    }

    /// After a repair the text is no longer what the input's bytes say, and may not fit their encoding.
    pub(crate) fn take_bytes_from_text(&mut self) {
        match self.encoding.encode_exactly(&self.text[self.head_len..]) {
            Some(bytes) if self.keeps_bytes() => self.bytes = bytes,
            Some(_) => {}
            None => self.encoding = Encoding::UTF_8,
        }
    }

    fn keeps_bytes(&self) -> bool {
        matches!(self.encoding.0, Scheme::MultiByte(_))
    }

    /// Drops what belongs to the next document: all but these lengths of the text and of the input
    /// after the head.
    pub(crate) fn truncate(&mut self, text_len: usize, bytes_len: usize) {
        self.text.truncate(text_len);
        self.bytes.truncate(bytes_len);
    }

    /// Makes room for the text of so many more bytes, which is mostly as long.
    pub(crate) fn expect(&mut self, len: usize) {
        if self.text.capacity() - self.text.len() < len {
            // Doubling could leave as much unused as the source is long.
            self.text.reserve_exact(len.max(self.text.len() / 8));
        }
    }

    /// Adds the next input, and the text that it gave.
    pub(crate) fn add(&mut self, bytes: &[u8], text: &str) {
        if self.keeps_bytes() {
            self.bytes.extend_from_slice(bytes);
        }
        self.expect(text.len());
        self.text.push_str(text);
    }
}

/// A document's whole source, decoded, with the way back to its bytes. Cloning it is cheap.
///
/// [`Parser::keep_source`](crate::Parser::keep_source) records it, and
/// [`WriteOptions::preserve`](crate::WriteOptions::preserve) writes by it.
#[derive(Clone)]
pub struct SourceText(pub(crate) Arc<Recording>);

impl SourceText {
    /// The text, with any byte order mark. [`Context::text_range`](crate::Context::text_range)
    /// points into it.
    pub fn as_str(&self) -> &str {
        &self.0.text
    }

    /// The line end that the source uses first, or LF if it has none.
    pub fn line_end(&self) -> &'static str {
        self.0.line_end.get_or_init(|| first_line_end(self.as_str()).unwrap_or("\n"))
    }

    /// The line end for formatting, which drops the white space at the start. If that decided, a second
    /// run could choose another.
    pub(crate) fn line_end_of_markup(&self) -> &'static str {
        let markup = self.as_str().find('<').map_or("", |start| &self.as_str()[start..]);
        first_line_end(markup).unwrap_or_else(|| self.line_end())
    }

    pub(crate) fn habits(&self) -> Habits {
        *self.0.habits.get_or_init(|| {
            let body = &self.as_str().as_bytes()[self.0.head_len..];
            let count = |piece: &str| memchr::memmem::find_iter(body, piece).count();
            // Most sources have few of the first kind, so the second need not be counted far.
            let is_rarer = |piece: &str, than: usize| {
                than > 0 && memchr::memmem::find_iter(body, piece).nth(than - 1).is_none()
            };
            Habits {
                prefers_single_quotes: is_rarer("=\"", count("='")),
                prefers_space_before_slash: is_rarer("/>", 2 * count(" />")),
            }
        })
    }

    /// One level of the source's indentation, if it has any: the commonest step from a line that
    /// begins with a start tag to the next such line, among its first few thousand.
    pub fn indentation(&self) -> Option<&str> {
        let find = || {
            let text = self.as_str();
            let ends = memchr::memchr2_iter(b'\n', b'\r', text.as_bytes());
            let starts = std::iter::once(0).chain(ends.map(|end| end + 1));
            let lines = starts.take(8000).filter_map(|start| {
                let line = &text[start..];
                let len = line.bytes().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
                let tag =
                    line[len..].strip_prefix('<').filter(|tag| !tag.starts_with(['!', '?']))?;
                Some((&line[..len], tag.starts_with('/')))
            });
            let lines: Vec<_> = lines.collect();
            let steps = lines.iter().zip(lines.iter().skip(1)).filter_map(
                |(&(outer, _), &(inner, is_end))| {
                    if is_end { None } else { inner.strip_prefix(outer) }
                },
            );
            let mut steps: Vec<_> = steps.filter(|step| !step.is_empty()).collect();
            steps.sort_unstable();
            steps
                .chunk_by(|one, other| one == other)
                .rev()
                .max_by_key(|same| same.len())
                .map(|same| same[0].to_owned())
        };
        self.0.indentation.get_or_init(find).as_deref()
    }
}

fn first_line_end(text: &str) -> Option<&'static str> {
    let text = text.as_bytes();
    Some(match text[memchr::memchr2(b'\n', b'\r', text)?..] {
        [b'\r', b'\n', ..] => "\r\n",
        [b'\r', ..] => "\r",
        _ => "\n",
    })
}

impl fmt::Debug for SourceText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let len = self.0.text.len();
        let encoding = self.0.encoding;
        f.debug_struct("SourceText").field("len", &len).field("encoding", &encoding).finish()
    }
}
