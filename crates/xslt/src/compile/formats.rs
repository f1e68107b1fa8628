//! The declarations that have no body, and whose names mean something only in their own package.

use std::sync::Arc;

use quick_sax::error::Quoted;
use quick_sax::resolve::resolve_uri;
use quick_sax::syntax::{trimmed, words};
use quick_xpath::DecimalFormat;
use quick_xpath::engine::{Fault, Node, Outcome, as_url};

use super::Compiler;
use super::precedence::Namesakes;
use crate::code::Code;
use crate::name::{Binding, Name, NameTest, Table, Unprefixed};
use crate::program::Format;
use crate::read::{self, SpaceRule, Spaces};
use crate::source::Element;
use crate::trail::Trailed;
use crate::words::read_flag;

type Characters = Table<char, Arc<str>>;

/// The attributes of `xsl:decimal-format` that are one character, each with its default and its setter. All but the
/// last have a meaning in a picture.
#[allow(clippy::type_complexity, reason = "it is one table")]
const SIGNS: [(&str, char, fn(DecimalFormat, char) -> DecimalFormat); 9] = [
    ("zero-digit", '0', DecimalFormat::zero_digit),
    ("decimal-separator", '.', DecimalFormat::decimal_separator),
    ("grouping-separator", ',', DecimalFormat::grouping_separator),
    ("percent", '%', DecimalFormat::percent),
    ("per-mille", '‰', DecimalFormat::per_mille),
    ("digit", '#', DecimalFormat::digit),
    ("pattern-separator", ';', DecimalFormat::pattern_separator),
    ("exponent-separator", 'e', DecimalFormat::exponent_separator),
    ("minus-sign", '-', DecimalFormat::minus_sign),
];

fn character_in(element: &Element, attribute: &str) -> Outcome<Option<char>> {
    element
        .attribute(attribute)
        .filter(|text| !(text.is_empty() && element.scope().forgives()))
        .map(|text| text.parse().map_err(|_| element.wrong_value(attribute, "one character")))
        .transpose()
}

fn decimal_format(namesakes: &Namesakes) -> Outcome<DecimalFormat> {
    let code = Code::XTSE1290;
    let first = &namesakes.all()[0].element;
    namesakes.elements().try_for_each(Element::check_empty)?;
    let mut format = DecimalFormat::new();
    let mut signs = Vec::new();
    for (attribute, default, set) in SIGNS {
        let sign = namesakes
            .value(attribute, code, |element| character_in(element, attribute))?
            .unwrap_or(default);
        format = set(format, sign);
        signs.push(sign);
    }
    signs.pop();
    let zero = signs.remove(0);
    signs.extend((zero..).take(10));
    signs.sort_unstable();
    if !first.scope().forgives() {
        if quick_datatypes::regex::zero_of_digit(zero) != Some(zero) {
            return Err(
                fault!(XTSE1295, "the zero-digit {zero:?} is no zero").at_site(first.site())
            );
        }
        if let Some(pair) = signs.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(fault!(XTSE1300, "the decimal format gives {:?} two meanings", pair[0])
                .at_site(first.site()));
        }
    }
    let word = |attribute| {
        namesakes.value(attribute, code, |element| Ok(element.shared(attribute).cloned()))
    };
    Ok(format
        .infinity(word("infinity")?.as_deref().unwrap_or("Infinity"))
        .not_a_number(word("NaN")?.as_deref().unwrap_or("NaN")))
}

