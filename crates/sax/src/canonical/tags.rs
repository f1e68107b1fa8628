//! Which declarations and attributes a tag has in a canonical form, and in which order.
//!
//! Names are resolved here by their prefixes, as a parser would resolve the output. So one that was
//! made without namespaces comes out as it does after writing and parsing.

use std::borrow::Cow;
use std::collections::BTreeSet;

use smallvec::SmallVec;

use super::ordered::RankedText;
use super::output::CanonicalOutput;
use super::scoped::{ScopeMark, Scoped};
use super::{Method, Options, Presence, TagPart};
use crate::event::{Attribute, Attributes, Name, XML_NAMESPACE};
use crate::report::{Error, ErrorKind, Quoted};
use crate::source::join_all_bases;
use crate::syntax::{local_part, prefix_of};

const BASE: &str = "xml:base";

/// A start tag, with the way to ask what the subset has of it.
pub(super) struct SubsetTag<'a> {
    pub(super) name: Name<'a>,
    /// Whether no filter can have changed its names, so that their prefixes are bound as they need.
    pub(super) is_as_parsed: bool,
    pub(super) attributes: &'a Attributes<'a>,
    pub(super) presence: Presence,
    /// The prefixes of its namespace nodes in the subset, if that has named them.
    pub(super) listed_prefixes: Option<&'a [String]>,
    pub(super) has: &'a mut dyn FnMut(TagPart<'_>) -> bool,
}

impl SubsetTag<'_> {
    fn has(&mut self, part: TagPart<'_>) -> bool {
        self.presence == Presence::Whole || self.presence == Presence::Partial && (self.has)(part)
    }
}

#[derive(Debug)]
struct OpenInSubset {
    presence: Presence,
    is_shown: bool,
    /// Its own `xml:base`, if it is left out.
    omitted_base: Option<String>,
    /// The three tables as they were before it.
    marks: [ScopeMark; 3],
    /// What the output said of each prefix before it, if it has replaced that whole table.
    outer_shown: Option<Scoped>,
}

/// The default namespace has the prefix `""`, and a prefix that is not bound has the URI `""`.
#[derive(Debug, Default)]
pub(super) struct CanonicalTags {
    in_scope: Scoped,
    /// What the output says of each prefix so far.
    shown: Scoped,
    /// The nearest of each attribute that begins with `xml:`.
    inherited: Scoped,
    /// Where the declarations of the next tag begin.
    next_declarations: ScopeMark,
    open: Vec<OpenInSubset>,
}

/// In the order in which attributes are sorted.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Sorted<'a> {
    namespace: RankedText<'a>,
    local: &'a str,
    qname: &'a str,
    value: Cow<'a, str>,
}

fn refuse_skipped(attribute: &Attribute<'_>) -> Result<(), Error> {
    match attribute.skipped_entities().next() {
        Some((_, entity)) => Err(super::handler::skipped(entity)),
        None => Ok(()),
    }
}

fn resolve<'a>(in_scope: &'a Scoped, qname: &str) -> Result<RankedText<'a>, Error> {
    match prefix_of(qname) {
        "" => Ok(RankedText::short("")),
        "xml" => Ok(RankedText::short(XML_NAMESPACE)),
        prefix => in_scope.ordered(prefix).filter(|uri| !uri.is_empty()).ok_or_else(|| {
            Error::new(
                ErrorKind::Unwritable,
                format!("the prefix of {} is not declared", Quoted(qname)),
            )
        }),
    }
}

impl CanonicalTags {
    pub(super) fn is_at_top_level(&self) -> bool {
        self.open.is_empty()
    }

    /// Notes a declaration of the next tag.
    pub(super) fn declare(&mut self, prefix: Option<&str>, uri: &str) {
        let prefix = prefix.unwrap_or_default();
        if prefix != "xml" && self.in_scope.get(prefix).unwrap_or_default() != uri {
            self.in_scope.set(prefix, uri);
        }
    }

    /// A filter may pass a name on without its declaration, as when it takes the tags of `a` away:
    ///
    /// ```xml
    /// <a xmlns="urn:d"><first/><second/></a>
    /// ```
    ///
    /// A writer would declare the namespace on `second`, and so does this.
    fn declare_needed(&mut self, name: Name<'_>) -> Result<(), Error> {
        let prefix = prefix_of(name.qname());
        if !name.is_resolved() || matches!(prefix, "xml" | "xmlns") {
            return Ok(());
        }
        let uri = name.namespace_uri().unwrap_or_default();
        if self.in_scope.confirm(prefix, uri, || name.shared_namespace()) {
            return Ok(());
        }
        if self.in_scope.names_set_since(self.next_declarations).any(|own| own == prefix) {
            let message =
                format!("the prefix of {} has another namespace in its tag", Quoted(name.qname()));
            return Err(Error::new(ErrorKind::Unwritable, message));
        }
        self.in_scope.set(prefix, uri);
        Ok(())
    }

