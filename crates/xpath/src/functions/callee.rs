//! The function that a name means.

use std::sync::Arc;

use quick_datatypes::wording::{nearest, one_of};
use quick_sax::Limits;
use quick_sax::error::Remedy;

use super::{Builtin, Call, Dependence, HostFunction};
use crate::evaluate::{Arguments, Evaluator, Focus};
use crate::fault::{Fault, Outcome};
use crate::namespaces;
use crate::settings::Settings;
use crate::syntax::{CastTarget, Declaration, Expr, Omitted};
use crate::values::{AtomicType, ItemType, Occurrence, QName, Sequence, SequenceType, Text};

pub(crate) type UserBody = Box<
    dyn for<'a> Fn(Arguments<'a>, &Focus<'_, 'a>, Limits) -> Outcome<Sequence<'a>> + Send + Sync,
>;

pub struct UserFunction {
    pub(crate) declaration: Declaration,
    pub(crate) sees_focus: bool,
    pub(crate) body: UserBody,
}

#[derive(Clone)]
pub enum Callee {
    Standard(&'static Builtin),
    /// As `xs:date(...)` is.
    Constructor(CastTarget, Arc<Declaration>),
    User(Arc<UserFunction>),
    Host(Arc<HostFunction>),
}

/// The name as the tables have it, if it is in one of the standard's namespaces.
fn name_in_tables(name: &QName<'_>) -> Option<String> {
    match namespaces::usual_prefix(name.uri())? {
        "fn" => Some(name.local().to_string()),
        prefix => Some(format!("{prefix}:{}", name.local())),
    }
}

impl Callee {
    /// One that the parser calls by itself.
    pub(crate) fn standard(name: &str, arity: usize) -> Self {
        let name = QName::usual(namespaces::FUNCTIONS, name);
        Callee::all_named(&name, &[])
            .find(|callee| callee.declaration().takes(arity))
            .expect("it is in a table")
    }

    pub fn find(name: &QName<'_>, arity: usize, settings: &Settings) -> Option<Self> {
        let of_host = settings.library.as_ref().and_then(|library| library.function(name, arity));
        of_host.map(Callee::Host).or_else(|| {
            Callee::all_named(name, &settings.functions)
                .find(|callee| callee.declaration().takes(arity))
        })
    }

    /// A user's come first, so that one of them can stand in for the standard's.
    fn all_named(name: &QName<'_>, of_user: &[Arc<UserFunction>]) -> impl Iterator<Item = Callee> {
        let of_user = of_user
            .iter()
            .rev()
            .filter(|function| function.declaration.name().expanded() == name.expanded());
        let standard = Builtin::all_named(&name_in_tables(name).unwrap_or_default());
        let is_in_schema = **name.uri() == *namespaces::SCHEMA;
        let target = if is_in_schema { CastTarget::named(name.local()) } else { None };
        let constructor = target.map(|target| Callee::constructor(name, target));
        of_user.cloned().map(Callee::User).chain(standard.map(Callee::Standard)).chain(constructor)
    }

    fn constructor(name: &QName<'_>, target: CastTarget) -> Self {
        let name = QName::new("xs", namespaces::SCHEMA, Text::copy_of(name.local()));
        let parameter = SequenceType::new(ItemType::Atomic(AtomicType::Any), Occurrence::Optional);
        let occurrence = if target.is_list { Occurrence::Any } else { Occurrence::Optional };
        let result = SequenceType::new(ItemType::Atomic(target.item), occurrence);
        Callee::Constructor(target, Arc::new(Declaration::new(name, vec![parameter], result)))
    }

    /// The error for a call that [`Self::find`] has no function for.
    pub(crate) fn missing(name: &QName<'_>, arity: usize, settings: &Settings) -> Fault {
        let of_host = settings.library.iter().flat_map(|library| library.namesakes(name));
        let namesakes =
            Callee::all_named(name, &settings.functions).chain(of_host.map(Callee::Host));
        let arities = Vec::from_iter(namesakes.flat_map(|callee| callee.declaration().arities()));
        if !arities.is_empty() {
            let plural = if arities == ["1"] { "" } else { "s" };
            return fault!(
                XPST0017,
                "{name}() takes {} argument{plural}, found {arity}",
                one_of(&arities)
            );
        }
        let mut known = Vec::from_iter(Builtin::all().map(|builtin| builtin.name().to_owned()));
        known.extend(
            AtomicType::names()
                .filter(|name| CastTarget::named(name).is_some())
                .map(|name| format!("xs:{name}")),
        );
        known.extend(
            settings.functions.iter().map(|function| function.declaration.name().to_string()),
        );
        let written = name_in_tables(name).unwrap_or_else(|| name.to_string());
        // As `date()` is for `xs:date()`.
        let has_other_prefix =
            |known: &&String| known.rsplit(':').next() == Some(name.local()) && **known != written;
        let near = known.iter().find(has_other_prefix).map(String::as_str);
        match near.or_else(|| nearest(&written, known.iter().map(String::as_str))) {
            Some(near) => fault!(XPST0017, "there is no function {name}(); did you mean {near}()?"),
            None if settings.library.is_some() => fault!(XPST0017, "there is no function {name}()"),
            None => {
                fault!(XPST0017, "there is no function {name}()").with_remedy(Remedy::AddFunction)
            }
        }
    }

