//! Tells whether a document is written as it was read, without keeping either.
//!
//! To read the file again would not do: another program may have changed it meanwhile, and then a
//! command with nothing to change would overwrite that.

use std::hash::{BuildHasher, DefaultHasher, Hasher, RandomState};
use std::io::{self, Read, Write};

/// The length and a hash of the bytes that have been written to it.
#[derive(Clone)]
pub(crate) struct Fingerprint {
    len: u64,
    hasher: DefaultHasher,
}

impl Fingerprint {
    /// Two that can be compared. Their keys are random, so no file can be made to fool them.
    pub(crate) fn pair() -> (Self, Self) {
        let empty = Fingerprint { len: 0, hasher: RandomState::new().build_hasher() };
        (empty.clone(), empty)
    }

    pub(crate) fn is_same_as(&self, other: &Fingerprint) -> bool {
        (self.len, self.hasher.finish()) == (other.len, other.hasher.finish())
    }
}

impl Write for Fingerprint {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.len += bytes.len() as u64;
        self.hasher.write(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A reader that also writes what it reads.
pub(crate) struct Tee<R, W> {
    reader: R,
    copy: W,
}

impl<R, W> Tee<R, W> {
    pub(crate) fn new(reader: R, copy: W) -> Self {
        Tee { reader, copy }
    }
}

impl<R: Read, W: Write> Read for Tee<R, W> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.reader.read(buffer)?;
        self.copy.write_all(&buffer[..len])?;
        Ok(len)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_depends_on_the_bytes_and_not_on_how_they_are_cut() -> io::Result<()> {
        let bytes = b"<list><item>one</item><item>two</item></list>";
        for cut in 0..bytes.len() {
            let (mut whole, mut in_pieces) = Fingerprint::pair();
            let mut changed = whole.clone();
            whole.write_all(bytes)?;
            for piece in bytes.chunks(cut + 1) {
                in_pieces.write_all(piece)?;
            }
            assert!(whole.is_same_as(&in_pieces));

            let mut other_bytes = *bytes;
            other_bytes[cut] = b'?';
            changed.write_all(&other_bytes)?;
            assert!(!whole.is_same_as(&changed));
        }
        Ok(())
    }
}
