//! Counts what passed, and judges the run.

use std::collections::{BTreeMap, HashMap};
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

struct Row {
    suite: &'static str,
    kind: String,
    passed: usize,
    total: usize,
}

/// Cases that a suite lists but that are not run, for one reason.
struct LeftOut {
    suite: &'static str,
    reason: &'static str,
    total: usize,
}

#[derive(Default)]
pub(super) struct Tally {
    /// The reason for each known failure, by id.
    known: HashMap<String, String>,
    filter: Option<String>,
    rows: Vec<Row>,
    left_out: Vec<LeftOut>,
    failures: Vec<String>,
    surprises: usize,
    absent: Vec<String>,
}

impl Tally {
    /// `known_failures` is a table with a header, and an id first in each row.
    pub(super) fn new(known_failures: &str, filter: Option<String>) -> Self {
        let rows = known_failures.lines().skip(1).filter_map(|row| row.split_once('\t'));
        let known = rows.map(|(id, reason)| (id.to_owned(), reason.replace('\t', ": "))).collect();
        Tally { known, filter, ..Tally::default() }
    }

    /// Runs a case unless the filter rules it out, and gives whether it passed.
    pub(super) fn run(
        &mut self,
        suite: &'static str,
        kind: &str,
        id: &str,
        case: impl FnOnce() -> Result<(), String>,
    ) -> Option<bool> {
        if self.filter.as_ref().is_some_and(|filter| !id.contains(filter)) {
            return None;
        }
        let Ok(outcome) = catch_unwind(AssertUnwindSafe(case)) else {
            // A known failure is a wrong verdict, and never a panic.
            self.count(suite, kind, false);
            self.failures.push(format!("FAILED {id} ({kind}): expected a verdict, got a panic"));
            self.surprises += 1;
            return Some(false);
        };
        self.count(suite, kind, outcome.is_ok());
        let (line, is_surprise) = match (&outcome, self.known.get(id)) {
            (Ok(()), None) => return Some(true),
            (Ok(()), Some(_)) => {
                (format!("PASSED {id}, so take it out of tests/known-failures.tsv"), true)
            }
            (Err(why), None) => (format!("FAILED {id} ({kind}): {why}"), true),
            (Err(why), Some(reason)) => {
                (format!("KNOWN FAILURE {id} ({kind}): {why} [{reason}]"), false)
            }
        };
        self.failures.push(line);
        self.surprises += usize::from(is_surprise);
        Some(outcome.is_ok())
    }

    /// Counts a case in a row. A kind that begins with a space is a part of the rows above it.
    pub(super) fn count(&mut self, suite: &'static str, kind: &str, has_passed: bool) {
        let index =
            self.rows.iter().position(|row| row.suite == suite && row.kind == kind).unwrap_or_else(
                || {
                    self.rows.push(Row { suite, kind: kind.to_owned(), passed: 0, total: 0 });
                    self.rows.len() - 1
                },
            );
        self.rows[index].passed += usize::from(has_passed);
        self.rows[index].total += 1;
    }

    /// Counts a case that does not apply.
    pub(super) fn leave_out(&mut self, suite: &'static str, reason: &'static str) {
        match self
            .left_out
            .iter_mut()
            .find(|left_out| left_out.suite == suite && left_out.reason == reason)
        {
            Some(known) => known.total += 1,
            None => self.left_out.push(LeftOut { suite, reason, total: 1 }),
        }
    }

    /// Fails the run unless each kind, or reason for leaving out, has its known number of cases.
    ///
    /// The library under test reads the suite's list, so a fault in it could shorten that list.
    pub(super) fn check_totals(&mut self, suite: &str, pinned: &[(&str, usize)]) {
        if self.filter.is_some() {
            return;
        }
        let run = self.rows.iter().map(|row| (row.suite, &*row.kind, row.total));
        let left_out =
            self.left_out.iter().map(|left_out| (left_out.suite, left_out.reason, left_out.total));
        let mut counts = BTreeMap::<&str, (usize, usize)>::new();
        for (_, kind, total) in run.chain(left_out).filter(|&(of, ..)| of == suite) {
            counts.entry(kind).or_default().0 = total;
        }
        for &(kind, total) in pinned {
            counts.entry(kind).or_default().1 = total;
        }
        for (kind, (found, expected)) in counts {
            if found != expected {
                let kind = kind.trim_start();
                self.failures.push(format!(
                    "WRONG TOTAL {suite} ({kind}): expected {expected}, found {found}"
                ));
                self.surprises += 1;
            }
        }
    }

