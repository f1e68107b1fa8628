//! An XPATH argument, with its prefixes and variables.

use quick_dom::xpath::{Context, NodeSet, Options, Value, XPath};
use quick_dom::{Error, ErrorKind, Name, Node};

use crate::job::Job;
use crate::status::Status;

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
        .filter(|it| quick_sax::is_name(it.0))
        .ok_or("expected a name, = and a value")?;
    Ok((name.to_owned(), value.to_owned()))
}

impl Bindings {
    pub(crate) fn compile(&self, text: &str) -> Result<Expression<'_>, Status> {
        let options = Options::new().document_names(true);
        let options =
            self.namespaces.iter().fold(options, |all, (prefix, uri)| all.namespace(prefix, uri));
        let xpath =
            Job::prepare("XPATH", |_| options.compile(text)).map_err(|_| Status::BadRules)?;
        Ok(Expression { xpath, bindings: self })
    }

    /// A new name. Its prefix means what `-n` says, or else what it does where the name is put.
    pub(crate) fn name<'a>(&'a self, qname: &'a str) -> Name<'a> {
        let prefix = qname.split_once(':').map(|it| it.0);
        match self.namespaces.iter().rfind(|it| Some(&*it.0) == prefix) {
            Some((_, uri)) => Name::with_namespace(Some(uri), qname),
            None => Name::new(qname),
        }
    }
}

pub(crate) struct Expression<'b> {
    xpath: XPath,
    bindings: &'b Bindings,
}

impl Expression<'_> {
    pub(crate) fn evaluate<'a>(&self, node: Node<'a>) -> Result<Value<'a>, Error> {
        let variables = self.bindings.variables.iter();
        self.xpath.evaluate(
            variables
                .fold(Context::new(node), |all, (name, value)| all.variable(name, value.clone())),
        )
    }

    pub(crate) fn select<'a>(&self, node: Node<'a>) -> Result<NodeSet<'a>, Error> {
        match self.evaluate(node)? {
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