    pub(super) fn start(
        &mut self,
        mut tag: SubsetTag<'_>,
        options: &Options,
        out: &mut CanonicalOutput,
    ) -> Result<(), Error> {
        for attribute in tag.attributes {
            if let Some(prefix) = Name::new(attribute.name().qname()).declared_prefix() {
                refuse_skipped(&attribute)?;
                self.declare(prefix, attribute.value());
            }
        }
        if !tag.is_as_parsed {
            self.declare_needed(tag.name)?;
            for name in tag.attributes.names().filter(|name| name.prefix().is_some()) {
                self.declare_needed(name)?;
            }
        }
        let marks = [self.next_declarations, self.shown.mark(), self.inherited.mark()];
        let is_shown = tag.has(TagPart::Node);
        if tag.presence != Presence::Absent {
            self.write_start(&mut tag, is_shown, options, out)?;
        }
        let outer_shown = match tag.listed_prefixes {
            Some(listed) if is_shown && !options.is(Method::Exclusive) => {
                Some(self.show_only(listed))
            }
            _ => None,
        };
        let mut omitted_base = None;
        for attribute in
            tag.attributes.iter().filter(|attribute| attribute.name().qname().starts_with("xml:"))
        {
            if !options.is(Method::Exclusive) {
                // Even if the subset lacks it, an element inside may inherit it.
                refuse_skipped(&attribute)?;
            }
            self.inherited.set(attribute.name().qname(), attribute.value());
            if !is_shown && attribute.name().qname() == BASE {
                omitted_base = Some(attribute.value().to_owned());
            }
        }
        self.next_declarations = self.in_scope.mark();
        self.open.push(OpenInSubset {
            presence: tag.presence,
            is_shown,
            omitted_base,
            marks,
            outer_shown,
        });
        Ok(())
    }

    /// §2.3: a namespace node is left out only if the nearest ancestor in the output has the same one.
    /// So inside a tag, only its own count. Gives the table that held before.
    fn show_only(&mut self, prefixes: &[String]) -> Scoped {
        let mut shown = Scoped::default();
        for prefix in prefixes {
            if let Some(uri) = self.in_scope.shared(prefix) {
                shown.set(prefix, uri);
            }
        }
        std::mem::replace(&mut self.shown, shown)
    }

    pub(super) fn end(&mut self, qname: &str, out: &mut CanonicalOutput) -> Result<(), Error> {
        let unopened = || Error::new(ErrorKind::Unwritable, "an element ends that has not started");
        let OpenInSubset { is_shown, marks: [in_scope, shown, inherited], outer_shown, .. } =
            self.open.pop().ok_or_else(unopened)?;
        self.in_scope.go_back_to(in_scope);
        if let Some(outer) = outer_shown {
            self.shown = outer;
        }
        self.shown.go_back_to(shown);
        self.inherited.go_back_to(inherited);
        self.next_declarations = in_scope;
        if is_shown {
            out.push(&["</", qname, ">"]);
        }
        Ok(())
    }

