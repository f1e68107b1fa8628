//! The DTD's own parser (XML §2.8, §3.2 to §3.4, §4.2 and §4.7).
//!
//! The internal subset comes one whole token at a time. The entities that a token brings in, and
//! the external subset, are read to their end before the next.

mod attlist;
mod cursor;
mod doctype;
mod element;
mod entity;
mod markup;
mod parameter;

use super::engine::Engine;
use super::frames::Frames;
use crate::dtd::{Item, Tables};
use crate::event::View;
use crate::handler::ContentHandler;
use crate::report::{Error, Flow, Halt};
use crate::validate::LateCheck;

/// A DTD that is still being read.
#[derive(Default)]
pub(super) struct Draft {
    tables: Tables,
    /// After a parameter entity that was not read, later entity and attribute-list declarations
    /// might be overridden by it, and so must not be processed (§5.1).
    is_suspended: bool,
    late_checks: Vec<(LateCheck, Error)>,
}

impl Draft {
    pub(super) fn add_instruction(&mut self, target: &str, data: &str) {
        self.tables.items.push(Item::Instruction { target: target.into(), data: data.into() });
    }

    pub(super) fn add_subset_text(&mut self, text: &str) {
        self.tables.internal_subset.push_str(text);
    }
}

/// Tells one reading of a parameter entity from any other. The document itself is 0.
type Serial = usize;

#[derive(Clone, Copy)]
struct Inclusion {
    serial: Serial,
    /// Whether the reference stood between declarations. Such an entity must hold whole ones.
    is_between_declarations: bool,
    /// How many conditional sections were open at the reference.
    outer_sections: usize,
}

pub(super) struct Subset<'a> {
    engine: &'a mut Engine,
    handler: &'a mut dyn ContentHandler,
    frames: Frames<'a, Inclusion>,
    last_serial: Serial,
    /// For each open INCLUDE section, the text that holds its `<![`.
    sections: Vec<Serial>,
    /// Where the current declaration starts, and how far events have covered it.
    declaration: (Serial, usize),
    reported: usize,
    /// Whether part of the current declaration lies in an entity that was not read.
    has_gap: bool,
}

impl<'a> Subset<'a> {
    /// Lets `read` take the token that begins at `start` and fills `token`, and gives its end.
    pub(super) fn run(
        engine: &'a mut Engine,
        token: View<'a>,
        start: usize,
        handler: &'a mut dyn ContentHandler,
        read: fn(&mut Self) -> Flow,
    ) -> Result<usize, Halt> {
        engine.expansion.note_progress(&token, token.text.len());
        let mut subset = Subset {
            engine,
            handler,
            frames: Frames::new(token, start),
            last_serial: 0,
            sections: Vec::new(),
            declaration: (0, start),
            reported: start,
            has_gap: false,
        };
        match read(&mut subset) {
            Ok(()) => Ok(subset.frames.at()),
            Err(halt) => Err(subset.frames.view().settle(halt, subset.declaration_start())),
        }
    }

    fn draft(&mut self) -> &mut Draft {
        self.engine.draft.get_or_insert_default()
    }
}
