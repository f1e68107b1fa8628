//! Compiles one expression, with the variables that are in scope where it stands.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use quick_xpath::engine::Code::XPST0081;
use quick_xpath::engine::{
    Callee, Expr, Extent, HostFunction, Meaning, Meter, Op, Outcome, Parsed, QName, Source,
    Surroundings, Variable, parse_embedded, plan_embedded,
};

use crate::functions::{self, Purpose, StaticContext};
use crate::name::{Expanded, Name};
use crate::namespaces;
use crate::program::{Expression, Part, ValueTemplate};

/// No variable of a stylesheet can have this name.
const CURRENT: &str = "current()";

/// Finds a global variable.
pub(crate) type Globals<'g> = &'g dyn Fn(Expanded<'_>) -> Option<Op>;

/// The variables of a template, a function or the like, while it is being compiled. Its expressions share them.
pub(crate) struct Frame {
    /// Those in scope, from the outermost on.
    locals: Vec<(Name, Variable)>,
    next: Variable,
    /// The first variable inside each loop. The template itself counts as one, since it may be called many times.
    loops: Vec<Variable>,
    slots: usize,
}

/// What [`Frame::leave`] takes to end a scope.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    locals: usize,
    next: Variable,
    loops: usize,
}

/// The variables in scope at a call of `dyn:evaluate`.
pub(crate) struct Locals {
    identity: usize,
    variables: Vec<(Name, Variable)>,
}

impl Locals {
    /// A number that no other list has.
    pub(crate) fn identity(&self) -> usize {
        self.identity
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &(Name, Variable)> {
        self.variables.iter()
    }
}

/// An expression that has been read, with what it has asked for.
pub(crate) struct Unplanned {
    pub(crate) parsed: Parsed,
    pub(crate) current: Option<Variable>,
    pub(crate) uses_locals: bool,
}

impl Frame {
    pub(crate) fn new() -> Self {
        Frame { locals: Vec::new(), next: Variable::FIRST, loops: vec![Variable::FIRST], slots: 0 }
    }

    pub(crate) fn slots(&self) -> usize {
        self.slots
    }

    fn has_callers_current(&self) -> bool {
        self.locals.last().is_some_and(|(name, _)| name.is("", CURRENT))
    }

    /// A variable without a name.
    pub(crate) fn reserve(&mut self) -> Variable {
        let variable = self.next;
        self.next = variable.next();
        self.slots = self.slots.max(self.next.slot(0));
        variable
    }

    pub(crate) fn bind(&mut self, name: Name) -> Variable {
        let variable = self.reserve();
        self.locals.push((name, variable));
        variable
    }

    pub(crate) fn mark(&self) -> Mark {
        Mark { locals: self.locals.len(), next: self.next, loops: self.loops.len() }
    }

    /// What is compiled from here on runs many times, at other items.
    pub(crate) fn enter_loop(&mut self) -> Mark {
        let mark = self.mark();
        self.loops.push(self.next);
        mark
    }

    pub(crate) fn leave(&mut self, mark: Mark) {
        self.locals.truncate(mark.locals);
        self.loops.truncate(mark.loops);
        self.next = mark.next;
    }

    /// No slot that has been used so far is used again in this scope. That is for an instruction which runs after
    /// those that follow it.
    pub(crate) fn keep_slots(&mut self) {
        while self.next.slot(0) < self.slots {
            self.reserve();
        }
    }

    /// `original` is what `xsl:original` calls here.
    pub(crate) fn parse(
        &self,
        source: &Arc<Source>,
        extent: Extent,
        globals: Globals<'_>,
        original: Option<&Arc<HostFunction>>,
        meter: &mut Meter,
    ) -> Outcome<Unplanned> {
        let context = StaticContext::of(source.settings());
        let is_compatible = source.settings().is_compatible;
        let mut names = Names {
            frame: self,
            globals,
            original,
            context,
            is_compatible,
            uses_current: false,
            uses_locals: false,
        };
        // The first free slot is for `current()`, and those after it for the variables that the expression binds
        // itself. None is reserved, since they are free again once the expression has been evaluated.
        let parsed = parse_embedded(source, extent, self.next.next(), &mut names, meter);
        let parsed = parsed.map_err(|fault| fault.in_source(source.text()))?;
        let start = if let Extent::BeforeBrace(start) = extent { start } else { 0 };
        meter.spend((parsed.end - start) as u64 * (1 + self.locals.len() as u64 / 64))?;
        Ok(Unplanned {
            parsed,
            current: names.uses_current.then_some(self.next),
            uses_locals: names.uses_locals,
        })
    }

    /// Plans an expression or a part of one. `unused` is as [`Self::parse`] has given it.
    pub(crate) fn plan(
        &mut self,
        body: Expr,
        unused: Variable,
        has_current: bool,
        source: &Arc<Source>,
        meter: &mut Meter,
    ) -> Outcome<Expr> {
        let first = self.next.next();
        let plan = plan_embedded(body, (first, unused), &self.loops, source.settings(), meter)?;
        if has_current || plan.slots() > first.slot(0) {
            self.slots = self.slots.max(plan.slots());
        }
        Ok(plan.into_body())
    }

