//! Delivers events to the roles that a handler may or may not offer.

use super::{ContentHandler, ErrorHandler, LexicalHandler};
use crate::dtd::{Dtd, EntityDecl, Item, Tables};
use crate::event::Context;
use crate::report::{Error, Flow};

struct Defaults;

impl ErrorHandler for Defaults {}

pub(crate) fn report_error(handler: &mut dyn ContentHandler, error: Error) -> Flow {
    handler.error_handler().unwrap_or(&mut Defaults).error(error)
}

pub(crate) fn report_warning(handler: &mut dyn ContentHandler, warning: Error) -> Flow {
    handler.error_handler().unwrap_or(&mut Defaults).warning(warning)
}

#[inline]
pub(crate) fn lexical<H: ContentHandler + ?Sized>(
    handler: &mut H,
    event: impl FnOnce(&mut dyn LexicalHandler) -> Flow,
) -> Flow {
    handler.lexical_handler().map_or(Ok(()), event)
}

pub(crate) fn fire_item(
    dtd: &Tables,
    item: &Item,
    cx: &Context<'_>,
    to: &mut dyn ContentHandler,
) -> Flow {
    let pooled = |name| cx.document.pooled(name);
    match *item {
        Item::Element(index) => to.decl_handler().map(|role| {
            role.element_decl(cx, pooled(dtd.element_name(index)), &dtd.elements[index].model_text)
        }),
        Item::Attribute { element, attribute } => to.decl_handler().map(|role| {
            let decl = &dtd.elements[element].attributes[attribute];
            let element = pooled(dtd.element_name(element));
            let name = pooled(&decl.name);
            let kind = decl.type_text();
            let mode = decl.mode_text();
            role.attribute_decl(cx, element, name, &kind, mode, decl.default_value())
        }),
        Item::Entity(index) => fire_entity(&dtd.entities[index], cx, to),
        Item::Notation(index) => to.dtd_handler().map(|role| {
            let decl = &dtd.notations[index];
            role.notation_decl(cx, pooled(&decl.name), decl.public_id(), decl.system_id())
        }),
        Item::Instruction { ref target, ref data } => {
            Some(to.processing_instruction(cx, pooled(target), data))
        }
    }
    .unwrap_or(Ok(()))
}

fn fire_entity(decl: &EntityDecl, cx: &Context<'_>, to: &mut dyn ContentHandler) -> Option<Flow> {
    let name = cx.document.pooled(&decl.name);
    let public_id = decl.public_id();
    let system_id = decl.system_id().unwrap_or_default();
    Some(match (decl.replacement_text(), decl.notation_name()) {
        (Some(text), _) => to.decl_handler()?.internal_entity_decl(cx, name, text),
        (None, None) => to.decl_handler()?.external_entity_decl(cx, name, public_id, system_id),
        (None, Some(notation)) => {
            let notation = cx.document.pooled(notation);
            to.dtd_handler()?.unparsed_entity_decl(cx, name, public_id, system_id, notation)
        }
    })
}

impl Dtd {
    /// Fires the DTD's events again, from `start_dtd` to `end_dtd`: its declarations, processing
    /// instructions and internal subset. Its comments survive only in that subset's text.
    pub fn replay(&self, cx: &Context<'_>, to: &mut dyn ContentHandler) -> Flow {
        lexical(to, |role| role.start_dtd(cx, self.name(), self.public_id(), self.system_id()))?;
        self.0.items.iter().try_for_each(|item| fire_item(&self.0, item, cx, to))?;
        if let Some(text) = self.internal_subset() {
            lexical(to, |role| role.internal_subset(cx, text))?;
        }
        lexical(to, |role| role.end_dtd(cx))
    }
}
