//! Gives the steps of a draft to a writer.

use std::io::Write;
use std::ops::Range;

use quick_sax::{Error, ErrorKind, Name, Writer};

use super::root_scope::RootScope;
use super::{Draft, Label, Step};
use crate::names::split_namespace;

impl Draft {
    #[inline]
    pub(super) fn name(&self, label: Label) -> Name<'_> {
        match split_namespace(self.spelling(label)) {
            (Some(uri), qname) => (uri, qname).into(),
            (None, qname) => qname.into(),
        }
    }

    #[inline]
    fn attributes_in(
        &self,
        range: &Range<usize>,
    ) -> impl Iterator<Item = (Name<'_>, &str)> + Clone {
        let pairs = self.attributes[range.clone()].iter();
        pairs.map(|(name, value)| (self.name(*name), &self.text[value.clone()]))
    }

    fn root_scope<W: Write>(&self, writer: &Writer<W>) -> RootScope<'_> {
        let tags = self.steps.iter().filter_map(|step| match step {
            Step::Start { name, attributes, .. } => {
                Some((self.name(*name), self.attributes_in(attributes)))
            }
            _ => None,
        });
        RootScope::of(tags, self.relies_on_default, writer)
    }

    pub(crate) fn write<W: Write>(&self, writer: &mut Writer<W>) -> Result<(), Error> {
        if self.is_plain && self.plain.len() > 0 {
            return writer.copy_plain(self.plain.as_str());
        }
        let mut root_scope = self.style.declares_on_root.then(|| self.root_scope(writer));
        // How many elements are open since white space became data.
        let mut mixed_depth = usize::from(!writer.is_pretty());
        for step in &self.steps {
            match step {
                Step::Start { name, attributes, indents } => {
                    let attributes = self.attributes_in(attributes);
                    match &mut root_scope {
                        Some(scope) => scope.start(writer, self.name(*name), attributes)?,
                        None => _ = writer.start_with(self.name(*name), attributes)?,
                    }
                    if mixed_depth == 0 && *indents {
                        writer.indent_children()?;
                    } else {
                        mixed_depth += 1;
                    }
                }
                Step::End => {
                    writer.end()?;
                    root_scope.iter_mut().for_each(RootScope::end);
                    mixed_depth = mixed_depth.saturating_sub(1);
                }
                Step::NoDefaultNamespace if writer.lookup_namespace_uri(None).is_some() => {
                    let message = "a value that is a name in no namespace would read back in the \
                        default namespace; give the elements around it a prefix";
                    return Err(Error::new(ErrorKind::Unwritable, message));
                }
                Step::NoDefaultNamespace => {}
                Step::Text(text) => _ = writer.text(&self.text[text.clone()])?,
                Step::Plain(xml) => writer.copy_plain(&self.plain.as_str()[xml.clone()])?,
                Step::Markup(xml) => _ = writer.markup(&self.text[xml.clone()])?,
            }
        }
        Ok(())
    }
}
