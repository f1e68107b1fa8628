//! What a stylesheet may read and write.

use std::fs;
use std::path::Path;

use quick_xslt::dom::Limit;
use quick_xslt::dom::sax::resolve::DirectoryResolver;
use quick_xslt::{Error, ErrorKind, Limits, Options, Stylesheet};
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
    let too_long = format!("new/{}", "n".repeat(300));
    let mut hrefs = vec![
        "../other/a.txt",
        "%2e%2e/other/a.txt",
        "a/..%2F..%2Fother/a.txt",
        "../out2/a.txt",
        absolute.to_str().unwrap(),
        "sub/",
        "%66irst.txt",
        "first.txt/below.txt",
        &too_long,
    ];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("../other", out.join("link")).unwrap();
        std::os::unix::fs::symlink(".", out.join("here")).unwrap();
        hrefs.extend(["link/a.txt", "here/first.txt"]);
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
        assert!(!out.join("new").exists(), "{href}");
    }

    writing(&["sub/a b.txt"]).transformation().source(SHOP).result_folder(&out).run().unwrap();
    assert_eq!(fs::read_to_string(out.join("sub/a b.txt")).unwrap(), "x");
    assert!(writing(&["a.txt"]).transform(SHOP).unwrap_err().message().contains("result_folder"));
}

#[test]
fn a_further_result_replaces_neither_the_source_nor_the_stylesheet() {
    let stylesheet = rooted("3.0", "<xsl:result-document href='{$to}'/>", "<xsl:param name='to'/>");
    let folder = folder_with(&[("shop.xml", SHOP), ("main.xsl", &stylesheet)]);
    let compiled = Stylesheet::new(folder.path().join("main.xsl")).unwrap();
    for (name, content) in [("shop.xml", SHOP), ("main.xsl", &stylesheet)] {
        let transformation = compiled.transformation().source(folder.path().join("shop.xml"));
        let error =
            transformation.param("to", name).result_folder(folder.path()).run().unwrap_err();
        assert!(error.message().contains("would replace"), "{error}");
        assert_eq!(fs::read_to_string(folder.path().join(name)).unwrap(), content);
    }
}

#[test]
fn the_limit_on_output_is_for_all_further_results_together() {
    let folder = folder_with(&[]);
    let stylesheet = writing(&["a", "b", "c"]);
    let under = |bytes| {
        let limits = Limits::default().max_output_bytes(bytes);
        let transformation = stylesheet.transformation().source(SHOP).limits(limits);
        transformation.raw(true).result_folder(folder.path()).run()
    };
    assert_eq!(under(2).unwrap_err().kind(), ErrorKind::Limit(Limit::OutputBytes));
    assert!(!folder.path().join("a").exists());
    under(3).unwrap();
}

#[test]
fn advice_on_reading_names_the_options_of_a_stylesheet() {
    for call in ["doc('a')", "unparsed-text('a')", "json-doc('a')", "collection('a')"] {
        let stylesheet = Stylesheet::new(rooted("3.0", &format!("{{{call}}}"), "")).unwrap();
        let error = stylesheet.transform(SHOP).unwrap_err();
        assert!(error.message().contains("Options::local_files"), "{error}");
    }
}
