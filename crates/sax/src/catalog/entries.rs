//! §6.5: reads the entries of one catalog file.

use super::identifiers::{normal_public_id, normal_uri, unwrapped};
use crate::event::{Attributes, Context, Name};
use crate::handler::ContentHandler;
use crate::reader::Parser;
use crate::report::{Error, ErrorKind, Flow};
use crate::source::{InputSource, resolve_uri};

const CATALOG_NAMESPACE: &str = "urn:oasis:names:tc:entity:xmlns:xml:catalog";

/// The kind of identifier that an entry is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Identifier {
    Public,
    System,
    Uri,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    Replace,
    Rewrite,
    MatchSuffix,
    Delegate,
}

/// Each element, with the attribute that it matches by and the one that it leads to.
const ELEMENTS: [(&str, Identifier, Action, &str, &str); 10] = [
    ("public", Identifier::Public, Action::Replace, "publicId", "uri"),
    ("delegatePublic", Identifier::Public, Action::Delegate, "publicIdStartString", "catalog"),
    ("system", Identifier::System, Action::Replace, "systemId", "uri"),
    ("rewriteSystem", Identifier::System, Action::Rewrite, "systemIdStartString", "rewritePrefix"),
    ("systemSuffix", Identifier::System, Action::MatchSuffix, "systemIdSuffix", "uri"),
    ("delegateSystem", Identifier::System, Action::Delegate, "systemIdStartString", "catalog"),
    ("uri", Identifier::Uri, Action::Replace, "name", "uri"),
    ("rewriteURI", Identifier::Uri, Action::Rewrite, "uriStartString", "rewritePrefix"),
    ("uriSuffix", Identifier::Uri, Action::MatchSuffix, "uriSuffix", "uri"),
    ("delegateURI", Identifier::Uri, Action::Delegate, "uriStartString", "catalog"),
];

#[derive(Debug)]
pub(super) struct CatalogEntry {
    pub(super) identifier: Identifier,
    pub(super) action: Action,
    pub(super) pattern: String,
    /// An absolute URL.
    pub(super) target: String,
    /// What `prefer` says here, if anything does.
    pub(super) prefers_public: Option<bool>,
}

#[derive(Debug, Default)]
pub(super) struct Entries {
    pub(super) entries: Vec<CatalogEntry>,
    pub(super) next_catalogs: Vec<String>,
}

impl Entries {
    pub(super) fn read(input: InputSource<'_>) -> Result<Entries, Error> {
        let base =
            input.url().or_else(|| InputSource::from_path("catalog").url()).unwrap_or_default();
        let mut reader = EntryReader {
            read: Entries::default(),
            open: vec![Setting { base, prefers_public: None, is_foreign: false }],
        };
        Parser::new().parse_by_shared_loop(input, None, &mut reader)?;
        Ok(reader.read)
    }
}

/// What an element passes down.
#[derive(Clone)]
struct Setting {
    base: String,
    prefers_public: Option<bool>,
    /// An element of another namespace is ignored with all that it holds.
    is_foreign: bool,
}

struct EntryReader {
    read: Entries,
    open: Vec<Setting>,
}

impl ContentHandler for EntryReader {
    fn start_element(
        &mut self,
        _: &Context<'_>,
        name: Name<'_>,
        attributes: &Attributes<'_>,
    ) -> Flow {
        if self.open.len() == 1 && !name.is(CATALOG_NAMESPACE, "catalog") {
            let message = format!(
                "this is no XML catalog: its root must be catalog in the namespace {CATALOG_NAMESPACE}"
            );
            return Err(Error::new(ErrorKind::Invalid, message).into());
        }
        let mut setting = self.open[self.open.len() - 1].clone();
        setting.is_foreign |= name.namespace_uri() != Some(CATALOG_NAMESPACE);
        if let Some(base) = attributes.get("xml:base") {
            setting.base = resolve_uri(&setting.base, base);
        }
        setting.prefers_public = attributes
            .get("prefer")
            .map(|preferred| preferred != "system")
            .or(setting.prefers_public);
        let target = |attribute| {
            attributes.get(attribute).map(|uri| resolve_uri(&setting.base, &normal_uri(uri)))
        };
        match ELEMENTS.iter().find(|row| row.0 == name.local_name()) {
            _ if setting.is_foreign => {}
            Some(&(_, identifier, action, by, to)) => {
                let entry = attributes.get(by).zip(target(to)).map(|(pattern, target)| {
                    let pattern = match identifier {
                        Identifier::Public => {
                            unwrapped(pattern).unwrap_or_else(|| normal_public_id(pattern))
                        }
                        _ => normal_uri(pattern),
                    };
                    CatalogEntry {
                        identifier,
                        action,
                        pattern,
                        target,
                        prefers_public: setting.prefers_public,
                    }
                });
                self.read.entries.extend(entry);
            }
            None if name.local_name() == "nextCatalog" => {
                self.read.next_catalogs.extend(target("catalog"))
            }
            None => {}
        }
        self.open.push(setting);
        Ok(())
    }

    fn end_element(&mut self, _: &Context<'_>, _: Name<'_>) -> Flow {
        self.open.pop();
        Ok(())
    }
}
