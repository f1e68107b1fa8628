//! Runs the grammar over one window after another, from the document's start to its end.

use super::content::Content;
use super::dispatch::Dispatch;
use super::entities::Entities;
use super::part::{Assumptions, Changes, bindings};
use super::prolog::{self, Prolog};
use super::references::OpenEntities;
use super::restart::Inside;
use super::step::{Stage, Step};
use super::tags::{TagBuffers, Watch};
use super::{FragmentContext, Settings};
use crate::decode::{Encoding, XmlDeclaration};
use crate::event::{DocumentState, Namespaces, SourceText, View};
use crate::handler::ContentHandler;
use crate::parse::receiver::Receiver;
use crate::repair::DocumentPhase;
use crate::report::{Flow, Halt, Seam, broken};
use crate::syntax::LineEnds;
use crate::token::{Outline, Region, Tokens};

/// How a run over a window has ended.
pub(super) enum RunOutcome {
    /// This much of the window was used. The rest is a token that is cut.
    Used(usize),
    /// This much was used. The start tag that follows is for repair to look at first.
    Suspect(usize),
    /// The next run must be given the same window, and goes on in it.
    Paused,
    /// The next document of a series begins at this offset.
    NextDocument(usize),
}

pub(super) struct Engine {
    stage: Stage,
    /// Where the next run begins in its window.
    resume_at: usize,
    is_in_series: bool,
    may_restart: bool,
    prolog: Prolog,
    content: Content,
    open_entities: OpenEntities,
    entities: Entities,
    dispatch: Dispatch,
}

impl Engine {
    #[inline]
    pub(super) fn new(settings: &Settings, fragment: Option<&FragmentContext>) -> Self {
        Engine {
            stage: if fragment.is_some() { Stage::Content } else { Stage::Prolog },
            resume_at: 0,
            is_in_series: settings.several_documents,
            may_restart: settings.may_restart,
            prolog: Prolog::new(settings),
            content: Content::new(settings, fragment.is_some()),
            open_entities: OpenEntities::default(),
            entities: Entities::new(settings),
            dispatch: Dispatch::new(settings, fragment),
        }
    }

    pub(super) fn document(&self) -> &DocumentState {
        self.dispatch.document()
    }

    /// Which tokens can come next.
    pub(super) fn region(&self) -> Region {
        let line_ends = LineEnds::of(self.document().version);
        match self.stage {
            Stage::Content if self.content.is_in_cdata() => Region::Cdata,
            Stage::Content => Region::Content(line_ends),
            Stage::Prolog | Stage::Epilog => Region::Outside(line_ends),
        }
    }

    /// Whether the input seems to be HTML that does not even try to be XHTML.
    pub(super) fn looks_like_html(&self) -> bool {
        let document = self.document();
        let is_xhtml = document.declaration.is_some() || document.namespaces.uri_of("").is_some();
        (self.prolog.has_html_doctype() || self.content.has_html_root()) && !is_xhtml
    }

    /// Whether the input has turned out to be JSON, a file name or another format.
    pub(super) fn is_no_xml(&self) -> bool {
        self.prolog.is_no_xml()
    }

    pub(super) fn note_no_xml(&mut self) {
        self.prolog.note_no_xml();
    }

    pub(super) fn note_bare_string(&mut self) {
        self.prolog.note_bare_string();
    }

    /// `head` is the byte order mark and the declaration, and `meaning` is what they say.
    pub(super) fn start(
        &mut self,
        head: &View<'_>,
        meaning: Result<(Option<XmlDeclaration>, Encoding), Halt>,
        handler: &mut dyn ContentHandler,
    ) -> Flow {
        handler.events_are_unfiltered();
        match meaning {
            Ok((declaration, encoding)) => {
                self.dispatch.set_head(declaration, encoding);
                handler.start_document(&self.document().context(head, 0..head.text.len()))
            }
            // `start_document` is the first event even of a parse that fails at once.
            Err(fault) => {
                handler.start_document(&self.document().context(head, 0..0))?;
                Err(fault)
            }
        }
    }

    /// Makes the next run begin at this offset in its window.
    pub(super) fn skip_to(&mut self, at: usize) {
        self.resume_at = at;
    }

    /// Exchanges the buffers for its tags. No element may be open in either.
    #[inline]
    pub(super) fn swap_tag_buffers(&mut self, tags: &mut TagBuffers) {
        self.content.tags_mut().swap_buffers(tags);
    }

    /// As [`Self::swap_tag_buffers`], with the namespaces that it has seen.
    #[inline]
    pub(super) fn swap_namespaces(&mut self, namespaces: &mut Namespaces) {
        debug_assert_eq!((namespaces.len(), self.document().namespaces.len()), (0, 0));
        self.dispatch.namespaces_mut().swap_room(namespaces);
    }

