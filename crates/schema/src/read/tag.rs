//! One element of a schema file, and the values of its attributes.

use std::rc::Rc;

use quick_datatypes::checking::{read_boolean, read_count};
use quick_datatypes::compiling::schema_error;
use quick_datatypes::wording::{one_of, quoted};
use quick_datatypes::{refuse, require};
use quick_sax::syntax::{trimmed, words};
use quick_sax::{Error, Location};

use super::scope::Scope;
use super::vocabulary::{Attr, TagName};
use crate::components::{Derivations, Occurs};

/// Its shape has been checked against the grammar, and its annotations are gone.
#[derive(Debug)]
pub(super) struct Tag {
    pub(super) name: TagName,
    pub(super) attributes: Vec<(Attr, String)>,
    pub(super) children: Vec<Tag>,
    pub(super) scope: Rc<Scope>,
    pub(super) at: Location,
}

impl Tag {
    /// An attribute's value as it stands.
    pub(super) fn text(&self, attribute: Attr) -> Option<&str> {
        self.attributes
            .iter()
            .find(|&&(name, _)| name == attribute)
            .map(|(_, value)| value.as_str())
    }

    /// An attribute's value without the white space around it.
    pub(super) fn token(&self, attribute: Attr) -> Option<&str> {
        self.text(attribute).map(trimmed)
    }

    /// An attribute that the grammar requires.
    pub(super) fn required(&self, attribute: Attr) -> &str {
        self.token(attribute).expect("the grammar requires the attribute")
    }

    /// No more names than this are in its attributes. One can have many, as `xpath="p:a|p:b"` has.
    pub(super) fn most_names(&self) -> u64 {
        let words = self.attributes.iter().flat_map(|(_, value)| words(value));
        words.flat_map(|word| word.split(['|', '/'])).count() as u64
    }

    pub(super) fn has(&self, attribute: Attr) -> bool {
        self.text(attribute).is_some()
    }

    pub(super) fn child(&self, names: &[TagName]) -> Option<&Tag> {
        self.children.iter().find(|child| names.contains(&child.name))
    }

    /// The child of a tag that the grammar gives exactly one.
    pub(super) fn only_child(&self) -> &Tag {
        self.children.first().expect("the grammar requires the child")
    }

    pub(super) fn flag(&self, attribute: Attr) -> Result<Option<bool>, Error> {
        let read = |text| read_boolean(text).ok_or_else(|| self.wrong(attribute, "true or false"));
        self.token(attribute).map(read).transpose()
    }

    /// The meaning of an attribute that holds one of some keywords.
    pub(super) fn keyword<T: Copy>(
        &self,
        attribute: Attr,
        meanings: &[(&str, T)],
    ) -> Result<Option<T>, Error> {
        let Some(word) = self.token(attribute) else { return Ok(None) };
        match meanings.iter().find(|&&(keyword, _)| keyword == word) {
            Some(&(_, meaning)) => Ok(Some(meaning)),
            None => Err(self.wrong(
                attribute,
                &one_of(&meanings.iter().map(|&(keyword, _)| quoted(keyword)).collect::<Vec<_>>()),
            )),
        }
    }

    /// `form` or one of its defaults.
    pub(super) fn is_qualified(&self, attribute: Attr) -> Result<Option<bool>, Error> {
        self.keyword(attribute, &[("qualified", true), ("unqualified", false)])
    }

    /// `block`, `final` or one of their defaults. `#all` is all that is `allowed`.
    pub(super) fn derivations(
        &self,
        attribute: Attr,
        allowed: &str,
        default: Derivations,
    ) -> Result<Derivations, Error> {
        let read = |list: &str| {
            words(list).try_fold(Derivations::NONE, |set, word| {
                if allowed.contains(word) { Some(set | Derivations::named(word)?) } else { None }
            })
        };
        let set = match self.token(attribute) {
            None => read(allowed).map(|all| all & default),
            Some("#all") => read(allowed),
            Some(list) => read(list),
        };
        set.ok_or_else(|| self.wrong(attribute, &format!("#all, or any of: {allowed}")))
    }

    /// Particle Correct.
    pub(super) fn occurs(&self) -> Result<Occurs, Error> {
        let count = |attribute, expected| match self.token(attribute) {
            Some(text) => read_count(text).ok_or_else(|| self.wrong(attribute, expected)),
            None => Ok(1),
        };
        let min = count(Attr::MinOccurs, "a whole number")?;
        if self.token(Attr::MaxOccurs) == Some("unbounded") {
            return Ok(Occurs { min, max: None });
        }
        let max = count(Attr::MaxOccurs, "a whole number or \"unbounded\"")?;
        require!(
            min <= max,
            &self.at,
            "p-props-correct.2.1",
            "minOccurs is {min}, but maxOccurs only {max}"
        );
        Ok(Occurs { min, max: Some(max) })
    }

    /// Refuses a `ref` beside anything that would belong to a declaration.
    pub(super) fn check_bare_reference(&self, allowed: &[Attr], rule: &str) -> Result<(), Error> {
        let others = self.attributes.iter().filter(|(name, _)| !allowed.contains(name));
        let attributes = others.map(|(name, _)| name.as_str());
        match attributes.chain(self.children.iter().map(|child| child.name.as_str())).next() {
            Some(extra) => {
                refuse!(&self.at, rule, "an {} with ref cannot have {extra} too", self.name)
            }
            None => Ok(()),
        }
    }

    /// The error for an attribute whose value is not what is `expected`.
    pub(super) fn wrong(&self, attribute: Attr, expected: &str) -> Error {
        let value = quoted(self.text(attribute).unwrap_or_default());
        schema_error(
            &self.at,
            "s4s-att-invalid-value",
            format_args!("{attribute} is {value}; expected {expected}"),
        )
    }
}
