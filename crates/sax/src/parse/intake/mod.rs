//! How bytes become windows for the engine: as they are, or with repair.
//!
//! The two ways cut their windows differently, since repair has to look ahead. Everything that must
//! be the same in both is in the [`Account`].

mod account;
mod repair_driver;
mod strict;

pub(super) use self::account::Account;
pub(super) use self::repair_driver::start_repairing;
pub(super) use self::strict::Strict;
use crate::parse::receiver::Receiver;

use std::sync::Arc;

use super::Settings;
use super::engine::Engine;
use crate::decode::Tracker;
use crate::report::{EntityIds, Halt, Location};

/// How a read has ended.
pub(super) enum ReadOutcome {
    /// It needs more input, the handler wants a pause, or the document has ended.
    Stopped,
    /// The document has ended, and the next of a series begins here.
    NextDocument(Box<Location>),
}

/// All that a stream knows of repair, so that a program links that only if it sets the option.
pub(super) trait Repairing: Send {
    /// As [`Intake::read`].
    fn read(
        &mut self,
        bytes: &mut &[u8],
        last: bool,
        account: &mut Account,
        engine: &mut Engine,
        receiver: &mut dyn Receiver,
    ) -> Result<ReadOutcome, Halt>;

    /// As [`Intake::restart`].
    fn restart(&mut self, tracker: Tracker, engine: &mut Engine);

    /// Says that the root's end tag must be believed, since nothing after it will be read.
    fn trust_root(&mut self);

    fn is_paused(&self) -> bool;

    fn tracker(&self) -> &Tracker;

    fn tracker_mut(&mut self) -> &mut Tracker;
}

pub(super) type StartRepairing =
    fn(&Settings, Option<Arc<EntityIds>>, &mut Engine) -> Box<dyn Repairing>;

#[expect(clippy::large_enum_variant, reason = "the usual way must need no allocation")]
pub(super) enum Intake {
    Strict(Strict),
    Repairing(Box<dyn Repairing>),
}

impl Intake {
    pub(super) fn new(
        settings: &Settings,
        ids: Option<Arc<EntityIds>>,
        engine: &mut Engine,
    ) -> Self {
        match settings.repair {
            Some(start) => Intake::Repairing(start(settings, ids, engine)),
            None => Intake::Strict(Strict::new(ids, settings.limits.max_token_bytes)),
        }
    }

    /// Takes bytes from the front, for as long as it needs them. No more follow the `last`.
    #[inline]
    pub(super) fn read(
        &mut self,
        bytes: &mut &[u8],
        last: bool,
        account: &mut Account,
        engine: &mut Engine,
        receiver: &mut dyn Receiver,
    ) -> Result<ReadOutcome, Halt> {
        match self {
            Intake::Strict(strict) => strict.read(bytes, last, account, engine, receiver),
            Intake::Repairing(driver) => driver.read(bytes, last, account, engine, receiver),
        }
    }

    /// Drops all that it holds. The next bytes stand where `tracker` does, and have its encoding.
    pub(super) fn restart(&mut self, tracker: Tracker, engine: &mut Engine) {
        match self {
            Intake::Strict(strict) => strict.restart(tracker),
            Intake::Repairing(driver) => driver.restart(tracker, engine),
        }
    }

    pub(super) fn is_paused(&self) -> bool {
        match self {
            Intake::Strict(strict) => strict.is_paused(),
            Intake::Repairing(driver) => driver.is_paused(),
        }
    }

    pub(super) fn tracker(&self) -> &Tracker {
        match self {
            Intake::Strict(strict) => strict.tracker(),
            Intake::Repairing(driver) => driver.tracker(),
        }
    }

    pub(super) fn tracker_mut(&mut self) -> &mut Tracker {
        match self {
            Intake::Strict(strict) => strict.tracker_mut(),
            Intake::Repairing(driver) => driver.tracker_mut(),
        }
    }
}
