//! Writes the records of one input to several files, each with the start tags that were around them.

use std::fmt;
use std::io::{self, Write};
use std::num::NonZero;

use quick_sax::pull::Event;
use quick_sax::{Error, WriteOptions, Writer};

use super::CopyBudget;
use super::path::RecordPath;
use crate::document::Document;
use crate::lineage::Lineage;

/// Deeper levels are indented no further, so that the output stays linear.
const MOST_LEVELS: usize = 16;

/// Cuts a large document into parts of so many records. It needs the feature `rearrange`.
///
/// Each part is a document in UTF-8 with the input's DOCTYPE, and has its records inside the start tags
/// that were around them. Of the other content it has only what [`keep`](Self::keep) names.
///
/// ```
/// use quick_dom::{Parser, records::Split};
///
/// let folder = std::env::temp_dir().join(format!("split-{}", std::process::id()));
/// std::fs::create_dir_all(&folder)?;
/// let create = |number| std::fs::File::create(folder.join(format!("part{number}.xml")));
///
/// let feed = "<feed><title>News</title><entry/><entry/><entry id='3'/></feed>";
/// let mut split = Split::new("entry", 2.try_into()?, create)?.keep("title")?;
/// for record in Parser::new().records(feed, split.path())? {
///     split.add(record?)?;
/// }
/// assert_eq!(split.finish()?, 2);
///
/// let last = quick_dom::Document::parse(folder.join("part2.xml").as_path())?;
/// assert_eq!(last.select_string("concat(/feed/title, /feed/entry/@id)")?, "News3");
/// # std::fs::remove_dir_all(folder)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Split<W, F> {
    records: RecordPath,
    records_and_kept: String,
    size: NonZero<u64>,
    options: WriteOptions,
    create: F,
    parts: u64,
    records_in_part: u64,
    count: u64,
    place: Place<W>,
    /// The elements around the latest record, from the root down.
    open: Vec<Level>,
    budget: CopyBudget,
}

enum Place<W> {
    BetweenParts,
    /// An input of several documents gives parts of several.
    BetweenDocuments(W),
    InDocument(Box<Writer<W>>),
}

struct Level {
    lineage: Lineage,
    kept: Vec<Document>,
    spacing: Spacing,
}

/// The indentation in and before an element. There is none where it would be text.
#[derive(Default)]
struct Spacing {
    before_start: String,
    before_child: String,
    before_end: String,
}

impl Level {
    fn new(lineage: Lineage, around: &[Level]) -> Self {
        let parent = around.last().map(|parent| &parent.spacing);
        let is_preserved = lineage.elements().next().and_then(|tag| tag.attribute("xml:space"))
            == Some("preserve");
        let mut spacing = Spacing {
            before_start: parent.map(|parent| parent.before_child.clone()).unwrap_or_default(),
            ..Spacing::default()
        };
        if !is_preserved && parent.is_none_or(|parent| !parent.before_child.is_empty()) {
            spacing.before_child = line_start(around.len() + 1);
            spacing.before_end = line_start(around.len());
        }
        Level { lineage, kept: Vec::new(), spacing }
    }
}

impl<W: Write, F: FnMut(u64) -> io::Result<W>> Split<W, F> {
    /// For the records of `path`. `create` gives the sink of each part, whose numbers begin at 1.
    pub fn new(path: &str, size: NonZero<u64>, create: F) -> Result<Self, Error> {
        Ok(Split {
            records: RecordPath::parse(path)?,
            records_and_kept: path.to_owned(),
            size,
            options: WriteOptions::new(),
            create,
            parts: 0,
            records_in_part: 0,
            count: 0,
            place: Place::BetweenParts,
            open: Vec::new(),
            budget: CopyBudget::default(),
        })
    }

    /// Keeps the elements of another path, such as a feed's title. Each stays in its place, and is
    /// repeated in every later part that begins inside its parent. It is held in memory for that long.
    /// Any records inside it are just a part of it.
    pub fn keep(mut self, path: &str) -> Result<Self, Error> {
        self.records_and_kept.extend(["|", path]);
        RecordPath::parse(&self.records_and_kept)?;
        Ok(self)
    }

    /// Sets how the parts are written.
    #[must_use]
    pub fn options(self, options: WriteOptions) -> Self {
        Split { options, ..self }
    }

    /// The path by which to read the input. It also finds what is kept.
    pub fn path(&self) -> &str {
        &self.records_and_kept
    }

    /// Writes the next of the input's records.
    pub fn add(&mut self, mut record: Document) -> Result<(), Error> {
        let entered = self.leave_for(&record.lineage)?;
        let is_record = self.is_record(&record)?;
        if is_record && self.records_in_part == self.size.get() {
            self.end_part()?;
        }
        let mut writer = self.writer_for(&record)?;
        for lineage in entered {
            let level = Level::new(lineage, &self.open);
            self.start(&mut writer, &level, &record)?;
            self.open.push(level);
        }
        drop_repeated_declarations(&mut record, &writer)?;
        write_in(self.open.last(), &record, &mut writer)?;
        self.place = Place::InDocument(writer);
        self.records_in_part += u64::from(is_record);
        self.count += u64::from(is_record);
        match self.open.last_mut() {
            Some(parent) if !is_record => parent.kept.push(record),
            Some(_) => {}
            None => self.end_document()?,
        }
        Ok(())
    }

    /// How many records have been added, not counting what is kept.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// Ends the last part, and tells how many there are.
    pub fn finish(mut self) -> Result<u64, Error> {
        self.end_part()?;
        Ok(self.parts)
    }

