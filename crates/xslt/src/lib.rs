//! XSLT 1.0, 2.0 and 3.0 for the trees of [quick-dom](quick_dom), with EXSLT. It runs what xsltproc runs, and what
//! needs Saxon.
//!
//! ```
//! let stylesheet = quick_xslt::Stylesheet::new(
//!     r#"<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" expand-text="yes">
//!          <xsl:output method="text"/>
//!          <xsl:template match="shop">
//!            <xsl:for-each-group select="item" group-by="@aisle">{@aisle}: {current-group()}. </xsl:for-each-group>
//!          </xsl:template>
//!        </xsl:stylesheet>"#,
//! )?;
//! let shop = "<shop><item aisle='1'>tea</item><item aisle='2'>soap</item><item aisle='1'>jam</item></shop>";
//! assert_eq!(stylesheet.transform(shop)?.to_text()?, "1: tea jam. 2: soap. ");
//! # Ok::<(), quick_xslt::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | compile once, for any source and thread | [`Stylesheet`] |
//! | let it read files, or add functions and packages | [`Options`] |
//! | give parameters, or take messages and further results | [`Transformation`] |
//! | get text, bytes, a tree or events | [`Transformed`] |
//! | tell one error from another | [`ErrorCode`] |
//!
//! The [`manual`] has more examples.
//!
//! | Feature | Adds |
//! |---|---|
//! | `uca` | Unicode's collation, which sorts as people of a language expect |
//! | `zones` | places such as `Europe/Paris` in `format-date` |

#![forbid(unsafe_code)]

// The modules come in layers, with a blank line between two. Each uses only its own layer and those above it.

#[macro_use]
mod code;
mod namespaces;
mod words;

mod name;
mod trail;

mod read;
mod vocabulary;

mod construct;
mod program;

// They share a layer, since some functions run the stylesheet's own, and some compile expressions.
mod expressions;
mod functions;
mod run;

mod source;

mod compile;

mod api;

#[cfg(not(doctest))]
pub mod manual;

pub use quick_dom::{self as dom, Document};
pub use quick_sax::{Error, ErrorKind, Limits};
pub use quick_xpath::{self as xpath, ErrorCode, Value};

pub use self::api::{
    Input, Message, Options, ResultFolder, Stylesheet, Transformation, Transformed,
};
