//! A reference from one schema file to another, which resolvers answer as they do an entity's.

use super::{EntityRequest, EntityResolver, InputSource, Resolution, absolute_id};
use crate::report::{EntityIds, Error, Location};

/// The `schemaLocation` of an import or an include, for a library that reads schemas.
#[doc(hidden)]
#[derive(Debug)]
pub struct SchemaReference<'a> {
    name: &'static str,
    namespace: Option<&'a str>,
    system_id: &'a str,
    base: Option<&'a EntityIds>,
    absolute_system_id: String,
}

impl<'a> SchemaReference<'a> {
    /// A reference to `system_id` that stands at `location`.
    pub fn new(system_id: &'a str, location: &'a Location) -> Self {
        let base = location.ids.as_deref();
        SchemaReference {
            name: EntityRequest::SCHEMA,
            namespace: None,
            system_id,
            base,
            absolute_system_id: absolute_id(base, system_id),
        }
    }

    /// What an expression asks for, as by `doc()`. `url` is what `reference` means there.
    pub fn of_expression(reference: &'a str, url: &str) -> Self {
        SchemaReference {
            name: "[resource]",
            namespace: None,
            system_id: reference,
            base: None,
            absolute_system_id: absolute_id(None, url),
        }
    }

    /// An import that names only its namespace. A resolver sees that as both its ids, since that is
    /// how catalogs list schemas.
    pub fn to_namespace(namespace: &'a str, location: &'a Location) -> Self {
        SchemaReference::new(namespace, location).with_namespace(namespace)
    }

    /// Sets the namespace that is imported. A resolver sees it as the public id.
    #[must_use]
    pub fn with_namespace(self, namespace: &'a str) -> Self {
        SchemaReference { namespace: Some(namespace).filter(|uri| !uri.is_empty()), ..self }
    }

    /// The location as it is written.
    pub fn system_id(&self) -> &'a str {
        self.system_id
    }

    /// What to read, unless the resolver skips it. With no resolver, that is the local file.
    pub fn resolve<'r>(
        &self,
        resolver: Option<&'r mut (dyn EntityResolver + '_)>,
    ) -> Result<Option<InputSource<'r>>, Error> {
        let request = EntityRequest {
            name: self.name,
            public_id: self.namespace,
            system_id: self.system_id,
            base: self.base,
            absolute_system_id: &self.absolute_system_id,
        };
        let resolution = match resolver.map(|resolver| resolver.resolve_entity(&request)) {
            Some(Ok(resolution)) => resolution,
            Some(Err(halt)) => halt.into_result().map(|()| Resolution::Skip)?,
            None => Resolution::SystemId(self.absolute_system_id.clone()),
        };
        request.input_for(resolution)
    }
}
