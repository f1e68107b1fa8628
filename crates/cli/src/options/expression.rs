//! An XPATH argument, with its prefixes and variables.

use quick_dom::xpath::{Context, NodeSet, Options, Value, XPath};
use quick_dom::{Error, ErrorKind, Name};
use quick_sax::event::XSI_NAMESPACE;

use super::mistakes;
use super::newer::Newer;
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
    /// Give $NAME a number, as for //item[$n]
    #[arg(long = "number", value_name = "NAME=NUMBER", value_parser = named_number)]
    numbers: Vec<(String, f64)>,
    /// Follow XPath 3.1 strictly, with exact decimals [default: 1.0, and its compatibility mode for what is newer]
    #[arg(long = "xpath", value_name = "VERSION", value_parser = ["3.1"])]
    strict_version: Option<String>,
}

pub(crate) enum Compiled {
    Older(Box<XPath>),
    Newer(Box<Newer>),
}

impl Compiled {
    pub(crate) fn for_value(self) -> XPath {
        match self {
            Compiled::Older(xpath) => *xpath,
            Compiled::Newer(newer) => newer.for_value(),
        }
    }
}

pub(crate) fn pair(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text
        .split_once('=')
        .filter(|(name, _)| quick_sax::syntax::is_name(name))
        .ok_or("expected a name, = and a value")?;
    Ok((name.to_owned(), value.to_owned()))
}

fn named_number(text: &str) -> Result<(String, f64), &'static str> {
    let (name, number) = pair(text)?;
    Ok((name, number.parse().map_err(|_| "expected a number after =")?))
}

impl Bindings {
    /// An expression that is XPath 1.0 runs as that, unless `--xpath` says otherwise.
    pub(crate) fn compile_in_its_version(
        &self,
        text: &str,
        reading: &Reading,
    ) -> Result<Compiled, Aborted> {
        mistakes::check_expression(text)?;
        if self.strict_version.is_none()
            && let Ok(xpath) = self.compile_older(text, reading)
        {
            return Ok(Compiled::Older(xpath.into()));
        }
        let xpath = self
            .compile_newer(text, reading)
            .map_err(|error| Job::abort(Status::BadRules, "XPATH", &error))?;
        if xpath.may_lose_digits() {
            reading.warn("this computes in doubles, as XPath 1.0 does; --xpath 3.1 keeps decimals and integers exact")?;
        }
        Ok(Compiled::Newer(Newer::new(xpath, self.strict_version.is_none(), reading).into()))
    }

    /// For picking the nodes to work on.
    pub(crate) fn compile(&self, text: &str, reading: &Reading) -> Result<XPath, Aborted> {
        Ok(match self.compile_in_its_version(text, reading)? {
            Compiled::Older(xpath) => *xpath,
            Compiled::Newer(newer) => newer.for_selection(),
        })
    }

    /// For a column, a key or a condition.
    pub(crate) fn compile_value(&self, text: &str, reading: &Reading) -> Result<XPath, Aborted> {
        self.compile_in_its_version(text, reading).map(Compiled::for_value)
    }

    fn compile_newer(&self, text: &str, reading: &Reading) -> Result<quick_xpath::XPath, Error> {
        let is_compatible = self.strict_version.is_none();
        let mut options = quick_xpath::Options::new()
            .document_names(true)
            .compatibility_mode(is_compatible)
            .limits(reading.limits());
        for (prefix, uri) in &self.namespaces {
            options = options.namespace(prefix, uri);
        }
        for (name, value) in &self.variables {
            options = options.constant(name, quick_xpath::Value::untyped(value));
        }
        for (name, number) in &self.numbers {
            // So `--number n=3` serves `1 to $n`, and a price stays exact.
            let literal = quick_xpath::XPath::new(&number.to_string())
                .and_then(|literal| literal.evaluate(()));
            options = options.constant(name, literal.unwrap_or(quick_xpath::Value::from(*number)));
        }
        let xpath = options.compile(text)?;
        // No evaluation could give a variable a value, and this one says which lacks it.
        if xpath.variables().next().is_some() {
            xpath.holds(())?;
        }
        Ok(xpath)
    }

    fn compile_older(&self, text: &str, reading: &Reading) -> Result<XPath, Error> {
        let mut options = Options::new()
            .document_names(true)
            .string_functions()
            .fallback_namespace("xsi", XSI_NAMESPACE);
        for (prefix, uri) in &self.namespaces {
            options = options.namespace(prefix, uri);
        }
        for (name, value) in &self.variables {
            options = options.constant(name, value);
        }
        for (name, number) in &self.numbers {
            options = options.constant_number(name, *number);
        }
        if let Some(steps) = reading.xpath_steps() {
            options = options.max_steps(steps);
        }
        options.compile(text)
    }

    pub(crate) fn compile_values(
        &self,
        texts: &[String],
        reading: &Reading,
    ) -> Result<Vec<XPath>, Aborted> {
        texts.iter().map(|text| self.compile_value(text, reading)).collect()
    }

    /// The text that `--var` gives a name.
    pub(crate) fn variable(&self, name: &str) -> Option<&str> {
        self.variables.iter().rfind(|(own, _)| own == name).map(|(_, value)| &**value)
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

    /// As [`Self::prefixes`], for XML that goes in at `scope`.
    pub(crate) fn prefixes_at(&self, scope: quick_dom::Node<'_>) -> Vec<(&str, &str)> {
        let mut prefixes = self.prefixes();
        if self.namespace_of("xsi:").is_none() && scope.lookup_namespace_uri(Some("xsi")).is_none()
        {
            prefixes.push(("xsi", XSI_NAMESPACE));
        }
        prefixes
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

/// The nodes that an expression finds. Any other value is an error.
pub(crate) fn select<'a>(
    xpath: &XPath,
    context: impl Into<Context<'a>>,
) -> Result<NodeSet<'a>, Error> {
    match xpath.evaluate(context)? {
        Value::Nodes(nodes) => Ok(nodes),
        value => Err(Error::new(
            ErrorKind::Expression,
            format!("XPATH must select nodes, but gives the value {:?}", value.string()),
        )),
    }
}
