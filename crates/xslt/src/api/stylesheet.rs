//! A stylesheet that is ready to run.

use std::fmt;
use std::sync::Arc;

use quick_sax::{Error, InputSource};

use super::{Input, Options, Transformation, Transformed};
use crate::program::Program;
use crate::source::Setup;

/// A compiled stylesheet, of any version of XSLT. It is `Send + Sync`, serves any number of sources, and is cheap to
/// clone.
///
/// ```
/// use quick_xslt::Stylesheet;
///
/// let stylesheet = Stylesheet::new(
///     r#"<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" expand-text="yes">
///          <xsl:output method="text"/>
///          <xsl:param name="greeting" select="'Hello'"/>
///          <xsl:template match="person">{$greeting}, {@name}!</xsl:template>
///        </xsl:stylesheet>"#,
/// )?;
/// assert_eq!(stylesheet.transform("<person name='Ada'/>")?.to_text()?, "Hello, Ada!");
///
/// let in_french = stylesheet.transformation().source("<person name='Ada'/>").param("greeting", "Salut").run()?;
/// assert_eq!(in_french.to_text()?, "Salut, Ada!");
/// # Ok::<(), quick_xslt::Error>(())
/// ```
#[derive(Clone)]
pub struct Stylesheet(Arc<(Program, Setup)>);

impl Stylesheet {
    /// Compiles a stylesheet from a string, bytes, a path or an [`InputSource`]. It may read no other file. For one that
    /// has modules or reads documents, see [`Options::local_files`].
    pub fn new<'a>(stylesheet: impl Into<InputSource<'a>>) -> Result<Self, Error> {
        Options::new().compile(stylesheet)
    }

    pub(super) fn of(program: Program, setup: Setup) -> Self {
        Stylesheet(Arc::new((program, setup)))
    }

    pub(super) fn program(&self) -> &Program {
        &self.0.0
    }

    pub(super) fn setup(&self) -> &Setup {
        &self.0.1
    }

    /// Transforms a source: XML as a string, bytes or a path, or a tree, a record or a node.
    pub fn transform<'a>(&'a self, source: impl Into<Input<'a>>) -> Result<Transformed, Error> {
        self.transformation().source(source).run()
    }

    /// Begins a transformation that is to have parameters, messages, further results or another beginning.
    pub fn transformation(&self) -> Transformation<'_> {
        Transformation::new(self)
    }
}

impl fmt::Debug for Stylesheet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let principal = self.program().modules.first().and_then(|module| module.url());
        f.debug_struct("Stylesheet").field("url", &principal).finish_non_exhaustive()
    }
}
