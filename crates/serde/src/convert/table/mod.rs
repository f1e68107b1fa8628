//! Records as the rows of a table.

mod leaves;
mod lines;
mod row;
mod separated;

use std::io::Write;

use quick_dom::xpath::XPath;
use quick_sax::Error;

use self::lines::JsonLines;
use self::row::Row;
use self::separated::Separated;
use super::Converter;
use super::pipeline::{Pipeline, Shaper, Work};
use super::selection::{Selection, Selector};

/// How a [`Table`] is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// RFC 4180: a header, commas, quotes where they are needed, and CR LF.
    #[default]
    Csv,
    /// The same with tabs and LF.
    Tsv,
    /// One object a line. A column whose expression finds nothing is `null`.
    JsonLines,
}

/// The settings for a table with one row for each record.
///
/// ```
/// use quick_serde::convert::{Format, Table};
/// use quick_serde::dom::{Parser, xpath::XPath};
///
/// let table = Table::new()
///     .column("shelf", XPath::new("../@id")?)
///     .column("tags", XPath::new("tag")?)
///     .filter(XPath::new("@stock > 0")?)
///     .format(Format::JsonLines);
///
/// let shop = "<shelf id='7'><item stock='0'/><item stock='2'><tag>a</tag><tag>b</tag></item></shelf>";
/// let mut lines = Vec::new();
/// let mut converter = table.to(&mut lines);
/// converter.add_records(&Parser::new().threads(2), shop, "item")?;
/// converter.finish()?;
/// assert_eq!(lines, b"{\"shelf\":\"7\",\"tags\":\"a; b\"}\n");
/// # Ok::<(), quick_serde::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Table {
    selection: Selection,
    format: Format,
    is_raw: bool,
}

impl Table {
    /// CSV whose columns are the attributes and the leaves of the records, such as `@id` and `author/name`.
    ///
    /// The first rows are held back to find those, in 6 MB of memory. A column that first has a value after that is
    /// an error.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a column, and with that turns off the search for columns. The expression is evaluated at each
    /// record, and can reach the start tags around it. Several nodes are joined by `; `. It replaces
    /// an earlier column of the same name.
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

    /// Sets the format.
    #[must_use]
    pub fn format(self, format: Format) -> Self {
        Table { format, ..self }
    }

    /// Whether a cell that a spreadsheet would run as a formula stays as it is. By default it gets a
    /// leading `'` and a [`Note`](super::Note). Numbers and JSON lines are never changed.
    #[must_use]
    pub fn raw(self, on: bool) -> Self {
        Table { is_raw: on, ..self }
    }

    /// Begins a table in `sink`, which needs no buffer.
    pub fn to<'w>(&self, sink: impl Write + 'w) -> Converter<'w> {
        let selector = Selector::new(self.selection.clone());
        let mut builder = csv::WriterBuilder::new();
        match self.format {
            Format::Csv => builder.terminator(csv::Terminator::CRLF),
            Format::Tsv => builder.delimiter(b'\t'),
            Format::JsonLines => {
                return Converter::new(Pipeline::new(selector, Rows, JsonLines::new(sink)));
            }
        };
        let sink = Separated::new(
            builder.buffer_capacity(64 << 10).from_writer(sink),
            &self.selection,
            self.is_raw,
        );
        Converter::new(Pipeline::new(selector, Rows, sink))
    }
}

struct Rows;

impl Shaper for Rows {
    type Part = Row;

    fn shape(&self, work: &mut Work<'_>) -> Result<Option<Row>, Error> {
        let mut row = Row::new(work.tree)?;
        let is_wanted = work.selector.select(work.tree, work.budget, |name, cell| {
            row.push(name, &cell.text(), cell.json_type())
        })?;
        if !is_wanted {
            return Ok(None);
        }
        if !work.selector.has_columns() {
            leaves::add_all(work, &mut row)?;
        }
        Ok(Some(row))
    }
}
