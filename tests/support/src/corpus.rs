//! Where the real files lie that some tests and the benchmark read. They are not in the repository.

use std::path::{Path, PathBuf};

fn workspace() -> &'static Path {
    let support = Path::new(env!("CARGO_MANIFEST_DIR"));
    support.ancestors().nth(2).unwrap_or(support)
}

/// The folder that `cargo xtask bench --fetch` fills.
pub fn fetched() -> PathBuf {
    workspace().join("target/real-files")
}

/// A file or a folder such as `corpus/gl.xml`, from beside the repository or else as it was fetched.
pub fn find(name: &str) -> Option<PathBuf> {
    let places = [workspace().join("../shared"), fetched()];
    places.into_iter().map(|place| place.join(name)).find(|path| path.exists())
}

/// The XML files of the corpus in the order of their names, if there is one.
pub fn files() -> Option<Vec<PathBuf>> {
    let entries = std::fs::read_dir(find("corpus")?).ok()?;
    let mut paths: Vec<_> = entries.flatten().map(|entry| entry.path()).collect();
    paths.retain(|path| {
        path.extension().is_some_and(|extension| extension != "tsv" && extension != "md")
    });
    paths.sort();
    (!paths.is_empty()).then_some(paths)
}

/// The folder of real stylesheets and their sources, which that command fills too.
pub fn fetched_stylesheets() -> PathBuf {
    fetched().with_file_name("real-stylesheets")
}
