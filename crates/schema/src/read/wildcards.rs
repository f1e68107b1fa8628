//! Structures §3.10.2: `any` and `anyAttribute`.

use quick_datatypes::checking::is_uri;
use quick_sax::Error;
use quick_sax::syntax::words;

use super::definitions::TagInFile;
use super::vocabulary::Attr;
use crate::components::{Names, NamespaceId, Namespaces, Processing, Wildcard};

pub(super) fn wildcard(site: TagInFile<'_>, names: &mut Names) -> Result<Wildcard, Error> {
    let meanings =
        [("strict", Processing::Strict), ("lax", Processing::Lax), ("skip", Processing::Skip)];
    let processing =
        site.tag.keyword(Attr::ProcessContents, &meanings)?.unwrap_or(Processing::Strict);
    let target = names.add_namespace(&site.file.namespace);
    let listed = |word| match word {
        "##targetNamespace" => Ok(target),
        "##local" => Ok(NamespaceId::NONE),
        _ if is_uri(word) => Ok(names.add_namespace(word)),
        _ => Err(site.tag.wrong(
            Attr::Namespace,
            "##any, ##other, or a list of URIs, ##targetNamespace and ##local",
        )),
    };
    let namespaces = match site.tag.token(Attr::Namespace) {
        None | Some("##any") => Namespaces::Any,
        Some("##other") => Namespaces::Not(target),
        Some(list) => Namespaces::Only(words(list).map(listed).collect::<Result<_, _>>()?),
    };
    Ok(Wildcard { namespaces, processing })
}
