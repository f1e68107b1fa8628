//! The instructions that make nodes, numbers, messages and documents.

use quick_dom::engine::ItemKind;
use quick_xpath::engine::Outcome;

use super::Compiler;
use super::formats::parameter_of;
use super::instructions::check_validation;
use crate::code::Code;
use crate::name::{Bindings, Name};
use crate::namespaces;
use crate::program::{
    Body, Branch, ComputedName, Counting, DeepCopy, Format, Instruction, Kind, Level, Message,
    NewElement, NodeName, Number, Numbered, Position, ResultDocument, ShallowCopy, SourceDocument,
    ValueTemplate,
};
use crate::source::Element;
use crate::vocabulary::STANDARD_ATTRIBUTES;

/// What a literal element may have in XSLT's namespace, beside the standard attributes.
const OF_LITERAL_ELEMENTS: [&str; 4] =
    ["inherit-namespaces", "type", "use-attribute-sets", "validation"];

impl Compiler<'_> {
    /// §11.1
    pub(super) fn literal_element(&mut self, element: &Element) -> Outcome<Kind> {
        let scope = element.scope();
        check_validation(element)?;
        let mut attributes = Vec::new();
        for (name, value) in element.attributes() {
            if name.uri() != namespaces::XSLT {
                // An attribute without a prefix is in no namespace, whatever the default one stands for.
                let name = if name.uri().is_empty() { name.clone() } else { self.aliased(name) };
                attributes.push((name, self.value_template_of(value, element)?));
            } else if !STANDARD_ATTRIBUTES
                .iter()
                .chain(&OF_LITERAL_ELEMENTS)
                .any(|known| *known == name.local())
                && !scope.forgives()
                && !scope.is_forwards_compatible()
            {
                return Err(fault!(XTSE0805, "a literal element has no attribute {name}"));
            }
        }
        Ok(Kind::Element(Box::new(NewElement {
            name: NodeName::Fixed(self.aliased(element.name())),
            namespaces: scope.literal_namespaces(|| self.literal_namespaces(element)).clone(),
            attribute_sets: self.attribute_sets_of(element)?,
            attributes: attributes.into(),
            passes_on_namespaces: element.flag("inherit-namespaces")? != Some(false),
            body: self.content(element)?,
            base_uri: scope.base_uri(),
        })))
    }

    fn aliased(&self, name: &Name) -> Name {
        match self.package().aliases.get(name.uri()) {
            // XSLT 1.0 replaces only the namespace, so `axsl:template` keeps its prefix.
            Some(result)
                if self.program.follows_xsltproc
                    && !result.uri.is_empty()
                    && name.written().contains(':') =>
            {
                Name::new(Some(result.uri.clone()), name.written())
            }
            Some(result) => name.with_prefix(result),
            None => name.clone(),
        }
    }

    /// §11.1.3: those in scope, but for the excluded ones and those that have an alias.
    fn literal_namespaces(&self, element: &Element) -> Bindings {
        let scope = element.scope();
        let aliases = &self.package().aliases;
        let is_target = |uri: &str| aliases.values().any(|result| *result.uri == *uri);
        let is_copied =
            |uri: &str| is_target(uri) || !aliases.contains_key(uri) && !scope.excludes(uri);
        scope
            .bindings()
            .as_slice()
            .iter()
            .filter(|binding| is_copied(&binding.uri))
            .cloned()
            .collect()
    }

    fn node_name(&mut self, element: &Element, kind: ItemKind) -> Outcome<NodeName> {
        let computed = ComputedName {
            name: self.value_template(element, "name")?,
            namespace: self.optional_template(element, "namespace")?,
            bindings: element.scope().bindings().clone(),
        };
        let fixed = match (
            computed.name.as_fixed(),
            computed.namespace.as_ref().map(ValueTemplate::as_fixed),
        ) {
            (Some(written), None) => computed.read(written, None, kind).ok(),
            (Some(written), Some(Some(uri))) => computed.read(written, Some(uri), kind).ok(),
            _ => None,
        };
        // A name that is wrong is an error only if the instruction is reached.
        Ok(fixed.map_or_else(|| NodeName::Computed(Box::new(computed)), NodeName::Fixed))
    }

    pub(super) fn element(&mut self, element: &Element) -> Outcome<Kind> {
        Ok(Kind::Element(Box::new(NewElement {
            name: self.node_name(element, ItemKind::Element)?,
            namespaces: Bindings::default(),
            attribute_sets: self.attribute_sets_of(element)?,
            attributes: Box::default(),
            passes_on_namespaces: element.flag("inherit-namespaces")? != Some(false),
            body: self.content(element)?,
            base_uri: element.scope().base_uri(),
        })))
    }

    pub(super) fn attribute(&mut self, element: &Element) -> Outcome<Kind> {
        Ok(Kind::Attribute(Box::new((
            self.node_name(element, ItemKind::Attribute)?,
            self.simple_content(element, Code::XTSE0840)?,
        ))))
    }

    pub(super) fn shallow_copy(&mut self, element: &Element) -> Outcome<Kind> {
        Ok(Kind::Copy(Box::new(ShallowCopy {
            select: self.optional_expression(element, "select")?.map(Box::new),
            copies_namespaces: element.flag("copy-namespaces")? != Some(false),
            passes_on_namespaces: element.flag("inherit-namespaces")? != Some(false),
            attribute_sets: self.attribute_sets_of(element)?,
            body: self.content(element)?,
        })))
    }

    pub(super) fn copy_of(&mut self, element: &Element) -> Outcome<Kind> {
        element.check_empty()?;
        Ok(Kind::CopyOf(Box::new(DeepCopy {
            select: self.expression(element, "select")?,
            copies_namespaces: element.flag("copy-namespaces")? != Some(false),
            copies_accumulators: element.is_set("copy-accumulators")?,
        })))
    }

    pub(super) fn number(&mut self, element: &Element) -> Outcome<Kind> {
        element.check_empty()?;
        let is_compatible = element.scope().forgives();
        let numbered = match self.optional_expression(element, "value")? {
            Some(_)
                if !is_compatible
                    && ["select", "level", "count", "from"]
                        .iter()
                        .any(|other| element.has(other)) =>
            {
                return Err(fault!(
                    XTSE0975,
                    "an xsl:number with a value counts nothing, so it takes no select, level, count or from"
                ));
            }
            Some(value) => Numbered::Value(Box::new(value)),
            None => Numbered::Place(Counting {
                follows_xsltproc: self.settings(element).follows_1_0,
                select: self.optional_expression(element, "select")?.map(Box::new),
                level: element
                    .choice(
                        "level",
                        &[
                            ("single", Level::Single),
                            ("multiple", Level::Multiple),
                            ("any", Level::Any),
                        ],
                    )?
                    .unwrap_or(Level::Single),
                count: self.optional_pattern(element, "count")?,
                from: self.optional_pattern(element, "from")?,
            }),
        };
        Ok(Kind::Number(Box::new(Number {
            numbered,
            format: self.optional_template(element, "format")?,
            language: self.optional_template(element, "lang")?,
            letter_value: self.optional_template(element, "letter-value")?,
            ordinal: self.optional_template(element, "ordinal")?,
            start_at: self.optional_template(element, "start-at")?,
            grouping: self
                .optional_template(element, "grouping-separator")?
                .zip(self.optional_template(element, "grouping-size")?),
            is_compatible,
        })))
    }

    /// What it selects comes before its content.
    pub(super) fn message(&mut self, element: &Element, usual_code: &'static str) -> Outcome<Kind> {
        let selected = self
            .optional_expression(element, "select")?
            .map(|select| Kind::Sequence(Box::new(select), Position::Inner));
        let parts = selected.into_iter().chain([Kind::Block(self.content(element)?)]);
        let terminate = if element.is("assert") {
            Some(ValueTemplate::Fixed("yes".into()))
        } else {
            self.flag_template(element, "terminate")?
        };
        Ok(Kind::Message(Box::new(Message {
            body: parts.map(|kind| Instruction { kind, site: element.site() }).collect(),
            terminate,
            error_code: self.optional_template(element, "error-code")?,
            usual_code,
            bindings: element.scope().bindings().clone(),
        })))
    }

    /// §23.2: assertions are compiled, but are off unless the caller turns them on.
    pub(super) fn assertion(&mut self, element: &Element) -> Outcome<Kind> {
        let site = element.site();
        let holds = Branch {
            condition: Some(Box::new(self.expression(element, "test")?)),
            body: Body::default(),
            site,
        };
        let fails = Branch {
            condition: None,
            body: [Instruction { kind: self.message(element, "XTMM9001")?, site }].into(),
            site,
        };
        Ok(if self.setup.has_assertions {
            Kind::Choose([holds, fails].into())
        } else {
            Kind::Block(Body::default())
        })
    }

    pub(super) fn result_document(&mut self, element: &Element) -> Outcome<Kind> {
        let is_extension = !element.is("result-document");
        let mut parameters = Vec::new();
        for name in Format::BOOLEANS.into_iter().chain(Format::OTHERS).chain(Format::LISTS) {
            let attribute =
                if name == "version" && !is_extension { "output-version" } else { name };
            match self.optional_template(element, attribute)? {
                Some(ValueTemplate::Fixed(_))
                    if !Format::LISTS.contains(&name) && !is_extension =>
                {
                    parameters.extend(
                        parameter_of(element, name)?
                            .map(|value| (name, ValueTemplate::Fixed(value.into()))),
                    );
                }
                template => parameters.extend(template.map(|template| (name, template))),
            }
        }
        Ok(Kind::ResultDocument(Box::new(ResultDocument {
            href: self.optional_template(
                element,
                if is_extension && element.has("file") { "file" } else { "href" },
            )?,
            format: self.optional_template(element, "format")?,
            parameters: parameters.into(),
            character_maps: self.character_maps_of(element)?.into(),
            parameter_document: self.optional_template(element, "parameter-document")?,
            bindings: element.scope().bindings().clone(),
            settings: self.settings(element),
            is_extension,
            body: self.content(element)?,
        })))
    }

    pub(super) fn source_document(&mut self, element: &Element) -> Outcome<Kind> {
        element.flag("streamable")?;
        Ok(Kind::SourceDocument(Box::new(SourceDocument {
            href: self.value_template(element, "href")?,
            accumulators: self.accumulators_of(element)?,
            settings: self.settings(element),
            body: self.content(element)?,
        })))
    }
}