    pub(super) fn not_run(&mut self, suite: &str, missing: &Path) {
        let advice = "run `cargo xtask conformance --fetch`, or name the suites' folder with --suites or XML_SUITES";
        self.absent
            .push(format!("{suite:<10} NOT RUN: {} is missing; {advice}", missing.display()));
    }

    pub(super) fn is_acceptable(&self, requires_suites: bool) -> bool {
        self.surprises == 0 && !self.rows.is_empty() && (self.absent.is_empty() || !requires_suites)
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.failures.iter().try_for_each(|line| writeln!(f, "{line}"))?;
        writeln!(f, "{:<10} {:<24} {:>6} {:>6} {:>6}", "suite", "kind", "passed", "failed", "of")?;
        let mut line = |suite: &str, kind: &str, passed: usize, total: usize| {
            writeln!(f, "{suite:<10} {kind:<24} {passed:>6} {:>6} {total:>6}", total - passed)
        };
        let mut all_passed = 0;
        let mut all = 0;
        for rows in self.rows.chunk_by(|a, b| a.suite == b.suite) {
            let (parts, kinds): (Vec<_>, Vec<_>) =
                rows.iter().partition(|row| row.kind.starts_with(' '));
            let (passed, total) =
                kinds.iter().fold((0, 0), |sum, row| (sum.0 + row.passed, sum.1 + row.total));
            kinds.iter().try_for_each(|row| line(row.suite, &row.kind, row.passed, row.total))?;
            line(rows[0].suite, "all", passed, total)?;
            parts.iter().try_for_each(|row| line(row.suite, &row.kind, row.passed, row.total))?;
            all_passed += passed;
            all += total;
        }
        for LeftOut { suite, reason, total } in &self.left_out {
            writeln!(f, "{suite:<10} left out: {total} {reason}")?;
        }
        self.absent.iter().try_for_each(|line| writeln!(f, "{line}"))?;
        if self.rows.is_empty() {
            writeln!(f, "no case has an id that contains the filter")?;
        }
        writeln!(f, "{all_passed} passed, {} failed", all - all_passed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after(id: &str, outcome: Result<(), String>) -> Tally {
        let mut tally = Tally::new("id\tsection\treason\nlisted\t2.1\tdamaged file\n", None);
        tally.run("suite", "kind", id, || outcome);
        tally
    }

    #[test]
    fn a_known_failure_is_counted_as_failed_but_accepted() {
        let tally = after("listed", Err("no".into()));
        assert!(tally.is_acceptable(true));
        assert!(tally.to_string().contains("KNOWN FAILURE listed (kind): no [2.1: damaged file]"));
        assert!(tally.to_string().ends_with("0 passed, 1 failed\n"));
    }

    #[test]
    fn an_unlisted_failure_or_a_listed_pass_fails_the_run() {
        assert!(!after("other", Err("no".into())).is_acceptable(false));
        assert!(!after("listed", Ok(())).is_acceptable(false));
        assert!(after("other", Ok(())).is_acceptable(false));
    }

    #[test]
    fn a_total_that_is_not_the_pinned_one_fails_the_run() {
        let is_acceptable = |pinned: &[(&str, usize)]| {
            let mut tally = after("other", Ok(()));
            tally.leave_out("suite", "too old");
            tally.check_totals("suite", pinned);
            assert!(tally.to_string().contains("left out: 1 too old"));
            tally.is_acceptable(false)
        };
        assert!(is_acceptable(&[("kind", 1), ("too old", 1)]));
        assert!(!is_acceptable(&[("kind", 2), ("too old", 1)]));
        assert!(!is_acceptable(&[("kind", 1)]));
        assert!(!is_acceptable(&[("kind", 1), ("too old", 1), ("never listed", 1)]));
    }

    #[test]
    fn a_panic_fails_the_run_even_in_a_listed_case() {
        let mut tally = after("other", Ok(()));
        assert_eq!(tally.run("suite", "kind", "listed", || panic!("on purpose")), Some(false));
        assert!(!tally.is_acceptable(false));
    }
}
