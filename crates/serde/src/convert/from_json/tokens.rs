//! The tokens of one JSON value after another, with their places.

use json_event_parser::{JsonEvent, LowLevelJsonParser};
use quick_sax::syntax::is_space;
use quick_sax::{Error, ErrorKind};

pub(super) struct Tokens<'t> {
    text: &'t str,
    /// It knows one value only, so each gets a new one.
    parser: LowLevelJsonParser,
    most_open: usize,
    open: usize,
    value_start: usize,
    position: usize,
    latest: usize,
}

impl<'t> Tokens<'t> {
    pub(super) fn new(text: &'t str, max_depth: usize) -> Self {
        // An element may take an array and an object. The limit on elements is to be met first.
        let most_open = max_depth.saturating_add(2).saturating_mul(2);
        let position = text.len() - text.trim_start_matches('\u{FEFF}').len();
        Tokens {
            text,
            parser: LowLevelJsonParser::new(),
            most_open,
            open: 0,
            value_start: position,
            position,
            latest: position,
        }
    }

    pub(super) fn next(&mut self) -> Result<JsonEvent<'t>, Error> {
        if self.open == 0 {
            self.parser = LowLevelJsonParser::new().with_max_stack_size(self.most_open);
            self.value_start = self.position;
        }
        self.latest = self.next_offset();
        let step = self.parser.parse_next(&self.text.as_bytes()[self.position..], true);
        self.position += step.consumed_bytes;
        let malformed = |message: &str, offset: usize| {
            self.locate(
                Error::new(ErrorKind::Syntax, format!("this is no JSON: {message}")),
                offset,
            )
        };
        let token = match step.event {
            Some(Ok(token)) => token,
            Some(Err(error)) => {
                return Err(malformed(
                    error.message(),
                    self.value_start + error.location().start.offset as usize,
                ));
            }
            None => return Err(malformed("it ends too early", self.position)),
        };
        match token {
            JsonEvent::StartArray | JsonEvent::StartObject => self.open += 1,
            JsonEvent::EndArray | JsonEvent::EndObject => self.open -= 1,
            _ => {}
        }
        Ok(token)
    }

    /// Between two values, whether no more follows.
    pub(super) fn is_at_end(&self) -> bool {
        self.rest().chars().all(is_space)
    }

    /// Before a value, whether it is an array.
    pub(super) fn is_before_array(&self) -> bool {
        self.rest().trim_start_matches(is_space).starts_with('[')
    }

    /// Before a value, whether another follows it. A fault in it is left for the reading proper.
    pub(super) fn has_second_value(&self) -> bool {
        let mut ahead = Tokens { parser: LowLevelJsonParser::new(), ..*self };
        while ahead.next().is_ok() {
            if ahead.open == 0 {
                return !ahead.is_at_end();
            }
        }
        false
    }

    /// Where the latest token began.
    pub(super) fn offset(&self) -> usize {
        self.latest
    }

    pub(super) fn next_offset(&self) -> usize {
        let is_between = |character| is_space(character) || matches!(character, ',' | ':');
        self.text.len() - self.rest().trim_start_matches(is_between).len()
    }

    pub(super) fn locate(&self, error: Error, offset: usize) -> Error {
        let boundary =
            (0..=offset.min(self.text.len())).rfind(|&offset| self.text.is_char_boundary(offset));
        error.with_spot(self.text, boundary.unwrap_or_default())
    }

    fn rest(&self) -> &'t str {
        self.text.get(self.position..).unwrap_or_default()
    }
}
