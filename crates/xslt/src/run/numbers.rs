//! §12: the numbers that `xsl:number` finds.

use std::collections::HashMap;

use foldhash::fast::RandomState;
use quick_datatypes::exact::Decimal;
use quick_dom::engine::{Axis, NodeTest, Tree, WalkEnd};
use quick_sax::error::Quoted;
use quick_sax::syntax::words;
use quick_xpath::engine::{Atomic, Charge, Described, Item, Node, Outcome, Place, Text, to_number};

use super::number_format::NumberFormat;
use super::{Machine, Scene};
use crate::construct::Output;
use crate::program::{Counting, Expression, Level, Number, Numbered, Pattern};
use crate::trail::Site;

/// All are dropped when there are so many.
const MOST_KNOWN: usize = 1 << 20;

/// What each instruction has counted up to a node, so that it need not count from the start for the next.
#[derive(Default)]
pub(super) struct KnownNumbers {
    by_node: HashMap<(Site, u64, Place), u64, RandomState>,
    charge: Charge,
}

/// One run of an `xsl:number` that counts nodes.
struct Count<'c, 'a> {
    counting: &'c Counting,
    node: &'c Node<'a>,
    tree: &'c Tree<'c>,
    site: Site,
    frame: usize,
}

/// What is found of a node on the way back through a tree.
enum Finding {
    GoOn,
    /// Nothing before it counts, beyond this number.
    Stop(u64),
}

impl Count<'_, '_> {
    fn key(&self, place: Place) -> (Site, u64, Place) {
        (self.site, self.tree.document_serial(), place)
    }

    /// Whether its patterns mean the same in each run.
    fn stays_the_same(&self) -> bool {
        [&self.counting.count, &self.counting.from]
            .into_iter()
            .flatten()
            .all(|pattern| !pattern.uses_locals)
    }
}

