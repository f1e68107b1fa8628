//! Structures §3.4.4, Element Locally Valid (Complex Type), clauses 3 to 5: the attributes.

use quick_datatypes::wording::quoted;
use quick_sax::{Attribute, Attributes};

use super::fields::FieldValues;
use super::report::Report;
use super::values::Values;
use super::violation::Violation;
use crate::components::{
    AttributeDecl, AttributeSet, KnownName, NamespaceId, Preset, Processing, TypeId,
};

/// Checks the attributes of one start tag after another.
#[derive(Default)]
pub(super) struct AttributeChecker {
    /// The indices of the type's attribute uses that the tag has, in order.
    present: Vec<usize>,
    /// The indices of those that it lacks and that have a default.
    defaulted: Vec<usize>,
}

impl AttributeChecker {
    pub(super) fn defaulted(&self) -> &[usize] {
        &self.defaulted
    }

    /// Adds to `fields` each value that an identity constraint may want.
    pub(super) fn check(
        &mut self,
        type_id: TypeId,
        attributes: &Attributes<'_>,
        values: &mut Values,
        fields: &mut FieldValues,
        report: &mut Report<'_>,
    ) {
        let schema = report.schema();
        let set = schema.components[type_id].attributes();
        let mut meant = Vec::new();
        let mut has_wild_id = false;
        self.present.clear();
        for attribute in attributes {
            let spelt = attribute.name();
            if spelt.declared_prefix().is_some() {
                continue;
            }
            let name = report.know(spelt);
            if let Some((index, _, listed)) = name.id.and_then(|id| set.uses.get_full(&id)) {
                self.present.push(index);
                let preset = listed.preset().map(AsRef::as_ref);
                check_value(listed.declaration(), preset, name, &attribute, values, fields, report);
                continue;
            }
            match undeclared(set, name, &attribute, report) {
                Ok(Some(global)) => {
                    check_only_id(global, set, &attribute, &mut has_wild_id, report);
                    let preset = global.preset().map(AsRef::as_ref);
                    check_value(global, preset, name, &attribute, values, fields, report);
                }
                Ok(None) if !skips_others(set) && schema.may_be_field(name) => {
                    fields.add_untyped(name, attribute.value());
                }
                Ok(None) => {}
                Err(violation) => {
                    meant.extend(violation.meant_local_name().map(str::to_owned));
                    report.attribute(&attribute, *violation);
                }
            }
        }
        self.check_absent(type_id, &meant, values, fields, report);
    }

    /// `meant` are the local names of those that the tag has, but misspelt. They have had their error.
    fn check_absent(
        &mut self,
        type_id: TypeId,
        meant: &[String],
        values: &mut Values,
        fields: &mut FieldValues,
        report: &mut Report<'_>,
    ) {
        let schema = report.schema();
        let names = &report.schema().components.names;
        self.defaulted.clear();
        if schema.notable_uses(type_id).is_empty() {
            return;
        }
        self.present.sort_unstable();
        report.meter().add_comparisons(schema.notable_uses(type_id).len());
        for &index in schema
            .notable_uses(type_id)
            .iter()
            .filter(|index| self.present.binary_search(index).is_err())
        {
            let absent = &schema.components[type_id].attributes().uses[index];
            let name = absent.declaration().name();
            let default =
                if absent.is_required() { None } else { absent.preset().map(AsRef::as_ref) };
            match default {
                Some(preset) => match values.take_preset(preset, report) {
                    Ok(key) => {
                        self.defaulted.push(index);
                        if schema.may_be_field(names.known(name)) {
                            fields.add(names.known(name), key, preset.text());
                        }
                    }
                    Err(violation) => report.element(*violation),
                },
                None => {
                    fields.add_invalid(names.known(name));
                    if !meant.iter().any(|local| local == names.local(name)) {
                        let violation = Violation::new(
                            "cvc-complex-type.4",
                            "",
                            "a required attribute is missing".to_owned(),
                        );
                        report.element(violation.expecting(vec![names.quoted(name)]));
                    }
                }
            }
        }
    }
}

