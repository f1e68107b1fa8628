//! What can be done about an error, in terms of qxml's flags.

use std::path::Path;

use quick_sax::error::{Limit, Remedy, SourceLine};
use quick_sax::{Error, ErrorKind};

use crate::files::{Member, is_stdin};

/// The name by which `--limit` bounds the work of an expression.
pub(crate) const XPATH_STEPS: &str = "max_steps";

/// It is `None` where the command has no means to follow the remedy.
pub(crate) fn for_remedy(remedy: Remedy) -> Option<String> {
    let advice = match remedy {
        Remedy::RaiseLimit(limit) => {
            let name =
                if limit == Limit::ExpressionSteps { XPATH_STEPS } else { limit.field_name()? };
            return Some(format!("if you trust the input, raise the limit by --limit {name}=N"));
        }
        Remedy::SeveralDocuments => "--several-documents reads a series",
        Remedy::SupplyEntity => "or supply it with --html-entities",
        Remedy::ControlReferences => "--control-references lets it through",
        Remedy::ReadEntity => {
            "give --external if a file has it, or --html-entities if it is one of HTML's"
        }
        Remedy::LocalCopy | Remedy::LocalSchema | Remedy::CatalogForStylesheet => {
            "name a local copy in an XML catalog, and give that to --catalog"
        }
        Remedy::BindPrefix => "give it a namespace by -n PREFIX=URI",
        Remedy::NameWithNamespace => "bind it by -n PREFIX=URI",
        Remedy::ExactJson => "--exact keeps it",
        Remedy::NameArray => "name it by --array",
        Remedy::NameColumns => "name each column by -c [NAME=]XPATH, or give --to jsonl",
        Remedy::RawCells => "--raw leaves such cells as they are",
        Remedy::NameJsonRoot => "name a root by --root",
        Remedy::DeclareJsonPrefix => "-n PREFIX=URI declares it",
        Remedy::ReadResources => "--external turns it on",
        Remedy::TakeResults => "name a folder that holds it by --output FOLDER/",
        Remedy::AddPackage => "name its file by --package",
        _ => return None,
    };
    Some(advice.to_owned())
}

/// A last line for input that is not well-formed.
pub(crate) fn help(error: &Error, file: &Path) -> Option<String> {
    if !error.kind().is_malformed() {
        return None;
    }
    let line = error.source_line();
    let line = line.as_ref().map_or("", SourceLine::text);
    if line.starts_with("<<<<<<<") {
        return Some("this is the conflict of a merge; resolve it first".to_owned());
    }
    if is_stdin(file)
        && error.kind() == ErrorKind::UnexpectedEnd
        && error.location().is_none_or(|at| at.range().end == 0)
    {
        return Some("no FILE was given, so stdin was read; under xargs, give that -r".to_owned());
    }
    if let Some(member) = Member::example_in(file) {
        return Some(format!("name a member, as in {member}, or all by {}:", file.display()));
    }
    // Repair would keep only the first of several documents.
    let would_lose_data = error.remedy() == Some(Remedy::SeveralDocuments);
    let is_other_format = file.extension().is_some_and(|extension| {
        ["dtd", "ent", "mod", "rnc"].iter().any(|other| extension.eq_ignore_ascii_case(other))
    });
    let is_mendable = error.is_repairable() && !would_lose_data && !is_other_format;
    is_mendable.then(|| "`qxml repair` may mend this".to_owned())
}
