//! Keeps a signal from ending the process while a file is half saved, which would leave a
//! temporary file behind.

use std::io;
use std::sync::{PoisonError, RwLock};

/// Each save holds this for reading, and a signal needs it for writing.
static SAVES: RwLock<()> = RwLock::new(());

/// Runs `save`. After [`watch`], a signal that comes meanwhile waits until no file is being saved.
pub(crate) fn deferred<T>(save: impl FnOnce() -> T) -> T {
    let _saving = SAVES.read().unwrap_or_else(PoisonError::into_inner);
    save()
}

/// Lets one thread take the signals. It must be called before any other thread starts.
#[cfg(unix)]
pub(crate) fn watch() -> io::Result<()> {
    use nix::sys::signal::{SigSet, Signal, raise};

    let endings =
        SigSet::from_iter([Signal::SIGHUP, Signal::SIGINT, Signal::SIGQUIT, Signal::SIGTERM]);
    endings.thread_block()?;
    // With this one blocked, a write past the limit on file size just fails.
    SigSet::from(Signal::SIGXFSZ).thread_block()?;
    let pass_on = move || -> nix::Result<()> {
        loop {
            let signal = endings.wait()?;
            let _no_saves = SAVES.write().unwrap_or_else(PoisonError::into_inner);
            // It now has its usual effect, which is none if the caller had it ignored.
            SigSet::from(signal).thread_unblock()?;
            raise(signal)?;
            endings.thread_block()?;
        }
    };
    std::thread::Builder::new().spawn(pass_on).map(drop)
}

/// Other systems do not end a process in a way that it can put off.
#[cfg(not(unix))]
pub(crate) fn watch() -> io::Result<()> {
    Ok(())
}
