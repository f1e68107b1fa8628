//! Cuts decoded text into windows, and carries a token that is cut over to the next.

use std::sync::Arc;

use crate::decode::{Encoding, Piece, TextBuf, Tracker};
use crate::event::{Beyond, TextFacts, View};
use crate::report::{EntityIds, Halt};
use crate::syntax::boundary_below;
use crate::syntax::{LineEnds, Version};
use crate::token::{Outline, Outliner, Region, Scan, WINDOW};

/// Where the text of a window lies.
#[derive(Clone, Copy)]
enum Extent {
    /// This many bytes at the front of the text that is being cut.
    Front(usize),
    /// The token that was cut, now that its end has come.
    Held,
}

/// A stretch of text that the engine reads in one go. It borrows nothing; [`Windows::view`] gives
/// its text.
#[derive(Clone, Copy)]
pub(super) struct Window {
    extent: Extent,
    beyond: Beyond,
    facts: TextFacts,
}

/// The token that is held has passed the size limit.
pub(super) struct TooLong {
    /// What it is, for the message.
    pub(super) what: &'static str,
}

impl TooLong {
    /// For the token whose end this scan is seeking.
    pub(super) fn of(scan: &Scan) -> Self {
        let what = match scan {
            Scan::Space(_) => "this white space, which must be seen whole to know what it is,",
            _ => "the markup that starts here",
        };
        TooLong { what }
    }
}

pub(super) struct Windows {
    tracker: Tracker,
    outliner: Outliner,
    /// The start of a token whose end has not come yet, and the search for that end.
    held: TextBuf,
    scan: Scan,
    max_token_bytes: usize,
}

impl Windows {
    pub(super) fn new(ids: Option<Arc<EntityIds>>, max_token_bytes: usize) -> Self {
        Windows {
            tracker: Tracker::new(ids),
            outliner: Outliner::default(),
            held: TextBuf::default(),
            scan: Scan::default(),
            max_token_bytes,
        }
    }

    /// The view of the byte order mark and the declaration, which were read as `detected`.
    pub(super) fn view_head<'a>(&'a mut self, head: &'a str, detected: Encoding) -> View<'a> {
        self.tracker.encoding = detected;
        View::new(Piece::new(head), &self.tracker, Beyond::MoreInput)
    }

    /// Moves past the head, to text of this encoding and version.
    pub(super) fn retire_head(&mut self, head: &str, encoding: Encoding, version: Version) {
        if !head.is_empty() {
            self.tracker.retire(Piece::new(head), head.len());
        }
        self.tracker.encoding = encoding;
        self.tracker.version = version;
    }

    /// Drops any token that is held, and goes on where `tracker` stands.
    pub(super) fn restart(&mut self, tracker: Tracker) {
        self.tracker = tracker;
        self.held = TextBuf::default();
    }

    /// The next window, unless `rest` is used up first. With `is_last`, nothing follows `rest`,
    /// and there always is a window, which may be empty.
    pub(super) fn next(
        &mut self,
        rest: &mut Piece<'_>,
        is_last: bool,
    ) -> Result<Option<Window>, TooLong> {
        let (extent, ends_input) = if self.held.as_str().is_empty() {
            // A token longer than the limit never fits a window, so only held ones need measuring.
            // Any character fits in four bytes.
            let len = boundary_below(rest.text, self.max_token_bytes.clamp(4, WINDOW));
            if len == 0 && !is_last {
                return Ok(None);
            }
            (Extent::Front(len), is_last && len == rest.text.len())
        } else if self.extend_held(rest)? {
            (Extent::Held, false)
        } else if is_last {
            (Extent::Held, true)
        } else {
            return Ok(None);
        };
        let text = piece_of(extent, &self.held, *rest).text;
        self.outliner.prepare(text);
        Ok(Some(Window {
            extent,
            beyond: if ends_input { Beyond::EndOfInput } else { Beyond::MoreInput },
            facts: TextFacts::of(text, LineEnds::of(self.tracker.version)),
        }))
    }

