//! Structures §3.11.2 and §3.11.6: `unique`, `key`, `keyref`, and their subset of XPath.

use foldhash::HashMap;
use quick_datatypes::checking::Prefixes;
use quick_datatypes::{refuse, require};
use quick_sax::syntax::{is_plain_name, trimmed};
use quick_sax::{Error, Location};

use super::builder::Builder;
use super::definitions::TagInFile;
use super::tag::Tag;
use super::vocabulary::{Attr, TagName};
use crate::components::{
    Components, Constraint, ConstraintId, ConstraintKind, NameId, NameTest, Names, NamespaceId,
    Path,
};

#[derive(Default)]
pub(super) struct ConstraintReader {
    by_name: HashMap<NameId, ConstraintId>,
    /// Each `keyref` with the name that it refers to, which may come later.
    references: Vec<(ConstraintId, NameId, Location)>,
}

impl ConstraintReader {
    /// The constraints of an element.
    pub(super) fn read_all(
        &mut self,
        builder: &mut Builder<'_>,
        element: TagInFile<'_>,
    ) -> Result<Vec<ConstraintId>, Error> {
        let sites = element.children().filter(|child| {
            matches!(child.tag.name, TagName::Unique | TagName::Key | TagName::Keyref)
        });
        sites.map(|site| self.read(&mut builder.components, site)).collect()
    }

    fn read(
        &mut self,
        components: &mut Components,
        site: TagInFile<'_>,
    ) -> Result<ConstraintId, Error> {
        let names = &mut components.names;
        let at = &site.tag.at;
        let name = site.own_name(true, names);
        let referred =
            site.tag.has(Attr::Refer).then(|| site.reference(Attr::Refer, names)).transpose()?;
        let mut fields =
            site.tag.children.iter().map(|tag| paths(tag, names)).collect::<Result<Vec<_>, _>>()?;
        let selector = fields.remove(0);
        let kind = if site.tag.name == TagName::Key {
            ConstraintKind::Key
        } else {
            ConstraintKind::Unique
        };
        let id = components.add_constraint(Constraint::new(name, kind, selector, fields));
        let is_new = self.by_name.insert(name, id).is_none();
        require!(
            is_new,
            at,
            "sch-props-correct.2",
            "two identity constraints are named {}",
            components.names.quoted(name)
        );
        self.references.extend(referred.map(|referred| (id, referred, at.clone())));
        Ok(id)
    }

    /// Identity-constraint Definition Properties Correct.
    pub(super) fn link_references(self, components: &mut Components) -> Result<(), Error> {
        for (id, name, at) in &self.references {
            let Some(&key) = self.by_name.get(name) else {
                refuse!(
                    at,
                    "src-resolve",
                    "there is no key or unique {}",
                    components.names.quoted(*name)
                );
            };
            let has_same_fields = components[key].fields().len() == components[*id].fields().len();
            require!(
                has_same_fields,
                at,
                "c-props-correct.2",
                "a keyref needs as many fields as its key has"
            );
            components[*id].refer_to(key);
        }
        for (_, name, at) in &self.references {
            let is_key =
                !matches!(components[self.by_name[name]].kind(), ConstraintKind::Reference(_));
            require!(is_key, at, "c-props-correct.1", "a keyref cannot refer to a keyref");
        }
        Ok(())
    }
}

/// Selector Value OK and Fields Value OK.
fn paths(tag: &Tag, names: &mut Names) -> Result<Vec<Path>, Error> {
    let expected = match tag.name {
        TagName::Field => "a path such as a/b, .//a/@b or @p:c, with its prefixes declared",
        _ => "a path such as a/b, .//a or p:*, with its prefixes declared",
    };
    let paths = tag.required(Attr::Xpath).split('|').map(|text| path(text, tag, names));
    paths.collect::<Option<_>>().ok_or_else(|| tag.wrong(Attr::Xpath, expected))
}

/// ```text
/// Path ::= ('.//')? ( Step '/' )* ( Step | '@' NameTest )
/// Step ::= '.' | NameTest
/// ```
fn path(text: &str, tag: &Tag, names: &mut Names) -> Option<Path> {
    let below = trimmed(text).strip_prefix('.').and_then(|rest| trimmed(rest).strip_prefix("//"));
    let mut path = Path { starts_at_any_depth: below.is_some(), ..Path::default() };
    for step in below.unwrap_or(text).split('/').map(trimmed) {
        let on_axis = |axis| trimmed(step.strip_prefix(axis)?).strip_prefix("::");
        match step.strip_prefix('@').or_else(|| on_axis("attribute")) {
            _ if path.attribute.is_some() => return None,
            Some(test) if tag.name == TagName::Field => {
                path.attribute = Some(name_test(test, tag, names)?)
            }
            Some(_) => return None,
            None if step == "." => {}
            None => path.steps.push(name_test(on_axis("child").unwrap_or(step), tag, names)?),
        }
    }
    Some(path)
}

/// `NameTest ::= QName | '*' | NCName ':' '*'`. The default namespace does not apply.
fn name_test(text: &str, tag: &Tag, names: &mut Names) -> Option<NameTest> {
    let (namespace, local) = match trimmed(text).split_once(':') {
        None if trimmed(text) == "*" => return Some(NameTest::Any),
        None => (NamespaceId::NONE, trimmed(text)),
        Some(("", _)) => return None,
        Some((prefix, local)) => {
            (names.add_namespace(tag.scope.namespace_of(Some(prefix))?), local)
        }
    };
    match local {
        "*" => Some(NameTest::In(namespace)),
        _ => is_plain_name(local).then(|| NameTest::Is(names.add(namespace, local))),
    }
}
