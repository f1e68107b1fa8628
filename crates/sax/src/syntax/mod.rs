//! The lexical rules of XML, as functions of a text and an offset.

mod chars;
mod lines;
mod markup;
mod names;
mod reference;
mod search;

pub use chars::Version;
pub(crate) use chars::{
    first_illegal_char, illegal_char_message, is_char, is_restricted, is_space, skip_ascii_space,
};
pub(crate) use lines::LineEnds;
pub(crate) use markup::{comment, ends_too_soon, expected, instruction, is_declaration, unclosed};
pub(crate) use names::{
    NameSpan, check_no_colon, check_qname, is_name_char, is_name_start, is_nmtoken, local_part,
    name_at, name_bit, nmtoken_end,
};
pub use names::{is_name, is_qualified_name};
pub(crate) use reference::{Reference, parameter_reference, reference};
pub(crate) use search::{
    boundary_above, boundary_below, find_any, find_cdata_end, find_line_end_or_wide,
    find_markup_or_control, first_repeat, same_bytes,
};
