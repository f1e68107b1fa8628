//! The text that is waiting to be encoded and sent.

use std::io::Write;

use super::Written;
use super::charset::{Charset, ESCAPE, TO_ASCII};
use super::preserve::{Spelling, Splicer};
use crate::decode::{Encoding, Scheme};
use crate::report::Error;

#[derive(Debug)]
pub(super) struct Output {
    text: String,
    /// The last byte of the text that has been sent.
    last_sent: Option<u8>,
    /// Whether ISO-2022-JP's return to ASCII is held back, lest the next escape follow it at once.
    owes_ascii: bool,
    /// If there is one, it makes the bytes, and nothing can be sent before the end.
    splicer: Option<Splicer>,
}

impl Output {
    pub(super) fn new() -> Self {
        Output {
            text: String::with_capacity(1000),
            last_sent: None,
            owes_ascii: false,
            splicer: None,
        }
    }

    pub(super) fn has_splicer(&self) -> bool {
        self.splicer.is_some()
    }

    pub(super) fn set_splicer(&mut self, splicer: Option<Splicer>) {
        self.splicer = splicer;
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.text.len()
    }

    #[inline]
    pub(super) fn push(&mut self, c: char) {
        self.text.push(c);
    }

    #[inline]
    pub(super) fn push_str(&mut self, text: &str) {
        self.text.push_str(text);
    }

    /// Appends a part of the source as it stands.
    pub(super) fn copy(&mut self, spelling: Spelling<'_>) {
        if let Some(splicer) = &mut self.splicer {
            splicer.note_copy(self.text.len(), spelling);
        }
        self.text.push_str(spelling.text());
    }

    #[inline]
    pub(super) fn truncate(&mut self, len: usize) {
        self.text.truncate(len);
        if let Some(splicer) = &mut self.splicer {
            splicer.truncate(len);
        }
    }

    /// What has been written since it was this long.
    pub(super) fn since(&self, len: usize) -> &str {
        &self.text[len..]
    }

    pub(super) fn last_byte(&self) -> Option<u8> {
        self.text.as_bytes().last().copied().or(self.last_sent)
    }

    /// Whether `next` would complete `]]>` with what came before it.
    pub(super) fn could_end_cdata(&self, next: &str) -> bool {
        self.last_byte() == Some(b']') && (next.starts_with('>') || next.starts_with("]>"))
    }

    pub(super) fn send(&mut self, to: &mut dyn Write, charset: &Charset, is_end: bool) -> Written {
        let mut encoded = Vec::new();
        let bytes = match &self.splicer {
            Some(_) if !is_end => return Ok(()),
            Some(splicer) => {
                encoded = splicer.encode(&self.text, charset)?;
                &encoded
            }
            None if charset.encoding() == Encoding::UTF_8 => self.text.as_bytes(),
            None => {
                charset.encode(&self.text, &mut encoded);
                if charset.encoding().0 == Scheme::MultiByte(encoding_rs::ISO_2022_JP) {
                    self.join_escapes(&mut encoded, is_end);
                }
                &encoded
            }
        };
        to.write_all(bytes).map_err(|cause| Error::io("cannot write the output", cause))?;
        self.last_sent = self.last_byte();
        self.truncate(0);
        Ok(())
    }

    /// In ISO-2022-JP two escapes in a row are an error, also where two sends meet.
    fn join_escapes(&mut self, encoded: &mut Vec<u8>, is_end: bool) {
        if self.owes_ascii && encoded.first() != Some(&ESCAPE) {
            encoded.splice(..0, TO_ASCII.iter().copied());
        }
        self.owes_ascii = !is_end && encoded.ends_with(TO_ASCII);
        if self.owes_ascii {
            encoded.truncate(encoded.len() - TO_ASCII.len());
        }
    }
}
