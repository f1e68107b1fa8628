//! The state of the grammar between windows, and the document's start and end.

use std::ops::Range;

use super::open_elements::OpenElements;
use super::subset::Draft;
use super::{Expansion, FragmentContext, Settings};
use crate::decode::{Encoding, XmlDeclaration};
use crate::event::{AttributeList, DocumentState, Recording, View};
use crate::handler::ContentHandler;
use crate::report::{ErrorKind, Flow, Halt, Limit, Location, broken, fault};
use crate::syntax::LineEnds;
use crate::token::{Outline, Region};
use crate::validate::Validator;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stage {
    Prolog,
    Subset,
    Content,
    /// Inside a CDATA section that did not fit its window.
    Cdata,
    Epilog,
}

/// Why a stage's reader came back.
pub(super) enum Step {
    /// It can go no further than this offset: the text's end, or the start of a cut token.
    Paused(usize),
    /// Go on from this offset, perhaps in another stage.
    Resume(usize),
    /// Inside an entity, it met a reference to the entity with this index.
    Entity(usize, Range<usize>),
}

pub(super) struct Engine {
    pub(super) settings: Settings,
    pub(super) document: DocumentState,
    pub(super) stage: Stage,
    pub(super) is_fragment: bool,
    pub(super) open: OpenElements,
    /// How many elements were open when the current entity began. It cannot close those.
    pub(super) floor: usize,
    pub(super) attributes: AttributeList,
    pub(super) scratch: String,
    pub(super) hashes: Vec<(u64, usize)>,
    pub(super) expansion: Expansion,
    pub(super) draft: Option<Box<Draft>>,
    pub(super) validator: Option<Box<Validator>>,
    pub(super) recording: Option<Box<Recording>>,
    pub(super) cdata_start: Option<Box<Location>>,
    pub(super) looks_like_html: bool,
}

impl Engine {
    pub(super) fn new(settings: &Settings, fragment: Option<&FragmentContext>) -> Self {
        let mut document =
            DocumentState { namespace_aware: settings.namespaces, ..Default::default() };
        if settings.string_interning {
            document.pool = Some(Box::default());
            document.namespaces.keep_all_uris();
        }
        if let Some(context) = fragment {
            (document.dtd, document.version) = (context.dtd.clone(), context.version);
            document.is_standalone = context.is_standalone;
            context
                .namespaces
                .iter()
                .for_each(|(prefix, uri)| document.namespaces.push(prefix, uri));
        }
        let is_fragment = fragment.is_some();
        Engine {
            settings: settings.clone(),
            document,
            stage: if is_fragment { Stage::Content } else { Stage::Prolog },
            is_fragment,
            open: OpenElements::default(),
            floor: 0,
            attributes: AttributeList::default(),
            scratch: String::new(),
            hashes: Vec::new(),
            expansion: Expansion::default(),
            draft: None,
            validator: settings.validation.then(|| Box::new(Validator::new(is_fragment))),
            recording: settings.keep_source.then(Box::default),
            cdata_start: None,
            looks_like_html: false,
        }
    }

    pub(super) fn place(&self) -> Region {
        let line_ends = LineEnds::of(self.document.version);
        match self.stage {
            Stage::Content => Region::Content(line_ends),
            Stage::Cdata => Region::Cdata,
            Stage::Prolog | Stage::Subset | Stage::Epilog => Region::Outside(line_ends),
        }
    }

    /// `head` is the byte order mark and the declaration, and `meaning` what they say.
    pub(super) fn start(
        &mut self,
        head: &View<'_>,
        mut meaning: Result<(Option<XmlDeclaration>, Encoding), Halt>,
        handler: &mut dyn ContentHandler,
    ) -> Flow {
        if head.text.len() > self.settings.limits.max_token_bytes {
            meaning =
                Err(self.settings.limits.exceeded(Limit::TokenBytes, 0, "the XML declaration"));
        }
        let (declaration, encoding) = match meaning {
            Ok(meaning) => meaning,
            Err(fault) => {
                handler.start_document(&self.document.context(head, 0..0))?;
                return Err(fault);
            }
        };
        if let Some(declaration) = &declaration {
            self.document.version = declaration.version;
            self.document.is_standalone = declaration.standalone == Some(true);
        }
        (self.document.declaration, self.document.encoding) = (declaration, encoding);
        if let Some(recording) = &mut self.recording {
            recording.text.push_str(head.text);
            (recording.head_len, recording.encoding) = (head.text.len(), encoding);
            (recording.version, recording.supplied) =
                (self.document.version, self.settings.supplied.clone());
        }
        handler.start_document(&self.document.context(head, 0..head.text.len()))
    }

    /// Reads a window of the document and gives how much of it was used: with `last`, all of it.
    pub(super) fn run<H: ContentHandler>(
        &mut self,
        view: &View<'_>,
        outline: Outline<'_>,
        last: bool,
        handler: &mut H,
    ) -> Result<usize, Halt> {
        let mut at = 0;
        loop {
            match self.step(view, outline, at, last, handler)? {
                Step::Paused(used) => return Ok(used),
                Step::Resume(from) => at = from,
                Step::Entity(..) => return Err(broken("only an entity hands one on").into()),
            }
        }
    }

    pub(super) fn step<H: ContentHandler>(
        &mut self,
        view: &View<'_>,
        outline: Outline<'_>,
        at: usize,
        last: bool,
        handler: &mut H,
    ) -> Result<Step, Halt> {
        let step = match self.stage {
            _ if at == view.text.len() => return Ok(Step::Paused(at)),
            Stage::Content => self.content(view, outline, at, last, handler),
            Stage::Cdata => self.cdata_rest(view, at, last, handler),
            Stage::Prolog | Stage::Epilog => self.outside_root(view, at, last, handler),
            Stage::Subset => self.internal_subset(view, at, last, handler),
        };
        step.map_err(|halt| view.settle(halt, at))
    }

    /// Checks what only the end of the document, or of an entity in content, can show.
    pub(super) fn check_all_closed(&self, view: &View<'_>) -> Flow {
        let missing = match (self.stage, &self.cdata_start) {
            (Stage::Cdata, Some(start)) => {
                format!("]]> to close the CDATA section opened at {}", start.in_words())
            }
            (Stage::Subset, _) => "]> to close the DOCTYPE".to_owned(),
            (Stage::Prolog, _) if view.tracker.text_offset == 0 && view.text.is_empty() => {
                "a root element, but the input is empty".to_owned()
            }
            (Stage::Prolog, _) => "a root element".to_owned(),
            _ if self.open.len() > self.floor => self.open.wanted_end_tag(view),
            _ => return Ok(()),
        };
        let message = format!("unexpected end of the input: expected {missing}");
        Err(fault(ErrorKind::UnexpectedEnd, view.text.len(), message))
    }

    pub(super) fn finish(&mut self, view: &View<'_>, handler: &mut dyn ContentHandler) -> Flow {
        self.check_all_closed(view)?;
        if let Some(validator) = &mut self.validator {
            validator.finish(handler)?;
        }
        let declared = self.document.declaration.as_ref().and_then(XmlDeclaration::encoding);
        self.document.source_text = self.recording.take().map(|it| it.finish(declared));
        let end = view.text.len();
        handler.end_document(&self.document.context(view, end..end))
    }
}
