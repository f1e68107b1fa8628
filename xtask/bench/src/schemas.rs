//! Compiling a schema and validating a stream, beside libxml2.

use std::io::Write;

use quick_schema::{Catalog, Loader};

use crate::peers::libxml2_schema;
use crate::queries::best_times;
use crate::{Fallible, inputs};

/// A folder of ../shared/schemas, its schema and its large instance.
const CASES: [(&str, &str, &str); 3] = [
    ("saml", "xsd/saml-schema-metadata-2.0.xsd", "metadata-aaitest.xml"),
    ("scap", "xsd/oval/5.11/oval-definitions-schema.xsd", "ssg-debian11-oval.xml"),
    ("ooxml", "xsd/main.xsd", "styles.xml"),
];

pub fn print(rounds: u32, out: &mut dyn Write) -> Fallible<()> {
    writeln!(out, "\n## XML Schema: our figure, and our speed as a multiple of libxml2's\n")?;
    let root = inputs::workspace().join("../shared/schemas");
    let Ok(catalog) = Catalog::parse(root.join("saml/catalog.xml")) else {
        return Ok(writeln!(out, "NOT RUN: ../shared/schemas is missing")?);
    };
    libxml2_schema::Schema::use_catalog(&root.join("saml/catalog.xml"))
        .ok_or("libxml2 has no catalog")?;
    for (folder, schema, instance) in CASES {
        let (path, xml) =
            (root.join(folder).join(schema), std::fs::read(root.join(folder).join(instance))?);
        let compile = || Loader::new().resolver(catalog.clone()).read(&path)?.compile();
        let (ours, theirs) = (
            compile()?,
            libxml2_schema::Schema::compile(&path).ok_or("libxml2 refuses the schema")?,
        );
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
            ],
            rounds,
        );
        let (validating, compiling) = (times[1] / times[0], times[3] / times[2]);
        let verdict = if validating >= 2.0 && compiling >= 0.5 { "met" } else { "MISSED" };
        let (speed, millis) = (xml.len() as f64 / 1e6 / times[0], times[2] * 1e3);
        writeln!(
            out,
            "{instance:<24} validates {speed:4.0} MB/s {validating:5.2}, compiles {millis:5.1} ms {compiling:5.2}; at least 2 and 0.5 {verdict}"
        )?;
    }
    Ok(())
}
