//! Reads a value as the parser goes, with no table, for as long as the type and the input allow that.
//!
//! It knows structs, lists whose items stand together, enums, options and text. Where it succeeds, it gives
//! the value of the first pass over a table. At anything else, and at any error, it *gives up*,
//! and the input is read again into a table. So every error and every lesson comes from there.
//!
//! | Part | Job |
//! |---|---|
//! | `queue` | the handler that keeps the next few events |
//! | `element` | an element as any type |
//! | `fields` | an element as a struct |
//! | `setbacks` | the types for which an attempt is not worth its time |

mod element;
mod fields;
mod queue;
mod setbacks;

use std::cell::Cell;

use quick_sax::reader::{MessageParser, ProgressiveParser};
use quick_sax::{InputSource, Limits, Parser};
use serde::Deserialize;

use self::element::Element;
use self::queue::{Batch, Item, Queue, Tag};
pub(crate) use self::setbacks::Setbacks;
use super::Role;
use crate::fault::Fault;
use crate::table::RowName;

/// An input of up to so many bytes is parsed in one go, and a longer one as its items are needed.
const SHORT: usize = MessageParser::LONGEST;

/// A table takes less than this for each byte of its input, unless entities add to that.
const TABLE_BYTES_PER_BYTE: u64 = 64;

/// Whether the attempt has been given up. It stays so, even if a visitor swallows the error.
#[derive(Default)]
pub(super) struct GaveUp(Cell<bool>);

impl GaveUp {
    pub(super) fn set(&self) {
        self.0.set(true);
    }

    /// Gives up. Nobody sees the message of the fault.
    #[cold]
    pub(super) fn now(&self) -> Fault {
        self.set();
        Fault::other("the value needs a table")
    }
}

pub(crate) struct Source<'de> {
    /// The input as text that a value may borrow. It is empty unless the input is all UTF-8.
    pub(crate) text: &'de str,
    pub(crate) input: InputSource<'de>,
}

/// The settings of an attempt. The parser must have no effect that a second reading would repeat.
pub(crate) struct Direct<'p> {
    pub(crate) parser: &'p Parser,
    /// The same parser, if the caller keeps its buffers.
    pub(crate) kept: Option<&'p mut MessageParser>,
    pub(crate) max_depth: usize,
}

impl Direct<'_> {
    /// The value, unless the attempt has been given up.
    pub(crate) fn read<'de, T: Deserialize<'de>>(self, source: Source<'de>) -> Option<T> {
        let mut reader = self.start(source)?;
        let root = reader.next_tag().ok()?;
        let value =
            Element::read(&mut reader, root, Role::Root, &[], std::marker::PhantomData).ok()?;
        reader.finish().then_some(value)
    }

    fn start<'de>(self, Source { text, input }: Source<'de>) -> Option<Reader<'de>> {
        // Every name is borrowed from the text.
        if text.is_empty() {
            return None;
        }
        let Limits { max_tree_bytes, .. } = self.parser.current_limits();
        // An input that might be too large for a table must meet that limit.
        let room = max_tree_bytes.checked_sub(TABLE_BYTES_PER_BYTE * (text.len() as u64 + 1))?;
        let mut queue = Queue::new(text, (max_tree_bytes < u64::MAX).then_some(room));
        let mut reader = Reader {
            batch: Batch::default(),
            parse: None,
            depth: 0,
            max_depth: self.max_depth,
            key: String::new(),
            gave_up: GaveUp::default(),
        };
        if text.len() > SHORT {
            reader.parse = Some(Box::new(self.parser.progressive(input, queue).ok()?));
            return Some(reader);
        }
        let parsed = match self.kept {
            Some(kept) => kept.parse(input, &mut queue),
            None => self.parser.parse(input, &mut queue),
        };
        parsed.ok()?;
        queue.swap_batch(&mut reader.batch);
        Some(reader)
    }
}

/// Hands out the items of the input in order.
struct Reader<'de> {
    batch: Batch<'de>,
    /// The parse of a long input, until it has ended.
    parse: Option<Box<ProgressiveParser<'de, Queue<'de>>>>,
    /// How many elements have started and not ended.
    depth: usize,
    max_depth: usize,
    /// Room for the key of an attribute that no field names.
    key: String,
    gave_up: GaveUp,
}

impl<'de> Reader<'de> {
    #[inline]
    fn peek(&mut self) -> Result<&Item<'de>, Fault> {
        if self.batch.items.is_empty() {
            self.refill();
        }
        self.batch.items.front().ok_or_else(|| self.gave_up.now())
    }

    #[inline]
    fn take(&mut self) -> Result<Item<'de>, Fault> {
        if self.batch.items.is_empty() {
            self.refill();
        }
        let item = self.batch.items.pop_front().ok_or_else(|| self.gave_up.now())?;
        match item {
            Item::Start(_) => self.depth += 1,
            Item::End(_) => self.depth -= 1,
            Item::Attribute(_) | Item::MixedText => {}
        }
        Ok(item)
    }

    /// Parses until there are items, or the input has ended or failed.
    #[inline(never)]
    fn refill(&mut self) {
        while self.batch.items.is_empty()
            && let Some(parse) = &mut self.parse
        {
            parse.handler_mut().swap_batch(&mut self.batch);
            let goes_on = parse.step().inspect_err(|_| self.gave_up.set());
            parse.handler_mut().swap_batch(&mut self.batch);
            if !matches!(goes_on, Ok(true)) {
                self.parse = None;
            }
        }
    }

    #[inline]
    fn next_tag(&mut self) -> Result<Tag<'de>, Fault> {
        match self.take()? {
            Item::Start(tag) => Ok(tag),
            _ => Err(self.gave_up.now()),
        }
    }

    /// Moves past the end of the innermost open element.
    fn skip_element(&mut self) -> Result<(), Fault> {
        let inside = self.depth;
        while self.depth >= inside {
            self.take()?;
        }
        Ok(())
    }

    #[inline]
    fn name_of(&self, tag: Tag<'de>) -> RowName<'_> {
        self.batch.name(tag.qname, tag.local_at, tag.namespace)
    }

    /// Checks what follows the root, and gives whether the attempt has succeeded.
    fn finish(mut self) -> bool {
        self.refill();
        self.batch.items.is_empty() && !self.gave_up.0.get()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    fn directly<'de, T: Deserialize<'de>>(text: &'de str) -> Option<T> {
        let direct = Direct { parser: &Parser::new(), kept: None, max_depth: 8 };
        direct.read(Source { text, input: text.into() })
    }

    #[test]
    fn a_plain_struct_needs_no_table_unless_its_items_stand_apart() {
        #[derive(Debug, Deserialize, PartialEq)]
        struct List {
            item: Vec<u8>,
        }
        for padding in [0, 2 * SHORT] {
            let space = " ".repeat(padding);
            let together = format!("<l><item>1</item>{space}<item>2</item><other/></l>");
            assert_eq!(directly(&together), Some(List { item: vec![1, 2] }));
            let apart = format!("<l><item>1</item>{space}<other/><item>2</item></l>");
            assert_eq!(directly::<List>(&apart), None);
        }
        assert_eq!(directly::<BTreeMap<String, String>>("<m><a/></m>"), None);
    }
}
