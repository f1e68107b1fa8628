//! EXSLT's module strings.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use quick_xpath::engine::{Call, Outcome, Sequence, Text, TextBuilder};

use super::{AnyNumber, AnyText, add_element, new_nodes};
use crate::run::Run;

functions! {
    Moment "str:tokenize(item()*, [item()*]) as element()*" => tokenize(text, delimiters),
    Moment "str:split(item()*, [item()*]) as element()*" => split(text, separator),
    Nothing "str:replace(item()*, item()*, item()*) as xs:string" => replace(text, searches, replacements),
    Nothing "str:concat(item()*) as xs:string" => concat(items),
    Nothing "str:padding(item()*, [item()*]) as xs:string" => padding(length, pattern),
    Nothing "str:align(item()*, item()*, [item()*]) as xs:string" => align(text, padding, alignment),
    Nothing "str:encode-uri(item()*, item()*, [item()*]) as xs:string" => encode_uri(text, is_part, encoding),
    Nothing "str:decode-uri(item()*, [item()*]) as xs:string" => decode_uri(text, encoding),
}

/// All but what RFC 2396 calls unreserved. xsltproc also leaves `@`.
const IN_PARTS: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'-')
    .remove(b'_')
    .remove(b'.')
    .remove(b'!')
    .remove(b'~')
    .remove(b'*')
    .remove(b'\'')
    .remove(b'(')
    .remove(b')')
    .remove(b'@');
const IN_WHOLE_URIS: &AsciiSet = &IN_PARTS
    .remove(b';')
    .remove(b'/')
    .remove(b'?')
    .remove(b':')
    .remove(b'&')
    .remove(b'=')
    .remove(b'+')
    .remove(b'$')
    .remove(b',')
    .remove(b'[')
    .remove(b']');

/// An element `token` for each part that is not empty.
fn tokens<'a, 't>(
    run: &Run<'a>,
    call: &mut Call<'_, 'a>,
    parts: impl Iterator<Item = &'t str>,
) -> Outcome<Sequence<'a>> {
    new_nodes(run, call, |content, call| {
        parts
            .filter(|part| !part.is_empty())
            .try_for_each(|part| add_element(content, ("", "token"), part, call))
    })
}

fn tokenize<'a>(
    run: &Run<'a>,
    call: &mut Call<'_, 'a>,
    text: AnyText<'a>,
    delimiters: AnyText<'a>,
) -> Outcome<Sequence<'a>> {
    let (text, delimiters) = (text.or(""), delimiters.or("\t\r\n "));
    call.meter().spend((text.len() as u64).saturating_mul(1 + delimiters.len() as u64 / 16))?;
    if delimiters.is_empty() {
        return tokens(run, call, text.split(""));
    }
    tokens(run, call, text.split(|character| delimiters.contains(character)))
}

fn split<'a>(
    run: &Run<'a>,
    call: &mut Call<'_, 'a>,
    text: AnyText<'a>,
    separator: AnyText<'a>,
) -> Outcome<Sequence<'a>> {
    tokens(run, call, text.or("").split(&*separator.or(" ")))
}

/// At each place the longest search that fits there counts. An empty one fits between any two characters.
fn replace<'a>(
    _: &Run<'a>,
    call: &mut Call<'_, 'a>,
    text: AnyText<'a>,
    searches: Sequence<'a>,
    replacements: Sequence<'a>,
) -> Outcome<Text<'a>> {
    let text = text.or("");
    call.meter().make_room(searches.len().saturating_mul(2 * size_of::<Text<'_>>()))?;
    let mut pairs = Vec::new();
    for (index, search) in searches.iter().enumerate() {
        let replacement =
            replacements.get(index).map(|item| call.string_value(&item)).transpose()?;
        pairs.push((call.string_value(&search)?, replacement.unwrap_or_default()));
    }
    pairs.sort_by_key(|(search, _)| std::cmp::Reverse(search.len()));
    let cost = pairs.iter().map(|(search, _)| 1 + search.len() as u64 / 16).sum();
    let mut replaced = TextBuilder::default();
    let (mut done, mut offset) = (0, 0);
    while let Some(character) = text[offset..].chars().next() {
        call.meter().spend(cost)?;
        let fits = |(search, _): &&(Text<'a>, Text<'a>)| {
            text[offset..].starts_with(&**search) && (offset > done || !search.is_empty())
        };
        let found = pairs.iter().find(fits);
        if let Some((search, replacement)) = found {
            replaced.push(&text[done..offset], call.meter())?;
            replaced.push(replacement, call.meter())?;
            done = offset + search.len();
        }
        offset = done.max(offset + character.len_utf8());
    }
    replaced.push(&text[done..], call.meter()).map(|()| replaced.finish())
}

fn concat<'a>(_: &Run<'a>, call: &mut Call<'_, 'a>, items: Sequence<'a>) -> Outcome<Text<'a>> {
    let mut whole = TextBuilder::default();
    for item in items.iter() {
        whole.push(&call.string_value(&item)?, call.meter())?;
    }
    Ok(whole.finish())
}

fn padding(
    _: &Run<'_>,
    call: &mut Call<'_, '_>,
    length: AnyNumber,
    pattern: AnyText<'_>,
) -> Outcome<String> {
    let pattern = pattern.or(" ");
    let length = length.0 as usize;
    call.meter().make_room(length.saturating_mul(4))?;
    call.meter().spend(length as u64 / 4)?;
    Ok(if pattern.is_empty() { " " } else { &pattern }.chars().cycle().take(length).collect())
}

fn align(
    _: &Run<'_>,
    _: &mut Call<'_, '_>,
    text: AnyText<'_>,
    padding: AnyText<'_>,
    alignment: AnyText<'_>,
) -> Outcome<String> {
    let (text, padding) = (text.or(""), padding.or(""));
    let (length, width) = (text.chars().count(), padding.chars().count());
    let before = match &*alignment.or("") {
        "right" => width.saturating_sub(length),
        "center" => width.saturating_sub(length) / 2,
        _ => 0,
    };
    Ok(padding
        .chars()
        .take(before)
        .chain(text.chars())
        .chain(padding.chars().skip(before + length))
        .take(width)
        .collect())
}

/// xsltproc knows no other encoding here, and gives nothing for one.
fn is_utf_8(encoding: AnyText<'_>) -> bool {
    encoding.or("UTF-8").eq_ignore_ascii_case("UTF-8")
}

fn encode_uri<'a>(
    _: &Run<'a>,
    call: &mut Call<'_, 'a>,
    text: AnyText<'a>,
    is_part: Sequence<'a>,
    encoding: AnyText<'a>,
) -> Outcome<String> {
    let text = if is_utf_8(encoding) { text.or("") } else { Text::default() };
    call.meter().make_room(3 * text.len())?;
    Ok(utf8_percent_encode(&text, if is_part.truth()? { IN_PARTS } else { IN_WHOLE_URIS })
        .collect())
}

fn decode_uri(
    _: &Run<'_>,
    _: &mut Call<'_, '_>,
    text: AnyText<'_>,
    encoding: AnyText<'_>,
) -> Outcome<String> {
    let text = if is_utf_8(encoding) { text.or("") } else { Text::default() };
    let is_legal = |decoded: &str| {
        decoded.chars().all(|character| quick_sax::syntax::is_char(character, Default::default()))
    };
    Ok(percent_decode_str(&text)
        .decode_utf8()
        .ok()
        .filter(|decoded| is_legal(decoded))
        .unwrap_or_default()
        .into_owned())
}
