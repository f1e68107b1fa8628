//! What was in an input where a path of records has matched nothing.

use std::collections::HashSet;
use std::fmt;

use quick_sax::error::Quoted;
use quick_sax::{Error, ErrorKind, Name};

use super::path::RecordPath;
use crate::similarity::letters_apart;

/// So many names are remembered as having been compared already.
const MOST_NAMES: usize = 1024;

/// A path names only so many of the innermost elements.
const MOST_STEPS: usize = 12;

/// The parts of the error that [`Parser::require_records`](crate::Parser::require_records) gives.
#[derive(Clone, Debug)]
pub struct NoMatch {
    name: String,
    namespace: Option<String>,
    path: String,
}

impl NoMatch {
    /// What lies behind an error, if that is about a path which has matched nothing.
    pub fn of(error: &Error) -> Option<&NoMatch> {
        error.downcast_ref()
    }

    /// The name in the input that comes nearest to one in the path, as it is written there.
    pub fn nearest_name(&self) -> &str {
        &self.name
    }

    /// The namespace of that name.
    pub fn nearest_namespace(&self) -> Option<&str> {
        self.namespace.as_deref()
    }

    /// A path that leads to the first element of that name, such as `/wiki/page`.
    pub fn nearest_path(&self) -> &str {
        &self.path
    }
}

impl fmt::Display for NoMatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the nearest name is {}, at {}", Quoted(&self.name), Quoted(&self.path))?;
        match &self.namespace {
            Some(uri) => write!(f, " in the namespace {}", Quoted(uri)),
            None => Ok(()),
        }
    }
}

impl std::error::Error for NoMatch {}

/// How far a name is from a step. The nearer is the lesser.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Distance {
    Matches,
    /// With none, only the case, the prefix or the namespace differs.
    Letters(usize),
}

/// For one step of the path, the element that has come nearest to it.
#[derive(Clone)]
struct Nearest {
    distance: Distance,
    element: NoMatch,
}

/// Looks at the elements for as long as none has been a record.
#[derive(Default)]
pub(super) struct NameSearch {
    open: Vec<String>,
    has_seen_child: bool,
    compared: HashSet<String>,
    for_steps: Vec<Option<Nearest>>,
    /// For a path that has only wildcards.
    first: Option<NoMatch>,
}

impl NameSearch {
    /// `depth` is how many elements are around this one.
    pub(super) fn see(&mut self, name: Name<'_>, depth: usize, path: &RecordPath) {
        self.open.truncate(depth);
        self.open.push(name.qname().chars().take(Quoted::SHOWN).collect());
        self.has_seen_child |= depth > 0;
        if self.compared.contains(name.qname()) {
            return;
        }
        if self.compared.len() == MOST_NAMES {
            self.compared.clear();
        }
        if name.qname().len() <= Quoted::SHOWN {
            self.compared.insert(name.qname().to_owned());
        }
        if self.first.is_none() {
            self.first = Some(self.describe(name));
        }
        self.for_steps.resize(path.steps().len(), None);
        for (index, step) in path.steps().iter().enumerate() {
            let Some(wanted) = step.local_name() else { continue };
            let distance = if step.matches(&name) {
                Distance::Matches
            } else {
                Distance::Letters(letters_apart(wanted, name.local_name()))
            };
            if self.for_steps[index].as_ref().is_none_or(|nearest| distance < nearest.distance) {
                self.for_steps[index] = Some(Nearest { distance, element: self.describe(name) });
            }
        }
    }

    fn describe(&self, name: Name<'_>) -> NoMatch {
        let left_out = self.open.len().saturating_sub(MOST_STEPS);
        let start = if left_out > 0 { "//" } else { "/" };
        NoMatch {
            name: name.qname().to_owned(),
            namespace: name.namespace_uri().map(String::from),
            path: start.to_owned() + &self.open[left_out..].join("/"),
        }
    }

    /// For an input that has ended with no record. An empty root is no error.
    pub(super) fn finish(self, path: &RecordPath) -> Result<(), Error> {
        let all = self.for_steps.iter().flatten();
        // If each step has its name somewhere, it is the way to the last one that is wrong.
        let at_fault =
            all.clone().find(|nearest| nearest.distance != Distance::Matches).or(all.last());
        let nearest = at_fault.map(|nearest| nearest.element.clone()).or(self.first);
        match nearest {
            Some(nearest) if self.has_seen_child => {
                let message = format!("no element matches {}; {nearest}", Quoted(path.as_str()));
                Err(Error::new(ErrorKind::Value, message).with_quoted_cause(nearest))
            }
            _ => Ok(()),
        }
    }
}
