//! Decodes any bytes. What is no legal text becomes a flaw, which the parser stops at.

use std::collections::VecDeque;
use std::ops::Range;

use smallvec::SmallVec;

use super::RepairNote;
use crate::decode::{Encoding, Piece, Scheme, TextBuf, Transcoder};
use crate::report::RepairKind;
use crate::syntax::{Version, first_illegal_char};

const REPLACEMENT: char = '\u{FFFD}';

/// So many bytes are given to a transcoder at once, and again after each fault.
const BATCH: usize = 1024;

struct Flaw {
    /// Its range in all the text, from the head on.
    range: Range<u64>,
    kind: RepairKind,
    /// The input that it stands for, unless that is just its character.
    bytes: SmallVec<[u8; 4]>,
}

/// The text that has been decoded and not used yet.
pub(crate) struct Decoded {
    text: TextBuf,
    used: usize,
    /// The offset of `text` in all the text.
    offset: u64,
    flaws: VecDeque<Flaw>,
    /// Each flaw is a repair. Those beyond the first that passes the limit are never reached.
    flaws_wanted: u64,
    /// If it is only skimmed, how many bytes of input one ASCII character takes.
    skimmed_unit_len: Option<usize>,
}

impl Decoded {
    pub(crate) fn new(max_repairs: u64) -> Self {
        Decoded {
            text: TextBuf::default(),
            used: 0,
            offset: 0,
            flaws: VecDeque::new(),
            flaws_wanted: max_repairs.saturating_add(1),
            skimmed_unit_len: None,
        }
    }

    /// Text with no list of flaws. What cannot be decoded becomes as many `?` as take the same bytes, so
    /// that a tracker needs no correction.
    pub(crate) fn for_skimming(encoding: Encoding) -> Self {
        Decoded { flaws_wanted: 0, skimmed_unit_len: Some(encoding.unit_len()), ..Decoded::new(0) }
    }

    fn add_flaw(&mut self, flaw: Flaw) {
        if self.flaws_wanted > 0 {
            self.flaws_wanted -= 1;
            self.flaws.push_back(flaw);
        }
    }

    #[inline]
    pub(crate) fn rest(&self) -> Piece<'_> {
        self.text.piece().split_at(self.used).1
    }

    /// The offset of the rest in all the text as it was decoded, which no patch changes.
    pub(crate) fn position(&self) -> u64 {
        self.offset + self.used as u64
    }

    /// How much of the rest comes before the first flaw.
    pub(crate) fn clean_len(&self) -> usize {
        self.flaws.front().map_or(self.text.as_str().len() - self.used, |flaw| {
            (flaw.range.start - self.position()) as usize
        })
    }

    /// The flaws in the first `len` bytes of the rest, each with the bytes of input that it stands for, if those are not its own.
    pub(crate) fn flaws_within(
        &self,
        len: usize,
    ) -> impl Iterator<Item = (RepairNote, Option<usize>)> {
        let start = self.position();
        self.flaws.iter().take_while(move |flaw| flaw.range.start < start + len as u64).map(
            move |flaw| {
                let bytes = || {
                    flaw.bytes
                        .iter()
                        .map(|byte| format!("0x{byte:02X}"))
                        .collect::<Vec<_>>()
                        .join(" ")
                };
                let range = (flaw.range.start - start) as usize..(flaw.range.end - start) as usize;
                let action = match flaw.kind {
                    RepairKind::Control => {
                        let first = self.rest().text.get(range.clone()).and_then(|text| text.chars().next());
                        format!("XML forbids U+{:04X}, so dropped it", first.map_or(0, u32::from))
                    }
                    RepairKind::StrayByte => format!(
                        "it is {} in the input, which is not in the document's encoding, so read it as windows-1252",
                        bytes()
                    ),
                    _ => format!("it stands for {}, which is no whole character", bytes()),
                };
                (
                    RepairNote { kind: flaw.kind, range, action: action.into() },
                    Some(flaw.bytes.len()).filter(|&len| len > 0),
                )
            },
        )
    }

    pub(crate) fn pass(&mut self, len: usize) {
        self.used += len;
        while self.flaws.front().is_some_and(|flaw| flaw.range.start < self.position()) {
            self.flaws.pop_front();
        }
    }

    fn make_room(&mut self) {
        if self.used > self.text.as_str().len() / 2 {
            self.text.drop_front(self.used);
            self.offset += std::mem::take(&mut self.used) as u64;
        }
    }

    fn end(&self) -> u64 {
        self.offset + self.text.as_str().len() as u64
    }

    fn push(&mut self, piece: Piece<'_>, version: Version) {
        let start = self.end();
        let mut from = 0;
        while let Some((len, c)) = first_illegal_char(&piece.text[from..], version) {
            let at = start + (from + len) as u64;
            self.add_flaw(Flaw {
                range: at..at + c.len_utf8() as u64,
                kind: RepairKind::Control,
                bytes: SmallVec::new(),
            });
            from += len + c.len_utf8();
        }
        self.text.push(piece);
    }

    fn push_guess(&mut self, c: char, bytes: &[u8], has_widths: bool) {
        if let Some(unit_len) = self.skimmed_unit_len {
            let mark = Piece { text: "?", widths: if has_widths { &[1] } else { &[] } };
            (0..bytes.len() / unit_len).for_each(|_| self.text.push(mark));
            return;
        }
        let c =
            if c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}') { REPLACEMENT } else { c };
        let start = self.end();
        let kind = if c == REPLACEMENT { RepairKind::Damage } else { RepairKind::StrayByte };
        let widths = [1, 0, 0, 0];
        self.text.push(Piece {
            text: c.encode_utf8(&mut [0; 4]),
            widths: if has_widths { &widths[..c.len_utf8()] } else { &[] },
        });
        self.add_flaw(Flaw { range: start..self.end(), kind, bytes: bytes.into() });
    }
}

