//! The XPath suites of jaxen and of the web platform.

use std::path::Path;

use quick_dom::xpath::{Context, Options, Selected, Value, XPath};
use quick_dom::{Builder, Document, Element, Error, InputSource, Parser, Replay};

use super::{Fallible, Tally};

pub(super) const JAXEN: &str = "jaxen";
pub(super) const WPT: &str = "wpt";
const KIND: &str = "xpath";
const NEEDS_EXTENSION: &str = "that need more than XPath 1.0";

/// What jaxen's runner adds to XPath: five functions and a variable.
const EXTENSIONS: [&str; 6] =
    ["evaluate(", "document(", "upper-case(", "lower-case(", "ends-with(", "$artist"];
const JAXEN_VARIABLES: &str = "https://github.com/jaxen-xpath/jaxen/test-harness/var";

fn load(path: &Path) -> Result<Document, Error> {
    Parser::new().external_entities(true).parse(InputSource::from_path(path))
}

/// An expression with the prefixes that are in scope where a suite writes it.
fn compile(expression: &str, at: Element<'_>) -> Result<XPath, Error> {
    let prefixed = at.namespaces().filter_map(|(prefix, uri)| Some((prefix?, uri)));
    prefixed
        .fold(Options::new(), |all, (prefix, uri)| all.namespace(prefix, uri))
        .compile(expression)
}

fn expect_equal<T: PartialEq + std::fmt::Debug>(expected: T, found: T) -> Fallible<()> {
    if expected == found {
        Ok(())
    } else {
        Err(format!("expected {expected:?}, got {found:?}").into())
    }
}

pub(super) fn run_jaxen(folder: &Path, tally: &mut Tally) -> Fallible<()> {
    let list = load(&folder.join("xml/test/tests.xml"))?;
    let cases = list
        .as_node()
        .descendants_named("*")
        .filter(|element| matches!(element.tag_name(), "test" | "valueOf"));
    for (number, case) in cases.enumerate() {
        let outwards = || {
            [case].into_iter().chain(case.ancestors().filter_map(|ancestor| ancestor.as_element()))
        };
        if outwards().any(|element| {
            EXTENSIONS.iter().any(|name| element.get_attribute("select").contains(name))
        }) {
            tally.leave_out(JAXEN, NEEDS_EXTENSION);
            continue;
        }
        let url = outwards()
            .find_map(|element| element.attribute("url"))
            .ok_or("a case has no document")?;
        let mut way: Vec<_> =
            outwards().filter(|element| element.has_attribute("select")).collect();
        way.reverse();
        let id = format!("jaxen-{number} {}", case.get_attribute("select"));
        let run = || check_jaxen(&way, Context::new(&load(&folder.join(url))?));
        tally.run(JAXEN, KIND, &id, || run().map_err(|error| error.to_string()));
    }
    tally.check_totals(JAXEN, &[(KIND, 276), (NEEDS_EXTENSION, 20)]);
    Ok(())
}

/// The last of `way` is the case. Each before it selects the contexts of the next.
fn check_jaxen(way: &[Element<'_>], mut context: Context<'_>) -> Fallible<()> {
    let (&step, rest) = way.split_first().ok_or("a case has no expression")?;
    for holder in step.ancestors().filter_map(|ancestor| ancestor.as_element()) {
        for variable in
            holder.attributes().filter(|attr| attr.namespace_uri() == Some(JAXEN_VARIABLES))
        {
            context = context.variable(variable.local_name().unwrap_or_default(), variable.value());
        }
    }
    let value =
        compile(step.get_attribute("select"), step).and_then(|xpath| xpath.evaluate(context));
    if !rest.is_empty() {
        let value = value?;
        let nodes = value.as_nodes().filter(|nodes| !nodes.is_empty()).ok_or("no context node")?;
        return nodes.iter().try_for_each(|node| check_jaxen(rest, node.into()));
    }
    match (step.tag_name(), step.parse_optional_attribute("count")?) {
        _ if step.has_attribute("exception") => expect_equal(true, value.is_err()),
        ("valueOf", _) => expect_equal(&*step.text_content(), &value?.string()),
        (_, Some(count)) => expect_equal(count, value?.as_nodes().map_or(1, |nodes| nodes.len())),
        (_, None) => Ok(value.map(drop::<Value<'_>>)?),
    }
}

pub(super) fn run_wpt(list: &Path, tally: &mut Tally) -> Fallible<()> {
    // Its `xml:id` values repeat, which only validation would mind.
    let list = load(list)?;
    for (number, case) in list.root()?.children_named("test").enumerate() {
        tally.run(WPT, KIND, &format!("wpt-{number}"), || {
            check_wpt(case).map_err(|error| error.to_string())
        });
    }
    tally.check_totals(WPT, &[(KIND, 1024)]);
    Ok(())
}

fn check_wpt(case: Element<'_>) -> Fallible<()> {
    let mut builder = Builder::new();
    Replay::new(case.required_child("tree")?.required_child("*")?).run(&mut builder)?;
    let document = builder.finish()?;
    let result = case.required_child("result")?;
    let text = |name| result.required_child(name).map(|child| child.text_content());
    let namespace = text("namespace")?;
    let local = text("localname")?;
    let nth = text("nth")?.parse()?;
    let expected = document
        .get_elements_by_tag_name_ns(&*namespace, &local)
        .nth(nth)
        .ok_or("no such element")?;
    let xpath = compile(&case.required_child("xpath")?.text_content(), case)?;
    let ids = |node: Selected<'_>| node.id();
    expect_equal(vec![expected.id()], document.select(&xpath)?.iter().map(ids).collect())?;
    expect_equal(Some(expected.id()), document.select_first(&xpath)?.map(ids))
}
