//! Shows on a terminal how much has been read, once that takes long.

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

const FIRST_SHOWN: Duration = Duration::from_secs(1);

/// Clones show the same bar. There is none unless stderr is a terminal.
#[derive(Clone, Debug)]
pub(crate) struct Progress(Option<ProgressBar>);

impl Progress {
    pub(crate) fn for_files(files: &[PathBuf]) -> Self {
        if !io::stderr().is_terminal() {
            return Progress(None);
        }
        let size = |file: &PathBuf| {
            file.metadata()
                .ok()
                .filter(|metadata| metadata.is_file())
                .map(|metadata| metadata.len())
        };
        let total: Option<u64> = files.iter().map(size).sum();
        let template = match total {
            Some(_) => "{decimal_bytes} of {decimal_total_bytes} ({percent}%) read",
            None => "{decimal_bytes} read",
        };
        let style = ProgressStyle::with_template(template).expect("the templates are sound");
        Progress(Some(
            ProgressBar::with_draw_target(total, ProgressDrawTarget::hidden()).with_style(style),
        ))
    }

    pub(crate) fn advance(&self, bytes: usize) {
        let Some(bar) = &self.0 else { return };
        if bar.is_hidden() && bar.elapsed() >= FIRST_SHOWN {
            bar.set_draw_target(ProgressDrawTarget::stderr_with_hz(5));
        }
        bar.inc(bytes as u64);
    }

    /// Takes the bar off the screen while something else is printed.
    pub(crate) fn aside<T>(&self, print: impl FnOnce() -> T) -> T {
        match &self.0 {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }

    pub(crate) fn finish(&self) {
        self.0.iter().for_each(ProgressBar::finish_and_clear);
    }
}
