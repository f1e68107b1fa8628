//! XPath: the corpus's queries, beside pugixml and libxml2. Only the evaluation is timed.

use std::io::Write;

use quick_dom::Document;
use quick_dom::xpath::{Options, Value};

use crate::Fallible;
use crate::inputs::Input;
use crate::peers::XPATH_ENGINES;
use crate::race::geometric_mean;
use crate::turns::best_times;

pub struct Question<'a> {
    pub xml: &'a [u8],
    pub prefixes: Vec<(&'a str, &'a str)>,
    pub expression: &'a str,
    document: &'a Document,
}

/// Evaluates once, and gives how many nodes there are, the number, or the length of the string.
pub type Answer = Box<dyn Fn() -> f64>;

pub type Engine = fn(&Question<'_>) -> Option<Answer>;

impl Question<'_> {
    /// The expression without the prefix of the file's default namespace.
    pub fn as_the_file_writes_it(&self) -> String {
        let default = self.document.as_node().lookup_namespace_uri(None);
        let needless = self.prefixes.iter().filter(|&&(_, uri)| Some(uri) == default);
        needless.fold(self.expression.to_owned(), |text, (prefix, _)| {
            ["/", "::"]
                .iter()
                .fold(text, |text, before| text.replace(&format!("{before}{prefix}:"), before))
        })
    }
}

fn measure(value: &Value<'_>) -> f64 {
    match value {
        Value::Nodes(nodes) => nodes.len() as f64,
        Value::String(text) => text.len() as f64,
        other => other.number(),
    }
}

/// Prints a query's row, and gives how many times as fast we are as each peer that is right.
fn race(
    question: &Question<'_>,
    expected: &str,
    rounds: u32,
    out: &mut dyn Write,
) -> Fallible<Vec<Option<f64>>> {
    let options = question
        .prefixes
        .iter()
        .fold(Options::new(), |all, &(prefix, uri)| all.namespace(prefix, uri));
    let xpath = options.compile(question.expression)?;
    let value = xpath.evaluate(question.document)?;
    let found = value.as_nodes().map_or_else(|| value.string(), |nodes| nodes.len().to_string());
    // Without an expected value, the peers are the judges: one that differs is shown as wrong.
    if expected.split_once(':').is_some_and(|(_, expected)| expected != found) {
        return Err(format!("{}: expected {expected}, got {found}", question.expression).into());
    }
    let ours = || xpath.evaluate(question.document).map_or(f64::NAN, |value| measure(&value));
    let peers =
        XPATH_ENGINES.iter().map(|(name, engine)| engine(question).ok_or(format!("{name} failed")));
    let peers = peers.collect::<Result<Vec<_>, _>>()?;
    let all: Vec<_> =
        [&ours as &dyn Fn() -> f64].into_iter().chain(peers.iter().map(|peer| &**peer)).collect();
    let times = best_times(&all, rounds);
    let ratio =
        |(peer, time): (&Answer, &f64)| (peer() == measure(&value)).then_some(time / times[0]);
    let ratios: Vec<_> = peers.iter().zip(&times[1..]).map(ratio).collect();
    write!(out, "{:>9.0}", times[0] * 1e6)?;
    for ratio in &ratios {
        write!(out, "{:>10}", ratio.map_or("wrong".to_owned(), |ratio| format!("{ratio:.2}")))?;
    }
    writeln!(out, "  {:.70}", question.expression)?;
    Ok(ratios)
}

pub fn print(files: &[Input], rounds: u32, out: &mut dyn Write) -> Fallible<()> {
    writeln!(out, "\n## XPath: our microseconds, and our speed as a multiple of each peer's\n")?;
    print_list(include_str!("queries.tsv"), files, rounds, out)?;
    if let Some(further) = support::corpus::find("corpus/QUERIES.tsv") {
        writeln!(out, "\nThe further queries that lie in the corpus's folder:\n")?;
        print_list(&std::fs::read_to_string(further)?, files, rounds, out)?;
    }
    Ok(())
}

fn print_list(list: &str, files: &[Input], rounds: u32, out: &mut dyn Write) -> Fallible<()> {
    writeln!(
        out,
        "{:>9}{}",
        "ours",
        String::from_iter(XPATH_ENGINES.iter().map(|(name, _)| format!("{:>10}", name)))
    )?;
    let mut rows = Vec::new();
    for line in list.lines().skip(1) {
        let [file, prefixes, expression, expected, kind] = line.split('\t').collect::<Vec<_>>()[..]
        else {
            return Err(format!("expected five columns: {line}").into());
        };
        let Some(input) = files.iter().find(|input| input.name == file) else { continue };
        let prefixes =
            prefixes.split_whitespace().filter_map(|binding| binding.split_once('=')).collect();
        let document = &Document::parse(&input.bytes)?;
        rows.push((
            kind,
            race(
                &Question { xml: &input.bytes, prefixes, expression, document },
                expected,
                rounds,
                out,
            )?,
        ));
    }
    if rows.is_empty() {
        writeln!(out, "NOT RUN: the queries are about the corpus, which --fetch gets")?;
    }
    for (peer, &(name, _)) in XPATH_ENGINES.iter().enumerate() {
        let ratios = |left_out: &'static str| {
            rows.iter().filter(move |row| row.0 != left_out).filter_map(move |row| row.1[peer])
        };
        let (Some(all), Some(plain)) = (geometric_mean(ratios("")), geometric_mean(ratios("join")))
        else {
            continue;
        };
        let worst = ratios("").fold(f64::MAX, f64::min);
        let target = if name == "libxml2" { 4.0 } else { 1.0 };
        let verdict = if all.min(plain) >= target && (name != "libxml2" || worst >= 1.0) {
            "met"
        } else {
            "MISSED"
        };
        writeln!(
            out,
            "against {name}: {all:.2}, without joins {plain:.2}, worst {worst:.2}; at least {target} {verdict}"
        )?;
    }
    Ok(())
}
