//! Where in the stylesheet a fault has happened, and how the transformation came there.

use std::fmt::Write;
use std::sync::Arc;

use quick_dom::engine::{ItemKind, Tree};
use quick_sax::error::{Quoted, Remedy};
use quick_sax::{Error, Limits, Location};
use quick_xpath::engine::{Described, Fault, Item, Place};

/// An error lists so many of the templates and functions that it has left.
const MOST_CALLS: usize = 12;

/// An element of the stylesheet.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Site(u32);

/// Where those elements are.
#[derive(Default)]
pub(crate) struct Sites(Vec<Location>);

impl Sites {
    pub(crate) fn add(&mut self, location: Location) -> Site {
        self.0.push(location);
        Site(self.0.len() as u32 - 1)
    }

    pub(crate) fn location(&self, site: Site) -> &Location {
        &self.0[site.0 as usize]
    }
}

/// What is noted in a fault on its way out.
#[derive(Clone, Default)]
pub(crate) struct Trail {
    /// The instruction that has failed.
    site: Option<Site>,
    /// The latest instruction, since the fault has left the last of `calls`.
    pending_site: Option<Site>,
    /// The item that was being processed, in words. A node also comes with its document's serial number.
    item: Option<(String, Option<(u64, Place)>)>,
    /// What it has left, from the innermost on, each with the instruction there.
    calls: Vec<(Arc<str>, Site)>,
    further_calls: u64,
    is_past_catching: bool,
    is_termination: bool,
    /// How many `xsl:try` were open where it happened, if it has been kept in a variable since.
    tries_at_origin: Option<u32>,
}

/// What we do with a fault, beside what XPath does.
pub(crate) trait Trailed: Sized {
    /// Places it at an element, unless one inside that has done so.
    fn at_site(self, site: Site) -> Self;

    fn while_processing(self, item: &Item<'_>) -> Self;

    /// It leaves a template, a function or another declaration.
    fn leaving(self, label: &Arc<str>, declaration: Site) -> Self;

    /// It would have left so many more, if they had not ended in tail calls.
    fn leaving_further(self, count: u64) -> Self;

    /// No `xsl:try` may catch it, since that has only happened to be the first to ask for a global variable.
    fn past_catching(self) -> Self;

    /// It is kept in a variable, and only these `xsl:try`, which are around that, may catch it later.
    fn kept_within(self, open_tries: u32) -> Self;

    /// Whether an `xsl:try` that is so deep among the open ones was around its cause.
    fn is_within_try(&mut self, depth: u32) -> bool;

    /// The stylesheet has asked for it, by an `xsl:message` or an `xsl:assert`.
    fn on_request(self) -> Self;

    fn is_termination(&mut self) -> bool;

    fn can_be_caught(&mut self) -> bool;

    fn site(&mut self) -> Option<Site>;

    /// `documents` are those in which the node that was being processed may be.
    fn into_report(
        self,
        sites: &Sites,
        documents: &[&quick_dom::Document],
        limits: &Limits,
    ) -> Error;
}

impl Trailed for Fault {
    #[cold]
    fn at_site(mut self, site: Site) -> Self {
        let trail = self.notes::<Trail>();
        trail.site.get_or_insert(site);
        trail.pending_site.get_or_insert(site);
        self
    }

    #[cold]
    fn while_processing(mut self, item: &Item<'_>) -> Self {
        self.notes::<Trail>().item.get_or_insert_with(|| {
            (
                item.described(),
                item.as_node().map(|node| (node.tree().document_serial(), node.place())),
            )
        });
        self
    }

    #[cold]
    fn leaving(self, label: &Arc<str>, declaration: Site) -> Self {
        let mut fault = self.at_site(declaration);
        let trail = fault.notes::<Trail>();
        let site = trail.pending_site.take().unwrap_or(declaration);
        if trail.calls.len() < MOST_CALLS && trail.further_calls == 0 {
            trail.calls.push((label.clone(), site));
        } else {
            trail.further_calls += 1;
        }
        fault
    }

    #[cold]
    fn leaving_further(mut self, count: u64) -> Self {
        self.notes::<Trail>().further_calls += count;
        self
    }

    #[cold]
    fn past_catching(mut self) -> Self {
        self.notes::<Trail>().is_past_catching = true;
        self
    }

    #[cold]
    fn kept_within(mut self, open_tries: u32) -> Self {
        let known = self.notes::<Trail>().tries_at_origin.get_or_insert(open_tries);
        *known = open_tries.min(*known);
        self
    }

    fn is_within_try(&mut self, depth: u32) -> bool {
        self.notes::<Trail>().tries_at_origin.is_none_or(|open_tries| depth <= open_tries)
    }

    #[cold]
    fn on_request(mut self) -> Self {
        self.notes::<Trail>().is_termination = true;
        self
    }

    fn is_termination(&mut self) -> bool {
        self.notes::<Trail>().is_termination
    }

    fn can_be_caught(&mut self) -> bool {
        !self.notes::<Trail>().is_past_catching
    }

    fn site(&mut self) -> Option<Site> {
        self.notes::<Trail>().site
    }

    #[cold]
    fn into_report(
        mut self,
        sites: &Sites,
        documents: &[&quick_dom::Document],
        limits: &Limits,
    ) -> Error {
        let trail = std::mem::take(self.notes::<Trail>());
        let mut ending = String::new();
        if let Some((expression, offset)) = self.take_spot() {
            let column = expression.get(..offset).map_or(0, |before| before.chars().count()) + 1;
            _ = write!(
                ending,
                "\n  in the expression {}, at its character {column}",
                Quoted(&expression)
            );
        }
        if let Some((described, node)) = &trail.item {
            let path = node.and_then(|node| path_of(node, documents));
            _ = write!(ending, "\n  while processing {}", path.as_ref().unwrap_or(described));
        }
        for (label, site) in &trail.calls {
            _ = write!(ending, "\n  in {label}{}", line_of(sites.location(*site)));
        }
        if trail.further_calls > 0 {
            _ = write!(ending, "\n  and in {} more", trail.further_calls);
        }
        let mut error = self.into_error("", limits).with_ending(ending);
        // XPath's own advice names options that a stylesheet does not have.
        error = match error.remedy() {
            Some(Remedy::BindPrefix) => error.with_remedy(None),
            Some(Remedy::ReadResources) => error.with_remedy(Remedy::ReadForStylesheet),
            _ => error,
        };
        // A module that is not well-formed has its own place.
        match trail.site.map(|site| sites.location(site)).filter(|location| location.line() > 0) {
            Some(location) if error.location().is_none() => error.with_location(location.clone()),
            _ => error,
        }
    }
}

fn line_of(location: &Location) -> String {
    match (location.system_id(), location.line()) {
        (_, 0) => String::new(),
        (Some(file), line) => format!(", at {}:{line}", file.escape_debug()),
        (None, line) => format!(", at line {line}"),
    }
}

fn path_of((serial, place): (u64, Place), documents: &[&quick_dom::Document]) -> Option<String> {
    let mut trees = documents.iter().map(|document| Tree::around(document.as_node(), u64::MAX));
    let tree = trees.find(|tree| tree.document_serial() == serial)?;
    let node = tree.node(place);
    let mut path = if tree.kind(place) == ItemKind::Document {
        "/".to_owned()
    } else {
        node.path().to_string()
    };
    if let Some(file) = tree.document().document_uri() {
        _ = write!(path, " of {}", file.escape_debug());
    }
    if let Some(location) = node.location() {
        _ = write!(path, ", line {}", location.line());
    }
    Some(path)
}