impl<'a> Machine<'_, 'a> {
    #[inline(never)]
    pub(super) fn number(
        &mut self,
        number: &'a Number,
        site: Site,
        scene: &Scene<'_, 'a>,
        output: &mut Output<'a>,
    ) -> Outcome<()> {
        let format = self.number_format(number, scene)?;
        let mut numbers = match &number.numbered {
            Numbered::Place(counting) => {
                self.place_marker(counting, site, scene)?.into_iter().map(Decimal::from).collect()
            }
            Numbered::Value(value) => {
                match self.given_numbers(value, number.is_compatible, scene)? {
                    Ok(numbers) => numbers,
                    Err(text) => return output.text(&text, false, self.meter()),
                }
            }
        };
        // Where nothing counts, xsltproc writes a zero for the level `any`, and else not even the prefix.
        if let Numbered::Place(counting) = &number.numbered
            && counting.follows_xsltproc
            && numbers.is_empty()
        {
            if counting.level != Level::Any {
                return Ok(());
            }
            numbers.push(Decimal::from(0_u64));
        }
        if let Some(starts) = self.text_if_any(&number.start_at, scene)? {
            let read = |word: &str| word.parse::<i64>().ok().filter(|_| !word.starts_with('+'));
            let offsets: Option<Vec<i64>> = words(&starts).map(read).collect();
            let offsets = offsets.filter(|offsets| !offsets.is_empty());
            let offsets = offsets.ok_or_else(|| {
                fault!(XTDE0030, "expected integers for start-at, found {}", Quoted(&starts))
            })?;
            for (index, number) in numbers.iter_mut().enumerate() {
                *number =
                    &*number + &(i128::from(offsets[index.min(offsets.len() - 1)]) - 1).into();
            }
        }
        let text = format.apply(&numbers, self.meter())?;
        output.text(&text, false, self.meter())
    }

    fn number_format(
        &mut self,
        number: &'a Number,
        scene: &Scene<'_, 'a>,
    ) -> Outcome<NumberFormat<'a>> {
        if let Some(language) =
            self.text_if_any(&number.language, scene)?.filter(|_| !number.is_compatible)
            && !crate::words::is_language(&language)
        {
            return Err(fault!(
                XTDE0030,
                "expected a language for lang, found {}",
                Quoted(&language)
            ));
        }
        if let Some(letters) =
            self.text_if_any(&number.letter_value, scene)?.filter(|_| !number.is_compatible)
            && !matches!(letters.trim(), "alphabetic" | "traditional")
        {
            return Err(fault!(
                XTDE0030,
                "expected alphabetic or traditional for letter-value, found {}",
                Quoted(&letters)
            ));
        }
        let ordinal = self.text_if_any(&number.ordinal, scene)?.unwrap_or_default();
        let is_ordinal = !ordinal.is_empty() && crate::words::read_flag(&ordinal) != Some(false);
        let grouping = match &number.grouping {
            Some((separator, size)) => {
                let separator = self.text_of(separator, scene)?.chars().next();
                self.text_of(size, scene)?
                    .trim()
                    .parse()
                    .ok()
                    .filter(|&size| size > 0)
                    .zip(separator)
            }
            None => None,
        };
        Ok(NumberFormat::new(
            self.text_if_any(&number.format, scene)?.unwrap_or_default(),
            is_ordinal,
            grouping,
        ))
    }

    /// The inner error is the text that XSLT 1.0 writes for what is no such number.
    fn given_numbers(
        &mut self,
        value: &Expression,
        is_compatible: bool,
        scene: &Scene<'_, 'a>,
    ) -> Outcome<Result<Vec<Decimal>, Text<'a>>> {
        let values = self.value(value, scene)?;
        let values =
            if is_compatible { values.part(0..1) } else { values }.atomized(self.meter())?;
        if is_compatible && values.is_empty() {
            return Ok(Err("NaN".into()));
        }
        self.meter().make_room(values.len().saturating_mul(size_of::<Decimal>()))?;
        let mut numbers = Vec::new();
        for item in values.iter() {
            let Item::Atomic(atomic) = &item else { continue };
            self.meter().spend(atomic.cost())?;
            let whole = match atomic {
                Atomic::Exact(number, _) => {
                    Some(number.round(0, quick_datatypes::exact::Rounding::HalfUp))
                }
                _ => Decimal::from_f64((to_number(atomic) + 0.5).floor()),
            };
            match whole.filter(|whole| whole.sign().is_ge()) {
                Some(whole) => numbers.push(whole),
                None if is_compatible => {
                    return value
                        .settings()
                        .string_value(&Atomic::Double(to_number(atomic)).into(), self.meter())
                        .map(Err);
                }
                None => {
                    return Err(fault!(
                        XTDE0980,
                        "expected a number that is not negative, found {}",
                        item.described()
                    ));
                }
            }
        }
        Ok(Ok(numbers))
    }

    fn place_marker(
        &mut self,
        counting: &Counting,
        site: Site,
        scene: &Scene<'_, 'a>,
    ) -> Outcome<Vec<u64>> {
        let node = match (&counting.select, scene.item) {
            (Some(select), _) => match self.value(select, scene)?.into_only() {
                Ok(Item::Node(node)) => node,
                Ok(other) => return Err(no_node_to_number(&other)),
                Err(other) => return Err(no_node_to_number(&other)),
            },
            (None, Some(Item::Node(node))) => node.clone(),
            (None, _) => {
                return Err(fault!(
                    XTTE0990,
                    "xsl:number needs a node as its context item, a select or a value"
                ));
            }
        };
        let tree = node.tree();
        let count = Count { counting, node: &node, tree: &tree, site, frame: scene.frame };
        let mut numbers = Vec::new();
        if counting.level == Level::Any {
            numbers.extend(Some(self.count_all_before(&count)?).filter(|&number| number > 0));
        } else {
            for place in [node.place()].into_iter().chain(tree.ancestors(node.place())) {
                // In XSLT 1.0 the node that `from` matches is not counted itself.
                if counting.follows_xsltproc && self.is_match(&count, &counting.from, place)? {
                    break;
                }
                if self.is_counted(&count, place)? {
                    numbers.push(self.count_siblings(&count, place)?);
                }
                if counting.level == Level::Single && !numbers.is_empty()
                    || self.is_match(&count, &counting.from, place)?
                {
                    break;
                }
            }
            numbers.reverse();
        }
        self.meter().spend(tree.steps()).map(|()| numbers)
    }

    fn is_match(
        &mut self,
        count: &Count<'_, 'a>,
        pattern: &Option<Pattern>,
        place: Place,
    ) -> Outcome<bool> {
        pattern.as_ref().map_or(Ok(false), |pattern| {
            self.matches(pattern, &count.node.beside(place).into(), count.frame)
        })
    }

    /// With no pattern, it counts the nodes that are of the same kind and name.
    fn is_counted(&mut self, count: &Count<'_, 'a>, place: Place) -> Outcome<bool> {
        if count.counting.count.is_some() {
            return self.is_match(count, &count.counting.count, place);
        }
        let (tree, own) = (count.tree, count.node.place());
        Ok(tree.kind(place) == tree.kind(own)
            && tree.local_name(place) == tree.local_name(own)
            && tree.namespace_uri(place) == tree.namespace_uri(own))
    }

    fn count_siblings(&mut self, count: &Count<'_, 'a>, last: Place) -> Outcome<u64> {
        let mut counted = Vec::new();
        let before = go_back(count.tree, last, Axis::PrecedingSibling, |place| {
            if !self.is_counted(count, place)? {
                return Ok(Finding::GoOn);
            }
            if let Some(&known) = self.run.numbers.borrow().by_node.get(&count.key(place)) {
                return Ok(Finding::Stop(known));
            }
            counted.push(place);
            Ok(Finding::GoOn)
        })?;
        self.remember(count, &counted, before)
    }

    fn count_all_before(&mut self, count: &Count<'_, 'a>) -> Outcome<u64> {
        let own = count.node.place();
        let mut counted = Vec::new();
        let before = go_back(count.tree, own, Axis::Preceding, |place| {
            let is_counted = self.is_counted(count, place)?;
            if (is_counted || count.counting.count.is_some())
                && let Some(&known) = self.run.numbers.borrow().by_node.get(&count.key(place))
            {
                return Ok(Finding::Stop(known));
            }
            counted.extend(is_counted.then_some(place));
            Ok(if self.is_match(count, &count.counting.from, place)? {
                Finding::Stop(0)
            } else {
                Finding::GoOn
            })
        })?;
        let number = self.remember(count, &counted, before)?;
        if count.stays_the_same() {
            self.run.numbers.borrow_mut().by_node.insert(count.key(own), number);
        }
        Ok(number)
    }

    /// `counted` goes backwards, and `before` nodes count before all of it. It gives the number of the first.
    fn remember(&mut self, count: &Count<'_, 'a>, counted: &[Place], before: u64) -> Outcome<u64> {
        if count.stays_the_same() {
            let known = &mut *self.run.numbers.borrow_mut();
            if known.by_node.len() > MOST_KNOWN && counted.len() < MOST_KNOWN / 16 && before == 0 {
                known.by_node.clear();
            }
            known.by_node.extend(
                counted
                    .iter()
                    .rev()
                    .zip(before + 1..)
                    .map(|(&place, number)| (count.key(place), number)),
            );
            known.charge.grow_to(40 * known.by_node.capacity());
        }
        self.meter().make_room(0).map(|()| before + counted.len() as u64)
    }
}

