//! Joins the pieces of a run of text, for [`Parser::whole_text`](crate::Parser::whole_text).

use super::{ContentHandler, LexicalHandler, lexical};
use crate::event::{Context, DocumentState, Site};
use crate::report::{Flow, Location, Reason};

/// The text that has not been delivered yet.
#[derive(Debug, Default)]
pub(crate) struct TextRun {
    text: String,
    is_ignorable: bool,
    source: String,
    location: Location,
    text_offset: u64,
    /// Entities that the run has entered and the handler has not been told of.
    entity_depth: usize,
}

impl TextRun {
    pub(crate) fn flush(&mut self, document: &DocumentState, to: &mut dyn ContentHandler) -> Flow {
        self.entity_depth = 0;
        if self.text.is_empty() {
            self.source.clear();
            return Ok(());
        }
        let location = Some((&self.location, self.text_offset));
        let site = Site::Made { source: Some(&self.source), location, origin: None };
        let cx = Context { document, site };
        let flow = match self.is_ignorable {
            true => to.ignorable_whitespace(&cx, &self.text),
            false => to.characters(&cx, &self.text),
        };
        self.text.clear();
        self.source.clear();
        flow.map_err(|mut halt| {
            *halt.0 = match *halt.0 {
                Reason::Handler(error) if error.location().is_none() => {
                    Reason::Handler(error.at(self.location.clone(), None))
                }
                other => other,
            };
            halt
        })
    }

    /// Takes the event's source into the run, or begins the run with it.
    fn extend(&mut self, cx: &Context<'_>) {
        if self.entity_depth > 0 {
            return;
        }
        if self.source.is_empty() {
            (self.location, self.text_offset) = (cx.location(), cx.text_range().start);
        } else {
            self.location.extend_to(&cx.location());
        }
        self.source.push_str(cx.source().unwrap_or_default());
    }
}

/// Holds text back until the next event that the handler would see.
pub(crate) struct WholeText<'a> {
    pub(crate) run: &'a mut TextRun,
    pub(crate) next: &'a mut dyn ContentHandler,
}

impl WholeText<'_> {
    /// Empty text is the engine's sign that a tag is next, before that changes the context.
    fn add(&mut self, cx: &Context<'_>, text: &str, is_ignorable: bool) -> Flow {
        if text.is_empty() {
            return self.run.flush(cx.document, self.next);
        }
        if self.run.is_ignorable != is_ignorable && !self.run.text.is_empty() {
            self.run.flush(cx.document, self.next)?;
        }
        self.run.is_ignorable = is_ignorable;
        self.run.text.push_str(text);
        self.run.extend(cx);
        Ok(())
    }

    /// A lexical event ends the run only if the handler listens to those.
    fn lexical_event(&mut self, method: &str, cx: &Context<'_>) -> Flow {
        if self.next.lexical_handler().is_some() {
            return self.run.flush(cx.document, self.next);
        }
        if !self.run.source.is_empty() || matches!(method, "start_entity" | "start_cdata") {
            self.run.extend(cx);
        }
        match method {
            "start_entity" => self.run.entity_depth += 1,
            "end_entity" => self.run.entity_depth = self.run.entity_depth.saturating_sub(1),
            _ => {}
        }
        Ok(())
    }
}

macro_rules! flush_then_forward {
    ($method:ident($($argument:ident: $kind:ty),*)) => {
        fn $method(&mut self, cx: &Context<'_>, $($argument: $kind),*) -> Flow {
            self.run.flush(cx.document, self.next)?;
            self.next.$method(cx, $($argument),*)
        }
    };
}

macro_rules! forward_lexical {
    ($method:ident($($argument:ident: $kind:ty),*)) => {
        fn $method(&mut self, cx: &Context<'_>, $($argument: $kind),*) -> Flow {
            self.lexical_event(stringify!($method), cx)?;
            lexical(self.next, |role| role.$method(cx, $($argument),*))
        }
    };
}

#[deny(clippy::missing_trait_methods)]
impl ContentHandler for WholeText<'_> {
    structure_events!(flush_then_forward);
    other_content_events!(flush_then_forward);
    other_roles!(forward_role [this => this.next]);

    fn characters(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        self.add(cx, text, false)
    }

    fn ignorable_whitespace(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        self.add(cx, text, true)
    }

    fn lexical_handler(&mut self) -> Option<&mut dyn LexicalHandler> {
        Some(self)
    }
}

#[deny(clippy::missing_trait_methods)]
impl LexicalHandler for WholeText<'_> {
    lexical_events!(forward_lexical);
}