impl Compiler<'_> {
    pub(super) fn declare_decimal_formats(&mut self) -> Outcome<()> {
        for (name, namesakes) in Namesakes::of(self.declarations(&["decimal-format"]))? {
            let format = decimal_format(&namesakes)?;
            self.package_mut()
                .common
                .decimal_formats
                .push((name.as_ref().map(Name::to_qname), format));
        }
        Ok(())
    }

    pub(super) fn declare_local_names(&mut self) -> Outcome<()> {
        if let Some(declaration) = self.declarations(&["import-schema"]).first() {
            return Err(fault!(
                XTSE1650,
                "xsl:import-schema needs a processor that is aware of schemas"
            )
            .at_site(declaration.element.site()));
        }
        let names_of = |keyword| {
            Namesakes::of(self.declarations(&[keyword])).map(|all| all.into_keys().flatten())
        };
        let packages = &self.program.packages;
        let keys = names_of("key")?
            .zip(packages.iter().map(|package| package.keys.len()).sum()..)
            .collect();
        let accumulators = names_of("accumulator")?
            .zip(packages.iter().map(|package| package.accumulators.len()).sum()..)
            .collect();
        let spaces = self.spaces()?;
        let package = &mut self.program.packages[self.here.package];
        (package.keys, package.accumulators, package.spaces) = (keys, accumulators, spaces);
        self.declare_aliases()?;
        self.declare_character_maps()?;
        for (name, namesakes) in Namesakes::of(self.declarations(&["output"]))? {
            let format = self.format(&namesakes)?;
            let package = &mut self.program.packages[self.here.package];
            match name {
                Some(name) => _ = package.formats.insert(name, format),
                None => package.default_format = format,
            }
        }
        Ok(())
    }

    fn spaces(&mut self) -> Outcome<Spaces> {
        let mut rules = Vec::new();
        let mut seen = std::collections::HashMap::new();
        for declaration in self.declarations(&["strip-space", "preserve-space"]) {
            let element = &declaration.element;
            let (scope, strips) = (element.scope(), element.is("strip-space"));
            element.check_empty()?;
            for word in words(element.required("elements")?) {
                let test = NameTest::read(word, scope.bindings(), scope.element_namespace())
                    .map_err(|bad| element.bad_name(bad, word))?;
                if seen.insert((test.clone(), declaration.precedence), strips) == Some(!strips)
                    && !scope.forgives()
                {
                    return Err(fault!(
                        XTSE0270,
                        "white space in {word} is both stripped and preserved"
                    )
                    .at_site(element.site()));
                }
                rules.push(SpaceRule { test, strips, precedence: declaration.precedence });
            }
        }
        Ok(Spaces::new(rules, !self.program.follows_xsltproc))
    }

    fn declare_aliases(&mut self) -> Outcome<()> {
        let mut aliases = Table::<Arc<str>, (Binding, u32, Option<&Element>)>::default();
        let declarations = self.declarations(&["namespace-alias"]);
        for declaration in &declarations {
            let element = &declaration.element;
            element.check_empty()?;
            let binding_of = |attribute| {
                let prefix = Some(trimmed(element.required(attribute)?))
                    .filter(|&prefix| prefix != "#default")
                    .unwrap_or_default();
                let uri = element
                    .scope()
                    .bindings()
                    .uri_of(prefix)
                    .cloned()
                    .or_else(|| prefix.is_empty().then(Arc::default));
                let uri = uri.ok_or_else(|| {
                    fault!(XTSE0812, "the prefix {} is not bound", Quoted(prefix))
                        .at_site(element.site())
                })?;
                Ok::<_, Fault>(Binding { prefix: prefix.into(), uri })
            };
            let (literal, result) =
                (binding_of("stylesheet-prefix")?.uri, binding_of("result-prefix")?);
            let is_rival = |(other, precedence, rival): &(Binding, u32, Option<_>)| {
                *precedence == declaration.precedence
                    && (other.uri != result.uri || rival.is_some())
            };
            let rival = aliases
                .get(&literal)
                .is_some_and(is_rival)
                .then_some(element)
                .filter(|element| !element.scope().forgives());
            aliases.insert(literal, (result, declaration.precedence, rival));
        }
        if let Some(element) = aliases.values().find_map(|(.., rival)| *rival) {
            return Err(
                fault!(XTSE0810, "the namespace has two different aliases").at_site(element.site())
            );
        }
        self.package_mut().aliases =
            aliases.into_iter().map(|(literal, (result, ..))| (literal, result)).collect();
        Ok(())
    }

    fn declare_character_maps(&mut self) -> Outcome<()> {
        let all = Namesakes::of(self.declarations(&["character-map"]))?;
        let mut maps = Table::default();
        for name in all.keys().flatten() {
            self.add_character_map(name, &all, &mut maps)?;
        }
        self.program.packages[self.here.package].character_maps =
            maps.into_iter().filter_map(|(name, map)| Some((name, map?))).collect();
        Ok(())
    }

    /// A map that is being worked out is `None` in `maps`.
    fn add_character_map(
        &mut self,
        name: &Name,
        all: &Table<Option<Name>, Namesakes>,
        maps: &mut Table<Name, Option<Characters>>,
    ) -> Outcome<()> {
        self.meter.descend_in("the chain of character maps")?;
        match maps.get(name) {
            Some(Some(_)) => return Ok(()),
            Some(None) => return Err(fault!(XTSE1600, "the character map {name} uses itself")),
            None => maps.insert(name.clone(), None),
        };
        let element = all
            .get(&Some(name.clone()))
            .ok_or_else(|| no_character_map(name))?
            .only(Code::XTSE1580)?;
        element.check_children(&["output-character"])?;
        let mut characters = Characters::default();
        for used in element.names_in("use-character-maps")? {
            self.add_character_map(&used, all, maps)
                .map_err(|fault| fault.at_site(element.site()))?;
            let inherited = maps[&used].clone().unwrap_or_default();
            self.charges[0].add(64 * inherited.len());
            self.meter.make_room(0)?;
            characters.extend(inherited);
        }
        for entry in element.elements() {
            entry.check_empty()?;
            characters.extend(
                character_in(entry, "character")?.zip(Some(entry.required("string")?.clone())),
            );
        }
        maps.insert(name.clone(), Some(characters));
        Ok(())
    }

    /// The names in an element's `use-character-maps`, which must all be declared.
    pub(super) fn character_maps_of(&self, element: &Element) -> Outcome<Vec<Name>> {
        let names = element.names_in("use-character-maps")?;
        match names.iter().find(|name| {
            !self.program.packages[self.here.package].character_maps.contains_key(*name)
        }) {
            Some(name) => Err(no_character_map(name).at_site(element.site())),
            None => Ok(names),
        }
    }

    fn format(&mut self, namesakes: &Namesakes) -> Outcome<Format> {
        let mut format = Format::default();
        for name in Format::BOOLEANS.into_iter().chain(Format::OTHERS) {
            if let Some(value) =
                namesakes.value(name, Code::XTSE1560, |element| parameter_of(element, name))?
            {
                format.set(name, &value);
            }
        }
        for element in namesakes.elements() {
            element.check_empty()?;
            for list in Format::LISTS {
                for word in words(element.attribute(list).unwrap_or_default()) {
                    let name =
                        element.scope().bindings().name(word, Unprefixed::InDefaultNamespace);
                    format.add_to_list(list, name.map_err(|bad| element.bad_name(bad, word))?);
                }
            }
            for name in self.character_maps_of(element)? {
                format.map_characters(
                    &self.program.packages[self.here.package].character_maps[&name],
                );
                self.meter.spend(format.size() as u64)?;
            }
            if let Some(href) = element.attribute("parameter-document") {
                format.set_document(
                    &self
                        .parameter_document(href, element)
                        .map_err(|fault| fault.at_site(element.site()))?,
                );
            }
        }
        self.charges[0].add(64 * format.size());
        self.meter.make_room(0).map(|()| format)
    }

    fn parameter_document(&self, href: &str, element: &Element) -> Outcome<Node<'static>> {
        let code = Code::XTSE0165;
        let url = as_url(
            &element
                .scope()
                .base_uri()
                .map_or_else(|| href.to_owned(), |base| resolve_uri(&base, href)),
        );
        let mut resolver =
            self.setup.resolver.clone().ok_or_else(|| read::reading_is_off(href, code))?;
        let document = self
            .setup
            .parser
            .clone()
            .limits(*self.meter.limits())
            .parse(resolver.open(href, &url, code)?);
        Ok(Node::owning_document(
            document.map_err(|error| Fault::wrapping(error, code.into(), Quoted(href)))?,
        ))
    }
}

