//! Bytes to text: the encoding, the declaration that names it, and the way back to positions.

mod code_pages;
mod declaration;
mod decoder;
mod encoding;
mod head;
mod labels;
mod piece;
mod tracker;
mod transcoder;

pub use declaration::XmlDeclaration;
pub(crate) use declaration::{Role, parse_declaration};
pub(crate) use decoder::{Block, BlockEnding, Decoder};
pub use encoding::Encoding;
pub(crate) use encoding::Scheme;
pub(crate) use head::{Given, Head, HeadReader};
pub(crate) use labels::{label_key, names_byte_order};
pub(crate) use piece::{Piece, TextBuf};
pub(crate) use tracker::Tracker;
pub(crate) use transcoder::{BLOCK, Transcoder};
