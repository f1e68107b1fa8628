//! A stylesheet as it is once compiled. It is plain data, which `compile` makes and `run` reads.
//!
//! Each template, function, global variable and so on is known by its index in a list of the [`Program`].

mod declarations;
mod expression;
mod format;
mod instruction;
mod mode;
mod pattern;

use std::sync::Arc;

use quick_xpath::engine::HostFunction;

pub(crate) use self::declarations::*;
pub(crate) use self::expression::{Expression, Part, ValueTemplate};
pub(crate) use self::format::Format;
pub(crate) use self::instruction::*;
pub(crate) use self::mode::{Mode, NoMatch, Rule};
pub(crate) use self::pattern::{Form, NodeCheck, Pattern, PatternStep};
use crate::name::{Bindings, Name, Table};
use crate::read::{Spaces, Stored};
use crate::trail::Sites;

#[derive(Default)]
pub(crate) struct Program {
    pub(crate) templates: Vec<Template>,
    pub(crate) functions: Vec<Function>,
    pub(crate) globals: Vec<Global>,
    pub(crate) attribute_sets: Vec<AttributeSet>,
    pub(crate) modes: Vec<Mode>,
    pub(crate) keys: Vec<Key>,
    pub(crate) accumulators: Vec<Accumulator>,
    /// The first is the stylesheet itself. A package that is used twice is here twice.
    pub(crate) packages: Vec<Package>,
    pub(crate) entries: Entries,
    /// The names of the templates' parameters. A [`Symbol`] is an index into it.
    pub(crate) symbols: Table<Name, ()>,
    pub(crate) sites: Sites,
    pub(crate) modules: Vec<Stored>,
    /// Whether the principal module says that it is XSLT 1.0.
    pub(crate) follows_xsltproc: bool,
}

/// What has a name only within one package.
#[derive(Default)]
pub(crate) struct Package {
    pub(crate) globals: Table<Name, usize>,
    pub(crate) keys: Table<Name, usize>,
    pub(crate) accumulators: Table<Name, usize>,
    pub(crate) default_format: Format,
    pub(crate) formats: Table<Name, Format>,
    pub(crate) character_maps: Table<Name, Table<char, Arc<str>>>,
    pub(crate) spaces: Spaces,
}

/// Where a transformation may begin.
#[derive(Default)]
pub(crate) struct Entries {
    pub(crate) templates: Table<Name, usize>,
    /// By name and arity.
    pub(crate) functions: Table<(Name, usize), Arc<HostFunction>>,
    pub(crate) modes: Table<Name, usize>,
    pub(crate) unnamed_mode: usize,
    pub(crate) default_mode: usize,
    pub(crate) context_item: ContextItem,
    /// The prefixes that the caller may use in a name.
    pub(crate) bindings: Bindings,
}
