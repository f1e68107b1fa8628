//! `qxml edit`, which makes several edits in the order of its flags.

use std::path::Path;

use clap::{Arg, ArgAction, ArgGroup, ArgMatches, Command};

use super::single_edits::{SetFlags, check_stdin_is_free};
use crate::edits::{self, Edit, Side};
use crate::options::{Bindings, Reading, Targets};
use crate::status::{Aborted, Status};

#[derive(clap::Args)]
pub(super) struct Script {
    #[command(flatten)]
    steps: Steps,
    #[command(flatten)]
    set_flags: SetFlags,
    #[command(flatten)]
    bindings: Bindings,
    #[command(flatten)]
    targets: Targets,
}

impl Script {
    pub(super) fn run(&self, reading: &Reading) -> Result<Status, Aborted> {
        let operations = self.steps.0.iter().map(|step| self.operation(step, reading));
        edits::run(&operations.collect::<Result<Vec<_>, _>>()?, &self.targets, reading)
    }

    fn operation<'a>(
        &'a self,
        step: &'a Step,
        reading: &Reading,
    ) -> Result<edits::Operation<'a>, Aborted> {
        let (xpath, argument) = (&step.values[0], &step.values[step.values.len() - 1]);
        let edit: Box<dyn Edit> = match step.verb {
            Verb::Set => return self.set_flags.operation(xpath, argument, &self.bindings, reading),
            Verb::SetByExpression => {
                return self.set_flags.with_expression().operation(
                    xpath,
                    argument,
                    &self.bindings,
                    reading,
                );
            }
            Verb::Add(side) => {
                Box::new(edits::Add::of_argument(argument, side, &self.bindings, reading)?)
            }
            Verb::AddFrom => {
                check_stdin_is_free(Path::new(argument), &self.targets)?;
                Box::new(edits::Add::of_file(
                    Path::new(argument),
                    Side::Inside,
                    &self.bindings,
                    reading,
                )?)
            }
            Verb::Remove => Box::new(edits::Remove),
            Verb::Rename => Box::new(edits::Rename(argument)),
        };
        Ok((self.bindings.compile(xpath, reading)?, edit))
    }
}

#[derive(Clone, Copy)]
enum Verb {
    Set,
    SetByExpression,
    Add(Side),
    AddFrom,
    Remove,
    Rename,
}

/// Each flag, with the names of its values and its help.
const FLAGS: [(Verb, &str, &[&str], &str); 8] = [
    (Verb::Set, "set", &["XPATH", "VALUE"], "Set the text of elements, or the value of attributes"),
    (
        Verb::SetByExpression,
        "set-expr",
        &["XPATH", "EXPRESSION"],
        "Set each match to the value of an expression there",
    ),
    (Verb::Add(Side::Inside), "add", &["XPATH", "XML"], "Add XML at the end inside each match"),
    (Verb::Add(Side::Before), "add-before", &["XPATH", "XML"], "Add XML before each match"),
    (Verb::Add(Side::After), "add-after", &["XPATH", "XML"], "Add XML after each match"),
    (
        Verb::AddFrom,
        "add-from",
        &["XPATH", "FILE"],
        "Add the XML in a file at the end inside each match",
    ),
    (Verb::Remove, "remove", &["XPATH"], "Remove each match"),
    (Verb::Rename, "rename", &["XPATH", "NAME"], "Rename each match"),
];

struct Step {
    verb: Verb,
    /// As many as its flag takes.
    values: Vec<String>,
}

/// A derived struct would have a list for each flag, and lose the order between those.
struct Steps(Vec<Step>);

impl clap::Args for Steps {
    fn augment_args(command: Command) -> Command {
        let arguments = FLAGS.map(|(_, flag, names, help)| {
            let argument = Arg::new(flag).long(flag).help(help).action(ArgAction::Append);
            argument.num_args(names.len()).value_names(names).allow_hyphen_values(true)
        });
        let any = ArgGroup::new("steps")
            .args(FLAGS.map(|(_, flag, ..)| flag))
            .required(true)
            .multiple(true);
        command.args(arguments).group(any)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for Steps {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut steps = Vec::new();
        for (verb, flag, names, _) in FLAGS {
            let positions = matches.indices_of(flag).into_iter().flatten().step_by(names.len());
            let occurrences = matches.get_occurrences::<String>(flag).into_iter().flatten();
            steps.extend(
                positions.zip(
                    occurrences.map(|values| Step { verb, values: values.cloned().collect() }),
                ),
            );
        }
        steps.sort_by_key(|(position, _)| *position);
        Ok(Steps(steps.into_iter().map(|(_, step)| step).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|steps| *self = steps)
    }
}
