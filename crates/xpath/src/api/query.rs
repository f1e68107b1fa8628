//! One question in one call.

use quick_dom::{Document, Node};
use quick_sax::Error;

use super::{Context, FromValue, Options, Value};

/// Asks a document or a node one question. The expression can use the document's prefixes, and a bare name also
/// matches in a default namespace.
///
/// ```
/// use quick_dom::Element;
/// use quick_xpath::{Document, Query};
///
/// let shop = Document::parse("<shop><item id='a1'>Tea</item><item id='b7'>Jam</item></shop>")?;
/// let items: Vec<Element> = shop.query("//item[matches(@id, '^[a-c]')]")?;
/// assert_eq!(items[1].query::<String>("upper-case(.)")?, "JAM");
///
/// // Give a user's text as a variable, and never paste it in.
/// assert_eq!(shop.query_with::<String>("//item[@id = $id]", [("id", "a1".into())])?, "Tea");
/// # Ok::<(), quick_xpath::Error>(())
/// ```
pub trait Query<'a>: Into<Context<'a>> {
    /// The value of an expression, as [the Rust type](FromValue) that you ask for.
    fn query<T: FromValue<'a>>(self, expression: &str) -> Result<T, Error> {
        self.query_with(expression, [])
    }

    /// As [`query`](Self::query), with the values of variables.
    fn query_with<T: FromValue<'a>>(
        self,
        expression: &str,
        variables: impl IntoIterator<Item = (&'a str, Value<'a>)>,
    ) -> Result<T, Error> {
        let context = variables
            .into_iter()
            .fold(self.into(), |context, (name, value)| context.variable(name, value));
        Options::new().document_names(true).compile(expression)?.evaluate(context)
    }
}

impl<'a> Query<'a> for &'a Document {}
impl<'a> Query<'a> for Node<'a> {}
impl<'a> Query<'a> for &Value<'a> {}
