//! Our own crates at the benchmark's work: summing the lengths of local names, values and text.

use std::cell::RefCell;
use std::hint::black_box;
use std::pin::pin;
use std::task::{self, Poll, Waker};

use quick_dom::Node;
use quick_dom::{Document, NodeType, Replay, WriteOptions, XMLNS_NAMESPACE};
use quick_sax::asynchronous::TokioIo;
use quick_sax::pull::Event;
use quick_sax::{Attributes, ContentHandler, Context, Flow, InputSource, Name, Parser, Tape};

use crate::race::Job;

struct Sum(usize);

impl ContentHandler for Sum {
    fn start_element(&mut self, _: &Context, name: Name, attributes: &Attributes) -> Flow {
        self.0 += name.local_name().len();
        for attribute in attributes {
            self.0 += attribute.name().local_name().len() + attribute.value().len();
        }
        Ok(())
    }

    fn characters(&mut self, _: &Context, text: &str) -> Flow {
        self.0 += text.len();
        Ok(())
    }

    fn ignorable_whitespace(&mut self, cx: &Context, text: &str) -> Flow {
        self.characters(cx, text)
    }
}

fn sum(parser: Parser, input: InputSource) -> Option<usize> {
    let mut sum = Sum(0);
    parser.parse(input, &mut sum).ok().map(|()| sum.0)
}

pub fn slice(bytes: &[u8]) -> Option<usize> {
    sum(Parser::new(), bytes.into())
}

pub fn reader(bytes: &[u8]) -> Option<usize> {
    sum(Parser::new(), InputSource::from_reader(bytes))
}

pub fn repairing(bytes: &[u8]) -> Option<usize> {
    sum(Parser::new().repair(true), bytes.into())
}

/// Damages the list first, so that the checksum of the sound one shows whether anything was lost.
pub fn repairing_records(bytes: &[u8]) -> Job<'_> {
    let mut damaged = String::new();
    for (index, record) in String::from_utf8_lossy(bytes).split_inclusive("</item>").enumerate() {
        damaged += if index % 100 == 50 { record.trim_end_matches("</item>") } else { record };
    }
    Job::summing(move || repairing(damaged.as_bytes()))
}

pub fn validating(bytes: &[u8]) -> Option<usize> {
    sum(Parser::new().validation(true), bytes.into())
}

pub fn fed(bytes: &[u8]) -> Option<usize> {
    let mut sum = Sum(0);
    let mut parser = Parser::new().incremental(&mut sum);
    bytes
        .chunks(4096)
        .try_for_each(|chunk| parser.feed(chunk))
        .and_then(|()| parser.close())
        .ok()?;
    Some(sum.0)
}

pub fn taped(bytes: &[u8]) -> Option<usize> {
    let mut sum = Sum(0);
    let mut parse = Parser::new().progressive(bytes, Tape::with_limit(1000)).ok()?;
    let mut has_more = true;
    while has_more {
        has_more = parse.step().ok()?;
        parse.handler_mut().play(&mut sum).ok()?;
    }
    Some(sum.0)
}

pub fn pulled(bytes: &[u8]) -> Option<usize> {
    let mut reader = Parser::new().pull(bytes).ok()?;
    let mut sum = 0;
    while let Some(event) = reader.next().ok()? {
        sum += size_of_event(event);
    }
    Some(sum)
}

pub fn pulled_under_tokio(bytes: &[u8]) -> Option<usize> {
    let mut reader = Parser::new().pull_async(TokioIo::new(bytes));
    let mut sum = 0;
    let read = async {
        while let Some(event) = reader.next().await.ok()? {
            sum += size_of_event(event);
        }
        Some(sum)
    };
    to_end(read)
}

/// A slice is always ready, so no runtime is needed. A reader only yields now and then.
pub fn to_end<T>(future: impl Future<Output = T>) -> T {
    let mut future = pin!(future);
    let mut cx = task::Context::from_waker(Waker::noop());
    loop {
        if let Poll::Ready(output) = future.as_mut().poll(&mut cx) {
            return output;
        }
    }
}

