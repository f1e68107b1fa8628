//! §3.5.3.3: what overrides a component must be fit to stand in its place.

use quick_xpath::engine::{Outcome, SequenceType};

use super::Compiler;
use super::components::Sort;
use crate::name::Name;
use crate::program::ContextItem;
use crate::source::Element;

/// What a caller of a template or a function, or a user of a variable, counts on.
struct Signature {
    result: SequenceType,
    parameters: Vec<Parameter>,
    context_item: ContextItem,
    new_each_time: String,
}

struct Parameter {
    name: Name,
    required_type: SequenceType,
    is_required: bool,
    is_tunnel: bool,
}

impl Compiler<'_> {
    pub(super) fn check_signature(&mut self, element: &Element, original: usize) -> Outcome<()> {
        let component = &self.components[original];
        let (sort, index) = (component.sort, component.index);
        let pending = match sort {
            Sort::Template => self.templates[index].clone(),
            Sort::Function(_) => self.functions[index].0.clone(),
            Sort::Variable => self.globals[index].clone(),
            Sort::AttributeSet | Sort::Mode => return Ok(()),
        };
        let own = self.signature_of(element)?;
        let own_package = std::mem::replace(&mut self.here.package, pending.package);
        let other = self.signature_of(&pending.declaration.element);
        self.here.package = own_package;
        let other = other?;
        let have_same_parameters = match sort {
            Sort::Template => own.takes_all_of(&other),
            _ => own
                .parameters
                .iter()
                .zip(&other.parameters)
                .all(|(own, other)| own.required_type == other.required_type),
        };
        if have_same_parameters
            && own.result == other.result
            && own.context_item == other.context_item
            && own.new_each_time == other.new_each_time
        {
            return Ok(());
        }
        Err(fault!(
            XTSE3070,
            "the {} has other types or parameters than the one that it overrides",
            sort.keyword()
        ))
    }

    fn signature_of(&mut self, element: &Element) -> Outcome<Signature> {
        let mut parameters = Vec::new();
        for parameter in element.elements().filter(|child| child.is("param")) {
            parameters.push(Parameter {
                name: parameter.required_name()?,
                required_type: self.declared_type(parameter)?.unwrap_or(SequenceType::ANY),
                is_required: parameter.is_set("required")?,
                is_tunnel: parameter.is_set("tunnel")?,
            });
        }
        let context_item = element.elements().find(|child| child.is("context-item"));
        let mut context_item = context_item
            .map(|declared| self.context_item(declared))
            .transpose()?
            .unwrap_or_default();
        context_item
            .required_type
            .take_if(|wanted| *wanted.item() == quick_xpath::engine::ItemType::Any);
        let new_each_time = element.attribute("new-each-time").unwrap_or("yes");
        Ok(Signature {
            result: self.declared_type(element)?.unwrap_or(SequenceType::ANY),
            parameters,
            context_item,
            new_each_time: crate::words::read_flag(new_each_time)
                .map_or_else(|| new_each_time.trim().to_owned(), |flag| flag.to_string()),
        })
    }
}

impl Signature {
    /// Whether a template can be called as another can.
    fn takes_all_of(&self, other: &Signature) -> bool {
        let is_matched =
            |theirs: &Parameter| match self.parameters.iter().find(|own| own.name == theirs.name) {
                Some(own) => {
                    own.is_tunnel == theirs.is_tunnel
                        && own.required_type == theirs.required_type
                        && (own.is_tunnel || own.is_required == theirs.is_required)
                }
                None => theirs.is_tunnel,
            };
        let is_new =
            |own: &&Parameter| other.parameters.iter().all(|theirs| theirs.name != own.name);
        other.parameters.iter().all(is_matched)
            && self.parameters.iter().filter(is_new).all(|own| !own.is_required)
    }
}
