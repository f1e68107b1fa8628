//! The caller's resolver, of which each reading gets a clone.

use quick_sax::error::{Quoted, Remedy};
use quick_sax::resolve::{EntityRequest, EntityResolver, Resolution};
use quick_sax::{Halt, InputSource, SchemaReference};
use quick_xpath::engine::{Fault, Outcome};

use crate::code::Code;

/// Serves every local file.
#[derive(Clone)]
pub(crate) struct LocalFiles;

impl EntityResolver for LocalFiles {}

trait Cloned: EntityResolver + Send + Sync {
    fn cloned(&self) -> Box<dyn Cloned>;
}

impl<R: EntityResolver + Clone + Send + Sync + 'static> Cloned for R {
    fn cloned(&self) -> Box<dyn Cloned> {
        Box::new(self.clone())
    }
}

pub(crate) struct Resolver(Box<dyn Cloned>);

impl Resolver {
    pub(crate) fn new(resolver: impl EntityResolver + Clone + Send + Sync + 'static) -> Self {
        Resolver(Box::new(resolver))
    }

    /// `url` is what `reference` means where it stands. Whatever goes wrong gets this code.
    pub(crate) fn open(
        &mut self,
        reference: &str,
        url: &str,
        code: Code,
    ) -> Outcome<InputSource<'_>> {
        let doing = format!("{} cannot be read", Quoted(reference));
        let input = SchemaReference::of_expression(reference, url).resolve(Some(self));
        let input = input.map_err(|error| {
            let remedy = (error.remedy() == Some(Remedy::LocalSchema))
                .then_some(Remedy::CatalogForStylesheet);
            Fault::wrapping(error.with_remedy(remedy), code.into(), &doing)
        })?;
        input.ok_or_else(|| {
            Fault::new(code.into(), format!("{doing}, since the resolver has skipped it"))
        })
    }
}

impl Clone for Resolver {
    fn clone(&self) -> Self {
        Resolver((*self.0).cloned())
    }
}

impl EntityResolver for Resolver {
    /// Many files name a DTD on the web that they do not need. So one that cannot be had is skipped. If an entity of
    /// it is used, that is an error still.
    fn resolve_entity(&mut self, request: &EntityRequest<'_>) -> Result<Resolution<'_>, Halt> {
        let is_missing = |id: &str| {
            InputSource::from_system_id(id).real_path().is_none_or(|path| !path.exists())
        };
        match self.0.resolve_entity(request) {
            answer if request.name() != "[dtd]" => answer,
            Ok(Resolution::SystemId(id))
                if id == request.absolute_system_id() && is_missing(&id) =>
            {
                Ok(Resolution::Skip)
            }
            Err(_) => Ok(Resolution::Skip),
            answer => answer,
        }
    }
}
