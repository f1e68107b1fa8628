//! Dumps of numbered records, in which one record has a slip, and dumps with any damage.

use proptest::prelude::*;
use proptest::sample::select;

/// A record, with `#` for its number.
const RECORDS: &[&str] = &[
    "<item><t>#</t></item>",
    "<item id='#'>\n  <t>#</t>\n  <d><e>text</e></d>\n</item>\n",
    "<item><t>#</t><d><![CDATA[<p>text</p>]]></d></item>",
];

#[derive(Clone, Copy, Debug)]
pub(crate) enum Slip {
    NoEndTag,
    OpenCdata,
    CdataEndsBadly,
    StrayEndOfRoot,
    MisspeltEndTag,
    BareAmpersand,
}

pub(crate) fn slip() -> impl Strategy<Value = Slip> {
    select(
        &[
            Slip::NoEndTag,
            Slip::OpenCdata,
            Slip::CdataEndsBadly,
            Slip::StrayEndOfRoot,
            Slip::MisspeltEndTag,
            Slip::BareAmpersand,
        ][..],
    )
}

#[derive(Clone, Debug)]
pub(crate) struct Dump {
    record: &'static str,
    count: usize,
    /// The record that gets the slip.
    victim: usize,
}

impl Dump {
    pub(crate) fn count(&self) -> usize {
        self.count
    }

    pub(crate) fn victim(&self) -> usize {
        self.victim
    }

    pub(crate) fn with(&self, slip: Slip) -> String {
        let mut xml = String::from("<list>");
        for number in 0..self.count {
            let record = self.record.replace('#', &number.to_string());
            if number != self.victim {
                xml += &record;
                continue;
            }
            let end = match slip {
                Slip::NoEndTag => "",
                Slip::OpenCdata => "<x><![CDATA[open</x></item>",
                Slip::CdataEndsBadly => "<x><![CDATA[open]]</x></item>",
                Slip::StrayEndOfRoot => "</item></list>",
                Slip::MisspeltEndTag => "</itme>",
                Slip::BareAmpersand => "<x>a & b</x></item>",
            };
            xml += &record.replace("</item>", end);
        }
        xml + "</list>"
    }
}

/// Some are far longer than repair looks ahead.
pub(crate) fn dump() -> impl Strategy<Value = Dump> {
    let count = prop_oneof![8 => 2..8_usize, 1 => Just(4000)];
    (select(RECORDS), count, any::<prop::sample::Index>())
        .prop_map(|(record, count, victim)| Dump { record, count, victim: victim.index(count) })
}

/// Whole records, and the pieces of which damaged ones consist.
#[rustfmt::skip]
const PIECES: &[&str] = &[
    "<item>1</item>", "<item a='>'><t>é</t></item>\n", "<item/>", "<item><item/></item>", "<item>", "</item>",
    "<item", "<item a='", "<g>", "<g xmlns:p='u'>", "<g a='&'>", "</g>", "<p:t/>", "<t>", "</t>", "<list>", "</list>",
    "<![CDATA[", "]]>", "<!--", "-->", "<?p ", "?>", "<?xml version='1.0'?>", "&", "&e;", "<", ">", "\0",
    "\r\n", " text ",
];

pub(crate) fn mangled_dump() -> impl Strategy<Value = Vec<u8>> {
    let piece = prop_oneof![select(&PIECES[..4]), select(PIECES)];
    let head = select(&["", "", "<!DOCTYPE list [<!ENTITY e '<t>&#38;</t>'>]>"][..]);
    (head, proptest::collection::vec(piece, 0..24))
        .prop_map(|(head, pieces)| format!("{head}<list>{}</list>", pieces.concat()).into_bytes())
}
