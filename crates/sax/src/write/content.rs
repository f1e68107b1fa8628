//! Writes text, CDATA sections, comments, instructions and references.

use std::collections::HashSet;

use super::serializer::Serializer;
use super::{Written, unwritable};
use crate::event::{Attributes, Context, Name};
use crate::handler::ContentHandler;
use crate::parse::FragmentContext;
use crate::report::{Error, Flow, Quoted};
use crate::syntax::{self, LineEnds, find_cdata_end, is_space};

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
    fn reads_as(&self, raw: &str, data: &str) -> bool {
        LineEnds::of(self.version).normalize(raw, &mut String::new()) == data
    }

    /// Keeps a CR that ends the output from joining a line end that `next` begins with.
    #[inline]
    fn separate_line_ends(&mut self, next: &str) {
        if self.out.source.is_some() && self.out.last_byte() == Some(b'\r') {
            let starts_lf = next.starts_with('\n')
                || (self.version == syntax::Version::V1_1 && next.starts_with('\u{85}'));
            self.out.text.push_str(if starts_lf { "\n" } else { "" });
        }
    }

    fn could_end_cdata(&self, next: &str) -> bool {
        self.out.last_byte() == Some(b']') && (next.starts_with('>') || next.starts_with("]>"))
    }

    #[inline]
    pub(super) fn text(&mut self, text: &str, spelling: Option<&str>) -> Written {
        if text.is_empty() {
            return Ok(());
        }
        if self.is_layout(text) {
            self.layout(text);
            return Ok(());
        }
        self.before_data("text")?;
        if let Some(raw) = self.out.reusable(spelling)
            && self.reuse_text(raw, text)
        {
            return Ok(());
        }
        self.separate_line_ends(if self.line_end == "\n" { text } else { "" });
        match self.progress.cdata_brackets {
            Some(brackets) => self.cdata_text(text, brackets),
            None => self.escaped(text, None),
        }
    }

    fn layout(&mut self, space: &str) {
        if self.levels.is_empty() {
            self.out.text.push_str(space);
            self.progress.last_outer_node = None;
        }
    }

    fn reuse_text(&mut self, raw: &str, text: &str) -> bool {
        let is_safe = (self.progress.cdata_brackets.is_some() || !raw.contains(['<', '&']))
            && find_cdata_end(raw.as_bytes()).is_none()
            && !self.could_end_cdata(raw);
        if !is_safe || !self.reads_as(raw, text) {
            return false;
        }
        self.separate_line_ends(raw);
        self.out.copy(raw);
        if let Some(brackets) = &mut self.progress.cdata_brackets {
            *brackets = if raw.ends_with(']') { 2 } else { 0 };
        }
        true
    }

    pub(super) fn start_cdata(&mut self) -> Written {
        self.check_not_in_cdata()?;
        self.before_data("a CDATA section")?;
        self.out.text.push_str("<![CDATA[");
        self.progress.cdata_brackets = Some(0);
        Ok(())
    }

    pub(super) fn end_cdata(&mut self) -> Written {
        self.progress
            .cdata_brackets
            .take()
            .ok_or_else(|| unwritable("no CDATA section is open"))?;
        self.out.text.push_str("]]>");
        Ok(())
    }

    pub(super) fn comment(&mut self, text: &str, spelling: Option<&str>) -> Written {
        let spelling = self.out.reusable(spelling).filter(|raw| {
            raw.starts_with("<!--")
                && syntax::comment(raw, 0)
                    .is_ok_and(|(body, end)| end == raw.len() && self.reads_as(body, text))
        });
        self.before_node(spelling.is_some())?;
        if let Some(raw) = spelling {
            self.out.copy(raw);
            return Ok(());
        }
        if text.contains("--") || text.ends_with('-') {
            return Err(unwritable(format!(
                "a comment cannot hold -- or end in -, as {} does",
                Quoted(text)
            )));
        }
        self.out.text.push_str("<!--");
        self.unescaped(text, "a comment")?;
        self.out.text.push_str("-->");
        Ok(())
    }

    pub(super) fn instruction(
        &mut self,
        target: &str,
        data: &str,
        spelling: Option<&str>,
    ) -> Written {
        let spelling = self.out.reusable(spelling).filter(|raw| {
            raw.starts_with("<?")
                && syntax::instruction(raw, 0, LineEnds::of(self.version), self.namespace_aware)
                    .is_ok_and(|(name, body, end)| {
                        end == raw.len() && name == target && self.reads_as(body, data)
                    })
        });
        self.before_node(spelling.is_some())?;
        if let Some(raw) = spelling {
            self.out.copy(raw);
            return Ok(());
        }
        if self.check_name(target)? > 0 || target.eq_ignore_ascii_case("xml") {
            return Err(unwritable(format!(
                "{} cannot be the target of an instruction",
                Quoted(target)
            )));
        }
        if data.contains("?>") || data.bytes().next().is_some_and(is_space) {
            let data = Quoted(data);
            return Err(unwritable(format!(
                "an instruction cannot hold ?> or begin with space, as {data} does"
            )));
        }
        self.out.text.push_str("<?");
        self.name(target)?;
        self.out.text.push_str(if data.is_empty() { "" } else { " " });
        self.unescaped(data, "an instruction")?;
        self.out.text.push_str("?>");
        Ok(())
    }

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

    pub(super) fn check_encodable(&mut self, markup: &str) -> Written {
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
