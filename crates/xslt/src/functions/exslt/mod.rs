//! EXSLT, as xsltproc has it. Its functions take any value, and convert it as XPath 1.0 does.

mod common;
mod dates;
mod durations;
mod dynamic;
mod math;
mod sets;
mod strings;

use quick_dom::engine::Top;
use quick_xpath::engine::{Argument, Call, Item, Node, Outcome, Sequence, Text, to_number};

pub(crate) use self::dynamic::with_locals;
use super::Builtin;
use crate::construct::Content;
use crate::run::Run;

pub(super) static FAMILIES: [&[Builtin]; 7] = [
    &common::FUNCTIONS,
    &dates::FUNCTIONS,
    &durations::FUNCTIONS,
    &dynamic::FUNCTIONS,
    &math::FUNCTIONS,
    &sets::FUNCTIONS,
    &strings::FUNCTIONS,
];

/// An argument as `string()` gives it, unless it is left out.
struct AnyText<'a>(Option<Text<'a>>);

/// An argument as `number()` gives it.
struct AnyNumber(f64);

impl<'a> AnyText<'a> {
    fn or(self, default: &'a str) -> Text<'a> {
        self.0.unwrap_or(Text::Borrowed(default))
    }
}

impl<'a> Argument<'_, 'a> for AnyText<'a> {
    fn take(call: &mut Call<'_, 'a>, index: usize) -> Outcome<Self> {
        if index >= call.arity() {
            return Ok(AnyText(None));
        }
        let first = call.unchecked(index)?.get(0);
        Ok(AnyText(Some(
            first.map(|item| call.string_value(&item)).transpose()?.unwrap_or_default(),
        )))
    }
}

impl<'a> Argument<'_, 'a> for AnyNumber {
    fn take(call: &mut Call<'_, 'a>, index: usize) -> Outcome<Self> {
        let first = call.unchecked(index)?.get(0);
        first.map_or(Ok(f64::NAN), |item| number_of(&item, call)).map(AnyNumber)
    }
}

fn number_of<'a>(item: &Item<'a>, call: &mut Call<'_, 'a>) -> Outcome<f64> {
    Ok(Sequence::from(item.clone())
        .atomized(call.meter())?
        .only_atomic()
        .map_or(f64::NAN, to_number))
}

/// The children of a new document, which `fill` makes.
fn new_nodes<'a>(
    run: &Run<'a>,
    call: &mut Call<'_, 'a>,
    fill: impl FnOnce(&mut Content, &mut Call<'_, 'a>) -> Outcome<()>,
) -> Outcome<Sequence<'a>> {
    let mut content = Content::new(Top::Document, run.names());
    fill(&mut content, call)?;
    let document: Node<'a> = content.finish(None, call.meter())?;
    let tree = document.tree();
    let children = std::iter::successors(tree.first_child(document.place()), |&child| {
        tree.next_sibling(child)
    });
    Ok(Sequence::of_places(&document, Vec::from_iter(children)))
}

/// Adds an element that holds only a text.
fn add_element(
    content: &mut Content,
    name: (&str, &str),
    text: &str,
    call: &mut Call<'_, '_>,
) -> Outcome<()> {
    content.start_element(name.into(), true, call.meter())?;
    content.text(text, false, call.meter())?;
    content.end_element(call.meter())
}
