//! The byte order mark and the XML declaration.

use super::output::Output;
use super::{Quote, WriteOptions, unwritable};
use crate::decode::Encoding;
use crate::event::Context;
use crate::report::Error;
use crate::syntax::Version;

/// What kind of XML the output is: what the options say, else what the source of the events does.
#[derive(Clone, Copy, Debug)]
pub(super) struct Dialect {
    pub(super) version: Version,
    pub(super) standalone: Option<bool>,
    pub(super) namespaces: bool,
    pub(super) source_has_declaration: bool,
    /// Whether the reader lets references to control characters through.
    pub(super) control_references: bool,
}

impl Dialect {
    pub(super) fn new(options: &WriteOptions, source: Option<&Context<'_>>) -> Self {
        let declaration = source.and_then(Context::declaration);
        Dialect {
            version: options.version.or(source.map(Context::version)).unwrap_or_default(),
            standalone: options
                .standalone
                .or(declaration.and_then(|declaration| declaration.standalone)),
            namespaces: options
                .namespaces
                .or(source.map(Context::is_namespace_aware))
                .unwrap_or(true),
            source_has_declaration: declaration.is_some(),
            control_references: options.forbidden == super::Forbidden::Reference,
        }
    }
}

/// Writes what the output needs or usually has, and gives whether that includes a declaration.
///
/// ```text
/// XMLDecl ::= '<?xml' VersionInfo EncodingDecl? SDDecl? S? '?>'
/// ```
pub(super) fn write(
    out: &mut Output,
    options: &WriteOptions,
    dialect: Dialect,
    encoding: Encoding,
) -> Result<bool, Error> {
    let is_needed = !options.fragment
        && (!encoding.is_unicode()
            || dialect.version != Version::V1_0
            || options.standalone.is_some());
    let is_usual =
        !options.fragment && (encoding != Encoding::UTF_8 || dialect.source_has_declaration);
    let is_wanted = options.declaration.unwrap_or(is_needed || is_usual);
    if is_needed && !is_wanted {
        return Err(unwritable("this encoding, version or standalone flag needs a declaration"));
    }
    let mut name = encoding.name();
    if encoding.unit_len() > 1 {
        out.push('\u{FEFF}');
        // The byte order mark tells the byte order, so the name must not.
        name = &name[.."UTF-16".len()];
    }
    if is_wanted {
        let standalone = if options.fragment { None } else { dialect.standalone };
        let standalone = match standalone {
            Some(true) => r#" standalone="yes""#,
            Some(false) => r#" standalone="no""#,
            None => "",
        };
        let version = dialect.version;
        let declaration = format!(r#"<?xml version="{version}" encoding="{name}"{standalone}?>"#);
        out.push_str(&if options.quote == Some(Quote::Single) {
            declaration.replace('"', "'")
        } else {
            declaration
        });
    }
    Ok(is_wanted)
}
