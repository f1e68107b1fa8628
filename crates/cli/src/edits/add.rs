//! Adding XML.

use std::io::Read;
use std::path::Path;

use quick_dom::{Document, Error, ErrorKind, Parser, Place};
use quick_sax::syntax::trimmed;

use super::{Edit, Target};
use crate::job::Job;
use crate::options::{Bindings, Reading, mistakes};
use crate::status::{Aborted, Status};

#[derive(Clone, Copy)]
pub(crate) enum Side {
    Inside,
    Before,
    After,
}

pub(crate) struct Add<'a> {
    side: Side,
    xml: String,
    /// What an error in the XML is said to be in.
    origin: &'a Path,
    bindings: &'a Bindings,
}

impl<'a> Add<'a> {
    pub(crate) fn of_argument(
        xml: &str,
        side: Side,
        bindings: &'a Bindings,
        reading: &Reading,
    ) -> Result<Self, Aborted> {
        mistakes::check_xml(xml)?;
        if let Some(doubt) = mistakes::doubt_about_value(xml) {
            reading.warn(doubt)?;
        }
        Ok(Add { side, xml: with_variables(xml, bindings), origin: Path::new("XML"), bindings })
    }

    pub(crate) fn of_file(
        file: &'a Path,
        side: Side,
        bindings: &'a Bindings,
        reading: &Reading,
    ) -> Result<Self, Aborted> {
        let xml = Job::prepare(&file.to_string_lossy(), |job| read_markup(job, reading))?;
        Ok(Add { side, xml, origin: file, bindings })
    }
}

impl Edit for Add<'_> {
    fn apply(
        &self,
        target: &Target<'_>,
        document: &mut Document,
        job: &mut Job<'_>,
    ) -> Result<bool, Error> {
        let matches = target.parts(document)?;
        for parts in &matches {
            let (first, last) = (parts[0], parts[parts.len() - 1]);
            let node = document.node(first)?;
            let (place, scope) = match self.side {
                Side::Inside => (Place::LastIn(first), Some(node)),
                Side::Before => (Place::Before(first), node.parent_node()),
                Side::After => (Place::After(last), node.parent_node()),
            };
            let prefixes = self.bindings.prefixes_at(scope.unwrap_or(node));
            match document.add_xml_with_prefixes(place, &self.xml, &prefixes) {
                // Its line and column are in the new XML, not in the file.
                Err(error) if error.location().is_some() => {
                    // No flag changes how the new XML is read.
                    let error = error.with_remedy(None);
                    job.report_as(Status::of(&error), self.origin, &error);
                    break;
                }
                added => drop(added?),
            }
        }
        Ok(!matches.is_empty())
    }
}

/// The markup in a file, without its XML declaration and the white space around it.
fn read_markup(job: &Job<'_>, reading: &Reading) -> Result<String, Error> {
    let limits = reading.limits();
    let mut bytes = Vec::new();
    job.open()?.take(limits.max_input_bytes.saturating_add(1)).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > limits.max_input_bytes {
        return Err(limits.error(quick_sax::error::Limit::InputBytes, "the input"));
    }
    let text = match str::from_utf8(&bytes) {
        Ok(text) if after_declaration(text).is_none() => text.to_owned(),
        // A whole document may be in any encoding. Its prefixes may be those of the place where it goes.
        _ => Parser::new()
            .limits(limits)
            .namespaces(false)
            .preserve(true)
            .parse(job.source_of(&bytes[..]))?
            .to_xml()?,
    };
    let markup = trimmed(after_declaration(&text).unwrap_or(text.trim_start_matches('\u{FEFF}')));
    if markup.is_empty() {
        return Err(Error::new(ErrorKind::UnexpectedEnd, "there is nothing in it to add"));
    }
    Ok(markup.to_owned())
}

fn after_declaration(text: &str) -> Option<&str> {
    let declaration = text.trim_start_matches('\u{FEFF}').strip_prefix("<?xml")?;
    let (_, rest) = declaration.strip_prefix(quick_sax::syntax::is_space)?.split_once("?>")?;
    Some(rest)
}

/// Puts the text of each `--var NAME=VALUE` in the place of `&NAME;`, so that it need not be escaped by hand.
fn with_variables(mut xml: &str, bindings: &Bindings) -> String {
    const WITHOUT_REFERENCES: [(&str, &str); 3] =
        [("<![CDATA[", "]]>"), ("<!--", "-->"), ("<?", "?>")];
    const PREDEFINED: [&str; 5] = ["amp", "lt", "gt", "quot", "apos"];
    let mut filled = String::new();
    while let Some(first) = xml.chars().next() {
        let section = WITHOUT_REFERENCES.iter().find(|(start, _)| xml.starts_with(start));
        let reference = xml.strip_prefix('&').and_then(|rest| rest.split_once(';'));
        if let Some((name, rest)) = reference.filter(|(name, _)| !PREDEFINED.contains(name))
            && let Some(value) = bindings.variable(name)
        {
            filled.extend(value.chars().map(escaped));
            xml = rest;
            continue;
        }
        let len = match section {
            Some((_, end)) => xml.find(end).map_or(xml.len(), |start| start + end.len()),
            None => first.len_utf8(),
        };
        filled += &xml[..len];
        xml = &xml[len..];
    }
    filled
}

/// As it can stand both in text and in a value, under either quote.
fn escaped(character: char) -> String {
    match character {
        '&' => "&amp;".to_owned(),
        '<' => "&lt;".to_owned(),
        '>' => "&gt;".to_owned(),
        '"' => "&quot;".to_owned(),
        '\'' => "&apos;".to_owned(),
        '\t' | '\n' | '\r' => format!("&#{};", u32::from(character)),
        other => other.to_string(),
    }
}
