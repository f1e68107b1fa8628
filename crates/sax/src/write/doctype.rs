//! The parts of a DOCTYPE that is to be written.

use crate::dtd::Dtd;

#[derive(Debug, Default)]
pub(super) struct DoctypeParts {
    name: String,
    public_id: Option<String>,
    system_id: Option<String>,
    internal_subset: Option<String>,
}

impl DoctypeParts {
    pub(super) fn new(name: &str, public_id: Option<&str>, system_id: Option<&str>) -> Self {
        let public_id = public_id.map(str::to_owned);
        let system_id = system_id.map(str::to_owned);
        DoctypeParts { name: name.to_owned(), public_id, system_id, internal_subset: None }
    }

    pub(super) fn set_internal_subset(&mut self, text: Option<&str>) {
        self.internal_subset = text.map(str::to_owned);
    }

    /// ```text
    /// doctypedecl ::= '<!DOCTYPE' S Name (S ExternalID)? S? ('[' intSubset ']' S?)? '>'
    /// ```
    pub(super) fn to_markup(&self) -> String {
        let quoted =
            |id: &str| if id.contains('"') { format!(" '{id}'") } else { format!(" \"{id}\"") };
        let mut markup = format!("<!DOCTYPE {}", self.name);
        match (&self.public_id, &self.system_id) {
            (Some(public_id), _) => markup += &format!(" PUBLIC{}", quoted(public_id)),
            (None, Some(_)) => markup += " SYSTEM",
            (None, None) => {}
        }
        markup.extend(self.system_id.as_deref().map(quoted));
        markup.extend(self.internal_subset.as_ref().map(|subset| format!(" [{subset}]")));
        markup + ">"
    }

    pub(super) fn describe(&self, dtd: &Dtd) -> bool {
        let subset = self.internal_subset.as_deref().filter(|subset| !subset.is_empty());
        (dtd.name(), dtd.public_id(), dtd.system_id(), dtd.internal_subset())
            == (&*self.name, self.public_id.as_deref(), self.system_id.as_deref(), subset)
    }
}
