//! §9.6 and §9.7: static variables, and the expressions that are evaluated while a stylesheet is read.

use std::rc::Rc;
use std::sync::{Arc, LazyLock};

use quick_xpath::engine::{
    Collation, Comparer, Evaluator, Extent, Op, Outcome, Sequence, Source, parse_type,
};

use super::{Element, Loader, Scope};
use crate::code::Code;
use crate::construct::Joiner;
use crate::expressions::Frame;
use crate::functions::{Purpose, StaticContext};
use crate::name::Expanded;
use crate::program::{Expression, Part, Program, ValueTemplate};
use crate::run::{Documents, Machine, Run, Setup};

/// The value of a static variable or parameter, so far.
pub(super) struct Static {
    pub(super) value: Sequence<'static>,
    is_parameter: bool,
    /// The stylesheet level that declares it.
    level: usize,
}

impl Loader<'_> {
    fn static_source(&self, text: &str, scope: &Scope) -> Arc<Source> {
        let context = StaticContext::new(0, Arc::default(), scope.bindings().clone(), false)
            .with_purpose(Purpose::Static);
        Source::new(text, Arc::new(scope.new_settings(&self.setup.common, context)))
    }

    /// Runs a machine that has no stylesheet.
    fn with_machine<T>(
        &mut self,
        work: impl FnOnce(&mut Machine<'_, 'static>) -> Outcome<T>,
    ) -> Outcome<T> {
        static NO_PROGRAM: LazyLock<Program> = LazyLock::new(Program::default);
        let resolver = self.setup.resolver.clone();
        let run = Rc::new(Run::new(
            &NO_PROGRAM,
            Setup::new(Documents::new(self.setup.parser.clone(), resolver.clone())),
        ));
        let mut evaluator = Evaluator::new(
            self.meter.clone(),
            crate::run::world_with(resolver, Default::default()),
        );
        evaluator.set_host(run.clone());
        let outcome = work(&mut Machine::new(&run, &mut evaluator));
        *self.meter = evaluator.meter;
        outcome
    }

    fn value_in(&mut self, expression: &Expression, frame: &Frame) -> Outcome<Sequence<'static>> {
        self.with_machine(|machine| machine.value_alone(expression, frame.slots()))
    }

    pub(super) fn static_value(&mut self, text: &str, scope: &Scope) -> Outcome<Sequence<'static>> {
        self.pay_for_copy_of(scope)?;
        let source = self.static_source(text, scope);
        let mut frame = Frame::new();
        let statics = |name: Expanded<'_>| {
            self.statics.get(&name).map(|known| Op::Literal(known.value.clone()))
        };
        let (expression, _) = frame.compile(&source, Extent::Whole, &statics, None, self.meter)?;
        self.value_in(&expression, &frame)
    }

    pub(super) fn static_text(&mut self, template: &str, scope: &Scope) -> Outcome<String> {
        self.pay_for_copy_of(scope)?;
        let source = self.static_source(template, scope);
        let mut frame = Frame::new();
        let statics = |name: Expanded<'_>| {
            self.statics.get(&name).map(|known| Op::Literal(known.value.clone()))
        };
        let parts = match frame.value_template(&source, &statics, None, self.meter)? {
            ValueTemplate::Fixed(text) => return Ok(text.to_string()),
            ValueTemplate::Parts(parts) => parts,
        };
        let mut whole = String::new();
        for part in &parts {
            match part {
                Part::Text(text) => whole.push_str(text),
                Part::Expression(expression) => {
                    let mut joiner = Joiner::new(" ".into());
                    self.value_in(expression, &frame)?
                        .iter()
                        .try_for_each(|item| joiner.item(&item, self.meter))?;
                    whole.push_str(&joiner.finish());
                    self.meter.make_room(whole.len())?;
                }
            }
        }
        Ok(whole)
    }

    /// Evaluates a static variable or parameter, and gives its value. From here on expressions see it.
    pub(super) fn declare_static(
        &mut self,
        element: &Element,
        level: usize,
    ) -> Outcome<Sequence<'static>> {
        let name = element.required_name()?;
        let is_parameter = element.is("param");
        let value = self.value_of_static(element, &name)?;
        match self.statics.get(&name) {
            // One in a module that imports this one stays in force.
            Some(earlier)
                if earlier.level != level && self.open_levels.contains(&earlier.level) =>
            {
                return Ok(value);
            }
            Some(earlier) if earlier.level != level => {
                let comparer = Comparer::new(&Collation::Codepoint, 0);
                if earlier.is_parameter != is_parameter
                    || !comparer.are_deep_equal(&earlier.value, &value, self.meter).unwrap_or(false)
                {
                    return Err(fault!(
                        XTSE3450,
                        "the static ${name} has had another value in a module that comes earlier"
                    ));
                }
            }
            _ => {}
        }
        self.statics.insert(name, Static { value: value.clone(), is_parameter, level });
        Ok(value)
    }

    fn value_of_static(
        &mut self,
        element: &Element,
        name: &crate::name::Name,
    ) -> Outcome<Sequence<'static>> {
        let scope = element.scope();
        if let Some(child) = element.children().first() {
            return Err(if element.has("select") {
                fault!(XTSE0620, "${name} cannot have both a select and content")
            } else {
                element.cannot_hold(child)
            });
        }
        if element.attribute("visibility").is_some_and(|visibility| visibility.trim() != "private")
        {
            return Err(element.wrong_value("visibility", "private, since the variable is static,"));
        }
        let wanted = element
            .attribute("as")
            .map(|text| parse_type(&self.static_source(text, scope), self.meter))
            .transpose()?;
        let is_required = element.is("param") && element.is_set("required")?;
        let given = self.setup.static_parameters.iter().rfind(|(written, _)| {
            scope
                .bindings()
                .name(written, crate::name::Unprefixed::InNoNamespace)
                .is_ok_and(|own| own == *name)
        });
        let (value, code) =
            match (given.filter(|_| element.is("param")), element.attribute("select")) {
                (_, Some(_)) if is_required => {
                    return Err(fault!(
                        XTSE0010,
                        "the parameter ${name} is required, so it can have no default"
                    ));
                }
                (Some((_, value)), _) => (value.clone(), Code::XTTE0590),
                (None, Some(select)) => (
                    self.static_value(select, scope)?,
                    if element.is("param") { Code::XTTE0600 } else { Code::XTTE0570 },
                ),
                (None, None)
                    if is_required
                        || element.is("param")
                            && wanted
                                .as_ref()
                                .is_some_and(|wanted| !wanted.occurrence().allows(0)) =>
                {
                    return Err(fault!(
                        XTDE0050,
                        "the static parameter ${name} needs a value, and none was given"
                    ));
                }
                (None, None) if wanted.is_some() => (Sequence::EMPTY, Code::XTTE0570),
                (None, None) => (String::new().into(), Code::XTTE0570),
            };
        self.with_machine(|machine| machine.coerced(value, wanted.as_ref(), code))
    }
}
