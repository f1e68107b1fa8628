//! The validity of a tag's attributes (XML §3.3), and the document's IDs.

use std::collections::HashSet;

use foldhash::fast::RandomState;

use super::ValidityReporter;
use super::reporter::alternatives;
use crate::dtd::{AttributeDecl, AttributeType, DefaultDecl, ElementType, OrderedMap};
use crate::event::AttributeList;
use crate::handler::{ContentHandler, report_error};
use crate::report::{Bookmark, Error, ErrorKind, Flow, Quoted};
use crate::syntax::{is_name, is_name_token};

/// What `value` should look like, if it does not. Namespaces §7 bans colons from the names.
pub(super) fn wanted_form(decl: &AttributeDecl, value: &str, namespaces: bool) -> Option<String> {
    use AttributeType::*;
    let name = |token: &str| is_name(token) && !(namespaces && token.contains(':'));
    let (fits, wanted) = match decl.kind {
        Cdata => return None,
        Id | Idref | Entity => (name(value), "one name"),
        Idrefs | Entities => (value.split(' ').all(name), "names with spaces between"),
        Nmtoken => (is_name_token(value), "one name token"),
        Nmtokens => (value.split(' ').all(is_name_token), "name tokens with spaces between"),
        Notation | Enumeration => {
            let allowed = decl.allowed.iter().map(String::as_str);
            return (!decl.allowed.contains(value)).then(|| alternatives(allowed, None));
        }
    };
    (!fits).then(|| wanted.to_owned())
}

#[derive(Default)]
pub(super) struct AttributeChecks {
    ids: HashSet<Box<str>, RandomState>,
    /// References that came before their ID, each where it was first made.
    early_references: OrderedMap<Box<str>, Bookmark>,
}

impl AttributeChecks {
    pub(super) fn check(
        &mut self,
        element_name: &str,
        element: &ElementType,
        list: &AttributeList,
        reporter: &mut ValidityReporter<'_>,
    ) -> Flow {
        let text = reporter.view.text;
        let owner = Quoted(element_name);
        let mut required = 0;
        for slot in &list.slots {
            let name = slot.name_in(text, &list.copies);
            let at = slot.start_or(reporter.start);
            // VC: Attribute Value Type.
            let Some(decl) = element.attributes.get(name) else {
                let declared = alternatives(element.attributes.keys().map(|name| &**name), None);
                let name = Quoted(name);
                reporter.invalid_at(
                    at,
                    format!(
                        "the attribute {name} is not declared for {owner}, which takes {declared}"
                    ),
                )?;
                continue;
            };
            required += usize::from(decl.presence == DefaultDecl::Required);
            if !slot.is_specified && decl.is_external {
                reporter.external_effect(|| format!("gives {} its default", Quoted(name)))?;
            }
            self.check_value(decl, slot.value_in(text, &list.copies), at, reporter)?;
        }
        // VC: Required Attribute. One error tells all, or a short tag could cause thousands.
        if required < element.required.len() {
            let present: HashSet<&str> =
                list.slots.iter().map(|slot| slot.name_in(text, &list.copies)).collect();
            let names = element.required.iter().map(|&index| element.attributes[index].name());
            let missing = alternatives(names.filter(|name| !present.contains(name)), None);
            reporter.invalid(format!("{owner} does not have the required attribute {missing}"))?;
        }
        Ok(())
    }

    fn check_value(
        &mut self,
        decl: &AttributeDecl,
        value: &str,
        at: usize,
        reporter: &mut ValidityReporter<'_>,
    ) -> Flow {
        let name = Quoted(&decl.name);
        let found = Quoted(value);
        // VC: Fixed Attribute Default.
        let wanted = match decl.default_value() {
            Some(fixed) if decl.presence == DefaultDecl::Fixed && fixed != value => {
                Some(format!("the fixed value {}", Quoted(fixed)))
            }
            _ => wanted_form(decl, value, reporter.document.namespace_aware),
        };
        if let Some(wanted) = wanted {
            return reporter.invalid_at(
                at,
                format!("expected {wanted} for the attribute {name}, found {found}"),
            );
        }
        match decl.kind {
            AttributeType::Id if !self.ids.insert(value.into()) => {
                reporter
                    .invalid_at(at, format!("the ID {found} is used twice; each must be unique"))?;
            }
            AttributeType::Idref | AttributeType::Idrefs => {
                for id in value.split(' ') {
                    if !self.ids.contains(id) && !self.early_references.contains_key(id) {
                        self.early_references
                            .insert(id.into(), reporter.view.bookmark(reporter.start, at));
                    }
                }
            }
            // VC: Entity Name.
            AttributeType::Entity | AttributeType::Entities => {
                let declared =
                    |entity: &str| reporter.tables()?.entities.get(entity)?.notation_name();
                if let Some(entity) = value.split(' ').find(|entity| declared(entity).is_none()) {
                    let entity = Quoted(entity);
                    reporter.invalid_at(
                        at,
                        format!("expected an unparsed entity for {name}, found {entity}"),
                    )?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// VC: IDREF.
    pub(super) fn check_references(&mut self, handler: &mut dyn ContentHandler) -> Flow {
        for (id, place) in self.early_references.drain(..).filter(|(id, _)| !self.ids.contains(id))
        {
            let message = format!("no element has the ID {} that is referred to here", Quoted(&id));
            report_error(handler, place.attach_to(Error::new(ErrorKind::Invalid, message)))?;
        }
        Ok(())
    }
}
