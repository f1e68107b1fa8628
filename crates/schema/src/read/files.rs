//! Structures §4.2: the files that a schema is made of, through include, import and redefine.

use std::path::PathBuf;
use std::rc::Rc;

use foldhash::{HashMap, HashSet};
use quick_datatypes::compiling::{Budget, schema_error};
use quick_datatypes::wording::quoted;
use quick_datatypes::{refuse, require};
use quick_sax::error::Remedy;
use quick_sax::event::{XML_NAMESPACE, XSI_NAMESPACE};
use quick_sax::resolve::EntityResolver;
use quick_sax::{Error, ErrorKind, InputSource, Location, Parser, SchemaReference};

use super::hints::Hint;
use super::tag::Tag;
use super::tag_reader::read_tags;
use super::vocabulary::{Attr, TagName};
use crate::components::{Derivations, Names, XS_NAMESPACE};
use crate::unread::Unread;

/// The schemas that are used where none was found for their namespace.
const BUILT_IN: [(&str, &str); 2] =
    [(XML_NAMESPACE, include_str!("xml.xsd")), (XSI_NAMESPACE, include_str!("xsi.xsd"))];

/// A schema document in one namespace. A chameleon is a file in each that includes it.
#[derive(Debug)]
pub(super) struct File {
    pub(super) root: Rc<Tag>,
    /// Empty if there is none.
    pub(super) namespace: String,
    /// One namespace often arrives by two addresses. What the later repeats is no clash.
    pub(super) is_later_import: bool,
    pub(super) is_built_in: bool,
    pub(super) qualifies_elements: bool,
    pub(super) qualifies_attributes: bool,
    pub(super) block: Derivations,
    pub(super) finality: Derivations,
    imported: HashSet<String>,
}

impl File {
    fn new(root: Rc<Tag>, namespace: String, is_later_import: bool) -> Result<Self, Error> {
        let imports = root.children.iter().filter(|child| child.name == TagName::Import);
        Ok(File {
            imported: imports
                .map(|import| import.token(Attr::Namespace).unwrap_or_default().to_owned())
                .collect(),
            qualifies_elements: root.is_qualified(Attr::ElementFormDefault)?.unwrap_or(false),
            qualifies_attributes: root.is_qualified(Attr::AttributeFormDefault)?.unwrap_or(false),
            block: root.derivations(
                Attr::BlockDefault,
                "extension restriction substitution",
                Derivations::NONE,
            )?,
            finality: root.derivations(
                Attr::FinalDefault,
                "extension restriction list union",
                Derivations::NONE,
            )?,
            root,
            namespace,
            is_later_import,
            is_built_in: false,
        })
    }

    pub(super) fn is_chameleon(&self) -> bool {
        !self.root.has(Attr::TargetNamespace)
    }

    /// QName resolution (Schema Document), clause 4.
    pub(super) fn can_refer_to(&self, namespace: &str) -> bool {
        namespace == self.namespace
            || namespace == XS_NAMESPACE
            || self.imported.contains(namespace)
    }
}

/// A file that could not be read, and the tag that asked for it.
#[derive(Debug)]
struct Miss {
    unread: Unread,
    /// Where a location was given, if one was.
    named_at: Option<Location>,
    is_import: bool,
}

/// The files that have been parsed, so that none is parsed twice.
#[derive(Default)]
struct Parsed {
    by_url: HashMap<String, Rc<Tag>>,
    /// Links give one file many URLs. This is the one by which it was first read.
    first_urls: HashMap<PathBuf, String>,
}

impl Parsed {
    fn parse_once(
        &mut self,
        parser: &Parser,
        input: InputSource<'_>,
        budget: &mut Budget,
    ) -> Result<Fetched, Error> {
        let Some(mut url) = input.url() else {
            return Ok(Fetched { root: Rc::new(read_tags(parser, input, budget)?), url: None });
        };
        if let Some(path) = input.real_path() {
            url = self.first_urls.entry(path).or_insert(url).clone();
        }
        if !self.by_url.contains_key(&url) {
            self.by_url.insert(url.clone(), Rc::new(read_tags(parser, input, budget)?));
        }
        Ok(Fetched { root: self.by_url[&url].clone(), url: Some(url) })
    }
}

#[derive(Default)]
pub(crate) struct Files<'r> {
    resolver: Option<Box<dyn EntityResolver + 'r>>,
    /// Each after those that it includes or redefines, cycles aside.
    finished: Vec<File>,
    parsed: Parsed,
    /// The URL and the namespace of each file.
    taken: HashSet<(String, String)>,
    namespaces: HashSet<String>,
    misses: Vec<Miss>,
}

/// A file's tags, and its URL if it has one.
struct Fetched {
    root: Rc<Tag>,
    url: Option<String>,
}

