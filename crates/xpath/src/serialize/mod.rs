//! Values as text, by XSLT and XQuery Serialization 3.1.
//!
//! [`walk`] goes through the nodes, and tells a [`Markup`](markup::Markup) what it meets. Each method that writes
//! nodes is one such handler, and all write to an [`Output`].

mod adaptive;
mod content_type;
mod events;
mod html;
mod html_names;
mod json;
mod markup;
mod output;
mod parameters;
mod plain_text;
mod prefixes;
mod reading;
mod walk;
mod xhtml;
mod xhtml_1_0;
mod xml;

use std::io::Write;

use self::content_type::WithContentType;
pub use self::events::send_events;
use self::html::Html;
use self::output::Output;
pub use self::parameters::Method;
pub use self::parameters::Parameters;
use self::plain_text::PlainText;
pub use self::prefixes::Prefixes;
use self::walk::walk;
use self::xhtml::Xhtml;
use self::xhtml_1_0::ForOldBrowsers;
use self::xml::Xml;
use crate::fault::Outcome;
use crate::meter::Meter;
use crate::values::{Sequence, Text};

pub(crate) fn to_text(
    items: &Sequence<'_>,
    parameters: &Parameters,
    meter: &mut Meter,
) -> Outcome<Text<'static>> {
    to_string(items, parameters, meter).map(Text::from)
}

/// It has only the characters that the encoding has, but is not encoded.
pub fn to_string(
    items: &Sequence<'_>,
    parameters: &Parameters,
    meter: &mut Meter,
) -> Outcome<String> {
    let mut output = Output::in_memory(parameters);
    write_to(&mut output, items, meter)?;
    output.finish(meter)
}

pub fn to_bytes(
    items: &Sequence<'_>,
    parameters: &Parameters,
    sink: &mut dyn Write,
    meter: &mut Meter,
) -> Outcome<()> {
    let mut output = Output::to_sink(parameters, sink, meter)?;
    write_to(&mut output, items, meter)?;
    output.finish(meter).map(drop)
}

/// As [`to_bytes`], but they count as a value does.
pub fn to_bytes_in_memory(
    items: &Sequence<'_>,
    parameters: &Parameters,
    bytes: &mut Vec<u8>,
    meter: &mut Meter,
) -> Outcome<()> {
    let text = to_string(items, parameters, meter)?;
    let mut output = Output::to_sink(parameters, bytes, meter)?;
    output.push(&text, meter)?;
    output.finish(meter).map(drop)
}

fn write_to(output: &mut Output<'_>, items: &Sequence<'_>, meter: &mut Meter) -> Outcome<()> {
    meter.spend(64)?;
    let parameters = output.parameters();
    match parameters.method {
        Method::Xml => walk(items, Xml::new(output, meter)?, parameters, meter),
        Method::Xhtml => {
            let xhtml = Xhtml::new(Xml::new(output, meter)?, parameters);
            let markup = WithContentType::new(xhtml, parameters);
            if parameters.follows_xsltproc && !parameters.is_html5() {
                return walk(items, ForOldBrowsers::new(markup), parameters, meter);
            }
            walk(items, markup, parameters, meter)
        }
        Method::Html => {
            walk(items, WithContentType::new(Html::new(output)?, parameters), parameters, meter)
        }
        Method::Text => walk(items, PlainText::new(output), parameters, meter),
        Method::Json => output.push_encodable(&json::write(items, parameters, meter)?, meter),
        Method::Adaptive => {
            output.push_encodable(&adaptive::write(items, parameters, meter)?, meter)
        }
    }
}
