//! `json-to-xml`.

use std::collections::HashSet;

use foldhash::fast::RandomState;
use quick_sax::error::Quoted;

use super::reader::{Reader, Token};
use super::strings::decoded;
use super::{Duplicates, Strings};
use crate::fault::Outcome;
use crate::values::{Node, TreeBuilder};

struct Maker<'m, 't> {
    reader: Reader<'t>,
    tree: TreeBuilder,
    duplicates: Duplicates,
    strings: &'m mut dyn Strings,
}

pub(crate) fn to_tree<'a>(
    text: &str,
    duplicates: Duplicates,
    base_uri: Option<&str>,
    strings: &mut dyn Strings,
) -> Outcome<Node<'a>> {
    let mut maker = Maker {
        reader: Reader::new(text),
        tree: TreeBuilder::with_document(base_uri)?,
        duplicates,
        strings,
    };
    maker.value(None)?;
    maker.reader.finish()?;
    maker.tree.finish()
}

impl Maker<'_, '_> {
    fn value(&mut self, key: Option<&str>) -> Outcome<()> {
        self.strings.meter().descend()?;
        let token = self.reader.value()?;
        let (name, content) = match token {
            Token::Object => ("map", "".into()),
            Token::Array => ("array", "".into()),
            Token::String(written) => ("string", decoded(written, self.strings)?),
            Token::Number(written) => ("number", written.into()),
            Token::Boolean(truth) => ("boolean", truth.to_string().into()),
            Token::Null => ("null", "".into()),
        };
        let is_escaped = |text: &str| self.strings.keeps_escapes() && text.contains('\\');
        let mut attributes = Vec::from_iter(key.map(|key| ("key", key)));
        attributes.extend(key.is_some_and(is_escaped).then_some(("escaped-key", "true")));
        attributes.extend(is_escaped(&content).then_some(("escaped", "true")));
        self.tree.start(name, &attributes, self.strings.meter())?;
        self.tree.text(&content, self.strings.meter())?;
        match token {
            Token::Object => self.entries()?,
            Token::Array => {
                while self.reader.has_member()? {
                    self.value(None)?;
                }
            }
            _ => {}
        }
        self.tree.end();
        Ok(())
    }

    fn entries(&mut self) -> Outcome<()> {
        let mut keys = HashSet::<String, RandomState>::default();
        while let Some(key) = self.reader.key()? {
            let key = decoded(key, self.strings)?;
            if self.duplicates == Duplicates::Retain || keys.insert(key.to_string()) {
                self.value(Some(&key))?;
            } else if self.duplicates == Duplicates::Reject {
                return Err(fault!(FOJS0003, "an object has the key {} twice", Quoted(&key)));
            } else {
                // The value is read into a tree that is then dropped.
                let tree = std::mem::replace(&mut self.tree, TreeBuilder::without_document());
                self.value(None)?;
                self.tree = tree;
            }
        }
        Ok(())
    }
}
