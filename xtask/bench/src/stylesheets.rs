//! XSLT: `qxml transform` as a whole process, beside xsltproc on real stylesheets and beside Saxon on a large file.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::commands::{build_qxml, peak_memory, succeeds};
use crate::queries31::shop;
use crate::race::geometric_mean;
use crate::turns::best_times;
use crate::{Fallible, inputs};

/// Each is a name, a stylesheet and a source among the files that `--fetch` gets. The first has a target of its own.
const REAL: [(&str, &str, &str); 6] = [
    ("DocBook to HTML", "docbook/html/docbook.xsl", "book.xml"),
    ("DocBook to FO", "docbook/fo/docbook.xsl", "book.xml"),
    ("DocBook to a man page", "docbook/manpages/docbook.xsl", "page.xml"),
    (
        "DocBook's title pages",
        "docbook/template/titlepage.xsl",
        "docbook/fo/titlepage.templates.xml",
    ),
    ("Yelp's DocBook to HTML", "yelp/docbook/html/db2html.xsl", "book.xml"),
    ("OpenSCAP's guide", "openscap/xccdf-guide.xsl", "xccdf.xml"),
];

/// These have entities and a DTD, which neither side is to spend time on.
const FLATTENED: [(&str, &str); 2] =
    [("manual/index.docbook", "book.xml"), ("man.xml", "page.xml")];

/// That makes a file of about 20 MB.
const ORDERS: usize = 63_000;

const LARGE: [(&str, &str); 3] = [
    (
        "identity",
        "<xsl:template match='@*|node()'><xsl:copy><xsl:apply-templates select='@*|node()'/></xsl:copy></xsl:template>",
    ),
    (
        "keyed join",
        r#"<xsl:key name='customer' match='customer' use='@id'/><xsl:key name='product' match='product' use='@sku'/>
        <xsl:template match='/'><orders><xsl:for-each select='shop/order'>
          <order id='{@id}' email="{key('customer', @customer)/email}"><xsl:for-each select='line'>
            <line weight="{key('product', @sku)/@weight}" count='{@count}'/>
          </xsl:for-each></order>
        </xsl:for-each></orders></xsl:template>"#,
    ),
    (
        "grouping",
        "<xsl:template match='/'><products><xsl:for-each-group select='//line' group-by='@sku'>
          <xsl:sort select='current-grouping-key()'/>
          <product sku='{current-grouping-key()}' lines='{count(current-group())}' pieces='{sum(current-group()/@count)}'/>
        </xsl:for-each-group></products></xsl:template>",
    ),
];

/// It prints the best time from the source file to the result file. Starting and compiling are left out.
const SAXON: &str = "import sys, time, saxonche
saxon = saxonche.PySaxonProcessor(license=False)
saxon.set_configuration_property('http://saxon.sf.net/feature/allowedProtocols', 'file')
stylesheet = saxon.new_xslt30_processor().compile_stylesheet(stylesheet_file=sys.argv[1])
times = []
while len(times) < 5:
    start = time.perf_counter()
    stylesheet.transform_to_file(source_file=sys.argv[2], output_file=sys.argv[3])
    times.append(time.perf_counter() - start)
print(min(times))
";

fn verdict(ratio: f64, least: f64) -> String {
    format!("at least {least} {}", if ratio >= least { "met" } else { "MISSED" })
}

pub fn print(rounds: u32, out: &mut dyn Write) -> Fallible<()> {
    let qxml = build_qxml()?;
    let scratch = inputs::workspace().join("target/bench/xslt");
    fs::create_dir_all(&scratch)?;
    // Some stylesheets write further files where they are run.
    let before = std::env::current_dir()?;
    std::env::set_current_dir(&scratch)?;
    writeln!(
        out,
        "\n## XSLT: our speed as a multiple of xsltproc's, and the peak memory of both\n"
    )?;
    beside_xsltproc(&qxml, rounds, out)?;
    writeln!(
        out,
        "\n## XSLT on 20 MB: our speed as a multiple of Saxon's without its start, and our peak memory\n"
    )?;
    beside_saxon(&qxml, &scratch, rounds, out)?;
    Ok(std::env::set_current_dir(before)?)
}

