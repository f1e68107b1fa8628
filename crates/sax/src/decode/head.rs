//! The first bytes of an entity, which tell its encoding (XML §4.3.3 and appendix F).

use std::borrow::Cow;

use super::names_byte_order;
use super::{Encoding, Role, XmlDeclaration, parse_declaration};
use crate::report::{ErrorKind, Halt, Quoted, fault, malformed};
use crate::syntax::is_space_byte;

const BYTE_ORDER_MARK: &str = "\u{FEFF}";

/// What the caller knows of the encoding.
#[derive(Clone, Debug, Default)]
pub(crate) enum Given {
    #[default]
    Nothing,
    /// The input is text already, so its declaration's encoding is history.
    Text,
    Label(String),
}

#[derive(Clone, Copy)]
enum Signature {
    Mark(Encoding),
    Unmarked(Encoding),
    NotXml(&'static str),
}

/// A signature stands before any that it begins with.
const SIGNATURES: [(&[u8], Signature); 17] = [
    (b"\xEF\xBB\xBF", Signature::Mark(Encoding::UTF_8)),
    (b"\xFF\xFE\0\0", Signature::Mark(Encoding::UTF_32LE)),
    (b"\0\0\xFE\xFF", Signature::Mark(Encoding::UTF_32BE)),
    (b"\xFF\xFE", Signature::Mark(Encoding::UTF_16LE)),
    (b"\xFE\xFF", Signature::Mark(Encoding::UTF_16BE)),
    (b"<\0\0\0", Signature::Unmarked(Encoding::UTF_32LE)),
    (b"\0\0\0<", Signature::Unmarked(Encoding::UTF_32BE)),
    (b"<\0", Signature::Unmarked(Encoding::UTF_16LE)),
    (b"\0<", Signature::Unmarked(Encoding::UTF_16BE)),
    (
        b"\x4C\x6F\xA7\x94",
        Signature::NotXml("EBCDIC, an unsupported encoding; convert it to UTF-8"),
    ),
    (b"\x1F\x8B", Signature::NotXml("gzip-compressed data; decompress it first")),
    (b"BZh", Signature::NotXml("bzip2-compressed data; decompress it first")),
    (b"\xFD7zXZ", Signature::NotXml("xz-compressed data; decompress it first")),
    (b"\x28\xB5\x2F\xFD", Signature::NotXml("zstd-compressed data; decompress it first")),
    (b"PK\x03\x04", Signature::NotXml("a ZIP archive; unpack it first")),
    (b"\x89PNG", Signature::NotXml("a PNG image")),
    (b"\xFF\xD8\xFF", Signature::NotXml("a JPEG image")),
];

/// The byte order mark and the declaration of an entity. Either or both may be absent.
pub(crate) struct Head<'a> {
    /// Both as text.
    pub(crate) text: Cow<'a, str>,
    /// How many bytes they take.
    pub(crate) len: usize,
    /// The encoding as far as the first bytes show it, which is enough to read `text`.
    pub(crate) detected: Encoding,
    not_xml: Option<&'static str>,
}

/// Finds the end of the head, looking at each byte once however the input is cut.
#[derive(Debug, Default)]
pub(crate) struct HeadReader {
    scanned_units: usize,
}

impl HeadReader {
    /// `bytes` is all the input so far. `None` asks for more, which `last` rules out. A
    /// declaration is cut off just past `limit`.
    pub(crate) fn read<'a>(
        &mut self,
        bytes: &'a [u8],
        last: bool,
        given: &Given,
        limit: usize,
    ) -> Option<Head<'a>> {
        let mut head = Head { text: "".into(), len: 0, detected: Encoding::UTF_8, not_xml: None };
        if let Given::Label(label) = given {
            let wide = Encoding::for_label(label).filter(|found| found.unit_len() > 1);
            head.detected = wide.unwrap_or_default();
        }
        match signature(bytes, last, given)? {
            Some((mark, Signature::Mark(encoding))) => {
                head.detected = encoding;
                head.len = mark.len();
                head.text = BYTE_ORDER_MARK.into();
            }
            Some((_, Signature::Unmarked(encoding))) => head.detected = encoding,
            Some((_, Signature::NotXml(what))) => head.not_xml = Some(what),
            None => {}
        }
        let unit_len = head.detected.unit_len();
        let body = &bytes[head.len..];
        let big_endian = head.detected.is_big_endian();
        // Anything beyond ASCII reads as 0xFF: it cannot be part of a declaration.
        let unit = |index: usize| match *body.get(index * unit_len..(index + 1) * unit_len)? {
            [byte] => Some(byte),
            [0, byte] | [0, 0, 0, byte] if big_endian => Some(byte),
            [byte, 0] | [byte, 0, 0, 0] if !big_endian => Some(byte),
            _ => Some(0xFF),
        };
        for (index, &wanted) in b"<?xml ".iter().enumerate() {
            match unit(index) {
                Some(b) if b == wanted || (wanted == b' ' && (is_space_byte(b) || b == b'?')) => {}
                None if !last => return None,
                _ => return Some(head),
            }
        }
        if unit_len == 1 {
            let unscanned = body.iter().take(limit).skip(self.scanned_units);
            self.scanned_units +=
                unscanned.take_while(|&&unit| unit != b'>' && unit.is_ascii()).count();
        }
        let units = loop {
            match unit(self.scanned_units) {
                Some(b'>' | 0x80..) => break self.scanned_units + 1,
                Some(_) if self.scanned_units >= limit => break self.scanned_units + 1,
                Some(_) => self.scanned_units += 1,
                None if last => break self.scanned_units,
                None => return None,
            }
        };
        head.len += units * unit_len;
        head.text = match str::from_utf8(&bytes[..head.len]) {
            Ok(text) if unit_len == 1 => text.into(),
            _ => {
                let ascii = |byte: u8| if byte.is_ascii() { char::from(byte) } else { '\u{FFFD}' };
                head.text.chars().chain((0..units).filter_map(unit).map(ascii)).collect()
            }
        };
        Some(head)
    }
}

