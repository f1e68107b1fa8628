//! Reads JSON by either mapping into a tree.

use std::borrow::Cow;
use std::rc::Rc;

use json_event_parser::JsonEvent;
use quick_sax::error::{Limit, Quoted, Remedy};
use quick_sax::syntax::is_name;
use quick_sax::{Error, ErrorKind};

use super::FromJson;
use super::tokens::Tokens;
use super::tree::{ElementId, Tree};

/// An array has its key once, and XML has it for each item. Beyond this length, that is growth.
const FREE_NAME_BYTES: usize = 128;

const DEFAULT_RECORD: &str = "item";

/// An object or an array that is open. With no element, it stands for the document.
#[derive(Clone)]
enum Open {
    Object(Option<ElementId>),
    /// Each item is an element of this name.
    Array(Option<ElementId>, Rc<str>),
    /// JsonML's array for an element, after its name. Only the next item can be the attributes.
    ExactStart(ElementId),
    ExactChildren(ElementId),
}

pub(super) struct TreeReader<'r, 't> {
    settings: &'r FromJson,
    tokens: &'r mut Tokens<'t>,
    tree: Tree<'t>,
    open: Vec<Open>,
    growth: u64,
}

impl<'r, 't> TreeReader<'r, 't> {
    pub(super) fn new(settings: &'r FromJson, tokens: &'r mut Tokens<'t>) -> Self {
        TreeReader { settings, tokens, tree: Tree::default(), open: Vec::new(), growth: 0 }
    }

