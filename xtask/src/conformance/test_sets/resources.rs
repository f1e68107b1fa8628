//! How the files of a suite are read.

use std::fs::File;
use std::path::{Path, PathBuf};

use quick_dom::{Element, InputSource, Parser};
use quick_sax::Halt;
use quick_sax::resolve::{EntityRequest, EntityResolver, Resolution};

use super::Located;

/// Each suite asks for a collation that ignores case, under a name of its own.
pub(crate) const WITHOUT_CASE: &str = "http://www.w3.org/2013/collation/UCA?strength=secondary";

pub(crate) fn parser() -> Parser {
    Parser::new().external_entities(true)
}

pub(crate) fn url_of(file: &Path) -> String {
    InputSource::from_path(file).url().unwrap_or_default()
}

#[derive(Clone)]
struct Resource {
    uri: String,
    file: PathBuf,
    encoding: Option<String>,
}

/// Serves the addresses that stand for local files, and the local files themselves.
#[derive(Clone, Default)]
pub(crate) struct Resources(Vec<Resource>);

impl Resources {
    /// It passes over a part that has no address or no file.
    pub(crate) fn add(&mut self, definition: Located<'_>, part: Element<'_>) {
        if let Some(uri) = part.attribute("uri").filter(|_| part.has_attribute("file")) {
            let encoding = part.attribute("encoding").map(str::to_owned);
            self.0.push(Resource { uri: uri.to_owned(), file: definition.file_of(part), encoding });
        }
    }
}

impl EntityResolver for Resources {
    fn resolve_entity(&mut self, request: &EntityRequest<'_>) -> Result<Resolution<'_>, Halt> {
        let asked = [request.system_id(), request.absolute_system_id()];
        let Some(resource) = self.0.iter().find(|resource| asked.contains(&&*resource.uri)) else {
            return Ok(Resolution::SystemId(request.absolute_system_id().to_owned()));
        };
        let input = InputSource::from_reader(File::open(&resource.file)?);
        Ok(Resolution::Input(resource.encoding.iter().fold(input, InputSource::with_encoding)))
    }
}
