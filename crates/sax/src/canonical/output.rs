//! The bytes of a canonical form, which wait until there are enough to send.

use std::io::Write;

use crate::report::Error;

const BYTES_PER_WRITE: usize = 8 << 10;

#[derive(Debug, Default)]
pub(super) struct CanonicalOutput(String);

impl CanonicalOutput {
    pub(super) fn push(&mut self, parts: &[&str]) {
        parts.iter().for_each(|part| self.0.push_str(part));
    }

    pub(super) fn text(&mut self, text: &str) {
        self.escape(text, |byte| matches!(byte, b'&' | b'<' | b'>' | b'\r'));
    }

    /// The name comes in parts.
    pub(super) fn attribute(&mut self, name: &[&str], value: &str) {
        self.0.push(' ');
        self.push(name);
        self.0.push_str("=\"");
        self.escape(value, |byte| matches!(byte, b'&' | b'<' | b'"' | b'\t' | b'\n' | b'\r'));
        self.0.push('"');
    }

    fn escape(&mut self, mut text: &str, is_special: impl Fn(u8) -> bool) {
        while let Some(at) = text.bytes().position(&is_special) {
            let reference = match text.as_bytes()[at] {
                b'&' => "&amp;",
                b'<' => "&lt;",
                b'>' => "&gt;",
                b'"' => "&quot;",
                b'\t' => "&#x9;",
                b'\n' => "&#xA;",
                _ => "&#xD;",
            };
            self.push(&[&text[..at], reference]);
            text = &text[at + 1..];
        }
        self.0.push_str(text);
    }

    pub(super) fn send_if_full(&mut self, sink: &mut dyn Write) -> Result<(), Error> {
        if self.0.len() < BYTES_PER_WRITE { Ok(()) } else { self.send(sink) }
    }

    pub(super) fn send(&mut self, sink: &mut dyn Write) -> Result<(), Error> {
        let sent = sink.write_all(self.0.as_bytes());
        self.0.clear();
        sent.map_err(|cause| Error::io("cannot write the canonical form", cause))
    }
}
