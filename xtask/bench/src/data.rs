//! qxml's commands for data and for repositories, each beside another way to do the job, as whole processes.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::commands::{build_qxml, peak_memory, succeeds};
use crate::turns::best_times;
use crate::{Fallible, inputs};

/// About 100 MB of them.
const RECORDS: usize = 610_000;

/// The peers, as their own manuals advise for a large file.
const SCRIPTS: [(&str, &str); 4] = [
    (
        "iterparse.py",
        "import csv, sys
from lxml import etree
rows = csv.writer(sys.stdout)
for _, item in etree.iterparse(sys.argv[1], tag='item'):
    price = item.find('price')
    rows.writerow([item.get('id'), item.get('stock'), item.findtext('name'), price.text, price.get('currency'), item.findtext('note')])
    item.clear()
    while item.getprevious() is not None:
        del item.getparent()[0]
",
    ),
    (
        "by_record.py",
        "import json, sys, xmltodict
def take(path, item):
    sys.stdout.write(json.dumps(item) + '\\n')
    return True
xmltodict.parse(open(sys.argv[1], 'rb'), item_depth=2, item_callback=take)
",
    ),
    ("whole.py", "import json, sys, xmltodict\nprint(json.dumps(xmltodict.parse(open(sys.argv[1], 'rb'))))\n"),
    ("unparse.py", "import json, sys, xmltodict\nprint(xmltodict.unparse(json.load(open(sys.argv[1]))))\n"),
];

/// Makes the other inputs of `large.xml`, which has 100 MB, and of `small.xml`, which has a tenth of that.
const PREPARATION: &str = "
for size in large small; do sed -e '0~50000s/box/bag/' -e '5~70001s/Part/Piece/' $size.xml > $size-changed.xml; done
qxml json small.xml > small.json
mkdir many && qxml split --records item --size 60 --output many/part small.xml
for tool in gzip bzip2 xz zstd; do $tool -c < small.xml > small.$tool || true; done
zip -q small.zip small.xml || true";

/// Our line of shell, the other way's, and how many times as fast we mean to be.
const RACES: [(&str, &str, Option<f64>); 22] = [
    ("qxml table --records item large.xml", "python3 iterparse.py large.xml", Some(5.0)),
    (
        "qxml table --records item -c @id -c @stock -c name -c price -c price/@currency -c note large.xml",
        "python3 iterparse.py large.xml",
        Some(5.0),
    ),
    (
        "qxml table --records item -c 'name(..)' -c @stock -c name -c price -c price/@currency -c note large.xml",
        "python3 iterparse.py large.xml",
        None,
    ),
    ("qxml json --records item large.xml", "python3 by_record.py large.xml", Some(10.0)),
    ("qxml json large.xml", "python3 whole.py large.xml", Some(10.0)),
    ("qxml from-json small.json", "python3 unparse.py small.json", None),
    (
        "qxml diff large.xml large-changed.xml || [ $? = 3 ]",
        "qxml diff small.xml small-changed.xml || [ $? = 3 ]",
        None,
    ),
    (
        "qxml diff --key @id large.xml large-changed.xml || [ $? = 3 ]",
        "qxml diff --key @id small.xml small-changed.xml || [ $? = 3 ]",
        None,
    ),
    ("qxml set --create '/list/item[@id=\"new\"]/@stock' 1 small.xml", "xmllint small.xml", None),
    (
        "qxml edit --expr --set //@stock '. + 1' --remove //note small.xml",
        "xmllint small.xml",
        None,
    ),
    ("qxml sort --numeric --by price //item small.xml", "xmllint small.xml", None),
    ("qxml split --records item --size 10000 --output part small.xml", "xmllint small.xml", None),
    ("qxml merge --root list //item many", "xmllint small.xml", None),
    (
        "qxml set --diff '//item[@stock=7]/@stock' 8 small.xml",
        "qxml set '//item[@stock=7]/@stock' 8 small.xml | diff -u small.xml - || [ $? = 1 ]",
        None,
    ),
    ("qxml check small.gzip", "gzip -dc small.gzip | qxml check", None),
    ("qxml check small.bzip2", "bzip2 -dc small.bzip2 | qxml check", None),
    ("qxml check small.xz", "xz -dc small.xz | qxml check", None),
    ("qxml check small.zstd", "zstd -dc < small.zstd | qxml check", None),
    ("qxml check small.zip:small.xml", "unzip -p small.zip | qxml check", None),
    ("qxml check many", "find many -name '*.xml' | xargs xmllint --noout", None),
    ("qxml get --json //name small.xml", "qxml get //name small.xml", None),
    ("qxml outline --occurs --namespaces --samples small.xml", "qxml outline small.xml", None),
];

pub fn print(rounds: u32, out: &mut dyn Write) -> Fallible<()> {
    writeln!(
        out,
        "\n## qxml for data: our speed as a multiple of the other line's, and our peak memory\n"
    )?;
    let qxml = build_qxml()?;
    let folder = inputs::workspace().join("target/bench/data");
    if folder.exists() {
        fs::remove_dir_all(&folder)?;
    }
    fs::create_dir_all(&folder)?;
    fs::write(folder.join("large.xml"), inputs::record_list(RECORDS))?;
    fs::write(folder.join("small.xml"), inputs::record_list(RECORDS / 10))?;
    for (name, script) in SCRIPTS {
        fs::write(folder.join(name), script)?;
    }
    let binaries = qxml.parent().ok_or("qxml is in no folder")?;
    let in_folder = |line: &str| {
        format!("cd '{}' && PATH='{}':$PATH && {line}", folder.display(), binaries.display())
    };
    let run = |line: &str| {
        succeeds(Command::new("sh").args(["-ec", &in_folder(line)]).stderr(Stdio::null()))
    };
    if !run(PREPARATION.trim_start()) {
        return Err("the inputs cannot be made".into());
    }

    for (ours, other, target) in RACES {
        writeln!(out, "{ours}\n  beside {other}")?;
        if !run(other) {
            writeln!(
                out,
                "  NOT RUN: that needs a program or a module of Python which is not installed"
            )?;
            continue;
        }
        if !run(ours) {
            return Err(format!("{ours} fails").into());
        }
        let times = best_times(&[&|| f64::from(run(ours)), &|| f64::from(run(other))], rounds);
        let ratio = times[1] / times[0];
        let memory = peak_memory(Path::new("sh"), &["-c"], Path::new(&in_folder(ours)));
        let memory =
            memory.map_or("install time for memory".to_owned(), |peak| format!("{peak:.0} MB"));
        let verdict = target.map(|least| {
            format!("; at least {least} {}", if ratio >= least { "met" } else { "MISSED" })
        });
        writeln!(out, "  {ratio:5.2}, {memory}{}", verdict.unwrap_or_default())?;
    }
    Ok(())
}
