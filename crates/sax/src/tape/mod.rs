//! Events that are recorded now and played later.

mod player;
mod recorder;
mod segment;

use std::collections::VecDeque;
use std::fmt;

use self::player::Player;
use self::recorder::ContextRecorder;
use self::segment::Segment;
use crate::event::{Attributes, Context, Name};
use crate::handler::{ContentHandler, DeclHandler, DtdHandler, LexicalHandler};
use crate::reader::after_panic;
use crate::report::{Error, Flow, Halt, broken};

/// A handler that records events compactly, to [`play`](Self::play) them to another later.
///
/// It is a queue: recording and playing can take turns, and what has been played is freed. With a
/// limit, it [pauses](ContentHandler::wants_pause) the parse when it is full, so a document of any
/// length passes through in little memory, even inside an entity. A pause never parts the events of
/// one tag: its prefix mappings, the entities skipped in its attributes, and the element's start.
///
/// ```
/// use quick_sax::tape::{Played, Tape};
/// use quick_sax::{Parser, Writer};
///
/// let xml = "<!DOCTYPE a [<!ENTITY b '<b/><b/><b/>'>]><a>&b;&b;</a>";
/// let mut parse = Parser::new().progressive(xml, Tape::with_limit(4))?;
/// let mut writer = Writer::new(Vec::new());
/// loop {
///     let step = parse.step();
///     assert!(parse.handler().len() < 8);
///     // The events before an error are played first.
///     if parse.handler_mut().play(&mut writer)? == Played::Stopped || !step? {
///         break;
///     }
/// }
/// assert!(writer.finish()?.ends_with(b"<a><b/><b/><b/><b/><b/><b/></a>"));
/// # Ok::<(), quick_sax::Error>(())
/// ```
///
/// A played event has its source, its location and the namespaces in scope. It has no
/// [`origin`](Context::origin), and its names are not interned. Errors and requests for entities
/// need an answer at once, so they are not recorded; give those roles to [`Handlers`](crate::Handlers).
/// A tape has the lexical role, so with `whole_text` a comment, CDATA or an entity ends a run of text.
pub struct Tape {
    /// The first is being played, and the last recorded on.
    segments: VecDeque<Segment>,
    recorder: ContextRecorder,
    player: Player,
    len: usize,
    limit: usize,
    /// The size of all the segments but the last.
    size_of_full_segments: usize,
    /// A call that finds this set comes after a panic in a handler.
    is_playing: bool,
}

/// Why [`Tape::play`] came back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Played {
    /// No event is left.
    All,
    /// The handler wants a pause.
    Paused,
    /// The handler gave [`Halt::stop`], and wants no more events.
    Stopped,
}

impl Default for Tape {
    fn default() -> Self {
        Self::with_limit(usize::MAX)
    }
}

impl Tape {
    /// A tape that never wants a pause.
    pub fn new() -> Self {
        Self::default()
    }

    /// A tape that wants a pause while it holds this many events or more.
    pub fn with_limit(events: usize) -> Self {
        let recorder = ContextRecorder::default();
        let player = Player::default();
        Tape {
            segments: VecDeque::new(),
            recorder,
            player,
            len: 0,
            limit: events,
            size_of_full_segments: 0,
            is_playing: false,
        }
    }

    /// How many events wait to be played.
    pub fn len(&self) -> usize {
        self.len
    }

    /// About how many bytes the events take. Memory is freed a few thousand events at a time.
    pub fn size(&self) -> usize {
        self.size_of_full_segments + self.segments.back().map_or(0, Segment::size)
    }

    /// Whether no event waits.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Plays the oldest events, until none is left or the handler wants a pause, stops or fails.
    /// After a handler's panic this fails, since an event may have been lost.
    pub fn play(&mut self, handler: impl ContentHandler) -> Result<Played, Error> {
        if std::mem::replace(&mut self.is_playing, true) {
            return Err(after_panic());
        }
        let played = self.play_to(handler);
        self.is_playing = false;
        played
    }

    fn play_to(&mut self, mut handler: impl ContentHandler) -> Result<Played, Error> {
        while self.len > 0 {
            self.free_played_segment();
            self.len -= 1;
            let segment =
                self.segments.front().ok_or_else(|| broken("an event lies on a segment"))?;
            let flow = self.player.play_next(segment, &mut handler);
            self.free_played_segment();
            match flow {
                Ok(()) if handler.wants_pause() => return Ok(Played::Paused),
                Ok(()) => {}
                Err(halt) => return halt.into_result().map(|()| Played::Stopped),
            }
        }
        Ok(Played::All)
    }

