//! Structures §3.3.4, Element Locally Valid (Element), clauses 1 to 4: which type an element has.

use quick_datatypes::checking::{Prefixes, read_boolean, read_qualified_name};
use quick_datatypes::wording::{nearest_counting, quoted};
use quick_sax::event::XSI_NAMESPACE;
use quick_sax::syntax::trimmed;
use quick_sax::{Attribute, Attributes, Name};

use super::compiled::Compiled;
use super::report::Report;
use super::violation::Violation;
use crate::components::{Content, ElementId, Names, TypeId};

/// What an element is checked against.
#[derive(Clone, Copy)]
pub(super) struct Typing {
    pub(super) declaration: Option<ElementId>,
    pub(super) type_id: TypeId,
    pub(super) is_nil: bool,
}

impl Typing {
    /// For an element that need not be declared and is not.
    pub(super) const LAX: Typing =
        Typing { declaration: None, type_id: TypeId::ANY, is_nil: false };

    /// It is `None` after an error that leaves the element with no type to be held to.
    pub(super) fn of(
        declaration: Option<ElementId>,
        must_be_declared: bool,
        name: Name<'_>,
        attributes: &Attributes<'_>,
        report: &mut Report<'_>,
    ) -> Option<Typing> {
        let components = &report.schema().components;
        let element = declaration.map(|id| &components[id]);
        let mut typing = Typing {
            declaration,
            type_id: element.map_or(TypeId::ANY, |element| element.type_id()),
            is_nil: false,
        };
        if element.is_some_and(|element| element.is_abstract()) {
            let problem = format!(
                "the element {} is abstract, so a substitute must stand in its place",
                quoted(name.qname())
            );
            report.element(Violation::new("cvc-elt.2", name.qname(), problem));
        }
        // Few tags have either, and one look at the ends of the names tells so.
        let may_have_any = attributes
            .names()
            .any(|name| name.qname().ends_with(":type") || name.qname().ends_with(":nil"));
        let find = |local| may_have_any.then(|| attributes.find_ns(XSI_NAMESPACE, local))?;
        match find("type") {
            Some(attribute) => typing
                .take_type(&attribute, report)
                .map_err(|violation| report.attribute(&attribute, *violation))
                .ok()?,
            None if element.is_none() && must_be_declared => {
                let violation = undeclared(name, report);
                report.element(violation);
                return None;
            }
            None => {}
        }
        if let Some(attribute) = find("nil") {
            typing.take_nil(&attribute, report);
        }
        let definition = &components[typing.type_id];
        let problem = match definition.content() {
            Content::Missing(why) => format!("the schema lacks the type of this element: {why}"),
            _ if definition.is_abstract() => {
                format!(
                    "{} is abstract, so xsi:type must name one that derives from it",
                    components.describe_type(typing.type_id)
                )
            }
            _ => return Some(typing),
        };
        report.element(Violation::new("cvc-type.2", name.qname(), problem));
        None
    }

    /// Clause 4: `xsi:type`.
    fn take_type(
        &mut self,
        attribute: &Attribute<'_>,
        report: &mut Report<'_>,
    ) -> Result<(), Box<Violation>> {
        let components = &report.schema().components;
        let text = attribute.value();
        let name = read_qualified_name(trimmed(text), report.cx());
        if let Some((namespace, _)) = name {
            report.charge_look_up(namespace);
        }
        let Some(named) = name.and_then(|name| global_type(report.schema(), name)) else {
            report.meter().add_steps(components.global_types.len() as u64);
            let local = text.rsplit(':').next().unwrap_or(text);
            let known = components.global_types.keys().map(|&name| components.names.local(name));
            let near = report.meter().counting(|steps| nearest_counting(local, known, steps));
            let (problem, unread) = match name {
                Some((uri, _)) => {
                    let namespace = Names::describe_namespace(uri);
                    let problem = format!("there is no type {} in {namespace}", quoted(local));
                    (problem, report.schema().unread(uri))
                }
                None => (format!("{} is no name with a declared prefix", quoted(text)), None),
            };
            let violation = Violation::new("cvc-elt.4.2", text, problem).noting(unread);
            return Err(Box::new(violation.suggesting(near)));
        };
        if let Some(element) = self.declaration.map(|id| &components[id]) {
            report.meter().add_steps(
                components[element.type_id()].datatype().map_or(0, |datatype| datatype.size()),
            );
            if !components.derives(
                named,
                element.type_id(),
                element.block() | components[element.type_id()].block(),
            ) {
                let named = components.describe_type(named);
                let declared = components.describe_type(element.type_id());
                let problem = format!(
                    "{named} does not derive from {declared}, or does so in a way that is blocked"
                );
                return Err(Box::new(Violation::new("cvc-elt.4.3", text, problem)));
            }
        }
        self.type_id = named;
        Ok(())
    }

    /// Clause 3: `xsi:nil`.
    fn take_nil(&mut self, attribute: &Attribute<'_>, report: &mut Report<'_>) {
        let element = self.declaration.map(|id| &report.schema().components[id]);
        let (rule, problem) = match (read_boolean(trimmed(attribute.value())), element) {
            (None, _) => ("cvc-datatype-valid.1.2.1", "xsi:nil must be true or false"),
            (_, None) => return,
            (_, Some(element)) if !element.is_nillable() => {
                ("cvc-elt.3.1", "this element is not nillable")
            }
            (Some(true), Some(element))
                if element.preset().is_some_and(|preset| preset.is_fixed()) =>
            {
                ("cvc-elt.3.2.2", "an element with a fixed value cannot be nil")
            }
            (Some(is_nil), _) => return self.is_nil = is_nil,
        };
        report.attribute(attribute, Violation::new(rule, attribute.value(), problem.to_owned()));
    }
}

/// The type that the value of an `xsi:type` names.
pub(super) fn named_type(schema: &Compiled, text: &str, prefixes: &dyn Prefixes) -> Option<TypeId> {
    global_type(schema, read_qualified_name(trimmed(text), prefixes)?)
}

fn global_type(schema: &Compiled, (namespace, local): (&str, &str)) -> Option<TypeId> {
    schema.components.global_types.get(&schema.components.names.find(namespace, local).id?).copied()
}

#[cold]
fn undeclared(name: Name<'_>, report: &mut Report<'_>) -> Violation {
    let components = &report.schema().components;
    let globals = components.global_elements.values().map(|&id| &components[id]);
    let mut allowed: Vec<_> =
        globals.filter(|element| !element.is_abstract()).map(|element| element.name()).collect();
    allowed.sort_unstable();
    report.meter().add_steps(allowed.len() as u64);
    let unread = report.schema().unread(name.namespace_uri().unwrap_or_default());
    let problem = format!("the element {} is not declared", quoted(name.qname()));
    Violation::new("cvc-elt.1", name.qname(), problem)
        .noting(unread)
        .expecting(allowed.iter().map(|&name| components.names.quoted(name)).collect())
        .suggesting_name(name, &allowed, &components.names, report.meter())
}
