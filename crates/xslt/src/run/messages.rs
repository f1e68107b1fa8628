//! §23.1: messages, and our own warnings.

use quick_dom::engine::{ItemKind, Top};
use quick_sax::Location;
use quick_xpath::ErrorCode;
use quick_xpath::engine::{
    Fault, Item, Meter, Method, Node, Outcome, Parameters, Sequence, attempt, to_string,
};

use super::{Machine, Run, Scene};
use crate::construct::{Content, Namespaces};
use crate::name::{Name, Unprefixed};
use crate::namespaces;
use crate::program::Message;
use crate::trail::{Site, Trailed};

/// So many different warnings are given in one transformation.
const MOST_WARNINGS: usize = 100;

/// A message is usually printed. So an endless loop that has one meets the limit after about a million lines.
const STEPS_PER_MESSAGE: u64 = 8192;

/// A message or a warning.
pub(crate) struct Notice {
    pub(crate) text: String,
    /// A message has its content as a document. A warning has none.
    pub(crate) content: Option<Node<'static>>,
    pub(crate) code: Option<ErrorCode>,
    pub(crate) location: Option<Location>,
    pub(crate) terminates: bool,
}

pub(crate) type Observer<'a> = Box<dyn FnMut(Notice) + 'a>;

pub(super) struct Notices<'a> {
    observer: Option<Observer<'a>>,
    warnings: Vec<(String, Option<Site>)>,
}

impl<'a> Notices<'a> {
    pub(super) fn new(observer: Option<Observer<'a>>) -> Self {
        Notices { observer, warnings: Vec::new() }
    }

    fn tell(&mut self, notice: Notice) {
        if let Some(observer) = &mut self.observer {
            observer(notice);
        }
    }
}

impl Run<'_> {
    fn warning_of(&self, text: &str, site: Option<Site>) -> Notice {
        let location = site.map(|site| self.program.sites.location(site).clone());
        Notice { text: text.to_owned(), content: None, code: None, location, terminates: false }
    }

    pub(crate) fn warnings(&self) -> Vec<Notice> {
        self.notices
            .borrow()
            .warnings
            .iter()
            .map(|(text, site)| self.warning_of(text, *site))
            .collect()
    }
}

impl<'a> Machine<'_, 'a> {
    /// The same warning is given only once.
    #[cold]
    pub(crate) fn warn(&mut self, text: String, site: Option<Site>) -> Outcome<()> {
        let mut notices = self.run.notices.borrow_mut();
        let warning = (text, site);
        if notices.warnings.len() < MOST_WARNINGS && !notices.warnings.contains(&warning) {
            notices.tell(self.run.warning_of(&warning.0, site));
            notices.warnings.push(warning);
        }
        self.meter().spend(64)
    }

    #[inline(never)]
    pub(super) fn message(
        &mut self,
        message: &'a Message,
        site: Site,
        scene: &Scene<'_, 'a>,
    ) -> Outcome<()> {
        let terminates = self.flag_of("terminate", &message.terminate, scene)?.unwrap_or(false);
        let written_code = self.text_if_any(&message.error_code, scene)?;
        let name = written_code
            .and_then(|code| message.bindings.name(&code, Unprefixed::InNoNamespace).ok());
        let name = name.unwrap_or_else(|| Name::of(namespaces::ERRORS, message.usual_code));
        let code = ErrorCode::new(name.uri(), name.local());
        let content = self.content_of_message(message, scene)?;
        let text = if self.run.program.follows_xsltproc {
            content.string_value(self.meter())?.to_string()
        } else {
            in_words(&content, self.meter())?
        };
        self.meter().spend(STEPS_PER_MESSAGE + text.len() as u64)?;
        let fault = terminates.then(|| Fault::raised(code.clone(), text.trim()).on_request());
        let location = Some(self.run.program.sites.location(site).clone());
        let notice =
            Notice { text, content: Some(content.clone()), code: Some(code), location, terminates };
        self.run.notices.borrow_mut().tell(notice);
        let Some(fault) = fault else { return Ok(()) };
        self.evaluator.world.known().raised = Some((fault.clone(), content.into()));
        Err(fault)
    }

    /// "An error in the content of a message does not cause the transformation to fail", so the message tells of it.
    fn content_of_message(
        &mut self,
        message: &'a Message,
        scene: &Scene<'_, 'a>,
    ) -> Outcome<Node<'static>> {
        let mut content = Content::new(Top::Document, &self.run.names);
        let items = match self.temporarily(|machine| machine.items_of(&message.body, scene)) {
            Ok(items) => items,
            Err(fault) => {
                let mut fault = fault.if_recoverable()?;
                if self.run.program.follows_xsltproc || !fault.can_be_caught() {
                    return Err(fault);
                }
                Sequence::from(format!("the message has failed: {}", fault.description()))
            }
        };
        for item in items.iter() {
            match &item {
                Item::Node(node) if node.tree().is_in_tag(node.place()) => {
                    content.atomic(&node.string_value(self.meter())?, self.meter())?
                }
                Item::Node(_) | Item::Atomic(_) => {
                    content.item(&item, Namespaces::All, self.meter())?
                }
                _ => content.atomic(
                    &to_string(
                        &item.into(),
                        &Parameters::for_people(Method::Adaptive),
                        self.meter(),
                    )?,
                    self.meter(),
                )?,
            }
        }
        content.finish(None, self.meter())
    }
}

/// Its text, or its XML if it has more than text.
fn in_words(content: &Node<'static>, meter: &mut Meter) -> Outcome<String> {
    let has_markup = content.only_text().is_none() && {
        let tree = content.tree();
        std::iter::successors(tree.first_child(content.place()), |&child| tree.next_sibling(child))
            .any(|child| tree.kind(child) != ItemKind::Text)
    };
    let xml = if has_markup {
        attempt(to_string(&content.clone().into(), &Parameters::default(), meter))?
    } else {
        None
    };
    xml.map_or_else(|| Ok(content.string_value(meter)?.to_string()), Ok)
}
