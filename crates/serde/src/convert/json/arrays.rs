//! Decides the arrays by their paths, once all the input has been seen.
//!
//! An element that has no namesake beside it is written between two marks, the first of which has its
//! path. At the end, the marks become brackets if that path has repeated anywhere, and else nothing.

use std::collections::HashSet;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, Write};

use foldhash::fast::RandomState;
use quick_sax::Error;

use crate::convert::notes::Notes;
use crate::convert::pipeline::Sink;

/// JSON has no raw control characters, so these cannot be mistaken.
const OPEN: u8 = 1;
const CLOSE: u8 = 2;

const BUFFER: usize = 64 << 10;

/// The hash of a path, under a random key. Should two collide, the worst is a needless array.
pub(super) type PathId = u64;

pub(super) struct Line {
    text: Vec<u8>,
    repeated: Vec<PathId>,
}

impl Line {
    pub(super) fn new() -> Self {
        Line { text: Vec::with_capacity(256), repeated: Vec::new() }
    }

    pub(super) fn text(&mut self) -> &mut Vec<u8> {
        &mut self.text
    }

    pub(super) fn open_possible_array(&mut self, path: PathId) {
        self.text.push(OPEN);
        self.text.extend_from_slice(&path.to_le_bytes());
    }

    pub(super) fn close_possible_array(&mut self) {
        self.text.push(CLOSE);
    }

    pub(super) fn note_repetition(&mut self, path: PathId) {
        self.repeated.push(path);
    }
}

/// For lines that have no marks.
pub(super) struct Direct<W: Write>(BufWriter<W>);

impl<W: Write> Direct<W> {
    pub(super) fn new(sink: W) -> Self {
        Direct(BufWriter::new(sink))
    }
}

impl<W: Write> Sink<Line> for Direct<W> {
    fn take(&mut self, line: Line, _: &mut Notes) -> Result<(), Error> {
        Ok(self.0.write_all(&line.text)?)
    }

    fn finish(mut self) -> Result<(), Error> {
        Ok(self.0.flush()?)
    }
}

pub(super) struct Postponed<W, S: Write> {
    sink: W,
    scratch: BufWriter<S>,
    scratch_len: u64,
    /// The last line stays where it is. That of a whole document is large, and often the only one.
    latest: Vec<u8>,
    repeated: HashSet<PathId, RandomState>,
}

impl<W, S: Write> Postponed<W, S> {
    pub(super) fn new(sink: W, scratch: S) -> Self {
        Postponed {
            sink,
            scratch: BufWriter::with_capacity(BUFFER, scratch),
            scratch_len: 0,
            latest: Vec::new(),
            repeated: HashSet::default(),
        }
    }
}

impl<W: Write, S: Read + Write + Seek> Sink<Line> for Postponed<W, S> {
    fn take(&mut self, line: Line, _: &mut Notes) -> Result<(), Error> {
        self.scratch.write_all(&self.latest).map_err(cannot_hold)?;
        self.scratch_len += self.latest.len() as u64;
        self.latest = line.text;
        self.repeated.extend(line.repeated);
        Ok(())
    }

    fn finish(self) -> Result<(), Error> {
        let mut scratch =
            self.scratch.into_inner().map_err(|error| cannot_hold(error.into_error()))?;
        scratch.rewind().map_err(cannot_hold)?;
        let marked = BufReader::with_capacity(BUFFER, scratch.take(self.scratch_len));
        let mut sink = BufWriter::with_capacity(BUFFER, self.sink);
        resolve(marked, &self.repeated, &mut sink)?;
        resolve(&self.latest[..], &self.repeated, &mut sink)?;
        Ok(sink.flush()?)
    }
}

fn cannot_hold(cause: io::Error) -> Error {
    Error::io("cannot hold the lines back until the arrays are known", cause)
}

fn resolve(
    mut marked: impl BufRead,
    repeated: &HashSet<PathId, RandomState>,
    mut sink: impl Write,
) -> io::Result<()> {
    // For each mark that is open, whether it has become a bracket.
    let mut open = Vec::new();
    loop {
        let bytes = marked.fill_buf()?;
        if bytes.is_empty() {
            return Ok(());
        }
        let len = memchr::memchr2(OPEN, CLOSE, bytes).unwrap_or(bytes.len());
        let mark = bytes.get(len).copied();
        sink.write_all(&bytes[..len])?;
        marked.consume(len + usize::from(mark.is_some()));
        if mark == Some(OPEN) {
            let mut path = [0; size_of::<PathId>()];
            marked.read_exact(&mut path)?;
            let is_array = repeated.contains(&PathId::from_le_bytes(path));
            open.push(is_array);
            if is_array {
                sink.write_all(b"[")?;
            }
        } else if mark == Some(CLOSE) && open.pop() == Some(true) {
            sink.write_all(b"]")?;
        }
    }
}
