//! Compiles and runs a case, as its `environment` and its `test` say.

use std::fs::File;

use quick_dom::{Element, InputSource};
use quick_xpath::{Context, Value};
use quick_xslt::{Error, Options, Transformation};

use super::assertions::Outcome;
use crate::conformance::Fallible;
use crate::conformance::test_sets::{Listed, Located, Resources, WITHOUT_CASE, parser, url_of};

const CASE_BLIND: &str = "http://www.w3.org/xslts/collation/caseblind";

/// One case holds only before the end of 2026.
const NOW: &str = "2020-06-15T12:00:00Z";

pub(super) struct Case<'a> {
    /// The children of the environment, and then those of the test.
    parts: Vec<Located<'a>>,
    has_assertions: bool,
}

/// Those for an expression that the catalog has at this element.
pub(super) fn options_at(element: Element<'_>) -> quick_xpath::Options {
    let prefixed = element.namespaces().filter_map(|(prefix, uri)| Some((prefix?, uri)));
    prefixed
        .fold(quick_xpath::Options::new(), |options, (prefix, uri)| options.namespace(prefix, uri))
}

/// A name with its prefix resolved.
pub(super) fn expanded(name: &str, at: Element<'_>) -> String {
    let resolve =
        |(prefix, local)| Some(format!("Q{{{}}}{local}", at.lookup_namespace_uri(Some(prefix))?));
    name.split_once(':').and_then(resolve).unwrap_or(name.to_owned())
}

fn name_of(element: Element<'_>) -> String {
    expanded(element.get_attribute("name"), element)
}

fn is_yes(element: Element<'_>, attribute: &str) -> bool {
    matches!(element.get_attribute(attribute), "yes" | "true")
}

fn selected(element: Element<'_>, from: Context<'static>) -> Result<Value<'static>, Error> {
    options_at(element).compile(element.get_attribute("select"))?.evaluate(from)
}

fn value_of(parameter: Element<'_>) -> Result<Value<'static>, Error> {
    selected(parameter, Context::new(()))
}

/// The document of a `source`, or what the source selects in that.
fn read(source: Located<'_>) -> Fallible<Value<'static>> {
    let element = source.element;
    let input = if let Some(content) = element.child("content") {
        InputSource::from(content.text_content().into_owned()).with_system_id(url_of(source.file))
    } else if element.has_attribute("file") {
        InputSource::from_reader(File::open(source.file_of(element))?)
            .with_system_id(url_of(&source.file_of(element)))
    } else {
        return Ok(value_of(element)?);
    };
    let document = Value::from(parser().parse(input)?);
    if element.has_attribute("select") {
        Ok(selected(element, Context::new(&document))?)
    } else {
        Ok(document)
    }
}

impl<'a> Case<'a> {
    pub(super) fn new(listed: &Listed<'a>) -> Fallible<Self> {
        let case = listed.case()?;
        let test = Located { element: case.element.required_child("test")?, ..case };
        let holders = listed.environment()?.into_iter().chain([test]);
        let parts = holders.flat_map(|holder| {
            holder.element.child_elements().map(move |element| Located { element, ..holder })
        });
        let turns_off = |dependency: Element<'_>| {
            dependency.tag_name() == "enable_assertions"
                && dependency.get_attribute("satisfied") == "false"
        };
        let is_turned_off = case
            .element
            .child("dependencies")
            .is_some_and(|all| all.child_elements().any(turns_off));
        let has_assertions =
            listed.columns.get(1).is_some_and(|marks| marks.contains("assertions"))
                && !is_turned_off;
        Ok(Case { parts: parts.collect(), has_assertions })
    }

    /// It fails only if the case cannot be set up.
    pub(super) fn run(&self) -> Fallible<Outcome> {
        let is_principal = |part: &&Located<'_>| {
            matches!(part.element.tag_name(), "stylesheet" | "package")
                && part.element.get_attribute("role") != "secondary"
        };
        let principal =
            self.parts.iter().rfind(is_principal).ok_or("the case has no stylesheet")?;
        let stylesheet = match self.options()?.compile(principal.file_of(principal.element)) {
            Ok(stylesheet) => stylesheet,
            Err(error) => return Ok(Outcome::new(Err(error), Vec::new(), Vec::new())),
        };
        let mut messages = Vec::new();
        let mut further = Vec::new();
        let mut transformation =
            stylesheet.transformation().on_message(|message| messages.push(message));
        transformation = transformation.on_result(|result| {
            further.push(result);
            Ok(())
        });
        for part in &self.parts {
            transformation = with_part(transformation, *part)?;
        }
        let result = transformation.now(NOW.parse()?).run();
        Ok(Outcome::new(result, further, messages))
    }

    fn options(&self) -> Fallible<Options> {
        let mut options = Options::new().parser(parser()).assertions(self.has_assertions);
        let mut resources = Resources::default();
        for part in &self.parts {
            let element = part.element;
            match element.tag_name() {
                "package" if element.get_attribute("role") == "secondary" => {
                    options = options.package(part.file_of(element))
                }
                "param" if is_yes(element, "static") => {
                    options = options.static_param(name_of(element), value_of(element)?)
                }
                "source" | "resource" if element.get_attribute("uri").contains(':') => {
                    resources.add(*part, element)
                }
                _ => {}
            }
        }
        Ok(options
            .resolver(resources)
            .local_folders(true)
            .collation_alias(CASE_BLIND, WITHOUT_CASE))
    }
}

fn with_part<'t>(
    transformation: Transformation<'t>,
    part: Located<'_>,
) -> Fallible<Transformation<'t>> {
    let element = part.element;
    Ok(match element.local_name().unwrap_or_default() {
        "source" if element.get_attribute("role") == "." => transformation.source(read(part)?),
        "param" if !is_yes(element, "static") => {
            transformation.param(name_of(element), value_of(element)?)
        }
        "initial-template" if element.has_attribute("name") => {
            with_parameters(transformation.template(name_of(element)), element)?
        }
        "initial-template" => with_parameters(
            transformation.template("Q{http://www.w3.org/1999/XSL/Transform}initial-template"),
            element,
        )?,
        "initial-mode" if element.has_attribute("select") => with_parameters(
            transformation.mode(name_of(element)).source(value_of(element)?),
            element,
        )?,
        "initial-mode" => with_parameters(transformation.mode(name_of(element)), element)?,
        "initial-function" => {
            let arguments: Vec<_> =
                element.children_named("param").map(value_of).collect::<Result<_, _>>()?;
            transformation.function(name_of(element), arguments)
        }
        "collection" => {
            let members = element
                .children_named("source")
                .map(|source| read(Located { element: source, ..part }));
            transformation
                .collection(element.get_attribute("uri"), members.collect::<Fallible<Vec<_>>>()?)
        }
        "output" => {
            let transformation =
                transformation.raw(matches!(element.get_attribute("tree"), "no" | "false"));
            match element.attribute("file") {
                None | Some("#absent") => transformation,
                Some(file) => transformation.output_uri(&format!(
                    "{}{file}",
                    url_of(part.file).trim_end_matches(|sign| sign != '/')
                )),
            }
        }
        _ => transformation,
    })
}

fn with_parameters<'t>(
    mut transformation: Transformation<'t>,
    beginning: Element<'_>,
) -> Fallible<Transformation<'t>> {
    for parameter in beginning.children_named("param") {
        let name = name_of(parameter);
        let value = value_of(parameter)?;
        transformation = if is_yes(parameter, "tunnel") {
            transformation.tunnel_param(name, value)
        } else {
            transformation.template_param(name, value)
        };
    }
    Ok(transformation)
}
