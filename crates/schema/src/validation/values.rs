//! Structures §3.14.4, String Valid: the value of one attribute or element.

use super::ids::Ids;
use super::meter::Meter;
use super::report::Report;
use super::violation::Violation;
use crate::components::Preset;
use crate::datatypes::{Datatype, Reading, Rejection};
use crate::wording::quoted;

/// Checks values, and keeps the IDs among them.
#[derive(Default)]
pub(super) struct Values {
    ids: Ids,
    reading: Reading,
}

impl Values {
    pub(super) fn new(ids: Ids) -> Self {
        Values { ids, reading: Reading::default() }
    }

    /// Gives the value's key, if that is wanted. A `preset` that is fixed must equal the value.
    pub(super) fn check(
        &mut self,
        datatype: &Datatype,
        text: &str,
        preset: Option<&Preset>,
        wants_key: bool,
        report: &mut Report<'_>,
    ) -> Result<&str, Box<Violation>> {
        let fixed = preset.filter(|it| it.is_fixed);
        if datatype.accepts_anything() && !wants_key && fixed.is_none() {
            return Ok("");
        }
        report.meter.add_steps(datatype.cost(text));
        if report.meter.is_spent() {
            return Ok("");
        }
        self.reading.work = report.meter.work_on(text);
        let checked =
            datatype.check(text, report.cx, wants_key || fixed.is_some(), &mut self.reading);
        report.meter.add_steps(self.reading.work.steps());
        checked.map_err(|rejection| rejected(&rejection, text, report.meter))?;
        if let Some(fixed) = fixed.filter(|it| it.reading.key != self.reading.key) {
            // `xsi:type` may have brought another type than the one that read the fixed value.
            let mut again = Reading::default();
            let is_read = datatype.check(&fixed.text, report.cx, true, &mut again).is_ok();
            report.meter.add_steps(again.work.steps());
            if !is_read || again.key != self.reading.key {
                return Err(Box::new(not_fixed_value(text, fixed)));
            }
        }
        Self::note_mentions(&mut self.ids, &self.reading, report)?;
        Ok(&self.reading.key)
    }

    /// Takes a default in place of a value. It was checked with the schema.
    pub(super) fn take_preset<'p>(
        &mut self,
        preset: &'p Preset,
        report: &mut Report<'_>,
    ) -> Result<&'p str, Box<Violation>> {
        report.meter.add_steps(preset.reading.mentions().count() as u64);
        Self::note_mentions(&mut self.ids, &preset.reading, report).map(|()| &*preset.reading.key)
    }

    fn note_mentions(
        ids: &mut Ids,
        reading: &Reading,
        report: &mut Report<'_>,
    ) -> Result<(), Box<Violation>> {
        if !reading.has_mentions() {
            return Ok(());
        }
        reading.mentions().try_for_each(|(role, name)| ids.note(role, name, report))
    }

    pub(super) fn settle_ids(&mut self, report: &mut Report<'_>) {
        self.ids.settle(report);
    }
}

#[cold]
fn rejected(rejection: &Rejection<'_>, text: &str, meter: &mut Meter) -> Box<Violation> {
    let found = rejection.culprit(text);
    let violation = Violation::new(
        &rejection.rule(),
        found,
        format!("the value {} is not valid", quoted(found)),
    );
    let near = meter.counting(|steps| rejection.near_miss(text, steps));
    Box::new(violation.expecting(rejection.expected()).suggesting(near))
}

pub(super) fn not_fixed_value(text: &str, fixed: &Preset) -> Violation {
    let problem = format!("the value {} is not the fixed one", quoted(text));
    Violation::new("cvc-fixed-value", text, problem).expecting(vec![quoted(&fixed.text)])
}
