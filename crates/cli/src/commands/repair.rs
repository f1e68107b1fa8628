//! `qxml repair`.

use quick_dom::{Document, Error, WriteOptions};

use crate::job::Job;
use crate::options::{Change, Outcome, Reading, Targets};
use crate::status::{Aborted, Status};

#[derive(clap::Args)]
pub(super) struct Repair {
    #[command(flatten)]
    targets: Targets,
}

impl Repair {
    pub(super) fn run(&self, reading: Reading) -> Result<Status, Aborted> {
        self.targets.rewrite(&reading.for_repairing(), |_| Ok(OnlyRepairs))
    }
}

struct OnlyRepairs;

impl Change for OnlyRepairs {
    fn apply(&mut self, _: &mut Document, _: &mut Job<'_>) -> Result<Outcome, Error> {
        Ok(Outcome::Write(WriteOptions::new()))
    }
}
