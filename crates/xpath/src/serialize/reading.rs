//! Reads the parameters of `fn:serialize` from a map, or from an element `output:serialization-parameters`.

use std::collections::HashSet;

use quick_dom::engine::{Axis, ItemKind, NodeTest, Tree};
use quick_sax::Encoding;
use quick_sax::error::Quoted;
use quick_sax::syntax::{is_qualified_name, split_name, trimmed, words};

use super::parameters::{Method, Names, Normalization, Parameters};
use crate::fault::{Fault, Outcome};
use crate::meter::Meter;
use crate::operators::cast::cast;
use crate::values::{Atomic, AtomicType, Described, Item, Map, Place, QName, Sequence};

const NAMESPACE: &str = "http://www.w3.org/2010/xslt-xquery-serialization";

#[rustfmt::skip]
const BOOLEANS: [&str; 8] = [
    "allow-duplicate-names", "byte-order-mark", "escape-uri-attributes", "include-content-type", "indent",
    "omit-xml-declaration", "standalone", "undeclare-prefixes",
];
#[rustfmt::skip]
const STRINGS: [&str; 9] = [
    "doctype-public", "doctype-system", "encoding", "item-separator", "json-node-output-method", "media-type", "method",
    "normalization-form", "version",
];
const LISTS: [&str; 2] = ["cdata-section-elements", "suppress-indentation"];

fn method_named(name: &str) -> Option<Method> {
    Some(match name {
        "xml" => Method::Xml,
        "xhtml" => Method::Xhtml,
        "html" => Method::Html,
        "text" => Method::Text,
        "json" => Method::Json,
        "adaptive" => Method::Adaptive,
        _ => return None,
    })
}

/// Production 13 of XML, PubidChar.
fn is_public_id_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || " \r\n-'()+,./:=?;!*#@$_%".contains(character)
}

impl Parameters {
    pub(crate) fn read(given: &Item<'_>, meter: &mut Meter) -> Outcome<Self> {
        Parameters::default().with(given, meter)
    }

    /// These, with what a map or an element says in the place of their own.
    pub fn with(self, given: &Item<'_>, meter: &mut Meter) -> Outcome<Self> {
        let mut parameters = self;
        match given {
            Item::Map(map) => parameters.read_map(map, meter)?,
            Item::Node(node)
                if node.kind() == ItemKind::Element
                    && name_of(&node.tree(), node.place())
                        == (NAMESPACE, "serialization-parameters") =>
            {
                node.ask(meter, |tree, place| parameters.read_element(tree, place))??;
            }
            _ => {
                return Err(fault!(
                    XPTY0004,
                    "expected a map or an element serialization-parameters, found {}",
                    given.described()
                ));
            }
        }
        Ok(parameters)
    }

    /// Sets a parameter that has one value. It is `None` if the parameter cannot have that.
    pub fn set(&mut self, name: &str, value: &str) -> Outcome<Option<()>> {
        let word = trimmed(value);
        let truth = match word {
            "yes" | "true" | "1" => Some(true),
            "no" | "false" | "0" => Some(false),
            _ => None,
        };
        let text = Some(value.to_owned()).filter(|text| !text.is_empty());
        match (name, truth) {
            ("allow-duplicate-names", Some(truth)) => self.allows_duplicate_names = truth,
            ("escape-uri-attributes", Some(truth)) => self.keeps_uris = !truth,
            ("include-content-type", Some(truth)) => self.omits_content_type = !truth,
            ("indent", Some(truth)) => self.indents = truth,
            ("omit-xml-declaration", Some(truth)) => self.has_declaration = !truth,
            ("standalone", _) if truth.is_some() || word == "omit" => self.standalone = truth,
            ("byte-order-mark", Some(truth)) => self.has_byte_order_mark = Some(truth),
            ("undeclare-prefixes", Some(truth)) => self.undeclares_prefixes = truth,
            ("doctype-public", _) if value.chars().all(is_public_id_character) => {
                self.doctype_public = text
            }
            ("doctype-system", _) if value.contains('"') && value.contains('\'') => {
                return Ok(None);
            }
            ("doctype-system", _) => self.doctype_system = text,
            ("media-type", _) => self.media_type = text,
            ("version", _) => self.version = Some(word.to_owned()),
            ("item-separator", _) => self.item_separator = Some(value.to_owned()),
            ("html-version", _) => {
                return Ok(word.parse().ok().map(|version| self.html_version = Some(version)));
            }
            ("method", _) => return Ok(method_named(word).map(|method| self.method = method)),
            ("json-node-output-method", _) => {
                let method = method_named(word)
                    .filter(|method| !matches!(method, Method::Json | Method::Adaptive));
                return Ok(method.map(|method| self.method_for_nodes = method));
            }
            ("encoding", _) => {
                self.encoding = Encoding::for_label(word)
                    .ok_or_else(|| fault!(SESU0007, "there is no encoding {}", Quoted(word)))?;
                self.encoding_label = Some(word.to_owned());
            }
            ("normalization-form", _) => {
                self.normalization = match word {
                    "none" => None,
                    "NFC" => Some(Normalization::Nfc),
                    "NFD" => Some(Normalization::Nfd),
                    "NFKC" => Some(Normalization::Nfkc),
                    "NFKD" => Some(Normalization::Nfkd),
                    _ => {
                        return Err(fault!(
                            SESU0011,
                            "there is no normalization form {}",
                            Quoted(word)
                        ));
                    }
                };
            }
            _ => return Ok(None),
        }
        Ok(Some(()))
    }

