//! An XPATH argument, with its prefixes and variables.

use quick_dom::xpath::{Context, NodeSet, Options, Value, XPath};
use quick_dom::{Error, ErrorKind, Name, Node};

use super::mistakes;
use super::reading::Reading;
use crate::job::Job;
use crate::status::{Aborted, Status};

#[derive(clap::Args)]
pub(crate) struct Bindings {
    /// Bind a prefix; those of the document need no binding
    #[arg(short, long = "namespace", value_name = "PREFIX=URI", value_parser = pair)]
    namespaces: Vec<(String, String)>,
    /// Give $NAME a text
    #[arg(long = "var", value_name = "NAME=VALUE", value_parser = pair)]
    variables: Vec<(String, String)>,
}

fn pair(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text
        .split_once('=')
        .filter(|(name, _)| quick_sax::syntax::is_name(name))
        .ok_or("expected a name, = and a value")?;
    Ok((name.to_owned(), value.to_owned()))
}

impl Bindings {
    pub(crate) fn compile(&self, text: &str, reading: &Reading) -> Result<Expression<'_>, Aborted> {
        mistakes::check_expression(text)?;
        let mut options = Options::new().document_names(true).string_functions();
        for (prefix, uri) in &self.namespaces {
            options = options.namespace(prefix, uri);
        }
        if let Some(steps) = reading.xpath_steps() {
            options = options.max_steps(steps);
        }
        let xpath =
            options.compile(text).map_err(|error| Job::abort(Status::BadRules, "XPATH", &error))?;
        Ok(Expression { xpath, bindings: self })
    }

    /// A new name. Its prefix means what `-n` says, or else what it does where the name is put.
    pub(crate) fn name<'a>(&'a self, qname: &'a str) -> Name<'a> {
        match self.namespace_of(qname) {
            Some(uri) => Name::with_namespace(Some(uri), qname),
            None => Name::new(qname),
        }
    }

    /// Each prefix that `-n` binds, with its namespace.
    pub(crate) fn prefixes(&self) -> Vec<(&str, &str)> {
        self.namespaces.iter().map(|(prefix, uri)| (&**prefix, &**uri)).collect()
    }

    /// A path of records, with `{namespace}` in the place of each prefix that `-n` binds.
    pub(crate) fn record_path(&self, path: &str) -> String {
        let mut is_in_braces = false;
        let ends_step = |character| {
            is_in_braces = character == '{' || is_in_braces && character != '}';
            !is_in_braces && matches!(character, '/' | '|' | ' ')
        };
        let resolve = |step: &str| match (self.namespace_of(step), step.split_once(':')) {
            (Some(uri), Some((_, rest))) => format!("{{{uri}}}{rest}"),
            _ => step.to_owned(),
        };
        path.split_inclusive(ends_step).map(resolve).collect()
    }

    fn namespace_of(&self, qname: &str) -> Option<&str> {
        let (prefix, _) = qname.split_once(':')?;
        self.namespaces.iter().rfind(|(bound, _)| bound == prefix).map(|(_, uri)| &**uri)
    }
}

pub(crate) struct Expression<'b> {
    xpath: XPath,
    bindings: &'b Bindings,
}

impl Expression<'_> {
    pub(crate) fn xpath(&self) -> &XPath {
        &self.xpath
    }

    /// For each branch that ends in `/@name`: the elements that lack it, and that name.
    pub(crate) fn missing_attributes(&self) -> Vec<(Expression<'_>, String)> {
        let all = self.xpath.missing_attributes().into_iter();
        all.map(|(xpath, name)| (Expression { xpath, bindings: self.bindings }, name)).collect()
    }

    /// The node, with the variables.
    pub(crate) fn context<'a>(&self, node: Node<'a>) -> Context<'a> {
        let variables = self.bindings.variables.iter();
        variables.fold(Context::new(node), |all, (name, value)| all.variable(name, value.clone()))
    }

    pub(crate) fn select<'a>(&self, node: Node<'a>) -> Result<NodeSet<'a>, Error> {
        match self.xpath.evaluate(self.context(node))? {
            Value::Nodes(nodes) => Ok(nodes),
            value => Err(Error::new(
                ErrorKind::Expression,
                format!("XPATH must select nodes, but gives the value {:?}", value.string()),
            )),
        }
    }

    /// Fails the job, since the expression has found nothing in its file.
    pub(crate) fn report_no_match(&self, job: &mut Job<'_>) {
        let error =
            Error::new(ErrorKind::Value, format!("nothing matches {}", self.xpath.as_str()));
        job.report_as(Status::NoMatch, job.file(), &error);
    }
}
