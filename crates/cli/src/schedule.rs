//! How the files of a command get their turns: several at once, or one after the other.

use std::io;
use std::num::NonZero;
use std::path::PathBuf;
use std::sync::mpsc::{Receiver, sync_channel};
use std::sync::{Mutex, PoisonError};
use std::thread;

use quick_sax::Error;

use crate::job::{Job, Settings, cannot_print};
use crate::output::{Destination, Output, Piece};
use crate::progress::Progress;
use crate::status::{Aborted, Status};

/// How many pieces of output a file may hold back, and how many files may be ahead for each thread.
const QUEUED_PIECES: usize = 4;
const FILES_AHEAD: usize = 4;

/// Files that make one output together, and so are worked on one after the other.
pub(crate) struct Turns<'a> {
    files: &'a [PathBuf],
    settings: &'a Settings,
    progress: Progress,
}

impl<'a> Turns<'a> {
    pub(crate) fn new(files: &'a [PathBuf], settings: &'a Settings) -> Self {
        Turns { files, settings, progress: Progress::for_files(files) }
    }

    /// For the output that the files share. It must be flushed.
    pub(crate) fn stdout(&self) -> Output {
        Output::new(Destination::Streams(self.progress.clone()))
    }

    pub(crate) fn run(self, mut work: impl FnMut(&mut Job<'_>) -> Result<(), Error>) -> Status {
        let mut status = Status::Fine;
        for file in self.files {
            let destination = Destination::Streams(self.progress.clone());
            status = status.and(Job::run(file, &self.progress, destination, |job| {
                job.follow(self.settings);
                work(job)
            }));
        }
        self.progress.finish();
        status
    }
}

/// Does `work` on each file, or on stdin if there is none. The output keeps the files' order.
pub fn run_jobs(
    files: &[PathBuf],
    work: impl Fn(&mut Job<'_>) -> Result<(), Error> + Sync,
) -> Status {
    let stdin = [PathBuf::from("-")];
    let files = if files.is_empty() { &stdin[..] } else { files };
    let progress = Progress::for_files(files);
    let status = match files {
        [only] => Job::run(only, &progress, Destination::Streams(progress.clone()), work),
        _ => run_in_parallel(files, &progress, &work),
    };
    progress.finish();
    status
}

fn run_in_parallel(
    files: &[PathBuf],
    progress: &Progress,
    work: &(impl Fn(&mut Job<'_>) -> Result<(), Error> + Sync),
) -> Status {
    let threads = thread::available_parallelism().map_or(1, NonZero::get).min(files.len());
    let (announce, in_order) = sync_channel(threads * FILES_AHEAD);
    // A file is taken and announced under one lock, so the announcements are in the files' order.
    let unstarted = Mutex::new(files.iter());
    let take_next = |announce: &std::sync::mpsc::SyncSender<_>| {
        let mut unstarted = unstarted.lock().unwrap_or_else(PoisonError::into_inner);
        let file = unstarted.next()?;
        let (queue, pieces) = sync_channel(QUEUED_PIECES);
        announce.send(pieces).ok().map(|()| (file, queue))
    };
    thread::scope(|scope| {
        let workers = Vec::from_iter(vec![announce; threads].into_iter().map(|announce| {
            crate::stack::spawn(scope, move || {
                let jobs = std::iter::from_fn(|| take_next(&announce));
                jobs.map(|(file, queue)| Job::run(file, progress, Destination::Queue(queue), work))
                    .fold(Status::Fine, Status::and)
            })
        }));
        let printed = Job::prepare("qxml", |_| print_all(in_order, progress).map_err(cannot_print));
        let statuses = workers
            .into_iter()
            .map(|worker| worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        statuses.fold(printed.map_or_else(Aborted::status, |()| Status::Fine), Status::and)
    })
}

/// When this fails, the queues close, and that ends the workers.
fn print_all(files: Receiver<Receiver<Piece>>, progress: &Progress) -> io::Result<()> {
    files.into_iter().flatten().try_for_each(|piece| piece.print(progress))
}
