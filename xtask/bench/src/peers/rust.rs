//! The Rust peers. Those that take a `&str` pay for simdutf8 inside the timing.

use std::hint::black_box;

use quick_xml::events::Event;
use quick_xml::{NsReader, XmlVersion};
use uppsala::{NodeKindTag, PullEvent, PullParser};

fn text(bytes: &[u8]) -> Option<&str> {
    simdutf8::basic::from_utf8(bytes).ok()
}

pub fn ns_reader(bytes: &[u8]) -> Option<usize> {
    let mut reader = NsReader::from_reader(bytes);
    let mut sum = 0;
    let mut depth = 0;
    loop {
        let event = reader.read_event().ok()?;
        depth +=
            i32::from(matches!(event, Event::Start(_))) - i32::from(matches!(event, Event::End(_)));
        match event {
            Event::Start(tag) | Event::Empty(tag) => {
                sum += black_box(reader.resolver().resolve_element(tag.name())).1.as_ref().len();
                for attribute in tag.attributes() {
                    let attribute = attribute.ok()?;
                    if attribute.key.as_namespace_binding().is_none() {
                        sum += black_box(reader.resolver().resolve_attribute(attribute.key))
                            .1
                            .as_ref()
                            .len();
                        sum += attribute.normalized_value(XmlVersion::Implicit1_0).ok()?.len();
                    }
                }
            }
            Event::Text(text) if depth > 0 => sum += text.xml10_content().len(),
            Event::CData(text) => sum += text.xml10_content().len(),
            Event::GeneralRef(reference) => {
                sum += reference.resolve_char_ref().ok()?.map_or(1, char::len_utf8)
            }
            Event::Eof => return Some(sum),
            _ => {}
        }
    }
}

pub fn roxmltree(bytes: &[u8]) -> Option<usize> {
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let document = roxmltree::Document::parse_with_options(text(bytes)?, options).ok()?;
    let mut sum = 0;
    for node in document.descendants() {
        if node.is_element() {
            sum += node.tag_name().name().len();
            sum += node
                .attributes()
                .map(|attribute| attribute.name().len() + attribute.value().len())
                .sum::<usize>();
        } else if node.is_text() {
            sum += node.text()?.len();
        }
    }
    Some(sum)
}

pub fn uppsala_pull(bytes: &[u8]) -> Option<usize> {
    let mut parser = PullParser::new(text(bytes)?);
    let mut sum = 0;
    while let Some(event) = parser.next_event().ok()? {
        match event {
            PullEvent::StartElement { name, attributes, .. } => {
                sum += name.local_name.len();
                sum += attributes
                    .iter()
                    .map(|attribute| attribute.name.local_name.len() + attribute.value.len())
                    .sum::<usize>();
            }
            PullEvent::Text { content, .. } | PullEvent::CData { content, .. } => {
                sum += content.len()
            }
            _ => {}
        }
    }
    Some(sum)
}

fn uppsala_sum(document: &uppsala::Document<'_>) -> Option<usize> {
    let mut sum = 0;
    let mut stack = vec![document.children_iter(document.root())];
    while let Some(children) = stack.last_mut() {
        let Some(id) = children.next() else {
            stack.pop();
            continue;
        };
        match document.node_kind_tag_of(id)? {
            NodeKindTag::Element => {
                sum += document.element_qname_parts(id)?.2.len();
                document.for_each_attribute(id, |_, local, value| sum += local.len() + value.len());
                stack.push(document.children_iter(id));
            }
            NodeKindTag::Text | NodeKindTag::CData => sum += document.text_content(id)?.len(),
            _ => {}
        }
    }
    Some(sum)
}

pub fn uppsala_read_only(bytes: &[u8]) -> Option<usize> {
    uppsala_sum(&uppsala::parse(text(bytes)?).ok()?)
}

pub fn uppsala_editable(bytes: &[u8]) -> Option<usize> {
    let mut document = uppsala::parse(text(bytes)?).ok()?;
    // The first mutable access converts the whole tree.
    black_box(document.element_mut(document.document_element()?));
    uppsala_sum(&document)
}

/// It only finds the tags, so it has no sum to give but their number.
pub fn simdxml_index(bytes: &[u8]) -> Option<usize> {
    Some(simdxml::parse(bytes).ok()?.tag_count())
}
