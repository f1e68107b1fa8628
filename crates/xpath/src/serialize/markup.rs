//! What the methods that write nodes have in common.

use quick_sax::Name;

use crate::fault::Outcome;
use crate::meter::Meter;

#[derive(Clone)]
pub(super) struct StartTag<'t> {
    pub(super) name: Name<'t>,
    /// The prefixes that it binds anew. The URI `""` unbinds one.
    pub(super) namespaces: Vec<(Option<&'t str>, &'t str)>,
    pub(super) attributes: Vec<(Name<'t>, &'t str)>,
    /// Whether its children are to go on lines of their own. It has no text then.
    pub(super) is_indented: bool,
}

impl<'t> StartTag<'t> {
    pub(super) fn new(name: Name<'t>) -> Self {
        StartTag { name, namespaces: Vec::new(), attributes: Vec::new(), is_indented: false }
    }

    /// Its declarations as attributes, each with its name and its value.
    pub(super) fn declarations(&self) -> impl Iterator<Item = (String, &'t str)> {
        let name_of = |prefix: Option<&str>| {
            prefix.map_or("xmlns".to_owned(), |prefix| format!("xmlns:{prefix}"))
        };
        self.namespaces.iter().map(move |&(prefix, uri)| (name_of(prefix), uri))
    }
}

/// The handler of one output method.
pub(super) trait Markup {
    fn start(&mut self, tag: &StartTag<'_>, meter: &mut Meter) -> Outcome<()>;
    fn end(&mut self, name: Name<'_>, meter: &mut Meter) -> Outcome<()>;
    fn text(&mut self, text: &str, parent: Option<Name<'_>>, meter: &mut Meter) -> Outcome<()>;
    /// Text for which a stylesheet has said `disable-output-escaping`.
    fn unescaped(&mut self, text: &str, meter: &mut Meter) -> Outcome<()>;
    fn comment(&mut self, text: &str, meter: &mut Meter) -> Outcome<()>;
    fn instruction(&mut self, target: &str, data: &str, meter: &mut Meter) -> Outcome<()>;
    fn finish(self, meter: &mut Meter) -> Outcome<()>;
}
