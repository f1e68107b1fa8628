//! Hostile input meets a limit that the error names, streaming and as a tree.

use std::io::{self, Read};

use quick_sax::{Error, ErrorKind, Handlers, InputSource, Limit, Limits, MemoryResolver, Parser};
use support::check_chunking;

use crate::common::*;

fn lowered() -> Limits {
    let mut limits = Limits::default();
    limits.growth_allowance = 50_000;
    limits.max_token_bytes = 20_000;
    limits.max_attributes = 500;
    limits
}

fn with_subset(subset: &str, root: &str) -> String {
    format!("<!DOCTYPE a [{subset}]>{root}")
}

/// Declares `e0` as `leaf`, and each of `e1` to `e{levels}` as `width` references to the last.
fn pyramid(leaf: &str, levels: usize, width: usize) -> String {
    let level = |n| format!("<!ENTITY e{n} '{}'>", format!("&e{};", n - 1).repeat(width));
    format!("<!ENTITY e0 '{leaf}'>") + &(1..=levels).map(level).collect::<String>()
}

/// As [`pyramid`], with parameter entities whose references begin with `percent`.
fn parameter_pyramid(percent: &str, levels: usize, width: usize) -> String {
    let level = |n| format!("<!ENTITY % e{n} '{}'>", format!("{percent}e{};", n - 1).repeat(width));
    "<!ENTITY % e0 '<!--x-->'>".to_owned() + &(1..=levels).map(level).collect::<String>()
}

#[track_caller]
fn assert_names(error: &Error, limit: Limit) {
    assert_eq!(error.kind(), ErrorKind::Limit(limit), "{error}");
    let field = match limit {
        Limit::Depth => "Limits::max_depth",
        Limit::TokenBytes => "Limits::max_token_bytes",
        Limit::Attributes => "Limits::max_attributes",
        Limit::Nesting => "Limits::max_nesting",
        _ => "Limits::max_growth_factor",
    };
    assert_says(error, field);
}

#[track_caller]
fn assert_refused(xml: &str, limit: Limit) {
    let parser = Parser::new().limits(lowered());
    let streamed = check_chunking(&parser, xml.as_bytes(), "doc", &[7]).unwrap();
    assert_names(&streamed.failure.unwrap(), limit);
    for keep in [false, true] {
        let trees = quick_dom::Parser::new().limits(lowered()).keep_entity_references(keep);
        assert_names(&trees.parse(xml).unwrap_err(), limit);
    }
}

#[track_caller]
fn assert_external_subset_refused(dtd: &str, limit: Limit) {
    let xml = "<!DOCTYPE a SYSTEM 'd'><a/>";
    let resolver = MemoryResolver::new().with("d", dtd);
    let parser = Parser::new().limits(lowered()).external_entities(true);
    let mut handlers = Handlers::new();
    handlers.set_entity_resolver(resolver.clone());
    assert_names(&parser.parse(xml, handlers).unwrap_err(), limit);
    let trees = quick_dom::Parser::from(parser).resolver(resolver);
    assert_names(&trees.parse(xml).unwrap_err(), limit);
}

#[test]
fn the_defaults_are_those_documented() {
    let limits = Parser::new().current_limits();
    assert_eq!(
        (limits.max_depth, limits.max_attributes, limits.max_nesting),
        (10_000, 100_000, 256)
    );
    assert_eq!(limits.max_token_bytes, 128 << 20);
    assert_eq!((limits.growth_allowance, limits.max_growth_factor), (8 << 20, 100));
}

#[test]
fn exponential_growth_is_refused_wherever_it_is_used() {
    for leaf in ["lol", ""] {
        let subset = pyramid(leaf, 9, 10);
        assert_refused(&with_subset(&subset, "<a>&e9;</a>"), Limit::Growth);
        // A value that really grows meets these tests' small size limit first.
        let limit = if leaf.is_empty() { Limit::Growth } else { Limit::TokenBytes };
        assert_refused(&with_subset(&subset, "<a k='&e9;'/>"), limit);
        let default = format!("{subset}<!ATTLIST a k CDATA '&e9;'>");
        assert_refused(&with_subset(&default, "<a/>"), limit);
    }
    assert_refused(&with_subset(&pyramid("<b/>", 9, 10), "<a>&e9;</a>"), Limit::Growth);
    let parameters = parameter_pyramid("&#37;", 9, 10) + "%e9;";
    assert_refused(&with_subset(&parameters, "<a/>"), Limit::Growth);
    // In entity values the text piles up, so its size is what gives out first.
    assert_external_subset_refused(&parameter_pyramid("%", 9, 10), Limit::TokenBytes);
}

