//! JSON: §17.4 and §17.5.

use std::sync::Arc;

use super::Call;
use super::texts::read_text;
use crate::evaluate::{Arguments, Evaluator};
use crate::fault::Outcome;
use crate::json::{self, Duplicates, Strings};
use crate::meter::Meter;
use crate::values::{
    AtomicType, Item, ItemType, Map, Node, Occurrence, Sequence, SequenceType, Signature, Text,
};

functions! {
    "parse-json(xs:string?, [map(*)]) as item()?" => parse_json(text, options),
    "json-doc(xs:string?, [map(*)]) as item()?" => json_doc(uri, options),
    "json-to-xml(xs:string?, [map(*)]) as document-node()?" => json_to_xml(text, options),
    "xml-to-json(node()?, [map(*)]) as xs:string?" => xml_to_json(node, options),
}

/// The options `escape` and `fallback`.
struct StringOptions<'e, 'a> {
    evaluator: &'e mut Evaluator<'a>,
    keeps_escapes: bool,
    fallback: Option<Item<'a>>,
}

impl Strings for StringOptions<'_, '_> {
    fn meter(&mut self) -> &mut Meter {
        &mut self.evaluator.meter
    }

    fn keeps_escapes(&self) -> bool {
        self.keeps_escapes
    }

    fn replacement_for(&mut self, escape: &str) -> Outcome<String> {
        let Some(fallback) = &self.fallback else { return Ok(char::REPLACEMENT_CHARACTER.into()) };
        let replacement =
            self.evaluator.call(fallback, Arguments::from_iter([escape.to_owned().into()]))?;
        Ok(replacement.only_atomic().map(|text| text.to_text().to_string()).unwrap_or_default())
    }
}

fn string_options<'e, 'a>(
    call: &'e mut Call<'_, 'a>,
    options: Option<&Map<'a>>,
) -> Outcome<StringOptions<'e, 'a>> {
    // Nothing more is accepted with it, as the standard allows.
    call.boolean_option(options, "liberal")?;
    let keeps_escapes = call.boolean_option(options, "escape")?.unwrap_or(false);
    let string = SequenceType::new(ItemType::Atomic(AtomicType::String), Occurrence::Once);
    let function = ItemType::Function(Arc::new(Signature::new(vec![string.clone()], string)));
    let fallback =
        call.option(options, "fallback", &SequenceType::new(function, Occurrence::Once))?;
    if keeps_escapes && fallback.is_some() {
        return Err(fault!(FOJS0005, "the option \"fallback\" has no use with \"escape\""));
    }
    Ok(StringOptions {
        evaluator: call.evaluator,
        keeps_escapes,
        fallback: fallback.and_then(|function| function.get(0)),
    })
}

fn parse_json<'a>(
    call: &mut Call<'_, 'a>,
    text: Option<Text<'a>>,
    options: Option<Map<'a>>,
) -> Outcome<Sequence<'a>> {
    let choices = [
        ("reject", Duplicates::Reject),
        ("use-first", Duplicates::UseFirst),
        ("use-last", Duplicates::UseLast),
    ];
    let duplicates =
        call.choice(options.as_ref(), "duplicates", &choices)?.unwrap_or(Duplicates::UseFirst);
    let mut strings = string_options(call, options.as_ref())?;
    text.map_or(Ok(Sequence::EMPTY), |text| json::to_value(&text, duplicates, &mut strings))
}

fn json_doc<'a>(
    call: &mut Call<'_, 'a>,
    reference: Option<Text<'a>>,
    options: Option<Map<'a>>,
) -> Outcome<Sequence<'a>> {
    let text = reference.map(|reference| read_text(call, &reference, None)).transpose()?;
    parse_json(call, text, options)
}

fn json_to_xml<'a>(
    call: &mut Call<'_, 'a>,
    text: Option<Text<'a>>,
    options: Option<Map<'a>>,
) -> Outcome<Option<Node<'a>>> {
    let choices = [
        ("reject", Duplicates::Reject),
        ("use-first", Duplicates::UseFirst),
        ("retain", Duplicates::Retain),
    ];
    let duplicates =
        call.choice(options.as_ref(), "duplicates", &choices)?.unwrap_or(Duplicates::Retain);
    if call.boolean_option(options.as_ref(), "validate")? == Some(true) {
        return Err(fault!(
            FOJS0004,
            "the option \"validate\" needs a processor that knows schemas"
        ));
    }
    let base_uri = call.settings().base_uri.as_deref();
    let mut strings = string_options(call, options.as_ref())?;
    text.map(|text| json::to_tree(&text, duplicates, base_uri, &mut strings)).transpose()
}

fn xml_to_json<'a>(
    call: &mut Call<'_, 'a>,
    node: Option<Node<'a>>,
    options: Option<Map<'a>>,
) -> Outcome<Option<Text<'a>>> {
    let indents = call.boolean_option(options.as_ref(), "indent")?.unwrap_or(false);
    node.map(|node| json::from_tree(&node, indents, call.meter())).transpose()
}
