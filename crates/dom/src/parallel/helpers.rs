//! The scoped threads of one call.
//!
//! Each stays for all the rounds. A new thread often starts on its parent's processor and waits
//! there, while one that is woken gets an idle processor.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, Scope};

use crate::invariant::Assured;

/// What a main thread usually has, so that a user's work does not fail by landing on a helper.
const STACK: usize = 8 << 20;

type Job<'scope> = Box<dyn FnOnce() + Send + 'scope>;

/// Dropping this lets the threads end.
pub(crate) struct Helpers<'scope, 'env> {
    scope: &'scope Scope<'scope, 'env>,
    inboxes: Vec<Sender<Job<'scope>>>,
}

/// The result of a job that a helper has been given.
pub(crate) struct Pending<T>(Receiver<thread::Result<T>>);

impl<'scope, 'env> Helpers<'scope, 'env> {
    pub(crate) fn new(scope: &'scope Scope<'scope, 'env>) -> Self {
        Helpers { scope, inboxes: Vec::new() }
    }

    /// Gives a job to the helper of this number. If the system has no thread for it, the caller
    /// must do the work itself.
    pub(crate) fn give<T: Send + 'scope>(
        &mut self,
        number: usize,
        job: impl FnOnce() -> T + Send + 'scope,
    ) -> Option<Pending<T>> {
        while self.inboxes.len() <= number {
            self.inboxes.push(self.spawn()?);
        }
        let (result, pending) = mpsc::sync_channel(1);
        // Nobody waits for the result once the call has failed.
        let job = move || _ = result.send(catch_unwind(AssertUnwindSafe(job)));
        self.inboxes[number].send(Box::new(job)).ok().map(|()| Pending(pending))
    }

    fn spawn(&self) -> Option<Sender<Job<'scope>>> {
        let (inbox, jobs) = mpsc::channel::<Job>();
        let serve = move || jobs.into_iter().for_each(|job| job());
        thread::Builder::new().stack_size(STACK).spawn_scoped(self.scope, serve).ok().map(|_| inbox)
    }
}

impl<T: Default> Pending<T> {
    /// A panic in the job goes on in this thread, as if the work had been done here.
    pub(crate) fn wait(self) -> T {
        self.wait_noting(&mut false)
    }

    /// As [`Self::wait`], and sets `had_to_wait` if the job was not done yet.
    pub(crate) fn wait_noting(self, had_to_wait: &mut bool) -> T {
        let outcome = self.0.try_recv().or_else(|_| {
            *had_to_wait = true;
            self.0.recv()
        });
        let result =
            outcome.ok().map(|outcome| outcome.unwrap_or_else(|panic| resume_unwind(panic)));
        result.assured("every job sends its result")
    }
}
