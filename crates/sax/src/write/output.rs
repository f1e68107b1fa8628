//! The text that is waiting to be encoded and sent.

use std::io::Write;
use std::ops::Range;

use super::charset::Charset;
use super::{Written, unwritable};
use crate::decode::{Encoding, Scheme};
use crate::event::{Label, Recording, SourceText};
use crate::report::{Assured, Error};

const ESCAPE: u8 = 0x1B;
const TO_ASCII: &[u8] = b"\x1B(B";

#[derive(Debug)]
pub(super) struct Output {
    pub(super) text: String,
    pub(super) charset: Charset,
    /// The source whose spelling is reused.
    pub(super) source: Option<SourceText>,
    /// The parts of `text` that take their bytes from the source: where each starts in `text`,
    /// and its range in the source.
    copies: Vec<(usize, Range<usize>)>,
    /// The last byte of the text that has been sent.
    last_sent: Option<u8>,
    /// Whether ISO-2022-JP's return to ASCII is held back, lest the next escape follow it at once.
    owes_ascii: bool,
}

impl Output {
    pub(super) fn new(encoding: Encoding, source: Option<SourceText>) -> Self {
        let (text, copies) = (String::with_capacity(1000), Vec::new());
        let mut charset = Charset::new(encoding);
        // Only ASCII reads the same by the declaration that is kept and by the real encoding.
        charset.has_all &= !source
            .as_ref()
            .is_some_and(|it| it.0.encoding == encoding && it.0.label == Label::RightForAscii);
        Output { text, charset, source, copies, last_sent: None, owes_ascii: false }
    }

    pub(super) fn last_byte(&self) -> Option<u8> {
        self.text.as_bytes().last().copied().or(self.last_sent)
    }

    #[inline]
    pub(super) fn truncate(&mut self, len: usize) {
        self.text.truncate(len);
        self.copies.truncate(self.copies.partition_point(|&(start, _)| start < len));
    }

    /// The source, if it is in the output's encoding.
    pub(super) fn same_encoded_source(&self) -> Option<&Recording> {
        self.source
            .as_ref()
            .map(|source| &*source.0)
            .filter(|it| it.encoding == self.charset.encoding)
    }

    /// `spelling`, if it is borrowed from the source and can be written as it stands.
    #[inline]
    pub(super) fn reusable<'s>(&mut self, spelling: Option<&'s str>) -> Option<&'s str> {
        self.source.as_ref()?.0.range_of(spelling?)?;
        let fits =
            self.same_encoded_source().is_some() || self.charset.first_lacking(spelling?).is_none();
        spelling.filter(|_| fits)
    }

    /// Appends text that may be borrowed from the source.
    pub(super) fn copy(&mut self, part: &str) {
        let source = self.same_encoded_source().filter(|it| it.keeps_bytes() && !part.is_ascii());
        if let Some(range) = source.and_then(|source| source.range_of(part)) {
            self.copies.push((self.text.len(), range));
        }
        self.text.push_str(part);
    }

    /// Whether nothing can be sent before the end, because the source's own bytes are wanted.
    pub(super) fn waits_for_end(&self) -> bool {
        self.same_encoded_source().is_some_and(Recording::keeps_bytes)
    }

    pub(super) fn send(&mut self, to: &mut dyn Write, is_end: bool) -> Written {
        let mut encoded = Vec::new();
        let bytes = match self.same_encoded_source().filter(|source| source.keeps_bytes()) {
            Some(source) => self.splice(source, &mut encoded).map(|()| &encoded[..])?,
            None if self.charset.encoding == Encoding::UTF_8 => self.text.as_bytes(),
            None => {
                self.charset.encode(&self.text, &mut encoded);
                if self.charset.encoding.0 == Scheme::MultiByte(encoding_rs::ISO_2022_JP) {
                    if self.owes_ascii && encoded.first() != Some(&ESCAPE) {
                        encoded.splice(..0, TO_ASCII.iter().copied());
                    }
                    self.owes_ascii = !is_end && encoded.ends_with(TO_ASCII);
                    encoded
                        .truncate(encoded.len() - if self.owes_ascii { TO_ASCII.len() } else { 0 });
                }
                &encoded
            }
        };
        to.write_all(bytes).map_err(|cause| Error::io("cannot write the output", cause))?;
        self.last_sent = self.last_byte();
        self.truncate(0);
        Ok(())
    }

    /// Encodes with the source's own bytes for what was copied, since a multi-byte encoding can
    /// have several spellings of one character.
    fn splice(&self, source: &Recording, out: &mut Vec<u8>) -> Written {
        let Scheme::MultiByte(legacy) = source.encoding.0 else { return Ok(()) };
        if self.splice_ends(source, out) && self.reads_back(legacy, out) {
            return Ok(());
        }
        out.clear();
        let (is_stateful, mut done, mut piece) =
            (legacy == encoding_rs::ISO_2022_JP, 0, Vec::new());
        let mut append = |piece: &[u8]| match is_stateful {
            true => append_shifted(piece, out),
            false => out.extend_from_slice(piece),
        };
        for (start, range) in self.copies.iter().cloned().chain([(self.text.len(), 0..0)]) {
            piece.clear();
            self.charset.encode(&self.text[done..start], &mut piece);
            append(&piece);
            done = start + range.len();
            if !range.is_empty() {
                append(source.original(range).assured("a copy lies after the source's head"));
            }
        }
        match self.reads_back(legacy, out) {
            true => Ok(()),
            false => Err(unwritable(format!(
                "the edited text cannot keep its bytes in {}",
                source.encoding
            ))),
        }
    }

    /// If all changes lie in one stretch of ASCII, takes the source's bytes before and after it. That
    /// keeps even the escapes of ISO-2022-JP as they were.
    fn splice_ends(&self, source: &Recording, out: &mut Vec<u8>) -> bool {
        let (new, old) = (self.text.as_bytes(), source.text.as_bytes());
        let start = new.iter().zip(old).take_while(|(a, b)| a == b).count();
        let tail = new[start..]
            .iter()
            .rev()
            .zip(old[start..].iter().rev())
            .take_while(|(a, b)| a == b)
            .count();
        let (changed, head) = (&new[start..new.len() - tail], source.head_len);
        let (Some(before), Some(after)) =
            (source.original(head..start), source.original(old.len() - tail..old.len()))
        else {
            return false;
        };
        out.extend([&old[..head], before, changed, after].concat());
        changed.is_ascii()
    }

    fn reads_back(&self, encoding: &'static encoding_rs::Encoding, bytes: &[u8]) -> bool {
        encoding
            .decode_without_bom_handling_and_without_replacement(bytes)
            .is_some_and(|text| text == self.text)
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
