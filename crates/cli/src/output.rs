//! What the work on one file prints: at once, or when the files before it have had their turn.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::SyncSender;

use crate::progress::Progress;

/// How much is gathered before it is passed on.
const CHUNK: usize = 64 << 10;

pub(crate) enum Piece {
    Stdout(Vec<u8>),
    Stderr(String),
}

impl Piece {
    pub(crate) fn print(&self, progress: &Progress) -> io::Result<()> {
        progress.aside(|| match self {
            Piece::Stdout(bytes) => {
                io::stdout().write_all(bytes).and_then(|()| io::stdout().flush())
            }
            // A closed stderr is no reason to stop the work.
            Piece::Stderr(text) => anstream::stderr().write_all(text.as_bytes()).or(Ok(())),
        })
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Destination {
    Streams(Progress),
    /// The queue is short, so a file that is ahead waits and takes no more memory.
    Queue(SyncSender<Piece>),
}

impl Destination {
    fn send(&self, piece: Piece) -> io::Result<()> {
        match self {
            Destination::Streams(progress) => piece.print(progress),
            Destination::Queue(queue) => {
                queue.send(piece).map_err(|_| io::ErrorKind::BrokenPipe.into())
            }
        }
    }

    /// Prints a whole line to stdout at once. A failure of stdout shows again at its next use.
    pub(crate) fn print(&self, line: String) {
        _ = self.send(Piece::Stdout(line.into_bytes()));
    }

    /// Prints to stderr. If nobody reads that, the work goes on.
    pub(crate) fn complain(&self, text: String) {
        _ = self.send(Piece::Stderr(text));
    }
}

/// As a `Write`, it is stdout.
#[derive(Debug)]
pub(crate) struct Output {
    destination: Destination,
    gathered: Vec<u8>,
    is_watched: bool,
}

impl Output {
    pub(crate) fn new(destination: Destination) -> Self {
        Output { destination, gathered: Vec::new(), is_watched: io::stdout().is_terminal() }
    }

    /// Prints to stderr, after what has gone to stdout so far.
    pub(crate) fn complain(&mut self, text: String) {
        // A failure of stdout shows again at its next use.
        _ = self.flush();
        self.destination.complain(text);
    }

    /// Shows a person at a terminal what there is so far.
    pub(crate) fn flush_if_watched(&mut self) -> io::Result<()> {
        if self.is_watched { self.flush() } else { Ok(()) }
    }

    pub(crate) fn destination(&self) -> Destination {
        self.destination.clone()
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.gathered.len() >= CHUNK {
            self.flush()?;
        }
        let taken = &bytes[..bytes.len().min(CHUNK)];
        self.gathered.extend_from_slice(taken);
        Ok(taken.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        if !self.gathered.is_empty() {
            self.destination.send(Piece::Stdout(self.gathered.clone()))?;
            self.gathered.clear();
        }
        Ok(())
    }
}
