//! An expression that another crate evaluates, so that it can stand wherever an [`XPath`] can.

use quick_sax::Error;

use super::{Context, Value, XPath};
use crate::view::Node;

/// What quick-xpath implements. Each method is for that of the same name of [`XPath`].
#[allow(missing_docs, reason = "the trait says it for all")]
pub trait Engine: Send + Sync {
    fn evaluate<'a>(&self, context: &Context<'a>) -> Result<Value<'a>, Error>;
    fn unknown_prefixes(&self, node: Node<'_>) -> Vec<&str>;
    fn missing_attributes(&self) -> Vec<(XPath, String)>;
    /// Those of elements, and with an `@` those of attributes.
    fn names(&self) -> &[String];
    fn looks_upwards(&self) -> bool;
    fn looks_beside(&self) -> bool;
}
