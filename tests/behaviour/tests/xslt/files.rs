//! What a stylesheet may read and write.

use std::fs;
use std::path::Path;

use quick_xslt::dom::sax::resolve::DirectoryResolver;
use quick_xslt::{Error, Options, Stylesheet};
use tempfile::TempDir;

use crate::{SHOP, module, rooted};

fn folder_with(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }
    folder
}

fn run(options: &Options, file: &Path, stylesheet: &str) -> Result<String, Error> {
    fs::write(file, stylesheet).unwrap();
    Ok(options.compile(file)?.transform(SHOP)?.value().to_string())
}

#[test]
fn nothing_is_read_but_what_is_allowed() {
    let part = module("3.0", "<xsl:variable name='part' select='\"secret\"'/>");
    let folder = folder_with(&[
        ("data/a.xml", "<a>secret</a>"),
        ("a.txt", "secret"),
        ("part.xsl", &part),
        ("in/empty", ""),
    ]);
    let file = folder.path().join("in/main.xsl");
    let confined = Options::new()
        .local_files(true)
        .resolver(DirectoryResolver::new(folder.path().join("in")).unwrap());
    for stylesheet in [
        rooted("3.0", "{doc('../data/a.xml')}", ""),
        rooted("3.0", "{document('../data/a.xml')}", ""),
        rooted("3.0", "{unparsed-text('../a.txt')}", ""),
        rooted("3.0", "{collection('../data')}", ""),
        rooted("3.0", "<xsl:source-document href='../data/a.xml'>{.}</xsl:source-document>", ""),
        rooted("3.0", "{$part}", "<xsl:include href='../part.xsl'/>"),
        rooted(
            "3.0",
            "{$early}",
            "<xsl:variable name='early' static='yes' select='unparsed-text(\"../a.txt\")'/>",
        ),
        format!("<!DOCTYPE x [<!ENTITY e SYSTEM '../a.txt'>]>{}", rooted("1.0", "&e;", "")),
    ] {
        assert_eq!(
            run(&Options::new().local_files(true), &file, &stylesheet).unwrap(),
            "secret",
            "{stylesheet}"
        );
        assert!(run(&Options::new(), &file, &stylesheet).is_err(), "{stylesheet}");
        assert!(run(&confined, &file, &stylesheet).is_err(), "{stylesheet}");
    }
}

#[test]
fn a_collection_is_the_files_of_a_folder() {
    let folder = folder_with(&[
        ("in/b.xml", "<x>b</x>"),
        ("in/a.xml", "<x>a</x>"),
        ("in/notes.txt", "<"),
        ("in/sub/c.xml", "<x>c</x>"),
    ]);
    let list = |query: &str| {
        let stylesheet = rooted("3.0", &format!("{{collection('in{query}')}}"), "");
        run(&Options::new().local_files(true), &folder.path().join("main.xsl"), &stylesheet)
    };
    assert_eq!(list("?select=*.xml").unwrap(), "a b");
    assert_eq!(list("/?select=*.xml;recurse=yes").unwrap(), "a b c");
    assert_eq!(list("?on-error=ignore").unwrap(), "a b");
    assert_eq!(list("?select=(b|z).xml").unwrap(), "b");
    assert!(list("").is_err() && list("?unknown=1").is_err());
}

fn writing(hrefs: &[&str]) -> Stylesheet {
    let results = hrefs.iter().map(|href| {
        format!("<xsl:result-document href='{href}' method='text'>x</xsl:result-document>")
    });
    Stylesheet::new(rooted("3.0", &String::from_iter(results), "")).unwrap()
}

#[test]
fn further_results_stay_in_their_folder_or_none_is_written() {
    let folder = folder_with(&[("out/empty", ""), ("other/empty", "")]);
    let out = folder.path().join("out");
    let absolute = folder.path().join("other/a.txt");
    let mut hrefs = vec![
        "../other/a.txt",
        "%2e%2e/other/a.txt",
        "a/..%2F..%2Fother/a.txt",
        "../out2/a.txt",
        absolute.to_str().unwrap(),
        "sub/",
        "%66irst.txt",
    ];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("../other", out.join("link")).unwrap();
        hrefs.push("link/a.txt");
    }
    for href in hrefs {
        assert!(
            writing(&["first.txt", href])
                .transformation()
                .source(SHOP)
                .result_folder(&out)
                .run()
                .is_err(),
            "{href}"
        );
        assert!(!out.join("first.txt").exists() && !absolute.exists(), "{href}");
    }

    writing(&["sub/a b.txt"]).transformation().source(SHOP).result_folder(&out).run().unwrap();
    assert_eq!(fs::read_to_string(out.join("sub/a b.txt")).unwrap(), "x");
    assert!(writing(&["a.txt"]).transform(SHOP).unwrap_err().message().contains("result_folder"));
}
