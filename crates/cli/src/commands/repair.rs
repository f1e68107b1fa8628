//! `qxml repair`.

use quick_dom::WriteOptions;

use crate::diagnostic::in_terms_of_flags;
use crate::options::{Outcome, Reading, Targets};
use crate::status::Status;

#[derive(clap::Args)]
pub(super) struct Repair {
    #[command(flatten)]
    targets: Targets,
}

impl Repair {
    pub(super) fn run(&self, reading: &Reading) -> Result<Status, Status> {
        // An entity that is known would be kept, and no other parser knows it.
        self.targets.rewrite(
            reading.tree_parser().html_entities(false).repair(true),
            |document, job| {
                document
                    .repairs()
                    .iter()
                    .for_each(|repair| job.say(in_terms_of_flags(&repair.to_string())));
                Ok(Outcome::Write(WriteOptions::new()))
            },
        )
    }
}
