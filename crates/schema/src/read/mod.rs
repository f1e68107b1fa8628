//! From schema files to components: tags, then the files' definitions, then what those define.

mod attributes;
mod builder;
mod complex_types;
mod definitions;
mod elements;
mod files;
mod grammar;
mod hints;
mod identity;
mod particles;
mod scope;
mod simple_types;
mod tag;
mod tag_reader;
mod versions;
mod vocabulary;
mod wildcards;

pub(crate) use builder::build_components;
pub(crate) use files::Files;
pub(crate) use hints::hints_of;
