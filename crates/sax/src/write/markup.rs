//! Writes references and ready-made markup, after reading them as the output's reader will.

use std::collections::HashSet;

use super::serializer::Serializer;
use super::{Written, unwritable};
use crate::event::{Attributes, Context, Name};
use crate::handler::ContentHandler;
use crate::parse::FragmentContext;
use crate::report::{Error, Flow, Quoted};
use crate::syntax::LineEnds;

/// Gathers what the namespace rules apply to.
#[derive(Default)]
struct Prefixes {
    used: HashSet<String>,
    has_names: bool,
}

impl ContentHandler for Prefixes {
    fn start_element(
        &mut self,
        _: &Context<'_>,
        name: Name<'_>,
        attributes: &Attributes<'_>,
    ) -> Flow {
        let prefixes =
            attributes.names().chain([name]).filter_map(|name| name.qname.split_once(':'));
        self.used.extend(
            prefixes.map(|(prefix, _)| prefix.to_owned()).filter(|prefix| !prefix.is_empty()),
        );
        self.has_names = true;
        Ok(())
    }

    fn processing_instruction(&mut self, cx: &Context<'_>, target: &str, _: &str) -> Flow {
        self.skipped_entity(cx, target)
    }

    fn skipped_entity(&mut self, _: &Context<'_>, name: &str) -> Flow {
        self.has_names |= name.contains(':');
        Ok(())
    }

    /// A fragment may begin with a declaration, but markup may not.
    fn start_document(&mut self, cx: &Context<'_>) -> Flow {
        cx.declaration().map_or(Ok(()), |_| Err("it begins with an XML declaration".into()))
    }
}

impl Serializer {
    pub(super) fn entity_reference(&mut self, name: &str) -> Written {
        self.check_name(name)?;
        self.markup(&format!("&{name};"))
    }

    pub(super) fn markup(&mut self, xml: &str) -> Written {
        self.check_not_in_cdata()?;
        let is_space = LineEnds::of(self.version).skip_space(xml.as_bytes(), 0) == xml.len();
        if xml.is_empty() || (is_space && self.is_layout("")) {
            return self.layout_markup(xml);
        }
        self.before_data("markup")?;
        if self
            .options
            .source
            .as_ref()
            .is_some_and(|it| it.0.version != self.version && it.0.range_of(xml).is_some())
        {
            return Err(unwritable("this markup is in another version of XML"));
        }
        if self.could_end_cdata(xml) {
            return Err(unwritable("this markup would make ]]> with the text before it"));
        }
        if self.out.reusable(Some(xml)).is_none() {
            self.check_encodable(xml)?;
        }
        self.check_markup(xml).map_err(|cause| {
            unwritable(format!("cannot write {} here: {}", Quoted(xml), cause.message()))
                .with_cause(cause)
        })?;
        self.separate_line_ends(xml);
        self.out.copy(xml);
        // CR LF reads as CR does, and cannot join a line end that comes next.
        self.out.text.push_str(if self.out.source.is_none() && xml.ends_with('\r') {
            "\n"
        } else {
            ""
        });
        Ok(())
    }

    fn layout_markup(&mut self, space: &str) -> Written {
        if !space.is_empty() {
            self.check_encodable(space)?;
            self.layout(space);
        }
        Ok(())
    }

    fn check_encodable(&mut self, markup: &str) -> Written {
        let encoding = self.out.charset.encoding;
        self.out.charset.first_lacking(markup).map_or(Ok(()), |c| {
            Err(unwritable(format!("{encoding} lacks {c:?}, which is in {}", Quoted(markup))))
        })
    }

    /// Reads the markup once to learn its prefixes, and if it has any, again with their bindings.
    fn check_markup(&self, xml: &str) -> Result<(), Error> {
        let mut context = FragmentContext::new().with_version(self.version);
        (context.dtd, context.is_standalone) = (self.dtd.clone(), self.standalone == Some(true));
        let mut prefixes = Prefixes::default();
        self.read_back().namespaces(false).parse_fragment(xml, &context, &mut prefixes)?;
        if !self.namespace_aware || !prefixes.has_names {
            return Ok(());
        }
        // Equal URIs share an address, which stands for one however long it is.
        let bound = |prefix: &String| {
            Some((prefix.clone(), format!("{:p}", self.bindings.uri_of(prefix)?.as_ptr())))
        };
        context.namespaces.extend(prefixes.used.iter().filter_map(bound));
        self.read_back().parse_fragment(xml, &context, ())
    }
}
