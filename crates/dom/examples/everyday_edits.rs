//! Four edits of files that people keep, each with the very diff that a person would make.

use quick_dom::{Document, Error, Parser, Place};

fn add_dependency(pom: &mut Document) -> Result<(), Error> {
    let list = pom.root()?.required_child("dependencies")?.id();
    pom.add_element(list, "dependency")?
        .text_child("groupId", "org.example")?
        .text_child("version", 2)?;
    Ok(())
}

fn remove_dependency(pom: &mut Document) -> Result<(), Error> {
    for dependency in pom.select("//dependency[groupId = 'org.example']")?.ids() {
        pom.remove(dependency)?;
    }
    Ok(())
}

fn add_package(project: &mut Document) -> Result<(), Error> {
    let group = project.root()?.required_child("ItemGroup")?.id();
    project
        .add_element(group, "PackageReference")?
        .attribute("Include", "Polly")?
        .attribute("Version", "8.4.0")?;
    Ok(())
}

fn add_string(resources: &mut Document) -> Result<(), Error> {
    let root = resources.root()?.id();
    resources.add_element(root, "string")?.attribute("name", "quit")?.text("Save & quit")?;
    Ok(())
}

fn add_paragraph(word: &mut Document) -> Result<(), Error> {
    let first = word.root()?.required_child("body")?.required_child("p")?.id();
    word.add_element(Place::After(first), "w:p")?.child("w:r")?.text_child("w:t", "Two")?;
    Ok(())
}

/// Checks that the edit of `before + after` puts just `new` between them.
fn show(
    edit: fn(&mut Document) -> Result<(), Error>,
    [before, new, after]: [&str; 3],
) -> Result<Document, Error> {
    let mut document = Parser::new().preserve(true).parse([before, after].concat().as_bytes())?;
    edit(&mut document)?;
    assert_eq!(document.to_xml()?, [before, new, after].concat());
    println!("added {new:?}");
    Ok(document)
}

fn main() -> Result<(), Error> {
    check_all()
}

pub(crate) fn check_all() -> Result<(), Error> {
    let pom = [
        "<project xmlns=\"http://maven.apache.org/POM/4.0.0\">\n\t<dependencies>\n\t\t<dependency>\n\t\t\t<groupId>junit</groupId>\n\t\t</dependency>\n",
        "\t\t<dependency>\n\t\t\t<groupId>org.example</groupId>\n\t\t\t<version>2</version>\n\t\t</dependency>\n",
        "\t</dependencies>\n</project>\n",
    ];
    let mut edited = show(add_dependency, pom)?;
    remove_dependency(&mut edited)?;
    assert_eq!(edited.to_xml()?, [pom[0], pom[2]].concat());

    show(
        add_package,
        [
            "\u{FEFF}<Project>\r\n\r\n  <ItemGroup>\r\n    <PackageReference Include=\"Serilog\" Version=\"4.0.0\" />\r\n",
            "    <PackageReference Include=\"Polly\" Version=\"8.4.0\" />\r\n",
            "  </ItemGroup>\r\n\r\n</Project>",
        ],
    )?;
    show(
        add_string,
        [
            "<?xml version='1.0' encoding='utf-8'?>\n<resources>\n    <string name='app'>Notes</string> <!-- short -->\n",
            "    <string name='quit'>Save &amp; quit</string>\n",
            "</resources>\n",
        ],
    )?;
    show(
        add_paragraph,
        [
            "<?xml version=\"1.0\"?>\r\n<w:document xmlns:w=\"urn:word\"><w:body><w:p><w:r><w:t>One</w:t></w:r></w:p>",
            "<w:p><w:r><w:t>Two</w:t></w:r></w:p>",
            "<w:sectPr/></w:body></w:document>",
        ],
    )?;
    Ok(())
}
