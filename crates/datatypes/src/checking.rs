//! For a validator: checking many values under one limit, with the namespaces that are in scope.
//!
//! One [`Findings`] serves all values, so that checking allocates next to nothing. The validator adds up
//! the steps of each value, and stops once they pass its limit.
//!
//! ```
//! use quick_datatypes::checking::{Findings, Prefixes, Work};
//!
//! struct InScope;
//!
//! impl Prefixes for InScope {
//!     fn namespace_of(&self, prefix: Option<&str>) -> Option<&str> {
//!         (prefix == Some("shop")).then_some("urn:shop")
//!     }
//! }
//!
//! let name = quick_datatypes::Datatype::built_in("QName")?;
//! let limits = quick_sax::Limits::untrusted();
//! let mut findings = Findings::default();
//! let mut steps = 0_u64;
//! for (text, is_valid) in [("shop:item", true), ("other:item", false)] {
//!     steps = steps.saturating_add(name.cost(text));
//!     assert!(steps <= limits.max_validation_steps);
//!
//!     let work = Work::under(&limits, text.len());
//!     let verdict = name.check(text, &InScope, false, work, &mut findings);
//!     steps = steps.saturating_add(findings.steps());
//!     assert!(steps <= limits.max_validation_steps);
//!     assert_eq!(verdict.is_ok(), is_valid);
//! }
//! # Ok::<(), quick_datatypes::Error>(())
//! ```

pub use crate::types::{Findings, NameRole, Rejection};
pub use crate::values::{
    Prefixes, is_language, is_uri, read_boolean, read_count, read_qualified_name,
};
pub use crate::work::Work;

// For quick-schema.
#[doc(hidden)]
pub use crate::values::{NotedPrefixes, write_text_key};
