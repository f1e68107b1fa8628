//! Which variable a name means.
//!
//! The expression and each call of a function have a *frame* of slots. Every variable that is bound in it has
//! a slot of its own. The variables that it takes from outside lie below those.

use std::collections::HashMap;

use foldhash::fast::RandomState;

use crate::values::QName;

/// The distance of a slot from the start of its frame. It is negative for a variable from outside.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Variable(isize);

impl Variable {
    pub const FIRST: Variable = Variable(0);

    pub fn next(self) -> Variable {
        Variable(self.0 + 1)
    }

    /// Its index among all slots, in a frame that starts at this one.
    #[inline]
    pub fn slot(self, frame: usize) -> usize {
        frame.wrapping_add_signed(self.0)
    }
}

/// A variable that a frame takes from outside, and where it is first named.
#[derive(Clone)]
pub(crate) struct Outer {
    pub(crate) name: QName<'static>,
    pub(crate) offset: usize,
}

/// The variables of one frame, while it is being read.
pub(super) struct Scope {
    /// For each name, its bindings from the outermost on.
    visible: HashMap<(String, String), Vec<Variable>, RandomState>,
    outer: Vec<Outer>,
    next: Variable,
}

fn key(name: &QName<'_>) -> (String, String) {
    (name.uri().to_string(), name.local().to_string())
}

impl Scope {
    pub(super) fn new() -> Self {
        Scope::beginning_at(Variable::FIRST)
    }

    /// For a frame whose slots before this one are the host's.
    pub(super) fn beginning_at(next: Variable) -> Self {
        Scope { visible: HashMap::default(), outer: Vec::new(), next }
    }

    pub(super) fn bind(&mut self, name: &QName<'_>) -> Variable {
        let variable = self.next;
        self.next = variable.next();
        self.visible.entry(key(name)).or_default().push(variable);
        variable
    }

    pub(super) fn unbind(&mut self, name: &QName<'_>) {
        self.visible.get_mut(&key(name)).and_then(Vec::pop).expect("it has been bound");
    }

    pub(super) fn find(&self, name: &QName<'_>) -> Option<Variable> {
        if self.visible.is_empty() {
            return None;
        }
        self.visible.get(&key(name))?.last().copied()
    }

    /// A name that is not bound here is taken from outside.
    pub(super) fn find_or_take(&mut self, name: QName<'static>, offset: usize) -> Variable {
        if let Some(variable) = self.find(&name) {
            return variable;
        }
        let variable = Variable(-1 - self.outer.len() as isize);
        self.visible.insert(key(&name), vec![variable]);
        self.outer.push(Outer { name, offset });
        variable
    }

    /// The first variable that is not in use.
    pub(super) fn unused(&self) -> Variable {
        self.next
    }

    /// Those from outside, in the order of their slots.
    pub(super) fn taken(&self) -> Vec<Outer> {
        self.outer.iter().rev().cloned().collect()
    }
}
