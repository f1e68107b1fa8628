//! §5.5: whether an item matches a pattern.
//!
//! A node matches `a/b` if the path leads to it from some node, its *origin*. So each part of a pattern, from the
//! right on, is asked for the origins from which it leads to a node.

use std::collections::HashMap;
use std::rc::Rc;

use foldhash::fast::RandomState;
use quick_dom::engine::{Axis, ItemKind, Tree};
use quick_xpath::engine::{Charge, Expr, Focus, Item, Node, Outcome, Place, Sequence};
use smallvec::SmallVec;

use super::Machine;
use crate::code::Code;
use crate::program::{Form, Pattern, PatternStep};

/// What a step has selected is kept if that has taken more steps than this.
const LONG_WALK: u64 = 64;

/// All are dropped when there are so many, since few are of use for long.
const MOST_SELECTIONS: usize = 4096;

/// What steps such as `row[position() mod 2 = 0]` select, by the step, the document and the origin. Without it, each
/// row would count all those before it.
#[derive(Default)]
pub(super) struct KnownSelections(HashMap<(usize, u64, Place), Rc<Selection>, RandomState>);

/// Places in document order, with the memory that they take.
type Selection = (Vec<Place>, Charge);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    Node(Place),
    /// §5.5.3: `a` also matches an element that has no parent.
    AboveTheTop,
    /// As for `/a`, which leads to the same nodes from wherever it starts.
    Anywhere,
}

/// What the predicates of a step say of a node by itself.
enum Verdict {
    Passes,
    Fails,
    DependsOnPosition,
}

/// One attempt to match.
struct Subject<'s, 'a> {
    pattern: &'s Pattern,
    node: &'s Node<'a>,
    tree: &'s Tree<'s>,
    focus: Focus<'s, 'a>,
}

/// The parts of a path before a `//`, each with the place from which on up it has matched nowhere. Without that,
/// `x//a//a//a` would try each choice of two ancestors before it fails.
type Searched = SmallVec<[(*const Form, Place); 4]>;

/// Is told each origin, until it takes one.
type Accept<'c, 'm, 'a> = &'c mut dyn FnMut(&mut Machine<'m, 'a>, Origin) -> Outcome<bool>;

