//! Writes further results into a folder, and nowhere else.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use percent_encoding::percent_decode_str;
use quick_sax::error::{Limit, Quoted, Remedy};
use quick_sax::{Error, ErrorKind, InputSource, Limits};
use quick_xpath::engine::as_url;
use same_file::is_same_file;

use super::Transformed;
use super::draft::Draft;

/// A folder for [further results](super::Transformation::result_folder). Any path converts to one.
///
/// It remembers the files that were written through it and its clones. So transformations that share one cannot
/// replace each other's results, unless with the same bytes.
///
/// ```
/// use quick_xslt::{ResultFolder, Stylesheet};
///
/// let stylesheet = Stylesheet::new(
///     r#"<done xsl:version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
///          <xsl:result-document href="index.xml"><xsl:copy-of select="."/></xsl:result-document>
///        </done>"#,
/// )?;
/// let site = tempfile::tempdir()?;
/// let folder = ResultFolder::new(site.path());
/// let run = |book| stylesheet.transformation().source(book).result_folder(folder.clone()).run();
///
/// run("<first/>")?;
/// assert!(run("<second/>").is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct ResultFolder {
    path: PathBuf,
    /// It ends in a slash.
    url: String,
    /// By their canonical paths.
    taken: Arc<Mutex<HashMap<PathBuf, Taken>>>,
}

/// Why a further result cannot have a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Taken {
    Reserved,
    Written,
}

impl<P: Into<PathBuf>> From<P> for ResultFolder {
    fn from(path: P) -> Self {
        ResultFolder::new(path)
    }
}

impl ResultFolder {
    /// The folder is made when the first result is written.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        let path = path.into();
        // The URL of a file in it tells its own, whether or not it exists yet.
        let mut url = InputSource::from_path(path.join("-")).url().unwrap_or_default();
        url.pop();
        ResultFolder { path, url, taken: Arc::default() }
    }

    /// Keeps further results from a file, such as another source or a principal result that you are about to write.
    /// It fails if one has been written there. A transformation's own source and modules need no reserving.
    pub fn reserve(&self, file: impl AsRef<Path>) -> Result<(), Error> {
        let file = file.as_ref();
        match self.taken().entry(canonical(file)).or_insert(Taken::Reserved) {
            Taken::Reserved => Ok(()),
            Taken::Written => Err(refusal(file, "a further result has taken the place of")),
        }
    }

    pub(super) fn url(&self) -> &str {
        &self.url
    }

    fn taken(&self) -> MutexGuard<'_, HashMap<PathBuf, Taken>> {
        self.taken.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Nothing is written unless all the results have a place here, and can be serialized. The source and the modules
    /// come by their URLs.
    pub(super) fn write<'u>(
        &self,
        results: &[Transformed],
        source: Option<&'u str>,
        modules: impl Iterator<Item = &'u str>,
        limits: &Limits,
    ) -> Result<(), Error> {
        if results.is_empty() {
            return Ok(());
        }
        let paths: Vec<PathBuf> =
            results.iter().map(|result| self.path_of(result)).collect::<Result<_, _>>()?;
        check_size(results, limits)?;
        let file_at =
            |url| InputSource::from_system_id(as_url(url)).real_path().map(|path| canonical(&path));
        let source = source.and_then(file_at);
        let modules: HashSet<PathBuf> = modules.filter_map(file_at).collect();

        // The lock is held to the end, so that no other transformation compares with half a file.
        let mut taken = self.taken();
        let mut draft = Draft::default();
        // Links and escapes, as in `a%62.txt`, give one file many addresses.
        let mut files = HashSet::new();
        for (path, result) in paths.iter().zip(results) {
            let file = draft.add(path).map_err(failed(path))?;
            let earlier = taken.get(&file).copied();
            // A hard link, as `cp -al` makes, has another canonical path.
            let is_source =
                source.as_ref().is_some_and(|source| is_same_file(source, &file).unwrap_or(false));
            if is_source || modules.contains(&file) || earlier == Some(Taken::Reserved) {
                return Err(refusal(path, "a further result would replace"));
            }
            let is_twice_in_this_run = !files.insert(file);
            if is_twice_in_this_run
                || (earlier == Some(Taken::Written) && !has_bytes_of(path, result)?)
            {
                let fault = fault!(
                    XTDE1490,
                    "there are two results for {}",
                    Quoted(&path.to_string_lossy())
                );
                return Err(fault.into_error("", limits));
            }
        }
        for (path, result) in paths.iter().zip(results) {
            result.write_to(fs::File::create(path).map_err(failed(path))?)?;
        }
        draft.keep();
        taken.extend(files.into_iter().map(|file| (file, Taken::Written)));
        Ok(())
    }

    fn path_of(&self, result: &Transformed) -> Result<PathBuf, Error> {
        let outside = |why: &str| {
            let folder = self.path.to_string_lossy();
            Error::new(
                ErrorKind::NotSupported,
                format!(
                    "the result {} {why} the folder {}",
                    Quoted(result.href()),
                    Quoted(&folder)
                ),
            )
        };
        let decoded = |url| percent_decode_str(url).decode_utf8_lossy();
        let (whole, own) = (decoded(result.uri()), decoded(&self.url));
        let relative = whole
            .strip_prefix(&*own)
            .ok_or_else(|| outside("would not be in").with_remedy(Remedy::TakeResults))?
            .trim_start_matches('/');
        if relative.is_empty() || relative.ends_with('/') {
            return Err(outside("names no file in"));
        }
        let mut path = self.path.clone();
        for component in Path::new(relative).components() {
            let Component::Normal(name) = component else {
                return Err(outside("would not be in").with_remedy(Remedy::TakeResults));
            };
            path.push(name);
            if path.is_symlink() && !self.holds_target_of(&path) {
                return Err(outside("would follow a link out of"));
            }
        }
        Ok(path)
    }

    fn holds_target_of(&self, link: &Path) -> bool {
        matches!((link.canonicalize(), self.path.canonicalize()), (Ok(target), Ok(folder)) if target.starts_with(&folder))
    }
}

fn failed(path: &Path) -> impl Fn(io::Error) -> Error {
    move |cause| Error::io(format_args!("cannot write {}", Quoted(&path.to_string_lossy())), cause)
}

fn refusal(path: &Path, before: &str) -> Error {
    Error::new(ErrorKind::NotSupported, format!("{before} {}", Quoted(&path.to_string_lossy())))
}

fn has_bytes_of(path: &Path, result: &Transformed) -> Result<bool, Error> {
    Ok(fs::read(path).map_err(failed(path))? == result.to_bytes()?)
}

/// The path without links, as far as it exists.
fn canonical(path: &Path) -> PathBuf {
    let path = Path::new(".").join(path);
    let resolved = |start: &Path| {
        let mut whole = start.canonicalize().ok()?;
        whole.extend(path.strip_prefix(start).ok()?);
        Some(whole)
    };
    path.ancestors().find_map(resolved).unwrap_or_else(|| path.clone())
}

/// The limit is for all together, since many results that each keep to it would still fill a disk.
fn check_size(results: &[Transformed], limits: &Limits) -> Result<(), Error> {
    let mut size = ByteCount(0);
    for result in results {
        result.write_to(&mut size)?;
        if size.0 > limits.max_output_bytes {
            return Err(limits.error(Limit::OutputBytes, "the output of the further results"));
        }
    }
    Ok(())
}

struct ByteCount(u64);

impl Write for ByteCount {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0 += bytes.len() as u64;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
