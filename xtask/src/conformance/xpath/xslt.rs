//! Just enough of XSLT 1.0 to run Xalan's cases for XPath.

use std::path::Path;

use quick_dom::xpath::{Context, NodeSet, Selected, Value};
use quick_dom::{Document, Element, InputSource, Node, NodeType, Parser, sax};

use super::{compile, expect_equal, load};
use crate::conformance::Fallible;

const XSLT: &str = "http://www.w3.org/1999/XSL/Transform";

type Variables<'a> = Vec<(String, Value<'a>)>;

/// A result tree, as far as it is compared: expanded names, sorted attributes and text.
#[derive(Debug, PartialEq)]
enum Piece {
    Start(String, Vec<(String, String)>),
    Text(String),
    End,
}

#[derive(Default)]
struct Outcome(Vec<Piece>);

impl Outcome {
    fn start(
        &mut self,
        element: Element<'_>,
        mut value: impl FnMut(&str) -> Fallible<String>,
    ) -> Fallible<()> {
        let name = |node: Node<'_>| {
            format!("{{{}}}{}", node.namespace_uri().unwrap_or(""), node.local_name().unwrap_or(""))
        };
        let is_data = |uri| !matches!(uri, Some(XSLT | sax::XMLNS_NAMESPACE));
        let attributes = element.attributes().filter(|attr| is_data(attr.namespace_uri()));
        let mut attributes = attributes
            .map(|attr| Ok((name(*attr), value(attr.value())?)))
            .collect::<Fallible<Vec<_>>>()?;
        attributes.sort();
        self.0.push(Piece::Start(name(*element), attributes));
        Ok(())
    }

    fn text(&mut self, text: &str) {
        match self.0.last_mut() {
            Some(Piece::Text(before)) => before.push_str(text),
            _ if text.is_empty() => {}
            _ => self.0.push(Piece::Text(text.to_owned())),
        }
    }

    fn copy(&mut self, parent: Node<'_>) -> Fallible<()> {
        for child in parent.child_nodes() {
            if let Some(element) = child.as_element() {
                self.start(element, |value| Ok(value.to_owned()))?;
                self.copy(child)?;
                self.0.push(Piece::End);
            } else if is_text(child) {
                self.text(&child.text_content());
            }
        }
        Ok(())
    }

    /// Without the space outside the root, or with `is_indented` beside any tag.
    fn trimmed(self, is_indented: bool) -> Vec<Piece> {
        let mut depth = 0;
        let trim = |piece| match piece {
            Piece::Text(text) if is_indented || depth == 0 => {
                Some(text.trim().to_owned()).filter(|trimmed| !trimmed.is_empty()).map(Piece::Text)
            }
            piece => {
                depth +=
                    i32::from(matches!(piece, Piece::Start(..))) - i32::from(piece == Piece::End);
                Some(piece)
            }
        };
        self.0.into_iter().filter_map(trim).collect()
    }
}

fn is_text(node: Node<'_>) -> bool {
    matches!(node.node_type(), NodeType::Text | NodeType::CdataSection)
}

/// One alternative of a template's pattern.
struct Rule<'a> {
    template: Element<'a>,
    matches: NodeSet<'a>,
    priority: f64,
}

#[derive(Clone, Copy)]
struct Focus<'a> {
    node: Selected<'a>,
    position: usize,
    size: usize,
}

struct Transform<'a> {
    rules: Vec<Rule<'a>>,
    globals: Variables<'a>,
}

pub(super) fn check(stylesheet: &Path, input: &Path, expected: &Path) -> Fallible<()> {
    let parser = Parser::new().keep_comments(false).keep_cdata(false).keep_entity_references(false);
    let stylesheet = parser.parse(InputSource::from_path(stylesheet))?;
    let input = load(input)?;
    let stylesheet = stylesheet.root()?;
    let root = input.select("/")?;
    let mut outcome = Outcome::default();
    Transform::new(stylesheet, &input)?.apply(&root, "", &mut outcome)?;

    let mut home = Document::new();
    let mut gold = Outcome::default();
    let content = home.parse_fragment(home.id(), InputSource::from_path(expected))?;
    gold.copy(home.node(content)?)?;
    let is_indented = stylesheet.select_boolean("*/@indent = 'yes'")?;
    expect_equal(gold.trimmed(is_indented), outcome.trimmed(is_indented))
}

/// Cuts a text at each `mark` that is outside brackets and quotes.
fn split_outside(text: &str, mark: char) -> impl Iterator<Item = &str> {
    let mut depth = 0;
    let mut quote = None;
    text.split(move |c| {
        match (quote, c) {
            (Some(open), _) if open == c => quote = None,
            (None, '"' | '\'') => quote = Some(c),
            (None, '[' | '(') => depth += 1,
            (None, ']' | ')') => depth -= 1,
            _ => {}
        }
        c == mark && depth == 0 && quote.is_none()
    })
}

/// XSLT 1.0 §5.5.
fn default_priority(pattern: &str) -> f64 {
    let test = pattern.rsplit("::").next().unwrap_or(pattern).trim_start_matches('@').trim();
    match test {
        _ if pattern.contains(['/', '[']) || pattern.starts_with("id(") => 0.5,
        _ if test.ends_with(":*") => -0.25,
        _ if test == "*" || test.ends_with("()") => -0.5,
        _ => 0.0,
    }
}