    #[inline]
    pub fn declaration(&self) -> &Declaration {
        match self {
            Callee::Standard(builtin) => builtin.declaration(),
            Callee::Constructor(_, declaration) => declaration,
            Callee::User(function) => &function.declaration,
            Callee::Host(function) => function.declaration(),
        }
    }

    /// Whether it looks at the focus by itself, and not just by an argument that is left out.
    pub(crate) fn sees_focus(&self) -> bool {
        match self {
            Callee::Standard(builtin) => {
                matches!(builtin.name(), "position" | "last" | "function-lookup")
            }
            Callee::Constructor(..) => false,
            Callee::User(function) => function.sees_focus,
            Callee::Host(function) => {
                matches!(function.dependence(), Dependence::Focus | Dependence::Everything)
            }
        }
    }

    /// Whether it looks at the root of the context node.
    pub(crate) fn sees_root(&self) -> bool {
        matches!(self, Callee::Host(function) if function.dependence() == Dependence::Root)
    }

    /// Whether a call may do more than give a value.
    pub(crate) fn is_volatile(&self) -> bool {
        match self {
            Callee::Standard(builtin) => builtin.is_named("trace"),
            Callee::Constructor(..) => false,
            Callee::User(_) => true,
            Callee::Host(function) => {
                matches!(function.dependence(), Dependence::Moment | Dependence::Everything)
            }
        }
    }

    #[inline(never)]
    pub(crate) fn call_with_expressions<'a>(
        &self,
        evaluator: &mut Evaluator<'a>,
        arguments: &[Expr],
        focus: &Focus<'_, 'a>,
    ) -> Outcome<Sequence<'a>> {
        self.run(&mut Call::of_expressions(evaluator, focus, self.declaration(), arguments))
    }

    /// The arguments of a call, as its declaration wants them.
    pub fn arguments<'a>(
        &self,
        evaluator: &mut Evaluator<'a>,
        arguments: &[Expr],
        focus: &Focus<'_, 'a>,
    ) -> Outcome<Arguments<'a>> {
        Call::of_expressions(evaluator, focus, self.declaration(), arguments).take_all()
    }

    pub(crate) fn call_with_values<'a>(
        &self,
        evaluator: &mut Evaluator<'a>,
        mut arguments: Arguments<'a>,
        focus: &Focus<'_, 'a>,
    ) -> Outcome<Sequence<'a>> {
        match self.declaration().omitted(arguments.len()) {
            Omitted::ContextItem => arguments.push(focus.item()?.clone().into()),
            Omitted::ContextString => {
                arguments.push(focus.item()?.string_value(&mut evaluator.meter)?.into())
            }
            Omitted::Nothing => {}
        }
        self.run(&mut Call::of_values(evaluator, focus, self.declaration(), &mut arguments))
    }

    #[inline(always)]
    fn run<'a>(&self, call: &mut Call<'_, 'a>) -> Outcome<Sequence<'a>> {
        let result = match self {
            Callee::Standard(builtin) => builtin.body()(call),
            Callee::Constructor(target, _) => {
                call.take().and_then(|value| call.evaluator.cast(value, *target, call.focus))
            }
            Callee::User(function) => call_user(function, call),
            Callee::Host(function) => call_host(function, call),
        };
        call.meter().make_room(0)?;
        result
    }
}

#[inline(never)]
fn call_host<'a>(function: &HostFunction, call: &mut Call<'_, 'a>) -> Outcome<Sequence<'a>> {
    call.evaluator.host()?.call(function, call)
}

#[inline(never)]
fn call_user<'a>(function: &UserFunction, call: &mut Call<'_, 'a>) -> Outcome<Sequence<'a>> {
    let arguments = call.take_all()?;
    let result = (function.body)(arguments, call.focus, *call.meter().limits());
    let result =
        result.map_err(|fault| fault.about(format_args!("{}()", function.declaration.name())))?;
    call.meter().check_nesting(result.nesting())?;
    let declaration = &function.declaration;
    let checked = call.evaluator.coerce(result, declaration.result());
    checked.map_err(|fault| fault.about(format_args!("the result of {}()", declaration.name())))
}
