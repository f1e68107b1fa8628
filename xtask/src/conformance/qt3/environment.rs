//! What a case is compiled and evaluated with.

use std::collections::HashMap;
use std::fs::File;
use std::path::{Path, PathBuf};

use quick_dom::{Element, InputSource};
use quick_xpath::{Context, DecimalFormat, Options, Value};

use crate::conformance::Fallible;
use crate::conformance::test_sets::{Located, Resources, WITHOUT_CASE, parser, url_of};

/// The suite asks each processor to supply a collation of this name that ignores case.
const CASE_BLIND: &str = "http://www.w3.org/2010/09/qt-fots-catalog/collation/caseblind";

/// Those that the suite's guide asks for.
const ENVIRONMENT_VARIABLES: [(&str, &str); 3] =
    [("QTTEST", "42"), ("QTTEST2", "other"), ("QTTESTEMPTY", "")];

/// The documents that have been read, by file and URI.
#[derive(Default)]
pub(super) struct Sources(HashMap<(PathBuf, String), Value<'static>>);

impl Sources {
    fn read(&mut self, environment: Located<'_>, source: Element<'_>) -> Fallible<Value<'static>> {
        let key = (environment.file_of(source), source.get_attribute("uri").to_owned());
        if !self.0.contains_key(&key) {
            let uri = if key.1.contains(':') { key.1.clone() } else { url_of(&key.0) };
            let document = parser()
                .parse(InputSource::from_reader(File::open(&key.0)?).with_system_id(uri))?;
            self.0.insert(key.clone(), document.into());
        }
        Ok(self.0[&key].clone())
    }
}

#[derive(Default)]
pub(super) struct Environment {
    options: Options,
    item: Option<Value<'static>>,
    variables: Vec<(String, Value<'static>)>,
    collections: Vec<(String, Value<'static>)>,
    resources: Resources,
}

impl Environment {
    /// `case_file` gives the base URI, unless the definition has another.
    pub(super) fn read(
        definition: Option<Located<'_>>,
        case_file: &Path,
        sources: &mut Sources,
    ) -> Fallible<Self> {
        let stated_base =
            definition.and_then(|definition| definition.element.child("static-base-uri"));
        let options = Options::new().collation_alias(CASE_BLIND, WITHOUT_CASE);
        let options = match stated_base.map(|base| base.get_attribute("uri")) {
            Some("#UNDEFINED") => options,
            Some(uri) => options.base_uri(uri),
            None => options.base_uri(url_of(case_file)),
        };
        let mut environment = Environment { options, ..Environment::default() };
        if let Some(definition) = definition {
            definition
                .element
                .child_elements()
                .try_for_each(|part| environment.add(definition, part, sources))?;
        }
        Ok(environment)
    }

    fn add(
        &mut self,
        definition: Located<'_>,
        part: Element<'_>,
        sources: &mut Sources,
    ) -> Fallible<()> {
        let uri = part.get_attribute("uri");
        match part.tag_name() {
            "namespace" => {
                self.options = self.options().namespace(part.get_attribute("prefix"), uri)
            }
            "collation" if part.get_attribute("default") == "true" => {
                self.options = self.options().default_collation(uri)
            }
            "decimal-format" => self.add_decimal_format(part)?,
            "param" => {
                let value = self.options.compile(part.get_attribute("select"))?.evaluate(())?;
                self.variables.push((part.get_attribute("name").to_owned(), value));
            }
            "source" | "resource" => {
                self.resources.add(definition, part);
                match part.attribute("role") {
                    Some(".") => self.item = Some(sources.read(definition, part)?),
                    Some(role) => self.variables.push((
                        role.trim_start_matches('$').to_owned(),
                        sources.read(definition, part)?,
                    )),
                    None => {}
                }
            }
            "collection" => {
                let mut items = Vec::new();
                for member in part.child_elements() {
                    self.resources.add(definition, member);
                    items.push(match member.tag_name() {
                        "query" => self
                            .options
                            .compile(&member.text_content())?
                            .evaluate(self.context())?,
                        _ => sources.read(definition, member)?,
                    });
                }
                self.collections.push((uri.to_owned(), items.into()));
            }
            _ => {}
        }
        Ok(())
    }

    fn add_decimal_format(&mut self, definition: Element<'_>) -> Fallible<()> {
        let mut format = DecimalFormat::new();
        for attribute in definition.attributes() {
            let sign = || attribute.value().parse::<char>();
            format = match attribute.name() {
                "decimal-separator" => format.decimal_separator(sign()?),
                "grouping-separator" => format.grouping_separator(sign()?),
                "exponent-separator" => format.exponent_separator(sign()?),
                "percent" => format.percent(sign()?),
                "per-mille" => format.per_mille(sign()?),
                "digit" => format.digit(sign()?),
                "zero-digit" => format.zero_digit(sign()?),
                "pattern-separator" => format.pattern_separator(sign()?),
                "minus-sign" => format.minus_sign(sign()?),
                "infinity" => format.infinity(attribute.value()),
                "NaN" => format.not_a_number(attribute.value()),
                _ => format,
            };
        }
        let expanded = definition.attribute("name").map(|name| match name.split_once(':') {
            Some((prefix, local)) => format!(
                "Q{{{}}}{local}",
                definition.lookup_namespace_uri(Some(prefix)).unwrap_or_default()
            ),
            None => name.to_owned(),
        });
        self.options = self.options().decimal_format(expanded.as_deref(), format);
        Ok(())
    }

    pub(super) fn options(&self) -> Options {
        self.options.clone()
    }

    pub(super) fn context(&self) -> Context<'static> {
        let mut context = self.item.as_ref().map_or(Context::new(()), Context::new);
        for (name, value) in &self.variables {
            context = context.variable(name.clone(), value);
        }
        for (uri, items) in &self.collections {
            context = context.collection(uri, items);
        }
        for (name, value) in ENVIRONMENT_VARIABLES {
            context = context.environment_variable(name, value);
        }
        context.resolver(self.resources.clone()).parser(parser())
    }
}