#[test]
fn quadratic_growth_is_refused_wherever_it_is_used() {
    let long = "x".repeat(5000);
    let many = |item: &str| format!("<a>{}</a>", item.repeat(5000));
    let entity = format!("<!ENTITY e '{long}'>");
    assert_refused(&with_subset(&entity, &many("&e;")), Limit::Growth);
    assert_refused(&with_subset(&entity, &many("<b k='&e;'/>")), Limit::Growth);
    for list in [format!("k CDATA '{long}'"), format!("{long} CDATA ''")] {
        assert_refused(&with_subset(&format!("<!ATTLIST b {list}>"), &many("<b/>")), Limit::Growth);
    }
    let parameters = format!("<!ENTITY % p '<!--{long}-->'>{}", "%p;".repeat(5000));
    assert_refused(&with_subset(&parameters, "<a/>"), Limit::Growth);
}

#[test]
fn growth_in_proportion_to_the_input_is_allowed() {
    let root = format!("<a>{}</a>", "&e;".repeat(5000));
    let xml = with_subset(&format!("<!ENTITY e '{}'>", "x".repeat(100)), &root);
    let mut len = 0;
    Parser::new().limits(lowered()).parse(xml, on_text(|_, text| len += text.len())).unwrap();
    assert_eq!(len, 500_000);
}

#[test]
fn a_value_cannot_grow_past_the_size_of_a_tag() {
    // The padding buys growth, all of which one value would then hold in memory.
    let root = format!("<a>{}<b k='&e2;'/></a>", " ".repeat(2000));
    assert_refused(&with_subset(&pyramid(&"x".repeat(1000), 2, 10), &root), Limit::TokenBytes);
}

#[test]
fn recursion_is_malformed() {
    let general = "<!ENTITY e '&f;'><!ENTITY f '&e;'>";
    for xml in [
        with_subset(general, "<a>&e;</a>"),
        with_subset(general, "<a k='&e;'/>"),
        with_subset("<!ENTITY % p '&#37;p;'>%p;", "<a/>"),
    ] {
        for error in [failure(&xml), quick_dom::Document::parse(&xml).unwrap_err()] {
            assert_eq!(error.kind(), ErrorKind::Syntax);
            assert_says(&error, "refers to itself");
        }
    }
}

#[test]
fn nesting_is_allowed_up_to_each_limit_and_no_further() {
    let check = |document: &dyn Fn(usize) -> String, most, limit| {
        Parser::new().limits(lowered()).parse(document(most), ()).unwrap();
        assert_refused(&document(most + 1), limit);
    };
    check(&|n| "<a>".repeat(n) + &"</a>".repeat(n), 10_000, Limit::Depth);
    for root in ["<a>&@;</a>", "<a k='&@;'/>"] {
        let root = |n| root.replace('@', &format!("e{}", n - 1));
        check(&|n| with_subset(&pyramid("x", n - 1, 1), &root(n)), 256, Limit::Nesting);
    }
    let parameters = |n| parameter_pyramid("&#37;", n - 1, 1) + &format!("%e{};", n - 1);
    check(&|n| with_subset(&parameters(n), "<a/>"), 256, Limit::Nesting);
    let model = |n| format!("<!ELEMENT a {}b{}>", "(".repeat(n), ")".repeat(n));
    check(&|n| with_subset(&model(n), "<a/>"), 256, Limit::Nesting);
    for keyword in ["INCLUDE", "IGNORE"] {
        assert_external_subset_refused(&format!("<![{keyword}[").repeat(257), Limit::Nesting);
    }
}

