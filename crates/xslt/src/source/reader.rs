//! From the events of one module to its tree.

use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;

use foldhash::fast::RandomState;
use quick_sax::error::{Limit, Quoted, Remedy};
use quick_sax::resolve::EntityResolver;
use quick_sax::syntax::is_blank;
use quick_sax::{
    Attributes, ContentHandler, Context, Error, ErrorKind, Flow, LexicalHandler, Limits,
};

use super::Scope;
use super::element::{Child, Element, Tag};
use crate::name::{Binding, Name};
use crate::namespaces;
use crate::read::{Resolver, Stored};
use crate::trail::Sites;
use crate::vocabulary;

/// Compiling and dropping a tree recurse, and take at most so much stack for each level.
const STACK_PER_LEVEL: usize = 1024;

/// The names and the namespaces of all modules, each held once.
#[derive(Default)]
pub(super) struct Tags {
    by_written_name: HashMap<Box<str>, Vec<Rc<Tag>>, RandomState>,
    uris: std::collections::HashSet<Arc<str>, RandomState>,
}

impl Tags {
    fn uri(&mut self, uri: &str) -> Arc<str> {
        self.uris.get(uri).cloned().unwrap_or_else(|| {
            let shared: Arc<str> = uri.into();
            self.uris.insert(shared.clone());
            shared
        })
    }

    pub(super) fn of(&mut self, uri: &str, written: &str) -> Rc<Tag> {
        // A name that is bound anew on each element must not make this quadratic.
        let latest = self.by_written_name.get(written).into_iter().flatten().rev().take(8);
        if let Some(known) =
            latest.into_iter().find(|tag| quick_xpath::engine::is_same_text(tag.name.uri(), uri))
        {
            return known.clone();
        }
        let name = Name::new(Some(self.uri(uri)), written);
        let tag = Rc::new(Tag {
            is_xslt: uri == namespaces::XSLT,
            definition: vocabulary::definition_of(name.expanded()),
            name,
        });
        self.by_written_name.entry(written.into()).or_default().push(tag.clone());
        tag
    }
}

struct Reader<'r> {
    tags: &'r mut Tags,
    sites: &'r mut Sites,
    resolver: Option<Resolver>,
    unprepared: Rc<Scope>,
    most_depth: usize,
    /// From the outermost on, each with whether its white space counts.
    open: Vec<(Element, bool)>,
    declared: Vec<Binding>,
    text: String,
    /// Where in that text the last comment was, in a module of version 1.0.
    comment_at: Option<usize>,
    root: Option<Element>,
}

pub(super) fn read_module(
    module: &Stored,
    tags: &mut Tags,
    sites: &mut Sites,
    resolver: Option<&Resolver>,
    limits: Limits,
) -> Result<Element, Error> {
    let mut reader = Reader {
        tags,
        sites,
        resolver: resolver.cloned(),
        unprepared: Rc::new(Scope::of_module(None)),
        most_depth: limits.max_stack_bytes / STACK_PER_LEVEL,
        open: Vec::new(),
        declared: Vec::new(),
        text: String::new(),
        comment_at: None,
        root: None,
    };
    quick_sax::Parser::new()
        .limits(limits)
        .external_entities(resolver.is_some())
        .parse(module.input(), &mut reader)?;
    Ok(reader.root.expect("a document has a root"))
}

impl Reader<'_> {
    /// §4.3: text that is all white space counts only in `xsl:text`, or under `xml:space="preserve"`.
    fn space_counts(&self) -> bool {
        self.open.last().is_some_and(|(parent, keeps_space)| *keeps_space || parent.is("text"))
    }

    fn end_text(&mut self) {
        let start = self.comment_at.take().unwrap_or(0);
        self.drop_space_from(start);
        if let Some((parent, _)) = self.open.last_mut().filter(|_| !self.text.is_empty()) {
            parent.children.push(Child::Text((*self.text).into()));
        }
        self.text.clear();
    }

    /// xsltproc strips the text on each side of a comment by itself, so this gives only the semicolon:
    ///
    /// ```xml
    /// <xsl:value-of select="."/>
    /// <!-- the separator -->;
    /// ```
    fn drop_space_from(&mut self, start: usize) {
        if is_blank(&self.text[start..]) && !self.space_counts() {
            self.text.truncate(start);
        }
    }
}

