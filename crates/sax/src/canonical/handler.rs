//! The handler that writes a canonical form.

use std::fmt;
use std::io::Write;

use super::output::CanonicalOutput;
use super::tags::{CanonicalTags, SubsetTag};
use super::{Options, Presence, Subset, TagPart};
use crate::event::{Attributes, Context, Name, PendingMappings};
use crate::handler::{ContentHandler, LexicalHandler};
use crate::report::{Error, ErrorKind, Flow, Quoted, Remedy};
use crate::syntax::{Version, first_illegal_char};

/// Where the events have come to, as far as a comment or an instruction cares.
#[derive(Clone, Copy, PartialEq, Eq)]
enum RootPosition {
    BeforeRoot,
    InDoctype,
    RootHasStarted,
}

/// Writes the canonical form of its events to any sink, such as a hasher. Its memory follows the
/// depth of the document and not its length.
///
/// A reference that was skipped is an error. A relative namespace URI is written as it stands,
/// although the recommendations would refuse it.
pub struct Canonicalizer<W, S = ()> {
    sink: W,
    options: Options,
    subset: S,
    announced: PendingMappings,
    tags: CanonicalTags,
    output: CanonicalOutput,
    stage: RootPosition,
    /// Whether the events come straight from a parser of XML 1.0, which has checked their text.
    is_checked: bool,
}

pub(super) fn skipped(entity: &str) -> Error {
    let entity = Quoted(entity);
    let message =
        format!("a canonical form needs the text of the entity {entity}, which was skipped");
    Error::new(ErrorKind::Unwritable, message).with_remedy(Remedy::ReadEntity)
}

impl<W: Write> Canonicalizer<W> {
    /// A writer of a whole document.
    pub fn new(sink: W, options: &Options) -> Self {
        Self::of_subset(sink, options, ())
    }
}

impl<W: Write, S: Subset> Canonicalizer<W, S> {
    /// A writer of those nodes that the subset has.
    pub fn of_subset(sink: W, options: &Options, subset: S) -> Self {
        Canonicalizer {
            sink,
            options: options.clone(),
            subset,
            announced: PendingMappings::default(),
            tags: CanonicalTags::default(),
            output: CanonicalOutput::default(),
            stage: RootPosition::BeforeRoot,
            is_checked: false,
        }
    }

    /// Sends what is waiting, and gives the sink back. It is an error if an element is still open.
    pub fn finish(mut self) -> Result<W, Error> {
        if !self.tags.is_at_top_level() {
            return Err(Error::new(ErrorKind::Unwritable, "the document has not ended"));
        }
        self.send_all().map(|()| self.sink)
    }

    fn send_all(&mut self) -> Result<(), Error> {
        self.output.send(&mut self.sink)?;
        self.sink.flush().map_err(|cause| Error::io("cannot write the canonical form", cause))
    }

    fn check(&self, cx: &Context<'_>, text: &str) -> Result<(), Error> {
        let must_look = !self.is_checked || cx.version() != Version::V1_0;
        match must_look.then(|| first_illegal_char(text, Version::V1_0)).flatten() {
            Some((_, c)) => Err(Error::new(
                ErrorKind::Unwritable,
                format!("a canonical form cannot hold U+{:04X}", u32::from(c)),
            )),
            None => Ok(()),
        }
    }

    /// A comment or an instruction. Outside the root, a line end stands between it and the root.
    fn write_markup(
        &mut self,
        cx: &Context<'_>,
        [open, data, close]: [&str; 3],
        is_sound: bool,
    ) -> Flow {
        if self.stage == RootPosition::InDoctype || !self.subset.has(cx, TagPart::Node) {
            return Ok(());
        }
        self.check(cx, data)?;
        if !is_sound || data.contains('\r') {
            return Err(Error::new(
                ErrorKind::Unwritable,
                format!("{} cannot stand after {open}", Quoted(data)),
            )
            .into());
        }
        let line_end_in =
            |stage| if self.tags.is_at_top_level() && self.stage == stage { "\n" } else { "" };
        self.output.push(&[
            line_end_in(RootPosition::RootHasStarted),
            open,
            data,
            close,
            line_end_in(RootPosition::BeforeRoot),
        ]);
        Ok(self.output.send_if_full(&mut self.sink)?)
    }
}

