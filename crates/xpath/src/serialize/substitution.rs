//! Character maps, and the characters that an encoding lacks.

use super::Parameters;
use crate::fault::Outcome;
use crate::meter::Meter;
use crate::values::TextBuilder;

/// A noncharacter, which Unicode sets aside for such use. No name can have it.
const MARK: char = '\u{FDD0}';

pub(super) fn reference_to(character: char) -> String {
    format!("&#x{:X};", u32::from(character))
}

impl Parameters {
    /// Adds a text. What the map has is replaced, and `escape` may replace any other character.
    pub(super) fn push_mapped(
        &self,
        output: &mut TextBuilder,
        text: &str,
        meter: &mut Meter,
        escape: impl Fn(&str) -> Option<String>,
    ) -> Outcome<()> {
        meter.spend(text.len() as u64 / 4)?;
        let text = self.normalized(text);
        let mut done = 0;
        for (offset, character) in text.char_indices() {
            if let Some(replacement) =
                self.character_map.get(&character).cloned().or_else(|| escape(&text[offset..]))
            {
                output.push(&text[done..offset], meter)?;
                output.push(&replacement, meter)?;
                done = offset + character.len_utf8();
            }
        }
        output.push(&text[done..], meter)
    }

    /// A mark takes up to 13 bytes, and the writer has a copy of it.
    pub(super) fn pay_for_marks(&self, text: &str, meter: &mut Meter) -> Outcome<()> {
        meter.spend(text.len() as u64 / 4)?;
        meter.make_room(
            text.len()
                + 26 * text
                    .chars()
                    .filter(|&character| character == MARK || self.needs_mark(character))
                    .count(),
        )
    }

    fn needs_mark(&self, character: char) -> bool {
        self.character_map.contains_key(&character) || !self.can_encode(character)
    }

    /// Our writer writes only well-formed XML, but a map may have `<%` in it. So the writer gets a mark for each
    /// such character, and [`Self::without_marks`] then replaces those.
    pub(super) fn with_marks(&self, text: &str) -> String {
        marked(&self.normalized(text), |character| self.needs_mark(character))
    }

    pub(super) fn without_marks(
        &self,
        xml: &str,
        output: &mut TextBuilder,
        meter: &mut Meter,
    ) -> Outcome<()> {
        let mut pieces = xml.split(MARK);
        while let Some(plain) = pieces.next() {
            output.push(plain, meter)?;
            let character = pieces.next().and_then(|code| char::from_u32(code.parse().ok()?));
            match character.map(|character| (character, self.character_map.get(&character))) {
                Some((_, Some(replacement))) => output.push(replacement, meter)?,
                Some((character, None)) if self.can_encode(character) => {
                    output.push(&character.to_string(), meter)?
                }
                Some((character, None)) => output.push(&reference_to(character), meter)?,
                None => {}
            }
        }
        Ok(())
    }
}

/// For text in which nothing is mapped, as in a comment. A mark that it happens to have must survive.
pub(super) fn protected(text: &str) -> String {
    marked(text, |_| false)
}

fn marked(text: &str, needs_mark: impl Fn(char) -> bool) -> String {
    let mut marked = String::with_capacity(text.len());
    for character in text.chars() {
        if character == MARK || needs_mark(character) {
            marked += &format!("{MARK}{}{MARK}", u32::from(character));
        } else {
            marked.push(character);
        }
    }
    marked
}