#[test]
fn written_and_defaulted_attributes_count_together() {
    let tag = |n| format!("<a{}/>", (0..n).map(|n| format!(" a{n}=''")).collect::<String>());
    Parser::new().limits(lowered()).parse(tag(500), ()).unwrap();
    assert_refused(&tag(501), Limit::Attributes);
    assert_refused(&with_subset("<!ATTLIST a k CDATA ''>", &tag(500)), Limit::Attributes);
}

#[test]
fn a_token_that_never_ends_is_refused() {
    for (start, filler) in [
        ("<", b'a'),
        ("<a", b' '),
        ("<a k='", b'x'),
        ("<a></a", b' '),
        ("<a>&", b'x'),
        ("<a>&#", b'0'),
        ("<!--", b'x'),
        ("<a><!--", b'x'),
        ("<a><?p ", b'x'),
        ("<?xml", b' '),
        ("<!DOCTYPE a SYSTEM '", b'x'),
        ("<!DOCTYPE a [<!ENTITY e '", b'x'),
        ("<!DOCTYPE a []", b' '),
    ] {
        let endless = || InputSource::from_reader(start.as_bytes().chain(io::repeat(filler)));
        let streamed = Parser::new().limits(lowered()).parse(endless(), ());
        assert_names(&streamed.unwrap_err(), Limit::TokenBytes);
        let built = quick_dom::Parser::new().limits(lowered()).parse(endless());
        assert_names(&built.unwrap_err(), Limit::TokenBytes);
    }
}

#[track_caller]
fn assert_streams(parser: Parser, xml: &str) {
    let found = check_chunking(&parser.limits(lowered()), xml.as_bytes(), "doc", &[1000]).unwrap();
    assert!(found.failure.is_none(), "{:?}", found.failure);
}

#[test]
fn text_and_cdata_have_no_size_limit() {
    let long = "text\r\n".repeat(20_000);
    assert_streams(Parser::new(), &format!("<a>{long}<![CDATA[{long}]]></a>"));
}

#[test]
fn a_run_of_brackets_or_carriage_returns_has_no_size_limit() {
    for filler in ["]", "\r"] {
        assert_streams(Parser::new(), &format!("<a>{}</a>", filler.repeat(50_000)));
    }
}

#[test]
fn ignorable_white_space_is_held_whole_and_so_counts_as_a_token() {
    let xml = |len| with_subset("<!ELEMENT a (a?)>", &format!("<a>{}</a>", " ".repeat(len)));
    let parser = Parser::new().validation(true);
    assert_streams(parser.clone(), &xml(10_000));
    let mut limits = Limits::default();
    limits.max_token_bytes = 20_000;
    let error = parser.limits(limits).parse(xml(50_000), ()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit(Limit::TokenBytes));
    assert!(error.message().contains("white space"), "{error}");
}

#[test]
fn one_entity_under_many_ids_is_input_only_once() {
    let declare = |n| format!("<!ENTITY e{n} PUBLIC 'same' 'id{n}'>");
    let references: String = (0..400).map(|n| format!("&e{n};")).collect();
    let xml =
        with_subset(&(0..400).map(declare).collect::<String>(), &format!("<a>{references}</a>"));
    let mut limits = lowered();
    limits.max_growth_factor = 10;
    let parser = Parser::new().external_entities(true).limits(limits);
    let resolver = MemoryResolver::new().with("same", "x".repeat(10_000));
    let error = events_resolved(&parser, &xml, resolver).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit(Limit::Growth));
}

#[test]
fn a_costly_content_model_meets_its_limit() {
    let each = |part: fn(usize) -> String| (0..600).map(part).collect::<String>();
    let model = each(|n| format!(",e{n}?"));
    let declared = each(|n| format!("<!ELEMENT e{n} EMPTY>"));
    let children = each(|n| format!("<e{n}/>"));
    let xml =
        with_subset(&format!("<!ELEMENT a (a?{model})>{declared}"), &format!("<a>{children}</a>"));
    assert!(Parser::new().validation(true).parse(&xml, ()).is_ok());
    let mut limits = Limits::default();
    limits.max_validation_steps = 100_000;
    let error = Parser::new().validation(true).limits(limits).parse(&xml, ()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit(Limit::ValidationSteps));
    assert_says(&error, "max_validation_steps");
}
