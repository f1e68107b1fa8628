//! Compiling a schema and validating a stream, beside libxml2.

use std::io::Write;

use quick_schema::{Catalog, Loader};

use crate::Fallible;
use crate::peers::libxml2_schema;
use crate::turns::best_times;

/// A folder of real schemas, its schema and its large instance.
const CASES: [(&str, &str, &str); 3] = [
    ("saml", "xsd/saml-schema-metadata-2.0.xsd", "metadata-aaitest.xml"),
    ("scap", "xsd/oval/5.11/oval-definitions-schema.xsd", "ssg-debian11-oval.xml"),
    ("ooxml", "xsd/main.xsd", "styles.xml"),
];

pub fn print(rounds: u32, out: &mut dyn Write) -> Fallible<()> {
    writeln!(out, "\n## XML Schema: our figure, and our speed as a multiple of libxml2's\n")?;
    // SAML's schemas import from the web.
    let mut catalog = Catalog::new();
    if let Some(path) = support::corpus::find("schemas/saml/catalog.xml") {
        catalog = Catalog::parse(&path)?;
        libxml2_schema::Schema::use_catalog(&path).ok_or("libxml2 has no catalog")?;
    }
    for (folder, schema, instance) in CASES {
        let Some(folder) = support::corpus::find(&format!("schemas/{folder}")) else {
            writeln!(out, "{instance:<24} NOT RUN: the folder schemas/{folder} is missing")?;
            continue;
        };
        let path = folder.join(schema);
        let xml = std::fs::read(folder.join(instance))?;
        let compile = || Loader::new().resolver(catalog.clone()).read(&path)?.compile();
        let ours = compile()?;
        let theirs = libxml2_schema::Schema::compile(&path).ok_or("libxml2 refuses the schema")?;
        ours.validate(&xml)?;
        if !theirs.accepts(&xml) {
            return Err(format!("libxml2 refuses {instance}").into());
        }
        let times = best_times(
            &[
                &|| f64::from(ours.validate(&xml).is_ok()),
                &|| f64::from(theirs.accepts(&xml)),
                &|| f64::from(compile().is_ok()),
                &|| f64::from(libxml2_schema::Schema::compile(&path).is_some()),
                // We build a pattern at its first use, which neither of the other times holds.
                &|| f64::from(compile().is_ok_and(|schema| schema.validate(&xml).is_ok())),
                &|| {
                    f64::from(
                        libxml2_schema::Schema::compile(&path)
                            .is_some_and(|schema| schema.accepts(&xml)),
                    )
                },
            ],
            rounds,
        );
        let validating = times[1] / times[0];
        let compiling = times[3] / times[2];
        let first_use = times[5] / times[4];
        let verdict = if validating >= 2.0 && compiling >= 0.5 { "met" } else { "MISSED" };
        let speed = xml.len() as f64 / 1e6 / times[0];
        let millis = times[2] * 1e3;
        writeln!(
            out,
            "{instance:<24} validates {speed:4.0} MB/s {validating:5.2}, compiles {millis:5.1} ms {compiling:5.2}, both once {first_use:5.2}; at least 2 and 0.5 {verdict}"
        )?;
    }
    Ok(())
}
