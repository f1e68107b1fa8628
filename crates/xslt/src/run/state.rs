//! What lasts for a whole transformation.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use quick_xpath::engine::{
    Call, Charge, Evaluator, Given, Host, HostFunction, Item, Outcome, Sequence, Text, World,
};

use super::accumulators::Accumulators;
use super::calls::CallCache;
use super::evaluate::Compiled;
use super::globals::GlobalValue;
use super::groups::Group;
use super::keys::Indexes;
use super::merge::MergeGroup;
use super::messages::Notices;
use super::numbers::KnownNumbers;
use super::patterns::KnownSelections;
use super::results::Results;
use super::{Documents, Machine, Observer};
use crate::construct::NameCache;
use crate::functions::Action;
use crate::name::{Name, Table};
use crate::program::{Need, Program};
use crate::read::Resolver;

/// What the caller gives a transformation.
pub(crate) struct Setup<'a> {
    pub(crate) context_item: Option<Item<'a>>,
    pub(crate) parameters: Table<Name, Sequence<'a>>,
    pub(crate) documents: Documents<'a>,
    pub(crate) observer: Option<Observer<'a>>,
    pub(crate) output_uri: Option<String>,
    pub(crate) takes_results: bool,
}

impl<'a> Setup<'a> {
    pub(crate) fn new(documents: Documents<'a>) -> Self {
        Setup {
            context_item: None,
            parameters: Table::default(),
            documents,
            observer: None,
            output_uri: None,
            takes_results: false,
        }
    }
}

/// What XPath's own functions see, such as `unparsed-text`.
pub(crate) fn world_with(resolver: Option<Resolver>, mut given: Given<'_>) -> World<'_> {
    given.resolver = resolver.map(|resolver| Box::new(resolver) as _);
    World::new(None, Some(Box::new(given)))
}

/// An expression calls back into it while an instruction runs, so each part is in a cell. None is borrowed while an
/// expression is evaluated.
pub(crate) struct Run<'a> {
    pub(super) program: &'a Program,
    pub(super) context_item: Option<Item<'a>>,
    pub(super) parameters: Table<Name, Sequence<'a>>,
    pub(super) globals: RefCell<Vec<GlobalValue<'a>>>,
    pub(super) current: RefCell<Current<'a>>,
    /// Whether what is being made goes into a variable, and not into a result.
    pub(super) is_temporary: Cell<bool>,
    pub(super) open_tries: Cell<u32>,
    pub(super) documents: RefCell<Documents<'a>>,
    pub(super) results: RefCell<Results<'a>>,
    pub(super) notices: RefCell<Notices<'a>>,
    pub(super) names: NameCache,
    pub(super) indexes: RefCell<Indexes<'a>>,
    pub(super) accumulators: RefCell<Accumulators<'a>>,
    pub(super) numbers: RefCell<KnownNumbers>,
    pub(super) selections: RefCell<KnownSelections>,
    pub(super) calls: RefCell<CallCache<'a>>,
    pub(super) compiled: RefCell<Compiled>,
    /// The serial numbers of the documents that `generate-id` has been asked about, in that order.
    identified: RefCell<(Table<u64, ()>, Charge)>,
}

/// What an instruction sets for all that it calls, but for functions.
#[derive(Clone, Default)]
pub(super) struct Current<'a> {
    pub(super) group: Option<Rc<Group<'a>>>,
    pub(super) captures: Option<Rc<Vec<Text<'a>>>>,
    pub(super) merge_group: Option<Rc<MergeGroup<'a>>>,
}

impl<'a> Run<'a> {
    pub(crate) fn new(program: &'a Program, setup: Setup<'a>) -> Self {
        Run {
            program,
            context_item: setup
                .context_item
                .filter(|_| program.entries.context_item.need != Need::Absent),
            parameters: setup.parameters,
            globals: RefCell::new(vec![GlobalValue::Unknown; program.globals.len()]),
            current: RefCell::default(),
            is_temporary: Cell::new(false),
            open_tries: Cell::new(0),
            documents: RefCell::new(setup.documents),
            results: RefCell::new(Results::new(setup.output_uri, setup.takes_results)),
            notices: RefCell::new(Notices::new(setup.observer)),
            names: NameCache::default(),
            indexes: RefCell::default(),
            accumulators: RefCell::default(),
            numbers: RefCell::default(),
            selections: RefCell::default(),
            calls: RefCell::default(),
            compiled: RefCell::default(),
            identified: RefCell::default(),
        }
    }

    pub(crate) fn program(&self) -> &'a Program {
        self.program
    }

    pub(crate) fn names(&self) -> &NameCache {
        &self.names
    }

    /// A number for a document that is the same in each run, so that generated IDs are.
    pub(crate) fn number_of_document(&self, serial: u64) -> usize {
        let (numbers, charge) = &mut *self.identified.borrow_mut();
        let number = numbers.insert_full(serial, ()).0;
        charge.grow_to(32 * numbers.len());
        number + 1
    }

    /// The part of the text that a group of the current match has captured.
    pub(crate) fn captured(&self, group: usize) -> Option<Text<'a>> {
        self.current.borrow().captures.as_ref()?.get(group).cloned()
    }
}

impl<'a> Machine<'_, 'a> {
    /// Does some work with a change to what is current, and takes that back afterwards.
    #[inline]
    pub(super) fn with_current<T>(
        &mut self,
        change: impl FnOnce(&mut Current<'a>),
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let before = self.run.current.borrow().clone();
        change(&mut self.run.current.borrow_mut());
        let outcome = work(self);
        self.run.current.replace(before);
        outcome
    }

    /// For work whose result goes into no result document.
    #[inline(always)]
    pub(super) fn temporarily<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.run.is_temporary.replace(true);
        let outcome = work(self);
        self.run.is_temporary.set(before);
        outcome
    }

    /// For a function, a key or a global variable, whose value does not depend on who asks for it.
    #[inline(always)]
    pub(super) fn in_isolation<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.run.current.take();
        let outcome = self.temporarily(work);
        self.run.current.replace(before);
        outcome
    }
}

impl<'a> Host<'a> for Run<'a> {
    fn global(&self, index: usize, evaluator: &mut Evaluator<'a>) -> Outcome<Sequence<'a>> {
        if let GlobalValue::Known(value) = &self.globals.borrow()[index] {
            return Ok(value.clone());
        }
        Machine::new(self, evaluator).work_out_global(index)
    }

    fn call(&self, function: &HostFunction, call: &mut Call<'_, 'a>) -> Outcome<Sequence<'a>> {
        match Action::of(function) {
            Action::BuiltIn(body) => body(self, call),
            Action::Stylesheet(index) => {
                let arguments = call.take_all()?;
                let focus = call.focus();
                Machine::new(self, call.evaluator()).call_function(*index, arguments, focus)
            }
            Action::WithLocals(body, locals) => body(self, call, locals),
            Action::Failing(fault) => Err(fault.clone()),
        }
    }
}
