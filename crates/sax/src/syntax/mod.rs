//! XML's rules for names and white space, as functions of a text.
//!
//! ```
//! use quick_sax::syntax::{is_qualified_name, split_name, words};
//!
//! let names: Vec<_> = words(" svg:rect\n g 2d ").filter(|word| is_qualified_name(word)).collect();
//! assert_eq!(names, ["svg:rect", "g"]);
//! assert_eq!(split_name("svg:rect"), (Some("svg"), "rect"));
//! ```

mod chars;
mod lines;
mod markup;
mod names;
mod reference;
mod search;
mod spaces;

pub use chars::{Version, is_char};
pub(crate) use chars::{
    first_illegal_char, illegal_char_message, is_restricted, is_space_byte, skip_ascii_space,
};
pub(crate) use lines::LineEnds;
pub(crate) use markup::{comment, ends_too_soon, expected, instruction, is_declaration, unclosed};
pub use names::{
    NAME_START_CHARS, OTHER_NAME_CHARS, is_name, is_name_char, is_name_start, is_name_token,
    is_plain_name, is_qualified_name, split_name,
};
pub(crate) use names::{
    NameSpan, check_no_colon, check_qname, local_part, name_at, name_bit, nmtoken_end, prefix_of,
};
pub(crate) use reference::{Reference, parameter_reference, reference};
#[doc(hidden)]
pub use search::boundary_below;
pub(crate) use search::{
    boundary_above, find_any, find_cdata_end, find_line_end_or_wide, find_markup_or_control,
    first_repeat, same_bytes,
};
pub use spaces::{is_blank, is_space, trimmed, words};