pub(crate) struct LenientDecoder {
    encoding: Encoding,
    version: Version,
    transcoder: Transcoder,
    /// The bytes that have given no character yet, and how many of them the transcoder has had.
    waiting: Vec<u8>,
    fed: usize,
    /// The first byte of the latest sound character of UTF-8 beyond ASCII.
    latest_lead: Option<u8>,
}

fn windows_1252(byte: u8) -> char {
    encoding_rs::WINDOWS_1252
        .decode_without_bom_handling(&[byte])
        .0
        .chars()
        .next()
        .unwrap_or(REPLACEMENT)
}

impl LenientDecoder {
    pub(crate) fn new(encoding: Encoding, version: Version) -> Self {
        LenientDecoder {
            encoding,
            version,
            transcoder: Transcoder::new(encoding),
            waiting: Vec::new(),
            fed: 0,
            latest_lead: None,
        }
    }

    pub(crate) fn decode(&mut self, bytes: &[u8], last: bool, into: &mut Decoded) {
        into.make_room();
        let mut waiting = std::mem::take(&mut self.waiting);
        let is_in_place = waiting.is_empty();
        if !is_in_place {
            waiting.extend_from_slice(bytes);
        }
        let all = if is_in_place { bytes } else { &waiting };
        let left = if self.encoding == Encoding::UTF_8 {
            self.utf8(all, last, into)
        } else {
            self.transcode(all, last, into)
        };
        self.waiting = left.to_vec();
    }

