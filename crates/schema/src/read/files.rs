//! Structures §4.2: the files that a schema is made of, through include, import and redefine.

use std::rc::Rc;

use foldhash::{HashMap, HashSet};
use quick_sax::{
    EntityResolver, Error, ErrorKind, InputSource, Location, Parser, SchemaReference, XML_NAMESPACE,
};

use super::hints::Hint;
use super::tag::Tag;
use super::tag_reader::read_tags;
use crate::budget::Budget;
use crate::components::{Derivations, Names, XS_NAMESPACE, XSI_NAMESPACE};
use crate::wording::quoted;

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
        let imports = root.children.iter().filter(|child| child.name == "import");
        Ok(File {
            imported: imports
                .map(|it| it.token("namespace").unwrap_or_default().to_owned())
                .collect(),
            qualifies_elements: root.is_qualified("elementFormDefault")?.unwrap_or(false),
            qualifies_attributes: root.is_qualified("attributeFormDefault")?.unwrap_or(false),
            block: root.derivations(
                "blockDefault",
                "extension restriction substitution",
                Derivations::NONE,
            )?,
            finality: root.derivations(
                "finalDefault",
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
        !self.root.has("targetNamespace")
    }

    /// QName resolution (Schema Document), clause 4.
    pub(super) fn can_refer_to(&self, namespace: &str) -> bool {
        namespace == self.namespace
            || namespace == XS_NAMESPACE
            || self.imported.contains(namespace)
    }
}

/// A location that could not be read. That is no error until something is missed.
#[derive(Debug)]
struct Unread {
    namespace: String,
    why: String,
    /// Where a location was given, if one was.
    named_at: Option<Location>,
}

#[derive(Default)]
pub(crate) struct Files<'r> {
    resolver: Option<Box<dyn EntityResolver + 'r>>,
    /// Each after those that it includes or redefines, cycles aside.
    finished: Vec<File>,
    /// The tags of each URL that has been parsed.
    parsed: HashMap<String, Rc<Tag>>,
    /// The URL and the namespace of each file.
    taken: HashSet<(String, String)>,
    namespaces: HashSet<String>,
    unread: Vec<Unread>,
}

