//! Nodes as events for any handler of quick-sax.

use quick_sax::event::{AttributesBuf, EventSource};
use quick_sax::{ContentHandler, Error, Flow, Halt, Name};

use super::markup::{Markup, StartTag};
use super::{Parameters, walk};
use crate::fault::Outcome;
use crate::meter::Meter;
use crate::values::Sequence;

struct Events<'h> {
    handler: &'h mut dyn ContentHandler,
    source: EventSource,
    attributes: AttributesBuf,
    /// For each open element, the prefixes that it binds.
    open: Vec<Vec<Option<String>>>,
    /// Once the handler has halted, it gets nothing more.
    halt: &'h mut Option<Halt>,
}

/// The outer result is ours, and the inner one the handler's.
pub fn send_events(
    items: &Sequence<'_>,
    handler: &mut dyn ContentHandler,
    meter: &mut Meter,
) -> Outcome<Result<(), Error>> {
    let mut halt = None;
    let mut source = EventSource::new();
    source.set_limits(*meter.limits());
    let mut events = Events {
        handler,
        source,
        attributes: AttributesBuf::new(),
        open: Vec::new(),
        halt: &mut halt,
    };
    events.send(|events| events.handler.start_document(&events.source.context()))?;
    walk(items, events, &Parameters::default(), meter)?;
    Ok(halt.map_or(Ok(()), Halt::into_result))
}

impl Events<'_> {
    fn send(&mut self, event: impl FnOnce(&mut Self) -> Flow) -> Outcome<()> {
        if self.halt.is_none() {
            *self.halt = event(self).err();
        }
        Ok(())
    }
}

impl Markup for Events<'_> {
    fn start(&mut self, tag: &StartTag<'_>, _: &mut Meter) -> Outcome<()> {
        self.send(|Events { handler, source, attributes, open, .. }| {
            open.push(tag.namespaces.iter().map(|(prefix, _)| prefix.map(str::to_owned)).collect());
            for &(prefix, uri) in &tag.namespaces {
                source.push_namespace(prefix, uri);
                handler.start_prefix_mapping(&source.context(), prefix, uri)?;
            }
            attributes.clear();
            tag.attributes.iter().for_each(|&(name, value)| attributes.push(name, value));
            handler.start_element(&source.context(), tag.name, &attributes.as_attributes())
        })
    }

    fn end(&mut self, name: Name<'_>, _: &mut Meter) -> Outcome<()> {
        self.send(|Events { handler, source, open, .. }| {
            handler.end_element(&source.context(), name)?;
            for prefix in open.pop().into_iter().flatten().rev() {
                source.pop_namespace();
                handler.end_prefix_mapping(&source.context(), prefix.as_deref())?;
            }
            Ok(())
        })
    }

    fn text(&mut self, text: &str, _: Option<Name<'_>>, _: &mut Meter) -> Outcome<()> {
        if text.is_empty() {
            return Ok(());
        }
        self.send(|events| events.handler.characters(&events.source.context(), text))
    }

    /// Events have no escapes, so there is none to leave out.
    fn unescaped(&mut self, text: &str, meter: &mut Meter) -> Outcome<()> {
        self.text(text, None, meter)
    }

    fn comment(&mut self, text: &str, _: &mut Meter) -> Outcome<()> {
        self.send(|Events { handler, source, .. }| {
            handler
                .lexical_handler()
                .map_or(Ok(()), |lexical| lexical.comment(&source.context(), text))
        })
    }

    fn instruction(&mut self, target: &str, data: &str, _: &mut Meter) -> Outcome<()> {
        self.send(|events| {
            events.handler.processing_instruction(&events.source.context(), target, data)
        })
    }

    fn finish(mut self, _: &mut Meter) -> Outcome<()> {
        self.send(|events| events.handler.end_document(&events.source.context()))
    }
}
