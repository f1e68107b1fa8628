//! The file that a command reads, with progress on a terminal.

use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::path::Path;
use std::time::{Duration, Instant};

const FIRST_SHOWN: Duration = Duration::from_secs(1);
const SHOWN_EVERY: Duration = Duration::from_millis(200);

pub(crate) struct Input {
    reader: Box<dyn Read>,
    len: Option<u64>,
    read: u64,
    /// When to show progress next, if stderr is a terminal.
    due: Option<Instant>,
    has_shown: bool,
}

impl Input {
    /// Opens `path`, or stdin for `-`.
    pub(crate) fn open(path: &Path) -> io::Result<Self> {
        let (reader, len): (Box<dyn Read>, _) = if path == Path::new("-") {
            (Box::new(io::stdin()), None)
        } else {
            let file = File::open(path)?;
            let len = file.metadata()?.len();
            (Box::new(file), Some(len).filter(|&len| len > 0))
        };
        let due = io::stderr().is_terminal().then(|| Instant::now() + FIRST_SHOWN);
        Ok(Input { reader, len, read: 0, due, has_shown: false })
    }

    fn show_progress(&mut self) {
        let share =
            self.len.map(|len| format!(" of {} MB ({}%)", len / 1_000_000, self.read * 100 / len));
        // The cursor goes back to the line's start, so that an error overwrites the figure.
        let _ = write!(
            io::stderr(),
            "\x1B[K{} MB{} read\r",
            self.read / 1_000_000,
            share.unwrap_or_default()
        );
        (self.due, self.has_shown) = (Some(Instant::now() + SHOWN_EVERY), true);
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.reader.read(buffer)?;
        self.read += len as u64;
        if self.due.is_some_and(|due| Instant::now() >= due) {
            self.show_progress();
        }
        Ok(len)
    }
}

impl Drop for Input {
    fn drop(&mut self) {
        if self.has_shown {
            let _ = write!(io::stderr(), "\x1B[K");
        }
    }
}
