//! Edits reuse space, and records take memory by their own size.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::io::{self, Read};

use quick_dom::{Document, InputSource, NodeId, Parser};

thread_local! {
    /// The bytes in use and their peak. Tests run side by side, so each thread counts its own.
    static USED: Cell<(isize, isize)> = const { Cell::new((0, 0)) };
}

struct Counting;

fn count(change: isize) {
    let (used, peak) = USED.get();
    USED.set((used + change, peak.max(used + change)));
}

// SAFETY: every call goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[track_caller]
fn assert_peak_below(limit: isize, work: impl FnOnce()) {
    USED.set((0, 0));
    work();
    let peak = USED.get().1;
    assert!((1..limit).contains(&peak), "the peak was {peak} bytes");
}

/// Without reuse, the rounds would take megabytes.
#[track_caller]
fn assert_reuses_space(
    edit: impl Fn(&mut Document, NodeId, &str) -> Result<(), quick_dom::DomError>,
) {
    for preserves in [false, true] {
        let mut document = Parser::new().preserve(preserves).parse("<a k='v'>t</a>").unwrap();
        let root = document.document_element().unwrap().id();
        let text = "x".repeat(100);
        assert_peak_below(32 << 10, || {
            (0..50_000).for_each(|round| edit(&mut document, root, &text[round % 50..]).unwrap());
        });
    }
}

#[test]
fn changing_values_reuses_space() {
    assert_reuses_space(|document, root, text| {
        document.set_attribute(root, "k", text)?;
        document.set_text_content(root, text)
    });
}

#[test]
fn adding_and_unlinking_nodes_reuses_space() {
    assert_reuses_space(|document, root, text| {
        let child = document.create_element_ns("urn:b", "b")?;
        document.set_attribute(child, "k", text)?;
        document.set_text_content(child, text)?;
        document.append_child(root, child)?;
        document.unlink(child)
    });
}

#[test]
fn adding_and_removing_attributes_reuses_space() {
    assert_reuses_space(|document, root, text| {
        document.set_attribute(root, "new", text)?;
        let attr = document.element(root)?.get_attribute_node("new").unwrap();
        document.append_data(attr.first_child().unwrap().id(), text)?;
        document.remove_attribute(root, "new")
    });
}

/// One piece over and over, without end.
struct Repeated(&'static [u8], usize);

impl Read for Repeated {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        for byte in buffer.iter_mut() {
            *byte = self.0[self.1];
            self.1 = (self.1 + 1) % self.0.len();
        }
        Ok(buffer.len())
    }
}

#[track_caller]
fn assert_records_stay_below(limit: isize, record: &'static str, count: usize) {
    let middle = Repeated(record.as_bytes(), 0).take((record.len() * count) as u64);
    let input =
        InputSource::from_reader(b"<list xmlns='urn:l'>".chain(middle).chain(&b"</list>"[..]));
    assert_peak_below(limit, || {
        assert_eq!(Parser::new().records(input, "r").unwrap().map(Result::unwrap).count(), count);
    });
}

#[test]
fn records_of_a_long_input_take_little_memory() {
    let record = "<r id='12345'><title>The title of a page</title><text>Some text that stands for \
        the body of a page, &amp; a reference</text></r>\n<other>between the records</other>\n";
    assert_records_stay_below(2 << 20, record, 60_000);
}

/// All the records of one block of input wait together, and a tree is much larger than `<r/>`.
#[test]
fn tiny_records_take_bounded_memory() {
    assert_records_stay_below(16 << 20, "<r/>", 200_000);
}

/// The bytes that a tree holds once it is built, and the most that building it took.
fn memory_of(parser: &Parser, xml: &str) -> (isize, isize) {
    USED.set((0, 0));
    let _document = parser.parse(xml).unwrap();
    USED.get()
}

#[test]
fn a_preserved_tree_costs_its_source_and_half_as_much_again_as_a_plain_one() {
    for part in [
        "<b/>",
        "\n  <entry id='12' name=\"a longer value\" kind='x' />",
        "<t>R&amp;D &#233;</t>",
        "<t>&text;</t>&markup;",
        "<p>One long run of text, which is most of this document, and goes on for a while.</p>",
    ] {
        let subset = "<!ENTITY text 'some text'><!ENTITY markup '<b>bold</b> text'>";
        let xml = format!("<!DOCTYPE a [{subset}]><a>{}</a>", part.repeat(20_000));
        let (plain, plain_peak) = memory_of(&Parser::new(), &xml);
        let (preserved, peak) = memory_of(&Parser::new().preserve(true), &xml);
        let source = xml.len() as isize;
        assert!(preserved <= source + plain * 3 / 2, "{preserved} against {plain} for {part}");
        assert!(
            peak <= source + plain_peak * 3 / 2,
            "a peak of {peak} against {plain_peak} for {part}"
        );
    }
}

/// A few hundred bytes whose entities give 100,000 records.
fn records_from_entities() -> String {
    let tenfold =
        |level: usize| format!("<!ENTITY e{level} '{}'>", format!("&e{};", level - 1).repeat(10));
    let entities: String = (1..=5).map(tenfold).collect();
    format!("<!DOCTYPE r [<!ENTITY e0 '<a/>'>{entities}]><r>&e5;</r>")
}

#[test]
fn records_that_entities_multiply_do_not_pile_up() {
    let xml = records_from_entities();
    assert_peak_below(8 << 20, || {
        assert_eq!(Parser::new().records(&xml, "a").unwrap().map(Result::unwrap).count(), 100_000);
        let mut feed = Parser::new().record_feed("a").unwrap();
        feed.feed(&xml).unwrap();
        assert_eq!(std::iter::from_fn(|| feed.next_record()).count(), 100_000);
        feed.close().unwrap();
    });
}

#[test]
fn what_is_fed_at_once_does_not_wait_as_trees() {
    let xml = format!("<r>{}</r>", "<a/>".repeat(1 << 18));
    assert_peak_below(30_000_000, || {
        let mut feed = Parser::new().record_feed("a").unwrap();
        feed.feed(&xml).and_then(|()| feed.close()).unwrap();
        assert_eq!(std::iter::from_fn(|| feed.next_record()).count(), 1 << 18);
    });
}

#[test]
fn a_record_does_not_keep_the_namespaces_of_those_before() {
    let record =
        |n: usize| format!("<a xmlns='{n}{}'/>", "u".repeat(if n < 20 { 1 } else { 100_000 }));
    let xml = format!("<r>{}</r>", (0..100).map(record).collect::<String>());
    assert_peak_below(2 << 20, || {
        assert_eq!(Parser::new().records(&xml, "a").unwrap().count(), 100)
    });
}
