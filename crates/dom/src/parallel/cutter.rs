//! Cuts an input into pieces, a round at a time.

use std::borrow::Cow;
use std::sync::Arc;

use quick_sax::Error;
use quick_sax::parts::RawInput;

use super::Boundary;

/// How far a boundary is looked for at first, and at most.
const NEAR: usize = 2 << 10;
const FAR: usize = 2 << 20;

/// The thread that parses a piece shares it with the one that may have to parse it again.
pub(crate) type Piece<'i> = Arc<Cow<'i, [u8]>>;

/// What the threads take at one time, in the order of the input.
pub(crate) struct Round<'i> {
    pub(crate) for_caller: Piece<'i>,
    /// Each of these begins at a boundary, and so does what follows it.
    pub(crate) for_helpers: Vec<Piece<'i>>,
}

enum Supply<'i, 'a> {
    Memory(&'i [u8]),
    /// What has been read and not cut off yet, and the reader unless it has ended.
    Reader(Vec<u8>, Option<&'i mut RawInput<'a>>),
}

pub(crate) struct Cutter<'i, 'a> {
    supply: Supply<'i, 'a>,
    /// It waits until the bytes before it have been parsed.
    failure: Option<Error>,
}

impl<'i, 'a> Cutter<'i, 'a> {
    pub(crate) fn new(input: &'i mut RawInput<'a>) -> Self {
        let supply = match input.in_memory() {
            Some(_) => Supply::Memory(input.in_memory().unwrap_or_default()),
            None => Supply::Reader(Vec::new(), Some(input)),
        };
        Cutter { supply, failure: None }
    }

    /// Cuts off a piece for the caller, and up to one for each helper, of about these sizes.
    pub(crate) fn round(
        &mut self,
        [callers_size, size]: [usize; 2],
        helpers: usize,
        boundary: Boundary<'_>,
    ) -> Option<Round<'i>> {
        let Some(cut) = self.find_cut(callers_size, boundary) else {
            let len = self.peek(callers_size + FAR).len();
            return (len > 0)
                .then(|| Round { for_caller: self.take(len), for_helpers: Vec::new() });
        };
        let for_caller = self.take(cut);
        let next = || self.find_cut(size, boundary).map(|cut| self.take(cut));
        Some(Round { for_caller, for_helpers: std::iter::from_fn(next).take(helpers).collect() })
    }

    /// After the last round, whether the input came to its end.
    pub(crate) fn finish(self) -> Result<(), Error> {
        self.failure.map_or(Ok(()), Err)
    }

    /// A boundary soon after `size`, or the last one if the input ends first. The root's end tag
    /// thus always goes to the caller.
    fn find_cut(&mut self, size: usize, boundary: Boundary<'_>) -> Option<usize> {
        debug_assert!(size > 0, "a piece makes progress");
        let mut reach = size.clamp(1, NEAR);
        loop {
            let bytes = self.peek(size + reach);
            if bytes.len() < size + reach {
                return boundary.last_in(bytes).filter(|&at| at > 0);
            }
            match boundary.best_in(&bytes[size..]) {
                None if reach < FAR => reach = FAR.min(reach * 4),
                found => return found.map(|at| size + at),
            }
        }
    }

    /// The next `len` bytes, or fewer at the end.
    fn peek(&mut self, len: usize) -> &[u8] {
        let bytes = match &mut self.supply {
            Supply::Memory(bytes) => *bytes,
            Supply::Reader(buffer, reader) => {
                while buffer.len() < len
                    && let Some(input) = reader.as_mut()
                {
                    match input.read() {
                        Ok(more @ [_, ..]) => buffer.extend_from_slice(more),
                        end => {
                            self.failure = end.err();
                            *reader = None;
                        }
                    }
                }
                buffer
            }
        };
        &bytes[..len.min(bytes.len())]
    }

    fn take(&mut self, len: usize) -> Piece<'i> {
        Arc::new(match &mut self.supply {
            Supply::Memory(bytes) => {
                let (piece, rest) = bytes.split_at(len);
                *bytes = rest;
                Cow::Borrowed(piece)
            }
            Supply::Reader(buffer, _) => {
                let rest = buffer.split_off(len);
                Cow::Owned(std::mem::replace(buffer, rest))
            }
        })
    }
}
