//! Writes further results into a folder, and nowhere else.

use std::collections::HashSet;
use std::fs;
use std::path::{Component, Path, PathBuf};

use percent_encoding::percent_decode_str;
use quick_sax::error::{Quoted, Remedy};
use quick_sax::{Error, ErrorKind, InputSource, Limits};

use super::Transformed;

pub(super) struct Folder {
    path: PathBuf,
    /// It ends in a slash.
    url: String,
}

fn failed(path: &Path) -> impl Fn(std::io::Error) -> Error {
    move |cause| Error::io(format_args!("cannot write {}", Quoted(&path.to_string_lossy())), cause)
}

impl Folder {
    pub(super) fn new(path: PathBuf) -> Self {
        // The URL of a file in it tells its own, whether or not it exists yet.
        let mut url = InputSource::from_path(path.join("-")).url().unwrap_or_default();
        url.pop();
        Folder { path, url }
    }

    pub(super) fn url(&self) -> &str {
        &self.url
    }

    /// Nothing is written unless all the results have a place here, and can be serialized.
    pub(super) fn write(&self, results: Vec<Transformed>) -> Result<(), Error> {
        let paths: Vec<PathBuf> =
            results.iter().map(|result| self.path_of(result)).collect::<Result<_, _>>()?;
        // `ab.txt` and `a%62.txt` are two addresses of one file.
        let mut seen = HashSet::new();
        if let Some(path) = paths.iter().find(|path| !seen.insert(*path)) {
            let fault =
                fault!(XTDE1490, "there are two results for {}", Quoted(&path.to_string_lossy()));
            return Err(fault.into_error("", &Limits::default()));
        }
        results.iter().try_for_each(|result| result.write_to(std::io::sink()))?;
        for (path, result) in paths.iter().zip(results) {
            fs::create_dir_all(path.parent().unwrap_or(&self.path)).map_err(failed(path))?;
            result.write_to(fs::File::create(path).map_err(failed(path))?)?;
        }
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
