//! Expressions, and the attributes and texts that have some in braces.

use std::sync::Arc;

use quick_xpath::engine::{Expr, Settings, Source, Variable};

pub(crate) struct Expression {
    pub(crate) body: Expr,
    pub(crate) source: Arc<Source>,
    /// If it calls `current()`, the variable that stands for that.
    pub(crate) current: Option<Variable>,
}

impl Expression {
    #[inline]
    pub(crate) fn settings(&self) -> &Settings {
        self.source.settings()
    }
}

/// §5.6: a text such as `{@first} {@last}`.
pub(crate) enum ValueTemplate {
    Fixed(Arc<str>),
    Parts(Box<[Part]>),
}

pub(crate) enum Part {
    Text(Box<str>),
    Expression(Box<Expression>),
}

impl ValueTemplate {
    #[inline]
    pub(crate) fn as_fixed(&self) -> Option<&str> {
        if let ValueTemplate::Fixed(text) = self { Some(text) } else { None }
    }
}
