//! §2.3: how a transformation begins.

use std::rc::Rc;

use quick_xpath::engine::{Arguments, Item, Outcome, Sequence};

use super::templates::Passed;
use super::{Finished, Machine, Scene};
use crate::code::Code;
use crate::construct::Output;
use crate::name::{Expanded, Name};
use crate::namespaces;
use crate::program::{Format, Symbol};

pub(crate) enum Beginning<'a> {
    /// Templates are applied to the selection, or with none `xsl:initial-template` is called.
    Usual,
    Mode(Name),
    DefaultMode,
    UnnamedMode,
    Template(Name),
    Function(Name, Vec<Sequence<'a>>),
}

pub(crate) struct Start<'a> {
    pub(crate) beginning: Beginning<'a>,
    pub(crate) selection: Option<Sequence<'a>>,
    /// For the first templates, each with whether it is a tunnel parameter.
    pub(crate) parameters: Vec<(Name, Sequence<'a>, bool)>,
    /// Whether the principal result stays the sequence that it is, whatever `xsl:output` says.
    pub(crate) is_raw: bool,
}

impl<'a> Machine<'_, 'a> {
    /// Runs the whole transformation, and gives its principal result.
    pub(crate) fn transform(&mut self, start: &Start<'a>) -> Outcome<Finished<'a>> {
        let run = self.run;
        self.check_required_parameters()?;
        self.checked_context_item(
            &run.program.entries.context_item,
            run.context_item.as_ref(),
            Code::XTDE3086,
        )?;
        let format: &Format = &run.program.packages[0].default_format;
        let url = run.current_output_uri().unwrap_or_default();
        let builds_tree = format.builds_tree() && !start.is_raw;
        let principal = self.make_result(format, builds_tree, &url, &mut |machine, output| {
            machine.begin(start, output)
        })?;
        let Some(explicit) = run.results.borrow_mut().take_principal() else {
            return Ok(principal);
        };
        let is_empty = |item: Item<'a>| builds_tree && super::nodes::is_unpopulated(&item);
        if principal.value.iter().all(is_empty) {
            Ok(explicit)
        } else {
            Err(fault!(
                XTDE1490,
                "an xsl:result-document makes the principal result, and so does the first template"
            ))
        }
    }

    fn begin(&mut self, start: &Start<'a>, output: &mut Output<'a>) -> Outcome<()> {
        let entries = &self.run.program.entries;
        let passed = self.first_parameters(start);
        let scene = Scene {
            mode: Some(entries.default_mode as u32),
            ..Scene::bare(self.run.context_item.as_ref(), 0)
        };
        let mode = match &start.beginning {
            Beginning::Function(name, arguments) => {
                return self.begin_with_function(name, arguments, output);
            }
            Beginning::Template(name) => {
                let template = entries
                    .templates
                    .get(name)
                    .ok_or_else(|| fault!(XTDE0040, "there is no public template {name}"))?;
                return self.invoke(*template, &scene, &passed, output);
            }
            Beginning::Usual if start.selection.is_none() => {
                let template =
                    entries.templates.get(&Expanded(namespaces::XSLT, "initial-template"));
                let template = template.ok_or_else(|| {
                    fault!(
                        XTDE0040,
                        "there is no source, and no template xsl:initial-template to begin with"
                    )
                })?;
                return self.invoke(*template, &scene, &passed, output);
            }
            Beginning::Usual | Beginning::DefaultMode => entries.default_mode,
            Beginning::UnnamedMode => entries.unnamed_mode,
            Beginning::Mode(name) => *entries
                .modes
                .get(name)
                .ok_or_else(|| fault!(XTDE0045, "there is no public mode {name}"))?,
        };
        let selection = start
            .selection
            .as_ref()
            .ok_or_else(|| fault!(XTDE0044, "there is no source to apply the templates to"))?;
        if let Some(Item::Node(node)) = selection.get(0) {
            self.run.restrict_accumulators(&node, &self.run.program.modes[mode].accumulators);
        }
        self.apply_to_all(
            selection.iter(),
            &Scene { mode: Some(mode as u32), ..scene },
            &passed,
            output,
        )
    }

    /// One that no template has is left out, as it is in any call.
    fn first_parameters(&self, start: &Start<'a>) -> Passed<'a> {
        let mut passed = Passed::default();
        for (name, value, is_tunnel) in &start.parameters {
            let Some(index) = self.run.program.symbols.get_index_of(name) else { continue };
            let values = if *is_tunnel {
                Rc::make_mut(passed.tunnel.get_or_insert_default())
            } else {
                &mut passed.values
            };
            values.push((Symbol(index), value.clone()));
        }
        passed
    }

    fn begin_with_function(
        &mut self,
        name: &Name,
        given: &[Sequence<'a>],
        output: &mut Output<'a>,
    ) -> Outcome<()> {
        let function = self.run.program.entries.functions.get(&(name.clone(), given.len()));
        let function = function.ok_or_else(|| {
            fault!(XTDE0041, "there is no public function {name}#{}", given.len())
        })?;
        let crate::functions::Action::Stylesheet(index) = crate::functions::Action::of(function)
        else {
            unreachable!("only the stylesheet's functions are entries");
        };
        let mut arguments = Arguments::new();
        for (number, value) in given.iter().enumerate() {
            let coerced =
                self.evaluator.coerce(value.clone(), function.declaration().parameter(number));
            arguments.push(coerced.map_err(|fault| {
                fault.about(format_args!("argument {} of {name}()", number + 1))
            })?);
        }
        let result = self.call_from(&Scene::bare(None, 0), *index, arguments)?;
        self.put_all(result, output)
    }
}