    /// Gives back the bytes that it cannot judge yet.
    fn utf8<'b>(&mut self, mut bytes: &'b [u8], last: bool, into: &mut Decoded) -> &'b [u8] {
        loop {
            let sound = simdutf8::compat::from_utf8(bytes)
                .or_else(|error| simdutf8::basic::from_utf8(&bytes[..error.valid_up_to()]));
            let sound = sound.unwrap_or_default();
            if !sound.is_ascii() {
                self.latest_lead = sound.bytes().rfind(|&byte| byte >= 0xC0);
            }
            into.push(Piece::new(sound), self.version);
            bytes = &bytes[sound.len()..];
            let broken = bytes[..bytes.len().min(4)]
                .utf8_chunks()
                .next()
                .map_or(&[][..], |chunk| chunk.invalid());
            let next = bytes.get(broken.len());
            if broken.is_empty() || next.is_none() && !last {
                return bytes;
            }
            let len = if self.is_cut_character(broken, next) { broken.len() } else { 1 };
            into.push_guess(
                if self.is_cut_character(broken, next) {
                    REPLACEMENT
                } else {
                    windows_1252(broken[0])
                },
                &bytes[..len],
                false,
            );
            bytes = &bytes[len..];
        }
    }

    /// Tells the start of a character of UTF-8 from letters of windows-1252, by what is likelier.
    fn is_cut_character(&self, broken: &[u8], next: Option<&u8>) -> bool {
        match (broken, next) {
            ([..0xC2 | 0xF5..], _) => false,
            (_, None) => true,
            // As `Â` and `Ã` these come before letters.
            ([0xC2 | 0xC3], Some(next)) => !next.is_ascii_alphabetic(),
            ([lead], _) => self.latest_lead == Some(*lead),
            ([0xE2, 0x80 | 0x82] | [0xF0, 0x9F, ..], _) => true,
            _ => self.latest_lead.is_some(),
        }
    }

    /// How many bytes of input some text has taken.
    fn input_len(&self, piece: Piece<'_>) -> usize {
        match self.encoding.0 {
            Scheme::MultiByte(_) => piece.widths.iter().map(|&width| usize::from(width)).sum(),
            Scheme::Utf16 { .. } => 2 * piece.text.encode_utf16().count(),
            _ => self.encoding.unit_len() * piece.text.chars().count(),
        }
    }

    fn transcode<'b>(&mut self, mut bytes: &'b [u8], last: bool, into: &mut Decoded) -> &'b [u8] {
        loop {
            let mut batch = &bytes[self.fed..bytes.len().min(self.fed + BATCH)];
            self.fed += batch.len();
            let has_failed =
                self.transcoder.next(&mut batch, last && self.fed == bytes.len()).1.is_some();
            let used = self.input_len(self.transcoder.piece()).min(self.fed);
            into.push(self.transcoder.piece(), self.version);
            bytes = &bytes[used..];
            self.fed -= used;
            let has_widths = matches!(self.encoding.0, Scheme::MultiByte(_));
            if !has_failed || bytes.is_empty() {
                if self.fed == bytes.len() {
                    return bytes;
                }
                continue;
            }
            // A label of one byte for each character often hides UTF-8 or windows-1252.
            let is_single_byte = !has_widths && self.encoding.unit_len() == 1;
            let start = &bytes[..bytes.len().min(4)];
            let (guess, len) =
                match start.utf8_chunks().next().and_then(|chunk| chunk.valid().chars().next()) {
                    Some(c) if is_single_byte => (c, c.len_utf8()),
                    None if is_single_byte && start.len() < 4 && !last => {
                        self.restart();
                        return bytes;
                    }
                    None if is_single_byte => (windows_1252(bytes[0]), 1),
                    _ => (REPLACEMENT, self.encoding.unit_len().min(bytes.len())),
                };
            into.push_guess(guess, &bytes[..len], has_widths);
            bytes = &bytes[len..];
            self.restart();
        }
    }

    fn restart(&mut self) {
        self.transcoder = Transcoder::new(self.encoding);
        self.fed = 0;
    }
}

fn decoded(bytes: &[u8], encoding: Encoding, last: bool) -> Decoded {
    let mut text = Decoded::new(u64::MAX);
    LenientDecoder::new(encoding, Version::V1_0).decode(bytes, last, &mut text);
    text
}

pub(super) fn lossy(bytes: &[u8], encoding: Encoding) -> String {
    decoded(bytes, encoding, true).text.as_str().to_owned()
}

/// Whether the start of an input has bytes that its encoding does not allow.
pub(super) fn fails_in(bytes: &[u8], encoding: Encoding) -> bool {
    decoded(bytes, encoding, false).flaws.iter().any(|flaw| flaw.kind != RepairKind::Control)
}
