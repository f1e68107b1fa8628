//! Regular expressions: §5.6.

use std::ops::Range;
use std::rc::Rc;

use quick_datatypes::regex::{Exhausted, Flags, Regex, Search};
use quick_sax::error::Quoted;
use quick_sax::syntax::words;

use super::{Call, Read};
use crate::code::Code;
use crate::evaluate::Evaluator;
use crate::fault::{Fault, Outcome};
use crate::meter::{Charge, Meter};
use crate::values::{Atomic, Node, Sequence, SequenceBuilder, Text, TextBuilder, TreeBuilder};

functions! {
    "matches(xs:string?, xs:string, [xs:string]) as xs:boolean" => matches(text, pattern, flags),
    "replace(xs:string?, xs:string, xs:string, [xs:string]) as xs:string" => replace(text, pattern, replacement, flags),
    "tokenize(xs:string?) as xs:string*" => tokenize_at_spaces(text),
    "tokenize(xs:string?, xs:string, [xs:string]) as xs:string*" => tokenize(text, pattern, flags),
    "analyze-string(xs:string?, xs:string, [xs:string]) as element(analyze-string-result)" => analyze_string(text, pattern, flags),
}

/// An evaluation keeps so many compiled.
const KEPT_REGEXES: usize = 64;

pub fn read_flags(letters: &str) -> Outcome<Flags> {
    Flags::read(letters).ok_or_else(|| {
        fault!(FORX0001, "expected flags among s, m, i, x and q, found {}", Quoted(letters))
    })
}

pub fn compiled_regex(
    evaluator: &mut Evaluator<'_>,
    pattern: &str,
    flags: Flags,
) -> Outcome<Rc<Regex>> {
    let known = &evaluator.world.known().regexes;
    if let Some((.., regex, _)) =
        known.iter().rfind(|(own, own_flags, ..)| *own_flags == flags && **own == *pattern)
    {
        return Ok(regex.clone());
    }
    // A pattern that is wrong costs as much. Ignoring case looks at each character of a range, which may have a million.
    let wide_ranges =
        if flags.ignores_case() && !pattern.is_ascii() { pattern.matches('-').count() } else { 0 };
    evaluator.meter.spend(256 + 128 * pattern.len() as u64 + 160_000 * wide_ranges as u64)?;
    let regex = Regex::new(pattern, flags, *evaluator.meter.limits());
    let regex = Rc::new(regex.map_err(|error| {
        Fault::wrapping(error, Code::FORX0002, "the regular expression is wrong")
    })?);
    evaluator.meter.spend(regex.size() as u64)?;
    let known = &mut evaluator.world.known().regexes;
    if known.len() == KEPT_REGEXES {
        known.remove(0);
    }
    known.push((
        pattern.to_owned(),
        flags,
        regex.clone(),
        Charge::new(regex.size() + pattern.len()),
    ));
    Ok(regex)
}

pub fn next_match(search: &mut Search<'_>, meter: &mut Meter) -> Outcome<Option<Range<usize>>> {
    let mut steps_left = meter.steps_left();
    let found = search.next_match(&mut steps_left);
    meter.spend(meter.steps_left() - steps_left)?;
    found.map_err(|exhausted| {
        if exhausted == Exhausted::Memory { Meter::out_of_memory() } else { Meter::out_of_steps() }
    })
}

/// As [`compiled_regex`], for the functions that go from match to match.
fn compiled_to_split(call: &mut Call<'_, '_>, pattern: &str, flags: Flags) -> Outcome<Rc<Regex>> {
    let regex = compiled_regex(call.evaluator, pattern, flags)?;
    if next_match(&mut regex.search("").max_bytes(call.meter().room()), call.meter())?.is_some() {
        return Err(fault!(
            FORX0003,
            "the regular expression {} matches an empty string",
            Quoted(pattern)
        ));
    }
    Ok(regex)
}

fn matches(
    call: &mut Call<'_, '_>,
    text: Read<'_>,
    pattern: Read<'_>,
    flags: Read<'_>,
) -> Outcome<bool> {
    let regex = compiled_regex(call.evaluator, &pattern, read_flags(&flags)?)?;
    Ok(next_match(&mut regex.search(&text).max_bytes(call.meter().room()), call.meter())?.is_some())
}

enum Piece<'r> {
    Literal(&'r str),
    Group(usize),
}

/// `$1` is a group, and `\$` and `\\` are escapes.
fn read_replacement(
    mut rest: &str,
    group_count: usize,
) -> Outcome<smallvec::SmallVec<[Piece<'_>; 4]>> {
    let whole = rest;
    let mut pieces = smallvec::SmallVec::new();
    while let Some(index) = rest.find(['$', '\\']) {
        pieces.push(Piece::Literal(&rest[..index]));
        let (sign, after) = rest[index..].split_at(1);
        if sign == "\\" && after.starts_with(['$', '\\']) {
            pieces.push(Piece::Literal(&after[..1]));
            rest = &after[1..];
            continue;
        }
        // With two groups, `$12` is the first and a 2.
        let digits = after
            .bytes()
            .take_while(u8::is_ascii_digit)
            .take(if sign == "$" { 18 } else { 0 })
            .count();
        let numbers = (1..=digits).filter_map(|len| Some((len, after[..len].parse().ok()?)));
        let Some((len, group)) =
            numbers.take_while(|&(_, group)| group <= group_count.max(9)).last()
        else {
            return Err(fault!(
                FORX0004,
                "expected $ and a digit, \\$ or \\\\ in the replacement {}",
                Quoted(whole)
            ));
        };
        pieces.push(Piece::Group(group));
        rest = &after[len..];
    }
    pieces.push(Piece::Literal(rest));
    Ok(pieces)
}

