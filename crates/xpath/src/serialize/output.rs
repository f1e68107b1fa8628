//! Where serialized text goes: character maps, the encoding and the limit on its size.

use std::io::Write;

use quick_sax::error::Limit;
use quick_sax::{Encoding, Error};

use super::Parameters;
use crate::fault::{Fault, Outcome};
use crate::meter::Meter;
use crate::values::TextBuilder;

/// How much text is gathered before it is encoded and sent.
const BUFFERED: usize = 32 << 10;

pub(super) struct Output<'o> {
    parameters: &'o Parameters,
    text: TextBuilder,
    sink: Option<&'o mut dyn Write>,
    sent: u64,
}

impl<'o> Output<'o> {
    pub(super) fn in_memory(parameters: &'o Parameters) -> Self {
        Output { parameters, text: TextBuilder::default(), sink: None, sent: 0 }
    }

    pub(super) fn to_sink(
        parameters: &'o Parameters,
        sink: &'o mut dyn Write,
        meter: &mut Meter,
    ) -> Outcome<Self> {
        let mut output = Output { sink: Some(sink), ..Output::in_memory(parameters) };
        let has_every_character = parameters.encoding.has('\u{FEFF}');
        let needs_mark = has_every_character
            && parameters.encoding.name().starts_with("UTF-")
            && parameters.encoding != Encoding::UTF_8;
        if has_every_character && parameters.has_byte_order_mark.unwrap_or(needs_mark) {
            output.push("\u{FEFF}", meter)?;
        }
        Ok(output)
    }

    #[inline]
    pub(super) fn parameters(&self) -> &'o Parameters {
        self.parameters
    }

    /// Adds a text as it is. The encoding must have all its characters.
    #[inline]
    pub(super) fn push(&mut self, text: &str, meter: &mut Meter) -> Outcome<()> {
        self.text.push(text, meter)?;
        // After ASCII even an encoding with shifts is in its first state, so the text may be cut there.
        if self.text.as_str().len() >= BUFFERED && text.as_bytes().last().is_some_and(u8::is_ascii)
        {
            self.send(meter)?;
        }
        Ok(())
    }

    pub(super) fn push_all(&mut self, pieces: &[&str], meter: &mut Meter) -> Outcome<()> {
        pieces.iter().try_for_each(|piece| self.push(piece, meter))
    }

    /// For a text in which no reference can stand.
    pub(super) fn push_encodable(&mut self, text: &str, meter: &mut Meter) -> Outcome<()> {
        self.parameters.check_encoding(text)?;
        self.push(text, meter)
    }

    /// Writes a reference for each character that the encoding lacks.
    pub(super) fn push_with_references(&mut self, text: &str, meter: &mut Meter) -> Outcome<()> {
        let parameters = self.parameters;
        if parameters.can_encode_all(text) {
            return self.push(text, meter);
        }
        meter.spend(text.len() as u64)?;
        let mut done = 0;
        for (offset, lacking) in
            text.char_indices().filter(|&(_, character)| !parameters.can_encode(character))
        {
            self.push_all(&[&text[done..offset], &parameters.reference_to(lacking)], meter)?;
            done = offset + lacking.len_utf8();
        }
        self.push(&text[done..], meter)
    }

    #[inline(never)]
    fn send(&mut self, meter: &mut Meter) -> Outcome<()> {
        let text = self.text.as_str();
        if self.sent + text.len() as u64 > meter.limits().max_output_bytes {
            return Err(Fault::limit(Limit::OutputBytes, "the output"));
        }
        let Some(sink) = &mut self.sink else { return Ok(()) };
        let written = match self.parameters.encoding {
            Encoding::UTF_8 => sink.write_all(text.as_bytes()),
            encoding => {
                let bytes = encoding.encode_exactly(text);
                sink.write_all(&bytes.ok_or_else(|| {
                    fault!(SERE0008, "{encoding} lacks a character of the output")
                })?)
            }
        };
        written.map_err(cannot_write)?;
        self.sent += text.len() as u64;
        self.text.clear();
        Ok(())
    }

    /// The text, unless that has gone to a sink.
    pub(super) fn finish(mut self, meter: &mut Meter) -> Outcome<String> {
        self.send(meter)?;
        if let Some(sink) = &mut self.sink {
            sink.flush().map_err(cannot_write)?;
        }
        Ok(self.text.into_string())
    }
}

fn cannot_write(cause: std::io::Error) -> Fault {
    Error::io("cannot write the output", cause).into()
}
