//! What an expression gives, in either version of XPath.

use quick_dom::xpath::{Selected, Value};
use quick_dom::{Error, Limits};
use serde_json::json;

use super::markup::Markup;

pub(super) enum Answer<'d> {
    Older(Value<'d>),
    Newer {
        value: quick_xpath::Value<'d>,
        /// In the 1.0 mode a million is printed as in 1.0, and not as `1.0E6`.
        is_compatible: bool,
    },
}

/// One result, which is printed on a line.
pub(super) enum Item<'d> {
    /// A node of the file or the record.
    Node(Selected<'d>),
    /// With its text, and that as JSON.
    Other { text: String, json: String },
}

impl<'d> Answer<'d> {
    pub(super) fn len(&self) -> usize {
        match self {
            Answer::Older(value) => value.as_nodes().map_or(1, |nodes| nodes.len()),
            Answer::Newer { value, .. } => value.len(),
        }
    }

    /// Whether it has nothing but false and the empty string.
    pub(super) fn is_negative(&self) -> bool {
        match self {
            Answer::Older(value) => {
                matches!(value, Value::Boolean(_) | Value::String(_)) && !value.boolean()
            }
            Answer::Newer { value, .. } => value.iter().all(|value| match &*value.type_name() {
                "xs:boolean" => value.to_string() == "false",
                name => name.starts_with("xs:") && value.to_string().is_empty(),
            }),
        }
    }

    /// With `markup`, a node of another tree gives its markup and not its text.
    pub(super) fn item(
        &self,
        index: usize,
        markup: Option<&Markup>,
        limits: Limits,
    ) -> Result<Item<'d>, Error> {
        let (item, is_compatible) = match self {
            Answer::Older(Value::Nodes(nodes)) => {
                return Ok(Item::Node(nodes.get(index).expect("it is below the length")));
            }
            Answer::Older(value) => return Ok(Item::of_older(value)),
            Answer::Newer { value, is_compatible } => {
                (value.item(index).expect("it is below the length"), *is_compatible)
            }
        };
        if let Some(node) = item.as_node() {
            // Only a node of the file can be had apart from the value.
            if let Ok(own) = item.to() {
                return Ok(Item::Node(own));
            }
            let text = markup.map_or_else(
                || Ok(node.text_content().into_owned()),
                |markup| markup.text_of_foreign(&node),
            )?;
            return Ok(Item::Other { json: json!(text).to_string(), text });
        }
        match &*item.type_name() {
            "xs:double" if is_compatible => Ok(Item::of_older(&Value::Number(item.to()?))),
            // JSON has no NaN.
            "xs:double" | "xs:float" if !item.to::<f64>()?.is_finite() => {
                Ok(Item::Other { text: item.to_string(), json: "null".to_owned() })
            }
            name if name.starts_with("xs:") => {
                Ok(Item::Other { text: item.to_string(), json: item.to_json_within(limits)? })
            }
            _ => item.to_json_within(limits).map(|json| Item::Other { text: json.clone(), json }),
        }
    }
}

impl Item<'_> {
    fn of_older(value: &Value<'_>) -> Self {
        let json = match value {
            Value::Boolean(truth) => json!(truth),
            // XPath's own spelling has no `.0`. JSON has no NaN.
            Value::Number(_) => serde_json::from_str(&value.string()).unwrap_or_default(),
            _ => json!(value.string()),
        };
        Item::Other { text: value.string(), json: json.to_string() }
    }
}
