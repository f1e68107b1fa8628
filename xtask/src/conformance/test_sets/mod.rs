//! The form of catalog that the W3C's suites for XPath 3.1 and for XSLT 3.0 share.

mod assertions;
mod resources;

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use quick_dom::{Document, Element};
use quick_sax::syntax::words;

pub(super) use self::assertions::{has_code, is_true_of};
pub(super) use self::resources::{Resources, WITHOUT_CASE, parser, url_of};
use super::Fallible;

/// An element of the catalog or of a test set, with the file that its file names are relative to.
#[derive(Clone, Copy)]
pub(super) struct Located<'a> {
    pub(super) element: Element<'a>,
    pub(super) file: &'a Path,
}

impl Located<'_> {
    /// The file that a child's attribute `file` names.
    pub(super) fn file_of(&self, child: Element<'_>) -> PathBuf {
        self.file.with_file_name(child.get_attribute("file"))
    }

    /// The text of a child, or of the file that it names.
    pub(super) fn content_of(&self, child: Element<'_>) -> Fallible<String> {
        if !child.has_attribute("file") {
            return Ok(child.text_content().into_owned());
        }
        Ok(super::decoded(&fs::read(self.file_of(child))?, child.attribute("encoding")))
    }
}

/// A row of a suite's list of the cases that apply.
pub(super) struct Listed<'a> {
    pub(super) id: String,
    /// Those after the set and the name.
    pub(super) columns: &'a [&'a str],
    element: Option<Element<'a>>,
    set: Located<'a>,
    catalog: Located<'a>,
}

impl<'a> Listed<'a> {
    pub(super) fn case(&self) -> Fallible<Located<'a>> {
        Ok(Located { element: self.element.ok_or("the set lacks the case")?, ..self.set })
    }

    /// A named environment is in the case's set, or else in the catalog.
    pub(super) fn environment(&self) -> Fallible<Option<Located<'a>>> {
        let case = self.case()?;
        let Some(written) = case.element.child("environment") else { return Ok(None) };
        let Some(name) = written.attribute("ref") else {
            return Ok(Some(Located { element: written, ..case }));
        };
        let found = [self.set, self.catalog].into_iter().find_map(|holder| {
            Some(Located { element: named(holder.element, "environment", name)?, ..holder })
        });
        Ok(Some(found.ok_or(format!("there is no environment {name}"))?))
    }
}

/// `list` is a table with a header, whose first two columns name a set and a case.
pub(super) fn for_each_case(
    root: &Path,
    list: &str,
    mut visit: impl FnMut(&Listed<'_>),
) -> Fallible<()> {
    let rows = Vec::from_iter(list.lines().skip(1).map(|row| Vec::from_iter(row.split('\t'))));
    let catalog_file = root.join("catalog.xml");
    let catalog = Document::parse(&catalog_file)?;
    let catalog = Located { element: catalog.root()?, file: &catalog_file };

    for rows in rows.chunk_by(|one, other| one[0] == other[0]) {
        let set_name = rows[0][0];
        let reference = named(catalog.element, "test-set", set_name)
            .ok_or(format!("there is no set {set_name}"))?;
        let set_file = catalog.file_of(reference);
        let set = Document::parse(&set_file)?;
        let set = Located { element: set.root()?, file: &set_file };
        let cases: HashMap<_, _> = set
            .element
            .children_named("test-case")
            .map(|case| (case.get_attribute("name"), case))
            .collect();
        for row in rows {
            let id = format!("{set_name}/{}", row[1]);
            visit(&Listed {
                id,
                columns: &row[2..],
                element: cases.get(row[1]).copied(),
                set,
                catalog,
            });
        }
    }
    Ok(())
}

fn named<'a>(parent: Element<'a>, tag: &'a str, name: &str) -> Option<Element<'a>> {
    parent.children_named(tag).find(|child| child.get_attribute("name") == name)
}

/// The beginning of a text, on one line.
pub(super) fn shown(text: &str) -> String {
    Vec::from_iter(words(text)).join(" ").chars().take(400).collect()
}

pub(super) fn shown_assertion(assertion: Element<'_>) -> Fallible<String> {
    let declaration = format!(" xmlns=\"{}\"", assertion.namespace_uri().unwrap_or_default());
    Ok(shown(&assertion.to_xml()?.replace(&declaration, "")))
}
