//! What a transformation reads.

use std::fmt;
use std::path::{Path, PathBuf};

use quick_dom::{Document, Element, Node};
use quick_sax::InputSource;
use quick_xpath::Value;

/// The source of a transformation.
///
/// XML that is still to be parsed converts into one: a string, bytes, a path or an [`InputSource`]. So does a
/// [`Document`], a record or a node, which is not changed. So does any [`Value`], to whose items the templates are applied.
pub struct Input<'a>(pub(super) Form<'a>);

pub(super) enum Form<'a> {
    Unparsed(InputSource<'a>),
    Owned(Box<Document>),
    Value(Value<'a>),
}

macro_rules! inputs_from {
    ($form:ident: $($source:ty),*) => {$(
        impl<'a> From<$source> for Input<'a> {
            fn from(source: $source) -> Self {
                Input(Form::$form(source.into()))
            }
        }
    )*};
}

inputs_from!(Unparsed: &'a str, &'a String, String, &'a [u8], &'a Vec<u8>, Vec<u8>, &Path, &PathBuf, PathBuf, InputSource<'a>);
inputs_from!(Value: &'a Document, Node<'a>, Element<'a>, Value<'a>);
inputs_from!(Owned: Document);

impl fmt::Debug for Input<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Form::Unparsed(source) => source.fmt(f),
            Form::Owned(document) => document.fmt(f),
            Form::Value(value) => value.fmt(f),
        }
    }
}
