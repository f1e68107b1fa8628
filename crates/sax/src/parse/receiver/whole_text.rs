//! Joins the pieces of a run of text, for [`Parser::whole_text`](crate::Parser::whole_text).

use super::{Receiver, read_by_shared_loop};
use crate::event::{Context, DocumentState, Hint, Provenance};
use crate::handler::{ContentHandler, LexicalHandler, lexical};
use crate::parse::content::ContentLoop;
use crate::parse::step::Step;
use crate::report::{Flow, Halt, Location};

/// All that a stream knows of this file, so that a program links it only if it sets the option.
pub(in crate::parse) trait JoinsText: Send {
    /// A receiver that joins text for `handler`, and is lent to `read`.
    fn lend(
        &mut self,
        handler: &mut dyn ContentHandler,
        read: &mut dyn FnMut(&mut dyn Receiver) -> Flow,
    ) -> Flow;
}

pub(in crate::parse) fn start_joining() -> Box<dyn JoinsText> {
    Box::<TextRun>::default()
}

impl JoinsText for TextRun {
    fn lend(
        &mut self,
        handler: &mut dyn ContentHandler,
        read: &mut dyn FnMut(&mut dyn Receiver) -> Flow,
    ) -> Flow {
        read(&mut WholeText { run: self, next: handler })
    }
}

/// The text that has not been delivered yet.
#[derive(Debug, Default)]
struct TextRun {
    text: String,
    is_ignorable: bool,
    source: String,
    location: Location,
    text_offset: u64,
    /// Entities that the run has entered and the handler has not been told of.
    entity_depth: usize,
}

impl TextRun {
    fn flush(&mut self, document: &DocumentState, to: &mut dyn ContentHandler) -> Flow {
        self.entity_depth = 0;
        if self.text.is_empty() {
            self.source.clear();
            return Ok(());
        }
        let hint = Hint::Source { text: &self.source, start: Some(self.text_offset) };
        let provenance =
            Provenance::Made { hint: Some(hint), location: Some(&self.location), origin: None };
        let cx = Context { document, provenance };
        let flow = if self.is_ignorable {
            to.ignorable_whitespace(&cx, &self.text)
        } else {
            to.characters(&cx, &self.text)
        };
        self.text.clear();
        self.source.clear();
        flow.map_err(|halt| halt.or_located(&self.location))
    }

    /// Takes the event's source into the run, or begins the run with it.
    fn extend(&mut self, cx: &Context<'_>) {
        if self.entity_depth > 0 {
            return;
        }
        if self.source.is_empty() {
            self.location = cx.location();
            self.text_offset = cx.text_range().start;
        } else {
            self.location.extend_to(&cx.location());
        }
        self.source.push_str(cx.source().unwrap_or_default());
    }

    /// Takes in markup that can lie inside a run but cannot begin one, such as a comment.
    fn extend_if_begun(&mut self, cx: &Context<'_>) {
        if !self.source.is_empty() {
            self.extend(cx);
        }
    }

    fn enter_entity(&mut self, cx: &Context<'_>) {
        self.extend(cx);
        self.entity_depth += 1;
    }

    fn leave_entity(&mut self, cx: &Context<'_>) {
        self.extend_if_begun(cx);
        // An element in the entity has ended the run that entered it, so the depth may be 0.
        self.entity_depth = self.entity_depth.saturating_sub(1);
    }
}

/// Holds text back until the next event that the handler would see.
struct WholeText<'a> {
    run: &'a mut TextRun,
    next: &'a mut dyn ContentHandler,
}

impl WholeText<'_> {
    fn add(&mut self, cx: &Context<'_>, text: &str, is_ignorable: bool) -> Flow {
        if self.run.is_ignorable != is_ignorable && !self.run.text.is_empty() {
            self.run.flush(cx.document, self.next)?;
        }
        self.run.is_ignorable = is_ignorable;
        self.run.text.push_str(text);
        self.run.extend(cx);
        Ok(())
    }

    /// Delivers a lexical event, which ends the run. If the handler does not listen to those, the
    /// run goes on, and `unheard` accounts for the event's source.
    fn lexical_event(
        &mut self,
        cx: &Context<'_>,
        deliver: impl FnOnce(&mut dyn LexicalHandler) -> Flow,
        unheard: fn(&mut TextRun, &Context<'_>),
    ) -> Flow {
        if self.next.lexical_handler().is_none() {
            unheard(self.run, cx);
            return Ok(());
        }
        self.run.flush(cx.document, self.next)?;
        lexical(self.next, deliver)
    }
}

impl Receiver for WholeText<'_> {
    fn read_content(&mut self, content: ContentLoop<'_, '_>) -> Result<Step, Halt> {
        read_by_shared_loop(content, self)
    }

    fn end_text_run(&mut self, document: &DocumentState) -> Flow {
        self.run.flush(document, self.next)
    }

    fn as_dyn(&mut self) -> &mut dyn Receiver {
        self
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
    ([$unheard:expr] $method:ident($($argument:ident: $kind:ty),*)) => {
        fn $method(&mut self, cx: &Context<'_>, $($argument: $kind),*) -> Flow {
            self.lexical_event(cx, |role| role.$method(cx, $($argument),*), $unheard)
        }
    };
}

#[deny(clippy::missing_trait_methods)]
impl ContentHandler for WholeText<'_> {
    structure_events!(flush_then_forward);
    other_content_events!(flush_then_forward);
    repair_event!(forward_event [this => this.next]);
    forward_pause!([this => this.next]);
    forward_unfiltered!([this => this.next]);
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
    forward_lexical!([TextRun::extend] start_cdata());
    forward_lexical!([TextRun::enter_entity] start_entity(name: &str));
    forward_lexical!([TextRun::leave_entity] end_entity(name: &str));
    other_lexical_events!(forward_lexical[TextRun::extend_if_begun]);
}
