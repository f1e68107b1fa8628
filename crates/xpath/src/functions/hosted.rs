//! The functions that a language such as XSLT adds to XPath's.

use std::any::Any;
use std::sync::Arc;

use crate::syntax::Declaration;
use crate::values::QName;

/// Finds them by name. They come before the standard's, so a host can put its own in the place of one.
pub trait Library: Any + Send + Sync {
    fn function(&self, name: &QName<'_>, arity: usize) -> Option<Arc<HostFunction>>;

    /// Those that have this name, whatever they take. It serves only the message for a call that fits none.
    fn namesakes(&self, name: &QName<'_>) -> Vec<Arc<HostFunction>>;
}

/// What the result of a call depends on beside its arguments.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dependence {
    Nothing,
    /// The root of the context node, as for `key('k', 1)`.
    Root,
    Focus,
    /// When it is called, as for `current-group()` and for a function that makes new nodes.
    Moment,
    /// Both the focus and the moment.
    Everything,
}

pub struct HostFunction {
    declaration: Declaration,
    dependence: Dependence,
    /// Only the host knows the type.
    body: Box<dyn Any + Send + Sync>,
}

impl HostFunction {
    pub fn new(
        declaration: Declaration,
        dependence: Dependence,
        body: impl Any + Send + Sync,
    ) -> Arc<Self> {
        Arc::new(HostFunction { declaration, dependence, body: Box::new(body) })
    }

    #[inline]
    pub fn declaration(&self) -> &Declaration {
        &self.declaration
    }

    pub fn dependence(&self) -> Dependence {
        self.dependence
    }

    #[inline]
    pub fn body(&self) -> &dyn Any {
        &*self.body
    }
}
