//! Writes the DOCTYPE, and reads it back to learn what it will do to the rest.

use super::serializer::Serializer;
use super::{Written, unwritable};
use crate::dtd::Dtd;
use crate::event::Context;
use crate::handler::{ContentHandler, LexicalHandler};
use crate::reader::Parser;
use crate::report::{Error, Flow, Halt};

#[derive(Debug, Default)]
pub(super) struct DoctypeParts {
    pub(super) name: String,
    pub(super) public_id: Option<String>,
    pub(super) system_id: Option<String>,
    pub(super) internal_subset: Option<String>,
}

impl DoctypeParts {
    pub(super) fn new(name: &str, public_id: Option<&str>, system_id: Option<&str>) -> Self {
        let (public_id, system_id) = (public_id.map(str::to_owned), system_id.map(str::to_owned));
        DoctypeParts { name: name.to_owned(), public_id, system_id, internal_subset: None }
    }

    fn to_markup(&self) -> String {
        let quoted =
            |id: &str| if id.contains('"') { format!(" '{id}'") } else { format!(" \"{id}\"") };
        let mut markup = format!("<!DOCTYPE {}", self.name);
        match (&self.public_id, &self.system_id) {
            (Some(public_id), _) => markup += &format!(" PUBLIC{}", quoted(public_id)),
            (None, Some(_)) => markup += " SYSTEM",
            (None, None) => {}
        }
        markup.extend(self.system_id.as_deref().map(quoted));
        markup.extend(self.internal_subset.as_ref().map(|subset| format!(" [{subset}]")));
        markup + ">"
    }

    fn describe(&self, dtd: &Dtd) -> bool {
        let subset = self.internal_subset.as_deref().filter(|subset| !subset.is_empty());
        (dtd.name(), dtd.public_id(), dtd.system_id(), dtd.internal_subset())
            == (&*self.name, self.public_id.as_deref(), self.system_id.as_deref(), subset)
    }
}

/// Takes the DTD, and where it ends.
struct Capture(Option<(Dtd, u64)>);

impl ContentHandler for Capture {
    fn lexical_handler(&mut self) -> Option<&mut dyn LexicalHandler> {
        Some(self)
    }
}

impl LexicalHandler for Capture {
    fn end_dtd(&mut self, cx: &Context<'_>) -> Flow {
        self.0 = cx.dtd().map(|dtd| (dtd.clone(), cx.text_range().end));
        Err(Halt::stop())
    }
}

impl Serializer {
    /// The parser that stands for whoever will read the output.
    pub(super) fn read_back(&self) -> Parser {
        let mut parser = Parser::new().namespaces(self.namespace_aware);
        parser.settings.supplied =
            self.out.source.as_ref().and_then(|source| source.0.supplied.clone());
        parser
    }

    fn read_doctype(&self, markup: &str, parts: &DoctypeParts) -> Result<Dtd, Error> {
        let standalone = if self.standalone == Some(true) { "yes" } else { "no" };
        let xml = format!(
            "<?xml version='{}' standalone='{standalone}'?>{markup}",
            self.version.as_str()
        );
        let mut capture = Capture(None);
        self.read_back().parse(&xml, &mut capture).map_err(|cause| {
            unwritable(format!("the DOCTYPE is not well-formed: {}", cause.message()))
                .with_cause(cause)
        })?;
        match capture.0 {
            Some((dtd, end)) if end == xml.len() as u64 && parts.describe(&dtd) => Ok(dtd),
            _ => Err(unwritable(
                "the DOCTYPE would not read back with the same name, ids and subset",
            )),
        }
    }

    /// `spelling` is the whole DOCTYPE in the source, and `as_read` what its reader made of it.
    pub(super) fn write_doctype(
        &mut self,
        parts: &DoctypeParts,
        spelling: Option<&str>,
        as_read: Option<&Dtd>,
    ) -> Written {
        if self.progress.has_root || self.dtd.is_some() || self.options.fragment {
            return Err(unwritable("only a document can have a DOCTYPE: one, before its root"));
        }
        let spelling = self.out.reusable(spelling).filter(|raw| raw.starts_with("<!DOCTYPE"));
        if let Some((raw, Ok(dtd))) = spelling.map(|raw| (raw, self.read_doctype(raw, parts))) {
            self.before_node(true)?;
            self.out.copy(raw);
            // A preserved file goes back to its owner, who reads the external subset if we did.
            self.dtd = Some(as_read.filter(|it| parts.describe(it)).cloned().unwrap_or(dtd));
            return Ok(());
        }
        let markup = parts.to_markup();
        let dtd = self.read_doctype(&markup, parts)?;
        self.before_node(false)?;
        self.unescaped(&markup, "a DOCTYPE")?;
        self.dtd = Some(dtd);
        Ok(())
    }
}