fn runs(program: &Path, arguments: &[&str], source: &Path) -> f64 {
    f64::from(succeeds(Command::new(program).args(arguments).arg(source).stderr(Stdio::null())))
}

fn beside_xsltproc(qxml: &Path, rounds: u32, out: &mut dyn Write) -> Fallible<()> {
    let folder = support::corpus::fetched_stylesheets();
    let xsltproc = Path::new("xsltproc");
    let flatten = |&(from, to): &(&str, &str)| {
        let flags = ["--nonet", "--noent", "--loaddtd", "--dropdtd", "--output"];
        succeeds(Command::new("xmllint").args(flags).arg(folder.join(to)).arg(folder.join(from)))
    };
    if !folder.exists()
        || !succeeds(Command::new(xsltproc).arg("--version"))
        || !FLATTENED.iter().all(flatten)
    {
        return Ok(writeln!(
            out,
            "NOT RUN: that needs --fetch, xsltproc, libxml2-utils and docbook-xml"
        )?);
    }
    let mut ratios = Vec::new();
    for (name, stylesheet, source) in REAL {
        let [stylesheet, source]: [PathBuf; 2] = [stylesheet, source].map(|file| folder.join(file));
        let stylesheet = &*stylesheet.to_string_lossy();
        let ours = || runs(qxml, &["transform", stylesheet], &source);
        let theirs = || runs(xsltproc, &["--nonet", stylesheet], &source);
        if ours() * theirs() == 0.0 {
            return Err(format!("{name} fails").into());
        }
        let times = best_times(&[&ours, &theirs], rounds);
        ratios.push(times[1] / times[0]);
        let memory = peak_memory(qxml, &["transform", stylesheet], &source).zip(peak_memory(
            xsltproc,
            &["--nonet", stylesheet],
            &source,
        ));
        let memory = memory.map_or("install time for memory".to_owned(), |(ours, theirs)| {
            format!("{ours:3.0} MB and {theirs:3.0} MB")
        });
        writeln!(out, "{name:<24} {:5.2}, {memory}", times[1] / times[0])?;
    }
    let others = geometric_mean(ratios[1..].iter().copied()).ok_or("there are no others")?;
    Ok(writeln!(
        out,
        "the first: {}; the mean of the others: {others:.2}, {}",
        verdict(ratios[0], 1.5),
        verdict(others, 1.5)
    )?)
}

fn beside_saxon(qxml: &Path, scratch: &Path, rounds: u32, out: &mut dyn Write) -> Fallible<()> {
    let [stylesheet, source, of_saxon] =
        ["large.xsl", "shop.xml", "saxon.xml"].map(|name| scratch.join(name));
    fs::write(&source, shop(ORDERS)?)?;
    for (name, declarations) in LARGE {
        fs::write(
            &stylesheet,
            format!(
                "<xsl:stylesheet version='3.0' xmlns:xsl='http://www.w3.org/1999/XSL/Transform'>{declarations}</xsl:stylesheet>"
            ),
        )?;
        let printed = Command::new("python3")
            .args(["-c", SAXON])
            .args([&stylesheet, &source, &of_saxon])
            .output();
        let Some(seconds) = printed
            .ok()
            .and_then(|output| String::from_utf8(output.stdout).ok()?.trim().parse::<f64>().ok())
        else {
            return Ok(writeln!(out, "NOT RUN: that needs the module saxonche of Python")?);
        };
        let arguments = ["transform", "-o", "ours.xml", "large.xsl"];
        let ratio = seconds / best_times(&[&|| runs(qxml, &arguments, &source)], rounds.min(5))[0];
        if fs::read("ours.xml")? != fs::read(&of_saxon)? {
            return Err(format!("{name}: Saxon gives another result").into());
        }
        let memory =
            peak_memory(qxml, &arguments, &source).map(|memory| format!(", {memory:.0} MB"));
        writeln!(
            out,
            "{name:<12} {ratio:5.2}{}; {}",
            memory.unwrap_or_default(),
            verdict(ratio, 2.0)
        )?;
    }
    Ok(())
}
