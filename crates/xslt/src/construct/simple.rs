//! §5.7.2: the string of an attribute, a comment or a text.

use quick_dom::engine::ItemKind;
use quick_xpath::engine::{Item, Meter, Outcome, Text, TextBuilder};

/// Joins items with a separator. Text nodes that follow each other have none between them.
pub(crate) struct Joiner<'a> {
    /// All that there is, until a second part comes.
    first: Text<'a>,
    joined: TextBuilder,
    separator: Text<'a>,
    last: Last,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Last {
    Nothing,
    TextNode,
    Other,
}

impl<'a> Joiner<'a> {
    #[inline]
    pub(crate) fn new(separator: Text<'a>) -> Self {
        Joiner {
            first: Text::default(),
            joined: TextBuilder::default(),
            separator,
            last: Last::Nothing,
        }
    }

    pub(super) fn text(&mut self, text: &str, meter: &mut Meter) -> Outcome<()> {
        if text.is_empty() { Ok(()) } else { self.copy(text, Last::TextNode, meter) }
    }

    pub(crate) fn item(&mut self, item: &Item<'a>, meter: &mut Meter) -> Outcome<()> {
        match item {
            Item::Node(node) => {
                let text = node.string_value(meter)?;
                match node.kind() {
                    ItemKind::Text if text.is_empty() => Ok(()),
                    ItemKind::Text => self.add(text, Last::TextNode, meter),
                    _ => self.add(text, Last::Other, meter),
                }
            }
            _ => item.clone().atomize(meter, &mut |atomic, meter| {
                meter.spend(atomic.cost())?;
                self.add(atomic.to_text(), Last::Other, meter)
            }),
        }
    }

    #[inline]
    fn add(&mut self, text: Text<'a>, kind: Last, meter: &mut Meter) -> Outcome<()> {
        if self.last != Last::Nothing {
            return self.copy(&text, kind, meter);
        }
        self.first = text;
        self.last = kind;
        Ok(())
    }

    fn copy(&mut self, text: &str, kind: Last, meter: &mut Meter) -> Outcome<()> {
        self.joined.push(&std::mem::take(&mut self.first), meter)?;
        if self.last == Last::Other || self.last == Last::TextNode && kind == Last::Other {
            self.joined.push(&self.separator, meter)?;
        }
        self.last = kind;
        self.joined.push(text, meter)
    }

    #[inline]
    pub(crate) fn finish(self) -> Text<'a> {
        if self.first.is_empty() { self.joined.finish() } else { self.first }
    }
}
