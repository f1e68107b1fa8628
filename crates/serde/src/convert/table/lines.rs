//! A table as one JSON object a line.

use std::borrow::Cow;
use std::io::{BufWriter, Write};

use indexmap::IndexMap;
use quick_sax::Error;

use super::row::Row;
use crate::convert::notes::Notes;
use crate::convert::pipeline::Sink;
use crate::convert::text::{JsonType, SEPARATOR, push_json_key, push_json_value};

pub(super) struct JsonLines<W: Write> {
    sink: BufWriter<W>,
    line: Vec<u8>,
}

impl<W: Write> JsonLines<W> {
    pub(super) fn new(sink: W) -> Self {
        JsonLines { sink: BufWriter::new(sink), line: Vec::new() }
    }
}

impl<W: Write> Sink<Row> for JsonLines<W> {
    fn take(&mut self, row: Row, _: &mut Notes) -> Result<(), Error> {
        let cells = row.cells();
        let mut members = IndexMap::with_capacity_and_hasher(
            cells.size_hint().0,
            foldhash::fast::RandomState::default(),
        );
        for (name, value, json_type) in cells {
            let join = |(joined, json_type): &mut (Cow<'_, str>, JsonType)| {
                joined.to_mut().extend([SEPARATOR, value]);
                *json_type = JsonType::String;
            };
            members.entry(name).and_modify(join).or_insert((value.into(), json_type));
        }
        self.line.clear();
        self.line.push(b'{');
        for (name, (value, json_type)) in members {
            push_json_key(name, &mut self.line);
            push_json_value(&value, json_type, &mut self.line);
        }
        self.line.extend_from_slice(b"}\n");
        Ok(self.sink.write_all(&self.line)?)
    }

    fn finish(mut self) -> Result<(), Error> {
        Ok(self.sink.flush()?)
    }
}
