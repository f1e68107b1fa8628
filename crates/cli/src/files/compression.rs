//! gzip, bzip2, xz and zstd.

use std::io::{self, BufRead, Read, Write};

use quick_sax::Limits;

use super::zstd::Frames;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Compression {
    Gzip,
    Bzip2,
    Xz,
    Zstd,
}

/// No XML begins with one of these.
const SIGNATURES: [(&[u8], Compression); 5] = [
    (b"\x1F\x8B", Compression::Gzip),
    (b"BZh", Compression::Bzip2),
    (b"\xFD7zXZ\0", Compression::Xz),
    (b"\x28\xB5\x2F\xFD", Compression::Zstd),
    // pzstd begins with a frame that is to be skipped.
    (b"\x50\x2A\x4D\x18", Compression::Zstd),
];

/// xz and zstd hold this much of the unpacked bytes at most, as their header asks. The first is what
/// their own commands allow unasked, and the second is the most that they write.
const USUAL_WINDOW: u64 = 128 << 20;
const LARGEST_WINDOW: u64 = 2 << 30;

impl Compression {
    /// Reads only as many bytes as can still be a signature, since a live stream may have no more yet.
    /// It gives them back too.
    pub(crate) fn sniff(reader: &mut impl Read) -> io::Result<(Option<Self>, Vec<u8>)> {
        let mut start = Vec::new();
        while reader.take(1).read_to_end(&mut start)? > 0 {
            match SIGNATURES.iter().find(|(signature, _)| signature.starts_with(&start)) {
                Some(&(signature, compression)) if signature == start => {
                    return Ok((Some(compression), start));
                }
                Some(_) => {}
                None => break,
            }
        }
        Ok((None, start))
    }

    /// Reads all the members or frames, one after the other.
    pub(super) fn unpack<R: BufRead + 'static>(self, packed: R, limits: &Limits) -> Unpacking {
        let most_held = limits.max_input_bytes.clamp(USUAL_WINDOW, LARGEST_WINDOW);
        let (name, reader): (_, Box<dyn Read>) = match self {
            Compression::Gzip => ("gzip", Box::new(flate2::bufread::MultiGzDecoder::new(packed))),
            Compression::Bzip2 => ("bzip2", Box::new(bzip2::bufread::MultiBzDecoder::new(packed))),
            Compression::Xz => (
                "xz",
                Box::new(lzma_rust2::XzReader::new_mem_limit(
                    packed,
                    true,
                    (most_held >> 10) as u32,
                )),
            ),
            Compression::Zstd => ("zstd", Box::new(Frames::new(packed, most_held))),
        };
        Unpacking { name, reader }
    }

    pub(super) fn pack(self, bytes: &[u8]) -> io::Result<Vec<u8>> {
        match self {
            Compression::Gzip => {
                let mut packer = flate2::write::GzEncoder::new(Vec::new(), Default::default());
                packer.write_all(bytes)?;
                packer.finish()
            }
            Compression::Bzip2 => {
                let mut packer =
                    bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::best());
                packer.write_all(bytes)?;
                packer.finish()
            }
            Compression::Xz => {
                let mut packer = lzma_rust2::XzWriter::new(Vec::new(), Default::default())?;
                packer.write_all(bytes)?;
                packer.finish()
            }
            Compression::Zstd => Ok(ruzstd::encoding::compress_to_vec(
                bytes,
                ruzstd::encoding::CompressionLevel::Fastest,
            )),
        }
    }
}

/// A reader whose errors say that it is the packing which is at fault.
pub(super) struct Unpacking {
    name: &'static str,
    reader: Box<dyn Read>,
}

impl Read for Unpacking {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.reader.read(buffer).map_err(|cause| damaged(self.name, cause))
    }
}

pub(super) fn damaged(format: &str, cause: io::Error) -> io::Error {
    if cause.raw_os_error().is_some() {
        return cause;
    }
    io::Error::new(
        io::ErrorKind::InvalidData,
        format!("the {format} data is cut short or damaged: {cause}"),
    )
}
