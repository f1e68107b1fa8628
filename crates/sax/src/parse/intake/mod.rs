//! How bytes become windows for the engine: as they are, or with repair.
//!
//! The two ways cut their windows differently, since repair has to look ahead. Everything that must
//! be the same in both is in the [`Account`].

mod account;
mod repair_driver;
mod strict;

pub(super) use self::account::Account;
use self::repair_driver::RepairDriver;
pub(super) use self::strict::Strict;

use std::sync::Arc;

use super::Settings;
use super::engine::Engine;
use crate::decode::Tracker;
use crate::handler::Receiver;
use crate::report::{EntityIds, Halt, Location};

/// How a read has ended.
pub(super) enum ReadOutcome {
    /// It needs more input, the handler wants a pause, or the document has ended.
    Stopped,
    /// The document has ended, and the next of a series begins here.
    NextDocument(Box<Location>),
}

#[expect(clippy::large_enum_variant, reason = "the usual way must need no allocation")]
pub(super) enum Intake {
    Strict(Strict),
    Repairing(Box<RepairDriver>),
}

impl Intake {
    pub(super) fn new(settings: &Settings, ids: Option<Arc<EntityIds>>) -> Self {
        if settings.repair {
            Intake::Repairing(Box::new(RepairDriver::new(settings, ids)))
        } else {
            Intake::Strict(Strict::new(ids, settings.limits.max_token_bytes))
        }
    }

    /// Takes bytes from the front, for as long as it needs them. No more follow the `last`.
    #[inline]
    pub(super) fn read<R: Receiver + ?Sized>(
        &mut self,
        bytes: &mut &[u8],
        last: bool,
        account: &mut Account,
        engine: &mut Engine,
        receiver: &mut R,
    ) -> Result<ReadOutcome, Halt> {
        match self {
            Intake::Strict(strict) => strict.read(bytes, last, account, engine, receiver),
            Intake::Repairing(driver) => driver.read(bytes, last, account, engine, receiver),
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