fn replace<'a>(
    call: &mut Call<'_, 'a>,
    text: Text<'a>,
    pattern: Read<'_>,
    replacement: Read<'_>,
    flags: Read<'_>,
) -> Outcome<Text<'a>> {
    let flags = read_flags(&flags)?;
    let regex = compiled_to_split(call, &pattern, flags)?;
    let pieces = if flags.is_literal() {
        smallvec::smallvec![Piece::Literal(&replacement)]
    } else {
        read_replacement(&replacement, regex.group_count())?
    };
    let meter = call.meter();
    let mut search = regex.search(&text).max_bytes(meter.room());
    let mut replaced = TextBuilder::default();
    let mut done = 0;
    while let Some(found) = next_match(&mut search, meter)? {
        replaced.push(&text[done..found.start], meter)?;
        for piece in &pieces {
            match piece {
                Piece::Literal(literal) => replaced.push(literal, meter)?,
                Piece::Group(group) => {
                    replaced.push(&text[search.group(*group).unwrap_or_default()], meter)?
                }
            }
        }
        done = found.end;
    }
    if done == 0 {
        return Ok(text.clone());
    }
    replaced.push(&text[done..], meter).map(|()| replaced.finish())
}

fn tokenize_at_spaces<'a>(call: &mut Call<'_, 'a>, text: Text<'a>) -> Outcome<Sequence<'a>> {
    match text {
        Text::Borrowed(text) => Sequence::collect(words(text).map(Atomic::string), call.meter()),
        _ => Sequence::collect(
            words(&text).map(|word| Atomic::string(Text::copy_of(word))),
            call.meter(),
        ),
    }
}

fn tokenize<'a>(
    call: &mut Call<'_, 'a>,
    text: Text<'a>,
    pattern: Read<'_>,
    flags: Read<'_>,
) -> Outcome<Sequence<'a>> {
    let regex = compiled_to_split(call, &pattern, read_flags(&flags)?)?;
    if text.is_empty() {
        return Ok(Sequence::EMPTY);
    }
    let meter = call.meter();
    let mut search = regex.search(&text).max_bytes(meter.room());
    let mut tokens = SequenceBuilder::default();
    let mut done = 0;
    while let Some(separator) = next_match(&mut search, meter)? {
        tokens.push(Atomic::string(text.part(done..separator.start)).into(), meter)?;
        done = separator.end;
    }
    tokens.push(Atomic::string(text.part(done..text.len())).into(), meter)?;
    tokens.finish(meter)
}

fn analyze_string<'a>(
    call: &mut Call<'_, 'a>,
    text: Text<'a>,
    pattern: Read<'_>,
    flags: Read<'_>,
) -> Outcome<Node<'a>> {
    let regex = compiled_to_split(call, &pattern, read_flags(&flags)?)?;
    let meter = call.meter();
    let mut search = regex.search(&text).max_bytes(meter.room());
    let mut tree = TreeBuilder::without_document();
    tree.start("analyze-string-result", &[], meter)?;
    let mut done = 0;
    loop {
        let found = next_match(&mut search, meter)?;
        let between = &text[done..found.as_ref().map_or(text.len(), |found| found.start)];
        if !between.is_empty() {
            tree.start("non-match", &[], meter)?;
            tree.text(between, meter)?;
            tree.end();
        }
        let Some(found) = found else { return tree.finish() };
        done = found.end;
        tree.start("match", &[], meter)?;
        add_groups(&mut tree, (&regex, &search), &text, (0, found), meter)?;
    }
}

/// Fills and ends the element of a group, which has the groups inside it as children.
fn add_groups(
    tree: &mut TreeBuilder,
    (regex, search): (&Regex, &Search<'_>),
    text: &str,
    (group, span): (usize, Range<usize>),
    meter: &mut Meter,
) -> Outcome<()> {
    meter.descend()?;
    meter.spend(regex.group_count() as u64)?;
    let mut inner = Vec::from_iter(
        regex.groups_in(group).filter_map(|inner| Some((inner, search.group(inner)?))),
    );
    inner.sort_by_key(|(_, span)| (span.start, span.end));
    let mut done = span.start;
    for (number, inner_span) in inner {
        // In `((a)|b)+` the inner group may be left from an earlier round.
        if inner_span.start >= done && inner_span.end <= span.end {
            tree.text(&text[done..inner_span.start], meter)?;
            done = inner_span.end;
            tree.start("group", &[("nr", &number.to_string())], meter)?;
            add_groups(tree, (regex, search), text, (number, inner_span), meter)?;
        }
    }
    tree.text(&text[done..span.end], meter)?;
    tree.end();
    Ok(())
}
