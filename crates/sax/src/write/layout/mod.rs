//! The one home of the question whether white space is data, and the white space that a writer adds
//! where it is not.

mod indenter;
mod lines;
mod rules;
mod vocabularies;

pub(super) use indenter::{Indenter, IndenterMark, Indenting};
pub use lines::DEEPEST_INDENT;
pub(super) use lines::Lines;
pub(super) use rules::TextElement;
pub use rules::{LayoutRules, TextReason};
pub use vocabularies::Vocabularies;
