//! A member of a ZIP archive, as in `report.docx:word/document.xml`.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use quick_sax::Error;
use quick_sax::error::Quoted;
use self_cell::{MutBorrow, self_cell};
use zip::result::{ZipError, ZipResult};
use zip::{CompressionMethod, ZipArchive};

use super::compression::damaged;
use super::splice::{Content, Positions, splice};

type Archive = ZipArchive<BufReader<File>>;
type Entry<'a> = zip::read::ZipFile<'a, BufReader<File>>;

/// Two members of one archive must not be replaced at once, or one change would be lost.
static REPLACING: Mutex<()> = Mutex::new(());

thread_local! {
    /// Opening an archive takes time for each of its members, so the latest stays open for the next.
    static LATEST: RefCell<Option<(PathBuf, Archive)>> = const { RefCell::new(None) };
}

#[derive(Clone, Copy)]
pub(crate) struct Member<'p> {
    archive: &'p Path,
    name: &'p str,
}

impl<'p> Member<'p> {
    /// A path names a member if no file has it, but one has the part before a colon.
    pub(crate) fn of(path: &'p Path) -> Option<Self> {
        let text = path.to_str()?;
        let mut members = text.match_indices(':').map(|(colon, _)| Member {
            archive: Path::new(&text[..colon]),
            name: &text[colon + 1..],
        });
        members.find(|member| member.archive.is_file()).filter(|_| !path.exists())
    }

    /// For a message about an archive that was given whole: a FILE that names one of its members.
    pub(crate) fn example_in(archive: &Path) -> Option<String> {
        let names = Member { archive: Some(archive).filter(|path| path.is_file())?, name: "" }
            .names_below()
            .ok()?;
        let example = names
            .iter()
            .filter(|name| name.ends_with(".xml"))
            .max_by_key(|name| name.contains("document") || name.contains("content."));
        Some(format!("{}:{}", archive.display(), example?))
    }

    pub(crate) fn archive(self) -> &'p Path {
        self.archive
    }

    pub(crate) fn name(self) -> &'p str {
        self.name
    }

    /// Whether it stands for all the members below it, as `a.zip:` and `a.zip:word/` do.
    pub(super) fn is_folder(self) -> bool {
        self.name.is_empty() || self.name.ends_with('/')
    }

    /// For a folder, the whole names of its files, in the archive's order.
    pub(super) fn names_below(self) -> io::Result<Vec<String>> {
        let archive = self.open_archive().map_err(|error| self.explain(error))?;
        let names =
            archive.file_names().filter(|name| name.starts_with(self.name) && !name.ends_with('/'));
        Ok(names.map(str::to_owned).collect())
    }

    pub(crate) fn open(self) -> io::Result<MemberReader> {
        let archive = match LATEST.take() {
            Some((path, archive)) if path == self.archive => Ok(archive),
            _ => self.open_archive(),
        };
        let opened = archive.and_then(|archive| {
            Opened::try_new(MutBorrow::new(archive), |archive| {
                archive.borrow_mut().by_name(self.name)
            })
        });
        Ok(MemberReader {
            opened: Some(opened.map_err(|error| self.explain(error))?),
            archive: self.archive.to_owned(),
        })
    }

    /// Nothing else in the archive changes.
    pub(super) fn replace(self, bytes: &[u8]) -> Result<(), Error> {
        let _alone = REPLACING.lock().unwrap_or_else(PoisonError::into_inner);
        let whole = self
            .archive_with(bytes)
            .map_err(|error| Error::io("cannot write the archive", self.explain(error)))?;
        quick_dom::replace_file(self.archive, |file| Ok(file.write_all(&whole)?))
    }

    fn archive_with(self, bytes: &[u8]) -> ZipResult<Vec<u8>> {
        let old = std::fs::read(self.archive)?;
        let mut archive = ZipArchive::new(Cursor::new(&old))?;
        let (origin, directory) = (archive.offset(), archive.central_directory_start());
        let member = archive.by_name(self.name)?;
        let positions = Positions { origin, directory, member: member.header_start() };
        // Only these two methods can have been read.
        let packed = if member.compression() == CompressionMethod::Stored {
            bytes.to_vec()
        } else {
            let mut packer = flate2::write::DeflateEncoder::new(Vec::new(), Default::default());
            packer.write_all(bytes)?;
            packer.finish()?
        };
        let mut checksum = flate2::Crc::new();
        checksum.update(bytes);
        let content = Content { packed, len: bytes.len() as u64, checksum: checksum.sum() };
        let new = splice(&old, &positions, &content)
            .ok_or(ZipError::UnsupportedArchive("its directory cannot be brought up to date"))?;

        // Reading to the end checks the sum, so an archive of a kind that was not foreseen is left alone.
        io::copy(&mut ZipArchive::new(Cursor::new(&new))?.by_name(self.name)?, &mut io::sink())?;
        Ok(new)
    }

    fn open_archive(self) -> ZipResult<Archive> {
        ZipArchive::new(BufReader::new(File::open(self.archive)?))
    }

    fn explain(self, error: ZipError) -> io::Error {
        match error {
            ZipError::FileNotFound => {
                let all = Member { name: "", ..self }.names_below().unwrap_or_default();
                let meant = all
                    .iter()
                    .find(|name| name.to_lowercase().ends_with(&self.name.to_lowercase()));
                let hint = meant
                    .map(|name| format!("; did you mean {}?", Quoted(name)))
                    .unwrap_or_default();
                io::Error::new(
                    io::ErrorKind::NotFound,
                    format!("the archive has no such member{hint}"),
                )
            }
            ZipError::InvalidArchive(_) | ZipError::Io(_) => damaged("ZIP", error.into()),
            error => error.into(),
        }
    }
}

self_cell!(
    struct Opened {
        owner: MutBorrow<Archive>,
        #[not_covariant]
        dependent: Entry,
    }
);

/// A member's bytes. It checks their sum at the end.
pub(crate) struct MemberReader {
    /// It is `None` only while this is dropped.
    opened: Option<Opened>,
    archive: PathBuf,
}

impl Read for MemberReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let opened = self.opened.as_mut().expect("it is not being dropped");
        opened
            .with_dependent_mut(|_, entry| entry.read(buffer))
            .map_err(|cause| damaged("ZIP", cause))
    }
}

impl Drop for MemberReader {
    fn drop(&mut self) {
        let archive = self.opened.take().map(|opened| opened.into_owner().into_inner());
        LATEST.set(archive.map(|archive| (std::mem::take(&mut self.archive), archive)));
    }
}