impl<W: Write, S: Subset> ContentHandler for Canonicalizer<W, S> {
    fn end_document(&mut self, _: &Context<'_>) -> Flow {
        Ok(self.send_all()?)
    }

    fn start_prefix_mapping(&mut self, cx: &Context<'_>, prefix: Option<&str>, uri: &str) -> Flow {
        self.announced.announce(prefix, uri);
        Ok(self.check(cx, uri)?)
    }

    fn end_prefix_mapping(&mut self, _: &Context<'_>, prefix: Option<&str>) -> Flow {
        self.announced.withdraw(prefix);
        Ok(())
    }

    fn start_element(
        &mut self,
        cx: &Context<'_>,
        name: Name<'_>,
        attributes: &Attributes<'_>,
    ) -> Flow {
        self.stage = RootPosition::RootHasStarted;
        attributes.values().try_for_each(|value| self.check(cx, value))?;
        for (prefix, uri) in self.announced.as_slice() {
            self.tags.declare(Some(prefix), uri);
        }
        self.announced.take_first(self.announced.as_slice().len());
        let presence = self.subset.presence(cx);
        let listed = if presence == Presence::Partial { self.subset.namespaces(cx) } else { None };
        let owned = |prefix: Option<&str>| prefix.unwrap_or_default().to_owned();
        let listed: Option<Vec<_>> = listed.map(|listed| listed.into_iter().map(owned).collect());
        let tag = SubsetTag {
            listed_prefixes: listed.as_deref(),
            name,
            is_as_parsed: self.is_checked,
            attributes,
            presence,
            has: &mut |part| self.subset.has(cx, part),
        };
        self.tags
            .start(tag, &self.options, &mut self.output)
            .map_err(|error| cx.locate(error, None))?;
        Ok(self.output.send_if_full(&mut self.sink)?)
    }

    fn end_element(&mut self, _: &Context<'_>, name: Name<'_>) -> Flow {
        Ok(self.tags.end(name.qname(), &mut self.output)?)
    }

    fn characters(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        if self.subset.has(cx, TagPart::Node) {
            self.check(cx, text)?;
            self.output.text(text);
        }
        Ok(self.output.send_if_full(&mut self.sink)?)
    }

    fn ignorable_whitespace(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        self.characters(cx, text)
    }

    fn processing_instruction(&mut self, cx: &Context<'_>, target: &str, data: &str) -> Flow {
        let data = data.trim_start_matches([' ', '\t', '\n']);
        let open = ["<?", target, if data.is_empty() { "" } else { " " }].concat();
        self.write_markup(cx, [&open, data, "?>"], !data.contains("?>"))
    }

    fn skipped_entity(&mut self, cx: &Context<'_>, name: &str) -> Flow {
        // One in a value is found with its attribute, which the subset may not have.
        if self.stage == RootPosition::InDoctype
            || cx.is_in_attribute()
            || !self.subset.has(cx, TagPart::Node)
        {
            Ok(())
        } else {
            Err(cx.locate(skipped(name), None).into())
        }
    }

    fn events_are_unfiltered(&mut self) {
        self.is_checked = true;
    }

    fn lexical_handler(&mut self) -> Option<&mut dyn LexicalHandler> {
        Some(self)
    }
}

impl<W: Write, S: Subset> LexicalHandler for Canonicalizer<W, S> {
    fn comment(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        if self.options.has_comments() {
            self.write_markup(
                cx,
                ["<!--", text, "-->"],
                !text.contains("--") && !text.ends_with('-'),
            )
        } else {
            Ok(())
        }
    }

    fn start_dtd(&mut self, _: &Context<'_>, _: &str, _: Option<&str>, _: Option<&str>) -> Flow {
        self.stage = RootPosition::InDoctype;
        Ok(())
    }

    fn end_dtd(&mut self, _: &Context<'_>) -> Flow {
        self.stage = RootPosition::BeforeRoot;
        Ok(())
    }
}

impl<W, S> fmt::Debug for Canonicalizer<W, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Canonicalizer").field("options", &self.options).finish_non_exhaustive()
    }
}
