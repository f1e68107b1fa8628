//! Whether it would show if a function were called less often than the stylesheet says.

use crate::source::{Child, Element};

/// These send a message, or run what we cannot see from here.
const WITH_EFFECTS: [&str; 4] = ["apply-templates", "call-template", "evaluate", "message"];

/// Whether its body may send a message, or tell one new node from another. That is how stylesheets make unique names:
///
/// ```xml
/// <xsl:variable name="node"><x/></xsl:variable>
/// <xsl:sequence select="generate-id($node)"/>
/// ```
pub(super) fn may_have_effects(function: &Element) -> bool {
    let tells_nodes_apart = |text: &str| text.contains("generate-id");
    let mut unseen = vec![function];
    while let Some(element) = unseen.pop() {
        if WITH_EFFECTS.contains(&element.keyword())
            || element.attributes().any(|(_, value)| tells_nodes_apart(value))
        {
            return true;
        }
        for child in element.children() {
            match child {
                Child::Element(inner) => unseen.push(inner),
                Child::Text(text) if tells_nodes_apart(text) => return true,
                Child::Text(_) => {}
            }
        }
    }
    false
}
