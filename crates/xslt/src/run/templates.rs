//! §6 and §10.1: applying and calling templates.
//!
//! A call is in *tail position* if it is the last instruction of its template, or of a branch of an `xsl:choose` or
//! an `xsl:if` that is. For `xsl:apply-templates` that is the call for the last item. Such a call takes no stack.

use std::iter::successors;
use std::rc::Rc;

use quick_dom::engine::{ItemKind, NodeTest, Top};
use quick_sax::error::Limit;
use quick_xpath::engine::{Described, Fault, Item, Node, Outcome, Place, Sequence};
use smallvec::SmallVec;

use super::dispatch::{Flow, Jump};
use super::{Machine, Scene};
use crate::code::Code;
use crate::construct::{Content, Namespaces, Output};
use crate::program::{
    ApplyTemplates, Argument, ContextItem, Mode, Need, NoMatch, Parameter, Position, Symbol,
    Template,
};
use crate::trail::Trailed;

type Values<'a> = Vec<(Symbol, Sequence<'a>)>;

/// The tunnel parameters, which go on to every template that is called.
pub(super) type Tunnel<'a> = Option<Rc<Values<'a>>>;

/// An error names so many of the templates that have ended in a tail call.
const REMEMBERED_CALLERS: usize = 4;

/// The values of a call's parameters.
#[derive(Default)]
pub(super) struct Passed<'a> {
    pub(super) values: Values<'a>,
    pub(super) tunnel: Tunnel<'a>,
}

/// A call in tail position, which outlives the frame that it was made in.
pub(super) struct TemplateCall<'a> {
    template: usize,
    item: Option<Item<'a>>,
    position: usize,
    size: usize,
    mode: Option<u32>,
    rule: Option<u32>,
    passed: Passed<'a>,
}

/// Which rules of a mode are looked at.
#[derive(Clone, Copy)]
enum Among {
    All,
    /// Those that are not as good as this one.
    After(u32),
    /// Those that the module of this one imports.
    ImportedBy(u32),
}

fn tail_call<'a>(template: usize, scene: &Scene<'_, 'a>, passed: Passed<'a>) -> Flow<'a> {
    let Scene { position, size, mode, rule, .. } = *scene;
    let call =
        TemplateCall { template, item: scene.item.cloned(), position, size, mode, rule, passed };
    Ok(Some(Box::new(Jump::Template(call))))
}

fn children_of<'a>(node: &Node<'a>) -> SmallVec<[Place; 8]> {
    let tree = node.tree();
    successors(tree.first_child(node.place()), |&child| tree.next_sibling(child)).collect()
}

