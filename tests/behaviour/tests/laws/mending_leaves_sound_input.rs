//! With repair on, well-formed input gives the same events and the same verdict, under every limit. It
//! also reads the same while bad records are skipped, or references to controls let through.

use proptest::prelude::*;
use proptest::sample::select;
use quick_sax::Parser;
use support::Transcript;

use crate::converted::{TARGETS, convert};
use crate::generators::{damaged, sample, seeded, tight_limits};

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn sound_input_reads_the_same(sample in sample(), limits in tight_limits(), is_series: bool) {
        let strict = Parser::new().limits(limits).several_documents(is_series);
        let bytes = sample.bytes.repeat(if is_series { 2 } else { 1 });
        let as_it_is = Transcript::of(&strict, &bytes);
        prop_assume!(as_it_is.failure.as_ref().is_none_or(|error| !error.kind().is_malformed()));
        let mended = Transcript::of(&strict.repair(true), &bytes);
        prop_assert_eq!(as_it_is.difference(&mended), None);
    }

    #[test]
    fn sound_input_has_the_same_records(
        sample in sample(),
        path in select(&["/*", "/*/*", "a|b"][..]),
        is_series: bool,
    ) {
        let parser = quick_dom::Parser::new().several_documents(is_series);
        let bytes = sample.bytes.repeat(if is_series { 2 } else { 1 });
        let show = |record: Result<quick_dom::Document, quick_dom::Error>| {
            let record = record.unwrap();
            let root = record.root().unwrap();
            format!("{:?} {} {record}", root.location(), root.path())
        };
        let strict: Vec<_> = parser.records(&bytes, path).unwrap().map(show).collect();
        let lenient = parser.control_references(true).skip_bad_records();
        prop_assert_eq!(lenient.records(&bytes, path).unwrap().map(show).collect::<Vec<_>>(), strict);
    }

    #[test]
    fn broken_input_is_reported_and_comes_out_sound(bytes in damaged()) {
        support::repairing::check_laws(&Parser::new(), &bytes).unwrap();
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn for_a_table_and_for_json(sample in sample(), target in select(TARGETS)) {
        let parser = quick_dom::Parser::new();
        let plain = convert(target, |converter| converter.add_records(&parser, &sample.bytes, "/*/*"));
        let skipping = convert(target, |converter| converter.add_good_records(&parser, &sample.bytes, "/*/*", |_| Err("bad".into())));
        prop_assert_eq!(&plain, &skipping);
        prop_assert_eq!(plain, convert(target, |converter| converter.add_records(&parser.repair(true), &sample.bytes, "/*/*")));
    }
}
