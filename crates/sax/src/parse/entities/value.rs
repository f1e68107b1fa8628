//! Attribute-value normalisation (XML §3.3.3).
//!
//! ```text
//! AttValue ::= '"' ([^<&"] | Reference)* '"' | "'" ([^<&'] | Reference)* "'"
//! ```

use std::ops::Range;

use smallvec::SmallVec;

use super::{Budget, EntityScope, Target};
use crate::dtd::EntityDecl;
use crate::event::{AttributeList, SkippedReference};
use crate::report::{Assured, Flow, Halt, Limit, Quoted, malformed};
use crate::syntax::{LineEnds, Reference, find_any, find_markup_or_control, reference, unclosed};

pub(crate) struct ValueReader<'a> {
    scope: EntityScope<'a>,
    budget: &'a mut Budget,
}

/// Where [`ValueReader::copy_run`] stopped.
enum Stop<'a> {
    /// At the closing quote, or at the end of the text.
    End(usize),
    Entity {
        index: usize,
        decl: &'a EntityDecl,
        reference: Range<usize>,
    },
}

impl<'a> ValueReader<'a> {
    pub(crate) fn new(scope: EntityScope<'a>, budget: &'a mut Budget) -> Self {
        ValueReader { scope, budget }
    }

    /// Appends the value whose quote is at `open` to the list's copies. Gives its range there,
    /// and the offset of its closing quote in `text`.
    pub(crate) fn read(
        &mut self,
        text: &str,
        open: usize,
        line_ends: LineEnds,
        list: &mut AttributeList,
    ) -> Result<(Range<usize>, usize), Halt> {
        let quote = text.as_bytes()[open];
        let start = list.copies.len();
        let mut at = open + 1;
        loop {
            match self.copy_run(text, at, quote, line_ends, list)? {
                Stop::End(close) if close < text.len() => {
                    return Ok((list.end_value(start), close));
                }
                Stop::End(_) => return Err(unclosed(open, "attribute value", "its closing quote")),
                Stop::Entity { index, decl, reference } => {
                    self.expand(index, decl, list)
                        .map_err(|halt| halt.moved_to(reference.start))?;
                    at = reference.end;
                }
            }
        }
    }

    /// Copies an entity's text. Entities in a value give no events and are never external, so a
    /// plain stack of each one's place is all that they need.
    fn expand(&mut self, index: usize, decl: &'a EntityDecl, list: &mut AttributeList) -> Flow {
        self.budget.enter(index, decl, 0)?;
        let mut stack =
            SmallVec::<[(usize, &EntityDecl, usize); 4]>::from_elem((index, decl, 0), 1);
        while let Some((index, decl, at)) = stack.last_mut() {
            let text = decl.replacement_text().assured("only internal entities are entered");
            // No quote ends replacement text, and NUL is never in it.
            let stop = self.copy_run(text, *at, 0, LineEnds::Normalized, list).map_err(|halt| {
                halt.in_whole_entity()
                    .noting(&format!(" (in the entity {}, used here)", Quoted(&decl.name)))
            })?;
            if list.copies.len() > self.budget.limits().max_token_bytes {
                return Err(self.budget.limits().exceeded(
                    Limit::TokenBytes,
                    0,
                    "this tag, with its entities expanded,",
                ));
            }
            match stop {
                Stop::End(_) => {
                    self.budget.leave(*index);
                    stack.pop();
                }
                Stop::Entity { index, decl, reference } => {
                    *at = reference.end;
                    self.budget.enter(index, decl, 0)?;
                    stack.push((index, decl, 0));
                }
            }
        }
        Ok(())
    }

    /// Copies up to the end of the value, or to a reference to an entity with references in it.
    fn copy_run(
        &mut self,
        text: &str,
        mut at: usize,
        quote: u8,
        line_ends: LineEnds,
        list: &mut AttributeList,
    ) -> Result<Stop<'a>, Halt> {
        let bytes = text.as_bytes();
        loop {
            let stop = match line_ends {
                LineEnds::Xml11 => find_any(bytes, at, [b'&', b'<', quote, 0xC2, 0xE2]),
                _ => find_markup_or_control(bytes, at, quote),
            };
            list.copies.push_str(&text[at..stop]);
            let Some(c) =
                text[stop..].chars().next().filter(|&character| character != char::from(quote))
            else {
                return Ok(Stop::End(stop));
            };
            let (c, end) = match (c, line_ends.len_at(&bytes[stop..])) {
                // WFC: No < in Attribute Values.
                ('<', _) => {
                    let message =
                        "found < in an attribute value; write &lt;, or add the missing quote";
                    return Err(malformed(stop, message));
                }
                ('&', _) => match reference(text, stop, self.scope.version_of_references)? {
                    (Reference::Char(c) | Reference::Predefined(c), end) => (c, end),
                    (Reference::Entity(name), end) => match self.entity(name, stop..end, list)? {
                        Some(nested) => return Ok(nested),
                        None => {
                            at = end;
                            continue;
                        }
                    },
                },
                (_, len @ 1..) => (' ', stop + len),
                ('\t' | '\n' | '\r', _) => (' ', stop + 1),
                _ => (c, stop + c.len_utf8()),
            };
            list.copies.push(c);
            at = end;
        }
    }

    fn entity(
        &mut self,
        name: &str,
        reference: Range<usize>,
        list: &mut AttributeList,
    ) -> Result<Option<Stop<'a>>, Halt> {
        match self.scope.find(name, reference.start)? {
            // WFC: No External Entity References.
            Target::Declared(_, decl) if decl.text.is_none() => {
                let message =
                    format!("the external entity {} cannot be used in an attribute", Quoted(name));
                return Err(malformed(reference.start, message));
            }
            Target::Declared(index, decl) => {
                return Ok(Some(Stop::Entity { index, decl, reference }));
            }
            Target::Supplied(text) => {
                self.budget.add_leaf(text.len(), reference.start)?;
                list.copies.push_str(text);
            }
            Target::Unknown => {
                self.budget.add_leaf(size_of::<SkippedReference>(), reference.start)?;
                list.skipped
                    .push(SkippedReference { at: list.copies.len(), name: name.to_owned() });
            }
        }
        Ok(None)
    }
}
