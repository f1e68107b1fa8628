//! XPath 3.1: beside our own XPath 1.0 on the corpus's queries, and beside Saxon on queries that need 3.1.

use std::fmt::Write as _;
use std::io::Write;
use std::path::Path;
use std::process::Command;

use quick_dom::Document;
use quick_xpath::{Value, XPath};

use crate::Fallible;
use crate::inputs::{self, Input};
use crate::race::geometric_mean;
use crate::turns::best_times;

/// That makes a file of about 3 MB.
const ORDERS: usize = 10_000;

/// Each gives one value, by which the two engines are compared. Saxon's free edition has no index for the
/// queries that are marked as joins.
const QUERIES: [(&str, &str); 12] = [
    ("join", "count(for $c in //customer return //order[@customer = $c/@id][@state = 'open'])"),
    (
        "join",
        "sum(for $l in //order[position() le 2000]/line, $p in //product[@sku = $l/@sku] return xs:decimal($p/@weight) * xs:integer($l/@count))",
    ),
    (
        "join",
        "max(for $city in distinct-values(//customer/city) return count(//customer[city = $city]))",
    ),
    (
        "",
        "map:merge(//line ! map:entry(string(@sku), xs:integer(@count)), map { 'duplicates': 'combine' }) => map:for-each(function($sku, $counts) { sum($counts) }) => max()",
    ),
    ("", r"count(//note[matches(., '\d{2,3} (box|bag)(es|s)? .*(door|desk)')])"),
    (
        "",
        r"string-length(string-join(//email ! replace(., '^(\w+)\.(\w+)@(.+)$', '$2, $1 at $3'), ';'))",
    ),
    ("", r"count(distinct-values(//note ! tokenize(lower-case(.), '[\s,.]+')))"),
    ("", "sum(//line ! (xs:decimal(@price) * xs:decimal(@count)))"),
    (
        "",
        "count(//order[round(sum(line ! (xs:decimal(@price) * xs:integer(@count))) * 1.19, 2) gt 500])",
    ),
    (
        "",
        "fold-left(//line, map {}, function($counts, $line) { map:put($counts, string($line/@sku), ($counts($line/@sku), 0)[1] + 1) }) => map:size()",
    ),
    (
        "",
        "sort(//order, (), function($order) { xs:date($order/@date), string($order/@id) })[last()]/@id/string()",
    ),
    (
        "",
        "string-length(string-join(//order[xs:date(@date) + xs:dayTimeDuration('P30D') lt xs:date('2027-06-01')] ! format-date(@date, '[D] [MNn] [Y]')))",
    ),
];

/// It prints the best time and the value of each query. The document is read, and each query run, before any is timed.
const SAXON: &str = "import sys, time, saxonche
saxon = saxonche.PySaxonProcessor(license=False)
saxon.set_configuration_property('http://saxon.sf.net/feature/allowedProtocols', 'file')
xpath = saxon.new_xpath_processor()
xpath.declare_namespace('map', 'http://www.w3.org/2005/xpath-functions/map')
xpath.set_caching(True)
xpath.set_context(xdm_item=saxon.parse_xml(xml_file_name=sys.argv[1]))
for query in sys.argv[3:]:
    value = xpath.evaluate_single(query).string_value
    times = []
    while len(times) < int(sys.argv[2]) and sum(times) < 5:
        start = time.perf_counter()
        xpath.evaluate_single(query)
        times.append(time.perf_counter() - start)
    print(min(times), value)
";

pub fn shop(orders: usize) -> Result<String, std::fmt::Error> {
    let [customers, products] = [orders / 10, orders / 20];
    // Multiplying by a large prime scatters the numbers.
    let any = |number: usize, below: usize| number * 7919 % 104_729 % below;
    let mut xml = String::from("<shop>\n");
    for id in 0..customers {
        let city = any(id, customers / 5);
        writeln!(
            xml,
            "<customer id='c{id}'><email>first{id}.last{city}@example.org</email><city>Town {city}</city></customer>"
        )?;
    }
    for id in 0..products {
        writeln!(xml, "<product sku='P-{id:05}' weight='{}.{:03}'/>", id % 9, any(id, 1000))?;
    }
    for id in 0..orders {
        let (month, day, state) = (1 + any(id, 12), 1 + id % 28, ["open", "paid", "sent"][id % 3]);
        writeln!(
            xml,
            "<order id='o{id}' customer='c{}' date='2027-{month:02}-{day:02}' state='{state}'>",
            any(id, customers)
        )?;
        for line in 5 * id..5 * id + 1 + id % 5 {
            let (sku, cents) = (any(line, products), any(line, 9000));
            writeln!(
                xml,
                "  <line sku='P-{sku:05}' count='{}' price='{}.{:02}'/>",
                1 + line % 7,
                cents / 100,
                cents % 100
            )?;
        }
        let (packing, place) =
            (["boxes", "bags", "crates"][any(id, 3)], ["door", "desk", "gate", "shed"][id % 4]);
        writeln!(
            xml,
            "  <note>Please bring {} {packing} before noon, and leave them at the {place} of house {id}.</note>\n</order>",
            any(id, 150)
        )?;
    }
    Ok(xml + "</shop>\n")
}

