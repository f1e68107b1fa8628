//! Templates, functions and the other things that a stylesheet declares.

use std::sync::Arc;

use quick_xpath::engine::{Collation, SequenceType, Variable};

use super::{Body, Definition, Pattern, Supply};
use crate::name::Name;
use crate::trail::Site;

/// The name of a template's parameter, as a number.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Symbol(pub(crate) usize);

/// What all have that run in a frame of their own.
pub(crate) struct Header {
    /// How an error names it, as in `the template "toc"`.
    pub(crate) label: Arc<str>,
    pub(crate) site: Site,
    pub(crate) slots: usize,
}

pub(crate) struct Template {
    pub(crate) header: Header,
    pub(crate) context_item: Option<Box<ContextItem>>,
    pub(crate) parameters: Box<[Parameter]>,
    pub(crate) body: Body,
    pub(crate) result_type: Option<SequenceType>,
}

/// An `xsl:context-item` or an `xsl:global-context-item`.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct ContextItem {
    pub(crate) need: Need,
    pub(crate) required_type: Option<SequenceType>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Need {
    Required,
    #[default]
    Optional,
    Absent,
}

pub(crate) struct Parameter {
    pub(crate) symbol: Symbol,
    pub(crate) variable: Variable,
    pub(crate) is_tunnel: bool,
    pub(crate) is_required: bool,
    pub(crate) default: Definition,
    pub(crate) site: Site,
}

pub(crate) struct Function {
    pub(crate) header: Header,
    /// Its arguments are its first variables.
    pub(crate) body: Body,
    pub(crate) result_type: Option<SequenceType>,
    /// Whether a second call with the same arguments gives what the first gave.
    pub(crate) is_cached: bool,
    /// For a function of EXSLT.
    pub(crate) extension: Option<ExtensionFunction>,
}

/// It has its caller's focus, and may be called with fewer arguments than it has parameters.
pub(crate) struct ExtensionFunction {
    pub(crate) parameters: Box<[Parameter]>,
    /// The variable that `func:result` sets.
    pub(crate) result: Variable,
}

/// A global variable or parameter.
pub(crate) struct Global {
    pub(crate) header: Header,
    pub(crate) name: Name,
    pub(crate) definition: Definition,
    /// Whether the caller can give it a value.
    pub(crate) is_parameter: bool,
    pub(crate) is_required: bool,
    /// Only those of the stylesheet itself see the source, and not those of a package that it uses.
    pub(crate) has_focus: bool,
}

/// All the declarations of one name, from the least precedence on.
pub(crate) struct AttributeSet {
    pub(crate) header: Header,
    pub(crate) parts: Box<[(Box<[usize]>, Body)]>,
}

/// All the `xsl:key` of one name.
pub(crate) struct Key {
    pub(crate) header: Header,
    pub(crate) parts: Box<[(Pattern, Supply)]>,
    pub(crate) collation: Collation,
    pub(crate) is_composite: bool,
    /// In XSLT 1.0 all keys are strings.
    pub(crate) compares_strings: bool,
}

pub(crate) struct Accumulator {
    pub(crate) header: Header,
    pub(crate) initial: Supply,
    pub(crate) required_type: Option<SequenceType>,
    pub(crate) rules: Box<[AccumulatorRule]>,
}

/// Its first variable is `$value`.
pub(crate) struct AccumulatorRule {
    pub(crate) pattern: Pattern,
    pub(crate) is_at_end: bool,
    pub(crate) value: Supply,
}
