//! What counts in a result, for each of the list's four ways to compare.

use percent_encoding::percent_decode_str;
use quick_dom::{Document, Element, Node, NodeType};
use quick_sax::syntax::words;

use crate::conformance::{Fallible, without_declaration};

/// The tags and the texts of a result. Two results are the same if these are.
pub(super) fn comparable(result: &str, way: &str) -> Fallible<Vec<String>> {
    let result = result.replace("\r\n", "\n");
    let result = without_declaration(&result).trim();
    match way {
        "text" => Ok(vec![result.to_owned()]),
        "html" => Ok(html_parts(&without_doctype(result))),
        "xml" | "indented" => {
            let document =
                Document::parse(format!("<all>{}</all>", without_doctype(result).trim()))?;
            let mut parts = Vec::new();
            add_content(document.root()?, way == "indented", &mut parts);
            Ok(parts)
        }
        other => Err(format!("the runner cannot compare as {other}").into()),
    }
}

fn without_doctype(result: &str) -> String {
    let Some(start) = result.to_ascii_uppercase().find("<!DOCTYPE") else {
        return result.to_owned();
    };
    let (before, doctype) = result.split_at(start);
    let after = doctype.split_once('>').map_or("", |(_, after)| after);
    format!("{}{}", before.trim_end(), after.trim_start())
}

fn collapsed(text: &str) -> String {
    Vec::from_iter(words(text)).join(" ")
}

fn add_text(text: &str, is_indented: bool, parts: &mut Vec<String>) {
    let text = if is_indented { collapsed(text) } else { text.to_owned() };
    if !text.is_empty() {
        parts.push(text);
    }
}

fn expanded_name(node: Node<'_>) -> String {
    format!(
        "{{{}}}{}",
        node.namespace_uri().unwrap_or_default(),
        node.local_name().unwrap_or_default()
    )
}

fn add_content(parent: Element<'_>, is_indented: bool, parts: &mut Vec<String>) {
    let mut text = String::new();
    for child in parent.child_nodes() {
        if matches!(child.node_type(), NodeType::Text | NodeType::CdataSection) {
            text.push_str(&child.text_content());
            continue;
        }
        add_text(&std::mem::take(&mut text), is_indented, parts);
        let Some(element) = child.as_element() else {
            parts.push(format!("<{} {}>", child.node_name(), child.text_content()));
            continue;
        };
        let attributes = element
            .attributes()
            .filter(|attribute| attribute.name().split(':').next() != Some("xmlns"));
        let mut attributes = Vec::from_iter(
            attributes
                .map(|attribute| format!("{}={}", expanded_name(*attribute), attribute.value())),
        );
        attributes.sort();
        parts.push(format!("<{} {attributes:?}>", expanded_name(child)));
        add_content(element, is_indented, parts);
        parts.push("</>".to_owned());
    }
    add_text(&text, is_indented, parts);
}

/// HTML is not XML, so this only cuts it at its tags.
fn html_parts(html: &str) -> Vec<String> {
    let tag = regex_lite::Regex::new(r#"<(/?[A-Za-z][^\s/>]*)((?:"[^"]*"|'[^']*'|[^>])*)>"#)
        .expect("the pattern is right");
    let attribute =
        regex_lite::Regex::new(r#"([^\s=/]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S+)))?"#)
            .expect("the pattern is right");
    let mut parts = Vec::new();
    let mut end = 0;
    for found in tag.captures_iter(html) {
        let whole = found.get(0).expect("a match has its whole");
        add_text(&unescaped(&html[end..whole.start()]), true, &mut parts);
        end = whole.end();
        let mut attributes = Vec::from_iter(attribute.captures_iter(&found[2]).map(|found| {
            let value =
                found.iter().skip(2).flatten().next().map_or(&found[1], |value| value.as_str());
            let value = unescaped(value);
            format!(
                "{}={}",
                found[1].to_lowercase(),
                percent_decode_str(&value).decode_utf8_lossy()
            )
        }));
        attributes.sort();
        let name = found[1].to_lowercase();
        if name != "meta" || !found[2].contains("charset") {
            parts.push(format!("<{name} {attributes:?}>"));
        }
        if found[2].ends_with('/') {
            parts.push(format!("</{name} []>"));
        }
    }
    add_text(&unescaped(&html[end..]), true, &mut parts);
    parts
}

fn unescaped(html: &str) -> String {
    html_escape::decode_html_entities(html).into_owned()
}