/// A file's tags, and its URL if it has one.
type Fetched = (Rc<Tag>, Option<String>);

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
        let fetched = parse_once(&mut self.parsed, parser, input, budget)?;
        let namespace = fetched.0.token("targetNamespace").unwrap_or_default().to_owned();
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
    pub(super) fn why_unread(&self, namespace: &str) -> Option<&str> {
        self.unread.iter().find(|it| it.namespace == namespace).map(|it| it.why.as_str())
    }

    /// One for each location that could not be read, unless its namespace has come from elsewhere.
    pub(crate) fn warnings(&self) -> impl Iterator<Item = Error> {
        let is_absent = |it: &&Unread| !self.namespaces.contains(&it.namespace);
        let warning = |it: &Unread| {
            Some(Error::new(ErrorKind::Warning, it.why.clone()).with_location(it.named_at.clone()?))
        };
        self.unread.iter().filter(is_absent).filter_map(warning)
    }

    /// Each namespace of which a file was not read, and why.
    pub(crate) fn into_unread(self) -> Vec<(String, String)> {
        self.unread.into_iter().map(|it| (it.namespace, it.why)).collect()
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
                Some(tag) if tag.name == "import" => {
                    let namespace = imported_namespace(&file, tag)?;
                    self.import(namespace, tag.token("schemaLocation"), &tag.at, parser, budget)?
                }
                Some(tag) if matches!(tag.name, "include" | "redefine") => {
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
            let why = format!("the import at {at} gives no schemaLocation");
            self.unread.extend((!is_later_import).then(|| Unread {
                namespace: namespace.to_owned(),
                why,
                named_at: None,
            }));
            return Ok(None);
        }
        let reference =
            SchemaReference::new(system_id.unwrap_or(namespace), at).with_namespace(namespace);
        let Some(fetched) = self.fetch(&reference, namespace, at, parser, budget)? else {
            return Ok(None);
        };
        let found = fetched.0.token("targetNamespace").unwrap_or_default();
        if found != namespace {
            let (found, expected) =
                (Names::describe_namespace(found), Names::describe_namespace(namespace));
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
        let (reference, at) =
            (SchemaReference::new(tag.required("schemaLocation"), &tag.at), &tag.at);
        let Some(fetched) = self.fetch(&reference, &file.namespace, at, parser, budget)? else {
            let why = self.unread.last().map_or("", |it| &it.why);
            require!(
                tag.children.is_empty(),
                at,
                "src-redefine.1",
                "there is nothing to redefine: {why}"
            );
            return Ok(None);
        };
        if let Some(found) = fetched.0.token("targetNamespace").filter(|&it| it != file.namespace) {
            let (found, expected) = (quoted(found), Names::describe_namespace(&file.namespace));
            refuse!(
                at,
                "src-include.2",
                "the included schema is for the namespace {found}; expected {expected}, or else use import"
            );
        }
        self.take(fetched, file.namespace.clone(), file.is_later_import, budget)
    }

    fn fetch(
        &mut self,
        reference: &SchemaReference<'_>,
        namespace: &str,
        at: &Location,
        parser: &Parser,
        budget: &mut Budget,
    ) -> Result<Option<Fetched>, Error> {
        let input = match &mut self.resolver {
            Some(resolver) => reference.resolve(Some(resolver.as_mut())),
            None if at.system_id().is_some() => reference.resolve(None),
            None => {
                let message = "a schema with no path or system id needs a resolver to find others";
                Err(Error::new(ErrorKind::Io, message))
            }
        };
        let parse = |input| parse_once(&mut self.parsed, parser, input, budget);
        let why = match input.and_then(|input| input.map(parse).transpose()) {
            Ok(Some(fetched)) => return Ok(Some(fetched)),
            Ok(None) => "the resolver skipped it".to_owned(),
            // The rest of that message is advice about entities.
            Err(error) if error.kind() == ErrorKind::Io => {
                match error.message().split_once("; serve it") {
                    Some((fact, _)) => format!(
                        "{fact}; name a local copy in an XML catalog, or give the Loader another resolver"
                    ),
                    None => error.message().to_owned(),
                }
            }
            Err(error) => return Err(error),
        };
        let why = format!("{}, named at {at}, was not read: {why}", quoted(reference.system_id()));
        let named_at = (reference.system_id() != namespace).then(|| at.clone());
        self.unread.push(Unread { namespace: namespace.to_owned(), why, named_at });
        Ok(None)
    }

    /// Makes a file of the tags, unless they have been taken into that namespace before.
    fn take(
        &mut self,
        (root, url): Fetched,
        namespace: String,
        is_later_import: bool,
        budget: &mut Budget,
    ) -> Result<Option<File>, Error> {
        if url.is_some_and(|url| !self.taken.insert((url, namespace.clone()))) {
            return Ok(None);
        }
        if root.token("targetNamespace") == Some("") {
            return Err(root.wrong("targetNamespace", "a namespace, or no such attribute"));
        }
        budget.add_parts(root.children.len() as u64, &root.at)?;
        self.namespaces.insert(namespace.clone());
        File::new(root, namespace, is_later_import).map(Some)
    }
}

fn parse_once(
    parsed: &mut HashMap<String, Rc<Tag>>,
    parser: &Parser,
    input: InputSource<'_>,
    budget: &mut Budget,
) -> Result<Fetched, Error> {
    let url = input.url();
    if let Some(root) = url.as_ref().and_then(|url| parsed.get(url)) {
        return Ok((root.clone(), url));
    }
    let root = Rc::new(read_tags(parser, input, budget)?);
    parsed.extend(url.clone().map(|url| (url, root.clone())));
    Ok((root, url))
}

/// Import Constraints and Semantics, clause 1.
fn imported_namespace<'t>(file: &File, import: &'t Tag) -> Result<&'t str, Error> {
    let namespace = import.token("namespace");
    if namespace == Some("") {
        return Err(import.wrong("namespace", "a namespace, or no such attribute"));
    }
    let is_foreign = namespace != file.root.token("targetNamespace");
    require!(
        is_foreign,
        &import.at,
        "src-import.1",
        "a schema cannot import its own namespace; use include"
    );
    Ok(namespace.unwrap_or_default())
}
