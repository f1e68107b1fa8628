//! The constraints on a schema that only its finished components can be held to.

mod attribution;
mod derived_types;
mod particle_restriction;
mod substitution;

use quick_datatypes::compiling::Budget;
use quick_sax::{Error, ErrorKind};

use crate::components::{Components, Content};
use crate::models::{Leaf, Model};

/// Closes the substitution groups, checks everything, and gives each type's content model.
pub(crate) fn check_and_model(
    components: &mut Components,
    budget: &mut Budget,
) -> Result<Vec<Option<Model>>, Error> {
    substitution::close_groups(components, budget)?;
    let mut models = Vec::new();
    for id in components.type_ids() {
        let content = components[id].content();
        let at = components[id].location();
        models.push(match content {
            Content::Elements { particle, .. } => {
                budget.add_parts(Model::substitutes_in(particle, components), at)?;
                let model = Model::new(particle, components);
                check_types_exist(&model, components)?;
                attribution::check(&model, components, at, budget)?;
                Some(model)
            }
            _ => None,
        });
        derived_types::check_restriction(components, id, budget)?;
    }
    derived_types::check_redefinitions(components, budget)?;
    Ok(models)
}

/// §5.3: a content model uses its elements, so none of them may lack its type.
fn check_types_exist(model: &Model, components: &Components) -> Result<(), Error> {
    for (_, leaf) in model.leaves() {
        if let Leaf::Element(id) = leaf
            && let Content::Missing(why) = components[components[*id].type_id()].content()
        {
            return Err(Error::new(ErrorKind::Schema, &**why)
                .with_location(components[components[*id].type_id()].location().clone()));
        }
    }
    Ok(())
}
