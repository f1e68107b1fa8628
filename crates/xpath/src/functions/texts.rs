//! Reading files that are not XML: §14.6.5 to §14.6.7.

use std::io::Read;

use quick_sax::error::Quoted;
use quick_sax::syntax::{Version, is_char};
use quick_sax::{Encoding, Error};

use super::Call;
use super::documents::open;
use super::uris::is_reference;
use crate::code::Code;
use crate::fault::{Fault, Outcome, attempt};
use crate::values::{Atomic, Sequence, Text};

functions! {
    "unparsed-text(xs:string?, [xs:string]) as xs:string?" => unparsed_text(uri, encoding),
    "unparsed-text-lines(xs:string?, [xs:string]) as xs:string*" => unparsed_text_lines(uri, encoding),
    "unparsed-text-available(xs:string?, [xs:string]) as xs:boolean" => unparsed_text_available(uri, encoding),
}

/// The text of a resource, with any characters in it.
pub(super) fn read_text<'a>(
    call: &mut Call<'_, 'a>,
    reference: &str,
    label: Option<&str>,
) -> Outcome<Text<'a>> {
    if !is_reference(reference) || reference.contains('#') {
        return Err(fault!(
            FOUT1170,
            "expected a URI without a fragment, found {}",
            Quoted(reference)
        ));
    }
    let key = (call.settings().absolute(reference), label.map(str::to_owned));
    if let Some(known) = call.evaluator.world.known().texts.get(&key) {
        return known.clone();
    }
    call.meter().spend(1024)?;
    let text = read_and_decode(call, reference, &key.0, label).map(Text::from);
    call.evaluator.world.known().charge.add(256 + 2 * key.0.len() + label.map_or(0, str::len));
    call.evaluator.world.known().texts.insert(key, text.clone());
    text
}

fn read_and_decode(
    call: &mut Call<'_, '_>,
    reference: &str,
    uri: &str,
    label: Option<&str>,
) -> Outcome<String> {
    let encoding_of = |label: &str| {
        Encoding::for_label(label)
            .ok_or_else(|| fault!(FOUT1190, "there is no encoding {}", Quoted(label)))
    };
    let asked = label.map(encoding_of).transpose()?;
    let room = call.meter().room() as u64;
    let input = open(call.evaluator.world.given(), reference, uri, Code::FOUT1170)?;
    // What the resolver knows outranks what the expression says.
    let known = if input.is_text() {
        Some(Encoding::UTF_8)
    } else {
        input.encoding().map(encoding_of).transpose()?
    };
    let mut bytes = Vec::new();
    let read = input
        .into_reader()
        .and_then(|reader| reader.take(room).read_to_end(&mut bytes).map_err(Error::from));
    read.map_err(|error| {
        Fault::wrapping(error, Code::FOUT1170, format_args!("{} cannot be read", Quoted(reference)))
    })?;
    call.meter().make_room(2 * bytes.len())?;
    call.meter().spend(bytes.len() as u64 / 4)?;

    let (marked, content) = match bytes[..] {
        [0xEF, 0xBB, 0xBF, ..] => (Some(Encoding::UTF_8), &bytes[3..]),
        [0xFE, 0xFF, ..] => (Some(Encoding::UTF_16BE), &bytes[2..]),
        [0xFF, 0xFE, ..] => (Some(Encoding::UTF_16LE), &bytes[2..]),
        _ => (None, &bytes[..]),
    };
    let given =
        marked.or(known).or(asked).or_else(|| Encoding::for_label(declared_encoding(content)?));
    let encoding = given.unwrap_or(Encoding::UTF_8);
    encoding.decode(content).ok_or_else(|| {
        let code = if given.is_some() { Code::FOUT1190 } else { Code::FOUT1200 };
        Fault::new(code, format!("{} is not in the encoding {encoding}", Quoted(reference)))
    })
}

/// The label in an XML declaration at the start of some bytes.
fn declared_encoding(bytes: &[u8]) -> Option<&str> {
    let declaration = bytes.strip_prefix(b"<?xml ")?.split(|&byte| byte == b'>').next()?;
    let (_, after_name) = std::str::from_utf8(declaration).ok()?.split_once("encoding")?;
    after_name.split(['"', '\'']).nth(1)
}

fn unparsed_text<'a>(
    call: &mut Call<'_, 'a>,
    reference: Option<Text<'a>>,
    label: Option<Text<'a>>,
) -> Outcome<Option<Text<'a>>> {
    let Some(reference) = reference else { return Ok(None) };
    let text = read_text(call, &reference, label.as_deref())?;
    call.meter().spend_on_text(text.len())?;
    match text.chars().find(|&character| !is_char(character, Version::V1_0)) {
        Some(odd) => Err(fault!(
            FOUT1190,
            "{} has U+{:04X}, which is no character of XML",
            Quoted(&reference),
            u32::from(odd)
        )),
        None => Ok(Some(text)),
    }
}

fn unparsed_text_lines<'a>(
    call: &mut Call<'_, 'a>,
    reference: Option<Text<'a>>,
    label: Option<Text<'a>>,
) -> Outcome<Sequence<'a>> {
    let text = unparsed_text(call, reference, label)?.unwrap_or_default();
    let text = text.replace("\r\n", "\n");
    Sequence::collect(
        text.split_terminator(['\r', '\n']).map(|line| Atomic::string(Text::copy_of(line))),
        call.meter(),
    )
}

fn unparsed_text_available<'a>(
    call: &mut Call<'_, 'a>,
    reference: Option<Text<'a>>,
    label: Option<Text<'a>>,
) -> Outcome<bool> {
    Ok(attempt(unparsed_text(call, reference, label))?.flatten().is_some())
}
