//! The tags of any text, however broken, which may come in pieces. All offsets are in the whole text.

use memchr::memmem;
use quick_sax::syntax::{boundary_below, is_name_start, is_space};

/// Only so many bytes of a name are compared.
const LONGEST_NAME: usize = 1024;

/// A shorter section may be sound, however near a checkpoint comes, and what it holds is no record. Waiting
/// for its end stays linear, since the next section of its kind ends the wait too.
const LONGEST_SECTION: usize = 8 << 20;

/// Markup in which a `<` starts no tag.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Section {
    Cdata,
    Comment,
    Instruction,
}

impl Section {
    const ALL: [Section; 3] = [Section::Cdata, Section::Comment, Section::Instruction];

    pub(super) fn at_start_of(text: &str) -> Option<Section> {
        Self::ALL.into_iter().find(|section| text.starts_with(section.opener()))
    }

    pub(super) fn opener(self) -> &'static str {
        match self {
            Section::Cdata => "<![CDATA[",
            Section::Comment => "<!--",
            Section::Instruction => "<?",
        }
    }

    pub(super) fn closer(self) -> &'static str {
        match self {
            Section::Cdata => "]]>",
            Section::Comment => "-->",
            Section::Instruction => "?>",
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Token {
    /// Any `<` outside a section, at this offset.
    Bracket(usize),
    /// `<?xml ` follows the latest bracket.
    Declaration,
    /// The [name](Tokens::name) of a start tag follows it, and the rest of that tag is still to come.
    StartName,
    EndName,
    /// The end of the tag whose name came last.
    TagEnd(usize, TagEnding),
    /// The latest section has no end, so its content is read again as ordinary text.
    NoEndOf(Section),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum TagEnding {
    Bracket,
    /// `/>`
    Empty,
    /// The next `<` has come first.
    Missing,
}

#[derive(Clone, Copy)]
enum State {
    Text,
    /// On a `<` that has been given.
    AtBracket,
    Name {
        is_end_tag: bool,
    },
    Tag(TagRest),
    /// With the offset of its content.
    Section(Section, usize),
}

/// What has been seen of a tag after its name.
#[derive(Clone, Copy, Default)]
struct TagRest {
    quote: Option<u8>,
    follows_slash: bool,
    /// In `<a b="1>text<c>`, the quote has no end, and the first `>` was the end of the tag.
    first_bracket: Option<TagEnding>,
}

/// What the attributes of a tag seem to be.
#[derive(Clone, Copy, Default)]
pub(super) struct AttributeSigns {
    has_quote: bool,
    /// How much of `xmlns` has been seen in a row. Once that is all of it, it stays so.
    of_xmlns: usize,
}

impl AttributeSigns {
    const XMLNS: &[u8] = b"xmlns";

    fn see(&mut self, byte: u8) {
        self.has_quote |= matches!(byte, b'"' | b'\'');
        if let Some(&expected) = Self::XMLNS.get(self.of_xmlns) {
            self.of_xmlns =
                if byte == expected { self.of_xmlns + 1 } else { usize::from(byte == b'x') };
        }
    }

    /// Whether there are any, which `a <b and c> d` has not, and none declares a namespace.
    pub(super) fn are_ordinary(self) -> bool {
        self.has_quote && self.of_xmlns < Self::XMLNS.len()
    }
}

/// The text that is at hand.
#[derive(Clone, Copy)]
pub(super) struct Window<'a> {
    pub(super) text: &'a str,
    /// Its offset in the whole text.
    pub(super) start: usize,
    pub(super) beyond: Beyond,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Beyond {
    MoreText,
    /// There is more, but a very long section that is still open here counts as having no end.
    Checkpoint,
    End,
}

impl Window<'_> {
    pub(super) fn end(&self) -> usize {
        self.start + self.text.len()
    }
}

pub(super) struct Tokens {
    at: usize,
    farthest: usize,
    state: State,
    name: String,
    attributes: AttributeSigns,
}

impl Tokens {
    pub(super) fn new() -> Self {
        Tokens {
            at: 0,
            farthest: 0,
            state: State::Text,
            name: String::new(),
            attributes: AttributeSigns::default(),
        }
    }

    pub(super) fn name(&self) -> &str {
        &self.name
    }

    /// Those of the latest tag.
    pub(super) fn attributes(&self) -> AttributeSigns {
        self.attributes
    }

    /// The offset before which no text is needed any more.
    pub(super) fn needed_from(&self) -> usize {
        match self.state {
            State::Section(_, content) => content,
            _ => self.at,
        }
    }

    /// Whether the name after the latest bracket is still to be given.
    pub(super) fn is_before_name(&self) -> bool {
        matches!(self.state, State::AtBracket | State::Name { .. })
    }

    /// How far it has looked.
    pub(super) fn farthest(&self) -> usize {
        self.farthest.max(self.at)
    }

    /// The next token, unless that takes more text.
    pub(super) fn next(&mut self, window: Window<'_>) -> Option<Token> {
        loop {
            let rest = &window.text[self.at - window.start..];
            let token = match self.state {
                State::Text => Some(self.read_text(rest)?),
                State::AtBracket => self.read_opener(rest, window.beyond).ok()?,
                State::Name { is_end_tag } => self.read_name(rest, is_end_tag).ok()?,
                State::Tag(seen) => Some(self.read_tag(rest, seen)?),
                State::Section(kind, content) => {
                    self.read_section(rest, kind, content, window.beyond).ok()?
                }
            };
            if token.is_some() {
                return token;
            }
        }
    }

    fn read_text(&mut self, rest: &str) -> Option<Token> {
        let bracket = memchr::memchr(b'<', rest.as_bytes());
        self.at += bracket.unwrap_or(rest.len());
        bracket?;
        self.state = State::AtBracket;
        Some(Token::Bracket(self.at))
    }

    fn read_opener(&mut self, rest: &str, beyond: Beyond) -> Result<Option<Token>, NeedsText> {
        let may_become = |opener: &str| opener.starts_with(rest);
        if beyond != Beyond::End && ["<![CDATA[", "<!--", "<?xml"].into_iter().any(may_become) {
            return Err(NeedsText);
        }
        if let Some(section) = Section::at_start_of(rest) {
            self.at += section.opener().len();
            self.state = State::Section(section, self.at);
            let is_declaration =
                rest.strip_prefix("<?xml").is_some_and(|after| after.starts_with(is_space));
            return Ok(is_declaration.then_some(Token::Declaration));
        }
        let is_end_tag = rest.starts_with("</");
        self.at += if is_end_tag { "</".len() } else { "<".len() };
        self.name.clear();
        self.attributes = AttributeSigns::default();
        self.state = State::Name { is_end_tag };
        Ok(None)
    }

    fn read_name(&mut self, rest: &str, is_end_tag: bool) -> Result<Option<Token>, NeedsText> {
        for letter in rest.chars() {
            let ends_name = is_space(letter) || matches!(letter, '/' | '>' | '<');
            if !ends_name && self.name.len() < LONGEST_NAME {
                self.name.push(letter);
                self.at += letter.len_utf8();
            } else if is_end_tag || self.name.starts_with(is_name_start) {
                self.state = State::Tag(TagRest::default());
                return Ok(Some(if is_end_tag { Token::EndName } else { Token::StartName }));
            } else {
                // As in `1 < 2`.
                self.state = State::Text;
                return Ok(None);
            }
        }
        Err(NeedsText)
    }

    fn read_tag(&mut self, rest: &str, mut seen: TagRest) -> Option<Token> {
        for (index, byte) in rest.bytes().enumerate() {
            let by_bracket = if seen.follows_slash { TagEnding::Empty } else { TagEnding::Bracket };
            let end = match (byte, seen.quote) {
                (b'<', _) => Some((index, seen.first_bracket.unwrap_or(TagEnding::Missing))),
                (b'>', None) => Some((index + 1, by_bracket)),
                _ => None,
            };
            if let Some((len, ending)) = end {
                self.at += len;
                self.state = State::Text;
                return Some(Token::TagEnd(self.at, ending));
            }
            match byte {
                b'>' => _ = seen.first_bracket.get_or_insert(by_bracket),
                b'"' | b'\'' if seen.quote.is_none() => seen.quote = Some(byte),
                _ if seen.quote == Some(byte) => seen.quote = None,
                _ => {}
            }
            seen.follows_slash = byte == b'/';
            self.attributes.see(byte);
        }
        self.at += rest.len();
        self.state = State::Tag(seen);
        None
    }

    /// A section has no end if another of its kind starts first, as the next record's may.
    fn read_section(
        &mut self,
        rest: &str,
        kind: Section,
        content: usize,
        beyond: Beyond,
    ) -> Result<Option<Token>, NeedsText> {
        let opener = memmem::find(rest.as_bytes(), kind.opener().as_bytes());
        let before_opener = &rest[..opener.unwrap_or(rest.len())];
        if let Some(len) = memmem::find(before_opener.as_bytes(), kind.closer().as_bytes()) {
            self.at += len + kind.closer().len();
            self.state = State::Text;
            return Ok(None);
        }
        let may_still_end = match beyond {
            Beyond::MoreText => true,
            Beyond::Checkpoint => self.at + rest.len() - content < LONGEST_SECTION,
            Beyond::End => false,
        };
        if opener.is_none() && may_still_end {
            // The start of either may stand at the end.
            self.at += boundary_below(rest, rest.len().saturating_sub(kind.opener().len()));
            return Err(NeedsText);
        }
        self.farthest = self.farthest.max(self.at + before_opener.len());
        self.at = content;
        self.state = State::Text;
        Ok(Some(Token::NoEndOf(kind)))
    }
}

struct NeedsText;
