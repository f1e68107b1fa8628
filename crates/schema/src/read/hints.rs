//! Structures §4.3.2: where an instance says that its schemas lie.

use quick_datatypes::compiling::Budget;
use quick_sax::event::XSI_NAMESPACE;
use quick_sax::syntax::{trimmed, words};
use quick_sax::{
    Attributes, ContentHandler, Context, Error, Flow, InputSource, Location, Name, Parser,
};

pub(crate) struct Hint {
    /// Empty for `xsi:noNamespaceSchemaLocation`.
    pub(super) namespace: String,
    pub(super) system_id: String,
    pub(super) at: Location,
}

pub(crate) fn hints_of(
    parser: &Parser,
    instance: InputSource<'_>,
    budget: &mut Budget,
) -> Result<Vec<Hint>, Error> {
    let mut finder = HintFinder { hints: Vec::new(), seen: Default::default(), budget };
    parser.parse_by_shared_loop(instance, None, &mut finder)?;
    Ok(finder.hints)
}

struct HintFinder<'b> {
    hints: Vec<Hint>,
    /// A long document may give the same hint on every record.
    seen: foldhash::HashSet<(String, String)>,
    budget: &'b mut Budget,
}

impl ContentHandler for HintFinder<'_> {
    fn start_element(
        &mut self,
        cx: &Context<'_>,
        _: Name<'_>,
        attributes: &Attributes<'_>,
    ) -> Flow {
        let mut paired =
            words(attributes.get_ns(XSI_NAMESPACE, "schemaLocation").unwrap_or_default());
        let pairs = std::iter::from_fn(|| paired.next().zip(paired.next()));
        let alone = attributes.get_ns(XSI_NAMESPACE, "noNamespaceSchemaLocation");
        for (namespace, system_id) in pairs.chain(alone.map(|location| ("", trimmed(location)))) {
            let namespace = namespace.to_owned();
            let system_id = system_id.to_owned();
            if self.seen.insert((namespace.clone(), system_id.clone())) {
                let at = cx.location();
                self.budget.add_parts(1, &at)?;
                self.hints.push(Hint { namespace, system_id, at });
            }
        }
        Ok(())
    }
}