impl<'r> Files<'r> {
    pub(crate) fn set_resolver(&mut self, resolver: Box<dyn EntityResolver + 'r>) {
        self.resolver = Some(resolver);
    }

    /// Reads a file and all that it leads to.
    pub(crate) fn read(
        &mut self,
        parser: &Parser,
        input: InputSource<'_>,
        budget: &mut Budget,
    ) -> Result<(), Error> {
        let fetched = self.parsed.parse_once(parser, input, budget)?;
        let namespace = fetched.root.token(Attr::TargetNamespace).unwrap_or_default().to_owned();
        let first = self.take(fetched, namespace, false, budget)?;
        self.follow(first, parser, budget)
    }

    /// Reads what an instance names, as an import would.
    pub(crate) fn read_hint(
        &mut self,
        parser: &Parser,
        hint: &Hint,
        budget: &mut Budget,
    ) -> Result<(), Error> {
        let first =
            self.import(&hint.namespace, Some(&hint.system_id), &hint.at, parser, budget)?;
        self.follow(first, parser, budget)
    }

    pub(crate) fn read_built_in(
        &mut self,
        parser: &Parser,
        budget: &mut Budget,
    ) -> Result<(), Error> {
        for (namespace, text) in BUILT_IN {
            let is_imported = self.finished.iter().any(|file| file.imported.contains(namespace));
            if is_imported && !self.namespaces.contains(namespace) {
                self.namespaces.insert(namespace.to_owned());
                let root = Rc::new(read_tags(parser, text.into(), budget)?);
                self.finished.push(File {
                    is_built_in: true,
                    ..File::new(root, namespace.to_owned(), false)?
                });
            }
        }
        Ok(())
    }

    pub(super) fn all(&self) -> &[File] {
        &self.finished
    }

    /// Why a part of this namespace may be missing.
    pub(super) fn why_unread(&self, namespace: &str) -> Option<&Unread> {
        self.misses.iter().map(|miss| &miss.unread).find(|unread| unread.namespace() == namespace)
    }

    /// One for each location that could not be read, unless it was to supply a namespace that has come
    /// from elsewhere. What an include would have added comes from nowhere else.
    pub(crate) fn warnings(&self) -> impl Iterator<Item = Error> {
        let matters =
            |miss: &&Miss| !miss.is_import || !self.namespaces.contains(miss.unread.namespace());
        let warning = |miss: &Miss| {
            let warning = Error::new(ErrorKind::Warning, miss.unread.why());
            Some(warning.with_remedy(miss.unread.remedy()).with_location(miss.named_at.clone()?))
        };
        self.misses.iter().filter(matters).filter_map(warning)
    }

    pub(crate) fn into_unread(self) -> Vec<Unread> {
        self.misses.into_iter().map(|miss| miss.unread).collect()
    }

    /// Goes depth first, on a stack of files and the index of the next child of each.
    fn follow(
        &mut self,
        first: Option<File>,
        parser: &Parser,
        budget: &mut Budget,
    ) -> Result<(), Error> {
        let mut open = Vec::from_iter(first.map(|file| (file, 0)));
        while let Some((file, index)) = open.pop() {
            let next = match file.root.children.get(index) {
                Some(tag) if tag.name == TagName::Import => {
                    let namespace = imported_namespace(&file, tag)?;
                    self.import(
                        namespace,
                        tag.token(Attr::SchemaLocation),
                        &tag.at,
                        parser,
                        budget,
                    )?
                }
                Some(tag) if matches!(tag.name, TagName::Include | TagName::Redefine) => {
                    self.include(&file, tag, parser, budget)?
                }
                _ => {
                    self.finished.push(file);
                    continue;
                }
            };
            open.push((file, index + 1));
            open.extend(next.map(|file| (file, 0)));
        }
        Ok(())
    }

    /// Import Constraints and Semantics.
    fn import(
        &mut self,
        namespace: &str,
        system_id: Option<&str>,
        at: &Location,
        parser: &Parser,
        budget: &mut Budget,
    ) -> Result<Option<File>, Error> {
        let is_later_import = self.namespaces.contains(namespace);
        if system_id.is_none()
            && (is_later_import || namespace.is_empty() || self.resolver.is_none())
        {
            if !is_later_import {
                let why = format!("the import at {at} gives no schemaLocation");
                let unread = Unread::new(namespace, why, None);
                self.misses.push(Miss { unread, named_at: None, is_import: true });
            }
            return Ok(None);
        }
        let reference = match system_id {
            Some(system_id) => SchemaReference::new(system_id, at).with_namespace(namespace),
            None => SchemaReference::to_namespace(namespace, at),
        };
        let fetched = match self.fetch(&reference, namespace, at, parser, budget)? {
            Ok(fetched) => fetched,
            Err(unread) => {
                // Some imports repeat their namespace as the location, which names no file either.
                let names_file = system_id.is_some_and(|system_id| system_id != namespace);
                let named_at = names_file.then(|| at.clone());
                self.misses.push(Miss { unread, named_at, is_import: true });
                return Ok(None);
            }
        };
        let found = fetched.root.token(Attr::TargetNamespace).unwrap_or_default();
        if found != namespace {
            let found = Names::describe_namespace(found);
            let expected = Names::describe_namespace(namespace);
            refuse!(at, "src-import.3", "the imported schema is for {found}; expected {expected}");
        }
        self.take(fetched, namespace.to_owned(), is_later_import, budget)
    }

