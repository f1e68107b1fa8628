//! Runs each kind of instruction.
//!
//! These functions recurse, so what they call has frames of its own that are not kept meanwhile.

use quick_xpath::engine::{Arguments, Fault, Outcome, Sequence, Text};

use super::templates::TemplateCall;
use super::{Machine, Scene};
use crate::construct::Output;
use crate::program::{Branch, Escaping, Instruction, Kind, Symbol};
use crate::trail::{Site, Trailed};

/// Why the instructions after one are not run. An instruction in tail position leaves its work to one further out.
pub(super) enum Jump<'a> {
    Template(TemplateCall<'a>),
    Function(usize, Arguments<'a>),
    NextIteration(Vec<(Symbol, Sequence<'a>)>),
    Break,
}

pub(super) type Flow<'a> = Outcome<Option<Box<Jump<'a>>>>;

impl<'a> Machine<'_, 'a> {
    pub(super) fn run_body(
        &mut self,
        body: &'a [Instruction],
        scene: &Scene<'_, 'a>,
        output: &mut Output<'a>,
    ) -> Flow<'a> {
        self.meter().spend(1 + body.len() as u64)?;
        for instruction in body {
            match self.run_one(instruction, scene, output) {
                Ok(None) => {}
                Ok(jump) => return Ok(jump),
                Err(fault) if makes_one_node(instruction) => {
                    self.forgive_or_place(fault, instruction.site, scene)?
                }
                Err(fault) => return Err(placed(fault, instruction.site, scene)),
            }
        }
        Ok(None)
    }

    /// For a body in which nothing is in tail position.
    #[inline]
    pub(super) fn run_all(
        &mut self,
        body: &'a [Instruction],
        scene: &Scene<'_, 'a>,
        output: &mut Output<'a>,
    ) -> Outcome<()> {
        self.meter().descend_in("the recursion")?;
        let jump = self.run_body(body, scene, output)?;
        debug_assert!(jump.is_none(), "the compiler has marked nothing here");
        Ok(())
    }

    #[inline(always)]
    fn run_one(
        &mut self,
        instruction: &'a Instruction,
        scene: &Scene<'_, 'a>,
        output: &mut Output<'a>,
    ) -> Flow<'a> {
        let site = instruction.site;
        let done = match &instruction.kind {
            Kind::Choose(branches) => return self.choose(branches, scene, output),
            Kind::Block(body) => return self.run_body(body, scene, output),
            Kind::Sequence(select, position) => {
                return self.sequence(select, *position, site, scene, output);
            }
            Kind::FunctionResult(variable, definition, position) => {
                return self.function_result(*variable, definition, *position, scene);
            }
            Kind::ApplyTemplates(apply, position) => {
                return self.apply_templates(apply, *position, scene, output);
            }
            Kind::CallTemplate(template, arguments, position) => {
                return self.call_template(*template, arguments, *position, scene, output);
            }
            Kind::NextIteration(values) => return self.next_iteration(values, scene),
            Kind::Break => return Ok(Some(Box::new(Jump::Break))),
            Kind::Try(attempt) => return self.attempt(attempt, scene, output),
            Kind::Text(text, escaping) => self.add_text(&Text::Borrowed(text), *escaping, output),
            Kind::TextTemplate(template, escaping) => {
                self.text_template(template, *escaping, scene, output)
            }
            Kind::ValueOf(content, escaping) => self.value_of(content, *escaping, scene, output),
            Kind::Element(element) => self.element(element, scene, output),
            Kind::Attribute(parts) => self.attribute(&parts.0, &parts.1, scene, output),
            Kind::Namespace(parts) => self.namespace(&parts.0, &parts.1, scene, output),
            Kind::Comment(content) => self.comment(content, scene, output),
            Kind::ProcessingInstruction(parts) => {
                self.processing_instruction(&parts.0, &parts.1, scene, output)
            }
            Kind::Document(parts) => self.document(&parts.0, &parts.1, scene, output),
            Kind::Copy(copy) => self.shallow_copy(copy, scene, output),
            Kind::CopyOf(copy) => self.copy_of(copy, site, scene, output),
            Kind::Variable(variable, definition) => self.define(*variable, definition, site, scene),
            Kind::ForEach(each) => self.for_each(each, scene, output),
            Kind::PerformSort(parts) => self.perform_sort(&parts.0, &parts.1, scene, output),
            Kind::ForEachGroup(groups) => self.for_each_group(groups, scene, output),
            Kind::AnalyzeString(analysis) => self.analyze_string(analysis, scene, output),
            Kind::Iterate(iterate) => self.iterate(iterate, scene, output),
            Kind::Merge(merge) => self.merge(merge, scene, output),
            Kind::ApplyImports(arguments) => self.apply_imports(arguments, scene, output),
            Kind::NextMatch(arguments) => self.next_match(arguments, scene, output),
            Kind::Number(number) => self.number(number, site, scene, output),
            Kind::Message(message) => self.message(message, site, scene),
            Kind::Map(body) => self.map(body, scene, output),
            Kind::MapEntry(parts) => self.map_entry(&parts.0, &parts.1, scene, output),
            Kind::Evaluate(evaluate) => self.evaluate(evaluate, scene, output),
            Kind::ResultDocument(result) => self.result_document(result, scene),
            Kind::SourceDocument(source) => self.source_document(source, scene, output),
            Kind::WherePopulated(body) => self.where_populated(body, scene, output),
            Kind::Conditional(body) => self.conditional(body, scene, output),
            Kind::OnEmpty(_) | Kind::OnNonEmpty(_) => {
                unreachable!("they are run by the body that has them")
            }
            Kind::Fail(fault) => Err(fault.clone()),
        };
        done.map(|()| None)
    }

    #[inline]
    fn choose(
        &mut self,
        branches: &'a [Branch],
        scene: &Scene<'_, 'a>,
        output: &mut Output<'a>,
    ) -> Flow<'a> {
        for branch in branches {
            let is_taken = match &branch.condition {
                Some(condition) => {
                    self.truth(condition, scene).map_err(|fault| fault.at_site(branch.site))?
                }
                None => true,
            };
            if is_taken {
                self.meter().descend_in("the recursion")?;
                return self.run_body(&branch.body, scene, output);
            }
        }
        Ok(None)
    }

    #[inline]
    pub(super) fn add_text(
        &mut self,
        text: &Text<'_>,
        escaping: Escaping,
        output: &mut Output<'a>,
    ) -> Outcome<()> {
        let is_unescaped = match escaping {
            Escaping::On => false,
            Escaping::Off => true,
            Escaping::OffInResult => !self.run.is_temporary.get(),
        };
        if is_unescaped && !text.is_empty() && matches!(output, Output::Items(_)) {
            return self.add_lone_unescaped_text(text, output);
        }
        output.text(text, is_unescaped, self.meter())
    }

    /// For the fault of making one node. If it has a site already, it comes from an instruction inside that.
    #[cold]
    pub(super) fn forgive_or_place(
        &mut self,
        mut fault: Fault,
        site: Site,
        scene: &Scene<'_, 'a>,
    ) -> Outcome<()> {
        if self.run.program.follows_xsltproc
            && fault.site().is_none()
            && is_recoverable_in_1_0(&fault)
        {
            return self.warn(format!("{}, so it is left out", fault.description()), Some(site));
        }
        Err(placed(fault, site, scene))
    }
}

#[cold]
pub(super) fn placed(fault: Fault, site: Site, scene: &Scene<'_, '_>) -> Fault {
    let fault = fault.at_site(site);
    match scene.item {
        Some(item) => fault.while_processing(item),
        None => fault,
    }
}

/// Only such an instruction can fail and be left out. Any other may have left elements open, or lost other nodes.
fn makes_one_node(instruction: &Instruction) -> bool {
    matches!(
        instruction.kind,
        Kind::Attribute(_) | Kind::Namespace(_) | Kind::ProcessingInstruction(_) | Kind::Copy(_)
    )
}

/// XSLT 1.0 lets a processor go on without a node that has a wrong name or is in the wrong place.
fn is_recoverable_in_1_0(fault: &Fault) -> bool {
    use crate::code::Code::{XTDE0410, XTDE0420, XTDE0850, XTDE0855, XTDE0860, XTDE0890};
    [XTDE0410, XTDE0420, XTDE0850, XTDE0855, XTDE0860, XTDE0890]
        .into_iter()
        .any(|code| fault.has_code(code))
}
