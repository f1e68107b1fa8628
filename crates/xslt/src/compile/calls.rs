//! The instructions that call templates, and the parameters on both sides of a call.

use std::collections::HashSet;

use quick_sax::syntax::trimmed;
use quick_xpath::engine::Outcome;

use super::Compiler;
use super::components::Sort;
use crate::program::{ApplyTemplates, Argument, Evaluate, Kind, Parameter, Position};
use crate::source::{Child, Element};
use crate::trail::Trailed;

impl Compiler<'_> {
    /// Compiles the `xsl:param` at the start of some children, which stay in scope, and gives the rest.
    pub(super) fn parameters<'e>(
        &mut self,
        parent: &Element,
        children: &'e [Child],
    ) -> Outcome<(Box<[Parameter]>, &'e [Child])> {
        let (elements, rest) = Element::split_after(children, "param");
        let mut parameters = Vec::with_capacity(children.len() - rest.len());
        let mut seen = HashSet::<_, foldhash::fast::RandomState>::default();
        for element in elements {
            let parameter =
                self.parameter(parent, element).map_err(|fault| fault.at_site(element.site()))?;
            if !seen.insert(parameter.symbol.0) && !element.scope().forgives() {
                return Err(fault!(
                    XTSE0580,
                    "there are two parameters ${}",
                    element.required_name()?
                )
                .at_site(element.site()));
            }
            parameters.push(parameter);
        }
        Ok((parameters.into(), rest))
    }

    fn parameter(&mut self, parent: &Element, element: &Element) -> Outcome<Parameter> {
        let is_tunnel = element.is_set("tunnel")?;
        let has_default = element.has("select") || !element.children().is_empty();
        if element.is_set("static")? {
            return Err(element.wrong_value("static", "no, since the parameter is not global,"));
        }
        if is_tunnel && !parent.is("template") {
            return Err(
                element.wrong_value("tunnel", "no, since the parameter is not a template's,")
            );
        }
        if parent.is("function") && has_default {
            return Err(fault!(XTSE0760, "the parameter of a function can have no default"));
        }
        if parent.is("function") && element.flag("required")? == Some(false) {
            return Err(
                element.wrong_value("required", "yes, since the parameter is a function's,")
            );
        }
        let is_required = self.is_required(element)?;
        let default = self.definition(element)?;
        if parent.is("iterate") && (is_required || default.is_lacking()) {
            return Err(fault!(XTSE3520, "the parameter of xsl:iterate needs a first value"));
        }
        let name = element.required_name()?;
        let symbol = self.symbol(name.clone());
        Ok(Parameter {
            symbol,
            variable: self.here.frame.bind(name),
            is_tunnel,
            is_required,
            default,
            site: element.site(),
        })
    }

    pub(super) fn is_required(&self, parameter: &Element) -> Outcome<bool> {
        let is_required = parameter.is_set("required")?;
        if is_required && (parameter.has("select") || !parameter.children().is_empty()) {
            return Err(fault!(XTSE0010, "a parameter that is required can have no default"));
        }
        Ok(is_required)
    }

    /// The `xsl:with-param` of an element, which may have only such children.
    pub(super) fn arguments_among(
        &mut self,
        element: &Element,
        keywords: &[&str],
    ) -> Outcome<Box<[Argument]>> {
        // xsltproc passes over text here, and stylesheets have stray characters.
        if !element.scope().forgives() {
            element.check_children(keywords)?;
        }
        let mut arguments: Vec<Argument> = Vec::new();
        for child in element.elements().filter(|child| child.is("with-param")) {
            let name = child.required_name()?;
            let symbol = self.symbol(name.clone());
            self.meter.spend(arguments.len() as u64)?;
            if !child.scope().forgives() && arguments.iter().any(|other| other.symbol == symbol) {
                return Err(
                    fault!(XTSE0670, "the parameter ${name} is passed twice").at_site(child.site())
                );
            }
            let definition = self.definition(child).map_err(|fault| fault.at_site(child.site()))?;
            arguments.push(Argument {
                symbol,
                is_tunnel: child.is_set("tunnel")?,
                definition,
                site: child.site(),
            });
        }
        Ok(arguments.into())
    }

    pub(super) fn call_template(&mut self, element: &Element) -> Outcome<Kind> {
        let name = element.required_name()?;
        let arguments = self.arguments_among(element, &["with-param"])?;
        let Some(template) = self.find(Sort::Template, &name) else {
            let fault = fault!(XTSE0650, "there is no template {name}");
            // xsltproc looks for it only when the call is reached.
            return if element.scope().forgives() { Ok(Kind::Fail(fault)) } else { Err(fault) };
        };
        if !element.scope().forgives() {
            self.check_arguments(&arguments, template)?;
        }
        Ok(Kind::CallTemplate(template, arguments, Position::Inner))
    }

    /// §10.1.1: a call by name must pass what the template needs, and nothing that it does not take.
    fn check_arguments(&mut self, arguments: &[Argument], template: usize) -> Outcome<()> {
        let declaration = self.templates[template].declaration.clone();
        let mut unknown = Vec::from_iter(arguments.iter().filter(|argument| !argument.is_tunnel));
        for parameter in declaration.element.elements().filter(|child| child.is("param")) {
            self.meter.spend(8 + unknown.len() as u64)?;
            if parameter.is_set("tunnel")? {
                continue;
            }
            let name = parameter.required_name()?;
            let symbol = self.symbol(name.clone());
            let is_passed =
                unknown.extract_if(.., |argument| argument.symbol == symbol).count() > 0;
            if !is_passed && parameter.is_set("required")? {
                return Err(fault!(XTSE0690, "the template needs the parameter ${name}"));
            }
        }
        let Some(argument) = unknown.first() else { return Ok(()) };
        let name = self
            .program
            .symbols
            .get_index(argument.symbol.0)
            .map(|(name, ())| name.to_string())
            .unwrap_or_default();
        Err(fault!(XTSE0680, "the template has no parameter ${name}").at_site(argument.site))
    }

    pub(super) fn apply_templates(&mut self, element: &Element) -> Outcome<Kind> {
        let mode = match element.attribute("mode").map(trimmed) {
            Some("#current") => None,
            Some("#unnamed") => Some(self.mode_named(None)?),
            None | Some("#default") => Some(self.mode_named(element.scope().default_mode())?),
            Some(name) => {
                let name = element.read_name(name)?;
                if crate::namespaces::is_reserved(name.uri()) {
                    return Err(fault!(
                        XTSE0080,
                        "the name {name} is in a namespace that is reserved"
                    ));
                }
                Some(self.mode_named(Some(&name))?)
            }
        };
        let apply = ApplyTemplates {
            select: self.optional_expression(element, "select")?.map(Box::new),
            mode,
            sort_keys: self.sort_keys(element.elements().filter(|child| child.is("sort")))?,
            arguments: self.arguments_among(element, &["with-param", "sort"])?,
        };
        Ok(Kind::ApplyTemplates(Box::new(apply), Position::Inner))
    }

    pub(super) fn evaluate(&mut self, element: &Element) -> Outcome<Kind> {
        Ok(Kind::Evaluate(Box::new(Evaluate {
            xpath: self.expression(element, "xpath")?,
            required_type: self.declared_type(element)?,
            base_uri: self.optional_template(element, "base-uri")?,
            context_item: self.optional_expression(element, "context-item")?,
            namespace_context: self.optional_expression(element, "namespace-context")?,
            schema_aware: self.flag_template(element, "schema-aware")?,
            with_params: self.optional_expression(element, "with-params")?,
            arguments: self.arguments_among(element, &["with-param", "fallback"])?,
        })))
    }
}
