//! The push core: bytes in, checked events out.
//!
//! `Documents` has one `Stream` for each document of an input. Its `intake`, strict or repairing,
//! decodes the input, cuts the text into windows, and gives each window to the `Engine`. A short
//! `Message` is given to the engine at once. The engine runs the grammar, with one part for each job:
//!
//! | Part | Job |
//! |---|---|
//! | `prolog`, `subset` | what stands outside the root element, and the DTD |
//! | `content`, `tags`, `text` | what stands inside it |
//! | `references` | goes into and out of the entities that content refers to |
//! | `entities` | what a reference may refer to, its text, and the budget for it |
//! | `part` | what lets a part of the content be read on its own, and joined later |
//! | `dispatch` | what is known of the document; has events validated and delivers them |
//! | `receiver` | the handler, for whose type only the loop over content is compiled anew |

mod content;
mod dispatch;
mod documents;
mod engine;
mod entities;
mod intake;
mod message;
mod part;
mod prolog;
mod receiver;
mod references;
mod restart;
mod series;
mod settings;
mod step;
mod stream;
mod subset;
mod tags;
mod text;
mod unread;
mod windows;

pub(crate) use documents::Documents;
pub(crate) use entities::{Budget, EntityScope, ValueReader};
pub(crate) use message::{Buffers, Message};
pub(crate) use part::{Assumptions, Summary};
pub(crate) use receiver::{Direct, Indirect, Receiver};
pub use restart::Restart;
pub use settings::FragmentContext;
pub(crate) use settings::{RepairObserver, Settings};
pub(crate) use stream::Stream;
