//! What a service or a reader of dumps pays for each call and option, against the plain way to do the
//! same work.

use std::io::Write;

use quick_dom::{Document, Parser};
use quick_sax::asynchronous::TokioIo;
use quick_schema::Schema;
use quick_serde::{Deserializer, NoneAs, Options, QName, Serializer};
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use crate::Fallible;
use crate::inputs::record_list;
use crate::ours::to_end;
use crate::turns::best_times;

const RECORDS: usize = 20_000;

const SCHEMA: &str = "<schema xmlns='http://www.w3.org/2001/XMLSchema'><element name='list'>\
    <complexType><sequence><element name='item' maxOccurs='unbounded'><complexType><sequence>\
    <element name='name' type='string'/><element name='price'><complexType><simpleContent>\
    <extension base='decimal'><attribute name='currency'/></extension></simpleContent></complexType>\
    </element><element name='note' type='string'/></sequence><attribute name='id'/>\
    <attribute name='stock' type='int'/></complexType></element></sequence></complexType>\
    </element></schema>";

#[derive(Deserialize, Serialize)]
#[serde(rename = "list")]
struct List<T> {
    item: Vec<T>,
}

#[derive(Deserialize, Serialize)]
struct Item<Id = String, Amount = f64> {
    #[serde(rename = "@id")]
    id: Id,
    price: Price<Amount>,
    absent: Option<u8>,
}

#[derive(Deserialize, Serialize)]
struct Price<Amount> {
    #[serde(rename = "@currency")]
    currency: String,
    #[serde(rename = "$text")]
    amount: Amount,
}

#[derive(Deserialize, Serialize)]
#[serde(rename = "@xsi:type")]
enum TypedItem {
    #[serde(rename = "{urn:parts}p:Part")]
    Part(Item),
}

/// The data of an [`Item`], by paths.
#[derive(Deserialize, Serialize)]
struct FlatItem {
    #[serde(rename = "@id")]
    id: String,
    #[serde(rename = "price/@currency")]
    currency: String,
    #[serde(rename = "price/$text")]
    amount: f64,
    absent: Option<u8>,
}

/// Some work, which tells whether it has succeeded.
type Way<'a> = (&'a str, &'a dyn Fn() -> bool);

struct Table<'a> {
    rounds: u32,
    out: &'a mut dyn Write,
}

impl Table<'_> {
    /// Prints the speed of each way as a multiple of that of `plain`.
    fn compare(&mut self, plain: Way<'_>, others: &[Way<'_>]) -> Fallible<()> {
        let all = || [&plain].into_iter().chain(others);
        if let Some((name, _)) = all().find(|(_, work)| !work()) {
            return Err(format!("{name} has failed").into());
        }
        let runners: Vec<_> = all().map(|(_, work)| move || f64::from(work())).collect();
        let runners: Vec<_> = runners.iter().map(|runner| runner as &dyn Fn() -> f64).collect();
        let times = best_times(&runners, self.rounds);
        for ((name, _), time) in others.iter().zip(&times[1..]) {
            writeln!(self.out, "{name:<36}{:5.2}  against {}", times[0] / time, plain.0)?;
        }
        Ok(())
    }
}

pub fn print(rounds: u32, out: &mut dyn Write) -> Fallible<()> {
    writeln!(out, "\n## Services and dumps: speed as a multiple of the plain way's\n")?;
    let mut table = Table { rounds, out };
    let xml = record_list(RECORDS);
    one_async_call(&xml, &mut table)?;
    bad_records(&xml, &mut table)?;
    reading_values(&xml, &mut table)?;
    writing_values(&xml, &mut table)?;
    values_by_type(&xml, &mut table)
}

fn one_async_call(xml: &str, table: &mut Table<'_>) -> Fallible<()> {
    let input = || TokioIo::new(xml.as_bytes());
    let parser = Parser::new();
    let options = Options::new();
    let schema = Schema::parse(SCHEMA)?;
    let as_tree = || Document::parse(xml.as_bytes()).is_ok();
    let as_value = || options.read_slice::<List<Item>>(xml.as_bytes()).is_ok();
    let is_valid = || schema.validate(xml.as_bytes()).is_ok();
    table.compare(
        ("parse", &as_tree),
        &[
            ("parse_async", &|| to_end(parser.parse_async(input())).is_ok()),
            ("control_references", &|| {
                Parser::new().control_references(true).parse(xml.as_bytes()).is_ok()
            }),
        ],
    )?;
    table.compare(
        ("read_slice", &as_value),
        &[("read_async", &|| to_end(options.read_async::<List<Item>>(input())).is_ok())],
    )?;
    let events = parser.sax_parser();
    table.compare(
        ("validate", &is_valid),
        &[("validate_async", &|| to_end(schema.validate_async(&events, input())).is_ok())],
    )?;
    table.compare(
        ("validate, then parse", &|| is_valid() && as_tree()),
        &[("read_tree_async", &|| to_end(schema.read_tree_async(&parser, input())).is_ok())],
    )?;
    table.compare(
        ("validate, then read_slice", &|| is_valid() && as_value()),
        &[("read_value_async", &|| {
            to_end(schema.read_value_async::<List<Item>>(&options, input())).is_ok()
        })],
    )
}

