//! An expression where one of XPath 1.0 is expected: as a column of a table, a key of a diff, and so on.

use std::sync::Arc;

use quick_dom::engine::{NamespaceTest, Tree};
use quick_dom::xpath::{self as old, Engine, NodeSet};
use quick_sax::Error;
use quick_sax::event::XSI_NAMESPACE;

use super::{Context, Value, XPath};
use crate::namespaces;
use crate::values::{Atomic, Described, Sequence};

type Prepare = Arc<dyn for<'a> Fn(Context<'a>) -> Context<'a> + Send + Sync>;

struct Embedded {
    xpath: XPath,
    prepare: Prepare,
    /// Whether it picks nodes. They are then put into document order, and any other item is an error.
    sorts_nodes: bool,
}

impl XPath {
    /// The expression in the type of quick-dom's XPath 1.0, which its diff and quick-serde's tables take.
    /// `prepare` can add to the context of each evaluation.
    ///
    /// That type knows only nodes of one tree in document order, a string, a double and a boolean. Any other
    /// value comes as its text, a map or an array as JSON, and several values with `; ` between them.
    ///
    /// ```
    /// use quick_xpath::{Document, XPath};
    ///
    /// let initial = XPath::new("replace(/name, '^(.).*', '$1.')")?.into_dom(|context| context);
    /// assert_eq!(Document::parse("<name>Ada</name>")?.select_string(&initial)?, "A.");
    /// # Ok::<(), quick_xpath::Error>(())
    /// ```
    pub fn into_dom(
        self,
        prepare: impl for<'a> Fn(Context<'a>) -> Context<'a> + Send + Sync + 'static,
    ) -> old::XPath {
        self.embedded(Arc::new(prepare), false)
    }

    /// As [`into_dom`](Self::into_dom), for picking nodes, where their order does not matter.
    #[doc(hidden)]
    pub fn into_dom_selection(
        self,
        prepare: impl for<'a> Fn(Context<'a>) -> Context<'a> + Send + Sync + 'static,
    ) -> old::XPath {
        self.embedded(Arc::new(prepare), true)
    }

    fn embedded(self, prepare: Prepare, sorts_nodes: bool) -> old::XPath {
        // These say what the name of a new attribute means.
        let settings = self.program().source.settings();
        let options = old::Options::new()
            .document_names(settings.uses_document_names)
            .fallback_namespace("xsi", XSI_NAMESPACE);
        let options = settings
            .namespaces
            .iter()
            .fold(options, |options, (prefix, uri)| options.namespace(prefix, uri));
        old::XPath::of_engine(
            self.clone().as_str(),
            options,
            Embedded { xpath: self, prepare, sorts_nodes },
        )
    }
}

impl Embedded {
    fn context<'a>(&self, old: &old::Context<'a>) -> Result<Context<'a>, Error> {
        let (position, size) = old.position_and_size();
        let mut context = Context::new(old.selected()?).position(position, size);
        if old.allows_unknown_prefixes() {
            context = context.allow_unknown_prefixes(true);
        }
        for name in self.xpath.variables() {
            let value = match old.value_of(&name).cloned() {
                Some(old::Value::Nodes(nodes)) => Value::from(nodes),
                Some(old::Value::String(text)) => text.into(),
                Some(old::Value::Number(number)) => number.into(),
                Some(old::Value::Boolean(truth)) => truth.into(),
                None => continue,
            };
            context = context.variable(name, value);
        }
        Ok((self.prepare)(context))
    }
}

/// The items as a set, if they are all nodes of the tree.
fn as_nodes<'a>(items: &Sequence<'a>, tree: &Tree<'a>, may_sort: bool) -> Option<NodeSet<'a>> {
    let identity = (tree.document_serial(), tree.root());
    let places = items.iter().map(|item| {
        item.as_node().filter(|node| node.tree_identity() == identity).map(|node| node.place())
    });
    let mut places = places.collect::<Option<Vec<_>>>()?;
    if !may_sort && !places.is_sorted_by(|&one, &other| tree.order(one, other).is_lt()) {
        return None;
    }
    tree.sort(&mut places);
    Some(NodeSet::new(tree, places))
}

/// The double that stands for a number, if it prints just the same.
fn as_double(number: &Atomic<'_>) -> Option<f64> {
    let double = number.to_f64()?;
    let is_same = match number {
        Atomic::Exact(exact, _) => {
            exact.digits_on_heap() == 0 && double.to_string() == exact.to_string()
        }
        Atomic::Float(float) => double.to_string() == float.to_string(),
        _ => true,
    };
    is_same.then_some(double)
}

impl Engine for Embedded {
    fn evaluate<'a>(&self, old: &old::Context<'a>) -> Result<old::Value<'a>, Error> {
        let tree = Tree::around(old.selected()?.into(), u64::MAX);
        self.xpath.run(self.context(old)?, |evaluator, body, focus| {
            let items = evaluator.value(body, focus)?;
            if let Some(nodes) = as_nodes(&items, &tree, self.sorts_nodes) {
                return Ok(old::Value::Nodes(nodes));
            }
            if old.is_condition() {
                return items
                    .truth()
                    .map(old::Value::Boolean)
                    .map_err(|fault| fault.at(body.offset()));
            }
            if self.sorts_nodes
                && let Some(other) = items.iter().find(|item| {
                    !item.as_node().is_some_and(|node| {
                        node.tree_identity() == (tree.document_serial(), tree.root())
                    })
                })
            {
                return Err(fault!(
                    XPTY0004,
                    "the expression must select nodes of the file, but gives {}",
                    other.described()
                )
                .at(body.offset()));
            }
            Ok(match (items.only_atomic(), items.only_atomic().and_then(as_double)) {
                (Some(Atomic::Boolean(truth)), _) => old::Value::Boolean(*truth),
                (_, Some(number)) => old::Value::Number(number),
                _ => old::Value::String(super::value::joined(&items, "; ", &mut evaluator.meter)?),
            })
        })
    }

    fn unknown_prefixes(&self, node: quick_dom::Node<'_>) -> Vec<&str> {
        let tree = Tree::around(node, u64::MAX);
        let is_known = |prefix: &str| {
            NamespaceTest::by_document(&tree, Some(prefix)).is_some()
                || namespaces::usual_uri(prefix).is_some()
        };
        let prefixes = self.xpath.program().mentions.prefixes.iter();
        prefixes.map(String::as_str).filter(|prefix| !is_known(prefix)).collect()
    }

    fn missing_attributes(&self) -> Vec<(old::XPath, String)> {
        // The text has been compiled before, so only a stack that is nearly full could make this fail.
        let programs =
            crate::syntax::compile_lacking(&self.xpath.program().source).into_iter().flatten();
        programs
            .map(|(program, name)| (XPath::of(program).embedded(self.prepare.clone(), true), name))
            .collect()
    }

    fn names(&self) -> &[String] {
        &self.xpath.program().mentions.names
    }

    fn looks_upwards(&self) -> bool {
        self.xpath.program().mentions.looks_upwards
    }

    fn looks_beside(&self) -> bool {
        self.xpath.program().mentions.looks_sideways
    }
}
