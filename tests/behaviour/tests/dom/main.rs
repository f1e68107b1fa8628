//! Trees, and writing XML.
