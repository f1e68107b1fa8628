//! The character entities of HTML, which include those of XHTML, MathML and the ISO sets.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::Dtd;
use super::html_table::TABLE;
use crate::report::Assured;

/// How the public ids of the DTDs that declare these entities begin.
const PUBLIC_IDS: [&str; 16] = [
    "-//W3C//DTD XHTML",
    "-//WAPFORUM//DTD XHTML",
    "-//OMA//DTD XHTML",
    "-//W3C//DTD MathML",
    "-//OASIS//DTD DocBook",
    "-//OASIS//DTD Simplified DocBook",
    "-//KDE//DTD DocBook",
    "-//Norman Walsh//DTD DocBk",
    "-//NLM//DTD JATS",
    "-//NLM//DTD BITS",
    "-//NLM//DTD Journal",
    "-//NLM//DTD Article Authoring",
    "-//NLM//DTD Archiving",
    "-//NLM//DTD Book",
    "-//NISO//DTD NISO STS",
    "-//Netscape Communications//DTD RSS 0.91",
];

/// The text of one of HTML's entities.
pub(crate) fn html_entity(name: &str) -> Option<&'static str> {
    static BY_NAME: LazyLock<HashMap<&str, String>> = LazyLock::new(|| {
        let character = |hex| u32::from_str_radix(hex, 16).ok().and_then(char::from_u32);
        let entry = |entry: &'static str| {
            let (name, code_points) = entry.split_once('=')?;
            Some((name, code_points.split('+').map(character).collect::<Option<String>>()?))
        };
        TABLE
            .split_whitespace()
            .map(|line| entry(line).assured("the table is well-formed"))
            .collect()
    });
    BY_NAME.get(name).map(String::as_str)
}

impl Dtd {
    /// The text of a standard character entity, such as `ouml`, if the public id names a DTD that
    /// declares those (XHTML, MathML, DocBook, JATS or RSS 0.91) and no declaration of it was read.
    #[doc(hidden)]
    pub fn standard_entity(&self, name: &str) -> Option<&'static str> {
        let public_id = self.public_id()?;
        let is_standard = PUBLIC_IDS.iter().any(|start| public_id.starts_with(start));
        (is_standard && self.entity(name).is_none()).then(|| html_entity(name))?
    }
}
