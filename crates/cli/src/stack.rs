//! The stack of the threads that may evaluate an expression.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread::{Builder, Scope, ScopedJoinHandle};

/// What `--limit max_stack_bytes=none` gives.
pub(crate) const MOST_STACK: usize = 1 << 30;

/// XSLT 1.0 has no loop but recursion, so a stylesheet gets more than a library can expect of its caller's thread.
pub(crate) const STACK_FOR_STYLESHEETS: usize = 16 << 20;

/// That of any thread in Rust, and of the main thread too but on Windows.
const USUAL: usize = 2 << 20;

static SIZE: AtomicUsize = AtomicUsize::new(USUAL);

/// Does the command's work where an expression can use so much stack.
pub(crate) fn with_room<T: Send>(max_stack_bytes: usize, work: impl FnOnce() -> T + Send) -> T {
    let size = USUAL.max(2 * max_stack_bytes);
    SIZE.store(size, Ordering::Relaxed);
    if size == USUAL && !cfg!(windows) {
        return work();
    }
    std::thread::scope(|scope| {
        spawn(scope, work).join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

/// As [`Scope::spawn`], with as much stack as [`with_room`] has given.
pub(crate) fn spawn<'s, T: Send + 's>(
    scope: &'s Scope<'s, '_>,
    work: impl FnOnce() -> T + Send + 's,
) -> ScopedJoinHandle<'s, T> {
    Builder::new()
        .stack_size(SIZE.load(Ordering::Relaxed))
        .spawn_scoped(scope, work)
        .expect("the system has room for a thread")
}
