//! Setting text and values.

use std::collections::HashSet;

use quick_dom::xpath::{Context, Value, XPath};
use quick_dom::{Document, Element, Error, ErrorKind, NodeId, NodeType};
use quick_sax::error::{Quoted, Remedy};

use super::{Edit, Target};
use crate::job::Job;
use crate::options::{Bindings, Reading, mistakes};
use crate::status::Aborted;

pub(crate) enum NewValue<'a> {
    Text(&'a str),
    /// It is evaluated at each match.
    Computed(Box<XPath>),
}

impl<'a> NewValue<'a> {
    pub(crate) fn of(
        argument: &'a str,
        is_expression: bool,
        bindings: &Bindings,
        reading: &Reading,
    ) -> Result<Self, Aborted> {
        if is_expression {
            return Ok(NewValue::Computed(bindings.compile_value(argument, reading)?.into()));
        }
        if let Some(doubt) = mistakes::doubt_about_value(argument) {
            reading.warn(doubt)?;
        }
        Ok(NewValue::Text(argument))
    }
}

pub(crate) struct Set<'a> {
    value: NewValue<'a>,
    creates_path: bool,
    /// For each branch of the expression that ends in `/@name`: the elements that lack it, and that name.
    missing_attributes: Vec<(XPath, String)>,
}

impl<'a> Set<'a> {
    pub(crate) fn new(xpath: &XPath, value: NewValue<'a>, creates_path: bool) -> Self {
        Set { value, creates_path, missing_attributes: xpath.missing_attributes() }
    }

    /// Gives the new attributes. One whose value is still to be computed is empty.
    fn create_attributes(
        &self,
        missing: Vec<(NodeId, &str)>,
        target: &Target<'_>,
        document: &mut Document,
        job: &mut Job<'_>,
    ) -> Result<Vec<NodeId>, Error> {
        if let Some(&(first, name)) = missing.first().filter(|_| !self.creates_path)
            && let Some(meant) = near_name(document.element(first)?, name)
        {
            job.warn_that(format!(
                "the attribute {name} is new, beside {meant}; give --create if that is meant"
            ));
        }
        let value = if let NewValue::Text(text) = self.value { text } else { "" };
        let mut created = Vec::new();
        for (element, name) in missing {
            let name = target.xpath.name_at(name, document.node(element)?, true);
            created.push(document.edit(element)?.into_attribute(name, value)?);
        }
        Ok(created)
    }
}

impl Edit for Set<'_> {
    fn apply(
        &self,
        target: &Target<'_>,
        document: &mut Document,
        job: &mut Job<'_>,
    ) -> Result<bool, Error> {
        let has_created = self.creates_path
            && !target.passes_over(document)
            && !document.create_path(target.xpath)?.is_empty();

        // Both are found before any change, which could make a test such as `[not(@k)]` fail.
        let mut matches = target.parts(document)?;
        let mut missing = Vec::new();
        for (lacking, name) in &self.missing_attributes {
            missing.extend(
                target
                    .select_by(lacking, document)?
                    .ids()
                    .into_iter()
                    .map(|element| (element, &**name)),
            );
        }
        let created = self.create_attributes(missing, target, document, job)?;
        let has_new_attribute = !created.is_empty();
        let has_matched = !matches.is_empty() || has_new_attribute;
        warn_of_lost_elements(&matches, document, job)?;

        // From the end, so that what lies inside another match is still there.
        match &self.value {
            NewValue::Text(text) => {
                matches.iter().rev().try_for_each(|parts| set(document, parts, text))?
            }
            NewValue::Computed(expression) => {
                matches.extend(created.into_iter().map(|attribute| vec![attribute]));
                let values = compute(expression, &mut matches, document)?;
                matches
                    .iter()
                    .zip(values)
                    .rev()
                    .try_for_each(|(parts, value)| set(document, parts, &value))?;
            }
        }
        // As for `add[@key = "B"]/@key`, where each run would add one more element.
        if has_created && !has_new_attribute && target.select(document)?.is_empty() {
            let message = format!(
                "{} would not match the value that it is to get, so it is not made",
                target.xpath.as_str()
            );
            return Err(Error::new(ErrorKind::Expression, message));
        }
        Ok(has_matched)
    }

    fn help_if_no_match(&self) -> Option<&'static str> {
        let help = "--create makes no root, no step after //, and no step with another test than [@a=\"v\"], [b=\"v\"] or [1]";
        self.creates_path.then_some(help)
    }
}

