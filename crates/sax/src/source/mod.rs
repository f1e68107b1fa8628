//! Where bytes come from: the document's input, and external entities.

mod content_type;
mod input;
mod resolver;
mod resolvers;
mod schema_reference;
mod uri;

pub(crate) use content_type::charset_in;
pub use input::InputSource;
pub(crate) use input::Opened;
pub use resolver::{EntityRequest, EntityResolver, Resolution};
pub use resolvers::{DirectoryResolver, MemoryResolver};
pub use schema_reference::SchemaReference;
pub(crate) use uri::join_all_bases;
pub use uri::resolve_uri;
pub(crate) use uri::{absolute_id, local_path};
use uri::{answered_path, entity_path};