fn evaluate<'a>(
    expression: &str,
    at: Element<'_>,
    focus: Focus<'a>,
    variables: &Variables<'a>,
) -> Fallible<Value<'a>> {
    let context = Context::new(focus.node).position(focus.position, focus.size);
    let context =
        variables.iter().fold(context, |all, (name, value)| all.variable(name, value.clone()));
    Ok(compile(expression, at)?.evaluate(context)?)
}

fn nodes(value: Value<'_>) -> Fallible<NodeSet<'_>> {
    Ok(value.as_nodes().ok_or("expected nodes")?.clone())
}

fn each<'a>(nodes: &NodeSet<'a>) -> impl Iterator<Item = Focus<'a>> {
    nodes.iter().zip(1..).map(|(node, position)| Focus { node, position, size: nodes.len() })
}

/// An attribute value template, whose expressions stand in braces.
fn fill(mut template: &str, value: impl Fn(&str) -> Fallible<String>) -> Fallible<String> {
    let mut filled = String::new();
    while let Some((before, rest)) = template.split_once('{') {
        let expression = split_outside(rest, '}').next().unwrap_or(rest);
        filled += &(before.to_owned() + &value(expression)?);
        template = rest.get(expression.len() + 1..).ok_or("a brace is not closed")?;
    }
    Ok(filled + template)
}

impl<'a> Transform<'a> {
    fn new(stylesheet: Element<'a>, input: &'a Document) -> Fallible<Self> {
        let root = Focus { node: input.select_first("/")?.ok_or("no root")?, position: 1, size: 1 };
        let mut rules = Vec::new();
        let mut globals = Variables::new();
        for variable in stylesheet.children_named((XSLT, "variable")) {
            let value =
                evaluate(variable.attribute("select").unwrap_or("''"), variable, root, &globals)?;
            globals.push((variable.get_attribute("name").to_owned(), value));
        }
        for template in stylesheet
            .children_named((XSLT, "template"))
            .filter(|template| template.has_attribute("match"))
        {
            for pattern in split_outside(template.get_attribute("match"), '|').map(str::trim) {
                let start =
                    if pattern.starts_with('/') || pattern.starts_with("id(") { "" } else { "//" };
                let matches =
                    nodes(evaluate(&format!("{start}{pattern}"), template, root, &globals)?)?;
                let priority = template
                    .parse_optional_attribute("priority")?
                    .unwrap_or(default_priority(pattern));
                rules.push(Rule { template, matches, priority });
            }
        }
        Ok(Transform { rules, globals })
    }

    fn apply(&self, nodes: &NodeSet<'a>, mode: &str, out: &mut Outcome) -> Fallible<()> {
        for focus in each(nodes) {
            let node = focus.node;
            let fits = |rule: &&Rule<'a>| {
                rule.template.get_attribute("mode") == mode
                    && rule.matches.iter().any(|matched| matched == node)
            };
            match self.rules.iter().filter(fits).max_by(|a, b| a.priority.total_cmp(&b.priority)) {
                Some(rule) => self.run(rule.template, focus, self.globals.clone(), out)?,
                None if is_text(*node) || node.as_attr().is_some() => {
                    out.text(&node.text_content())
                }
                None => self.apply(&node.select("node()")?, mode, out)?,
            }
        }
        Ok(())
    }

    fn run(
        &self,
        body: Element<'a>,
        focus: Focus<'a>,
        mut variables: Variables<'a>,
        out: &mut Outcome,
    ) -> Fallible<()> {
        for child in body.child_nodes() {
            let Some(element) = child.as_element() else {
                let text = child.text_content();
                if is_text(child)
                    && (!text.trim_ascii().is_empty()
                        || body.select_boolean(
                            "ancestor-or-self::*[@xml:space][1]/@xml:space = 'preserve'",
                        )?)
                {
                    out.text(&text);
                }
                continue;
            };
            let value_of = |expression: &str| evaluate(expression, element, focus, &variables);
            let selected = || value_of(element.attribute("select").unwrap_or("node()"));
            let holds = |branch: Element<'_>| {
                branch
                    .attribute("test")
                    .map_or(Ok(true), |test| value_of(test).map(|value| value.boolean()))
            };
            let name =
                if element.namespace_uri() == Some(XSLT) { element.local_name() } else { None };
            match name {
                Some("text") => out.text(&element.text_content()),
                Some("value-of") => out.text(&selected()?.string()),
                Some("variable") => {
                    variables.push((element.get_attribute("name").to_owned(), selected()?))
                }
                Some("apply-templates") => {
                    self.apply(&nodes(selected()?)?, element.get_attribute("mode"), out)?
                }
                Some("for-each") => each(&nodes(selected()?)?)
                    .try_for_each(|focus| self.run(element, focus, variables.clone(), out))?,
                Some(name @ ("if" | "choose")) => {
                    let branches = if name == "if" {
                        vec![element]
                    } else {
                        element.child_elements().collect()
                    };
                    for branch in branches {
                        if holds(branch)? {
                            self.run(branch, focus, variables.clone(), out)?;
                            break;
                        }
                    }
                }
                Some(other) => return Err(format!("the runner has no xsl:{other}").into()),
                None => {
                    out.start(element, |template| {
                        fill(template, |expression| Ok(value_of(expression)?.string()))
                    })?;
                    self.run(element, focus, variables.clone(), out)?;
                    out.0.push(Piece::End);
                }
            }
        }
        Ok(())
    }
}