    /// Adds an element to `cdata-section-elements` or to `suppress-indentation`.
    pub fn add_to_list(&mut self, list: &str, uri: &str, local: &str) {
        self.names_of(list).insert((uri.to_owned(), local.to_owned()));
    }

    fn names_of(&mut self, list: &str) -> &mut Names {
        if list == LISTS[0] { &mut self.cdata_elements } else { &mut self.unindented_elements }
    }

    /// A key that is no parameter is passed over, as in any map of options.
    fn read_map(&mut self, map: &Map<'_>, meter: &mut Meter) -> Outcome<()> {
        for (key, value) in map.paid_entries(meter)? {
            let Atomic::Text(name, _) = key else { continue };
            let mismatch = |wanted: &str, found: &dyn Described| {
                fault!(
                    XPTY0004,
                    "expected {wanted} for {}, found {}",
                    Quoted(name),
                    found.described()
                )
            };
            let wanted = match &**name {
                _ if value.is_empty() => continue,
                "use-character-maps" => {
                    let Some(Item::Map(characters)) = value.only() else {
                        return Err(mismatch("a map", value));
                    };
                    self.read_character_map(characters, meter)?;
                    continue;
                }
                list if LISTS.contains(&list) => {
                    for item in value.clone().atomized(meter)?.iter() {
                        let Item::Atomic(Atomic::QName(element)) = &item else {
                            return Err(mismatch("xs:QName*", &item));
                        };
                        self.add_to_list(list, element.uri(), element.local());
                    }
                    continue;
                }
                "html-version" => AtomicType::Decimal,
                name if BOOLEANS.contains(&name) => AtomicType::Boolean,
                name if STRINGS.contains(&name) => AtomicType::String,
                _ => continue,
            };
            let value = match value.clone().atomized(meter)?.only_atomic() {
                Some(untyped) if untyped.is_untyped() => cast(untyped, wanted, meter)?,
                Some(atomic)
                    if atomic.own_type().is(wanted) || atomic.own_type() == AtomicType::Uri =>
                {
                    atomic.clone()
                }
                Some(method @ Atomic::QName(_)) if name.ends_with("method") => method.clone(),
                _ => return Err(mismatch(&wanted.to_string(), value)),
            };
            meter.spend(value.cost())?;
            self.set(name, &value.to_text())?.ok_or_else(|| {
                fault!(SEPM0016, "{} cannot be {}", Quoted(name), value.described())
            })?;
        }
        Ok(())
    }

