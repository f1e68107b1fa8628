//! Structures §3.11.4, Identity-constraint Satisfied: matches selectors and fields on the open elements.

use foldhash::HashMap;
use quick_datatypes::wording::quoted;
use smallvec::{SmallVec, smallvec};

use super::fields::{Field, FieldValue, FieldValues};
use super::ids::on_line;
use super::key_tables::KeyTable;
use super::report::Report;
use super::trail::Place;
use super::violation::Violation;
use crate::components::{
    Constraint, ConstraintId, ConstraintKind, ElementDecl, KnownName, NameId, NameTest, Path,
};

/// A constraint, within one element that declares it.
struct ConstraintScope {
    id: ConstraintId,
    depth: usize,
    table: KeyTable,
    /// Of a keyref: each key, its text and its place.
    references: Vec<(String, String, Place)>,
    references_cost: u64,
}

/// An open element that a selector has matched.
struct Target {
    scope: usize,
    depth: usize,
    fields: SmallVec<[Field; 2]>,
    /// What the meter holds for it, apart from the values of its fields.
    cost: u64,
}

/// A field that waits for the end of the element at `depth`.
struct Waiting {
    depth: usize,
    target: usize,
    field: usize,
}

#[derive(Default)]
pub(super) struct Keys {
    /// The names of the open elements. A depth is a length of this.
    names: Vec<KnownName>,
    scopes: Vec<ConstraintScope>,
    /// The scopes by the name that their selector ends in. Under `None` are those that take any.
    watchers: HashMap<Option<NameId>, Vec<usize>>,
    targets: Vec<Target>,
    waiting: Vec<Waiting>,
    /// How many open keyrefs refer to each constraint.
    wanted: HashMap<ConstraintId, usize>,
    /// What children have passed up to the open element at each depth.
    passed_up: Vec<(usize, HashMap<ConstraintId, KeyTable>)>,
}

impl Keys {
    pub(super) fn start(
        &mut self,
        name: KnownName,
        declaration: Option<&ElementDecl>,
        attributes: &FieldValues,
        report: &mut Report<'_>,
    ) {
        self.names.push(name);
        for &id in declaration.map_or(&[][..], |element| element.constraints()) {
            self.open_scope(id, report);
        }
        if self.scopes.is_empty() {
            return;
        }
        self.select(name, attributes, report);
        for index in 0..self.targets.len() {
            self.match_fields(index, declaration, attributes, report);
        }
    }

    fn open_scope(&mut self, id: ConstraintId, report: &mut Report<'_>) {
        let constraint = &report.schema().components[id];
        report.meter().add_steps(constraint.selector().len() as u64);
        for name in watched_names(constraint) {
            self.watchers.entry(name).or_default().push(self.scopes.len());
        }
        if let ConstraintKind::Reference(key) = constraint.kind() {
            *self.wanted.entry(key).or_default() += 1;
        }
        let references_cost = report.meter().hold(size_of::<ConstraintScope>());
        self.scopes.push(ConstraintScope {
            id,
            depth: self.names.len(),
            table: KeyTable::default(),
            references: Vec::new(),
            references_cost,
        });
    }

    fn select(&mut self, name: KnownName, attributes: &FieldValues, report: &mut Report<'_>) {
        let watching = |name| self.watchers.get(&name).into_iter().flatten().copied();
        for index in name.id.into_iter().flat_map(|id| watching(Some(id))).chain(watching(None)) {
            let scope = &self.scopes[index];
            let depth = self.names.len();
            let constraint = &report.schema().components[scope.id];
            let field_paths: usize = constraint.fields().iter().map(Vec::len).sum();
            report.meter().add_searches(1, constraint.selector().len() + field_paths);
            let is_own_attribute = |path: &Path| {
                path.steps.is_empty() && !path.starts_at_any_depth && path.attribute.is_some()
            };
            // Clause 3 holds for each field, even if another is absent.
            let has_nothing =
                attributes.len() == 0 && constraint.fields().iter().flatten().all(is_own_attribute);
            if (constraint.kind() == ConstraintKind::Key || !has_nothing)
                && constraint
                    .selector()
                    .iter()
                    .any(|path| path.leads_through(&self.names[scope.depth..]))
            {
                let cost = report.meter().hold(constraint.fields().len() * size_of::<Field>());
                if report.meter().is_spent() {
                    return;
                }
                self.targets.push(Target {
                    cost,
                    scope: index,
                    depth,
                    fields: smallvec![Field::Unmatched; constraint.fields().len()],
                });
            }
        }
    }

    fn match_fields(
        &mut self,
        index: usize,
        declaration: Option<&ElementDecl>,
        attributes: &FieldValues,
        report: &mut Report<'_>,
    ) {
        let target = &mut self.targets[index];
        let constraint = &report.schema().components[self.scopes[target.scope].id];
        let below = &self.names[target.depth..];
        for (number, (field, paths)) in
            target.fields.iter_mut().zip(constraint.fields()).enumerate()
        {
            report.meter().add_searches(paths.len(), attributes.len());
            let arrived = || paths.iter().filter(|path| path.leads_through(below));
            for (name, value) in attributes.iter() {
                if arrived().any(|path| path.attribute.is_some_and(|test| test.allows(name)))
                    && field.claim(constraint, report)
                {
                    field.fill(value, constraint, report);
                }
            }
            if arrived().any(|path| path.attribute.is_none()) && field.claim(constraint, report) {
                if constraint.kind() == ConstraintKind::Key
                    && declaration.is_some_and(|element| element.is_nillable())
                {
                    field.fail(
                        "cvc-identity-constraint.4.2.3",
                        "is a nillable element",
                        constraint,
                        report,
                    );
                } else {
                    self.waiting.push(Waiting {
                        depth: self.names.len(),
                        target: index,
                        field: number,
                    });
                }
            }
        }
    }

