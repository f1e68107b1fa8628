//! A table as CSV or TSV, whose header must be known before its first row.

use std::io::{self, Write};

use indexmap::IndexSet;
use quick_sax::error::{Limit, Quoted, Remedy};
use quick_sax::syntax::is_blank;
use quick_sax::{Error, ErrorKind};

use super::row::Row;
use crate::convert::notes::{NoteKind, Notes};
use crate::convert::pipeline::Sink;
use crate::convert::selection::Selection;
use crate::convert::text::SEPARATOR;

/// So many bytes of rows wait for more columns to turn up.
const MOST_HELD: usize = 6 << 20;

/// A row has a cell for each column, whatever its record has. Beyond this many, that is growth.
const FREE_COLUMNS: usize = 1024;

pub(super) struct Separated<W: Write> {
    writer: csv::Writer<W>,
    columns: IndexSet<String, foldhash::fast::RandomState>,
    /// The rows so far, until the header has been written.
    held: Option<Held>,
    /// Whether the columns are found in the records, and not given.
    finds_columns: bool,
    is_raw: bool,
    /// The row at hand, by column.
    cells: Vec<Cell>,
    rows: u64,
}

#[derive(Clone, Default)]
struct Cell {
    text: String,
    has_value: bool,
}

/// Columns are only added at the end, so an earlier row just lacks the last ones.
#[derive(Default)]
struct Held {
    /// All the cells, end to end.
    text: String,
    cell_lens: Vec<usize>,
    row_lens: Vec<usize>,
}

impl Held {
    fn push(&mut self, cells: &[Cell]) {
        for cell in cells {
            self.text.push_str(&cell.text);
            self.cell_lens.push(cell.text.len());
        }
        self.row_lens.push(cells.len());
    }

    fn cells(&self) -> impl Iterator<Item = &str> {
        let mut rest = self.text.as_str();
        self.cell_lens.iter().map(move |&len| {
            let cell;
            (cell, rest) = rest.split_at(len);
            cell
        })
    }

    fn size(&self) -> usize {
        self.text.len() + size_of::<usize>() * (self.cell_lens.len() + self.row_lens.len())
    }
}

impl<W: Write> Separated<W> {
    pub(super) fn new(writer: csv::Writer<W>, selection: &Selection, is_raw: bool) -> Self {
        let columns: IndexSet<_, _> = selection.names().map(str::to_owned).collect();
        Separated {
            writer,
            held: Some(Held::default()),
            finds_columns: columns.is_empty(),
            is_raw,
            cells: vec![Cell::default(); columns.len()],
            columns,
            rows: 0,
        }
    }

    fn fill_cells(&mut self, row: &Row) -> Result<(), Error> {
        for cell in &mut self.cells {
            cell.text.clear();
            cell.has_value = false;
        }
        let mut next = 0;
        for (name, value, _) in row.cells() {
            // Most records have their values in the order of the columns.
            let is_next = self.columns.get_index(next).is_some_and(|column| column == name);
            let column = match if is_next { Some(next) } else { self.columns.get_index_of(name) } {
                Some(column) => column,
                None if self.held.is_some() => {
                    self.cells.push(Cell::default());
                    self.columns.insert_full(name.to_owned()).0
                }
                None if is_blank(value) => continue,
                None => {
                    let message = format!(
                        "the column {} turns up after the header has been written",
                        Quoted(name)
                    );
                    return Err(row
                        .locate(Error::new(ErrorKind::Value, message))
                        .with_remedy(Remedy::NameColumns));
                }
            };
            let cell = &mut self.cells[column];
            if std::mem::replace(&mut cell.has_value, true) {
                cell.text.push_str(SEPARATOR);
            }
            cell.text.push_str(value);
            next = column + 1;
        }
        Ok(())
    }

    fn guard_formulas(&mut self, row: &Row, notes: &mut Notes) {
        for (cell, column) in self.cells.iter_mut().zip(&self.columns) {
            if is_formula(&cell.text) {
                notes.add(NoteKind::Formula, || {
                    let message = format!("a spreadsheet would run {} in the column {} as a formula, so it got a leading '", Quoted(&cell.text), Quoted(column));
                    row.locate(Error::new(ErrorKind::Warning, message)).with_remedy(Remedy::RawCells)
                });
                cell.text.insert(0, '\'');
            }
        }
    }

    fn write_header_and_held_rows(&mut self) -> Result<(), Error> {
        let Some(held) = self.held.take() else { return Ok(()) };
        if self.columns.is_empty() {
            // Records with nothing in them still are rows, and a row needs a column.
            if held.row_lens.is_empty() {
                return Ok(());
            }
            self.columns.insert(".".to_owned());
            self.cells.push(Cell::default());
        }
        self.writer.write_record(&self.columns).map_err(failed)?;
        let mut cells = held.cells();
        for &len in &held.row_lens {
            let padding = std::iter::repeat_n("", self.columns.len() - len);
            self.writer.write_record(cells.by_ref().take(len).chain(padding)).map_err(failed)?;
        }
        Ok(())
    }
}

impl<W: Write> Sink<Row> for Separated<W> {
    fn take(&mut self, row: Row, notes: &mut Notes) -> Result<(), Error> {
        self.fill_cells(&row)?;
        self.rows += 1;
        let padding = self.columns.len().saturating_sub(FREE_COLUMNS) as u64;
        if self.finds_columns
            && !row.limits().allows_growth(self.rows.saturating_mul(padding), row.bytes_read())
        {
            return Err(row.locate(
                row.limits().error(Limit::Growth, "giving each row a cell for every column"),
            ));
        }
        if !self.is_raw {
            self.guard_formulas(&row, notes);
        }
        let Some(held) = &mut self.held else {
            return self
                .writer
                .write_record(self.cells.iter().map(|cell| &cell.text))
                .map_err(failed);
        };
        held.push(&self.cells);
        if held.size() >= MOST_HELD || !self.finds_columns {
            self.write_header_and_held_rows()?;
        }
        Ok(())
    }

    fn finish(mut self) -> Result<(), Error> {
        self.write_header_and_held_rows()?;
        Ok(self.writer.flush()?)
    }
}

/// The sink's own error, by which a caller knows a closed pipe.
fn failed(error: csv::Error) -> Error {
    match error.into_kind() {
        csv::ErrorKind::Io(cause) => cause.into(),
        other => io::Error::other(format!("{other:?}")).into(),
    }
}

/// Spreadsheets run a cell that begins with one of these characters, unless it is a plain number.
fn is_formula(cell: &str) -> bool {
    match cell.as_bytes() {
        [b'=' | b'@' | b'\t' | b'\r', ..] => true,
        [b'+' | b'-', rest @ ..] => {
            // Rust would also read `-inf`, which is a name for a spreadsheet.
            let is_number =
                rest.iter().any(u8::is_ascii_digit) && cell.trim_end().parse::<f64>().is_ok();
            !rest.is_empty() && !is_number
        }
        // Some drop the spaces before they look.
        [b' ', ..] => cell.trim_start().starts_with('='),
        _ => false,
    }
}
