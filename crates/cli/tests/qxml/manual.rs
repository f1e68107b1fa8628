use crate::folder::Folder;
use crate::packed::zipped;

/// Runs each `$` line in turn. `cat` of a file that is not there yet makes it.
pub(crate) fn run_manual() -> Folder {
    let folder = Folder::with(&[]);
    let letter = "<w:document xmlns:w='urn:w'><w:p><w:t>Draft</w:t></w:p></w:document>";
    folder.write("letter.docx", zipped(&[("word/document.xml", letter)]));
    let mut count = 0;
    for block in include_str!("../../../../docs/qxml.md").split("```console").skip(1) {
        for example in block.split("\n```").next().unwrap().split("\n$ ").skip(1) {
            let (line, expected) =
                example.split_once('\n').map_or((example, String::new()), |(command, output)| {
                    (command, format!("{output}\n"))
                });
            match line.strip_prefix("cat ").map(|name| folder.path(name)) {
                Some(path) if !path.exists() => std::fs::write(path, expected).unwrap(),
                _ => {
                    let printed = folder.run(&format!("exec 2>&1; {line}")).stdout;
                    // CSV ends its lines in CR LF.
                    assert_eq!(printed.replace("\r\n", "\n"), expected, "{line}")
                }
            }
            count += 1;
        }
    }
    assert!(count > 15);
    folder
}

#[test]
fn the_examples_of_the_manual_and_of_each_commands_help_work() {
    let folder = run_manual();
    folder.run(
        "echo '<order>2026-01-01</order>' > order.xml; echo '<a>&' > feed.xml; echo 7 > order.json",
    );
    folder.run("qxml rename -i //@artifact id pom.xml");
    for command in
        "check get table json from-json transform set add remove rename edit sort split merge diff format \
         repair c14n outline completions"
            .split(' ')
    {
        let help = folder.run(&format!("qxml {command} --help")).stdout;
        let example = help.split_once("Example:").unwrap().1;
        assert!(example.contains(&format!("qxml {command} ")), "{help}");
        assert_eq!(folder.run(example).code, 0, "{example}");
    }
    assert!(folder.read("qxml.bash").contains("--in-place"));
}
