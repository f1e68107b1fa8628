//! The text of an error, in its parts.

use std::fmt::{Display, Write};

use super::Remedy;

#[derive(Clone, Debug)]
pub(super) struct Message {
    bare: String,
    path: Option<String>,
    /// The rule of a schema that is broken at the path.
    rule: Option<String>,
    remedy: Option<Remedy>,
    /// What follows all the other parts.
    ending: Option<String>,
    /// All the parts as one text, if there is more than the bare message.
    whole: Option<String>,
}

impl Message {
    pub(super) fn new(bare: String) -> Self {
        Message { bare, path: None, rule: None, remedy: None, ending: None, whole: None }
    }

    pub(super) fn bare(&self) -> &str {
        &self.bare
    }

    pub(super) fn path(&self) -> Option<&str> {
        self.path.as_deref()
    }

    pub(super) fn remedy(&self) -> Option<Remedy> {
        self.remedy
    }

    pub(super) fn whole(&self) -> &str {
        self.whole.as_deref().unwrap_or(&self.bare)
    }

    pub(super) fn prepend(&mut self, start: &str) {
        self.bare.insert_str(0, start);
        self.join();
    }

    pub(super) fn append(&mut self, note: &str) {
        self.bare.push_str(note);
        self.join();
    }

    pub(super) fn set_path(&mut self, path: String, rule: Option<String>) {
        self.path = Some(path);
        self.rule = rule;
        self.join();
    }

    pub(super) fn set_remedy(&mut self, remedy: Option<Remedy>) {
        self.remedy = remedy;
        self.join();
    }

    pub(super) fn set_ending(&mut self, ending: String) {
        self.ending = Some(ending);
        self.join();
    }

    fn join(&mut self) {
        let has_parts = self.path.is_some() || self.remedy.is_some() || self.ending.is_some();
        self.whole = has_parts.then(|| self.with_advice(self.remedy));
    }

    /// `PATH: BARE; ADVICE`, or if there is a rule, `BARE; ADVICE [PATH, RULE]`.
    pub(super) fn with_advice(&self, advice: Option<impl Display>) -> String {
        let mut text = match (&self.path, &self.rule) {
            (Some(path), None) => format!("{path}: {}", self.bare),
            _ => self.bare.clone(),
        };
        // Writing to a string cannot fail.
        if let Some(advice) = advice {
            _ = write!(text, "; {advice}");
        }
        if let (Some(path), Some(rule)) = (&self.path, &self.rule) {
            _ = write!(text, " [{path}, {rule}]");
        }
        text + self.ending.as_deref().unwrap_or_default()
    }
}
