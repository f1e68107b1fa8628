//! Values as text, by XSLT and XQuery Serialization 3.1.

mod adaptive;
mod html;
mod html_names;
mod json;
mod markup;
mod parameters;
mod reading;
mod substitution;
mod xml;

use self::html::Html;
use self::markup::PlainText;
pub(crate) use self::parameters::{Method, Parameters};
use self::xml::Xml;
use crate::fault::Outcome;
use crate::meter::Meter;
use crate::values::{Sequence, Text};

pub(crate) fn to_text(
    items: &Sequence<'_>,
    parameters: &Parameters,
    meter: &mut Meter,
) -> Outcome<Text<'static>> {
    meter.spend(64)?;
    match parameters.method {
        Method::Xml | Method::Xhtml => {
            markup::write(items, Xml::new(parameters, meter)?, parameters, meter)
        }
        Method::Html => markup::write(items, Html::new(parameters), parameters, meter),
        Method::Text => markup::write(items, PlainText::new(parameters), parameters, meter),
        Method::Json => json::write(items, parameters, meter),
        Method::Adaptive => adaptive::write(items, parameters, meter),
    }
}