impl<'a> Machine<'_, 'a> {
    #[inline]
    fn mode_of(&self, scene: &Scene<'_, 'a>) -> &'a Mode {
        let program = self.run.program;
        &program.modes[scene.mode.map_or(program.entries.unnamed_mode, |mode| mode as usize)]
    }

    #[inline(never)]
    pub(super) fn passed(
        &mut self,
        arguments: &'a [Argument],
        scene: &Scene<'_, 'a>,
    ) -> Outcome<Passed<'a>> {
        let mut passed =
            Passed { values: Vec::with_capacity(arguments.len()), tunnel: scene.tunnel.clone() };
        for argument in arguments {
            let value = self.defined(&argument.definition, Code::XTTE0570, scene);
            let value = value.map_err(|fault| fault.at_site(argument.site))?;
            if argument.is_tunnel {
                let tunnel = Rc::make_mut(passed.tunnel.get_or_insert_default());
                self.meter().spend(tunnel.len() as u64)?;
                tunnel.retain(|(symbol, _)| *symbol != argument.symbol);
                tunnel.push((argument.symbol, value));
            } else {
                passed.values.push((argument.symbol, value));
            }
        }
        Ok(passed)
    }

    #[inline(never)]
    pub(super) fn call_template(
        &mut self,
        template: usize,
        arguments: &'a [Argument],
        position: Position,
        scene: &Scene<'_, 'a>,
        output: &mut Output<'a>,
    ) -> Flow<'a> {
        let passed = self.passed(arguments, scene)?;
        if position == Position::Tail {
            return tail_call(template, scene, passed);
        }
        self.invoke(template, scene, &passed, output).map(|()| None)
    }

    #[inline(never)]
    pub(super) fn apply_templates(
        &mut self,
        apply: &'a ApplyTemplates,
        position: Position,
        scene: &Scene<'_, 'a>,
        output: &mut Output<'a>,
    ) -> Flow<'a> {
        let items = self.selected_by(apply, scene)?;
        let passed = self.passed(&apply.arguments, scene)?;
        let mode = apply.mode.map(|mode| mode as u32).or(scene.mode);
        let scene = Scene { mode, ..*scene };
        let size = items.len();
        for (number, item) in (1..).zip(items.iter()) {
            let mut scene = scene.at(&item, number, size);
            scene.rule = self.find_rule(&item, &scene, Among::All)?;
            if let (Some(rule), Position::Tail) = (scene.rule.filter(|_| number == size), position)
            {
                return tail_call(self.mode_of(&scene).rule(rule).template, &scene, passed);
            }
            self.follow_rule(&item, &scene, &passed, output)?;
        }
        Ok(None)
    }

    #[inline(never)]
    fn selected_by(
        &mut self,
        apply: &'a ApplyTemplates,
        scene: &Scene<'_, 'a>,
    ) -> Outcome<Sequence<'a>> {
        let items = match (&apply.select, scene.item) {
            (Some(select), _) => self.value(select, scene)?,
            (None, Some(Item::Node(node))) => Sequence::of_places(node, &children_of(node)[..]),
            (None, Some(other)) => {
                return Err(fault!(
                    XTTE0510,
                    "xsl:apply-templates needs a select here, since {} has no children",
                    other.described()
                ));
            }
            (None, None) => return Err(fault!(XPDY0002, "there is no context item here")),
        };
        self.sorted(items, &apply.sort_keys, scene)
    }

    /// Applies templates to each of some items, in the scene's mode.
    pub(super) fn apply_to_all(
        &mut self,
        items: impl ExactSizeIterator<Item = Item<'a>>,
        scene: &Scene<'_, 'a>,
        passed: &Passed<'a>,
        output: &mut Output<'a>,
    ) -> Outcome<()> {
        self.meter().descend_in("the recursion")?;
        let size = items.len();
        for (number, item) in (1..).zip(items) {
            let mut scene = scene.at(&item, number, size);
            scene.rule = self.find_rule(&item, &scene, Among::All)?;
            self.follow_rule(&item, &scene, passed, output)?;
        }
        Ok(())
    }

    #[inline(never)]
    pub(super) fn apply_imports(
        &mut self,
        arguments: &'a [Argument],
        scene: &Scene<'_, 'a>,
        output: &mut Output<'a>,
    ) -> Outcome<()> {
        self.apply_lesser_rule(Among::ImportedBy, arguments, scene, output)
    }

    #[inline(never)]
    pub(super) fn next_match(
        &mut self,
        arguments: &'a [Argument],
        scene: &Scene<'_, 'a>,
        output: &mut Output<'a>,
    ) -> Outcome<()> {
        self.apply_lesser_rule(Among::After, arguments, scene, output)
    }

    fn apply_lesser_rule(
        &mut self,
        among: fn(u32) -> Among,
        arguments: &'a [Argument],
        scene: &Scene<'_, 'a>,
        output: &mut Output<'a>,
    ) -> Outcome<()> {
        let (Some(item), Some(current)) = (scene.item, scene.rule) else {
            return Err(fault!(XTDE0560, "there is no current template rule here"));
        };
        let passed = self.passed(arguments, scene)?;
        let rule = self.find_rule(item, scene, among(current))?;
        self.follow_rule(item, &Scene { rule, ..*scene }, &passed, output)
    }

    #[inline(never)]
    fn find_rule(
        &mut self,
        item: &Item<'a>,
        scene: &Scene<'_, 'a>,
        among: Among,
    ) -> Outcome<Option<u32>> {
        let mode = self.mode_of(scene);
        if mode.needs_types
            && item
                .as_node()
                .is_some_and(|node| matches!(node.kind(), ItemKind::Element | ItemKind::Attribute))
        {
            return Err(fault!(
                XTTE3100,
                "the mode is for typed nodes, and {} has no type",
                item.described()
            ));
        }
        let minds_ties = mode.fails_on_several_matches || mode.warns_of_several_matches;
        let mut best: Option<u32> = None;
        for index in mode.candidates(item) {
            self.meter().spend(1)?;
            let rule = mode.rule(index);
            let is_among = match among {
                Among::All => true,
                Among::After(current) => {
                    index > current
                        && !(rule.is_whole_pattern && rule.template == mode.rule(current).template)
                }
                Among::ImportedBy(current) => (mode.rule(current).least_imported
                    ..mode.rule(current).precedence)
                    .contains(&rule.precedence),
            };
            let rival = best.map(|best| mode.rule(best));
            if rival.is_some_and(|rival| !rival.is_level_with(rule)) {
                break;
            }
            if !is_among
                || rival.is_some_and(|rival| rival.template == rule.template)
                || !self.matches_form(&rule.pattern, rule.form(), item, scene.frame)?
            {
                continue;
            }
            if !minds_ties {
                return Ok(Some(index));
            }
            if let Some(rival) = rival {
                self.report_tie(mode, [rival.template, rule.template], item)?;
                break;
            }
            best = Some(index);
        }
        Ok(best)
    }

    #[cold]
    fn report_tie(&mut self, mode: &Mode, templates: [usize; 2], item: &Item<'a>) -> Outcome<()> {
        let [one, other] = templates.map(|template| &self.run.program.templates[template].header);
        let message = format!("both {} and {} match {}", one.label, other.label, item.described());
        if mode.fails_on_several_matches {
            return Err(fault!(XTDE0540, "{message}"));
        }
        self.warn(message, Some(one.site))
    }

    /// Runs the scene's rule for its item, or else the built-in one.
    #[inline]
    fn follow_rule(
        &mut self,
        item: &Item<'a>,
        scene: &Scene<'_, 'a>,
        passed: &Passed<'a>,
        output: &mut Output<'a>,
    ) -> Outcome<()> {
        match scene.rule {
            Some(rule) => {
                self.invoke(self.mode_of(scene).rule(rule).template, scene, passed, output)
            }
            None => self
                .built_in_rule(item, scene, passed, output)
                .map_err(|fault| fault.while_processing(item)),
        }
    }

    /// Runs a template, and then each that takes its place by a tail call.
    #[inline]
    pub(super) fn invoke(
        &mut self,
        template: usize,
        scene: &Scene<'_, 'a>,
        passed: &Passed<'a>,
        output: &mut Output<'a>,
    ) -> Outcome<()> {
        if self.run.current.borrow().merge_group.is_some() {
            return self.invoke_outside_merge(template, scene, passed, output);
        }
        match self.enter(template, scene, passed, output)? {
            None => Ok(()),
            Some(jump) => self.follow_tail_calls(template, jump, output),
        }
    }

    /// §15.6: a template does not see the group of the `xsl:merge` that calls it.
    #[cold]
    fn invoke_outside_merge(
        &mut self,
        template: usize,
        scene: &Scene<'_, 'a>,
        passed: &Passed<'a>,
        output: &mut Output<'a>,
    ) -> Outcome<()> {
        self.with_current(
            |current| current.merge_group = None,
            |machine| machine.invoke(template, scene, passed, output),
        )
    }

    #[inline(never)]
    #[expect(clippy::boxed_local, reason = "unboxing it would enlarge the frame of each template")]
    fn follow_tail_calls(
        &mut self,
        first: usize,
        mut jump: Box<Jump<'a>>,
        output: &mut Output<'a>,
    ) -> Outcome<()> {
        let mut callers = SmallVec::<[u32; REMEMBERED_CALLERS]>::from_slice(&[first as u32]);
        let mut count = 1;
        let fault = loop {
            let Jump::Template(call) = &*jump else {
                unreachable!("a template ends in no other jump")
            };
            if count > self.meter().limits().max_tail_calls {
                break Fault::limit(Limit::TailCalls, "the recursion");
            }
            let TemplateCall { template, position, size, mode, rule, .. } = *call;
            let scene = Scene { position, size, mode, rule, ..Scene::bare(call.item.as_ref(), 0) };
            match self.enter(template, &scene, &call.passed, output) {
                Ok(None) => return Ok(()),
                Ok(Some(next)) => jump = next,
                Err(fault) => break fault,
            }
            if callers.len() == REMEMBERED_CALLERS {
                callers.remove(0);
            }
            callers.push(template as u32);
            count += 1;
        };
        let headers =
            callers.iter().rev().map(|&caller| &self.run.program.templates[caller as usize].header);
        let fault = headers.fold(fault, |fault, header| fault.leaving(&header.label, header.site));
        Err(fault.leaving_further(count - callers.len() as u64))
    }

    fn enter(
        &mut self,
        template: usize,
        scene: &Scene<'_, 'a>,
        passed: &Passed<'a>,
        output: &mut Output<'a>,
    ) -> Flow<'a> {
        let template = &self.run.program.templates[template];
        let flow = self.in_frame(template.header.slots, |machine, frame| {
            let mut scene = Scene { frame, tunnel: &passed.tunnel, ..*scene };
            if let Some(wanted) = &template.context_item {
                scene.item = machine.checked_context_item(wanted, scene.item, Code::XTTE3090)?;
            }
            if !template.parameters.is_empty() {
                machine.bind_parameters(&template.parameters, &passed.values, &scene)?;
            }
            if template.result_type.is_some() {
                return machine.run_with_type(template, &scene, output).map(|()| None);
            }
            machine.run_body(&template.body, &scene, output)
        });
        flow.map_err(|fault| fault.leaving(&template.header.label, template.header.site))
    }

    #[inline(never)]
    fn run_with_type(
        &mut self,
        template: &'a Template,
        scene: &Scene<'_, 'a>,
        output: &mut Output<'a>,
    ) -> Outcome<()> {
        let items = self.items_of(&template.body, scene)?;
        let items = self.coerced(items, template.result_type.as_ref(), Code::XTTE0505);
        self.put_all(items.map_err(|fault| fault.about("the template's result"))?, output)
    }

    /// If it is required and there is none, the error has this code.
    #[inline(never)]
    pub(super) fn checked_context_item<'i>(
        &mut self,
        wanted: &ContextItem,
        item: Option<&'i Item<'a>>,
        code: Code,
    ) -> Outcome<Option<&'i Item<'a>>> {
        match (wanted.need, item, &wanted.required_type) {
            (Need::Absent, ..) => Ok(None),
            (Need::Required, None, _) => Err(Fault::new(
                code.into(),
                "a context item is needed, and there is none".to_owned(),
            )),
            (_, Some(item), Some(wanted))
                if !wanted.matches(&item.clone().into(), self.meter())? =>
            {
                Err(fault!(
                    XTTE0590,
                    "expected {wanted} as the context item, found {}",
                    item.described()
                ))
            }
            _ => Ok(item),
        }
    }

    #[inline(never)]
    pub(super) fn bind_parameters(
        &mut self,
        parameters: &'a [Parameter],
        values: &[(Symbol, Sequence<'a>)],
        scene: &Scene<'_, 'a>,
    ) -> Outcome<()> {
        self.meter().spend((parameters.len() * (1 + values.len() / 8)) as u64)?;
        for parameter in parameters {
            let among = if parameter.is_tunnel {
                scene.tunnel.as_deref().map_or(&[][..], Vec::as_slice)
            } else {
                values
            };
            let given = among.iter().rfind(|(symbol, _)| *symbol == parameter.symbol);
            self.bind_parameter(parameter, given.map(|(_, value)| value.clone()), scene)?;
        }
        Ok(())
    }

    #[inline]
    pub(super) fn bind_parameter(
        &mut self,
        parameter: &'a Parameter,
        given: Option<Sequence<'a>>,
        scene: &Scene<'_, 'a>,
    ) -> Outcome<()> {
        let program = self.run.program;
        let name = || {
            program
                .symbols
                .get_index(parameter.symbol.0)
                .map(|(name, ())| name.to_string())
                .unwrap_or_default()
        };
        let value = match given {
            Some(value) => {
                let coerced =
                    self.coerced(value, parameter.default.required_type.as_deref(), Code::XTTE0590);
                coerced.map_err(|fault| fault.about(format_args!("the parameter ${}", name())))
            }
            None if parameter.is_required || parameter.default.is_lacking() => Err(fault!(
                XTDE0700,
                "the parameter ${} needs a value, and none was passed",
                name()
            )),
            None => self.defined(&parameter.default, Code::XTTE0600, scene),
        };
        let value = value.map_err(|fault| fault.at_site(parameter.site))?;
        self.evaluator.set_variable(parameter.variable, scene.frame, Ok(value));
        Ok(())
    }

    #[inline(never)]
    fn built_in_rule(
        &mut self,
        item: &Item<'a>,
        scene: &Scene<'_, 'a>,
        passed: &Passed<'a>,
        output: &mut Output<'a>,
    ) -> Outcome<()> {
        use ItemKind::{Attribute, Document, Element, Text};
        let mode = self.mode_of(scene);
        if mode.on_no_match == NoMatch::Fail {
            return Err(fault!(XTDE0555, "no template matches {}", item.described()));
        }
        if mode.warns_of_no_match {
            self.warn(format!("no template matches {}", item.described()), None)?;
        }
        let Item::Node(node) = item else {
            return self.built_in_rule_for_value(item, scene, passed, output);
        };
        match (mode.on_no_match, node.kind()) {
            (NoMatch::TextOnlyCopy, Text) if matches!(output, Output::Content(_)) => {
                output.item(item, self.meter())
            }
            (NoMatch::TextOnlyCopy, Text | Attribute) => {
                output.text(&node.string_value(self.meter())?, false, self.meter())
            }
            (NoMatch::TextOnlyCopy, Document | Element) | (NoMatch::DeepSkip, Document) => {
                self.apply_to_children(node, scene, passed, output)
            }
            (NoMatch::ShallowSkip, Document | Element) => {
                self.apply_to_content(node, scene, passed, output)
            }
            (NoMatch::ShallowCopy, Document | Element) => {
                self.copy_around(node, Namespaces::All, true, output, &mut |machine, output| {
                    machine.apply_to_content(node, scene, passed, output)
                })
            }
            (NoMatch::ShallowCopy | NoMatch::DeepCopy, _) => {
                self.copy_node(node, Namespaces::All, output).map(drop)
            }
            _ => Ok(()),
        }
    }

    #[inline(never)]
    fn built_in_rule_for_value(
        &mut self,
        item: &Item<'a>,
        scene: &Scene<'_, 'a>,
        passed: &Passed<'a>,
        output: &mut Output<'a>,
    ) -> Outcome<()> {
        match (self.mode_of(scene).on_no_match, item) {
            (NoMatch::ShallowCopy | NoMatch::DeepCopy, _) => output.item(item, self.meter()),
            (NoMatch::TextOnlyCopy | NoMatch::ShallowSkip, Item::Array(members)) => {
                let members =
                    Sequence::join(&Vec::from_iter(members.iter().cloned()), self.meter())?;
                self.apply_to_all(members.iter(), scene, passed, output)
            }
            (NoMatch::TextOnlyCopy, Item::Atomic(atomic)) => {
                output.text(&atomic.to_text(), false, self.meter())
            }
            _ => Ok(()),
        }
    }

    #[inline]
    fn apply_to_children(
        &mut self,
        node: &Node<'a>,
        scene: &Scene<'_, 'a>,
        passed: &Passed<'a>,
        output: &mut Output<'a>,
    ) -> Outcome<()> {
        let children = children_of(node);
        self.apply_to_all(
            children.iter().map(|&child| node.beside(child).into()),
            scene,
            passed,
            output,
        )
    }

    /// To the attributes, and then to the children.
    fn apply_to_content(
        &mut self,
        node: &Node<'a>,
        scene: &Scene<'_, 'a>,
        passed: &Passed<'a>,
        output: &mut Output<'a>,
    ) -> Outcome<()> {
        let attributes = attributes_of(node);
        if !attributes.is_empty() {
            self.apply_to_all(
                attributes.iter().map(|&attribute| node.beside(attribute).into()),
                scene,
                passed,
                output,
            )?;
        }
        self.apply_to_children(node, scene, passed, output)
    }

    /// A tree whose top is one new node.
    pub(super) fn new_tree(&self) -> Output<'a> {
        Output::Content(Content::new(Top::Node, &self.run.names))
    }
}

#[inline(never)]
fn attributes_of(node: &Node<'_>) -> SmallVec<[Place; 8]> {
    node.tree().attributes(&NodeTest::node(), node.place()).collect()
}
