//! One call for one question.

use std::borrow::Cow;

use quick_sax::{Error, ErrorKind};

use super::evaluate::Evaluation;
use super::{Context, NodeSet, Options, Selected, Value, XPath};
use crate::document::Document;
use crate::engine::{Tree, string_value_of};
use crate::view::Node;

/// What [`select`](Node::select) and its siblings take. It converts from:
///
/// - a string, whose names are read [as the document writes them](Options::document_names);
/// - an `&`[`XPath`];
/// - a pair of either and its variables, as in `("//a[@id = $id]", [("id", "7")])`. For variables of
///   several types, give each as a [`Value`].
#[derive(Clone, Debug)]
pub struct Query<'q, 'a> {
    expression: Expression<'q>,
    variables: Vec<(String, Value<'a>)>,
}

#[derive(Clone, Copy, Debug)]
enum Expression<'q> {
    Text(&'q str),
    Compiled(&'q XPath),
}

impl<'q> From<&'q str> for Query<'q, '_> {
    fn from(text: &'q str) -> Self {
        Query { expression: Expression::Text(text), variables: Vec::new() }
    }
}

impl<'q> From<&'q String> for Query<'q, '_> {
    fn from(text: &'q String) -> Self {
        text.as_str().into()
    }
}

impl<'q> From<&'q XPath> for Query<'q, '_> {
    fn from(xpath: &'q XPath) -> Self {
        Query { expression: Expression::Compiled(xpath), variables: Vec::new() }
    }
}

impl<'q, 'a, Q, I, N, V> From<(Q, I)> for Query<'q, 'a>
where
    Q: Into<Query<'q, 'a>>,
    I: IntoIterator<Item = (N, V)>,
    N: Into<String>,
    V: Into<Value<'a>>,
{
    fn from((query, variables): (Q, I)) -> Self {
        let mut query = query.into();
        query
            .variables
            .extend(variables.into_iter().map(|(name, value)| (name.into(), value.into())));
        query
    }
}

impl<'a> Query<'_, 'a> {
    fn ask<T>(
        self,
        at: Context<'a>,
        question: impl FnOnce(&Evaluation<'a, '_>) -> Result<T, Error>,
        answer: impl FnOnce(Value<'a>) -> T,
    ) -> Result<T, Error> {
        let xpath = match self.expression {
            Expression::Text(text) => {
                Cow::Owned(XPath::with_options(text, Options::new().document_names(true))?)
            }
            Expression::Compiled(xpath) => Cow::Borrowed(xpath),
        };
        let context = self
            .variables
            .into_iter()
            .fold(at, |context, (name, value)| context.variable(name, value));
        xpath.ask(&context, question, answer)
    }
}

fn nodes_of(value: Value<'_>) -> Result<NodeSet<'_>, Error> {
    match value {
        Value::Nodes(nodes) => Ok(nodes),
        other => {
            let message = format!(
                "expected an expression that gives nodes, found one that gives {}",
                other.type_name()
            );
            Err(Error::new(ErrorKind::Expression, message))
        }
    }
}

/// The same five methods for each kind of context.
macro_rules! select_methods {
    ($receiver:ty $(, $lifetime:lifetime)?) => {
        /// The nodes that an [XPath](crate::xpath) expression selects from here, in document order.
        #[doc(alias = "xpath")]
        pub fn select<$($lifetime,)? 'q>(self: $receiver, query: impl Into<Query<'q, 'a>>) -> Result<NodeSet<'a>, Error> {
            nodes_of(query.into().ask(self.into(), |evaluation| evaluation.whole_value(), |value| value)?)
        }

        /// The first node that [`select`](Self::select) would give. It stops there.
        pub fn select_first<$($lifetime,)? 'q>(self: $receiver, query: impl Into<Query<'q, 'a>>) -> Result<Option<Selected<'a>>, Error> {
            Ok(nodes_of(query.into().ask(self.into(), |evaluation| evaluation.first_of_value(), |value| value)?)?.first())
        }

        /// The value of an expression as a string. Of nodes, that is the text of the first, or `""`.
        pub fn select_string<$($lifetime,)? 'q>(self: $receiver, query: impl Into<Query<'q, 'a>>) -> Result<String, Error> {
            Ok(query.into().ask(self.into(), |evaluation| evaluation.first_of_value(), |value| value)?.string())
        }

        /// The value of an expression as a number, which is NaN for what is none.
        pub fn select_number<$($lifetime,)? 'q>(self: $receiver, query: impl Into<Query<'q, 'a>>) -> Result<f64, Error> {
            Ok(query.into().ask(self.into(), |evaluation| evaluation.first_of_value(), |value| value)?.number())
        }

        /// The value of an expression as a boolean. Of nodes, that is whether there is one.
        pub fn select_boolean<$($lifetime,)? 'q>(self: $receiver, query: impl Into<Query<'q, 'a>>) -> Result<bool, Error> {
            query.into().ask(Context::new(self).for_condition(), |evaluation| evaluation.whole_boolean(), |value| value.boolean())
        }
    };
}

impl<'a> crate::view::CharacterData<'a> {
    /// The text joined with all the text, CDATA and references beside it, as XPath sees it.
    #[doc(alias = "wholeText")]
    pub fn whole_text(self) -> Cow<'a, str> {
        let whole = Tree::item_of(*self).map(|item| string_value_of(item.node_beside(*self)));
        whole.unwrap_or_default()
    }
}

impl<'a> Node<'a> {
    select_methods!(Self);
}

impl<'a> Selected<'a> {
    select_methods!(Self);
}

/// ## XPath
impl Document {
    select_methods!(&'a Self, 'a);
}
