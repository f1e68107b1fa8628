//! A parse allocates nothing per event, and its memory does not follow the document's length.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::hint::black_box;
use std::io::{self, Read};

use quick_sax::{Attributes, ContentHandler, Context, ErrorKind, Flow, InputSource, Limit};
use quick_sax::{Limits, Name, Parser};

/// What one thread has asked of the heap, so that tests can run side by side.
#[derive(Clone, Copy)]
struct Usage {
    calls: usize,
    bytes: usize,
    live: isize,
    peak: isize,
}

const NOTHING: Usage = Usage { calls: 0, bytes: 0, live: 0, peak: 0 };

thread_local!(static USAGE: Cell<Usage> = const { Cell::new(NOTHING) });

fn record(freed: usize, taken: usize) {
    let mut usage = USAGE.get();
    usage.calls += usize::from(taken > 0);
    usage.bytes += taken;
    usage.live += taken as isize - freed as isize;
    usage.peak = usage.peak.max(usage.live);
    USAGE.set(usage);
}

struct Counting;

// SAFETY: every call goes to the system's allocator unchanged, and counting allocates nothing.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        record(0, layout.size());
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        record(layout.size(), 0);
        unsafe { System.dealloc(pointer, layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        record(layout.size(), size);
        unsafe { System.realloc(pointer, layout, size) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn usage_of(work: impl FnOnce()) -> Usage {
    USAGE.set(NOTHING);
    work();
    USAGE.get()
}

/// Looks at all that a start tag offers, and counts the elements named `r`.
struct Records(usize);

impl ContentHandler for Records {
    fn start_element(&mut self, cx: &Context, name: Name, attributes: &Attributes) -> Flow {
        black_box((cx.location(), cx.source(), name.namespace_uri()));
        for attribute in attributes {
            black_box((attribute.name().local_name(), attribute.value()));
        }
        self.0 += usize::from(name.local_name() == "r");
        Ok(())
    }
}

const RECORDS: usize = 5000;

/// Checks a document of many records as a slice, through a reader and fed.
#[track_caller]
fn assert_nothing_per_record(parser: &Parser, subset: &str, record: &str) {
    let xml = format!("<!DOCTYPE a [{subset}]><a>{}</a>", record.repeat(RECORDS));
    let bytes = xml.as_bytes();
    for way in ["slice", "reader", "feed"] {
        let mut records = Records(0);
        let Usage { calls, .. } = usage_of(|| match way {
            "slice" => parser.parse(bytes, &mut records).unwrap(),
            "reader" => parser.parse(InputSource::from_reader(bytes), &mut records).unwrap(),
            _ => {
                let mut fed = parser.incremental(&mut records);
                bytes.chunks(16 << 10).for_each(|piece| fed.feed(piece).unwrap());
                fed.close().unwrap();
            }
        });
        assert_eq!(records.0, RECORDS);
        // The DTD costs some, and the tokeniser a few for each window.
        let allowed = 150 + 8 * bytes.len().div_ceil(16 << 10);
        assert!(calls <= allowed, "{calls} allocations for {RECORDS} of {record:?} as {way}");
    }
}

#[test]
fn content_costs_nothing_per_event() {
    for record in [
        "<r a='1' b='2'>text<e/></r>",
        "<p:r xmlns:p='urn:p' xmlns='urn:d' p:a='1' a='2'/>",
        "<r a='&lt;&#233;'>&amp;&#x1F600;</r>",
        "<r a='1\r\n2'>one\r\ntwo</r>\r\n",
        "<r><![CDATA[x]]><!--c--><?p d?></r>",
    ] {
        assert_nothing_per_record(&Parser::new(), "", record);
        assert_nothing_per_record(
            &Parser::new().whole_text(true).string_interning(true),
            "",
            record,
        );
    }
}

#[test]
fn defaults_text_entities_and_validation_cost_nothing_per_event() {
    let subset = "<!ELEMENT a (r*)><!ELEMENT r (#PCDATA)><!ENTITY e 'text'>\
        <!ATTLIST r d CDATA 'default' k (x|y) 'x' v CDATA #REQUIRED>";
    for parser in [Parser::new(), Parser::new().validation(true)] {
        assert_nothing_per_record(&parser, subset, "<r k='y' v='&e;'>&e;</r>\n");
    }
}

#[test]
fn an_entity_with_markup_costs_nothing_per_event_in_it() {
    // quick-xml allocates a name stack for each text that has an open tag, as it does for a window.
    assert_nothing_per_record(&Parser::new(), "<!ENTITY e 'x<r k=\"v\"/>y'>", "&e;");
}

#[test]
fn a_kept_parser_allocates_less_for_a_message_than_a_new_one() {
    let message = "<p:r xmlns:p='urn:p' a='1' b='&lt;'><r>text</r></p:r>";
    let mut kept = Parser::new().for_messages();
    kept.parse(message, Records(0)).unwrap();
    let anew = usage_of(|| Parser::new().parse(message, Records(0)).unwrap());
    let again = usage_of(|| kept.parse(message, Records(0)).unwrap());
    // quick-xml's stack of open names cannot be kept.
    assert!(again.calls <= 2 && anew.calls > 2, "{} and {}", again.calls, anew.calls);
}

#[test]
fn collapsing_a_tokenised_value_costs_nothing() {
    assert_nothing_per_record(&Parser::new(), "<!ATTLIST r k NMTOKENS ''>", "<r k=' x  y'/>");
}

#[test]
fn a_tag_with_many_attributes_costs_nothing() {
    let list: String = (0..40).map(|n| format!(" a{n}=''")).collect();
    assert_nothing_per_record(&Parser::new(), "", &format!("<r{list}/>"));
}

#[test]
fn a_long_stream_needs_little_memory() {
    for (start, end, piece) in [
        (
            "<a>",
            "</a>",
            &(|n| format!("<r{n} xmlns='urn:{n}'>é\r\n</r{n}>")) as &dyn Fn(usize) -> String,
        ),
        ("<a>", "</a>", &|_| "one long run of text, ]] ".into()),
        ("<a><![CDATA[", "]]></a>", &|_| "one long section, ]] <&>".into()),
        ("<a/>", "", &|_| " ".repeat(30)),
    ] {
        let xml = format!("{start}{}{end}", (0..150_000).map(piece).collect::<String>());
        let input = InputSource::from_reader(xml.as_bytes());
        let Usage { peak, .. } = usage_of(|| quick_sax::parse(input, Records(0)).unwrap());
        assert!(peak < 256 << 10, "{peak} bytes for {} that begin {start}", xml.len());
    }
}

#[track_caller]
fn assert_endless_token_stays_near_the_limit(start: &str) {
    let mut limits = Limits::default();
    limits.max_token_bytes = 1 << 20;
    let input = InputSource::from_reader(start.as_bytes().chain(io::repeat(b' ')));
    let Usage { peak, .. } = usage_of(|| {
        let error = Parser::new().limits(limits).parse(input, ()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit(Limit::TokenBytes));
    });
    assert!(peak < 3 << 20, "{peak} bytes");
}

#[test]
fn an_endless_comment_needs_memory_in_proportion_to_the_limit() {
    assert_endless_token_stays_near_the_limit("<a><!--");
}

#[test]
fn an_endless_xml_declaration_needs_memory_in_proportion_to_the_limit() {
    assert_endless_token_stays_near_the_limit("<?xml");
}

#[test]
fn a_reference_to_a_parameter_entity_does_not_copy_its_declaration() {
    let id = "x".repeat(10_000);
    let xml = format!("<!DOCTYPE a [<!ENTITY % p SYSTEM '{id}'>{}]><a/>", "%p;".repeat(3000));
    let Usage { bytes, .. } = usage_of(|| quick_sax::parse(&xml, ()).unwrap());
    assert!(bytes < 50 * xml.len(), "{bytes} bytes allocated for {} of input", xml.len());
}

fn pull_all(xml: &str) {
    let mut reader = Parser::new().pull(xml).unwrap();
    while black_box(reader.next().unwrap()).is_some() {}
}

#[test]
fn pulling_allocates_nothing_for_an_event() {
    let item =
        "<p:item id='1' note='a &amp; b' xmlns:q='u'>x &lt; <![CDATA[y]]><!--c--></p:item>\r\n";
    let xml = format!("<list xmlns:p='v'>{}</list>", item.repeat(20_000));
    let calls = usage_of(|| pull_all(&xml)).calls;
    // quick-xml allocates a few times for each window.
    assert!(calls < 1000, "{calls} allocations for 100,000 events");
}

#[test]
fn pulling_takes_little_memory_however_long_the_input_or_its_entities_are() {
    let tenfold = |n: usize| format!("<!ENTITY e{n} '{}'>", format!("&e{};", n - 1).repeat(10));
    let attributes: String = (0..40).map(|number| format!(" a{number}=\"&lt;\"")).collect();
    for item in
        ["<a/>", "<a b=\"\" c=\"\"/>x", &format!("<a{attributes}/>"), "<a xmlns=\"u\"/>", "<?p?>"]
    {
        let entities: String = (1..=4).map(tenfold).collect();
        let expanding = format!("<!DOCTYPE r [<!ENTITY e0 '{item}'>{entities}]><r>&e4;</r>");
        for xml in [expanding, format!("<r>{}</r>", item.repeat(1_000_000 / item.len()))] {
            let peak = usage_of(|| pull_all(&xml)).peak;
            assert!(peak < 512 << 10, "a peak of {peak} for {item}");
        }
    }
}

#[test]
fn a_long_series_takes_little_memory() {
    let log = "<event level='info'>started</event>\n".repeat(30_000);
    let peak = usage_of(|| Parser::new().several_documents(true).parse(&log, ()).unwrap()).peak;
    assert!(peak < 512 << 10, "a peak of {peak}");
}

#[test]
fn under_the_untrusted_limits_a_tree_follows_its_input() {
    let each = |part: &dyn Fn(usize) -> String| (0..17_000).map(part).collect::<String>();
    let name = |n: usize| {
        String::from_iter(
            [n % 26, n / 26 % 26, n / 676 % 26, n / 17_576]
                .map(|number| char::from(b'a' + number as u8)),
        )
    };
    let with_dtd = |subset: String| format!("<!DOCTYPE r [{subset}]><r/>");
    let tenfold = |n: usize| format!("<!ENTITY e{n} '{}'>", format!("&e{};", n - 1).repeat(10));
    for xml in [
        format!("<r>{}</r>", "<a/>x".repeat(60_000)),
        format!("<r>{}</r>", each(&|number| format!("<{}/>", name(number)))),
        format!("<r>{}</r>", each(&|number| format!("<a xmlns='{}'/>", name(number)))),
        format!("<!DOCTYPE r SYSTEM 'r'><r>{}</r>", each(&|number| format!("&{};", name(number)))),
        format!("<!DOCTYPE r SYSTEM 'r'><r k='{}'/>", each(&|_| "&a;x".into())),
        with_dtd(each(&|number| format!("<!ENTITY {} '<a/>'>", name(number)))),
        with_dtd(each(&|number| format!("<!ATTLIST {} a CDATA ''>", name(number)))),
        with_dtd(format!(
            "<!ELEMENT r ({}z)>",
            &each(&|number| format!("{}|", name(number)))[..16_000]
        )),
        with_dtd(format!("<!ELEMENT r ({}z)>", each(&|number| format!("{}|", name(number))))),
        format!(
            "<!DOCTYPE r [<!ENTITY e0 '<a/>x'>{}]><r>&e7;</r>",
            (1..=7).map(tenfold).collect::<String>()
        ),
    ] {
        let parser = quick_dom::Parser::new().limits(Limits::untrusted());
        for input in [InputSource::from(&xml), InputSource::from_reader(xml.as_bytes())] {
            let peak = usage_of(|| drop(parser.parse(input))).peak as usize;
            assert!(
                peak < 32 * xml.len() + (2 << 20),
                "{peak} for {} of {}",
                xml.len(),
                &xml[..60]
            );
        }
    }
}

#[test]
fn a_tiny_expression_of_xpath_3_1_allocates_nothing() {
    let xml = "<shop xmlns:p='urn:p'><item id='7' p:k='v'><price>2.50</price><by><name>Ada</name></by></item></shop>";
    let shop = quick_dom::Document::parse(xml).unwrap();
    let item = shop.root().unwrap().child("item").unwrap();
    for options in [
        quick_xpath::Options::new().namespace("p", "urn:p"),
        quick_xpath::Options::new().document_names(true),
    ] {
        for expression in [
            ".",
            "@id",
            "@p:k = 'v'",
            "price * 2 > $limit",
            "xs:decimal(price) + 0.5",
            "by/name",
            "*[last()]/*[1]",
            "count(*) + count(../item)",
            "name(..)",
            "string(by)",
            "normalize-space(price)",
            "starts-with(by/name, 'A') and not(@missing)",
            "if (self::item) then position() else ()",
            "let $id := @id return some $child in * satisfies $child is $id",
        ] {
            let xpath = options.compile(expression).unwrap();
            let evaluate = || {
                let context = quick_xpath::Context::new(item).variable("limit", 3);
                black_box(xpath.evaluate::<quick_xpath::Value<'_>>(context).unwrap());
            };
            // The document indexes its names at the first question.
            evaluate();
            assert_eq!(usage_of(evaluate).calls, 0, "{expression}");
        }
    }
}