    /// A subset may have attributes and namespaces of an element that it leaves out.
    fn write_start(
        &mut self,
        tag: &mut SubsetTag<'_>,
        is_shown: bool,
        options: &Options,
        out: &mut CanonicalOutput,
    ) -> Result<(), Error> {
        resolve(&self.in_scope, tag.name.qname())?;
        let mut attributes = SmallVec::<[(&str, Cow<'_, str>); 8]>::new();
        for attribute in tag.attributes {
            let qname = attribute.name().qname();
            if Name::new(qname).declared_prefix().is_none()
                && tag.has(TagPart::Attribute(attribute.name()))
            {
                refuse_skipped(&attribute)?;
                attributes.push((qname, attribute.value().into()));
            }
        }
        if is_shown {
            out.push(&["<", tag.name.qname()]);
        }
        let used = attributes
            .iter()
            .map(|attribute| prefix_of(attribute.0))
            .filter(|prefix| !prefix.is_empty());
        let used = used.chain([prefix_of(tag.name.qname())]);
        self.write_declarations(tag, is_shown, used, options, out);
        // From here on the list may also borrow from the tables.
        let mut attributes: SmallVec<[_; 8]> = attributes.into_iter().collect();
        if is_shown
            && !options.is(Method::Exclusive)
            && self.open.last().is_none_or(|parent| !parent.is_shown)
        {
            self.inherit(tag.attributes, options, &mut attributes);
        }
        let mut sorted = SmallVec::<[_; 8]>::new();
        for (qname, value) in attributes {
            let local = local_part(qname);
            sorted.push(Sorted { namespace: resolve(&self.in_scope, qname)?, local, qname, value });
        }
        sorted.sort_unstable();
        if let Some(pair) = sorted
            .windows(2)
            .find(|pair| pair[0].local == pair[1].local && pair[0].namespace == pair[1].namespace)
        {
            return Err(Error::new(
                ErrorKind::Unwritable,
                format!("the attribute {} is there twice", Quoted(pair[1].qname)),
            ));
        }
        sorted.iter().for_each(|attribute| out.attribute(&[attribute.qname], &attribute.value));
        if is_shown {
            out.push(&[">"]);
        }
        Ok(())
    }

    /// `used` are the prefixes that the tag's names have.
    fn write_declarations<'u>(
        &mut self,
        tag: &mut SubsetTag<'_>,
        is_shown: bool,
        used: impl Iterator<Item = &'u str>,
        options: &Options,
        out: &mut CanonicalOutput,
    ) {
        // Inside a whole tag, the output has all that is in scope already.
        let only_own_matter = tag.presence == Presence::Whole
            && self.open.last().is_none_or(|parent| parent.presence == Presence::Whole);
        let mut prefixes: SmallVec<[&str; 8]> = if only_own_matter {
            self.in_scope.names_set_since(self.next_declarations).collect()
        } else if let Some(inclusive) = options.prefixes_beyond_used() {
            let inclusive = inclusive.iter().map(String::as_str);
            inclusive.filter(|prefix| self.in_scope.get(prefix).is_some()).collect()
        } else if let Some(listed) = tag.listed_prefixes {
            // The default namespace may have to be undeclared.
            listed.iter().map(String::as_str).chain([""]).collect()
        } else {
            self.in_scope.all().map(|(prefix, _)| prefix).collect()
        };
        prefixes.retain(|prefix| options.is_inclusive(prefix));
        // An element that is left out uses no prefix.
        if is_shown {
            for prefix in used.filter(|prefix| !options.is_inclusive(prefix)) {
                prefixes.push(prefix);
            }
        }
        prefixes.sort_unstable();
        prefixes.dedup();
        for prefix in prefixes {
            let is_in_subset =
                tag.has(TagPart::Namespace(Some(prefix).filter(|prefix| !prefix.is_empty())));
            let uri = if is_in_subset { self.in_scope.get(prefix) } else { None };
            let uri = uri.unwrap_or_default();
            let shared = || if is_in_subset { self.in_scope.shared(prefix) } else { None };
            if self.shown.confirm(prefix, uri, shared) {
                continue;
            }
            if is_shown {
                self.shown.set(prefix, uri);
            }
            match prefix {
                "" if is_shown || !uri.is_empty() => out.attribute(&["xmlns"], uri),
                _ if !uri.is_empty() => out.attribute(&["xmlns:", prefix], uri),
                _ => {}
            }
        }
    }

    /// Adds what an element takes from its ancestors when its parent is left out.
    fn inherit<'a>(
        &'a self,
        own: &Attributes<'_>,
        options: &Options,
        attributes: &mut SmallVec<[(&'a str, Cow<'a, str>); 8]>,
    ) {
        let is_inherited =
            |name| options.is(Method::V1_0) || matches!(name, "xml:lang" | "xml:space");
        let own_names: BTreeSet<_> = own.names().map(|name| name.qname()).collect();
        let inherited = self
            .inherited
            .all()
            .filter(|&(name, _)| is_inherited(name) && !own_names.contains(name));
        attributes.extend(inherited.map(|(name, value)| (name, value.into())));
        let omitted = self.open.iter().rev().take_while(|element| !element.is_shown);
        let mut bases = omitted.filter_map(|element| element.omitted_base.as_deref()).peekable();
        // The element's own value counts even if the subset lacks that attribute.
        let lacks_own = attributes.iter().all(|(name, _)| *name != BASE);
        if options.is(Method::V1_1) && (bases.peek().is_some() || lacks_own) {
            attributes.retain(|(name, _)| *name != BASE);
            let mut chain: Vec<_> = own.get(BASE).into_iter().chain(bases).collect();
            chain.reverse();
            let joined = join_all_bases(&chain);
            attributes.extend((!joined.is_empty()).then(|| (BASE, joined.into())));
        }
    }
}