    /// Whether a field waits for the value of the innermost element.
    pub(super) fn wants_value(&self) -> bool {
        self.waiting.last().is_some_and(|waiting| waiting.depth == self.names.len())
    }

    pub(super) fn end(&mut self, value: FieldValue<'_>, report: &mut Report<'_>) {
        if self.scopes.is_empty() {
            self.names.pop();
            return;
        }
        let depth = self.names.len();
        while let Some(waiting) = self.waiting.pop_if(|waiting| waiting.depth == depth) {
            let target = &mut self.targets[waiting.target];
            let constraint = &report.schema().components[self.scopes[target.scope].id];
            target.fields[waiting.field].fill(value, constraint, report);
        }
        while let Some(target) = self.targets.pop_if(|target| target.depth == depth) {
            let held = target.cost + target.fields.iter().map(Field::cost).sum::<u64>();
            self.scopes[target.scope].record(target.fields, report);
            report.meter().release(held);
        }
        if self.scopes.last().is_some_and(|scope| scope.depth == depth)
            || self.passed_up.last().is_some_and(|passed| passed.0 == depth)
        {
            self.close_scopes(depth, report);
        }
        self.names.pop();
    }

    fn close_scopes(&mut self, depth: usize, report: &mut Report<'_>) {
        let mut tables = self
            .passed_up
            .pop_if(|passed| passed.0 == depth)
            .map(|passed| passed.1)
            .unwrap_or_default();
        tables.values_mut().for_each(|table| table.complete(KeyTable::default()));
        let mut closed =
            self.scopes.split_off(self.scopes.partition_point(|scope| scope.depth < depth));
        for scope in &mut closed {
            tables.entry(scope.id).or_default().complete(std::mem::take(&mut scope.table));
        }
        for scope in closed {
            let constraint = &report.schema().components[scope.id];
            for name in watched_names(constraint) {
                self.watchers.get_mut(&name).and_then(Vec::pop);
            }
            report.meter().release(scope.references_cost);
            let ConstraintKind::Reference(key) = constraint.kind() else { continue };
            *self.wanted.entry(key).or_default() -= 1;
            if report.trail().has_gap() {
                continue;
            }
            for (_, text, place) in scope.references.into_iter().filter(|reference| {
                !tables.get(&key).is_some_and(|table| table.contains(&reference.0))
            }) {
                let [own, key] = [scope.id, key].map(|id| {
                    report.schema().components.names.quoted(report.schema().components[id].name())
                });
                let problem = format!(
                    "the keyref {own} refers to {}, but the key {key} has no such value of that type",
                    quoted(&text)
                );
                report.place(place, Violation::new("cvc-identity-constraint.4.3", &text, problem));
            }
        }
        for (id, table) in tables {
            report.meter().add_steps(1);
            if self.wanted.get(&id).is_none_or(|&count| count == 0) {
                table.discard(report.meter());
                continue;
            }
            if self.passed_up.last().is_none_or(|passed| passed.0 != depth - 1) {
                self.passed_up.push((depth - 1, HashMap::default()));
            }
            let (_, of_parent) = self.passed_up.last_mut().expect("it was just made");
            of_parent.entry(id).or_default().add_child(table);
        }
    }
}

/// The names under which a constraint's scope is listed, each once.
fn watched_names(constraint: &Constraint) -> Vec<Option<NameId>> {
    let last_name = |steps: &[NameTest]| {
        if let Some(NameTest::Is(name)) = steps.last() { Some(*name) } else { None }
    };
    let mut names: Vec<_> =
        constraint.selector().iter().map(|path| last_name(&path.steps)).collect();
    names.sort_unstable();
    names.dedup();
    if names.contains(&None) { vec![None] } else { names }
}

impl ConstraintScope {
    /// Takes the fields of a target that has ended.
    fn record(&mut self, fields: SmallVec<[Field; 2]>, report: &mut Report<'_>) {
        let components = &report.schema().components;
        let constraint = &components[self.id];
        let mut keys = String::new();
        let mut texts = String::new();
        for (index, mut field) in fields.into_iter().enumerate() {
            match field {
                Field::Found { key, text, .. } if index == 0 => (keys, texts) = (key, text),
                // The extra NUL keeps the fields apart, since a list has one after each item.
                Field::Found { key, text, .. } => {
                    keys.extend(["\0", &key]);
                    texts.extend([", ", &text]);
                }
                Field::Unmatched | Field::Matched if constraint.kind() == ConstraintKind::Key => {
                    return field.fail(
                        "cvc-identity-constraint.4.2.1",
                        "is missing",
                        constraint,
                        report,
                    );
                }
                _ => return,
            }
        }
        if report.meter().is_spent() {
            return;
        }
        if matches!(constraint.kind(), ConstraintKind::Reference(_)) {
            let place = report.trail().place();
            self.references_cost += report
                // The list that holds it may double.
                .meter()
                .hold(keys.len() + texts.len() + place.path.len() + size_of::<Place>() * 2);
            self.references.push((keys, texts, place));
        } else if let Err(line) = self.table.insert(keys, report.trail().line(), report.meter()) {
            let value = quoted(&texts);
            let name = components.names.quoted(constraint.name());
            let problem =
                format!("{value} is already used{}, and {name} makes it unique", on_line(line));
            let rule = if constraint.kind() == ConstraintKind::Key {
                "cvc-identity-constraint.4.2.2"
            } else {
                "cvc-identity-constraint.4.1"
            };
            report.element(Violation::new(rule, &texts, problem));
        }
    }
}
