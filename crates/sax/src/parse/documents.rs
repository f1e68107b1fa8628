//! All that is parsed of one input: a document, or a series of them. Every driver feeds this.

use std::sync::Arc;

use super::receiver::Receiver;
use super::series::{Lead, Series, Template};
use super::stream::Stream;
use super::{FragmentContext, Restart, Settings};
use crate::decode::Given;
use crate::report::{EntityIds, Flow, Halt};

pub(crate) struct Documents {
    current: Stream,
    series: Option<Box<Series>>,
    state: Between,
}

/// What a series is doing, beyond what its current document knows.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Between {
    Nothing,
    Paused,
    /// The input has ended without a document.
    Empty,
}

impl Documents {
    pub(crate) fn new(
        settings: &Settings,
        fragment: Option<&FragmentContext>,
        ids: Option<Arc<EntityIds>>,
        given: Given,
    ) -> Self {
        let template =
            || Template { settings: settings.clone(), ids: ids.clone(), given: given.clone() };
        let is_series = settings.several_documents && fragment.is_none();
        let series = is_series.then(|| Box::new(Series::new(template())));
        Documents {
            current: Stream::new(settings, fragment, ids, given),
            series,
            state: Between::Nothing,
        }
    }

    pub(crate) fn current(&self) -> &Stream {
        &self.current
    }

    pub(crate) fn current_mut(&mut self) -> &mut Stream {
        &mut self.current
    }

    /// Whether the last `feed` came back early. The next one goes on, and needs no bytes for that.
    pub(crate) fn is_paused(&self) -> bool {
        self.current.is_paused() || self.state == Between::Paused
    }

    /// Whether the input has been read to its end.
    pub(crate) fn has_ended(&self) -> bool {
        self.current.has_ended() || self.state == Between::Empty
    }

    /// As [`Stream::restart`].
    pub(crate) fn restart(&mut self, restart: &Restart) {
        self.current.restart(restart);
        if let Some(series) = &mut self.series {
            series.restart_at(restart.at.range.start);
        }
        self.state = Between::Nothing;
    }

    /// As [`Stream::feed`].
    pub(crate) fn feed(&mut self, bytes: &[u8], last: bool, handler: &mut dyn Receiver) -> Flow {
        let Documents { current, series, state } = self;
        let Some(series) = series else { return current.feed(bytes, last, handler) };
        series.push(bytes, last, current.used_len());
        *state = Between::Nothing;
        match series.skip_lead() {
            Lead::Blank if series.is_used_up() => *state = Between::Empty,
            Lead::Blank => {}
            Lead::EndsAt(position, offset) => {
                current.start_at(position, offset);
                *state = feed_series(current, series, handler)?;
            }
            Lead::Passed => *state = feed_series(current, series, handler)?,
        }
        Ok(())
    }
}

fn feed_series(
    current: &mut Stream,
    series: &mut Series,
    handler: &mut dyn Receiver,
) -> Result<Between, Halt> {
    loop {
        let (piece, last) =
            if current.is_paused() { (&[][..], false) } else { series.next_piece() };
        if piece.is_empty() && !last && !current.is_paused() {
            return Ok(Between::Nothing);
        }
        current.feed(piece, last, handler)?;
        if let Some(start) = current.take_next_start() {
            let len = series.rewind(start.range.start);
            let Template { settings, ids, given } = series.template();
            let mut earlier =
                std::mem::replace(current, Stream::new(settings, None, ids.clone(), given.clone()));
            current.start_at(start.position(), start.range.start);
            current.follow(&mut earlier, len);
            if handler.wants_pause() {
                return Ok(Between::Paused);
            }
        } else if current.is_paused() || current.has_ended() {
            return Ok(Between::Nothing);
        }
    }
}
