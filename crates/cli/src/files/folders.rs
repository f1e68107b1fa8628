//! The XML files in a folder.

use std::path::{Path, PathBuf};

use ignore::WalkBuilder;
use ignore::overrides::{Override, OverrideBuilder};

use super::Member;

/// The extensions of formats that are always XML. docs/qxml.md lists them.
const EXTENSIONS: &str = "xml xsd xsl xslt rng sch wsdl svg xhtml rss atom opml rdf dita ditamap dbk fo \
    xlf xliff tmx gpx kml gml osm graphml bpmn pom csproj vbproj fsproj vcxproj props targets nuspec resx \
    xaml axaml slnx wxs fxml ui iml storyboard xib opf ncx rels";

/// Other programs have files that end in `.config` too, so only these of .NET count.
const CONFIGS: [&str; 4] = ["app", "web", "packages", "nuget"];

pub(crate) const OF_COMPRESSION: [&str; 4] = ["gz", "bz2", "xz", "zst"];
const OF_VERSION_CONTROL: [&str; 4] = [".git", ".hg", ".svn", ".jj"];

/// Which files of a folder count.
pub(crate) struct Choice(Override);

impl Choice {
    /// The patterns are those of a .gitignore file. One that begins with `!` leaves files out.
    pub(crate) fn new(globs: &[String]) -> Result<Self, ignore::Error> {
        let mut builder = OverrideBuilder::new("");
        for glob in globs {
            builder.add(glob)?;
        }
        builder.build().map(Choice)
    }

    /// The files that a FILE stands for, in order, if it is a folder.
    pub(crate) fn files_in(&self, folder: &Path) -> Option<Vec<PathBuf>> {
        match Member::of(folder) {
            Some(member) if member.is_folder() => self.members_in(member),
            None if folder.is_dir() => Some(self.walk(folder)),
            _ => None,
        }
    }

    /// An archive that cannot be listed is no folder, and gives its error when it is opened.
    fn members_in(&self, folder: Member<'_>) -> Option<Vec<PathBuf>> {
        let mut names = folder.names_below().ok()?;
        names.retain(|name| self.takes(Path::new(&name[folder.name().len()..])));
        Some(
            names
                .iter()
                .map(|name| format!("{}:{name}", folder.archive().display()).into())
                .collect(),
        )
    }

    fn walk(&self, folder: &Path) -> Vec<PathBuf> {
        let mut walk = WalkBuilder::new(folder);
        // Outside a repository, .gitignore is to count too. Inside one, that above its root must not.
        let is_in_repository = folder
            .canonicalize()
            .is_ok_and(|folder| folder.ancestors().any(|above| above.join(".git").exists()));
        walk.hidden(false).require_git(is_in_repository).sort_by_file_name(Ord::cmp);
        walk.filter_entry(|entry| {
            !OF_VERSION_CONTROL.iter().any(|name| entry.file_name() == *name)
        });
        let mut files = Vec::new();
        for entry in walk.build() {
            match entry {
                Ok(entry) => {
                    let within = entry.path().strip_prefix(folder).unwrap_or(entry.path());
                    if entry.file_type().is_some_and(|kind| kind.is_file()) && self.takes(within) {
                        files.push(entry.into_path());
                    }
                }
                // What cannot be listed stays among the files, where it fails in its turn.
                Err(ignore::Error::WithPath { path, err }) if err.is_io() => files.push(path),
                Err(error) if error.is_io() => files.push(folder.to_owned()),
                // Git also passes over a line of an ignore file that it cannot read.
                Err(_) => {}
            }
        }
        files
    }

    fn takes(&self, file: &Path) -> bool {
        let is_left_out = |folder: &Path| self.0.matched(folder, true).is_ignore();
        let verdict = self.0.matched(file, false);
        (verdict.is_whitelist() || verdict.is_none() && has_extension_of_xml(file))
            && !file.ancestors().skip(1).any(is_left_out)
    }
}

fn has_extension_of_xml(file: &Path) -> bool {
    let name = file.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    if name.ends_with(".config") {
        return name.split('.').next().is_some_and(|stem| CONFIGS.contains(&stem));
    }
    let mut extensions =
        name.split_once('.').into_iter().flat_map(|(_, rest)| rest.rsplit('.')).peekable();
    extensions.next_if(|last| OF_COMPRESSION.contains(last));
    extensions.next().is_some_and(|last| EXTENSIONS.split(' ').any(|known| known == last))
}
