//! What the parser has done about a fault, when it was asked to repair.

use std::fmt;

use super::{Location, Remedy};

macro_rules! kinds {
    ($($(#[$doc:meta])* $kind:ident $name:literal,)*) => {
        /// What sort of [`Repair`] was made.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum RepairKind {
            $($(#[$doc])* $kind,)*
        }

        impl RepairKind {
            /// A name that stays the same, such as `missing-end-tag`.
            pub fn as_str(self) -> &'static str {
                match self {
                    $(RepairKind::$kind => $name,)*
                }
            }

            pub(crate) fn named(name: &str) -> Option<Self> {
                [$(RepairKind::$kind,)*].into_iter().find(|kind| kind.as_str() == name)
            }
        }
    };
}

kinds! {
    /// An `&` that begins no reference is text.
    Ampersand "ampersand",
    /// An undeclared entity of HTML has become its character.
    Entity "entity",
    /// A reference lacked its `;`.
    Semicolon "semicolon",
    /// Two references to surrogates have become one character.
    Surrogates "surrogates",
    /// A `<` that begins no markup is text.
    LessThan "less-than",
    /// A `]]>` that ends no section is text.
    CdataEnd "cdata-end",
    /// A character that XML forbids was dropped.
    Control "control",
    /// What is no character has become U+FFFD.
    Damage "damage",
    /// Bytes were read in another encoding than the rest.
    StrayByte "stray-byte",
    /// An XML declaration or its label was corrected, moved or dropped, or a byte order mark was dropped.
    Declaration "declaration",
    /// A DOCTYPE was corrected or dropped.
    Doctype "doctype",
    /// A comment, an instruction or a CDATA section was corrected.
    Comment "comment",
    /// A value got quotes, or a quote in it is text.
    Quotes "quotes",
    /// A tag got a value, a space or its `>`, or lost something that is no attribute.
    Tag "tag",
    /// The later of two attributes with one name was dropped.
    Duplicate "duplicate",
    /// A prefix was declared, or a name or a declaration was made legal.
    Namespace "namespace",
    /// An element was ended.
    MissingEndTag "missing-end-tag",
    /// An end tag was corrected or dropped.
    WrongEndTag "wrong-end-tag",
    /// What cannot stand outside the root was dropped.
    Junk "junk",
    /// A second root was dropped, with all after it. [`Parser::several_documents`](crate::Parser::several_documents) would read it.
    SecondRoot "second-root",
    /// The input ends too soon, so the last text or value may be cut, and more may be missing.
    Truncated "truncated",
}

/// One change that [`Parser::repair`](crate::Parser::repair) has made. It prints as `LINE:COLUMN: message`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Repair {
    kind: RepairKind,
    location: Location,
    found: String,
    message: String,
    /// How much of the message comes before the remedy.
    bare_len: usize,
}

impl RepairKind {
    fn remedy(self) -> Option<Remedy> {
        (self == RepairKind::SecondRoot).then_some(Remedy::SeveralDocuments)
    }
}

impl Repair {
    pub(crate) fn new(kind: RepairKind, location: Location, found: &str, bare: String) -> Self {
        let bare_len = bare.len();
        let message = match kind.remedy() {
            Some(remedy) => format!("{bare}; {remedy}"),
            None => bare,
        };
        Repair { kind, location, found: found.to_owned(), message, bare_len }
    }

    /// What sort of repair it is.
    pub fn kind(&self) -> RepairKind {
        self.kind
    }

    /// Where the fault lies. The range has the bytes of the input that were replaced or dropped.
    pub fn location(&self) -> &Location {
        &self.location
    }

    /// The text that was replaced or dropped, up to its first 4 KiB.
    pub fn found(&self) -> &str {
        &self.found
    }

    /// What was found, and what was done.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The message without the remedy.
    pub fn bare_message(&self) -> &str {
        &self.message[..self.bare_len]
    }

    /// What would have kept the data that this repair has dropped, if anything would.
    pub fn remedy(&self) -> Option<Remedy> {
        self.kind.remedy()
    }
}

impl fmt::Display for Repair {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.location, self.message)
    }
}
