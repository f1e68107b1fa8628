//! The way from schema files to a [`Schema`].

use std::fmt;

use quick_datatypes::compiling::Budget;
use quick_sax::resolve::EntityResolver;
use quick_sax::{Error, InputSource, Limits, Parser};

use crate::checks::check_and_model;
use crate::read::{Files, build_components, hints_of};
use crate::schema::Schema;
use crate::validation::Compiled;

impl Schema {
    /// Compiles a schema. **A bare string is XML text**; for a file, give a `Path`.
    ///
    /// A schema that has a path finds the local files that it includes and imports. For anything
    /// else, use a [`Loader`].
    pub fn parse<'a>(input: impl Into<InputSource<'a>>) -> Result<Schema, Error> {
        Loader::new().read(input)?.compile()
    }
}

/// Reads schema files, and compiles them as one [`Schema`].
///
/// ```
/// use quick_schema::{Loader, MemoryResolver};
///
/// let types = r#"<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:types">
///     <simpleType name="Code"><restriction base="token"><length value="3"/></restriction></simpleType>
///   </schema>"#;
/// let main = r#"<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:t="urn:types">
///     <xs:import namespace="urn:types" schemaLocation="types.xsd"/>
///     <xs:element name="currency" type="t:Code"/>
///   </xs:schema>"#;
///
/// let embedded = MemoryResolver::new().with("types.xsd", types);
/// let schema = Loader::new().resolver(embedded).read(main)?.compile()?;
/// schema.validate("<currency>EUR</currency>")?;
/// # Ok::<(), quick_schema::Error>(())
/// ```
pub struct Loader<'r> {
    parser: Parser,
    files: Files<'r>,
    budget: Budget,
}

impl Default for Loader<'_> {
    fn default() -> Self {
        Loader {
            parser: Parser::new(),
            files: Files::default(),
            budget: Budget::new(Limits::default()),
        }
    }
}

impl<'r> Loader<'r> {
    /// A loader that has read nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets who supplies the files that later reads include and import, such as a
    /// [`Catalog`](crate::Catalog) or a [`MemoryResolver`](crate::MemoryResolver).
    ///
    /// A request has the name `[schema]`, and for an import the namespace as its public id. If the
    /// resolver skips it or fails with [`ErrorKind::Io`](crate::ErrorKind::Io), that is an error only
    /// once something from the file is missed.
    #[must_use]
    pub fn resolver(mut self, resolver: impl EntityResolver + 'r) -> Self {
        self.files.set_resolver(Box::new(resolver));
        self
    }

    /// Sets the limits for parsing each file, and [`Limits::max_schema_size`].
    #[must_use]
    pub fn limits(mut self, limits: Limits) -> Self {
        self.parser = self.parser.limits(limits);
        self.budget.set_limits(limits);
        self
    }

    /// Reads a schema file, and those that it includes, imports and redefines.
    pub fn read<'a>(mut self, input: impl Into<InputSource<'a>>) -> Result<Self, Error> {
        self.files.read(&self.parser, input.into(), &mut self.budget)?;
        Ok(self)
    }

    /// Reads the schema files that a document names in `xsi:schemaLocation` and
    /// `xsi:noNamespaceSchemaLocation`. The document then chooses its own rules, so trust it first.
    pub fn read_hints<'a>(mut self, document: impl Into<InputSource<'a>>) -> Result<Self, Error> {
        for hint in hints_of(&self.parser, document.into(), &mut self.budget)? {
            self.files.read_hint(&self.parser, &hint, &mut self.budget)?;
        }
        Ok(self)
    }

    /// Resolves every reference, and checks the schema itself. An error gives its file and line.
    pub fn compile(mut self) -> Result<Schema, Error> {
        self.files.read_built_in(&self.parser, &mut self.budget)?;
        let (mut components, mut warnings) = build_components(&self.files, &mut self.budget)?;
        warnings.extend(self.files.warnings());
        let models = check_and_model(&mut components, &mut self.budget)?;
        Ok(Schema::new(Compiled::new(components, models, self.files.into_unread()), warnings))
    }
}

impl fmt::Debug for Loader<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Loader").finish_non_exhaustive()
    }
}
