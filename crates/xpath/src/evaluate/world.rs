//! What an evaluation knows of the world outside: the time, and what its caller has given it to read.

use std::collections::HashMap;
use std::rc::Rc;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use foldhash::fast::RandomState;
use quick_datatypes::exact::DateTime;
use quick_datatypes::regex::{Flags, Regex};
use quick_sax::resolve::EntityResolver;

use crate::fault::{Fault, Outcome};
use crate::meter::Charge;
use crate::operators::Collation;
use crate::settings::Settings;
use crate::values::{Node, Sequence, Text};

/// Is told the label and the value of each call of `trace`.
pub(crate) type Tracer<'a> = Box<dyn FnMut(&str, &Sequence<'a>) + 'a>;

/// What few callers give.
#[derive(Default)]
pub struct Given<'a> {
    pub resolver: Option<Box<dyn EntityResolver + 'a>>,
    pub parser: Option<quick_dom::Parser>,
    pub cache: Option<SharedDocuments>,
    pub documents: Vec<(String, Sequence<'a>)>,
    /// The default one has the URI `""`.
    pub collections: Vec<(String, Sequence<'a>)>,
    pub environment: Vec<(String, String)>,
    pub now: Option<DateTime>,
    pub tracer: Option<Tracer<'a>>,
    pub allows_unknown_prefixes: bool,
}

type Table<K, V> = HashMap<K, V, RandomState>;

/// The documents that several evaluations have read, by their URLs.
#[derive(Clone, Default)]
pub struct SharedDocuments(Arc<Mutex<Table<String, Node<'static>>>>);

impl SharedDocuments {
    /// A panic elsewhere cannot leave the table half changed.
    fn table(&self) -> MutexGuard<'_, Table<String, Node<'static>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn get(&self, url: &str) -> Option<Node<'static>> {
        self.table().get(url).cloned()
    }

    pub(crate) fn insert(&self, url: String, document: &Node<'static>) {
        self.table().insert(url, document.clone());
    }
}

/// What functions have read or compiled.
#[derive(Default)]
pub struct Known<'a> {
    /// By their absolute URIs. Asking again must give the same nodes, or the same error.
    pub(crate) documents: Table<String, Outcome<Sequence<'a>>>,
    /// By URI and encoding.
    pub(crate) texts: Table<(String, Option<String>), Outcome<Text<'a>>>,
    /// The latest is the last.
    pub(crate) regexes: Vec<(String, Flags, Rc<Regex>, Charge)>,
    pub(crate) collation: Option<(Text<'a>, Collation)>,
    /// The last two arguments of `translate`, with what each byte becomes.
    pub(crate) translation: Option<(String, String, [u8; 256])>,
    /// What the latest call of `error` has raised, with its third argument.
    pub raised: Option<(Fault, Sequence<'a>)>,
    /// For the URIs.
    pub(crate) charge: Charge,
}

pub struct World<'a> {
    /// The node where the evaluation has started, whose prefixes an expression may use.
    start: Option<Node<'a>>,
    /// That of a date which has none, in minutes east of UTC.
    zone: i16,
    given: Option<Box<Given<'a>>>,
    known: Option<Box<Known<'a>>>,
}

impl<'a> World<'a> {
    #[inline]
    pub fn new(start: Option<Node<'a>>, given: Option<Box<Given<'a>>>) -> Self {
        let zone = given.as_ref().and_then(|given| given.now?.zone()).unwrap_or(0);
        World { start, zone, given, known: None }
    }

    #[inline]
    pub fn zone(&self) -> i16 {
        self.zone
    }

    /// The context's document, or one of a collection, so that `doc(document-uri(.))` is that very document.
    pub(crate) fn document_with_uri(&self, is_wanted: impl Fn(&str) -> bool) -> Option<Node<'a>> {
        let collections = self.given.iter().flat_map(|given| &given.collections);
        let members = collections
            .flat_map(|(_, items)| items.iter())
            .filter_map(|item| item.as_node().cloned());
        // A record has the URI of its file, but is only a part of that.
        let is_whole = |node: &Node<'_>| node.document().record_ancestors().next().is_none();
        let mut nodes = self.start.iter().cloned().chain(members).filter(is_whole);
        nodes
            .find(|node| node.document().document_uri().is_some_and(&is_wanted))
            .map(|node| node.root())
    }

    pub(crate) fn given(&mut self) -> &mut Given<'a> {
        self.given.get_or_insert_default()
    }

    pub fn known(&mut self) -> &mut Known<'a> {
        self.known.get_or_insert_default()
    }

    /// The clock is read once.
    pub fn now(&mut self) -> Outcome<DateTime> {
        let now = match self.given().now {
            Some(now) => now,
            None => read_clock().ok_or_else(|| {
                fault!(XPDY0002, "there is no clock here, so Context::now must give the time")
            })?,
        };
        Ok(*self.given().now.insert(now.with_zone(Some(now.zone().unwrap_or(0)))))
    }

    pub(super) fn allows_unknown_prefixes(&self) -> bool {
        self.given.as_ref().is_some_and(|given| given.allows_unknown_prefixes)
    }

    pub(super) fn start(&self) -> Option<&Node<'a>> {
        self.start.as_ref()
    }

    /// The namespace of a prefix in a string, as in `xs:QName('p:a')`.
    pub(crate) fn uri_of(&self, prefix: &str, settings: &Settings) -> Option<Text<'a>> {
        let in_document = || {
            let start = self.start.as_ref().filter(|_| settings.uses_document_names)?;
            start.in_dom().lookup_namespace_uri(Some(prefix).filter(|prefix| !prefix.is_empty()))
        };
        settings.uri_of(prefix).or_else(in_document).map(Text::copy_of)
    }
}

fn read_clock() -> Option<DateTime> {
    // There, asking for the time panics.
    if cfg!(all(target_family = "wasm", target_os = "unknown")) {
        return None;
    }
    let elapsed = std::time::SystemTime::now().duration_since(std::time::UNIX_EPOCH).ok()?;
    DateTime::from_unix_nanos(i128::try_from(elapsed.as_millis()).ok()? * 1_000_000)
}