    /// Reads the values that make one document.
    pub(super) fn read(mut self) -> Result<Tree<'t>, Error> {
        let FromJson { root, record, is_exact, makes_series, .. } = self.settings;
        let root =
            root.as_deref().map(|name| self.add_element(None, self.name(name)?)).transpose()?;
        let takes_all = root.is_some() && !makes_series;
        let has_records = record.is_some()
            || root.is_some()
                && (self.tokens.is_before_array() || takes_all && self.tokens.has_second_value());
        let record = self.name(record.as_deref().unwrap_or(DEFAULT_RECORD))?;
        // No lines are a root with no records.
        while !(takes_all && has_records && self.tokens.is_at_end()) {
            match (self.tokens.next()?, root) {
                (JsonEvent::StartArray, _) if *is_exact => self.start_exact(root)?,
                (_, _) if *is_exact => {
                    return Err(
                        self.error("expected an element of JsonML, such as [\"a\", \"text\"]")
                    );
                }
                (token, _) if has_records => self.add_member(root, record.clone(), token)?,
                (token, Some(root)) => self.fill(root, token)?,
                (JsonEvent::StartObject, None) => self.open.push(Open::Object(None)),
                (_, None) => {
                    return Err(self.needs_root("expected an object whose one key names the root"));
                }
            }
            while let Some(open) = self.open.last().cloned() {
                self.step(open)?;
            }
            if !takes_all || self.tokens.is_at_end() {
                break;
            }
        }
        if self.tree.is_empty() {
            return Err(self.needs_root("this JSON has no key that names a root"));
        }
        Ok(self.tree)
    }

    /// Reads the next member or item of what is open.
    fn step(&mut self, open: Open) -> Result<(), Error> {
        if let (Open::ExactStart(element), Some(last)) = (&open, self.open.last_mut()) {
            *last = Open::ExactChildren(*element);
        }
        match (open, self.tokens.next()?) {
            (_, JsonEvent::EndObject | JsonEvent::EndArray) => drop(self.open.pop()),
            (Open::Object(element), JsonEvent::ObjectKey(key)) => self.read_member(element, key)?,
            (Open::Array(..), JsonEvent::StartArray) => {
                return Err(self.error("an array in an array has no name for its items"));
            }
            (Open::Array(parent, name), token) => self.add_member(parent, name, token)?,
            (Open::ExactStart(element), JsonEvent::StartObject) => {
                while let JsonEvent::ObjectKey(name) = self.tokens.next()? {
                    self.read_attribute(element, name)?;
                }
            }
            (Open::ExactStart(element) | Open::ExactChildren(element), JsonEvent::StartArray) => {
                self.start_exact(Some(element))?
            }
            (
                Open::ExactStart(element)
                | Open::ExactChildren(element)
                | Open::Object(Some(element)),
                token,
            ) => self.add_text(element, token)?,
            (Open::Object(None), _) => return Err(self.error("expected a key")),
        }
        Ok(())
    }

    fn read_member(&mut self, element: Option<ElementId>, key: Cow<'t, str>) -> Result<(), Error> {
        let is_about_element = key == "#text" || key.starts_with('@');
        match element {
            None if is_about_element => {
                Err(self
                    .needs_root(&format!("the key {} needs an element around it", Quoted(&key))))
            }
            Some(element) if key == "#text" => {
                let token = self.tokens.next()?;
                self.add_text(element, token)
            }
            Some(element) if is_about_element => {
                let name = match key {
                    Cow::Borrowed(key) => Cow::Borrowed(&key[1..]),
                    Cow::Owned(key) => Cow::Owned(key[1..].to_owned()),
                };
                self.read_attribute(element, name)
            }
            _ => {
                let name = self.name(&key)?;
                let token = self.tokens.next()?;
                self.add_member(element, name, token)
            }
        }
    }

    fn add_member(
        &mut self,
        parent: Option<ElementId>,
        name: Rc<str>,
        token: JsonEvent<'t>,
    ) -> Result<(), Error> {
        if token == JsonEvent::StartArray {
            self.open.push(Open::Array(parent, name));
            return Ok(());
        }
        let element = self.add_element(parent, name)?;
        self.fill(element, token)
    }

    fn fill(&mut self, element: ElementId, token: JsonEvent<'t>) -> Result<(), Error> {
        if token == JsonEvent::StartObject {
            self.open.push(Open::Object(Some(element)));
            return Ok(());
        }
        self.add_text(element, token)
    }

    fn start_exact(&mut self, parent: Option<ElementId>) -> Result<(), Error> {
        let JsonEvent::String(name) = self.tokens.next()? else {
            return Err(
                self.error("expected the name of an element, with which an array of JsonML begins")
            );
        };
        let element = self.add_element(parent, self.name(&name)?)?;
        self.open.push(Open::ExactStart(element));
        Ok(())
    }

    fn add_element(
        &mut self,
        parent: Option<ElementId>,
        name: Rc<str>,
    ) -> Result<ElementId, Error> {
        if parent.is_none() && !self.tree.is_empty() {
            return Err(self.needs_root(&format!("{} would be a second root", Quoted(&name))));
        }
        let limits = &self.settings.limits;
        self.growth += name.len().saturating_sub(FREE_NAME_BYTES) as u64;
        if !limits.allows_growth(self.growth, self.tokens.offset() as u64) {
            return Err(self.here(limits.error(Limit::Growth, "repeating the name of an array")));
        }
        let element = self.tree.add_element(parent, name, self.tokens.offset());
        if self.tree.depth(element) > limits.max_depth {
            return Err(self.here(limits.error(Limit::Depth, "the JSON")));
        }
        Ok(element)
    }

    fn read_attribute(&mut self, element: ElementId, name: Cow<'t, str>) -> Result<(), Error> {
        self.check_name(&name)?;
        let token = self.tokens.next()?;
        let value = self.text_of(token)?;
        if self.tree.add_attribute(element, name, value) > self.settings.limits.max_attributes {
            return Err(self.here(self.settings.limits.error(Limit::Attributes, "this object")));
        }
        Ok(())
    }

    fn add_text(&mut self, element: ElementId, token: JsonEvent<'t>) -> Result<(), Error> {
        let text = self.text_of(token)?;
        self.tree.add_text(element, text);
        Ok(())
    }

    /// A number keeps its spelling, so `1.10` loses no digit.
    fn text_of(&self, token: JsonEvent<'t>) -> Result<Cow<'t, str>, Error> {
        match token {
            JsonEvent::String(text) | JsonEvent::Number(text) => Ok(text),
            JsonEvent::Boolean(value) => Ok(if value { "true" } else { "false" }.into()),
            JsonEvent::Null => Ok(Cow::default()),
            _ => {
                Err(self
                    .error("expected a text, a number or a boolean here, and no object or array"))
            }
        }
    }

    fn name(&self, key: &str) -> Result<Rc<str>, Error> {
        self.check_name(key).map(|()| key.into())
    }

    fn check_name(&self, key: &str) -> Result<(), Error> {
        if is_name(key) {
            Ok(())
        } else {
            Err(self.error(&format!("the key {} is no XML name", Quoted(key))))
        }
    }

    fn needs_root(&self, message: &str) -> Error {
        self.error(message)
            .with_remedy(self.settings.root.is_none().then_some(Remedy::NameJsonRoot))
    }

    fn error(&self, message: &str) -> Error {
        self.here(Error::new(ErrorKind::Value, message))
    }

    fn here(&self, error: Error) -> Error {
        self.tokens.locate(error, self.tokens.offset())
    }
}
