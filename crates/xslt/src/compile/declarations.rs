//! The bodies of templates, functions, global variables, attribute sets, keys and accumulators.

use std::sync::Arc;

use quick_sax::error::Quoted;
use quick_xpath::engine::{Occurrence, Outcome};

use super::components::{Pending, described};
use super::precedence::Namesakes;
use super::visibility::Visibility;
use super::{Compiler, Here, tails};
use crate::code::Code;
use crate::name::Name;
use crate::program::{
    Accumulator, AccumulatorRule, AttributeSet, Body, ContextItem, Definition, ExtensionFunction,
    Function, Global, Header, Instruction, Key, Kind, Need, Supply, Template, Value,
};
use crate::run::collation_named;
use crate::source::{Child, Element};
use crate::trail::Trailed;

impl Compiler<'_> {
    pub(super) fn compile_bodies(&mut self) -> Outcome<()> {
        for index in 0..self.templates.len() {
            let template = self.compile_one(&self.templates[index].clone(), Self::template)?;
            self.program.templates.push(template);
        }
        for index in 0..self.functions.len() {
            let function = self.compile_one(&self.functions[index].0.clone(), Self::function)?;
            self.program.functions.push(function);
        }
        for index in 0..self.globals.len() {
            let global = self.compile_one(&self.globals[index].clone(), Self::global)?;
            self.program.globals.push(global);
        }
        for parts in self.attribute_sets.clone() {
            let set = self.compile_one(&parts[0], |compiler, _| compiler.attribute_set(&parts))?;
            self.program.attribute_sets.push(set);
        }
        self.check_attribute_sets()?;
        for package in self.packages_in_order_of_their_names() {
            self.here = Here::in_package(package);
            self.compile_keys_and_accumulators()?;
            self.compile_context_item()?;
        }
        // A rule for `#all` is also for a mode that only an instruction names, so the rules come last.
        for index in 0..self.templates.len() {
            let pending = self.templates[index].clone();
            if pending.declaration.element.has("match") {
                self.compile_one(&pending, |compiler, pending| compiler.add_rules(index, pending))?;
            }
        }
        Ok(())
    }

    /// A package numbers its keys and accumulators after those that it uses have done so.
    fn packages_in_order_of_their_names(&self) -> Vec<usize> {
        let mut numbers = Vec::from_iter(0..self.packages.len());
        numbers.sort_by_key(|&number| {
            self.packages[number].declarations.first().map(|declaration| declaration.precedence)
        });
        numbers
    }

    fn compile_one<T>(
        &mut self,
        pending: &Pending,
        compile: impl FnOnce(&mut Self, &Pending) -> Outcome<T>,
    ) -> Outcome<T> {
        self.here = Here { original: pending.original, ..Here::in_package(pending.package) };
        compile(self, pending).map_err(|fault| fault.at_site(pending.declaration.element.site()))
    }

    /// Call it once the body is compiled.
    fn header(&self, label: String, element: &Element) -> Header {
        Header { label: label.into(), site: element.site(), slots: self.here.frame.slots() }
    }

    fn label_of(&self, element: &Element) -> Outcome<String> {
        if let Some(key) = self.key_of(element)? {
            return Ok(described(&key));
        }
        let mode = element.attribute("mode").map(|mode| format!(" in the mode {}", Quoted(mode)));
        Ok(format!(
            "the template for {}{}",
            Quoted(element.attribute("match").unwrap_or_default()),
            mode.unwrap_or_default()
        ))
    }

    /// An abstract component has none, and fails if it is used without having been overridden.
    fn body_unless_abstract(&mut self, element: &Element, children: &[Child]) -> Outcome<Body> {
        if Visibility::of(element)? != Some(Visibility::Abstract) {
            return self.body(element, children);
        }
        if let Some(child) = children.first() {
            return Err(element.cannot_hold(child));
        }
        let fault =
            fault!(XTDE3052, "{} is abstract, and nothing overrides it", self.label_of(element)?);
        Ok([Instruction { kind: Kind::Fail(fault), site: element.site() }].into())
    }

    fn template(&mut self, pending: &Pending) -> Outcome<Template> {
        let element = &pending.declaration.element;
        let (has_match, has_name) = (element.has("match"), element.has("name"));
        if !has_match && !has_name {
            return Err(fault!(XTSE0500, "a template needs a match or a name"));
        }
        if !element.scope().forgives()
            && (!has_match && (element.has("mode") || element.has("priority"))
                || !has_name && element.has("visibility"))
        {
            return Err(fault!(
                XTSE0500,
                "a template's mode and priority need a match, and its visibility a name"
            ));
        }
        let (context_item, children) = match element.children() {
            [Child::Element(first), rest @ ..] if first.is("context-item") => {
                (Some(self.context_item(first)?), rest)
            }
            all => (None, all),
        };
        if !has_name && context_item.as_ref().is_some_and(|wanted| wanted.need == Need::Absent) {
            return Err(fault!(XTSE0020, "a template without a name always has a context item"));
        }
        let (parameters, _) = self.parameters(element, children)?;
        // A call of an abstract template fails as such, whatever it passes.
        let is_abstract = Visibility::of(element)? == Some(Visibility::Abstract);
        let parameters = if is_abstract { Default::default() } else { parameters };
        let mut body = self.body_unless_abstract(element, &pending.declaration.body.take())?;
        let result_type = self.declared_type(element)?;
        if result_type.is_none() {
            tails::mark_in_template(&mut body);
        }
        Ok(Template {
            header: self.header(self.label_of(element)?, element),
            context_item: context_item.map(Box::new),
            parameters,
            body,
            result_type,
        })
    }

    pub(super) fn context_item(&mut self, element: &Element) -> Outcome<ContextItem> {
        element.check_empty()?;
        let need = element.choice(
            "use",
            &[("required", Need::Required), ("optional", Need::Optional), ("absent", Need::Absent)],
        )?;
        let required_type = self.declared_type(element)?;
        if required_type.as_ref().is_some_and(|wanted| wanted.occurrence() != Occurrence::Once) {
            return Err(element.wrong_value("as", "the type of one item"));
        }
        if need == Some(Need::Absent) && required_type.is_some() {
            let code = if element.is("context-item") { Code::XTSE3088 } else { Code::XTSE3089 };
            return Err(quick_xpath::engine::Fault::new(
                code.into(),
                "a context item that is absent can have no type".to_owned(),
            )
            .at_site(element.site()));
        }
        Ok(ContextItem { need: need.unwrap_or_default(), required_type })
    }

    fn compile_context_item(&mut self) -> Outcome<()> {
        let mut known: Option<(ContextItem, crate::trail::Site)> = None;
        for declaration in self.declarations(&["global-context-item"]) {
            let site = declaration.element.site();
            let own = self.context_item(&declaration.element)?;
            let is_in_same_module = |other| {
                self.program
                    .sites
                    .location(other)
                    .is_in_same_text(self.program.sites.location(site))
            };
            if known
                .as_ref()
                .is_some_and(|(other, other_site)| *other != own || is_in_same_module(*other_site))
            {
                return Err(
                    fault!(XTSE3087, "there is another xsl:global-context-item").at_site(site)
                );
            }
            if self.here.package > 0 && own.need == Need::Required {
                return Err(fault!(XTTE0590, "a package that is used has no global context item")
                    .at_site(site));
            }
            known = Some((own, site));
        }
        if let Some((context_item, _)) = known.filter(|_| self.here.package == 0) {
            self.program.entries.context_item = context_item;
        }
        Ok(())
    }

    fn function(&mut self, pending: &Pending) -> Outcome<Function> {
        let element = &pending.declaration.element;
        let is_extension = element.is("func:function");
        let (parameters, children) = self.parameters(element, element.children())?;
        let extension = is_extension
            .then(|| ExtensionFunction { parameters, result: self.here.frame.reserve() });
        self.here.function_result = extension.as_ref().map(|extension| extension.result);
        let mut body = self.body_unless_abstract(element, children)?;
        tails::mark_in_function(&mut body, is_extension);
        let overrides = [element.flag("override")?, element.flag("override-extension-function")?];
        if matches!(overrides, [Some(one), Some(other)] if one != other) {
            return Err(
                element.wrong_value("override", "the same as for override-extension-function")
            );
        }
        let is_maybe =
            element.attribute("new-each-time").is_some_and(|value| value.trim() == "maybe");
        let is_same_each_time = !is_maybe && element.flag("new-each-time")? == Some(false);
        Ok(Function {
            result_type: self.declared_type(element)?,
            is_cached: element.is_set("cache")? || is_same_each_time,
            header: self.header(self.label_of(element)?, element),
            body,
            extension,
        })
    }

    fn global(&mut self, pending: &Pending) -> Outcome<Global> {
        let element = &pending.declaration.element;
        let name = element.required_name()?;
        let is_parameter = element.is("param") && pending.declaration.value.is_none();
        if element.is("param") && element.is_set("tunnel")? {
            return Err(element.wrong_value("tunnel", "no, since the parameter is global,"));
        }
        self.here.own_global = Some(name.clone());
        let definition = match &pending.declaration.value {
            Some(value) => {
                Definition { value: Value::Constant(Box::new(value.clone())), required_type: None }
            }
            None if Visibility::of(element)? == Some(Visibility::Abstract)
                && !element.has("select") =>
            {
                Definition {
                    value: Value::Supplied(Supply::Content(
                        self.body_unless_abstract(element, element.children())?,
                    )),
                    required_type: None,
                }
            }
            None if Visibility::of(element)? == Some(Visibility::Abstract) => {
                return Err(fault!(XTSE0010, "an abstract variable can have no select"));
            }
            None => self.definition(element)?,
        };
        // A declaration that another outranks is never used.
        let is_in_force = self.program.packages[pending.package].globals.get(&name)
            == Some(&self.program.globals.len());
        let is_required = is_parameter && self.is_required(element)? && is_in_force;
        let header = self.header(self.label_of(element)?, element);
        Ok(Global {
            header,
            name,
            definition,
            is_parameter,
            is_required,
            has_focus: pending.package == 0,
        })
    }

    fn attribute_set(&mut self, declarations: &[Pending]) -> Outcome<AttributeSet> {
        let mut parts = Vec::new();
        for element in declarations.iter().map(|pending| &pending.declaration.element) {
            element.check_children(&["attribute"])?;
            element.flag("streamable")?;
            let used =
                self.attribute_sets_of(element).map_err(|fault| fault.at_site(element.site()))?;
            parts.push((used, self.body_unless_abstract(element, element.children())?));
        }
        let first = &declarations[0].declaration.element;
        Ok(AttributeSet { header: self.header(self.label_of(first)?, first), parts: parts.into() })
    }

    /// No attribute set may use itself. Those that use no others are taken away, until none or a circle is left.
    fn check_attribute_sets(&self) -> Outcome<()> {
        let sets = &self.program.attribute_sets;
        let mut users = vec![Vec::new(); sets.len()];
        let mut unsettled = vec![0_usize; sets.len()];
        for (user, set) in sets.iter().enumerate() {
            for &used in set.parts.iter().flat_map(|(used, _)| used) {
                users[used].push(user);
                unsettled[user] += 1;
            }
        }
        let mut settled = Vec::from_iter((0..sets.len()).filter(|&set| unsettled[set] == 0));
        while let Some(set) = settled.pop() {
            for &user in &users[set] {
                unsettled[user] -= 1;
                settled.extend((unsettled[user] == 0).then_some(user));
            }
        }
        match unsettled.iter().position(|&count| count > 0).map(|set| &sets[set].header) {
            Some(header) => Err(fault!(XTSE0720, "{} uses itself, or one that does", header.label)
                .at_site(header.site)),
            None => Ok(()),
        }
    }

    fn compile_keys_and_accumulators(&mut self) -> Outcome<()> {
        let package = self.here.package;
        for (name, namesakes) in Namesakes::of(self.declarations(&["key"]))? {
            self.here = Here::in_package(package);
            let key = self.key(name, &namesakes)?;
            self.program.keys.push(key);
        }
        for namesakes in Namesakes::of(self.declarations(&["accumulator"]))?.values() {
            self.here = Here::in_package(package);
            let element = namesakes.only(Code::XTSE3350)?;
            let accumulator =
                self.accumulator(element).map_err(|fault| fault.at_site(element.site()))?;
            self.program.accumulators.push(accumulator);
        }
        Ok(())
    }

    fn key(&mut self, name: Option<Name>, namesakes: &Namesakes) -> Outcome<Key> {
        let mut parts = Vec::new();
        let mut shared: Option<(String, bool)> = None;
        let mut collation = Default::default();
        for element in namesakes.elements() {
            let settings = self.settings(element);
            let uri = element
                .attribute("collation")
                .map(|uri| settings.absolute(uri))
                .or(settings.collation_uri.clone());
            let uri = uri.unwrap_or_else(|| quick_xpath::engine::CODEPOINT_COLLATION.to_owned());
            collation = collation_named(&uri, &settings, Code::XTSE1210)
                .map_err(|fault| fault.at_site(element.site()))?;
            let own = (uri, element.is_set("composite")?);
            let fault = match shared.replace(own.clone()) {
                _ if element.has("use") != element.children().is_empty() => {
                    fault!(XTSE1205, "a key needs either the attribute use or content")
                }
                Some((uri, _)) if uri != own.0 => {
                    fault!(XTSE1220, "the declarations of one key must have one collation")
                }
                Some((_, is_composite)) if is_composite != own.1 => {
                    fault!(XTSE1222, "the declarations of one key must all be composite, or none")
                }
                _ => {
                    parts.push((
                        self.pattern(element, "match")?,
                        self.supply_in(element, "use", element.children(), Code::XTSE1205)?,
                    ));
                    continue;
                }
            };
            return Err(fault.at_site(element.site()));
        }
        let first = &namesakes.all()[0].element;
        let name = name.map_or_else(|| first.required_name(), Ok)?;
        Ok(Key {
            header: self.header(format!("the key {name}"), first),
            parts: parts.into(),
            collation,
            is_composite: shared.is_some_and(|(_, is_composite)| is_composite),
            compares_strings: namesakes.elements().any(|element| element.scope().forgives()),
        })
    }

    fn accumulator(&mut self, element: &Element) -> Outcome<Accumulator> {
        element.check_children(&["accumulator-rule"])?;
        element.flag("streamable")?;
        if element.children().is_empty() {
            return Err(fault!(XTSE0010, "an accumulator needs a rule"));
        }
        let initial = Supply::Select(Box::new(self.expression(element, "initial-value")?));
        let mut rules = Vec::new();
        for rule in element.elements() {
            let pattern = self.pattern(rule, "match")?;
            let mark = self.here.frame.mark();
            self.here.frame.bind(Name::of("", "value"));
            let value = self.supply(rule, Code::XTSE0010)?;
            self.here.frame.leave(mark);
            rules.push(AccumulatorRule {
                pattern,
                is_at_end: rule.choice("phase", &[("start", false), ("end", true)])? == Some(true),
                value,
            });
        }
        let label: Arc<str> = format!("the accumulator {}", element.required_name()?).into();
        Ok(Accumulator {
            required_type: self.declared_type(element)?,
            header: self.header(label.to_string(), element),
            initial,
            rules: rules.into(),
        })
    }
}