    /// Moves the held token's share of `rest` to it, and gives whether its end has come.
    fn extend_held(&mut self, rest: &mut Piece<'_>) -> Result<bool, TooLong> {
        if rest.text.is_empty() {
            return Ok(false);
        }
        let end = self.scan.feed(rest.text);
        let (share, after) = rest.split_at(end.unwrap_or(rest.text.len()));
        let room = self.max_token_bytes.saturating_sub(self.held.as_str().len());
        if share.text.len() > room {
            // The same text must be held however the input was cut, or the error could differ.
            self.held.push(share.split_at(boundary_below(share.text, room)).0);
            return Err(TooLong::of(&self.scan));
        }
        self.held.push(share);
        *rest = after;
        Ok(end.is_some())
    }

    /// The text of the window that came last. `rest` must be as [`Self::next`] left it.
    pub(super) fn view<'a>(&'a self, window: Window, rest: Piece<'a>) -> (View<'a>, Outline<'a>) {
        let piece = piece_of(window.extent, &self.held, rest);
        let view = View::new(piece, &self.tracker, window.beyond).knowing(window.facts);
        (view, self.outliner.outline(piece.text))
    }

    /// Moves past the part of a window that was used. The rest is a token that is cut, in `region`.
    pub(super) fn retire(
        &mut self,
        window: Window,
        used: usize,
        rest: &mut Piece<'_>,
        region: Region,
    ) {
        let piece = piece_of(window.extent, &self.held, *rest);
        self.tracker.retire(piece, used);
        match window.extent {
            // A cut token needs no copy when the next window can begin with it.
            Extent::Front(len) if used > 0 && len < rest.text.len() => {
                *rest = rest.split_at(used).1
            }
            Extent::Front(len) => {
                let (front, after) = rest.split_at(len);
                self.held.push(front.split_at(used).1);
                *rest = after;
            }
            Extent::Held if used == piece.text.len() => {
                self.held.truncate(0);
                self.held.shrink_to(WINDOW);
            }
            Extent::Held => self.held.drop_front(used),
        }
        if !self.held.as_str().is_empty() {
            self.scan = Scan::of(self.held.as_str(), region).0;
        }
    }

    pub(super) fn holds_cut_token(&self) -> bool {
        !self.held.as_str().is_empty()
    }

    pub(super) fn tracker(&self) -> &Tracker {
        &self.tracker
    }

    pub(super) fn tracker_mut(&mut self) -> &mut Tracker {
        &mut self.tracker
    }

    pub(super) fn into_tracker(self) -> Tracker {
        self.tracker
    }

    /// The text that is held, as if the input ended after it.
    pub(super) fn view_held(&self) -> View<'_> {
        View::new(self.held.piece(), &self.tracker, Beyond::EndOfInput)
    }

    /// Locates a fault at an offset in the held text. `following` is only for the excerpt.
    pub(super) fn locate_in_held(&mut self, fault: Halt, following: &str) -> Halt {
        self.held.push_for_excerpt(following);
        self.view_held().locate_halt(fault, 0)
    }
}

fn piece_of<'a>(extent: Extent, held: &'a TextBuf, rest: Piece<'a>) -> Piece<'a> {
    match extent {
        Extent::Front(len) => rest.split_at(len).0,
        Extent::Held => held.piece(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Plays an engine that can use nothing of a window but whole comments. Gives how many bytes
    /// that engine was shown.
    fn bytes_shown(text: &str, piece_len: usize) -> usize {
        let mut windows = Windows::new(None, usize::MAX);
        let mut shown = 0;
        let mut used_in_all = 0;
        for piece in text.as_bytes().chunks(piece_len) {
            let mut rest = Piece::new(str::from_utf8(piece).unwrap());
            while let Ok(Some(window)) = windows.next(&mut rest, false) {
                let text = windows.view(window, rest).0.text;
                let used = text.rfind("-->").map_or(0, |at| at + "-->".len());
                shown += text.len();
                used_in_all += used;
                windows.retire(window, used, &mut rest, Region::Content(LineEnds::Xml10));
            }
        }
        assert_eq!(used_in_all, text.len());
        shown
    }

    #[test]
    fn no_text_is_shown_more_than_a_few_times_however_it_is_cut() {
        for comment_len in [1, 100, WINDOW - 1, 10 * WINDOW] {
            let comment = format!("<!--{}-->", "x>".repeat(comment_len / 2));
            let text = comment.repeat(1 + 4 * WINDOW / comment.len());
            for piece_len in [1, 16, WINDOW + 1, text.len()] {
                let shown = bytes_shown(&text, piece_len);
                assert!(shown < 3 * text.len(), "{shown}: {comment_len} in pieces of {piece_len}");
            }
        }
    }
}
