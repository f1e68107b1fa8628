//! Documents and records as JSON.

mod arrays;
mod exact;
mod objects;

use std::io::{Cursor, Read, Seek, Write};

use foldhash::quality::RandomState;
use quick_dom::xpath::XPath;
use quick_sax::Error;

use self::arrays::{Direct, Line, Postponed};
use super::Converter;
use super::pipeline::{Pipeline, Shaper, Work};
use super::selection::{Selection, Selector};
use super::text::{push_json_key, push_json_value};

/// The settings for JSON with one line for each document or record.
///
/// The mapping is xmltodict's: `@name` for an attribute, `#text` beside those, and `null` for an empty
/// element. Every value is a string. An element that repeats anywhere at its path is an array
/// everywhere at that path.
///
/// ```
/// use quick_serde::convert::Json;
/// use quick_serde::dom::Parser;
///
/// let shop = "<shop><item id='007'><tag>a</tag></item><item><tag>b</tag><tag/></item></shop>";
/// let mut lines = Vec::new();
/// let mut converter = Json::new().to(&mut lines);
/// converter.add_records(&Parser::new(), shop, "item")?;
/// converter.finish()?;
/// assert_eq!(lines, b"{\"@id\":\"007\",\"tag\":[\"a\"]}\n{\"tag\":[\"b\",null]}\n");
/// # Ok::<(), quick_serde::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Json {
    selection: Selection,
    arrays: Vec<String>,
    has_only_named_arrays: bool,
    is_exact: bool,
}

impl Json {
    /// The mapping above.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes the elements of a name an array even where they never repeat. A bare name matches under any prefix.
    #[must_use]
    pub fn array(mut self, name: impl Into<String>) -> Self {
        self.arrays.push(name.into());
        self
    }

    /// Whether only the names given to [`array`](Self::array) are arrays. No line is then held back, and
    /// another element that repeats is an error.
    #[must_use]
    pub fn only_named_arrays(self, on: bool) -> Self {
        Json { has_only_named_arrays: on, ..self }
    }

    /// Whether the mapping is JsonML, as in `["p", {"id": "1"}, "Hi ", ["b", "you"]]`. That keeps the order,
    /// mixed content and all white space, and no line is held back.
    #[must_use]
    pub fn exact(self, on: bool) -> Self {
        Json { is_exact: on, ..self }
    }

    /// Adds a member to each record, as [`Table::column`](super::Table::column) adds a cell. That is the way
    /// to the start tags around it. In JsonML the member stands among the attributes.
    #[must_use]
    pub fn column(mut self, name: impl Into<String>, value: XPath) -> Self {
        self.selection.add_column(name.into(), value);
        self
    }

    /// Takes only the records at which an expression is true.
    #[must_use]
    pub fn filter(mut self, condition: XPath) -> Self {
        self.selection.add_filter(condition);
        self
    }

    /// Begins the JSON in `sink`, which needs no buffer. The last record may still turn a member of the
    /// first into an array, so the lines wait in memory until the end.
    pub fn to<'w>(&self, sink: impl Write + 'w) -> Converter<'w> {
        self.to_with_scratch(sink, Cursor::new(Vec::new()))
    }

    /// As [`to`](Self::to), but the lines wait in `scratch`, such as an empty temporary file. So memory
    /// does not grow with the input.
    pub fn to_with_scratch<'w>(
        &self,
        sink: impl Write + 'w,
        scratch: impl Read + Write + Seek + 'w,
    ) -> Converter<'w> {
        let selector = Selector::new(self.selection.clone());
        let lines = Lines { settings: self.clone(), path_hasher: RandomState::default() };
        if self.is_exact || self.has_only_named_arrays {
            Converter::new(Pipeline::new(selector, lines, Direct::new(sink)))
        } else {
            Converter::new(Pipeline::new(selector, lines, Postponed::new(sink, scratch)))
        }
    }
}

struct Lines {
    settings: Json,
    path_hasher: RandomState,
}

impl Shaper for Lines {
    type Part = Line;

    fn shape(&self, work: &mut Work<'_>) -> Result<Option<Line>, Error> {
        let mut columns = vec![b'{'];
        let is_wanted = work.selector.select(work.tree, work.budget, |name, cell| {
            push_json_key(name, &mut columns);
            push_json_value(&cell.text(), cell.json_type(), &mut columns);
        })?;
        if !is_wanted {
            return Ok(None);
        }
        let mut line = Line::new();
        if self.settings.is_exact {
            exact::write(work, &columns, line.text())?;
        } else {
            objects::write(work, self, &columns, &mut line)?;
        }
        line.text().push(b'\n');
        Ok(Some(line))
    }
}

/// The error for a column that would stand beside a member of the same name.
fn clash(name: &str, node: quick_dom::Node<'_>) -> Error {
    node.error(format_args!(
        "the column {} has the name of this member; give it another",
        quick_sax::error::Quoted(name)
    ))
}