pub fn print(files: &[Input], rounds: u32, out: &mut dyn Write) -> Fallible<()> {
    writeln!(
        out,
        "\n## XPath 3.1: our microseconds, and our time as a multiple of our XPath 1.0's\n"
    )?;
    let further =
        support::corpus::find("corpus/QUERIES.tsv").map(std::fs::read_to_string).transpose()?;
    beside_our_own(further.as_deref().unwrap_or(include_str!("queries.tsv")), files, rounds, out)?;
    writeln!(
        out,
        "\n## XPath 3.1: our microseconds, our speed as a multiple of Saxon's, and our time as a multiple of that on a tenth of the input\n"
    )?;
    beside_saxon(rounds, out)
}

fn beside_our_own(list: &str, files: &[Input], rounds: u32, out: &mut dyn Write) -> Fallible<()> {
    let mut ratios = Vec::new();
    let mut totals = [0.0; 2];
    for line in list.lines().skip(1) {
        let [file, prefixes, expression, ..] = line.split('\t').collect::<Vec<_>>()[..] else {
            return Err(format!("expected five columns: {line}").into());
        };
        let Some(input) = files.iter().find(|input| input.name == file) else { continue };
        let document = &Document::parse(&input.bytes)?;
        let (mut old, mut new) = (quick_dom::xpath::Options::new(), quick_xpath::Options::new());
        for (prefix, uri) in
            prefixes.split_whitespace().filter_map(|binding| binding.split_once('='))
        {
            (old, new) = (old.namespace(prefix, uri), new.namespace(prefix, uri));
        }
        let (old, new) = (old.compile(expression)?, new.compile(expression)?);
        let (expected, found) = (old.evaluate(document)?, new.evaluate::<Value<'_>>(document)?);
        let is_right = match expected.as_nodes() {
            Some(nodes) => nodes.iter().eq(found.to::<Vec<quick_dom::xpath::Selected<'_>>>()?),
            None => expected.string() == found.to_string(),
        };
        if !is_right {
            return Err(format!("{expression}: the two engines differ").into());
        }
        let of_new = || f64::from(new.evaluate::<Value<'_>>(document).is_ok());
        let times = best_times(&[&of_new, &|| f64::from(old.evaluate(document).is_ok())], rounds);
        ratios.push(times[0] / times[1]);
        totals = [totals[0] + times[0], totals[1] + times[1]];
        writeln!(out, "{:>9.0}{:>10.2}  {expression:.70}", times[0] * 1e6, times[0] / times[1])?;
    }
    let Some(mean) = geometric_mean(ratios.iter().copied()) else {
        return Ok(writeln!(out, "NOT RUN: the queries are about the corpus, which --fetch gets")?);
    };
    let in_all = totals[0] / totals[1];
    let worst = ratios.into_iter().fold(0.0, f64::max);
    Ok(writeln!(
        out,
        "against XPath 1.0: {mean:.2}, all in a row {in_all:.2}, worst {worst:.2}; at most 1.3 {}",
        if mean.max(in_all) <= 1.3 { "met" } else { "MISSED" }
    )?)
}

/// The seconds and the value for each query. It is `None` if Saxon is not installed.
fn by_saxon(file: &Path, rounds: u32) -> Option<Vec<(f64, String)>> {
    let mut python = Command::new("python3");
    let output = python
        .args(["-c", SAXON])
        .arg(file)
        .arg(rounds.to_string())
        .args(QUERIES.map(|(_, query)| query))
        .output()
        .ok()?;
    let row = |line: &str| {
        line.split_once(' ')
            .and_then(|(seconds, value)| Some((seconds.parse().ok()?, value.to_owned())))
    };
    String::from_utf8(output.stdout)
        .ok()
        .filter(|_| output.status.success())?
        .lines()
        .map(row)
        .collect()
}

fn beside_saxon(rounds: u32, out: &mut dyn Write) -> Fallible<()> {
    let file = inputs::workspace().join("target/bench/shop.xml");
    std::fs::create_dir_all(file.parent().ok_or("the file is in no folder")?)?;
    std::fs::write(&file, shop(ORDERS)?)?;
    let (large, small) = (Document::parse(&file)?, Document::parse(shop(ORDERS / 10)?)?);
    let Some(of_saxon) = by_saxon(&file, rounds) else {
        return Ok(writeln!(out, "NOT RUN: that needs the module saxonche of Python")?);
    };
    let mut rows = Vec::new();
    for ((kind, query), (seconds, expected)) in QUERIES.into_iter().zip(of_saxon) {
        let xpath = XPath::new(query)?;
        let found: String = xpath.evaluate(&large)?;
        if found != expected {
            return Err(format!("{query}: Saxon gives {expected}, and we give {found}").into());
        }
        let run_on = |document| f64::from(xpath.evaluate::<String>(document).is_ok());
        let times = best_times(&[&|| run_on(&large), &|| run_on(&small)], rounds);
        rows.push((kind, seconds / times[0]));
        writeln!(
            out,
            "{:>9.0}{:>10.2}{:>8.1}  {query:.90}",
            times[0] * 1e6,
            seconds / times[0],
            times[0] / times[1]
        )?;
    }
    let mean = |left_out: &str| {
        geometric_mean(rows.iter().filter(|row| row.0 != left_out).map(|row| row.1))
            .unwrap_or(f64::NAN)
    };
    let (all, plain) = (mean("none"), mean("join"));
    let verdict = if all.min(plain) >= 2.0 { "met" } else { "MISSED" };
    Ok(writeln!(out, "against Saxon: {all:.2}, without joins {plain:.2}; at least 2 {verdict}")?)
}
