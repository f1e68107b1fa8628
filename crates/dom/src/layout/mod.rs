//! Whether the white space among an element's children is data. Pretty printing and the edits that
//! mind layout both ask here, and quick-sax's writer follows the same [`LayoutRules`].
//!
//! [`LayoutRules`]: quick_sax::layout::LayoutRules

mod content;
mod formatting;

pub(crate) use content::Judge;
pub(crate) use formatting::Formatting;
