//! Which elements are records.

use quick_sax::{Error, ErrorKind, Name, is_name};

/// One bit for each step: whether the steps up to that one match, ending at some element.
pub(super) type Matched = u64;

#[derive(Clone, Debug)]
struct Step {
    /// `None` matches any namespace, and an empty one none.
    namespace: Option<String>,
    name: String,
}

impl Step {
    fn matches(&self, name: &Name<'_>) -> bool {
        let by_prefix = self.namespace.is_none() && *name == &*self.name;
        (self.name == "*" || name.local_name() == self.name || by_prefix)
            && self
                .namespace
                .as_deref()
                .is_none_or(|uri| name.namespace_uri().unwrap_or_default() == uri)
    }
}

#[derive(Clone, Debug)]
pub(super) struct RecordPath {
    steps: Vec<Step>,
    starts_at_root: bool,
}

impl RecordPath {
    pub(super) fn parse(path: &str) -> Result<Self, Error> {
        let malformed = || {
            let forms = "names such as page, feed/entry, /list/* or {namespace}entry";
            Error::new(
                ErrorKind::NotSupported,
                format!("{path:?} is no record path: expected {forms}"),
            )
        };
        let (mut steps, mut rest) = (Vec::new(), Some(path.strip_prefix('/').unwrap_or(path)));
        while let Some(text) = rest {
            let (namespace, text) = match text.strip_prefix('{') {
                Some(braced) => braced
                    .split_once('}')
                    .map(|(uri, text)| (Some(uri), text))
                    .ok_or_else(malformed)?,
                None => (None, text),
            };
            let name;
            (name, rest) =
                text.split_once('/').map_or((text, None), |(name, rest)| (name, Some(rest)));
            if (name != "*" && !is_name(name)) || steps.len() == Matched::BITS as usize {
                return Err(malformed());
            }
            steps.push(Step { namespace: namespace.map(str::to_owned), name: name.to_owned() });
        }
        Ok(RecordPath { steps, starts_at_root: path.starts_with('/') })
    }

    /// What matches at an element, given what did at its parent.
    pub(super) fn advance(&self, parent: Option<Matched>, name: &Name<'_>) -> Matched {
        let may_start = parent.is_none() || !self.starts_at_root;
        let candidates = parent.unwrap_or(0) << 1 | Matched::from(may_start);
        let steps = self
            .steps
            .iter()
            .enumerate()
            .filter(|(bit, step)| candidates >> bit & 1 == 1 && step.matches(name));
        steps.map(|(bit, _)| 1 << bit).sum()
    }

    pub(super) fn is_complete(&self, matched: Matched) -> bool {
        matched >> (self.steps.len() - 1) == 1
    }
}
