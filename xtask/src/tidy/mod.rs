//! `cargo xtask tidy`: checks the rules of docs/architecture.md that the compiler cannot.

mod manual;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::status::{Status, complain};
use crate::workspace;

/// The one module that may name quick-xml, so that an upgrade has one place to look at.
const WRAPPER: &str = "token";

/// It shows that the public module `engine` is enough for an engine in another crate.
const ENGINE_USER: &str = "xpath";

#[derive(clap::Args)]
pub(crate) struct Tidy {}

impl Tidy {
    pub(crate) fn run(&self) -> Status {
        match check_crates(&workspace().join("crates")) {
            Ok(faults) if faults.is_empty() => Status::Fine,
            Ok(faults) => {
                faults.iter().for_each(complain);
                Status::Failed
            }
            Err(error) => {
                complain(format_args!("cannot read the crates: {error}"));
                Status::UsageOrIo
            }
        }
    }
}

fn check_crates(folder: &Path) -> io::Result<Vec<String>> {
    let mut faults = Vec::new();
    for entry in fs::read_dir(folder)? {
        let package = entry?.path();
        faults.extend(manual::check_links(&package.join("manual"))?);
        let source = package.join("src");
        let layers = Layers::of(&fs::read_to_string(source.join("lib.rs"))?);
        for path in rust_files(&source)? {
            let within_crate = path.strip_prefix(&source).map_err(io::Error::other)?;
            for (line, fault) in check_file(&layers, within_crate, &fs::read_to_string(&path)?) {
                faults.push(format!("{}:{line}: {fault}", path.display()));
            }
        }
    }
    faults.sort();
    Ok(faults)
}

fn rust_files(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            files.extend(rust_files(&path)?);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            files.push(path);
        }
    }
    Ok(files)
}

/// The layer of each name at a crate's root, counted from the bottom.
///
/// `lib.rs` declares its modules from the bottom up, with a blank line between two layers. A name
/// that it exports is in the layer of the module that it comes from.
struct Layers(HashMap<String, usize>);

impl Layers {
    fn of(lib: &str) -> Self {
        let mut layers = HashMap::new();
        let mut layer = 0;
        for line in lib.lines() {
            if line.is_empty() {
                layer += 1;
            } else if let Some(module) = line.trim_start_matches("pub ").strip_prefix("mod ") {
                layers.insert(module.trim_end_matches(';').to_owned(), layer);
            }
        }
        let modules = layers.clone();
        for export in lib.split("\npub use ").skip(1) {
            let path = export.split(';').next().unwrap_or_default();
            // In `a::{B, C}, d::E`, each name is in the layer of the latest module before it.
            let mut layer = None;
            for word in path.split(|character| !is_identifier_char(character)) {
                match (modules.get(word), layer) {
                    (Some(&of_module), _) if path.contains(&format!("{word}::")) => {
                        layer = Some(of_module)
                    }
                    _ if word.starts_with("quick_") => layer = None,
                    (None, Some(layer)) if !word.is_empty() => {
                        _ = layers.entry(word.to_owned()).or_insert(layer)
                    }
                    _ => {}
                }
            }
        }
        Layers(layers)
    }

    fn is_above(&self, name: &str, module: &str) -> bool {
        self.0.get(name).zip(self.0.get(module)).is_some_and(|(used, own)| used > own)
    }
}

fn is_identifier_char(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The faults of one file, each with its line. `path` starts at the crate's `src`.
fn check_file(layers: &Layers, path: &Path, text: &str) -> Vec<(usize, String)> {
    let top = path.iter().next().unwrap_or_default().to_string_lossy();
    let module = top.trim_end_matches(".rs");
    let depth = path.iter().count() - usize::from(path.ends_with("mod.rs"));
    let climb_to_root = "super::".repeat(depth);

    let mut faults = Vec::new();
    if !text.starts_with("//!") {
        faults.push((1, "the file does not begin by saying what its job is".to_owned()));
    }
    // A comment may point anywhere, and a unit test may drive its module from above.
    let code = text.lines().take_while(|line| *line != "#[cfg(test)]");
    for (number, line) in (1..).zip(code).filter(|(_, line)| !line.trim().starts_with("//")) {
        if line.contains("quick_xml") && module != WRAPPER {
            faults.push((number, format!("only the module {WRAPPER} may name quick_xml")));
        }
        if module == ENGINE_USER && (line.contains(".arena") || line.contains("Arena")) {
            faults.push((
                number,
                format!("{ENGINE_USER} reads a tree only through the module engine"),
            ));
        }
        for rest in ["crate::", &climb_to_root].iter().flat_map(|root| line.split(root).skip(1)) {
            let name =
                rest.split(|character| !is_identifier_char(character)).next().unwrap_or_default();
            // A module inside the file climbs only to that file.
            if name.is_empty() && line.starts_with("    use super::") {
                continue;
            } else if name.is_empty() {
                faults.push((number, "give each module a `use` line of its own".to_owned()));
            } else if layers.is_above(name, module) {
                faults.push((number, format!("{module} uses {name}, which lies above it")));
            }
        }
    }
    faults
}

#[cfg(test)]
mod tests {
    use super::*;

    const LIB: &str = "//! A crate.\n\nmod low;\n\nmod token;\nmod twin;\n\nmod high;\n\n\
        pub use self::{\n    high::Roof,\n    low::Floor,\n};\n";

    fn faults(path: &str, code: &str) -> Vec<String> {
        let found = check_file(&Layers::of(LIB), Path::new(path), &format!("//! Job.\n{code}"));
        found.into_iter().map(|(line, fault)| format!("{line}: {fault}")).collect()
    }

    #[test]
    fn a_module_may_use_its_own_layer_and_those_below() {
        let code = "use crate::low::A;\nuse crate::twin::B;\nfn f(_: crate::Floor) {}\n\
            /// See [`crate::Roof`].\nuse super::high;";
        assert_eq!(faults("token/scan.rs", code), [""; 0]);
    }

    #[test]
    fn a_use_of_a_higher_layer_is_found_however_it_is_written() {
        for (path, code, name) in [
            ("low/a.rs", "use crate::high::B;", "high"),
            ("low/a.rs", "fn f(_: crate::Roof) {}", "Roof"),
            ("low/a.rs", "use super::super::high::B;", "high"),
            ("low/mod.rs", "use super::high::B;", "high"),
            ("low.rs", "use super::high::B;", "high"),
        ] {
            assert_eq!(faults(path, code), [format!("2: low uses {name}, which lies above it")]);
        }
        assert_eq!(faults("low.rs", "use crate::{high, low};").len(), 1);
    }

    #[test]
    fn only_token_names_quick_xml() {
        assert_eq!(faults("token/mod.rs", "use quick_xml::Reader;"), [""; 0]);
        let expected = ["2: only the module token may name quick_xml"];
        assert_eq!(faults("high/mod.rs", "use quick_xml::Reader;"), expected);
    }

    #[test]
    fn xpath_does_not_read_the_arena() {
        let expected = ["2: xpath reads a tree only through the module engine"];
        assert_eq!(faults("xpath/paths.rs", "node.arena().data(index);"), expected);
    }

    #[test]
    fn a_file_must_say_what_its_job_is() {
        assert_eq!(check_file(&Layers::of(LIB), Path::new("low.rs"), "fn f() {}").len(), 1);
    }
}
