//! Bytes to text: the encoding, the declaration that names it, and the way back to positions.

mod declaration;
mod decoder;
mod encoding;
mod head;
mod tracker;

pub use declaration::XmlDeclaration;
pub(crate) use declaration::{Role, parse_declaration};
pub(crate) use decoder::{BLOCK, Decoder, Piece};
pub use encoding::Encoding;
pub(crate) use encoding::Scheme;
pub(crate) use head::{Given, Head, HeadReader};
pub(crate) use tracker::Tracker;