    fn read_character_map(&mut self, map: &Map<'_>, meter: &mut Meter) -> Outcome<()> {
        for (key, value) in map.paid_entries(meter)? {
            let string = |value: &Sequence<'_>| match value.only_atomic() {
                Some(Atomic::Text(text, own_type)) if own_type.is(AtomicType::String) => {
                    Ok(text.to_string())
                }
                _ => Err(fault!(
                    XPTY0004,
                    "expected strings in the character map, found {}",
                    value.described()
                )),
            };
            let (character, replacement) = (string(&key.clone().into())?, string(value)?);
            meter.spend(replacement.len() as u64)?;
            let character = character.parse().map_err(|_| {
                fault!(SEPM0016, "expected one character to map, found {}", Quoted(&character))
            })?;
            self.character_map.insert(character, replacement);
        }
        Ok(())
    }

    fn read_element(&mut self, tree: &Tree<'_>, element: Place) -> Outcome<()> {
        attributes(tree, element, [])?;
        let mut seen = HashSet::new();
        for child in elements_in(tree, element)? {
            let (uri, name) = name_of(tree, child);
            if !seen.insert((uri, name)) {
                return Err(fault!(SEPM0019, "the parameter {} is given twice", Quoted(name)));
            }
            match (uri, name) {
                ("", _) => return Err(invalid(tree, child)),
                (NAMESPACE, "use-character-maps") => self.read_character_elements(tree, child)?,
                (NAMESPACE, list) if LISTS.contains(&list) => {
                    let [names] = attributes(tree, child, ["value"])?;
                    for name in words(names) {
                        self.names_of(list).insert(
                            expanded(tree, child, name).ok_or_else(|| invalid(tree, child))?,
                        );
                    }
                }
                (NAMESPACE, _) => {
                    let [value] = attributes(tree, child, ["value"])?;
                    self.set(name, value)?.ok_or_else(|| invalid(tree, child))?;
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn read_character_elements(&mut self, tree: &Tree<'_>, element: Place) -> Outcome<()> {
        attributes(tree, element, [])?;
        for child in elements_in(tree, element)? {
            let [character, replacement] = attributes(tree, child, ["character", "map-string"])?;
            let character = character
                .parse()
                .ok()
                .filter(|_| name_of(tree, child) == (NAMESPACE, "character-map"));
            if self
                .character_map
                .insert(character.ok_or_else(|| invalid(tree, child))?, replacement.to_owned())
                .is_some()
            {
                return Err(fault!(SEPM0018, "a character is mapped twice"));
            }
        }
        Ok(())
    }
}

fn name_of<'t>(tree: &Tree<'t>, place: Place) -> (&'t str, &'t str) {
    (tree.namespace_uri(place), tree.local_name(place))
}

fn invalid(tree: &Tree<'_>, element: Place) -> Fault {
    fault!(SEPM0017, "the element {} is no valid parameter", Quoted(tree.name(element)))
}

fn elements_in(tree: &Tree<'_>, parent: Place) -> Outcome<Vec<Place>> {
    let mut elements = Vec::new();
    tree.for_each(Axis::Child, &NodeTest::parent(), parent, |child| elements.push(child))?;
    Ok(elements)
}

/// The values of the attributes that an element must have. It may have no others but in foreign namespaces.
fn attributes<'t, const N: usize>(
    tree: &Tree<'t>,
    element: Place,
    names: [&str; N],
) -> Outcome<[&'t str; N]> {
    let any = NodeTest::node();
    let own = Vec::from_iter(
        tree.attributes(&any, element)
            .filter(|&attribute| matches!(tree.namespace_uri(attribute), "" | NAMESPACE)),
    );
    let values = names.map(|name| {
        tree.attribute_value(
            *own.iter().find(|&&attribute| name_of(tree, attribute) == ("", name))?,
        )
    });
    if own.len() != N || values.contains(&None) {
        return Err(invalid(tree, element));
    }
    Ok(values.map(Option::unwrap_or_default))
}

fn expanded(tree: &Tree<'_>, element: Place, name: &str) -> Option<(String, String)> {
    if let Some((uri, local)) = QName::split_braced(name) {
        return Some((uri.to_owned(), local.to_owned()));
    }
    let (prefix, local) = split_name(Some(name).filter(|name| is_qualified_name(name))?);
    let uri = tree.node(element).lookup_namespace_uri(prefix).or(prefix.is_none().then_some(""))?;
    Some((uri.to_owned(), local.to_owned()))
}