    /// Inclusion Constraints and Semantics, which `redefine` shares.
    fn include(
        &mut self,
        file: &File,
        tag: &Tag,
        parser: &Parser,
        budget: &mut Budget,
    ) -> Result<Option<File>, Error> {
        let reference = SchemaReference::new(tag.required(Attr::SchemaLocation), &tag.at);
        let at = &tag.at;
        let fetched = match self.fetch(&reference, &file.namespace, at, parser, budget)? {
            Ok(fetched) => fetched,
            Err(unread) if tag.children.is_empty() => {
                self.misses.push(Miss { unread, named_at: Some(at.clone()), is_import: false });
                return Ok(None);
            }
            Err(unread) => {
                let why = unread.why();
                let error = schema_error(
                    at,
                    "src-redefine.1",
                    format_args!("there is nothing to redefine: {why}"),
                );
                return Err(error.with_remedy(unread.remedy()));
            }
        };
        if let Some(found) = fetched
            .root
            .token(Attr::TargetNamespace)
            .filter(|&namespace| namespace != file.namespace)
        {
            let found = quoted(found);
            let expected = Names::describe_namespace(&file.namespace);
            refuse!(
                at,
                "src-include.2",
                "the included schema is for the namespace {found}; expected {expected}, or else use import"
            );
        }
        self.take(fetched, file.namespace.clone(), file.is_later_import, budget)
    }

    /// A file that cannot be read is the inner error, since loading goes on without it.
    fn fetch(
        &mut self,
        reference: &SchemaReference<'_>,
        namespace: &str,
        at: &Location,
        parser: &Parser,
        budget: &mut Budget,
    ) -> Result<Result<Fetched, Unread>, Error> {
        let input = match &mut self.resolver {
            Some(resolver) => reference.resolve(Some(resolver.as_mut())),
            None if at.system_id().is_some() => reference.resolve(None),
            None => {
                let message = "a schema with no path or system id needs a resolver to find others";
                Err(Error::new(ErrorKind::Io, message))
            }
        };
        let parse = |input| self.parsed.parse_once(parser, input, budget);
        let (why, remedy) = match input.and_then(|input| input.map(parse).transpose()) {
            Ok(Some(fetched)) => return Ok(Ok(fetched)),
            Ok(None) => ("the resolver skipped it".to_owned(), None),
            Err(error) if error.kind() == ErrorKind::Io => {
                let needs_copy = error.remedy() == Some(Remedy::LocalCopy);
                (error.bare_message().to_owned(), needs_copy.then_some(Remedy::LocalSchema))
            }
            Err(error) => return Err(error),
        };
        let why = format!("{}, named at {at}, was not read: {why}", quoted(reference.system_id()));
        Ok(Err(Unread::new(namespace, why, remedy)))
    }

    /// Makes a file of the tags, unless they have been taken into that namespace before.
    fn take(
        &mut self,
        Fetched { root, url }: Fetched,
        namespace: String,
        is_later_import: bool,
        budget: &mut Budget,
    ) -> Result<Option<File>, Error> {
        if url.is_some_and(|url| !self.taken.insert((url, namespace.clone()))) {
            return Ok(None);
        }
        if root.token(Attr::TargetNamespace) == Some("") {
            return Err(root.wrong(Attr::TargetNamespace, "a namespace, or no such attribute"));
        }
        budget.add_parts(root.children.len() as u64, &root.at)?;
        self.namespaces.insert(namespace.clone());
        File::new(root, namespace, is_later_import).map(Some)
    }
}

/// Import Constraints and Semantics, clause 1.
fn imported_namespace<'t>(file: &File, import: &'t Tag) -> Result<&'t str, Error> {
    let namespace = import.token(Attr::Namespace);
    if namespace == Some("") {
        return Err(import.wrong(Attr::Namespace, "a namespace, or no such attribute"));
    }
    let is_foreign = namespace != file.root.token(Attr::TargetNamespace);
    require!(
        is_foreign,
        &import.at,
        "src-import.1",
        "a schema cannot import its own namespace; use include"
    );
    Ok(namespace.unwrap_or_default())
}