    /// Whether entities or the DTD's defaults have added to the document.
    pub(super) fn has_grown(&mut self) -> bool {
        !self.entities.budget().spent().is_nothing()
    }

    /// Reads a window as far as it can, or until the handler wants a pause.
    pub(super) fn run(
        &mut self,
        window: &View<'_>,
        outline: Outline<'_>,
        receiver: &mut dyn Receiver,
    ) -> Result<RunOutcome, Halt> {
        let outcome = self.run_stages(window, outline, receiver);
        // A restart needs the open elements, and after an error nobody else would keep them.
        if self.may_restart && !matches!(outcome, Ok(RunOutcome::Paused)) {
            self.leave_window(window);
        }
        outcome
    }

    #[inline]
    fn run_stages(
        &mut self,
        window: &View<'_>,
        outline: Outline<'_>,
        receiver: &mut dyn Receiver,
    ) -> Result<RunOutcome, Halt> {
        let mut at = std::mem::take(&mut self.resume_at);
        loop {
            let step = match self.stage {
                Stage::Epilog if at == window.text.len() => return Ok(RunOutcome::Used(at)),
                Stage::Prolog => {
                    let entities = &mut self.entities;
                    let dispatch = &mut self.dispatch;
                    self.prolog.step(window, at, entities, dispatch, receiver)
                }
                Stage::Content => self.read_content(window, outline, at, receiver),
                Stage::Epilog if self.is_in_series => {
                    prolog::epilog_in_series(window, at, &mut self.dispatch, receiver)
                }
                Stage::Epilog => prolog::epilog(window, at, &mut self.dispatch, receiver),
            };
            at = match step.map_err(|halt| window.locate_halt(halt, at))? {
                Step::Exhausted(used) => return Ok(RunOutcome::Used(used)),
                Step::Suspect(tag) => return Ok(RunOutcome::Suspect(tag)),
                Step::Paused(from) => return Ok(self.pause_at(from)),
                Step::Continue(from) => from,
                Step::Begin(Stage::Prolog, from) => return Ok(RunOutcome::NextDocument(from)),
                Step::Begin(stage, from) => {
                    self.stage = stage;
                    from
                }
                Step::Expand(_) => return Err(broken("only content refers to entities").into()),
            };
            if receiver.wants_pause() {
                return Ok(self.pause_at(at));
            }
        }
    }

    fn pause_at(&mut self, at: usize) -> RunOutcome {
        self.resume_at = at;
        RunOutcome::Paused
    }

    /// Reads content, with the entities that it refers to.
    #[inline]
    fn read_content(
        &mut self,
        window: &View<'_>,
        outline: Outline<'_>,
        from: usize,
        receiver: &mut dyn Receiver,
    ) -> Result<Step, Halt> {
        let Engine { content, open_entities, entities, dispatch, .. } = self;
        // The last run paused inside an entity, whose reference ends at `from`.
        if !open_entities.is_empty() {
            open_entities.step(window, content, entities, dispatch, receiver)?;
            return Ok(Step::Continue(from));
        }
        if content.is_in_cdata() {
            return content.read_cdata(window, from, dispatch, receiver);
        }
        // The tokens outlive each entity, because a new `Reader` would allocate again.
        let mut tokens = Tokens::new(outline, from, window.may_go_on());
        loop {
            let step = content.read(&mut tokens, window, entities, dispatch, receiver)?;
            let Step::Expand(entity) = step else { return Ok(step) };
            let after_reference = entity.reference.end;
            open_entities.enter(entity, window, content, entities, dispatch, receiver)?;
            loop {
                if receiver.wants_pause() {
                    return Ok(Step::Paused(after_reference));
                }
                if open_entities.is_empty() {
                    break;
                }
                open_entities.step(window, content, entities, dispatch, receiver)?;
            }
        }
    }

    pub(super) fn has_root_closed(&self) -> bool {
        self.stage == Stage::Epilog
    }

    /// Whether another document of a series could begin here.
    pub(super) fn may_end_for_next(&self) -> bool {
        self.is_in_series && self.has_root_closed()
    }

    /// Takes over what the document before has spent, or each could add the whole allowance.
    pub(super) fn follow(&mut self, earlier: &mut Engine, bytes_between_starts: u64) {
        self.entities.budget().follow(earlier.entities.budget(), bytes_between_starts);
    }

    /// Whether it stands between two tokens of the document's own content.
    pub(super) fn is_at_rest(&self) -> bool {
        matches!(self.region(), Region::Content(_)) && self.open_entities.is_empty()
    }

    /// Makes an engine for a fragment one for a part.
    pub(super) fn begin_part(&mut self, assumptions: &Assumptions) {
        self.dispatch.set_head(assumptions.declaration.clone(), assumptions.encoding);
        self.content.tags_mut().begin_part();
    }

