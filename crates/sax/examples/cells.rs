//! Prints the cells of a spreadsheet's worksheet, in a pull loop.
//!
//! Run `unzip -p BOOK.xlsx xl/worksheets/sheet1.xml | cargo run --example cells -- -`, or give the
//! path of such a file. With no argument it reads a built-in sample.

use quick_sax::pull::Event;
use quick_sax::{Error, InputSource, Parser};

const SAMPLE: &str = r#"<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">
  <sheetData>
    <row r="1"><c r="A1" t="inlineStr"><is><t>Nuts &amp; bolts</t></is></c><c r="B1"><v>12</v></c></row>
    <row r="2"><c r="A2" t="s"><v>0</v></c><c r="B2"><f>B1*2</f><v>24</v></c><c r="C2"/></row>
  </sheetData>
</worksheet>"#;

fn main() -> Result<(), Error> {
    let input: InputSource = match std::env::args_os().nth(1) {
        None => SAMPLE.into(),
        Some(dash) if dash == "-" => std::io::stdin().into(),
        Some(path) => InputSource::from_path(path),
    };

    let mut sheet = Parser::new().pull(input)?;
    while let Some(event) = sheet.next()? {
        let Event::Start(cell) = event else { continue };
        if cell.local_name() != "c" {
            continue;
        }
        let place = cell.attribute("r").unwrap_or("?").to_owned();
        let kind = if cell.attribute("t") == Some("s") { "shared string " } else { "" };
        let depth = cell.depth();
        while let Some(child) = sheet.next_child(depth)? {
            if matches!(child.local_name(), "v" | "is") {
                println!("{place}: {kind}{}", sheet.read_text()?);
            }
        }
    }
    Ok(())
}
