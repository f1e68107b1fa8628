//! §10.4: expressions that are compiled while the transformation runs.

use std::rc::Rc;
use std::sync::Arc;

use quick_xpath::engine::{
    Atomic, AtomicType, Charge, Described, Extent, Fault, Focus, Item, ItemType, KindTest,
    Occurrence, Op, Outcome, Sequence, SequenceType, Settings, Source, Variable,
};

use super::{Machine, Scene};
use crate::code::Code;
use crate::construct::Output;
use crate::expressions::{Frame, Locals};
use crate::functions::{Purpose, StaticContext};
use crate::name::{Expanded, Name, Table};
use crate::program::{Evaluate, Expression};

/// All are dropped when there are so many.
const MOST_KEPT: usize = 256;

/// The expressions that have been compiled, by all that their meaning depends on, in words.
#[derive(Default)]
pub(super) struct Compiled(Table<String, Rc<Ready>>);

/// An expression whose variables are the first of its frame.
pub(crate) struct Ready {
    expression: Expression,
    slots: usize,
    _charge: Charge,
}

const fn one(item: ItemType) -> SequenceType {
    SequenceType::new(item, Occurrence::Once)
}

impl<'a> Machine<'_, 'a> {
    /// `key` tells one place of the stylesheet, and one set of names and settings, from any other.
    fn compiled(
        &mut self,
        key: String,
        text: &str,
        names: &mut dyn Iterator<Item = &Name>,
        settings: impl FnOnce() -> Arc<Settings>,
        package: Option<usize>,
    ) -> Outcome<Rc<Ready>> {
        self.meter().spend_on_text(key.len())?;
        if let Some(ready) = self.run.compiled.borrow().0.get(&key) {
            return Ok(ready.clone());
        }
        self.meter().spend(256 + 32 * text.len() as u64)?;
        let bytes = text.len().saturating_mul(128) + key.len();
        self.meter().make_room(bytes)?;
        let mut frame = Frame::new();
        names.for_each(|name| _ = frame.bind(name.clone()));
        let globals = package.map(|package| &self.run.program.packages[package].globals);
        let global = |name: Expanded<'_>| globals?.get(&name).map(|&index| Op::Global(index));
        let source = Source::new(text, settings());
        let (expression, _) = frame.compile(&source, Extent::Whole, &global, None, self.meter())?;
        let ready =
            Rc::new(Ready { expression, slots: frame.slots(), _charge: Charge::new(bytes) });
        let kept = &mut self.run.compiled.borrow_mut().0;
        if kept.len() == MOST_KEPT {
            kept.clear();
        }
        kept.insert(key, ready.clone());
        Ok(ready)
    }

    fn run_ready(
        &mut self,
        ready: &Ready,
        values: impl Iterator<Item = Outcome<Sequence<'a>>>,
        scene: &Scene<'_, 'a>,
    ) -> Outcome<Sequence<'a>> {
        self.in_frame(ready.slots, |machine, frame| {
            let mut variable = Variable::FIRST;
            for value in values {
                machine.evaluator.set_variable(variable, frame, value);
                variable = variable.next();
            }
            machine.value(&ready.expression, &Scene { frame, ..*scene })
        })
    }

    /// For EXSLT, where an expression sees all that the one which calls it sees.
    pub(crate) fn compiled_beside(
        &mut self,
        text: &str,
        locals: &Locals,
        caller: &Focus<'_, 'a>,
    ) -> Outcome<Option<Rc<Ready>>> {
        if text.is_empty() {
            return Ok(None);
        }
        let key = format!("{} {text}", locals.identity());
        let package = StaticContext::of(caller.settings()).package();
        let settings = || caller.source().shared_settings().clone();
        match self.compiled(
            key,
            text,
            &mut locals.iter().map(|(name, _)| name),
            settings,
            Some(package),
        ) {
            Ok(ready) => Ok(Some(ready)),
            Err(fault) => {
                let message = format!(
                    "{} is no expression: {}",
                    quick_sax::error::Quoted(text),
                    fault.if_recoverable()?.description()
                );
                self.warn(message, None).map(|()| None)
            }
        }
    }

    /// `at` is the focus, whose frame has the locals.
    pub(crate) fn run_beside(
        &mut self,
        ready: &Ready,
        locals: &Locals,
        at: &Focus<'_, 'a>,
    ) -> Outcome<Sequence<'a>> {
        let values = Vec::from_iter(
            locals
                .iter()
                .map(|&(_, variable)| self.evaluator.variable(variable, at.frame()).clone()),
        );
        self.meter().spend(values.len() as u64)?;
        let (position, size) = (at.position().unwrap_or(0), at.size().unwrap_or(0));
        self.run_ready(
            ready,
            values.into_iter(),
            &Scene { position, size, ..Scene::bare(at.item_if_any(), 0) },
        )
    }

    #[inline(never)]
    pub(super) fn evaluate(
        &mut self,
        evaluate: &'a Evaluate,
        scene: &Scene<'_, 'a>,
        output: &mut Output<'a>,
    ) -> Outcome<()> {
        let text = self.value(&evaluate.xpath, scene)?;
        let text = self.evaluator.coerce(text, &one(ItemType::Atomic(AtomicType::String)))?;
        let text = text.only_atomic().map(Atomic::to_text).unwrap_or_default();
        self.flag_of("schema-aware", &evaluate.schema_aware, scene)?;
        let variables = self.variables_of(evaluate, scene)?;
        let item = evaluate
            .context_item
            .as_ref()
            .map(|select| self.value(select, scene))
            .transpose()?
            .unwrap_or_default();
        if item.len() > 1 {
            return Err(fault!(
                XTTE3210,
                "expected at most one context item, found {}",
                item.described()
            ));
        }
        let base_uri = self.text_if_any(&evaluate.base_uri, scene)?;
        let namespaces = self.namespaces_of(evaluate, scene)?;
        let names = Vec::from_iter(variables.keys().map(|name| (name.uri(), name.local())));
        let key =
            format!("{:p} {:?} {namespaces:?} {names:?} {text}", evaluate, base_uri.as_deref());
        let settings = || {
            let mut settings = evaluate.xpath.settings().clone();
            settings.library =
                Some(Arc::new(StaticContext::of(&settings).with_purpose(Purpose::Evaluate)));
            (settings.is_compatible, settings.follows_1_0) = (false, false);
            settings.base_uri = base_uri.map(|uri| uri.to_string()).or(settings.base_uri);
            settings.namespaces = namespaces
                .map_or(settings.namespaces, |namespaces| namespaces.into_iter().collect());
            Arc::new(settings)
        };
        let as_own = |fault: Fault| fault.with_code(Code::XTDE3160);
        let ready =
            self.compiled(key, &text, &mut variables.keys(), settings, None).map_err(as_own)?;
        let inner = Scene::bare(item.only(), 0);
        let result = self.in_isolation(|machine| {
            machine.run_ready(&ready, variables.into_values().map(Ok), &inner)
        })?;
        let result = self.coerced(result, evaluate.required_type.as_ref(), Code::XPTY0004)?;
        self.put_all(result, output)
    }

    fn variables_of(
        &mut self,
        evaluate: &'a Evaluate,
        scene: &Scene<'_, 'a>,
    ) -> Outcome<Table<Name, Sequence<'a>>> {
        let symbols = &self.run.program.symbols;
        let passed = self.passed(&evaluate.arguments, scene)?.values.into_iter();
        let mut variables: Table<_, _> = passed
            .filter_map(|(symbol, value)| Some((symbols.get_index(symbol.0)?.0.clone(), value)))
            .collect();
        let Some(select) = &evaluate.with_params else { return Ok(variables) };
        let given = self.value(select, scene)?;
        let wrong = |found: &dyn Described| {
            fault!(
                XTTE3165,
                "expected a map from names to values for with-params, found {}",
                found.described()
            )
        };
        let Some(Item::Map(map)) = given.only() else { return Err(wrong(&given)) };
        for (key, value) in map.paid_entries(self.meter())? {
            let Atomic::QName(name) = key else { return Err(wrong(key)) };
            variables.insert(Name::of_qname(name), value.clone());
        }
        Ok(variables)
    }

    /// Those in scope at the node that the instruction names, if it names one.
    fn namespaces_of(
        &mut self,
        evaluate: &'a Evaluate,
        scene: &Scene<'_, 'a>,
    ) -> Outcome<Option<Vec<(String, String)>>> {
        let Some(select) = &evaluate.namespace_context else { return Ok(None) };
        let node = self.value(select, scene)?;
        let node = self.coerced(node, Some(&one(ItemType::Node(KindTest::Any))), Code::XTTE3170)?;
        let Some(Item::Node(node)) = node.only() else { unreachable!("it has that type") };
        let bindings = node
            .in_dom()
            .namespaces()
            .map(|(prefix, uri)| (prefix.unwrap_or_default().to_owned(), uri.to_owned()));
        Ok(Some(bindings.collect()))
    }
}
