//! §6.6: a mode, with its template rules under the names that they can match.

use std::sync::Arc;

use quick_datatypes::exact::Decimal;
use quick_dom::engine::ItemKind;
use quick_xpath::engine::Item;

use super::{Form, Pattern};
use crate::name::Table;

const KINDS: [ItemKind; 7] = [
    ItemKind::Document,
    ItemKind::Element,
    ItemKind::Attribute,
    ItemKind::Namespace,
    ItemKind::Text,
    ItemKind::Comment,
    ItemKind::Instruction,
];

/// One alternative of a template's pattern.
#[derive(Clone)]
pub(crate) struct Rule {
    pub(crate) template: usize,
    pub(crate) pattern: Arc<Pattern>,
    pub(crate) alternative: usize,
    pub(crate) precedence: u32,
    /// The least precedence among the modules that its own imports.
    pub(crate) least_imported: u32,
    pub(crate) priority: Decimal,
    /// Whether the priority is written, which makes all the alternatives one rule.
    pub(crate) is_whole_pattern: bool,
}

impl Rule {
    #[inline]
    pub(crate) fn form(&self) -> &Form {
        &self.pattern.alternatives[self.alternative]
    }

    pub(crate) fn is_level_with(&self, other: &Rule) -> bool {
        self.precedence == other.precedence && self.priority == other.priority
    }
}

/// §6.7: the built-in rules.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum NoMatch {
    #[default]
    TextOnlyCopy,
    ShallowCopy,
    DeepCopy,
    ShallowSkip,
    DeepSkip,
    Fail,
}

pub(crate) struct Mode {
    pub(crate) on_no_match: NoMatch,
    pub(crate) warns_of_no_match: bool,
    pub(crate) fails_on_several_matches: bool,
    pub(crate) warns_of_several_matches: bool,
    /// Whether it is only for nodes that a schema has typed, of which we have none.
    pub(crate) needs_types: bool,
    /// Those that apply to the source if this is the initial mode. `None` stands for all.
    pub(crate) accumulators: Option<Vec<usize>>,
    /// Once it is indexed, the best comes first. The lists below are of indices into it, in rising order.
    rules: Vec<Rule>,
    by_element_name: Table<Box<str>, Vec<u32>>,
    by_attribute_name: Table<Box<str>, Vec<u32>>,
    /// The other rules, for each of the [`KINDS`].
    by_kind: [Vec<u32>; 7],
    for_other_items: Vec<u32>,
}

impl Default for Mode {
    fn default() -> Self {
        Mode {
            on_no_match: NoMatch::default(),
            warns_of_no_match: false,
            fails_on_several_matches: false,
            warns_of_several_matches: false,
            needs_types: false,
            accumulators: Some(Vec::new()),
            rules: Vec::new(),
            by_element_name: Table::default(),
            by_attribute_name: Table::default(),
            by_kind: Default::default(),
            for_other_items: Vec::new(),
        }
    }
}

impl Mode {
    pub(crate) fn add(&mut self, rule: Rule) {
        self.rules.push(rule);
    }

    #[inline]
    pub(crate) fn rule(&self, index: u32) -> &Rule {
        &self.rules[index as usize]
    }

    /// Call it once all the rules have been added.
    pub(crate) fn index(&mut self) {
        // Templates are numbered as they are declared, and of two equal rules the later counts.
        self.rules.sort_by(|one, other| {
            (other.precedence, &other.priority, other.template).cmp(&(
                one.precedence,
                &one.priority,
                one.template,
            ))
        });
        for (index, rule) in (0..).zip(&self.rules) {
            let check = rule.form().last_step().map(|step| &step.check);
            let named = match check.map(|check| (check.kind, &check.local)) {
                Some((Some(ItemKind::Element), Some(local))) => {
                    Some((&mut self.by_element_name, local))
                }
                Some((Some(ItemKind::Attribute), Some(local))) => {
                    Some((&mut self.by_attribute_name, local))
                }
                _ => None,
            };
            if let Some((by_name, local)) = named {
                by_name.entry(local.clone()).or_default().push(index);
                continue;
            }
            for kind in KINDS.into_iter().filter(|&kind| rule.form().may_match(kind)) {
                self.by_kind[kind as usize].push(index);
            }
            if matches!(rule.form(), Form::Item(_)) {
                self.for_other_items.push(index);
            }
        }
    }

    /// The indices of the rules that may match an item, from the best on.
    #[inline]
    pub(crate) fn candidates<'m>(&'m self, item: &Item<'_>) -> impl Iterator<Item = u32> + use<'m> {
        let (mut named, mut general): (&[u32], &[u32]) = (&[], &self.for_other_items);
        if let Item::Node(node) = item {
            let kind = node.kind();
            general = &self.by_kind[kind as usize];
            let by_name = match kind {
                ItemKind::Element => Some(&self.by_element_name),
                ItemKind::Attribute => Some(&self.by_attribute_name),
                _ => None,
            };
            let by_name = by_name.filter(|by_name| !by_name.is_empty());
            if let Some(rules) =
                by_name.and_then(|by_name| by_name.get(node.tree().local_name(node.place())))
            {
                named = rules;
            }
        }
        std::iter::from_fn(move || {
            let is_named_next =
                named.first().is_some_and(|one| general.first().is_none_or(|other| one < other));
            if is_named_next { named.split_off_first() } else { general.split_off_first() }.copied()
        })
    }
}