#[inline(always)]
fn size_of_event(event: Event<'_>) -> usize {
    match event {
        Event::Start(tag) => {
            let attributes = tag.attributes().iter();
            let attributes = attributes
                .map(|attribute| attribute.name().local_name().len() + attribute.value().len());
            tag.local_name().len() + attributes.sum::<usize>()
        }
        Event::Text(text) => text.len(),
        _ => 0,
    }
}

pub fn tree(bytes: &[u8]) -> Option<usize> {
    walk(&Document::parse(bytes).ok()?)
}

pub fn tree_by_kept_parser(bytes: &[u8]) -> Job<'_> {
    let parser = RefCell::new(quick_dom::Parser::new().for_messages());
    Job::summing(move || walk(&parser.borrow_mut().parse(black_box(bytes)).ok()?))
}

pub fn tree_on_two_threads(bytes: &[u8]) -> Option<usize> {
    walk(&quick_dom::Parser::new().threads(2).parse(bytes).ok()?)
}

pub fn tree_that_preserves(bytes: &[u8]) -> Option<usize> {
    walk(&quick_dom::Parser::new().preserve(true).parse(bytes).ok()?)
}

/// Writes a preserved tree in which one attribute has been set, and then removed for the checksum.
pub fn writer_after_an_edit(bytes: &[u8]) -> Job<'_> {
    let edited = || {
        let mut document = quick_dom::Parser::new().preserve(true).parse(bytes).ok()?;
        let last = document.as_node().descendants().filter_map(Node::as_element).last()?.id();
        document.set_attribute(last, "edited", "yes").ok()?;
        document.remove_attribute(last, "edited").ok()?;
        Some(document)
    };
    let document = edited();
    Job::writing(move || document.as_ref()?.to_xml().ok())
}

pub fn tree_with_locations(bytes: &[u8]) -> Option<usize> {
    walk(&quick_dom::Parser::new().locations(true).parse(bytes).ok()?)
}

pub fn replay(bytes: &[u8]) -> Job<'_> {
    let document = Document::parse(bytes).ok();
    Job::summing(move || {
        let mut sum = Sum(0);
        Replay::new(document.as_ref()?).run(&mut sum).ok().map(|()| sum.0)
    })
}

/// The root's children as records. Its own name and the line end before each child are added, so
/// that the sum is that of the whole of a generated list.
pub fn records(bytes: &[u8]) -> Option<usize> {
    sum_of_records(quick_dom::Parser::new().records(bytes, "/*/*").ok()?)
}

pub fn records_past_bad_ones(bytes: &[u8]) -> Option<usize> {
    sum_of_records(quick_dom::Parser::new().skip_bad_records().records(bytes, "/*/*").ok()?)
}

fn sum_of_records(mut records: quick_dom::Records<'_>) -> Option<usize> {
    let inside = records.by_ref().map(|record| Some(walk(&record.ok()?)? + "\n  ".len()));
    Some(inside.sum::<Option<usize>>()? + records.envelope()?.tag_name().len() + "\n".len())
}

#[inline(always)]
pub fn walk(document: &Document) -> Option<usize> {
    let mut sum = 0;
    for node in document.as_node().descendants() {
        if let Some(element) = node.as_element() {
            sum += element.local_name()?.len();
            for attribute in element
                .attributes()
                .filter(|attribute| attribute.namespace_uri() != Some(XMLNS_NAMESPACE))
            {
                sum += attribute.local_name()?.len() + attribute.value().len();
            }
        } else if matches!(node.node_type(), NodeType::Text | NodeType::CdataSection) {
            sum += node.node_value()?.len();
        }
    }
    Some(sum)
}

pub fn writer(bytes: &[u8]) -> Job<'_> {
    let document = Document::parse(bytes).ok();
    Job::writing(move || {
        let mut output = Vec::new();
        document.as_ref()?.write_to(&mut output, WriteOptions::new()).ok().map(|()| output)
    })
}