fn no_character_map(name: &Name) -> Fault {
    fault!(XTSE1590, "there is no character map {name}")
}

/// The value of one of the parameters of serialization, in one spelling.
pub(super) fn parameter_of(element: &Element, name: &str) -> Outcome<Option<String>> {
    let attribute =
        if name == "version" && element.is("result-document") { "output-version" } else { name };
    let Some(written) = element.attribute(attribute) else { return Ok(None) };
    let is_flag = Format::BOOLEANS.contains(&name) || name == "standalone";
    let value = match read_flag(written).filter(|_| is_flag) {
        Some(flag) => {
            if flag {
                "yes"
            } else {
                "no"
            }
        }
        None if name.starts_with("doctype") || name == "item-separator" => written,
        None => trimmed(written).strip_prefix("Q{}").unwrap_or(trimmed(written)),
    };
    match name {
        // XSLT 1.0 §16.1: a processor that lacks the encoding "should use UTF-8 or UTF-16 instead".
        "encoding"
            if element.scope().forgives() && quick_sax::Encoding::for_label(value).is_none() =>
        {
            Ok(None)
        }
        _ if Format::allows(name, value) => Ok(Some(value.to_owned())),
        // Another processor's method fails only if it is used.
        "method" if value.contains([':', '{']) && element.read_name(value).is_ok() => {
            Ok(Some(value.to_owned()))
        }
        _ if element.scope().forgives() => Ok(None),
        "method" => Err(fault!(
            XTSE1570,
            "expected xml, html, xhtml, text, json or adaptive as the method, found {}",
            Quoted(written)
        )),
        _ if name.starts_with("doctype") => {
            Err(fault!(SEPM0016, "{} cannot be a {name}", Quoted(written)))
        }
        _ => Err(element.wrong_value(
            attribute,
            if is_flag { "yes or no" } else { "a value that it can have" },
        )),
    }
}
