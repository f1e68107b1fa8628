//! Sends validity errors to the error handler, with their place.

use crate::dtd::{AttributeDecl, Tables};
use crate::event::{DocumentState, View};
use crate::handler::{ContentHandler, report_error};
use crate::report::{Error, ErrorKind, Flow, Quoted};

/// How many alternatives a message lists.
const LISTED: usize = 8;

pub(crate) struct ValidityReporter<'a> {
    pub(super) document: &'a DocumentState,
    pub(super) view: &'a View<'a>,
    /// Where the token being checked starts.
    pub(super) start: usize,
    handler: &'a mut dyn ContentHandler,
}

impl<'a> ValidityReporter<'a> {
    #[inline]
    pub(crate) fn new(
        document: &'a DocumentState,
        view: &'a View<'a>,
        start: usize,
        handler: &'a mut dyn ContentHandler,
    ) -> Self {
        ValidityReporter { document, view, start, handler }
    }

    pub(super) fn tables(&self) -> Option<&'a Tables> {
        self.document.dtd.as_ref().map(|dtd| &*dtd.0)
    }

    pub(crate) fn invalid(&mut self, message: String) -> Flow {
        self.invalid_at(self.start, message)
    }

    #[cold]
    pub(super) fn invalid_at(&mut self, at: usize, message: String) -> Flow {
        let error =
            self.view.bookmark(self.start, at).attach_to(Error::new(ErrorKind::Invalid, message));
        report_error(self.handler, error)
    }

    /// VC: Standalone Document Declaration. `effect` is what an external declaration did.
    pub(super) fn external_effect(&mut self, effect: impl FnOnce() -> String) -> Flow {
        if !self.document.is_standalone {
            return Ok(());
        }
        self.invalid(format!(
            "the document is standalone, but an external declaration {}",
            effect()
        ))
    }

    /// The type in `decl` changed the value that the tag wrote.
    pub(crate) fn normalized_by(&mut self, decl: &AttributeDecl) -> Flow {
        if decl.is_external {
            self.external_effect(|| format!("changes the value of {}", Quoted(&decl.name)))
        } else {
            Ok(())
        }
    }
}

/// Lists the first few of `names`, as in `"a", "b" or "c"`, with `last` as a final alternative.
pub(super) fn alternatives<'a>(names: impl Iterator<Item = &'a str>, last: Option<&str>) -> String {
    let mut listed: Vec<String> =
        names.take(LISTED + 1).map(|name| Quoted(name).to_string()).collect();
    if let Some(extra) = listed.get_mut(LISTED) {
        *extra = "others".to_owned();
    }
    listed.extend(last.map(str::to_owned));
    match listed.split_last() {
        Some((last, [])) => last.clone(),
        Some((last, rest)) => format!("{} or {last}", rest.join(", ")),
        None => "nothing".to_owned(),
    }
}
