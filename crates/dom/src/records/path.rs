//! Which elements are records.

use quick_sax::syntax::{is_name, split_name};
use quick_sax::{Error, ErrorKind, Name};

/// One bit for each step: whether the steps up to that one match, ending at some element.
pub(super) type Matched = u64;

#[derive(Clone, Debug)]
pub(super) struct PathStep {
    /// `None` matches any namespace, and an empty one none.
    namespace: Option<String>,
    name: String,
}

impl PathStep {
    /// Its name without any prefix. A wildcard has none.
    pub(super) fn local_name(&self) -> Option<&str> {
        if self.name == "*" { None } else { Some(split_name(&self.name).1) }
    }

    pub(super) fn matches(&self, name: &Name<'_>) -> bool {
        let by_prefix = self.namespace.is_none() && *name == &*self.name;
        (self.name == "*" || name.local_name() == self.name || by_prefix)
            && self
                .namespace
                .as_deref()
                .is_none_or(|uri| name.namespace_uri().unwrap_or_default() == uri)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum MatchBy {
    Name,
    NameOrWildcard,
}

/// The steps of all the alternatives, end to end.
#[derive(Clone, Debug, Default)]
pub(super) struct RecordPath {
    text: String,
    steps: Vec<PathStep>,
    /// The steps that begin an alternative, those of them that may match below the root, and the
    /// steps that end one.
    firsts: Matched,
    firsts_anywhere: Matched,
    lasts: Matched,
}

impl RecordPath {
    pub(super) fn parse(path: &str) -> Result<Self, Error> {
        let mut parsed = RecordPath { text: path.to_owned(), ..RecordPath::default() };
        let mut rest = Some(path);
        while let Some(text) = rest {
            rest = parsed.add_alternative(text).ok_or_else(|| {
                let forms = "names such as page, feed/entry, /list/*, {namespace}entry or node|way";
                Error::new(
                    ErrorKind::NotSupported,
                    format!("{path:?} is no record path: expected {forms}"),
                )
            })?;
        }
        Ok(parsed)
    }

    /// Reads up to the next `|`, and gives what follows that. The outer `None` is a fault.
    fn add_alternative<'p>(&mut self, path: &'p str) -> Option<Option<&'p str>> {
        let first = Matched::checked_shl(1, self.steps.len() as u32)?;
        self.firsts |= first;
        // As in XPath, `//item` is found at any depth. So is a bare `item`.
        let from_root = path.strip_prefix('/').filter(|rest| !rest.starts_with('/'));
        if from_root.is_none() {
            self.firsts_anywhere |= first;
        }
        let mut rest = from_root.or(path.strip_prefix("//")).unwrap_or(path);
        loop {
            let (namespace, text) = match rest.strip_prefix('{') {
                Some(braced) => braced.split_once('}').map(|(uri, text)| (Some(uri), text))?,
                None => (None, rest),
            };
            let (name, after) = text.split_at(text.find(['/', '|']).unwrap_or(text.len()));
            let name = if after.starts_with('|') { name.trim_end() } else { name };
            if !(name == "*" || is_name(name)) {
                return None;
            }
            let bit = Matched::checked_shl(1, self.steps.len() as u32)?;
            self.steps
                .push(PathStep { namespace: namespace.map(str::to_owned), name: name.to_owned() });
            match after.strip_prefix('/') {
                Some(next_step) => rest = next_step,
                None => {
                    self.lasts |= bit;
                    return Some(after.strip_prefix('|').map(str::trim_start));
                }
            }
        }
    }

    /// What matches at an element, given what did at its parent.
    pub(super) fn advance(&self, parent: Option<Matched>, name: &Name<'_>) -> Matched {
        self.advance_by(parent, |step| step.matches(name))
    }

    #[inline]
    fn advance_by(&self, parent: Option<Matched>, fits: impl Fn(&PathStep) -> bool) -> Matched {
        // A parent that ended an alternative would be a record, so no bit runs over into the next.
        let candidates = parent.map_or(self.firsts, |parent| parent << 1 | self.firsts_anywhere);
        let steps = self.steps.iter().enumerate();
        let steps = steps.filter(|(bit, step)| candidates >> bit & 1 == 1 && fits(step));
        steps.map(|(bit, _)| 1 << bit).sum()
    }

    /// Whether a child of this name would be a record, if its namespace, which is not known, were right.
    pub(super) fn could_match(&self, parent: Option<Matched>, qname: &str, by: MatchBy) -> bool {
        self.is_complete(self.advance_by_name(parent, qname, by))
    }

    /// Likewise, whether it would be no record, but one could lie inside it.
    pub(super) fn could_hold_records(&self, parent: Option<Matched>, qname: &str) -> bool {
        let matched = self.advance_by_name(parent, qname, MatchBy::NameOrWildcard);
        !self.is_complete(matched) && self.may_match_inside(matched)
    }

    /// Likewise, whether a step of the path names it.
    pub(super) fn names_group(&self, parent: Option<Matched>, qname: &str) -> bool {
        self.advance_by_name(parent, qname, MatchBy::Name) != 0
    }

    fn advance_by_name(&self, parent: Option<Matched>, qname: &str, by: MatchBy) -> Matched {
        let fits = |step: &PathStep| match step.local_name() {
            Some(_) => step.name == qname || step.name == split_name(qname).1,
            None => by == MatchBy::NameOrWildcard,
        };
        self.advance_by(parent, fits)
    }

    pub(super) fn steps(&self) -> &[PathStep] {
        &self.steps
    }

    pub(super) fn as_str(&self) -> &str {
        &self.text
    }

    pub(super) fn is_complete(&self, matched: Matched) -> bool {
        matched & self.lasts != 0
    }

    /// Whether a record can lie inside an element at which this much matches.
    pub(super) fn may_match_inside(&self, matched: Matched) -> bool {
        matched | self.firsts_anywhere != 0
    }
}