    pub(super) fn end_part(mut self, assumptions: &Assumptions) -> Changes {
        let own = bindings(self.document()).skip(assumptions.context.namespaces.len());
        Changes {
            bindings: own.map(|(prefix, uri)| (prefix.to_owned(), uri.to_owned())).collect(),
            spent: self.entities.budget().spent(),
            elements: self.content.into_tags().end_part(),
        }
    }

    /// Goes on as if it had read a part, which starts at `seam` and at `offset` in the text. If that
    /// might have given other events or an error, it changes nothing and gives `false`.
    pub(super) fn join_part(
        &mut self,
        (assumptions, part): (&Assumptions, &Changes),
        seam: &Seam,
        offset: u64,
    ) -> bool {
        let tags = self.content.tags_mut();
        let document = self.dispatch.document();
        let fits = assumptions.hold_in(document)
            && tags.depth() + assumptions.most_depth() <= self.entities.limits().max_depth
            && tags.fits_part(&part.elements, document)
            && self.entities.budget().add_part(part.spent, offset);
        if fits {
            tags.join_part(&part.elements, seam);
            let namespaces = self.dispatch.namespaces_mut();
            part.bindings.iter().for_each(|(prefix, uri)| namespaces.push(prefix, uri));
        }
        fits
    }

    /// Where it stands, unless that is inside the DOCTYPE or an entity, where nothing can be mended.
    pub(super) fn phase(&self) -> Option<DocumentPhase> {
        let is_before_root = self.content.tags().depth() == 0 && !self.content.is_fragment();
        Some(match self.stage {
            _ if self.prolog.is_in_doctype() || !self.open_entities.is_empty() => return None,
            Stage::Epilog => DocumentPhase::AfterRoot,
            _ if is_before_root => DocumentPhase::BeforeRoot,
            _ if self.content.is_in_cdata() => DocumentPhase::InCdata,
            _ => DocumentPhase::InContent,
        })
    }

    /// From now on it stops before a start tag that repair should look at.
    pub(super) fn start_watch(&mut self) {
        self.content.tags_mut().start_watch();
    }

    pub(super) fn watch(&self) -> Option<&Watch> {
        self.content.tags().watch()
    }

    pub(super) fn watch_mut(&mut self) -> Option<&mut Watch> {
        self.content.tags_mut().watch_mut()
    }

    pub(super) fn open_names(&self) -> impl DoubleEndedIterator<Item = &str> {
        self.content.tags().open_names()
    }

    pub(super) fn depth(&self) -> usize {
        self.content.tags().depth()
    }

    pub(super) fn open_name(&self, level: usize) -> Option<&str> {
        self.content.tags().open_name(level)
    }

    pub(super) fn depth_of_entity(&self) -> Option<usize> {
        self.content.tags().depth_of_entity()
    }

    /// Forgets the token that it is in, and the elements that are not to stay open.
    pub(super) fn restart(&mut self, inside: Inside) {
        let (stage, depth, bindings) = match inside {
            Inside::Elements { depth, bindings } => (Stage::Content, depth, bindings),
            Inside::NewRoot if !self.is_in_series => (Stage::Content, 0, 0),
            Inside::NewRoot | Inside::Nothing => (Stage::Epilog, 0, 0),
        };
        self.stage = stage;
        self.resume_at = 0;
        self.open_entities = OpenEntities::default();
        self.entities.budget().leave_all();
        self.content.restart(depth);
        self.dispatch.namespaces_mut().truncate(bindings);
    }

    /// Goes back to before a token that it has refused.
    pub(super) fn forget_token(&mut self, is_start_tag: bool) {
        if self.phase() == Some(DocumentPhase::BeforeRoot) {
            self.stage = Stage::Prolog;
        }
        if is_start_tag && let Some(bindings) = self.watch().map(Watch::outer_bindings) {
            self.dispatch.namespaces_mut().truncate(bindings);
        }
    }

    /// Says that the input has had text, even if repair has dropped all of it.
    pub(super) fn note_dropped_text(&mut self) {
        self.prolog.note_dropped_text();
    }

    /// Keeps what is still needed of a window that is about to go.
    pub(super) fn leave_window(&mut self, window: &View<'_>) {
        self.content.leave_window(window);
    }

    /// Checks what only the end of the input can show, and ends the document.
    pub(super) fn finish(
        &mut self,
        window: &View<'_>,
        source: Option<SourceText>,
        handler: &mut dyn ContentHandler,
    ) -> Flow {
        match self.stage {
            Stage::Prolog => return Err(self.prolog.unfinished(window)),
            Stage::Content | Stage::Epilog => self.content.check_all_closed(window)?,
        }
        self.dispatch.end_document(window, source, handler)
    }
}
