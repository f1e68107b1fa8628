//! Nothing recurses, and nothing is quadratic in the depth.

use quick_dom::{Document, Limits, Parser, Replay};

use crate::helpers::*;

const DEPTH: usize = 1_000_000;

fn on_a_small_stack(work: fn() -> Outcome) {
    let thread = std::thread::Builder::new().stack_size(256 << 10);
    thread.spawn(move || work().unwrap()).unwrap().join().unwrap();
}

#[test]
fn a_million_levels_are_read_cloned_compared_written_and_dropped() {
    on_a_small_stack(|| {
        let xml = format!("{}x{}", "<a>".repeat(DEPTH), "</a>".repeat(DEPTH));
        let mut document = Parser::new().limits(Limits::none()).parse(&xml)?;
        let clone = document.clone();
        document.normalize(document.id())?;
        assert!(document == clone);
        assert!(document.to_xml()? == xml);
        assert_eq!(format!("{document:?}").matches("<a>").count(), DEPTH);
        assert_eq!(document.as_node().text_content(), "x");
        Ok(Replay::new(&document).run(())?)
    });
}

#[test]
fn a_million_levels_are_appended_copied_and_unlinked() {
    on_a_small_stack(|| {
        let mut document = Document::new();
        let mut innermost = document.id();
        for _ in 0..DEPTH {
            let child = document.create_element("a")?;
            innermost = document.append_child(innermost, child)?;
        }
        let root = id(&document, "a");
        let copy = document.clone_node(root, true)?;
        document.unlink(root)?;
        assert!(document.node(innermost).is_err());
        assert_eq!(document.node(copy)?.descendants().count(), DEPTH - 1);
        Ok(())
    });
}
