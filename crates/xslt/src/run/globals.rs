//! §9.5: global variables and parameters. Each is worked out when it is first asked for.

use quick_xpath::engine::{Fault, Outcome, Sequence};

use super::{Machine, Scene};
use crate::code::Code;
use crate::program::{Definition, Global, Value};
use crate::trail::Trailed;

#[derive(Clone)]
pub(super) enum GlobalValue<'a> {
    Unknown,
    BeingWorkedOut,
    Known(Sequence<'a>),
    Failed(Fault),
}

impl Definition {
    /// Whether, as the default of a parameter, it is none: the type needs an item, and nothing gives one.
    pub(crate) fn is_lacking(&self) -> bool {
        matches!(self.value, Value::Empty)
            && self.required_type.as_ref().is_some_and(|wanted| !wanted.occurrence().allows(0))
    }
}

impl<'a> Machine<'_, 'a> {
    #[inline(never)]
    pub(super) fn work_out_global(&mut self, index: usize) -> Outcome<Sequence<'a>> {
        let global = &self.run.program.globals[index];
        match &self.run.globals.borrow()[index] {
            GlobalValue::Unknown => {}
            GlobalValue::Known(value) => return Ok(value.clone()),
            GlobalValue::Failed(fault) => return Err(fault.clone()),
            GlobalValue::BeingWorkedOut => {
                return Err(fault!(XTDE0640, "the value of ${} depends on itself", global.name)
                    .past_catching());
            }
        }
        self.run.globals.borrow_mut()[index] = GlobalValue::BeingWorkedOut;
        let outcome = self.in_isolation(|machine| machine.value_of_global(global));
        let outcome = outcome.map_err(|fault| {
            fault.leaving(&global.header.label, global.header.site).past_catching()
        });
        self.run.globals.borrow_mut()[index] =
            outcome.clone().map_or_else(GlobalValue::Failed, GlobalValue::Known);
        outcome
    }

    fn value_of_global(&mut self, global: &'a Global) -> Outcome<Sequence<'a>> {
        let run = self.run;
        if let Some(given) = run.parameters.get(&global.name).filter(|_| global.is_parameter) {
            return self.coerced(
                given.clone(),
                global.definition.required_type.as_deref(),
                Code::XTTE0590,
            );
        }
        if global.is_parameter && global.definition.is_lacking() {
            return Err(no_value_for(global));
        }
        let item = run.context_item.as_ref().filter(|_| global.has_focus);
        let code = if global.is_parameter { Code::XTTE0600 } else { Code::XTTE0570 };
        self.in_frame(global.header.slots, |machine, frame| {
            machine.defined(&global.definition, code, &Scene::bare(item, frame))
        })
    }

    /// A parameter that is required must be given, whether or not it is used.
    pub(super) fn check_required_parameters(&self) -> Outcome<()> {
        let is_missing = |global: &&Global| {
            global.is_required && !self.run.parameters.contains_key(&global.name)
        };
        match self.run.program.globals.iter().find(is_missing) {
            Some(global) => Err(no_value_for(global).at_site(global.header.site)),
            None => Ok(()),
        }
    }
}

fn no_value_for(global: &Global) -> Fault {
    fault!(XTDE0050, "the parameter ${} needs a value, and none was given", global.name)
}