impl<'m, 'a> Machine<'m, 'a> {
    /// `frame` is that of the instruction that has the pattern, if one has.
    pub(super) fn matches(
        &mut self,
        pattern: &Pattern,
        item: &Item<'a>,
        frame: usize,
    ) -> Outcome<bool> {
        self.meter().spend(pattern.alternatives.len() as u64)?;
        for form in &pattern.alternatives {
            if self.matches_form(pattern, form, item, frame)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    #[inline]
    pub(super) fn matches_form(
        &mut self,
        pattern: &Pattern,
        form: &Form,
        item: &Item<'a>,
        frame: usize,
    ) -> Outcome<bool> {
        if let Some(step) = form.last_step() {
            let Item::Node(node) = item else { return Ok(false) };
            let tree = node.tree();
            if !step.can_reach(tree.kind(node.place())) || !step.check.passes(&tree, node.place()) {
                return Ok(false);
            }
            if matches!(form, Form::Step(_)) && step.path.is_none() {
                return Ok(true);
            }
        }
        self.matches_in_full(pattern, form, item, frame)
    }

    #[inline(never)]
    fn matches_in_full(
        &mut self,
        pattern: &Pattern,
        form: &Form,
        item: &Item<'a>,
        frame: usize,
    ) -> Outcome<bool> {
        // §17.2: "the set of current captured substrings is empty" in a pattern.
        if self.run.current.borrow().captures.is_some() {
            return self.with_current(
                |current| current.captures = None,
                |machine| machine.matches_in_full(pattern, form, item, frame),
            );
        }
        let outcome = match pattern.own_slots {
            None | Some(0) => self.matches_in_frame(pattern, form, item, frame),
            Some(slots) => self.in_frame(slots, |machine, frame| {
                machine.matches_in_frame(pattern, form, item, frame)
            }),
        };
        // §5.5.4: after any other error, "the item is treated as not matching".
        outcome.or_else(|fault| {
            let mut fault = fault.in_source(pattern.source.text()).if_recoverable()?;
            let is_fatal =
                fault.has_code(Code::XTDE0640) || !crate::trail::Trailed::can_be_caught(&mut fault);
            if is_fatal {
                Err(fault)
            } else {
                self.warn_of_pattern(pattern, &fault).map(|()| false)
            }
        })
    }

    #[cold]
    fn warn_of_pattern(
        &mut self,
        pattern: &Pattern,
        fault: &quick_xpath::engine::Fault,
    ) -> Outcome<()> {
        let written = quick_sax::error::Quoted(pattern.source.text());
        self.warn(
            format!(
                "the pattern {written} has failed, which counts as no match: {}",
                fault.description()
            ),
            None,
        )
    }

    fn matches_in_frame(
        &mut self,
        pattern: &Pattern,
        form: &Form,
        item: &Item<'a>,
        frame: usize,
    ) -> Outcome<bool> {
        if let Some(current) = pattern.current {
            self.set_current_item(current, Some(item), frame);
        }
        let focus = Focus::absent(frame, &pattern.source);
        match (form, item) {
            (Form::Item(predicates), _) => self.passes_alone(predicates, item, &focus),
            (_, Item::Node(node)) => {
                let tree = node.tree();
                let subject = Subject { pattern, node, tree: &tree, focus };
                let is_match = self.origins(&subject, form, node.place(), &mut |_, _| Ok(true))?;
                self.meter().spend(tree.steps()).map(|()| is_match)
            }
            _ => Ok(false),
        }
    }

    /// Whether an item passes some predicates if it is the first of one.
    fn passes_alone(
        &mut self,
        predicates: &[Expr],
        item: &Item<'a>,
        focus: &Focus<'_, 'a>,
    ) -> Outcome<bool> {
        for predicate in predicates {
            if !self.evaluator.passes(predicate, &focus.at(item, 1, Some(1)))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Tells whether any origin was accepted.
    fn origins(
        &mut self,
        subject: &Subject<'_, 'a>,
        form: &Form,
        place: Place,
        accept: Accept<'_, 'm, 'a>,
    ) -> Outcome<bool> {
        self.meter().descend_in("the pattern")?;
        let tree = subject.tree;
        match form {
            Form::Item(_) => unreachable!("it is a whole pattern"),
            Form::Step(step) => self.origins_of_step(subject, step, place, accept),
            Form::Root => {
                Ok(tree.kind(place) == ItemKind::Document && accept(self, Origin::Anywhere)?)
            }
            Form::Among(nodes) => {
                Ok(self.leads_to(subject, nodes, place, place)? && accept(self, Origin::Anywhere)?)
            }
            Form::Then(sides) => {
                self.origins_of_path(subject, sides, place, &mut Searched::new(), accept)
            }
            Form::Either(sides) => Ok(self.origins(subject, &sides[0], place, accept)?
                || self.origins(subject, &sides[1], place, accept)?),
            Form::Both(sides) | Form::ButNot(sides) => {
                self.origins(subject, &sides[0], place, &mut |machine, origin| {
                    let is_same = &mut |_: &mut Self, other| {
                        Ok(other == origin || [origin, other].contains(&Origin::Anywhere))
                    };
                    let is_in_second = machine.origins(subject, &sides[1], place, is_same)?;
                    Ok(is_in_second == matches!(form, Form::Both(_)) && accept(machine, origin)?)
                })
            }
            Form::Filtered(filtered) => {
                self.origins(subject, &filtered.0, place, &mut |machine, origin| {
                    let item = subject.node.beside(place).into();
                    Ok(machine.passes_alone(
                        std::slice::from_ref(&filtered.1),
                        &item,
                        &subject.focus,
                    )? && accept(machine, origin)?)
                })
            }
            Form::Evaluated(path) => {
                for origin in [place].into_iter().chain(tree.ancestors(place)) {
                    if self.leads_to(subject, path, origin, place)?
                        && accept(self, Origin::Node(origin))?
                    {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
        }
    }

    fn origins_of_path(
        &mut self,
        subject: &Subject<'_, 'a>,
        sides: &[Form; 2],
        place: Place,
        searched: &mut Searched,
        accept: Accept<'_, 'm, 'a>,
    ) -> Outcome<bool> {
        self.meter().descend_in("the pattern")?;
        let [left, right] = sides;
        let tree = subject.tree;
        // All the places of one match are ancestors of its node, so one that is earlier in the document is further up.
        let was_searched = |&(path, from): &(*const Form, Place)| {
            std::ptr::eq(path, left) && tree.order(place, from).is_le()
        };
        if searched.iter().any(was_searched) {
            return Ok(false);
        }
        let mut has_origins = false;
        let is_accepted = self.origins(subject, right, place, &mut |machine, origin| {
            let Origin::Node(between) = origin else { return Ok(false) };
            has_origins = true;
            match left {
                Form::Then(sides) => {
                    machine.origins_of_path(subject, sides, between, searched, accept)
                }
                _ => machine.origins(subject, left, between, accept),
            }
        })?;
        if !is_accepted && has_origins && right.comes_from_any_ancestor() && !tree.is_in_tag(place)
        {
            searched.push((left, place));
        }
        Ok(is_accepted)
    }

    fn origins_of_step(
        &mut self,
        subject: &Subject<'_, 'a>,
        step: &PatternStep,
        place: Place,
        accept: Accept<'_, 'm, 'a>,
    ) -> Outcome<bool> {
        let tree = subject.tree;
        if !step.can_reach(tree.kind(place)) || !step.check.passes(tree, place) {
            return Ok(false);
        }
        let positional = match &step.path {
            None => None,
            Some(path) => match self.verdict(subject, path.operands()[1].operands(), place)? {
                Verdict::Passes => None,
                Verdict::Fails => return Ok(false),
                Verdict::DependsOnPosition => Some(&**path),
            },
        };
        let has_self = matches!(step.axis, Axis::Itself | Axis::DescendantOrSelf);
        if !has_self && tree.parent(place).is_none() {
            let predicates = positional.map_or(&[][..], |path| path.operands()[1].operands());
            let item = subject.node.beside(place).into();
            return Ok(self.passes_alone(predicates, &item, &subject.focus)?
                && accept(self, Origin::AboveTheTop)?);
        }
        let levels = match step.axis {
            Axis::Itself => 0,
            Axis::DescendantOrSelf if tree.is_in_tag(place) => 0,
            Axis::Descendant | Axis::DescendantOrSelf => usize::MAX,
            _ => 1,
        };
        for origin in
            has_self.then_some(place).into_iter().chain(tree.ancestors(place).take(levels))
        {
            let is_selected = match positional {
                Some(path) => self.step_leads_to(subject, path, origin, place)?,
                None => true,
            };
            if is_selected && accept(self, Origin::Node(origin))? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn verdict(
        &mut self,
        subject: &Subject<'_, 'a>,
        predicates: &[Expr],
        place: Place,
    ) -> Outcome<Verdict> {
        let item = subject.node.beside(place).into();
        let focus = subject.focus.at(&item, 1, None);
        for predicate in predicates {
            if predicate.uses().position || predicate.uses().size {
                return Ok(Verdict::DependsOnPosition);
            }
            let passes = if predicate.shape().may_be_number() {
                let value = self.evaluator.value(predicate, &focus)?;
                if value.only_atomic().is_some_and(|atomic| atomic.is_numeric()) {
                    return Ok(Verdict::DependsOnPosition);
                }
                value.truth()?
            } else {
                self.evaluator.boolean(predicate, &focus)?
            };
            if !passes {
                return Ok(Verdict::Fails);
            }
        }
        Ok(Verdict::Passes)
    }

    fn selected_from(
        &mut self,
        subject: &Subject<'_, 'a>,
        path: &Expr,
        origin: Place,
    ) -> Outcome<Sequence<'a>> {
        self.evaluator
            .value(path, &subject.focus.at(&subject.node.beside(origin).into(), 1, Some(1)))
    }

    fn leads_to(
        &mut self,
        subject: &Subject<'_, 'a>,
        path: &Expr,
        origin: Place,
        place: Place,
    ) -> Outcome<bool> {
        let selected = self.selected_from(subject, path, origin)?;
        if let Some((home, places)) = selected.as_places() {
            return Ok(
                home.is_in_document_of(subject.node) && is_among(subject.tree, places, place)
            );
        }
        self.meter().spend(selected.len() as u64)?;
        let wanted = subject.node.beside(place);
        Ok(selected.iter().any(|item| item.as_node().is_some_and(|node| node.is(&wanted))))
    }

    /// As [`Self::leads_to`], for one step, whose nodes may be known already.
    fn step_leads_to(
        &mut self,
        subject: &Subject<'_, 'a>,
        path: &Expr,
        origin: Place,
        place: Place,
    ) -> Outcome<bool> {
        let key = (std::ptr::from_ref(path).addr(), subject.tree.document_serial(), origin);
        if let Some(known) = self.run.selections.borrow().0.get(&key) {
            return Ok(is_among(subject.tree, &known.0, place));
        }
        let steps_before = self.meter().steps_left();
        let selected = self.selected_from(subject, path, origin)?;
        let places = selected.as_places().map_or(&[][..], |(_, places)| places);
        let stays_the_same = subject.pattern.current.is_none() && !subject.pattern.uses_locals;
        if stays_the_same && steps_before - self.meter().steps_left() > LONG_WALK {
            let known = &mut self.run.selections.borrow_mut().0;
            if known.len() == MOST_SELECTIONS {
                known.clear();
            }
            known.insert(key, Rc::new((places.to_vec(), Charge::new(size_of_val(places)))));
        }
        Ok(is_among(subject.tree, places, place))
    }
}

/// The places are in document order.
fn is_among(tree: &Tree<'_>, places: &[Place], place: Place) -> bool {
    places.binary_search_by(|&other| tree.order(other, place)).is_ok()
}