    /// It also gives the offset where the expression ends.
    pub(crate) fn compile(
        &mut self,
        source: &Arc<Source>,
        extent: Extent,
        globals: Globals<'_>,
        original: Option<&Arc<HostFunction>>,
        meter: &mut Meter,
    ) -> Outcome<(Expression, usize)> {
        let Unplanned { parsed, current, .. } =
            match self.parse(source, extent, globals, original, meter) {
                // xsltproc looks for a prefix only when the expression is evaluated.
                Err(fault)
                    if source.settings().follows_1_0
                        && fault.has_code(XPST0081)
                        && matches!(extent, Extent::Whole) =>
                {
                    let body = Expr::leaf(Op::Call(functions::failing(fault)), 0);
                    return Ok((
                        Expression { body, source: source.clone(), current: None },
                        source.text().len(),
                    ));
                }
                parsed => parsed?,
            };
        let body = self.plan(parsed.body, parsed.unused, current.is_some(), source, meter)?;
        Ok((Expression { body, source: source.clone(), current }, parsed.end))
    }

    /// §5.6: a text with expressions in braces. A brace that is meant as itself is written twice.
    pub(crate) fn value_template(
        &mut self,
        source: &Arc<Source>,
        globals: Globals<'_>,
        original: Option<&Arc<HostFunction>>,
        meter: &mut Meter,
    ) -> Outcome<ValueTemplate> {
        let text = source.text();
        let mut parts = Vec::new();
        let mut fixed = String::new();
        let mut done = 0;
        while let Some(offset) = text[done..].find(['{', '}']).map(|found| done + found) {
            let (brace, after) = text[offset..].split_at(1);
            fixed.push_str(&text[done..offset]);
            done = offset + 1;
            if after.starts_with(brace) {
                fixed.push_str(brace);
                done += 1;
            } else if brace == "}" && source.settings().follows_1_0 {
                fixed.push_str(brace);
            } else if brace == "}" {
                return Err(fault!(XTSE0370, "a }} that closes nothing must be written twice")
                    .at(offset)
                    .in_source(text));
            } else if !after.contains('}') {
                return Err(fault!(XTSE0350, "a {{ that is not closed must be written twice")
                    .at(offset)
                    .in_source(text));
            } else {
                let (expression, end) =
                    self.compile(source, Extent::BeforeBrace(done), globals, original, meter)?;
                parts.extend(
                    (!fixed.is_empty()).then(|| Part::Text(std::mem::take(&mut fixed).into())),
                );
                parts.push(Part::Expression(Box::new(expression)));
                done = end + 1;
            }
        }
        fixed.push_str(&text[done..]);
        if parts.is_empty() {
            return Ok(ValueTemplate::Fixed(fixed.into()));
        }
        parts.extend((!fixed.is_empty()).then(|| Part::Text(fixed.into())));
        Ok(ValueTemplate::Parts(parts.into()))
    }
}

struct Names<'n> {
    frame: &'n Frame,
    globals: Globals<'n>,
    original: Option<&'n Arc<HostFunction>>,
    context: &'n StaticContext,
    is_compatible: bool,
    uses_current: bool,
    uses_locals: bool,
}

impl Surroundings for Names<'_> {
    fn variable(&mut self, name: &QName<'_>) -> Outcome<Op> {
        let (uri, local) = name.expanded();
        // Inside `dyn:evaluate` it is the caller's, and so is among the locals.
        if local == CURRENT && !self.frame.has_callers_current() {
            self.uses_current = true;
            return Ok(Op::Variable(self.frame.next));
        }
        if let Some(&(_, variable)) = self.frame.locals.iter().rfind(|(own, _)| own.is(uri, local))
        {
            self.uses_locals = true;
            return Ok(Op::Variable(variable));
        }
        match (self.globals)(Expanded(uri, local)) {
            Some(op) => Ok(op),
            None => {
                let fault = fault!(XPST0008, "there is no variable ${name}");
                // xsltproc looks for a variable only when it is used.
                if self.context.forgives() {
                    Ok(Op::Call(functions::failing(fault)))
                } else {
                    Err(fault)
                }
            }
        }
    }

    fn call(
        &mut self,
        name: &QName<'_>,
        arity: usize,
        usual: Option<Callee>,
        is_in_function: bool,
    ) -> Option<Meaning> {
        static NEXT_IDENTITY: AtomicUsize = AtomicUsize::new(0);
        let callee = match (name.expanded(), usual) {
            ((namespaces::FUNCTIONS, "current"), Some(_))
                if self.context.purpose() == Purpose::Stylesheet =>
            {
                return Some(Meaning::Variable(QName::new("", "", CURRENT)));
            }
            ((namespaces::XSLT, "original"), _) => Callee::Host(
                self.original.filter(|original| original.declaration().takes(arity))?.clone(),
            ),
            ((namespaces::EXSLT_DYNAMIC, local), Some(_)) => {
                self.uses_locals = true;
                let identity = NEXT_IDENTITY.fetch_add(1, Ordering::Relaxed);
                // An inline function has a frame of its own, in which the locals are not.
                let mut variables =
                    if is_in_function { Vec::new() } else { self.frame.locals.clone() };
                if local == "evaluate" && !is_in_function && !self.frame.has_callers_current() {
                    self.uses_current = true;
                    variables.push((Name::of("", CURRENT), self.frame.next));
                }
                functions::with_locals(local, Locals { identity, variables })?
            }
            (_, Some(usual)) => usual,
            // §24.1: in XSLT 1.0 a stylesheet asks `function-available` before it calls another processor's function.
            ((uri, _), None)
                if self.is_compatible
                    && (uri != namespaces::FUNCTIONS || self.context.forgives()) =>
            {
                let code = if uri == namespaces::FUNCTIONS {
                    crate::code::Code::XPST0017
                } else {
                    crate::code::Code::XTDE1425
                };
                let message = format!("there is no function {name}() that takes {arity} arguments");
                functions::failing(quick_xpath::engine::Fault::new(code.into(), message))
            }
            (_, None) => return None,
        };
        Some(Meaning::Function(callee))
    }
}
