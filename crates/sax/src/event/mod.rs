//! What an event carries beside its [`Name`] and [`Attributes`], and how to make events of your own.

mod attributes;
mod attributes_buf;
mod context;
mod copies;
mod event_source;
mod hint;
mod name;
mod namespaces;
mod pending_mappings;
mod pool;
mod property;
mod source_text;
mod supplied;
mod view;

#[doc(no_inline)]
pub use self::attributes::Attribute;
#[doc(no_inline)]
pub use self::attributes::Attributes;
#[doc(no_inline)]
pub use self::context::Context;
#[doc(no_inline)]
pub use self::name::Name;
pub use crate::decode::XmlDeclaration;
pub use attributes::AttributesIter;
pub(crate) use attributes::{AttributeList, Shift, SkippedReference, Slot};
pub use attributes_buf::AttributesBuf;
pub(crate) use context::{DocumentSerial, DocumentState, Provenance};
pub use copies::NamespaceCopies;
pub use event_source::EventSource;
pub use hint::Hint;
pub(crate) use name::Uri;
pub(crate) use namespaces::{BindingSerial, Namespaces, UriId, UriKey, check_binding};
pub use namespaces::{XML_NAMESPACE, XMLNS_NAMESPACE, XSI_NAMESPACE};
pub(crate) use pending_mappings::PendingMappings;
pub(crate) use pool::{Pool, pooled};
pub use property::Property;
pub(crate) use property::not_recognized;
pub use source_text::SourceText;
pub(crate) use source_text::{Label, Recording};
pub(crate) use supplied::SuppliedEntities;
pub(crate) use view::{Beyond, TextFacts, View};
