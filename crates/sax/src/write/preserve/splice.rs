//! Keeps the source's own bytes in a multi-byte legacy encoding, where one character can have
//! several spellings and encoding its text again may pick another.

use std::ops::Range;

use super::Spelling;
use crate::decode::{BlockEnding, Decoder, Scheme};
use crate::event::{Recording, SourceText};
use crate::report::{Assured, Error};
use crate::write::charset::{Charset, ESCAPE, TO_ASCII};
use crate::write::unwritable;

#[derive(Debug)]
pub(in crate::write) struct Splicer {
    source: SourceText,
    encoding: &'static encoding_rs::Encoding,
    /// The parts of the output that take their bytes from the source: where each starts in the
    /// output's text, and its range in the source's.
    copies: Vec<(usize, Range<usize>)>,
}

impl Splicer {
    pub(super) fn for_source(source: &SourceText) -> Option<Self> {
        let Scheme::MultiByte(encoding) = source.0.encoding.0 else { return None };
        Some(Splicer { source: source.clone(), encoding, copies: Vec::new() })
    }

    pub(in crate::write) fn note_copy(&mut self, at: usize, spelling: Spelling<'_>) {
        if let Some(range) = spelling.range()
            && !spelling.text().is_ascii()
        {
            self.copies.push((at, range));
        }
    }

    /// Forgets the copies from this offset in the output on.
    pub(in crate::write) fn truncate(&mut self, len: usize) {
        self.copies.truncate(self.copies.partition_point(|&(start, _)| start < len));
    }

    /// The bytes for the whole output.
    pub(in crate::write) fn encode(&self, text: &str, charset: &Charset) -> Result<Vec<u8>, Error> {
        let original = Original::of(&self.source.0);
        let reads_back = |bytes: &Vec<u8>| {
            let read = self.encoding.decode_without_bom_handling_and_without_replacement(bytes);
            read.is_some_and(|read| read == text)
        };
        original
            .around_one_change(text)
            .filter(reads_back)
            .or_else(|| Some(self.copy_by_copy(text, charset, &original)).filter(reads_back))
            .ok_or_else(|| {
                unwritable(format!(
                    "the edited text cannot keep its bytes in {}",
                    charset.encoding()
                ))
            })
    }

    fn copy_by_copy(&self, text: &str, charset: &Charset, original: &Original<'_>) -> Vec<u8> {
        let is_stateful = self.encoding == encoding_rs::ISO_2022_JP;
        let mut out = Vec::new();
        let mut append = |piece: &[u8]| {
            if is_stateful { append_shifted(piece, &mut out) } else { out.extend_from_slice(piece) }
        };
        let encoded = |text: &str| {
            let mut bytes = Vec::new();
            charset.encode(text, &mut bytes);
            bytes
        };
        let mut done = 0;
        for (start, range) in &self.copies {
            append(&encoded(&text[done..*start]));
            append(original.bytes(range.clone()).assured("a copy lies after the source's head"));
            done = start + range.len();
        }
        append(&encoded(&text[done..]));
        out
    }
}

/// The way from the source's text back to its bytes. It is large, so it is made only when needed.
struct Original<'a> {
    source: &'a Recording,
    /// For each offset in the text after the head, the offset in the bytes.
    offsets: Vec<usize>,
}

impl<'a> Original<'a> {
    fn of(source: &'a Recording) -> Self {
        let mut decoder = Decoder::new(source.encoding, source.version);
        let mut rest = &source.bytes[..];
        let mut offsets = vec![0];
        let mut offset = 0;
        loop {
            let block = decoder.next(&mut rest, true);
            for &width in decoder.text(&block).widths {
                offset += usize::from(width);
                offsets.push(offset);
            }
            if !matches!(block.into_ending(), BlockEnding::More) {
                break;
            }
        }
        // An escape after the last character belongs to none, and must not be lost.
        offsets.pop();
        offsets.push(source.bytes.len());
        Original { source, offsets }
    }

    /// The bytes of a range of the text, unless it reaches into the head.
    fn bytes(&self, range: Range<usize>) -> Option<&'a [u8]> {
        let offset = |at: usize| self.offsets.get(at.checked_sub(self.source.head_len)?).copied();
        self.source.bytes.get(offset(range.start)?..offset(range.end)?)
    }

    /// If all changes lie in one stretch of ASCII, takes the source's bytes before and after it. That
    /// keeps even the escapes of ISO-2022-JP as they were.
    fn around_one_change(&self, text: &str) -> Option<Vec<u8>> {
        let new = text.as_bytes();
        let old = self.source.text.as_bytes();
        let start = new.iter().zip(old).take_while(|(one, other)| one == other).count();
        let backwards = new[start..].iter().rev().zip(old[start..].iter().rev());
        let tail = backwards.take_while(|(one, other)| one == other).count();
        let changed = &new[start..new.len() - tail];
        let head = self.source.head_len;
        let before = self.bytes(head..start)?;
        let after = self.bytes(old.len() - tail..old.len())?;
        changed.is_ascii().then(|| [&old[..head], before, changed, after].concat())
    }
}

/// Appends ISO-2022-JP so that `out` always ends in ASCII, and no two escapes meet.
fn append_shifted(piece: &[u8], out: &mut Vec<u8>) {
    let piece = piece.strip_prefix(TO_ASCII).unwrap_or(piece);
    if piece.first() == Some(&ESCAPE) && out.ends_with(TO_ASCII) {
        out.truncate(out.len() - TO_ASCII.len());
    }
    out.extend_from_slice(piece);
    if memchr::memrchr(ESCAPE, piece).is_some_and(|last| !piece[last..].starts_with(TO_ASCII)) {
        out.extend_from_slice(TO_ASCII);
    }
}