    fn free_played_segment(&mut self) {
        if !self.segments.front().is_some_and(|segment| self.player.has_played(segment)) {
            return;
        }
        self.player.rewind();
        // The only segment keeps its memory, for the events that come next.
        match self.segments.len() {
            1 => self.segments[0].clear(),
            _ => {
                self.size_of_full_segments -=
                    self.segments.pop_front().map_or(0, |segment| segment.size())
            }
        }
    }

    fn record(
        &mut self,
        cx: &Context<'_>,
        event: impl FnOnce(&mut Segment) -> Result<segment::RecordedEvent, Halt>,
    ) -> Flow {
        if self.segments.back().is_none_or(Segment::is_full) {
            self.size_of_full_segments = self.size();
            self.segments.push_back(Segment::default());
        }
        let last = self.segments.len() - 1;
        let segment = &mut self.segments[last];
        let source = self.recorder.note_context(segment, cx)?;
        let event = event(segment)?;
        segment.push(event, source);
        self.len += 1;
        Ok(())
    }
}

/// Defines a method that records its arguments, with a function that calls the same method again.
macro_rules! record_call {
    ([$to:ident => $role:expr] $method:ident($($argument:ident: $kind:ty),*)) => {
        fn $method(&mut self, cx: &Context<'_>, $($argument: $kind),*) -> Flow {
            self.record(cx, |segment| {
                segment.call(&[$($argument.into()),*], |$to, cx, _arguments| {
                    $(let $argument: $kind = _arguments.take();)*
                    $role.map_or(Ok(()), |role| role.$method(cx, $($argument),*))
                })
            })
        }
    };
}

#[deny(clippy::missing_trait_methods)]
impl ContentHandler for Tape {
    other_content_events!(record_call [to => Some(to)]);
    record_call!([to => Some(to)] ignorable_whitespace(text: &str));

    fn start_document(&mut self, cx: &Context<'_>) -> Flow {
        self.recorder.begin_document();
        self.record(cx, |segment| segment.call(&[], |to, cx, _| to.start_document(cx)))
    }

    fn start_element(
        &mut self,
        cx: &Context<'_>,
        name: Name<'_>,
        attributes: &Attributes<'_>,
    ) -> Flow {
        self.record(cx, |segment| segment.start_element(cx, name, attributes))
    }

    fn end_element(&mut self, cx: &Context<'_>, name: Name<'_>) -> Flow {
        self.record(cx, |segment| segment.end_element(name))
    }

    fn characters(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        self.record(cx, |segment| segment.characters(text))
    }

    fn repaired(&mut self, cx: &Context<'_>, repair: &crate::report::Repair) -> Flow {
        let arguments =
            [repair.kind().as_str().into(), repair.found().into(), repair.bare_message().into()];
        self.record(cx, |segment| {
            segment.call(&arguments, |to, cx, arguments| {
                let [kind, found, message]: [&str; 3] =
                    [arguments.take(), arguments.take(), arguments.take()];
                let kind = crate::report::RepairKind::named(kind)
                    .ok_or_else(|| broken("a kind has its name"))?;
                to.repaired(
                    cx,
                    &crate::report::Repair::new(kind, cx.location(), found, message.into()),
                )
            })
        })
    }

    // Whoever plays the tape may leave events out.
    fn events_are_unfiltered(&mut self) {}

    fn wants_pause(&mut self) -> bool {
        self.len >= self.limit
    }

    fn lexical_handler(&mut self) -> Option<&mut dyn LexicalHandler> {
        Some(self)
    }

    fn dtd_handler(&mut self) -> Option<&mut dyn DtdHandler> {
        Some(self)
    }

    fn decl_handler(&mut self) -> Option<&mut dyn DeclHandler> {
        Some(self)
    }

    fn error_handler(&mut self) -> Option<&mut dyn crate::ErrorHandler> {
        None
    }

    fn entity_resolver(&mut self) -> Option<&mut dyn crate::source::EntityResolver> {
        None
    }
}

#[deny(clippy::missing_trait_methods)]
impl LexicalHandler for Tape {
    lexical_events!(record_call [to => to.lexical_handler()]);
}

#[deny(clippy::missing_trait_methods)]
impl DtdHandler for Tape {
    dtd_events!(record_call [to => to.dtd_handler()]);
}

#[deny(clippy::missing_trait_methods)]
impl DeclHandler for Tape {
    decl_events!(record_call [to => to.decl_handler()]);
}

impl fmt::Debug for Tape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tape").field("len", &self.len).field("limit", &self.limit).finish()
    }
}
