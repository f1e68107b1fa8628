//! Checks that every way of reading records past bad ones gives the same, and that the bytes add up.

use quick_dom::records::BadRecord;
use quick_dom::{Document, Error, Parser};

/// One item of a reader that skips bad records.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Item {
    /// A record: its bytes, and its place, path and XML.
    Good(Vec<u8>, String),
    /// The bytes of a bad record, and its place and error.
    Bad(Vec<u8>, String),
    /// An error that has ended the reading.
    Fatal(String),
}

impl Item {
    /// Describes what a reader has given, and checks its bytes against the input.
    pub fn of(item: Result<Document, Error>, input: &[u8]) -> Item {
        let bytes_at = |place: &quick_dom::Location| {
            input[place.range().start as usize..place.range().end as usize].to_vec()
        };
        match item {
            Ok(record) => {
                let root = record.root().expect("a record has a root");
                let place = root.location().expect("a record has a place");
                assert_eq!(record.record_bytes(), Some(&bytes_at(place)[..]));
                Item::Good(bytes_at(place), format!("{place} {} {record}", root.path()))
            }
            Err(error) => match BadRecord::of(&error) {
                Some(bad) => {
                    assert!(bytes_at(bad.location()).starts_with(bad.bytes()));
                    Item::Bad(bytes_at(bad.location()), format!("{} {error}", bad.location()))
                }
                None => Item::Fatal(error.to_string()),
            },
        }
    }
}

/// The items of an input, which must be the same whole, fed in each of `steps`, and on threads.
pub fn items_every_way(parser: &Parser, input: &[u8], path: &str, steps: &[usize]) -> Vec<Item> {
    let skipping = parser.skip_bad_records();
    let records = skipping.records(input, path).expect("the path is sound");
    let most_items = 2 * input.len() + 2;
    let whole: Vec<_> = records.take(most_items).map(|item| Item::of(item, input)).collect();
    assert!(whole.len() < most_items, "the items have no end: {:?}", &whole[..4.min(most_items)]);

    for &step in steps {
        let mut feed = skipping.record_feed(path).expect("the path is sound");
        let mut fed = Vec::new();
        for piece in input.chunks(step).map(Some).chain([None]) {
            match piece {
                Some(piece) if feed.feed(piece).is_err() => break,
                Some(_) => {}
                None => feed.close(),
            }
            while let Some(item) = feed.next_record().transpose() {
                fed.push(Item::of(item, input));
            }
        }
        assert_same(&fed, &whole, &format!("fed by {step}"));

        let threaded = parser.clone().threads(3).part_size(step.max(8)).skip_bad_records();
        let mut mapped = Vec::new();
        let take = |item| {
            mapped.push(item);
            Ok(())
        };
        let ended = threaded.map_records(input, path, |item| Item::of(item, input), take);
        mapped.extend(ended.err().map(|error| Item::of(Err(error), input)));
        assert_same(&mapped, &whole, &format!("in parts of {step}"));
    }
    whole
}

fn assert_same(items: &[Item], whole: &[Item], way: &str) {
    for index in 0..items.len().max(whole.len()) {
        assert_eq!(items.get(index), whole.get(index), "item {index}, {way}");
    }
}