/// The dump with `sound` replaced in one of so many records.
fn damaged(xml: &str, one_in: usize, sound: &str, bad: &str) -> String {
    let records = xml.split_inclusive("</item>").enumerate();
    let changed = records.map(|(index, record)| {
        if index % one_in == one_in - 1 { record.replace(sound, bad) } else { record.to_owned() }
    });
    changed.collect()
}

fn count_good(xml: &str) -> usize {
    let records = Parser::new().skip_bad_records().records(xml.as_bytes(), "item");
    records.map_or(0, |records| records.filter(Result::is_ok).count())
}

fn bad_records(xml: &str, table: &mut Table<'_>) -> Fallible<()> {
    let strictly = || {
        let records = Parser::new().records(xml.as_bytes(), "item");
        records.is_ok_and(|records| records.filter(Result::is_ok).count() == RECORDS)
    };
    let with_ampersands = damaged(xml, 100, "&amp;", "&");
    table.compare(
        ("records", &strictly),
        &[
            ("require_records", &|| {
                let records = Parser::new().require_records(true).records(xml.as_bytes(), "item");
                records.is_ok_and(|records| records.filter(Result::is_ok).count() == RECORDS)
            }),
            ("skipping, in a sound dump", &|| count_good(xml) == RECORDS),
            ("skipping a bare & in 1 of 100", &|| {
                count_good(&with_ampersands) == RECORDS / 100 * 99
            }),
        ],
    )?;

    // The worst case, since nothing is amiss until the dump ends. Linear cost gives 0.1 or more.
    let small = damaged(&record_list(2 * RECORDS), 2, "</item>", "");
    let large = damaged(&record_list(20 * RECORDS), 2, "</item>", "");
    table.compare(
        ("a tenth of it", &|| count_good(&small) == RECORDS),
        &[("skipping no end tag in 1 of 2", &|| count_good(&large) == 10 * RECORDS)],
    )
}

fn reading_values(xml: &str, table: &mut Table<'_>) -> Fallible<()> {
    let checking = Options::new().check_root(true);
    table.compare(
        ("from_str", &|| quick_serde::from_str::<List<Item>>(xml).is_ok()),
        &[
            ("Deserializer", &|| {
                List::<Item>::deserialize(&mut Deserializer::from_str(xml)).is_ok()
            }),
            ("reading paths", &|| quick_serde::from_str::<List<FlatItem>>(xml).is_ok()),
            ("reading a QName", &|| quick_serde::from_str::<List<Item<QName>>>(xml).is_ok()),
            ("reading a Decimal", &|| {
                quick_serde::from_str::<List<Item<String, Decimal>>>(xml).is_ok()
            }),
            ("check_root", &|| checking.read_str::<List<Item>>(xml).is_ok()),
        ],
    )
}

fn writing_values(xml: &str, table: &mut Table<'_>) -> Fallible<()> {
    let nested: List<Item> = quick_serde::from_str(xml)?;
    let flat: List<FlatItem> = quick_serde::from_str(xml)?;
    let with_nil = Options::new().none_as(NoneAs::Nil).namespaces_on_root(true);
    table.compare(
        ("to_string", &|| quick_serde::to_string(&nested).is_ok()),
        &[
            ("Serializer", &|| nested.serialize(Serializer::new(&mut String::new())).is_ok()),
            ("writing paths", &|| quick_serde::to_string(&flat).is_ok()),
            ("xsi:nil, declared on the root", &|| with_nil.to_string(&nested).is_ok()),
        ],
    )
}

fn values_by_type(xml: &str, table: &mut Table<'_>) -> Fallible<()> {
    let plain: List<Item> = quick_serde::from_str(xml)?;
    let items = quick_serde::from_str::<List<Item>>(xml)?.item;
    let typed = List { item: items.into_iter().map(TypedItem::Part).collect() };
    let with_types = Options::new().namespaces_on_root(true).to_string(&typed)?;
    table.compare(
        ("the same XML as structs", &|| quick_serde::from_str::<List<Item>>(&with_types).is_ok()),
        &[("reading xsi:type", &|| quick_serde::from_str::<List<TypedItem>>(&with_types).is_ok())],
    )?;
    table.compare(
        ("to_string", &|| quick_serde::to_string(&plain).is_ok()),
        &[("writing xsi:type", &|| quick_serde::to_string(&typed).is_ok())],
    )
}