    fn is_record(&self, record: &Document) -> Result<bool, Error> {
        if self.records.as_str() == self.records_and_kept {
            return Ok(true);
        }
        let upwards: Vec<_> =
            [record.root()?].into_iter().chain(record.record_ancestors()).collect();
        let mut matched = None;
        for element in upwards.iter().rev() {
            matched = Some(self.records.advance(matched, &element.name()));
        }
        Ok(matched.is_some_and(|matched| self.records.is_complete(matched)))
    }

    /// Ends the elements that are not around the next record, and gives those that are new, outermost first.
    fn leave_for(&mut self, lineage: &Lineage) -> Result<Vec<Lineage>, Error> {
        if self.open.last().is_some_and(|level| level.lineage.is_same(lineage)) {
            return Ok(Vec::new());
        }
        let upwards = std::iter::successors(Some(lineage), |lineage| lineage.outer());
        let mut wanted: Vec<_> = upwards.filter(|lineage| !lineage.is_empty()).cloned().collect();
        wanted.reverse();
        let pairs = self.open.iter().zip(&wanted);
        let shared = pairs.take_while(|(level, lineage)| level.lineage.is_same(lineage)).count();
        if shared == 0 {
            self.end_document()?;
        } else if let Place::InDocument(writer) = &mut self.place {
            end_levels(writer, &self.open[shared..])?;
        }
        self.open.truncate(shared);
        Ok(wanted.split_off(shared))
    }

    /// A writer that stands inside all the open elements.
    fn writer_for(&mut self, record: &Document) -> Result<Box<Writer<W>>, Error> {
        let sink = match std::mem::replace(&mut self.place, Place::BetweenParts) {
            Place::InDocument(writer) => return Ok(writer),
            Place::BetweenDocuments(sink) => sink,
            Place::BetweenParts => {
                self.parts += 1;
                let failed =
                    |cause| Error::io(format_args!("cannot create part {}", self.parts), cause);
                (self.create)(self.parts).map_err(failed)?
            }
        };
        let options = self.options.clone().version(record.version()).declaration(true);
        let mut writer = Box::new(Writer::with_options(sink, options));
        if let Some(dtd) = record.dtd() {
            self.budget.charge(record, dtd.internal_subset().map_or(0, str::len), REPEATING)?;
            writer.event(Event::Doctype(dtd))?;
        }
        for level in &self.open {
            self.start(&mut writer, level, record)?;
            for kept in &level.kept {
                self.budget.charge(record, kept.arena.used_size(), REPEATING)?;
                write_in(Some(level), kept, &mut writer)?;
            }
        }
        Ok(writer)
    }

    fn start(&self, writer: &mut Writer<W>, level: &Level, record: &Document) -> Result<(), Error> {
        let Some(tag) = level.lineage.elements().next() else { return Ok(()) };
        // Only the first record of a part brings tags that have been written before.
        if self.records_in_part == 0 && self.parts > 1 {
            self.budget.charge(record, tag.arena().used_size(), REPEATING)?;
        }
        if !level.spacing.before_start.is_empty() {
            writer.text(&level.spacing.before_start)?;
        }
        writer.start(tag.name())?;
        for attribute in tag.attributes().filter(|attribute| attribute.specified()) {
            if let Some(name) = attribute.expanded_name() {
                writer.attribute(name, attribute.value())?;
            }
        }
        // The next record is compared with the namespaces of a tag that is complete.
        writer.text("")?;
        Ok(())
    }

    fn end_document(&mut self) -> Result<(), Error> {
        self.place = match std::mem::replace(&mut self.place, Place::BetweenParts) {
            Place::InDocument(mut writer) => {
                end_levels(&mut writer, &self.open)?;
                Place::BetweenDocuments(writer.finish()?)
            }
            place => place,
        };
        Ok(())
    }

    fn end_part(&mut self) -> Result<(), Error> {
        self.end_document()?;
        if let Place::BetweenDocuments(mut sink) =
            std::mem::replace(&mut self.place, Place::BetweenParts)
        {
            sink.flush()?;
        }
        self.records_in_part = 0;
        Ok(())
    }
}

impl<W, F> fmt::Debug for Split<W, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Split").field("parts", &self.parts).finish_non_exhaustive()
    }
}

const REPEATING: &str = "repeating the envelope in each part";

/// A record declares all the namespaces that were in scope, which its ancestors do here too.
fn drop_repeated_declarations(
    record: &mut Document,
    writer: &Writer<impl Write>,
) -> Result<(), Error> {
    let root = record.root()?;
    let mut repeated = Vec::new();
    for attribute in root.attributes() {
        if let Some(prefix) = attribute.declared_prefix()
            && writer.lookup_namespace_uri(prefix) == Some(attribute.value())
        {
            repeated.push(attribute.id());
        }
    }
    for declaration in repeated {
        record.unlink(declaration)?;
    }
    Ok(())
}

fn write_in(
    parent: Option<&Level>,
    record: &Document,
    writer: &mut Writer<impl Write>,
) -> Result<(), Error> {
    if let Some(parent) = parent {
        writer.text(&parent.spacing.before_child)?;
    }
    record.root()?.write_into(writer)
}

fn end_levels(writer: &mut Writer<impl Write>, levels: &[Level]) -> Result<(), Error> {
    for level in levels.iter().rev() {
        writer.text(&level.spacing.before_end)?.end()?;
    }
    Ok(())
}

fn line_start(depth: usize) -> String {
    format!("\n{}", "  ".repeat(depth.min(MOST_LEVELS)))
}
