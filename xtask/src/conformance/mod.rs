//! `cargo xtask conformance`.

mod archive;
mod canonical;
mod catalog;
mod dom;
mod fetch;
mod qt3;
mod schema;
mod tally;
mod test_sets;
mod texts;
mod xalan;
mod xml;
mod xpath;
mod xslt3;

use std::error::Error;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use support::cases::Verdict;
use tally::Tally;
use texts::{decoded, without_declaration};

use crate::status::{Status, complain};
use crate::workspace;

type Fallible<T> = Result<T, Box<dyn Error>>;

const OWN_CASES: &str = "own cases";
const OWN_TOTALS: [(&str, usize); 2] = [("accept", 22), ("reject", 10)];

#[derive(clap::Args)]
pub(crate) struct Conformance {
    /// The folder that holds the suites [default: $XML_SUITES, else the cache of --fetch]
    #[arg(long, value_name = "DIR")]
    suites: Option<PathBuf>,
    /// First fill the cache under target/ by git, at the pinned commits
    #[arg(long)]
    fetch: bool,
    /// Fail if a suite did not run
    #[arg(long)]
    require_suites: bool,
    /// Run only the cases whose id contains this
    filter: Option<String>,
}

impl Conformance {
    pub(crate) fn run(&self) -> Status {
        self.run_suites().unwrap_or_else(|error| {
            complain(error);
            Status::UsageOrIo
        })
    }

    fn run_suites(&self) -> Fallible<Status> {
        let cache = workspace().join("target/suites");
        if self.fetch {
            fetch::SOURCES.iter().try_for_each(|source| source.fetch_into(&cache))?;
        }
        let from_variable =
            std::env::var_os("XML_SUITES").filter(|dir| !dir.is_empty()).map(PathBuf::from);
        let suites = self.suites.clone().or(from_variable).unwrap_or(cache);
        let known = std::fs::read_to_string(workspace().join("tests/known-failures.tsv"))?;
        let mut tally = Tally::new(&known, self.filter.clone());

        for case in support::cases::all()? {
            let kind = if matches!(case.verdict, Verdict::Accept(_)) { "accept" } else { "reject" };
            tally.run(OWN_CASES, kind, &case.name, || case.run());
        }
        tally.check_totals(OWN_CASES, &OWN_TOTALS);
        let folder_or_archive = |name: &str| {
            if suites.join(name).exists() { name.to_owned() } else { format!("{name}.tar.xz") }
        };
        type Runner = fn(&Path, &mut Tally) -> Fallible<()>;
        for (suite, entry, run) in [
            (xml::SUITE, "xmlconf/xmlconf.xml", xml::run as Runner),
            (dom::SUITE, "domts/tests", dom::run),
            (xpath::JAXEN, "xpath/jaxen/core", xpath::run_jaxen),
            (xpath::WPT, "xpath/wpt/domxpath/xml_xpath_tests.xml", xpath::run_wpt),
            (qt3::SUITE, &folder_or_archive("qt3"), qt3::run),
            (xalan::SUITE, &folder_or_archive("xalan"), xalan::run),
            (xslt3::SUITE, &folder_or_archive("xslt3"), xslt3::run),
            (canonical::SUITE, "c14n", canonical::run),
            (schema::SUITE, &folder_or_archive("xsdts"), schema::run),
            (catalog::SUITE, "catalog", catalog::run),
        ] {
            match suites.join(entry) {
                path if path.exists() => run(&path, &mut tally)?,
                path => tally.not_run(suite, &path),
            }
        }
        match io::stdout().write_all(tally.to_string().as_bytes()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
            _ if tally.is_acceptable(self.require_suites) => Ok(Status::Fine),
            _ => Ok(Status::Failed),
        }
    }
}
