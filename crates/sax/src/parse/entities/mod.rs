//! Entities (XML §4): what a reference may refer to, the text behind it, and what that may cost.

mod budget;
mod external;
mod frames;
mod scope;
mod value;

pub(crate) use budget::Budget;
pub(super) use budget::Spent;
pub(super) use external::{LoadExternal, load_external};
pub(super) use frames::{Frames, OpenEntity, Serial};
pub(crate) use scope::EntityScope;
pub(super) use scope::Target;
pub(crate) use value::ValueReader;

use self::frames::Body;
use super::Settings;
use crate::dtd::{EntityDecl, Tables};
use crate::event::{DocumentState, SuppliedEntities, View};
use crate::handler::ContentHandler;
use crate::report::{Halt, Limits};

/// The one way into an entity, general or parameter, so that no way escapes the budget.
pub(super) struct Entities {
    budget: Budget,
    supplied: SuppliedEntities,
    /// Each is there if external entities of its kind are read.
    load_general: Option<LoadExternal>,
    load_parameter: Option<LoadExternal>,
}

impl Entities {
    pub(super) fn new(settings: &Settings) -> Self {
        Entities {
            budget: Budget::new(settings.limits),
            supplied: settings.supplied.clone(),
            load_general: settings.load_external.filter(|_| settings.reads_general_entities()),
            load_parameter: settings.load_external.filter(|_| settings.reads_parameter_entities()),
        }
    }

    #[inline]
    pub(super) fn limits(&self) -> &Limits {
        self.budget.limits()
    }

    #[inline]
    pub(super) fn budget(&mut self) -> &mut Budget {
        &mut self.budget
    }

    /// Notes that the input has been read up to `at`, which allows more growth.
    pub(super) fn note_progress(&mut self, view: &View<'_>, at: usize) {
        self.budget.note_progress(view, at);
    }

    /// What a reference can see with these declarations, and the budget to charge for using it.
    pub(super) fn scope<'a>(
        &'a mut self,
        tables: Option<&'a Tables>,
        document: &DocumentState,
    ) -> (EntityScope<'a>, &'a mut Budget) {
        let scope = EntityScope {
            tables,
            supplied: &self.supplied,
            version_of_references: document.version_of_references(),
            is_standalone: document.is_standalone,
            namespaces: document.namespace_aware,
            in_external_markup: false,
        };
        (scope, &mut self.budget)
    }

    /// Opens the entity that is referred to at `at`, unless its text is not to be read. `index` is
    /// its place in the DTD, which only the external subset lacks.
    pub(super) fn open(
        &mut self,
        decl: &EntityDecl,
        index: Option<usize>,
        view: &View<'_>,
        at: usize,
        handler: &mut dyn ContentHandler,
    ) -> Result<Option<OpenEntity>, Halt> {
        if let Some(index) = index {
            self.budget.enter(index, decl, at)?;
        }
        let load = if decl.is_general() { self.load_general } else { self.load_parameter };
        let body = match (&decl.text, load) {
            (Some(text), _) => Some(Body::Internal(text.clone())),
            (None, Some(load)) => {
                load(decl, view, at, &mut self.budget, handler)?.map(Body::External)
            }
            (None, None) => None,
        };
        if let (None, Some(index)) = (&body, index) {
            self.budget.leave(index);
        }
        Ok(body.map(|body| OpenEntity::new(decl.name.clone(), index, body)))
    }

    pub(super) fn close(&mut self, entity: &OpenEntity) {
        if let Some(index) = entity.index() {
            self.budget.leave(index);
        }
    }
}
