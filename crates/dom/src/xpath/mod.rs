//! XPath 1.0.
//!
//! For one question, call [`select`](crate::Node::select) or one of its siblings on a document or a
//! node. They know the document's prefixes, and a bare name also matches in a default namespace.
//!
//! ```
//! let pom = quick_dom::Document::parse(
//!     "<project xmlns='http://maven.apache.org/POM/4.0.0'>
//!        <version>1.2</version><module id='7'>core</module>
//!      </project>",
//! )?;
//! assert_eq!(pom.select_string("/project/version")?, "1.2");
//!
//! // Give a user's text as a variable, and never paste it in.
//! let modules = pom.select(("//module[@id = $id]", [("id", "7")]))?;
//! assert_eq!(modules.first().unwrap().text_content(), "core");
//! # Ok::<(), quick_dom::Error>(())
//! ```
//!
//! An [`XPath`] is compiled once and serves any document on any thread. It follows the standard
//! strictly, unless its [`Options`] say otherwise.
//!
//! `//x` starts at the root wherever it is asked, and `.//x` at the node.

// The data's way: text, syntax, plan, evaluation over the engine module, value.
mod compiled;
mod context;
mod evaluate;
mod names;
mod near_miss;
mod node_set;
mod numbers;
mod options;
mod other_engine;
mod plain;
mod prefixes;
mod select;
mod strings;
mod syntax;
mod value;

pub use compiled::XPath;
pub use context::Context;
pub use node_set::{Iter, NodeSet, Selected};
pub use options::Options;
#[doc(hidden)]
pub use other_engine::Engine;
#[doc(hidden)]
pub use plain::{Found, PlainPath};
#[doc(hidden)]
pub use prefixes::UnknownPrefixes;
pub use select::Query;
#[cfg(feature = "rearrange")]
pub(crate) use syntax::{NewName, NewNode, NewStep};
pub use value::Value;
