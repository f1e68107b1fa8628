//! `qxml repair`.

use quick_dom::WriteOptions;

use crate::options::{Outcome, Reading, Targets};
use crate::status::Status;

#[derive(clap::Args)]
pub(super) struct Repair {
    #[command(flatten)]
    targets: Targets,
}

impl Repair {
    pub(super) fn run(&self, reading: &Reading) -> Result<Status, Status> {
        self.targets.rewrite(reading.tree_parser().repair(true), |document, job| {
            document.repairs().iter().for_each(|repair| job.say(repair));
            Ok(Outcome::Write(WriteOptions::new()))
        })
    }
}