/// Puts the matches into document order, and gives the value for each. All see the document as it was.
fn compute(
    expression: &XPath,
    matches: &mut [Vec<NodeId>],
    document: &Document,
) -> Result<Vec<String>, Error> {
    let order = |one, other| document.node(one).ok()?.document_order(document.node(other).ok()?);
    matches.sort_by(|one, other| order(one[0], other[0]).expect("the matches are in one tree"));
    let skipped: HashSet<_> =
        document.skipped_references().map(|reference| reference.node_name()).collect();
    let mut values = Vec::new();
    for (position, parts) in (1..).zip(&*matches) {
        let node = document.node(parts[0])?;
        let value = expression.evaluate(Context::new(node).position(position, matches.len()))?;
        let text = value.string();
        let refuse = |fault: &str| {
            Error::new(
                ErrorKind::Expression,
                format!("at {}, {} {fault}", node.path(), expression.as_str()),
            )
        };
        match value {
            Value::Number(number) if !number.is_finite() => {
                return Err(refuse(&format!(
                    "gives {text}; the value there is {}",
                    Quoted(&node.text_content())
                )));
            }
            Value::Nodes(nodes) if nodes.is_empty() => {
                return Err(refuse(
                    "finds nothing; a text needs quotes, and string(...) allows an empty value",
                ));
            }
            _ => {}
        }
        let mut references =
            text.split('&').skip(1).filter_map(|rest| Some(rest.split_once(';')?.0));
        if let Some(name) = references.find(|name| skipped.contains(name)) {
            return Err(refuse(&format!(
                "would turn &{name}; into text, since its entity was not read"
            ))
            .with_remedy(Remedy::ReadEntity));
        }
        values.push(text);
    }
    Ok(values)
}

fn warn_of_lost_elements(
    matches: &[Vec<NodeId>],
    document: &Document,
    job: &mut Job<'_>,
) -> Result<(), Error> {
    for parts in matches {
        let node = document.node(parts[0])?;
        if let Some(child) = node.first_element_child() {
            job.warn_that(format!(
                "the text replaces the elements in {}, such as <{}>",
                node.path(),
                child.tag_name()
            ));
            break;
        }
    }
    Ok(())
}

/// An attribute that the element has, of which `name` looks like a slip.
fn near_name<'d>(element: Element<'d>, name: &str) -> Option<&'d str> {
    const SHORTEST: usize = 4;
    let is_near = |known: &&str| {
        // `line1` and `line2` are two names, and no slip.
        let is_numbered = name.ends_with(|last: char| last.is_ascii_digit());
        name.len() >= SHORTEST
            && !is_numbered
            && known.len().abs_diff(name.len()) <= 1
            && strsim::osa_distance(known, name) == 1
    };
    element.ordinary_attributes().map(|attribute| attribute.name()).find(is_near)
}

/// Text beside CDATA is one match with several `parts`.
fn set(document: &mut Document, parts: &[NodeId], value: &str) -> Result<(), Error> {
    let nodes = parts.iter().map(|&id| document.node(id)).collect::<Result<Vec<_>, _>>()?;
    let has_markup = nodes[0].child_nodes().any(|child| {
        matches!(
            child.node_type(),
            NodeType::Element | NodeType::Comment | NodeType::ProcessingInstruction
        )
    });
    // A value that is already right keeps its spelling.
    if !has_markup && String::from_iter(nodes.iter().map(|node| node.text_content())) == value {
        return Ok(());
    }
    // A reference that was skipped cannot hold the text, so a new node takes its place.
    let holder = if nodes[0].node_type() == NodeType::EntityReference {
        let parent = nodes[0].parent_node().expect("a match is in the tree").id();
        let text = document.create_text_node("")?;
        document.insert_before(parent, text, Some(parts[0]))?;
        text
    } else {
        parts[0]
    };
    document.set_text_content(holder, value)?;
    for &part in parts.iter().filter(|&&part| part != holder) {
        document.unlink(part)?;
    }
    Ok(())
}
