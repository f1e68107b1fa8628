//! From the [source](crate::source) of a stylesheet to its [`Program`].
//!
//! First each package *declares* what it has, which gives each template, function and variable its number. Once it
//! is known what overrides what, their bodies are compiled. So a name in a body is a number when it runs.

mod calls;
mod components;
mod control;
mod declarations;
mod effects;
mod formats;
mod instructions;
mod modes;
mod nodes;
mod packages;
mod patterns;
mod precedence;
mod signatures;
mod tails;
mod versions;
mod visibility;

use std::rc::Rc;
use std::sync::Arc;

use quick_sax::Error;
use quick_xpath::engine::{
    Charge, Extent, HostFunction, Meter, Op, Outcome, SequenceType, Settings, Source, parse_type,
};

use self::components::{Component, PackageScope, Pending};
use crate::expressions::Frame;
use crate::functions::StaticContext;
use crate::name::{Expanded, Name};
use crate::namespaces;
use crate::program::{Expression, Program, Symbol, ValueTemplate};
use crate::read::Stored;
use crate::source::{Element, Setup};
use crate::trail::Trailed;

struct Compiler<'c> {
    setup: &'c Setup,
    meter: Meter,
    program: Program,
    /// One for each of the program's packages.
    packages: Vec<PackageScope>,
    components: Vec<Component>,
    /// What has a number but no body yet. Each list is in the order of the program's.
    templates: Vec<Pending>,
    functions: Vec<(Pending, Arc<HostFunction>)>,
    globals: Vec<Pending>,
    attribute_sets: Vec<Vec<Pending>>,
    next_precedence: u32,
    /// Whether a function of the packages so far may have effects. Then all count so, since any may call that one.
    functions_have_effects: bool,
    here: Here,
    /// For the memory of the modules.
    charges: Vec<Charge>,
}

/// Where the compiler is.
struct Here {
    package: usize,
    frame: Frame,
    /// The component that `xsl:original` means.
    original: Option<usize>,
    /// The global variable that is being compiled, which cannot use itself.
    own_global: Option<Name>,
    /// The variable that `func:result` sets.
    function_result: Option<quick_xpath::engine::Variable>,
    /// The innermost `xsl:iterate`.
    iteration: Option<control::Iteration>,
}

impl Here {
    fn in_package(package: usize) -> Self {
        Here {
            package,
            frame: Frame::new(),
            original: None,
            own_global: None,
            function_result: None,
            iteration: None,
        }
    }
}

pub(crate) fn compile(principal: &Stored, setup: &Setup) -> Result<Program, Error> {
    let limits = setup.common.limits.unwrap_or_default();
    let mut compiler = Compiler {
        setup,
        meter: Meter::new(limits),
        program: Program::default(),
        packages: Vec::new(),
        components: Vec::new(),
        templates: Vec::new(),
        functions: Vec::new(),
        globals: Vec::new(),
        attribute_sets: Vec::new(),
        next_precedence: 0,
        functions_have_effects: false,
        here: Here::in_package(0),
        charges: Vec::new(),
    };
    match compiler.compile_all(principal) {
        Ok(()) => Ok(compiler.program),
        Err(fault) => Err(fault.into_report(&compiler.program.sites, &[], &limits)),
    }
}