impl LexicalHandler for Reader<'_> {
    fn comment(&mut self, _: &Context<'_>, _: &str) -> Flow {
        if self.open.first().is_some_and(|(root, _)| root.standard("version") == Some("1.0")) {
            self.drop_space_from(self.comment_at.unwrap_or(0));
            self.comment_at = Some(self.text.len());
        }
        Ok(())
    }
}

impl ContentHandler for Reader<'_> {
    fn start_prefix_mapping(&mut self, _: &Context<'_>, prefix: Option<&str>, uri: &str) -> Flow {
        self.declared
            .push(Binding { prefix: prefix.unwrap_or_default().into(), uri: self.tags.uri(uri) });
        Ok(())
    }

    fn start_element(
        &mut self,
        cx: &Context<'_>,
        name: quick_sax::Name<'_>,
        attributes: &Attributes<'_>,
    ) -> Flow {
        self.end_text();
        if self.open.len() >= self.most_depth {
            return Err(cx
                .locate(cx.limits().error(Limit::StackBytes, "the stylesheet"), None)
                .into());
        }
        let location = cx.location();
        let parent = self.open.last();
        let is_in_other_entity = parent.is_some_and(|(parent, _)| {
            !self.sites.location(parent.site).is_in_same_text(&location)
        });
        let keeps_space = match attributes.get("xml:space") {
            Some(value) => value == "preserve",
            None => parent.is_some_and(|&(_, keeps_space)| keeps_space),
        };
        let mut tag_of = |name: quick_sax::Name<'_>| {
            self.tags.of(name.namespace_uri().unwrap_or_default(), name.qname())
        };
        let element = Element {
            tag: tag_of(name),
            attributes: attributes
                .iter()
                .map(|attribute| (tag_of(attribute.name()), attribute.value().into()))
                .collect(),
            children: Vec::new(),
            declared: std::mem::take(&mut self.declared),
            entity: cx.system_id().filter(|_| is_in_other_entity).map(Box::from),
            site: self.sites.add(location),
            scope: self.unprepared.clone(),
        };
        self.open.push((element, keeps_space));
        Ok(())
    }

    fn end_element(&mut self, _: &Context<'_>, _: quick_sax::Name<'_>) -> Flow {
        self.end_text();
        let (mut element, _) = self.open.pop().expect("an element ends after it has started");
        element.children.shrink_to_fit();
        match self.open.last_mut() {
            Some((parent, _)) => parent.children.push(Child::Element(element)),
            None => self.root = Some(element),
        }
        Ok(())
    }

    fn characters(&mut self, _: &Context<'_>, text: &str) -> Flow {
        self.text.push_str(text);
        Ok(())
    }

    fn skipped_entity(&mut self, cx: &Context<'_>, name: &str) -> Flow {
        if name.starts_with(['%', '[']) {
            return Ok(());
        }
        let error =
            Error::new(ErrorKind::Expression, format!("the entity {} was not read", Quoted(name)));
        let remedy =
            if self.resolver.is_some() { Remedy::LocalCopy } else { Remedy::ReadForStylesheet };
        Err(cx.locate(error.with_remedy(remedy), None).into())
    }

    fn lexical_handler(&mut self) -> Option<&mut dyn LexicalHandler> {
        Some(self)
    }

    fn entity_resolver(&mut self) -> Option<&mut dyn EntityResolver> {
        self.resolver.as_mut().map(|resolver| resolver as &mut dyn EntityResolver)
    }
}