/// The signature that `bytes` begin with. The outer `None` asks for more bytes.
fn signature(
    bytes: &[u8],
    last: bool,
    given: &Given,
) -> Option<Option<(&'static [u8], Signature)>> {
    if matches!(bytes, [b'<', 1..=0xFF, ..]) {
        return Some(None);
    }
    let candidates = if matches!(given, Given::Text) { &SIGNATURES[..1] } else { &SIGNATURES };
    for &(signature, meaning) in candidates {
        if bytes.starts_with(signature) {
            return Some(Some((signature, meaning)));
        }
        if !last && signature.starts_with(bytes) {
            return None;
        }
    }
    Some(None)
}

impl Head<'_> {
    pub(crate) fn is_no_xml(&self) -> bool {
        self.not_xml.is_some()
    }

    pub(crate) fn has_mark(&self) -> bool {
        self.text.starts_with(BYTE_ORDER_MARK)
    }

    /// Parses the declaration and settles the encoding of the rest.
    pub(crate) fn interpret(
        &self,
        role: Role,
        given: &Given,
    ) -> Result<(Option<XmlDeclaration>, Encoding), Halt> {
        if let Some(what) = self.not_xml {
            return Err(malformed(0, format!("expected XML text, found {what}")));
        }
        let start = if self.has_mark() { BYTE_ORDER_MARK.len() } else { 0 };
        let declaration = if start < self.text.len() {
            Some(parse_declaration(&self.text, start, role)?)
        } else {
            None
        };
        let encoding = match (given, declaration.as_ref().and_then(XmlDeclaration::encoding)) {
            (Given::Text, _) | (Given::Nothing, None) => self.detected,
            // RFC 7303 §3.2: a byte order mark outranks what a protocol says.
            (Given::Label(_), _) if self.has_mark() => self.detected,
            (Given::Label(label), _) => {
                let named = known(label, 0)?;
                if self.detected.unit_len() > 1 { self.detected } else { named }
            }
            (Given::Nothing, Some(label)) => self.declared(label)?,
        };
        Ok((declaration, encoding))
    }

    fn declared(&self, label: &str) -> Result<Encoding, Halt> {
        let at = || self.text.find("encoding").unwrap_or(0);
        let named = known(label, 0).map_err(|halt| halt.moved_to(at()))?;
        let detected = self.detected;
        let actual = match (detected.unit_len(), named.unit_len()) {
            _ if named == detected => return Ok(named),
            (1, 1) if !self.has_mark() => return Ok(named),
            (1, _) if !self.has_mark() => "UTF-8 or another 8-bit encoding",
            (2, 2) | (4, 4) if !names_byte_order(label) => return Ok(detected),
            _ => detected.name(),
        };
        let label = Quoted(label);
        let message = format!(
            "the declaration says that the encoding is {label}, but the bytes are {actual}; \
            correct the declaration"
        );
        Err(fault(ErrorKind::Encoding, at(), message))
    }
}

fn known(label: &str, at: usize) -> Result<Encoding, Halt> {
    Encoding::for_label(label).ok_or_else(|| {
        let message =
            format!("the encoding {} is unknown; convert the input to UTF-8", Quoted(label));
        fault(ErrorKind::Encoding, at, message)
    })
}
