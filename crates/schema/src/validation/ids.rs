//! Structures §3.15.5, Validation Root Valid (ID/IDREF), and the names of unparsed entities.

use foldhash::HashMap;
use quick_datatypes::checking::NameRole;
use quick_datatypes::wording::quoted;

use super::report::Report;
use super::trail::Place;
use super::violation::Violation;

#[derive(Default)]
pub(super) struct Ids {
    /// Each with its line.
    declared: HashMap<Box<str>, u64>,
    /// The references that came before their ID, if it comes at all.
    awaited: Vec<(String, Place)>,
    /// A part of a document may refer to the rest.
    ignores_references: bool,
}

impl Ids {
    pub(super) fn for_part() -> Self {
        Ids { ignores_references: true, ..Ids::default() }
    }

    pub(super) fn note(
        &mut self,
        role: NameRole,
        name: &str,
        report: &mut Report<'_>,
    ) -> Result<(), Box<Violation>> {
        match (role, self.declared.get(name)) {
            (NameRole::Id, Some(&line)) => {
                let problem = format!("the ID {} is already used{}", quoted(name), on_line(line));
                return Err(Box::new(Violation::new("cvc-id.2", name, problem)));
            }
            (NameRole::Id, None) if report.meter().is_spent() => {}
            (NameRole::Id, None) => {
                report.meter().hold(name.len());
                self.declared.insert(name.into(), report.trail().line());
            }
            (NameRole::IdReference, None)
                if !self.ignores_references && !report.meter().is_spent() =>
            {
                let place = report.trail().place();
                report.meter().hold(name.len() + place.path.len() + size_of::<Place>());
                self.awaited.push((name.to_owned(), place));
            }
            (NameRole::IdReference, _) => {}
            (NameRole::Entity, _) => {
                let entity = report.cx().dtd().and_then(|dtd| dtd.entity(name));
                if entity.is_none_or(|entity| entity.notation_name().is_none()) {
                    let problem = format!("the DTD declares no unparsed entity {}", quoted(name));
                    return Err(Box::new(Violation::new("cvc-simple-type.2", name, problem)));
                }
            }
        }
        Ok(())
    }

    /// Reports the references that have found no ID.
    pub(super) fn settle(&mut self, report: &mut Report<'_>) {
        if report.trail().has_gap() {
            return;
        }
        for (name, place) in
            self.awaited.drain(..).filter(|(name, _)| !self.declared.contains_key(name.as_str()))
        {
            report.place(
                place,
                Violation::new(
                    "cvc-id.1",
                    &name,
                    format!("no element has the ID {}", quoted(&name)),
                ),
            );
        }
    }
}

/// Where something was first seen. A tree may have no lines.
pub(super) fn on_line(line: u64) -> String {
    if line > 0 { format!(" on line {line}") } else { String::new() }
}