fn no_node_to_number(found: &impl Described) -> quick_xpath::engine::Fault {
    fault!(XTTE1000, "expected one node to number, found {}", found.described())
}

/// Looks at a node and at those before it on an axis. On the axis `preceding`, it looks at the ancestors too.
fn go_back(
    tree: &Tree<'_>,
    from: Place,
    axis: Axis,
    mut look: impl FnMut(Place) -> Outcome<Finding>,
) -> Outcome<u64> {
    let mut upwards = [from]
        .into_iter()
        .chain(tree.ancestors(from).filter(|_| axis == Axis::Preceding))
        .peekable();
    let mut result = Ok(0);
    let mut visit = |place| match look(place) {
        Ok(Finding::GoOn) => Ok(()),
        Ok(Finding::Stop(number)) => {
            result = Ok(number);
            Err(WalkEnd::Enough)
        }
        Err(fault) => {
            result = Err(fault);
            Err(WalkEnd::Enough)
        }
    };
    let walked = visit(upwards.next().unwrap_or(from)).and_then(|()| {
        tree.walk(axis, &NodeTest::node(), from, &mut |place| {
            while let Some(ancestor) =
                upwards.next_if(|&ancestor| tree.order(ancestor, place).is_gt())
            {
                visit(ancestor)?;
            }
            visit(place)
        })?;
        upwards.try_for_each(&mut visit)
    });
    quick_dom::engine::had_enough(walked)?;
    result
}
