//! Structures §3.14.4, String Valid: the value of one attribute or element.

use quick_datatypes::Datatype;
use quick_datatypes::checking::Work;
use quick_datatypes::checking::{Findings, Rejection};
use quick_datatypes::wording::quoted;

use super::ids::Ids;
use super::meter::Meter;
use super::report::Report;
use super::violation::Violation;
use crate::components::Preset;

/// Checks values, and keeps the IDs among them.
#[derive(Default)]
pub(super) struct Values {
    ids: Ids,
    findings: Findings,
}

impl Values {
    pub(super) fn new(ids: Ids) -> Self {
        Values { ids, findings: Findings::default() }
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
        let fixed = preset.filter(|preset| preset.is_fixed());
        if datatype.accepts_anything() && !wants_key && fixed.is_none() {
            return Ok("");
        }
        report.meter().add_steps(datatype.cost(text));
        if report.meter().is_spent() {
            return Ok("");
        }
        let work = report.meter().work_on(text);
        let wants_key = wants_key || fixed.is_some();
        let checked = datatype.check(text, report.cx(), wants_key, work, &mut self.findings);
        report.meter().add_steps(self.findings.steps());
        checked.map_err(|rejection| rejected(&rejection, text, report.meter()))?;
        if let Some(fixed) = fixed.filter(|preset| preset.findings().key() != self.findings.key()) {
            // `xsi:type` may have brought another type than the one that read the fixed value.
            let mut again = Findings::default();
            let is_read = datatype
                .check(fixed.text(), report.cx(), true, Work::default(), &mut again)
                .is_ok();
            report.meter().add_steps(again.steps());
            if !is_read || again.key() != self.findings.key() {
                return Err(Box::new(not_fixed_value(text, fixed)));
            }
        }
        Self::note_names(&mut self.ids, &self.findings, report)?;
        Ok(self.findings.key())
    }

    /// Takes a default in place of a value. It was checked with the schema.
    pub(super) fn take_preset<'p>(
        &mut self,
        preset: &'p Preset,
        report: &mut Report<'_>,
    ) -> Result<&'p str, Box<Violation>> {
        report.meter().add_steps(preset.findings().name_count() as u64);
        Self::note_names(&mut self.ids, preset.findings(), report).map(|()| preset.findings().key())
    }

    fn note_names(
        ids: &mut Ids,
        findings: &Findings,
        report: &mut Report<'_>,
    ) -> Result<(), Box<Violation>> {
        if findings.name_count() == 0 {
            return Ok(());
        }
        findings.names().try_for_each(|(role, name)| ids.note(role, name, report))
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
    Violation::new("cvc-fixed-value", text, problem).expecting(vec![quoted(fixed.text())])
}
