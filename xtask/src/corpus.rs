//! Fetches the benchmark's real files from Debian's packages, without installing those.

use std::error::Error;
use std::fs;
use std::path::Path;
use std::process::Command;

use sha2::{Digest, Sha256};

type Fallible<T> = Result<T, Box<dyn Error>>;

/// A file or a folder in a package of Debian 12.
struct Wanted {
    package: &'static str,
    from: &'static str,
    to: &'static str,
    /// The start of the SHA-256 of the file that the published figures were measured on.
    digest: Option<&'static str>,
}

#[rustfmt::skip]
const DOCUMENTS: [Wanted; 10] = [
    Wanted { package: "khronos-api", from: "usr/share/khronos-api/gl.xml", to: "corpus/gl.xml", digest: Some("8a94d21200a2ebc8") },
    Wanted { package: "libharfbuzz-dev", from: "usr/share/gir-1.0/HarfBuzz-0.0.gir", to: "corpus/harfbuzz.gir", digest: Some("601f615cd06890e4") },
    Wanted { package: "shared-mime-info", from: "usr/share/mime/packages/freedesktop.org.xml", to: "corpus/freedesktop.xml", digest: Some("d5826a6325c26029") },
    Wanted { package: "unicode-cldr-core", from: "usr/share/unicode/cldr/common/annotationsDerived/hi.xml", to: "corpus/cldr-hi.xml", digest: Some("f63ebf4f50aa84f7") },
    Wanted { package: "iso-codes", from: "usr/share/xml/iso-codes/iso_639-3.xml", to: "corpus/iso-639-3.xml", digest: Some("aa9f7287cdcb0c42") },
    Wanted { package: "mobile-broadband-provider-info", from: "usr/share/mobile-broadband-provider-info/serviceproviders.xml", to: "corpus/serviceproviders.xml", digest: Some("c07e8e7f59f3e92b") },
    Wanted { package: "ssg-debian", from: "usr/share/xml/scap/ssg/content/ssg-debian11-oval.xml", to: "corpus/oval.xml", digest: Some("50a280fa8617ec25") },
    Wanted { package: "fonts-font-awesome", from: "usr/share/fonts-font-awesome/fonts/fontawesome-webfont.svg", to: "corpus/fontawesome.svg", digest: Some("ad6157926c1622ba") },
    Wanted { package: "ssg-debian", from: "usr/share/xml/scap/ssg/content/ssg-debian11-oval.xml", to: "schemas/scap/ssg-debian11-oval.xml", digest: None },
    Wanted { package: "openscap-common", from: "usr/share/openscap/schemas", to: "schemas/scap/xsd", digest: None },
];

#[rustfmt::skip]
const STYLESHEETS: [Wanted; 6] = [
    Wanted { package: "docbook-xsl", from: "usr/share/xml/docbook/stylesheet/docbook-xsl", to: "docbook", digest: None },
    Wanted { package: "docbook-xsl", from: "usr/share/doc/docbook-xsl/examples/foo.1.example_manpage.xml", to: "man.xml", digest: None },
    Wanted { package: "gtk-doc-tools", from: "usr/share/help/C/gtk-doc-manual", to: "manual", digest: None },
    Wanted { package: "yelp-xsl", from: "usr/share/yelp-xsl/xslt", to: "yelp", digest: None },
    Wanted { package: "openscap-common", from: "usr/share/openscap/xsl", to: "openscap", digest: None },
    Wanted { package: "ssg-debian", from: "usr/share/xml/scap/ssg/content/ssg-debian11-xccdf.xml", to: "xccdf.xml", digest: None },
];

pub(crate) fn fetch() -> Fallible<()> {
    fetch_into(&support::corpus::fetched(), &DOCUMENTS)?;
    fetch_into(&support::corpus::fetched_stylesheets(), &STYLESHEETS)
}

/// Fills the folder, whole or not at all, unless it is there already.
fn fetch_into(folder: &Path, all: &[Wanted]) -> Fallible<()> {
    if folder.exists() {
        return Ok(());
    }
    let scratch = folder.with_extension("part");
    if scratch.exists() {
        fs::remove_dir_all(&scratch)?;
    }
    let files = scratch.join("files");
    for wanted in all {
        let unpacked = scratch.join(wanted.package);
        if !unpacked.exists() {
            unpack(wanted.package, &unpacked)?;
        }
        let from = unpacked.join(wanted.from);
        let to = files.join(wanted.to);
        fs::create_dir_all(to.parent().unwrap_or(&files))?;
        let moved =
            if from.is_dir() { fs::rename(&from, &to) } else { fs::copy(&from, &to).map(drop) };
        moved.map_err(|error| {
            format!("cannot take {} from {}: {error}", wanted.from, wanted.package)
        })?;
        if let Some(digest) = wanted.digest
            && !format!("{:x}", Sha256::digest(fs::read(&to)?)).starts_with(digest)
        {
            eprintln!(
                "{} is another version than the one that docs/performance.md used",
                wanted.to
            );
        }
    }
    fs::rename(files, folder)?;
    Ok(fs::remove_dir_all(scratch)?)
}

fn unpack(package: &str, into: &Path) -> Fallible<()> {
    fs::create_dir_all(into)?;
    eprintln!("fetching {package}");
    run(Command::new("apt-get").args(["download", "-qq", package]).current_dir(into))?;
    let archive = fs::read_dir(into)?.next().ok_or("apt-get has left no file")??.path();
    run(Command::new("dpkg-deb").arg("--extract").arg(archive).arg(into))
}

fn run(command: &mut Command) -> Fallible<()> {
    let program = command.get_program().to_string_lossy().into_owned();
    let output =
        command.output().map_err(|error| format!("cannot run Debian's {program}: {error}"))?;
    if !output.status.success() {
        return Err(format!(
            "{program} failed: {}",
            String::from_utf8_lossy(&output.stderr).trim()
        )
        .into());
    }
    Ok(())
}
