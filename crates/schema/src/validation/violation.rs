//! One way in which a document breaks its schema.

use std::fmt;

use quick_datatypes::wording::{KEPT_ALTERNATIVES, nearest_counting, one_of, quoted};
use quick_dom::NodeId;
use quick_sax::error::Remedy;
use quick_sax::{Error, ErrorKind, Name};

use super::errors::Errors;
use super::meter::Meter;
use crate::components::{NameId, Names};
use crate::unread::Unread;

/// The parts of a validation error. The [`Error`] that it lies in has the line and the column.
///
/// ```
/// # let schema = quick_schema::Schema::parse("<schema xmlns='http://www.w3.org/2001/XMLSchema'>
/// #   <element name='order'><complexType><sequence><element name='price'/></sequence></complexType></element></schema>")?;
/// let errors = schema.validate("<order><prise/></order>").unwrap_err();
/// let violation = quick_schema::Violation::of(&errors[0]).unwrap();
/// assert_eq!(violation.path(), "/order/prise");
/// assert_eq!(violation.rule(), "cvc-complex-type.2.4");
/// assert_eq!((violation.found(), violation.near_miss()), ("prise", Some("price")));
/// # Ok::<(), quick_schema::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Violation {
    rule: String,
    found: String,
    expected: Vec<String>,
    near_miss: Option<NearMiss>,
    /// What is wrong, and what was expected, in words.
    problem: String,
    advice: String,
    remedy: Option<Remedy>,
    path: String,
    node: Option<NodeId>,
}

#[derive(Clone, Debug)]
enum NearMiss {
    /// A local name or a value that is spelt a little otherwise.
    Spelling(String),
    /// The same local name in another namespace. `expanded` is `{namespace}name`.
    Namespace { local: String, expanded: String },
}

impl Violation {
    /// The violation behind an error, if it is one. Of [`Errors`] made into one error, the first.
    pub fn of(error: &Error) -> Option<&Violation> {
        error.downcast_ref::<Errors>().map_or(Some(error), |all| all.first())?.downcast_ref()
    }

    /// The name of the rule in the specification, such as `cvc-pattern-valid`.
    pub fn rule(&self) -> &str {
        &self.rule
    }

    /// The element or attribute, as in `/order/item[2]/@price`. The first of a name has no index.
    /// A path of more than a kilobyte begins with `…`.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// The name or the value at fault. It is empty where something is missing.
    pub fn found(&self) -> &str {
        &self.found
    }

    /// What would have been valid there, in the words of the message: at most 256 alternatives.
    pub fn expected(&self) -> &[String] {
        &self.expected
    }

    /// What was probably meant: a local name, a value, or `{namespace}name` if only that is wrong.
    pub fn near_miss(&self) -> Option<&str> {
        let (NearMiss::Spelling(text) | NearMiss::Namespace { expanded: text, .. }) =
            self.near_miss.as_ref()?;
        Some(text)
    }

    /// The element, if a tree was checked.
    pub fn node(&self) -> Option<NodeId> {
        self.node
    }

    #[cold]
    pub(super) fn new(rule: &str, found: &str, problem: String) -> Self {
        Violation {
            rule: rule.to_owned(),
            found: found.to_owned(),
            expected: Vec::new(),
            near_miss: None,
            problem,
            advice: String::new(),
            remedy: None,
            path: String::new(),
            node: None,
        }
    }

    /// Tells of the file that might have declared what is missing.
    pub(super) fn noting(mut self, unread: Option<&Unread>) -> Self {
        if let Some(unread) = unread {
            self.problem.extend(["; ", unread.why()]);
            self.remedy = unread.remedy();
        }
        self
    }

    pub(super) fn expecting(mut self, mut expected: Vec<String>) -> Self {
        self.problem += &format!("; expected {}", one_of(&expected));
        expected.truncate(KEPT_ALTERNATIVES);
        Violation { expected, ..self }
    }

    pub(super) fn suggesting(self, near_miss: Option<&str>) -> Self {
        let Some(near) = near_miss else { return self };
        Violation {
            advice: format!("; did you mean {}?", quoted(near)),
            near_miss: Some(NearMiss::Spelling(near.to_owned())),
            ..self
        }
    }

    /// Suggests the one of `allowed` that `found` comes close to.
    pub(super) fn suggesting_name(
        self,
        found: Name<'_>,
        allowed: &[NameId],
        names: &Names,
        meter: &mut Meter,
    ) -> Self {
        let namesakes = allowed.iter().filter(|&&name| names.local(name) == found.local_name());
        let Some(namespace) = namesakes.map(|&name| names.uri(names.namespace(name))).min() else {
            let locals = allowed.iter().map(|&name| names.local(name));
            let near = meter.counting(|steps| nearest_counting(found.local_name(), locals, steps));
            return self.suggesting(near);
        };
        let [own, right] =
            [found.namespace_uri().unwrap_or_default(), namespace].map(Names::describe_namespace);
        let local = found.local_name().to_owned();
        let near_miss =
            Some(NearMiss::Namespace { expanded: format!("{{{namespace}}}{local}"), local });
        Violation { advice: format!("; it is in {own}, but belongs in {right}"), near_miss, ..self }
    }

    /// After [`Self::suggesting_name`], the local name that was probably meant.
    pub(super) fn meant_local_name(&self) -> Option<&str> {
        let (NearMiss::Spelling(local) | NearMiss::Namespace { local, .. }) =
            self.near_miss.as_ref()?;
        Some(local)
    }

    pub(super) fn is_misspelling(&self) -> bool {
        matches!(self.near_miss, Some(NearMiss::Spelling(_)))
    }

    /// About how much memory it takes.
    pub(super) fn size(&self) -> usize {
        self.found.len()
            + self.path.len()
            + self
                .expected
                .iter()
                .map(|alternative| alternative.len() + size_of::<String>())
                .sum::<usize>()
    }

    pub(super) fn placed(self, path: String, node: Option<NodeId>) -> Self {
        Violation { path, node, ..self }
    }

    pub(super) fn into_error(self) -> Error {
        Error::new(ErrorKind::Invalid, format!("{}{}", self.problem, self.advice))
            .with_path_and_rule(&self.path, &self.rule)
            .with_remedy(self.remedy)
            .with_quoted_cause(self)
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{} [{}, {}]", self.problem, self.advice, self.path, self.rule)
    }
}

impl std::error::Error for Violation {}
