//! The settings of a [`Writer`], and its way of declaring namespaces.
//!
//! The manual has [a page on writing](crate::manual::writing).

// Events in, XML out. The output reads back as the same data, or the call fails.
//
// `writer` is the public face. It drives the `serializer`, which has one part for each job:
//
// | Part | Job |
// |---|---|
// | `structure` | where a node may go |
// | `layout` | the white space around it, and where there may be none |
// | `namespaces` | the declarations and prefixes that names need |
// | `escape`, `charset`, `repertoire` | text that can never become markup or change |
// | `read_back` | what a reader of the output will make of a DOCTYPE, a reference or markup |
// | `preserve` | the source's own spelling, where it still means the same |
// | `output` | the text that waits, and its bytes |

mod charset;
mod doctype;
mod escape;
mod head;
mod held_tag;
mod layout;
mod namespaces;
mod options;
mod output;
mod plain;
#[doc(hidden)]
pub mod plain_form;
mod preserve;
mod read_back;
mod repertoire;
mod serializer;
mod start_tag;
mod structure;
mod tag_names;
mod writer;

#[doc(no_inline)]
pub use self::options::WriteOptions;
#[doc(no_inline)]
pub use self::writer::Writer;
pub use layout::TextReason;
#[doc(hidden)]
pub use layout::{DEEPEST_INDENT, LayoutRules, Vocabularies};
pub use namespaces::{NamespaceFixer, NamespaceScope};
pub use options::{EmptyElement, Forbidden, Quote};

use crate::report::{Error, ErrorKind};

type Written = Result<(), Error>;

#[cold]
fn unwritable(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Unwritable, message)
}
