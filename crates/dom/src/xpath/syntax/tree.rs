//! An expression as a tree. Chains of operators and of steps are lists, so only brackets add depth.

use super::Function;
use crate::engine::Axis;
use crate::xpath::options::CustomFunction;
use crate::xpath::strings::Translation;

/// An expression, with what must be looked up in a document and a context before it can run.
#[derive(Clone)]
pub(in crate::xpath) struct Program {
    pub(in crate::xpath) body: Expr,
    pub(in crate::xpath) tests: Vec<WrittenTest>,
    pub(in crate::xpath) variables: Vec<NameAt>,
    /// How many values an evaluation stores: the variables, and then each [`Expr::Once`].
    pub(in crate::xpath) stored: usize,
    pub(in crate::xpath) looks_upwards: bool,
}

/// A name, and where it stands in the text.
#[derive(Clone)]
pub(in crate::xpath) struct NameAt {
    pub(in crate::xpath) name: Box<str>,
    pub(in crate::xpath) offset: usize,
}

#[derive(Clone)]
pub(in crate::xpath) enum Expr {
    Number(f64),
    Literal(Box<str>),
    Variable(usize),
    Or(Vec<Expr>),
    And(Vec<Expr>),
    Compare(Box<Expr>, Vec<(Comparison, Expr)>),
    Arithmetic(Box<Expr>, Vec<(Operator, Expr)>),
    Union(Vec<Expr>),
    Path(Box<Path>),
    Call(Function, Vec<Expr>),
    Custom(CustomFunction, NameAt, Vec<Expr>),
    /// `.`
    Context,
    /// `@name`, with its test.
    Attribute(usize),
    /// What ignores the context, with the place where its value is stored.
    Once(usize, Box<Expr>),
    /// A side of a comparison that begins with `..`, and so is the same for siblings. With its number.
    ViaParent(usize, Box<Expr>),
    /// `translate` with two literals.
    Translate(Box<Expr>, Box<Translation>),
    Join(Box<Join>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::xpath) enum Type {
    Nodes,
    String,
    Number,
    Boolean,
}

impl Expr {
    /// It is `None` where only the evaluation can tell.
    #[inline]
    pub(in crate::xpath) fn result(&self) -> Option<Type> {
        Some(match self {
            Expr::Number(_) | Expr::Arithmetic(..) => Type::Number,
            Expr::Literal(_) | Expr::Translate(..) => Type::String,
            Expr::Or(_) | Expr::And(_) | Expr::Compare(..) | Expr::Join(_) => Type::Boolean,
            Expr::Union(_) | Expr::Path(_) | Expr::Context | Expr::Attribute(_) => Type::Nodes,
            Expr::Call(function, _) => function.result(),
            Expr::Once(_, inner) | Expr::ViaParent(_, inner) => return inner.result(),
            Expr::Variable(_) | Expr::Custom(..) => return None,
        })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::xpath) enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Comparison {
    /// The comparison that says the same when its sides are swapped.
    pub(in crate::xpath) fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::Greater => Self::Less,
            Self::GreaterOrEqual => Self::LessOrEqual,
            Self::Equal | Self::NotEqual => self,
        }
    }

    pub(in crate::xpath) fn is_about_equality(self) -> bool {
        matches!(self, Self::Equal | Self::NotEqual)
    }

    #[inline]
    pub(in crate::xpath) fn holds(self, left: f64, right: f64) -> bool {
        match self {
            Self::Equal => left == right,
            Self::NotEqual => left != right,
            Self::Less => left < right,
            Self::LessOrEqual => left <= right,
            Self::Greater => left > right,
            Self::GreaterOrEqual => left >= right,
        }
    }
}

#[derive(Clone, Copy)]
pub(in crate::xpath) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

#[derive(Clone)]
pub(in crate::xpath) struct Path {
    pub(in crate::xpath) start: Start,
    pub(in crate::xpath) steps: Vec<Step>,
    /// The step from which on nodes can be visited one at a time: no later step gives one twice.
    pub(in crate::xpath) head: usize,
}

#[derive(Clone)]
pub(in crate::xpath) enum Start {
    Root,
    Context,
    Filtered(Expr, Predicates),
}

#[derive(Clone)]
pub(in crate::xpath) struct Step {
    pub(in crate::xpath) axis: Axis,
    pub(in crate::xpath) test: usize,
    pub(in crate::xpath) predicates: Predicates,
}

#[derive(Clone, Default)]
pub(in crate::xpath) struct Predicates {
    /// The first ones, as far as they ignore the position.
    pub(in crate::xpath) filters: Vec<Predicate>,
    pub(in crate::xpath) positional: Vec<Predicate>,
    /// The last position that the first positional one can accept.
    pub(in crate::xpath) last_wanted: Option<usize>,
}

impl Predicates {
    pub(in crate::xpath) fn is_empty(&self) -> bool {
        self.filters.is_empty() && self.positional.is_empty()
    }
}

#[derive(Clone)]
pub(in crate::xpath) struct Predicate {
    pub(in crate::xpath) condition: Expr,
    pub(in crate::xpath) uses_position: bool,
    /// The number under which its answers are remembered, if nesting could make it ask again.
    pub(in crate::xpath) memo: Option<usize>,
}

/// Whether a path along the preceding or following nodes or siblings has a node, or one with some
/// string. It is answered from an index, since a walk from every node would be quadratic.
#[derive(Clone)]
pub(in crate::xpath) struct Join {
    pub(in crate::xpath) number: usize,
    pub(in crate::xpath) equal_to: Option<Expr>,
    pub(in crate::xpath) steps: Vec<Step>,
}

#[derive(Clone)]
pub(in crate::xpath) enum WrittenTest {
    Node,
    /// `node()`, where only those that can have children matter.
    Parent,
    Text,
    Comment,
    Instruction(Option<Box<str>>),
    Name(NameTest),
}

#[derive(Clone)]
pub(in crate::xpath) struct NameTest {
    pub(in crate::xpath) axis: Axis,
    pub(in crate::xpath) prefix: Option<NameAt>,
    /// It is `None` for `*`.
    pub(in crate::xpath) local: Option<Box<str>>,
}

impl NameTest {
    /// The name as the expression writes it. A wildcard has none.
    pub(in crate::xpath) fn qname(&self) -> Option<String> {
        let local = self.local.as_deref()?;
        Some(match &self.prefix {
            Some(prefix) => format!("{}:{local}", prefix.name),
            None => local.to_owned(),
        })
    }
}