impl Compiler<'_> {
    fn compile_all(&mut self, principal: &Stored) -> Outcome<()> {
        self.add_package(principal, &mut Vec::new())?;
        self.link()?;
        self.compile_bodies()?;
        self.program.modes.iter_mut().for_each(crate::program::Mode::index);
        Ok(())
    }

    fn package(&self) -> &PackageScope {
        &self.packages[self.here.package]
    }

    fn package_mut(&mut self) -> &mut PackageScope {
        &mut self.packages[self.here.package]
    }

    fn settings(&self, element: &Element) -> Arc<Settings> {
        let scope = element.scope();
        let package = self.package();
        let context = || {
            StaticContext::new(
                self.here.package,
                package.functions.clone(),
                scope.bindings().clone(),
                scope.forgives(),
            )
        };
        scope.settings(|| scope.new_settings(&package.common, context())).clone()
    }

    fn symbol(&mut self, name: Name) -> Symbol {
        Symbol(self.program.symbols.insert_full(name, ()).0)
    }

    /// Lets some work compile with the variables and the functions that are in scope here.
    fn with_names<T>(
        &mut self,
        work: impl FnOnce(
            &mut Frame,
            crate::expressions::Globals<'_>,
            Option<&Arc<HostFunction>>,
            &mut Meter,
        ) -> Outcome<T>,
    ) -> Outcome<T> {
        let Here { package, frame, original, own_global, .. } = &mut self.here;
        let original = original.map(|original| &self.components[original]);
        let in_package = &self.program.packages[*package].globals;
        let pending = &self.globals;
        let globals = |name: Expanded<'_>| {
            let index = if name == Expanded(namespaces::XSLT, "original") {
                original.filter(|original| original.sort == components::Sort::Variable)?.index
            } else {
                *in_package
                    .get(&name)
                    .filter(|_| own_global.as_ref().is_none_or(|own| own.expanded() != name))?
            };
            Some(pending[index].declaration.value.clone().map_or(Op::Global(index), Op::Literal))
        };
        let function =
            original.filter(|original| matches!(original.sort, components::Sort::Function(_)));
        work(
            frame,
            &globals,
            function.map(|original| &self.functions[original.index].1),
            &mut self.meter,
        )
    }

    fn expression_of(&mut self, text: &Arc<str>, element: &Element) -> Outcome<Expression> {
        let source = Source::new(text.clone(), self.settings(element));
        let compiled = self.with_names(|frame, globals, original, meter| {
            frame.compile(&source, Extent::Whole, globals, original, meter)
        });
        compiled.map(|(expression, _)| expression).map_err(|fault| fault.at_site(element.site()))
    }

    /// That of an attribute which the element must have.
    fn expression(&mut self, element: &Element, attribute: &str) -> Outcome<Expression> {
        self.expression_of(element.required(attribute)?, element)
    }

    fn optional_expression(
        &mut self,
        element: &Element,
        attribute: &str,
    ) -> Outcome<Option<Expression>> {
        element.shared(attribute).map(|text| self.expression_of(text, element)).transpose()
    }

    fn value_template_of(&mut self, text: &Arc<str>, element: &Element) -> Outcome<ValueTemplate> {
        if !text.contains(['{', '}']) {
            return Ok(ValueTemplate::Fixed(text.clone()));
        }
        let source = Source::new(text.clone(), self.settings(element));
        let compiled = self.with_names(|frame, globals, original, meter| {
            frame.value_template(&source, globals, original, meter)
        });
        compiled.map_err(|fault| fault.at_site(element.site()))
    }

    fn value_template(&mut self, element: &Element, attribute: &str) -> Outcome<ValueTemplate> {
        self.value_template_of(element.required(attribute)?, element)
    }

    fn optional_template(
        &mut self,
        element: &Element,
        attribute: &str,
    ) -> Outcome<Option<ValueTemplate>> {
        element.shared(attribute).map(|text| self.value_template_of(text, element)).transpose()
    }

    /// For an attribute that is one of some words. If it has no braces, that is checked now.
    fn template_among(
        &mut self,
        element: &Element,
        attribute: &str,
        words: &[&str],
    ) -> Outcome<Option<ValueTemplate>> {
        let template = self.optional_template(element, attribute)?;
        if template.as_ref().is_some_and(|template| template.as_fixed().is_some()) {
            element.choice(attribute, &Vec::from_iter(words.iter().map(|&word| (word, ()))))?;
        }
        Ok(template)
    }

    fn flag_template(
        &mut self,
        element: &Element,
        attribute: &str,
    ) -> Outcome<Option<ValueTemplate>> {
        self.template_among(element, attribute, &["yes", "no", "true", "false", "1", "0"])
    }

    /// The type in its attribute `as`.
    fn declared_type(&mut self, element: &Element) -> Outcome<Option<SequenceType>> {
        let Some(text) = element.shared("as") else { return Ok(None) };
        let source = Source::new(text.clone(), self.settings(element));
        parse_type(&source, &self.meter)
            .map(Some)
            .map_err(|fault| fault.in_source(text).at_site(element.site()))
    }

    /// The declarations of the package that is being compiled that are such elements, from the least precedence on.
    fn declarations(&self, keywords: &[&str]) -> Vec<Rc<crate::source::Declaration>> {
        let all = self.package().declarations.iter();
        all.filter(|declaration| keywords.contains(&declaration.element.keyword()))
            .cloned()
            .collect()
    }
}
