//! The content of an element as XML.

use quick_sax::reader::FragmentContext;
use quick_sax::write::Forbidden;
use quick_sax::{Error, Name, Parser, WriteOptions, Writer};

use super::{Growth, Kind, Table, Text};
use crate::fault::Fault;

impl<'de> Table<'de> {
    /// As it stands in the input, unless that relies on a prefix or an entity from outside.
    pub(crate) fn inner_markup(
        &self,
        element: usize,
        growth: &Growth,
    ) -> Result<Text<'_, 'de>, Fault> {
        let spelled = self.rows[element].text;
        let stands_alone = || {
            let context = FragmentContext::new();
            Parser::new()
                .parse_by_shared_loop(self.str(spelled).into(), Some(&context), &mut ())
                .is_ok()
        };
        if spelled.is_lent && stands_alone() {
            return Ok(self.lend(spelled));
        }
        let bytes = self.write_content(element, growth).map_err(Fault::of)?;
        String::from_utf8(bytes).map(|xml| Text::Other(xml.into())).map_err(Fault::other)
    }

    fn write_content(&self, element: usize, growth: &Growth) -> Result<Vec<u8>, Error> {
        // A control character can only have come from a reference that the parser has let through.
        let options = WriteOptions::new().fragment(true).forbidden_characters(Forbidden::Reference);
        let mut writer = Writer::with_options(Vec::new(), options);
        let mut ends = Vec::new();
        for row in element + 1..=self.rows[element].end as usize {
            while ends.pop_if(|end| *end == row).is_some() {
                writer.end()?;
            }
            let Some(inner) = self.rows.get(row) else {
                break;
            };
            if !self.holds(element, row) {
                break;
            }

            let text = self.str(inner.text);
            match inner.kind {
                Kind::Element => {
                    let is_attribute = |&row: &usize| {
                        matches!(self.kind(row), Kind::Attribute | Kind::Declaration)
                    };
                    let attributes = self.members(row).take_while(is_attribute);
                    let rows = row..row + 1 + attributes.clone().count();
                    let pairs = attributes
                        .map(|row| (self.name_to_write(row), self.str(self.rows[row].text)));
                    ends.push(inner.end as usize);
                    let before = writer.drain()?.get_mut().len();
                    writer.start_with(self.name_to_write(row), pairs)?;
                    self.charge(growth, rows, writer.drain()?.get_mut().len() - before)?;
                    continue;
                }
                Kind::Text => writer.text(text)?,
                Kind::Comment => writer.comment(text)?,
                Kind::Instruction => writer.instruction(self.name(row).qname, text)?,
                Kind::Attribute | Kind::Declaration => continue,
            };
        }
        writer.finish()
    }

    /// Only prefixes are declared, so that a default namespace from outside stays outside, as it does
    /// in the input's own spelling.
    fn name_to_write(&self, row: usize) -> Name<'_> {
        let name = self.name(row);
        if name.prefix().is_empty() { Name::new(name.qname) } else { (name.uri, name.qname).into() }
    }
}