fn skips_others(set: &AttributeSet) -> bool {
    set.wildcard.as_ref().is_some_and(|wildcard| wildcard.processing == Processing::Skip)
}

/// Clause 5: a wildcard may let in an ID only if the element can have no other.
fn check_only_id(
    global: &AttributeDecl,
    set: &AttributeSet,
    attribute: &Attribute<'_>,
    has_wild_id: &mut bool,
    report: &mut Report<'_>,
) {
    let components = &report.schema().components;
    let is_id = |declaration: &AttributeDecl| {
        components[declaration.type_id()].datatype().is_some_and(|datatype| datatype.is_id())
    };
    if !is_id(global) {
        return;
    }
    if *has_wild_id || set.uses.values().any(|listed| is_id(listed.declaration())) {
        let problem = "an element can have only one attribute that is an ID".to_owned();
        let violation = Violation::new("cvc-complex-type.5", attribute.name().qname(), problem);
        report.attribute(attribute, violation);
    }
    *has_wild_id = true;
}

fn check_value(
    declaration: &AttributeDecl,
    preset: Option<&Preset>,
    name: KnownName,
    attribute: &Attribute<'_>,
    values: &mut Values,
    fields: &mut FieldValues,
    report: &mut Report<'_>,
) {
    let datatype = report.schema().components[declaration.type_id()]
        .datatype()
        .expect("an attribute's type is simple");
    let is_field = report.schema().may_be_field(name);
    match values.check(datatype, attribute.value(), preset, is_field, report) {
        Ok(key) if is_field => fields.add(name, key, attribute.value()),
        Ok(_) => {}
        Err(violation) => {
            fields.add_invalid(name);
            report.attribute(attribute, *violation);
        }
    }
}

/// For an attribute that the type does not list: its global declaration, if it is to be checked.
fn undeclared<'s>(
    set: &AttributeSet,
    name: KnownName,
    attribute: &Attribute<'_>,
    report: &mut Report<'s>,
) -> Result<Option<&'s AttributeDecl>, Box<Violation>> {
    let components = &report.schema().components;
    let spelt = attribute.name();
    let is_instruction = name.namespace == Some(NamespaceId::XSI)
        && matches!(
            spelt.local_name(),
            "type" | "nil" | "schemaLocation" | "noNamespaceSchemaLocation"
        );
    let wildcard =
        set.wildcard.as_ref().filter(|wildcard| wildcard.namespaces.allow(name.namespace));
    let global = name.id.and_then(|id| components.global_attributes.get(&id));
    match (wildcard.map(|wildcard| wildcard.processing), global) {
        _ if is_instruction => Ok(None),
        (Some(Processing::Skip), _) | (Some(Processing::Lax), None) => Ok(None),
        (Some(_), Some(global)) => Ok(Some(global)),
        (Some(Processing::Strict), None) => {
            let unread = report.schema().unread(spelt.namespace_uri().unwrap_or_default());
            let problem = format!("the attribute {} is not declared", quoted(spelt.qname()));
            Err(Box::new(
                Violation::new("cvc-complex-type.3.2.2", spelt.qname(), problem).noting(unread),
            ))
        }
        (None, _) => {
            let allowed: Vec<_> = set.uses.keys().copied().collect();
            report.meter().add_steps(allowed.len() as u64);
            let mut expected: Vec<_> =
                allowed.iter().map(|&name| components.names.quoted(name)).collect();
            expected.extend(
                set.wildcard
                    .as_ref()
                    .map(|wildcard| wildcard.namespaces.describe("attribute", &components.names)),
            );
            if expected.is_empty() {
                expected.push("no attribute".to_owned());
            }
            let problem = format!("the attribute {} is not allowed here", quoted(spelt.qname()));
            let violation =
                Violation::new("cvc-complex-type.3.2", spelt.qname(), problem).expecting(expected);
            Err(Box::new(violation.suggesting_name(
                spelt,
                &allowed,
                &components.names,
                report.meter(),
            )))
        }
    }
}
