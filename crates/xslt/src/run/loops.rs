//! §7 and §17.1: the instructions that run a body for each item.

use std::rc::Rc;

use quick_xpath::engine::{
    self, Atomic, AtomicType, Charge, Fault, Item, ItemType, Occurrence, Outcome, Sequence,
    SequenceType, Text, compiled_regex, next_match, read_flags,
};

use super::dispatch::{Flow, Jump};
use super::{Machine, Scene};
use crate::code::Code;
use crate::construct::Output;
use crate::program::{AnalyzeString, ForEach, Iterate, NextValue, SortKey, Supply};

/// A part of a text. One that matches has what the groups have captured, from the whole match on.
type Segment<'a> = (Text<'a>, Option<Rc<Vec<Text<'a>>>>);

impl<'a> Machine<'_, 'a> {
    #[inline(never)]
    pub(super) fn for_each(
        &mut self,
        each: &'a ForEach,
        scene: &Scene<'_, 'a>,
        output: &mut Output<'a>,
    ) -> Outcome<()> {
        let items = self.value(&each.select, scene)?;
        let items = self.sorted(items, &each.sort_keys, scene)?;
        for (position, item) in (1..).zip(items.iter()) {
            self.run_all(&each.body, &scene.at(&item, position, items.len()), output)?;
        }
        Ok(())
    }

    #[inline(never)]
    pub(super) fn perform_sort(
        &mut self,
        supply: &'a Supply,
        keys: &'a [SortKey],
        scene: &Scene<'_, 'a>,
        output: &mut Output<'a>,
    ) -> Outcome<()> {
        let items = match supply {
            Supply::Select(select) => self.value(select, scene)?,
            Supply::Content(body) => self.items_of(body, scene)?,
        };
        let items = self.sorted(items, keys, scene)?;
        self.put_all(items, output)
    }

    #[inline(never)]
    pub(super) fn iterate(
        &mut self,
        iterate: &'a Iterate,
        scene: &Scene<'_, 'a>,
        output: &mut Output<'a>,
    ) -> Outcome<()> {
        let items = self.value(&iterate.select, scene)?;
        self.bind_parameters(&iterate.parameters, &[], scene)?;
        for (position, item) in (1..).zip(items.iter()) {
            self.meter().descend_in("the recursion")?;
            match self
                .run_body(&iterate.body, &scene.at(&item, position, items.len()), output)?
                .map(|jump| *jump)
            {
                None => {}
                Some(Jump::Break) => return Ok(()),
                Some(Jump::NextIteration(values)) => {
                    for (symbol, value) in values {
                        let parameter =
                            iterate.parameters.iter().find(|parameter| parameter.symbol == symbol);
                        self.bind_parameter(
                            parameter.expect("the compiler has found it"),
                            Some(value),
                            scene,
                        )?;
                    }
                }
                Some(_) => unreachable!("no call in a loop is in tail position"),
            }
        }
        self.run_all(&iterate.on_completion, &scene.without_focus(), output)
    }

    #[inline(never)]
    pub(super) fn next_iteration(
        &mut self,
        next: &'a [NextValue],
        scene: &Scene<'_, 'a>,
    ) -> Flow<'a> {
        self.meter().spend((next.len() * next.len() / 8) as u64)?;
        let values = next.iter().map(|value| {
            Ok((value.symbol, self.defined(&value.definition, Code::XTTE0570, scene)?))
        });
        Ok(Some(Box::new(Jump::NextIteration(values.collect::<Outcome<_>>()?))))
    }

    #[inline(never)]
    pub(super) fn analyze_string(
        &mut self,
        analysis: &'a AnalyzeString,
        scene: &Scene<'_, 'a>,
        output: &mut Output<'a>,
    ) -> Outcome<()> {
        let mut charge = Charge::default();
        let segments = self.segments(analysis, scene, &mut charge)?;
        let size = segments.len();
        for (position, (text, captures)) in (1..).zip(segments) {
            let item = Item::Atomic(Atomic::string(text));
            let body = if captures.is_some() { &analysis.matching } else { &analysis.non_matching };
            self.with_current(
                |current| current.captures = captures,
                |machine| machine.run_all(body, &scene.at(&item, position, size), output),
            )?;
        }
        Ok(())
    }

    /// They are found first, since the body may ask how many there are.
    #[inline(never)]
    fn segments(
        &mut self,
        analysis: &'a AnalyzeString,
        scene: &Scene<'_, 'a>,
        charge: &mut Charge,
    ) -> Outcome<Vec<Segment<'a>>> {
        const OPTIONAL_STRING: SequenceType =
            SequenceType::new(ItemType::Atomic(AtomicType::String), Occurrence::Optional);
        let mut input: Sequence<'a> = self.value(&analysis.select, scene)?;
        if analysis.select.settings().is_compatible {
            input = self.evaluator.make_compatible(
                input,
                &OPTIONAL_STRING,
                analysis.select.settings(),
            )?;
        }
        let text = self
            .evaluator
            .coerce(input, &OPTIONAL_STRING)?
            .only_atomic()
            .map(Atomic::to_text)
            .unwrap_or_default();
        let pattern = self.text_of(&analysis.regex, scene)?;
        let flags = self.text_if_any(&analysis.flags, scene)?.unwrap_or_default();
        let flags = read_flags(&flags).map_err(|fault| fault.with_code(Code::XTDE1145))?;
        let as_own = |fault: Fault| {
            if fault.has_code(engine::Code::FORX0002) {
                fault.with_code(Code::XTDE1140)
            } else {
                fault
            }
        };
        let regex = compiled_regex(self.evaluator, &pattern, flags).map_err(as_own)?;
        let mut search = regex.search(&text).max_bytes(self.meter().room());
        let mut segments = Vec::new();
        let mut done = 0;
        while let Some(found) = next_match(&mut search, self.meter())? {
            if found.start > done {
                segments.push((text.part(done..found.start), None));
            }
            let captures = (0..=regex.group_count())
                .map(|group| text.part(search.group(group).unwrap_or_default()));
            done = found.end;
            segments.push((text.part(found), Some(Rc::new(captures.collect()))));
            charge.add(
                4 * size_of::<Segment<'_>>() + (3 + regex.group_count()) * size_of::<Text<'_>>(),
            );
            self.meter().spend(regex.group_count() as u64)?;
            self.meter().make_room(0)?;
        }
        if done < text.len() {
            segments.push((text.part(done..text.len()), None));
        }
        Ok(segments)
    }
}
