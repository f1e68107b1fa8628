//! The W3C suite's second canonical form.

use std::collections::BTreeMap;
use std::io::{self, Write};

use quick_dom::{Document, Replay};
use quick_sax::{
    Attributes, ContentHandler, Context, DtdHandler, Error, Flow, InputSource, LexicalHandler,
    Name, Parser, Version,
};

/// A handler that writes the canonical form. It needs `namespace-prefixes` on.
#[derive(Debug)]
pub struct Canonical<W> {
    /// Where the form goes.
    pub out: W,
    root_name: String,
    notations: BTreeMap<String, String>,
}

impl<W: Write> Canonical<W> {
    /// A handler that writes to `out`.
    pub fn new(out: W) -> Self {
        Canonical { out, root_name: String::new(), notations: BTreeMap::new() }
    }

    fn escaped(&mut self, text: &str, version: Version) -> io::Result<()> {
        let is_special = |c: char| {
            matches!(c, '&' | '<' | '>' | '"' | '\t' | '\n' | '\r')
                || (version == Version::V1_1 && c.is_control())
        };
        let mut done = 0;
        for (at, found) in text.match_indices(is_special) {
            self.out.write_all(&text.as_bytes()[done..at])?;
            match found {
                "&" => self.out.write_all(b"&amp;")?,
                "<" => self.out.write_all(b"&lt;")?,
                ">" => self.out.write_all(b"&gt;")?,
                "\"" => self.out.write_all(b"&quot;")?,
                _ => found.chars().try_for_each(|c| write!(self.out, "&#{};", u32::from(c)))?,
            }
            done = at + found.len();
        }
        self.out.write_all(&text.as_bytes()[done..])
    }
}

impl<W: Write> ContentHandler for Canonical<W> {
    fn start_document(&mut self, cx: &Context<'_>) -> Flow {
        if cx.version() == Version::V1_1 {
            self.out.write_all(br#"<?xml version="1.1"?>"#)?;
        }
        Ok(())
    }

    fn end_document(&mut self, _: &Context<'_>) -> Flow {
        Ok(self.out.flush()?)
    }

    fn start_element(
        &mut self,
        cx: &Context<'_>,
        name: Name<'_>,
        attributes: &Attributes<'_>,
    ) -> Flow {
        let mut sorted: Vec<_> = attributes
            .iter()
            .map(|attribute| (attribute.name().qname(), attribute.value()))
            .collect();
        sorted.sort_unstable();
        write!(self.out, "<{name}")?;
        for (name, value) in sorted {
            write!(self.out, " {name}=\"")?;
            self.escaped(value, cx.version())?;
            self.out.write_all(b"\"")?;
        }
        Ok(self.out.write_all(b">")?)
    }

    fn end_element(&mut self, _: &Context<'_>, name: Name<'_>) -> Flow {
        Ok(write!(self.out, "</{name}>")?)
    }

    fn characters(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        Ok(self.escaped(text, cx.version())?)
    }

    fn ignorable_whitespace(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        self.characters(cx, text)
    }

    fn processing_instruction(&mut self, _: &Context<'_>, target: &str, data: &str) -> Flow {
        Ok(write!(self.out, "<?{target} {data}?>")?)
    }

    fn lexical_handler(&mut self) -> Option<&mut dyn LexicalHandler> {
        Some(self)
    }

    fn dtd_handler(&mut self) -> Option<&mut dyn DtdHandler> {
        Some(self)
    }
}

impl<W: Write> LexicalHandler for Canonical<W> {
    fn start_dtd(&mut self, _: &Context<'_>, name: &str, _: Option<&str>, _: Option<&str>) -> Flow {
        name.clone_into(&mut self.root_name);
        Ok(())
    }

    fn end_dtd(&mut self, _: &Context<'_>) -> Flow {
        if !self.notations.is_empty() {
            writeln!(self.out, "<!DOCTYPE {} [", self.root_name)?;
            for (name, ids) in &self.notations {
                writeln!(self.out, "<!NOTATION {name} {ids}>")?;
            }
            writeln!(self.out, "]>")?;
        }
        Ok(())
    }
}

impl<W: Write> DtdHandler for Canonical<W> {
    fn notation_decl(
        &mut self,
        _: &Context<'_>,
        name: &str,
        public_id: Option<&str>,
        system_id: Option<&str>,
    ) -> Flow {
        let keyword = if public_id.is_some() { "PUBLIC" } else { "SYSTEM" };
        let ids: String =
            public_id.into_iter().chain(system_id).map(|id| format!(" '{id}'")).collect();
        self.notations.insert(name.to_owned(), format!("{keyword}{ids}"));
        Ok(())
    }
}

/// The canonical form of an input, as streamed.
pub fn canonical<'a>(parser: &Parser, input: impl Into<InputSource<'a>>) -> Result<String, Error> {
    let mut handler = Canonical::new(Vec::new());
    parser.clone().namespace_prefixes(true).parse(input, &mut handler)?;
    Ok(String::from_utf8_lossy(&handler.out).into_owned())
}

/// The canonical form of a tree, as replayed.
pub fn canonical_of_tree(document: &Document) -> Result<String, Error> {
    let mut handler = Canonical::new(Vec::new());
    Replay::new(document).namespace_prefixes(true).run(&mut handler)?;
    Ok(String::from_utf8_lossy(&handler.out).into_owned())
}
