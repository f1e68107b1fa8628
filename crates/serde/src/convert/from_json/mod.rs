//! JSON as XML.

mod reader;
mod tokens;
mod tree;

use std::io::{Read, Write};

use quick_sax::error::{Limit, Remedy};
use quick_sax::{Error, ErrorKind, Limits, WriteOptions};

use self::reader::TreeReader;
use self::tokens::Tokens;

/// The settings for making XML of JSON. It reverses what [`Json`](super::Json) writes.
///
/// ```
/// use quick_serde::convert::FromJson;
///
/// let json = r#"{"item": {"tag": ["a", null], "price": 1.10, "@id": "7"}}"#;
/// let mut xml = Vec::new();
/// FromJson::new().write(json.as_bytes(), &mut xml)?;
/// assert_eq!(xml, b"<item id=\"7\"><tag>a</tag><tag/><price>1.10</price></item>\n");
///
/// let error = FromJson::new().write(&br#"{"bad key": 1}"#[..], &mut xml).unwrap_err();
/// assert_eq!(error.to_string(), r#"1:2: the key "bad key" is no XML name"#);
/// # Ok::<(), quick_serde::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct FromJson {
    root: Option<String>,
    record: Option<String>,
    namespaces: Vec<(String, String)>,
    is_exact: bool,
    makes_series: bool,
    limits: Limits,
    options: WriteOptions,
}

impl FromJson {
    /// For one object whose one key names the root.
    pub fn new() -> Self {
        Self::default()
    }

    /// Puts a root of this name around the JSON. If that is an array or several values, as JSON lines are,
    /// each becomes a [`record`](Self::record) in it.
    #[must_use]
    pub fn root(self, name: impl Into<String>) -> Self {
        FromJson { root: Some(name.into()), ..self }
    }

    /// Names the element for each value, also if there is only one. Otherwise that name is `item`.
    #[must_use]
    pub fn record(self, name: impl Into<String>) -> Self {
        FromJson { record: Some(name.into()), ..self }
    }

    /// Declares a prefix on the root, unless the JSON does.
    #[must_use]
    pub fn namespace(mut self, prefix: &str, uri: impl Into<String>) -> Self {
        self.namespaces.push((format!("xmlns:{prefix}"), uri.into()));
        self
    }

    /// Whether the JSON is JsonML, as from [`Json::exact`](super::Json::exact).
    #[must_use]
    pub fn exact(self, on: bool) -> Self {
        FromJson { is_exact: on, ..self }
    }

    /// Whether each of several values becomes a document of its own.
    #[must_use]
    pub fn several_documents(self, on: bool) -> Self {
        FromJson { makes_series: on, ..self }
    }

    /// Sets the limits. Those on the input's size, on depth, on attributes and on growth apply.
    #[must_use]
    pub fn limits(self, limits: Limits) -> Self {
        FromJson { limits, ..self }
    }

    /// Sets how the XML is written.
    #[must_use]
    pub fn options(self, options: WriteOptions) -> Self {
        FromJson { options, ..self }
    }

    /// Reads JSON in UTF-8, and writes the XML with a line end. It holds both in memory, and writes
    /// nothing unless all of it can be converted.
    pub fn write(&self, json: impl Read, mut sink: impl Write) -> Result<(), Error> {
        let text = self.read_text(json)?;
        let mut tokens = Tokens::new(&text, self.limits.max_depth);
        let mut xml = Vec::new();
        loop {
            let tree = TreeReader::new(self, &mut tokens).read()?;
            xml = tree.write(xml, self, &tokens)?;
            xml.push(b'\n');
            if tokens.is_at_end() {
                sink.write_all(&xml)?;
                return Ok(sink.flush()?);
            }
            if !self.makes_series {
                let error =
                    Error::new(ErrorKind::Value, "a second value follows, but XML has one root");
                return Err(tokens
                    .locate(error, tokens.next_offset())
                    .with_remedy(Remedy::NameJsonRoot));
            }
        }
    }

    fn read_text(&self, json: impl Read) -> Result<String, Error> {
        let mut bytes = Vec::new();
        let most = self.limits.max_input_bytes;
        json.take(most.saturating_add(1))
            .read_to_end(&mut bytes)
            .map_err(|cause| Error::io("cannot read the JSON", cause))?;
        if bytes.len() as u64 > most {
            return Err(self.limits.error(Limit::InputBytes, "the JSON"));
        }
        String::from_utf8(bytes).map_err(|error| {
            let valid =
                String::from_utf8_lossy(&error.as_bytes()[..error.utf8_error().valid_up_to()]);
            Error::new(ErrorKind::Encoding, "JSON must be UTF-8, and this is not")
                .with_spot(&valid, valid.len())
        })
    }
}
