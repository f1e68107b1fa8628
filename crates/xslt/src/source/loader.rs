//! §3.11: the modules of one package, and the precedence of their declarations.

use std::cell::Cell;
use std::collections::HashSet;
use std::rc::Rc;
use std::sync::Arc;

use quick_sax::ErrorKind;
use quick_sax::error::Quoted;
use quick_sax::resolve::resolve_uri;
use quick_sax::syntax::{is_blank, trimmed};
use quick_xpath::engine::{Charge, Fault, Meter, Outcome, Sequence, Settings, as_url};

use super::reader::{Tags, read_module};
use super::statics::Static;
use super::{Child, Element, Scope};
use crate::code::Code;
use crate::name::{Name, Table};
use crate::namespaces;
use crate::read::{self, Resolver, Stored};
use crate::trail::{Sites, Trailed};

/// A module takes about so many times its size once it is read and compiled.
const GROWTH: usize = 12;

/// What the caller gives for compiling.
#[derive(Clone, Default)]
pub(crate) struct Setup {
    /// The settings that all expressions share: the caller's functions and collations, and the limits.
    pub(crate) common: Settings,
    pub(crate) resolver: Option<Resolver>,
    pub(crate) parser: quick_dom::Parser,
    /// By their names as the caller has written them.
    pub(crate) static_parameters: Vec<(String, Sequence<'static>)>,
    pub(crate) packages: Vec<Stored>,
    pub(crate) has_assertions: bool,
    pub(crate) lists_folders: bool,
}

/// A child of the root of a module.
pub(crate) struct Declaration {
    pub(crate) element: Element,
    /// Within its package it counts from 0.
    pub(crate) precedence: u32,
    /// The least precedence among the modules that its own imports.
    pub(crate) least_imported: u32,
    /// That of a static variable or parameter.
    pub(crate) value: Option<Sequence<'static>>,
    /// The children of a template after its parameters. They are taken when it is compiled, so that their memory
    /// serves the next ones.
    pub(crate) body: Cell<Vec<Child>>,
}

impl Declaration {
    pub(crate) fn new(mut element: Element, precedence: u32, least_imported: u32) -> Self {
        let body = if element.is("template") { element.take_body() } else { Vec::new() };
        Declaration { element, precedence, least_imported, value: None, body: Cell::new(body) }
    }
}

/// A package whose modules have been read.
pub(crate) struct Loaded {
    /// The root of its principal module, without its children.
    pub(crate) root: Element,
    /// In the order in which they are written.
    pub(crate) declarations: Vec<Declaration>,
    /// How many different precedences they have.
    pub(crate) levels: u32,
    pub(crate) charge: Charge,
}

pub(crate) struct Loader<'l> {
    pub(super) setup: &'l Setup,
    pub(super) meter: &'l mut Meter,
    pub(super) tags: Tags,
    pub(super) statics: Table<Name, Static>,
    /// A *level* is a module with those that it includes. These are being read, from the principal one on.
    pub(super) open_levels: Vec<usize>,
    sites: &'l mut Sites,
    modules: &'l mut Vec<Stored>,
    /// The addresses of the modules that are being read, each with whether it was imported.
    open_modules: Vec<(String, bool)>,
    /// For each level, the least precedence among its imports, and its own once that is known.
    levels: Vec<(u32, u32)>,
    next_precedence: u32,
    /// Each has the index of its level as its precedence, until all are read.
    declarations: Vec<Declaration>,
    /// What `input-type-annotations` has said so far.
    strips_types: Option<bool>,
    /// Whether the principal module is of version 1.0.
    follows_xsltproc: bool,
    /// The namespaces that the modules of the innermost level have excluded so far.
    excluded: HashSet<Arc<str>>,
    charge: Charge,
}

impl<'l> Loader<'l> {
    pub(crate) fn new(
        setup: &'l Setup,
        meter: &'l mut Meter,
        sites: &'l mut Sites,
        modules: &'l mut Vec<Stored>,
    ) -> Self {
        Loader {
            setup,
            meter,
            tags: Tags::default(),
            statics: Table::default(),
            open_levels: Vec::new(),
            sites,
            modules,
            open_modules: Vec::new(),
            levels: Vec::new(),
            next_precedence: 0,
            declarations: Vec::new(),
            strips_types: None,
            follows_xsltproc: false,
            excluded: HashSet::new(),
            charge: Charge::default(),
        }
    }

    /// The root of a module as it is written, with none of its attributes looked at.
    pub(crate) fn root_of(&mut self, module: &Stored) -> Outcome<Element> {
        self.meter.spend(1024 + module.len() as u64)?;
        self.charge.add(1024 + GROWTH * module.len());
        self.meter.make_room(0)?;
        let root = read_module(
            module,
            &mut self.tags,
            self.sites,
            self.setup.resolver.as_ref(),
            *self.meter.limits(),
        );
        // The error keeps its kind and its place in the module.
        root.map_err(|error| {
            let code =
                quick_xpath::ErrorCode::from(quick_xpath::engine::Code::from(Code::XTSE0165));
            error.retold(error.kind(), &format!("{code}: "), "").with_quoted_cause(code).into()
        })
    }

    pub(crate) fn load(mut self, principal: &Stored) -> Outcome<Loaded> {
        self.modules.push(principal.clone());
        self.open_modules.push((principal.url().unwrap_or_default().to_owned(), false));
        let root = self.root_of(principal)?;
        let root = self.in_new_level(|loader| loader.add_module(root, principal.url()))?;
        for declaration in &mut self.declarations {
            (declaration.least_imported, declaration.precedence) =
                self.levels[declaration.precedence as usize];
        }
        Ok(Loaded {
            root,
            declarations: self.declarations,
            levels: self.next_precedence,
            charge: self.charge,
        })
    }

    pub(super) fn pay_for_copy_of(&mut self, scope: &Scope) -> Outcome<()> {
        self.meter.spend(8 * scope.size() as u64)?;
        self.charge.add(160 * scope.size());
        self.meter.make_room(0)
    }

    /// A level has a higher precedence than all that it imports, and than all that were finished before.
    fn in_new_level<T>(&mut self, read: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        let level = self.levels.len();
        self.levels.push((self.next_precedence, 0));
        self.open_levels.push(level);
        let outer_excluded = std::mem::take(&mut self.excluded);
        let outcome = read(self)?;
        self.excluded = outer_excluded;
        self.open_levels.pop();
        self.levels[level].1 = self.next_precedence;
        self.next_precedence += 1;
        Ok(outcome)
    }

    fn add_module(&mut self, mut root: Element, url: Option<&str>) -> Outcome<Element> {
        if !matches!(root.keyword(), "stylesheet" | "transform" | "package") {
            root = self.in_template(root)?;
        }
        let children = root.take_children();
        if !self.prepare_alone(&mut root, &Rc::new(Scope::of_module(url)))? {
            return Ok(root);
        }
        let strips_types = root
            .choice(
                "input-type-annotations",
                &[("strip", Some(true)), ("preserve", Some(false)), ("unspecified", None)],
            )?
            .flatten();
        if strips_types.is_some_and(|own| self.strips_types.replace(own) == Some(!own)) {
            return Err(fault!(
                XTSE0265,
                "one module says to strip type annotations, and another to preserve them"
            )
            .at_site(root.site));
        }
        if self.open_modules.len() == 1 {
            self.follows_xsltproc = root.scope.forgives();
        }
        self.share_exclusions(&mut root)?;
        for child in children {
            match child {
                Child::Element(element) => {
                    let site = element.site;
                    let is_include = element.is("include");
                    self.add_declaration(element, &root).map_err(|fault| fault.at_site(site))?;
                    if is_include {
                        self.share_exclusions(&mut root)?;
                    }
                }
                Child::Text(text) if is_blank(&text) => {}
                Child::Text(text) => {
                    return Err(fault!(
                        XTSE0120,
                        "the text {} cannot stand in {}",
                        Quoted(&text),
                        root.name()
                    )
                    .at_site(root.site));
                }
            }
        }
        Ok(root)
    }

    /// For xsltproc, the `exclude-result-prefixes` of a module holds in all that comes after it in its level. DocBook's
    /// `profile-docbook.xsl` counts on that, or its `<html>` would declare DocBook's namespace.
    fn share_exclusions(&mut self, root: &mut Element) -> Outcome<()> {
        if !self.follows_xsltproc || !root.scope.forgives() {
            return Ok(());
        }
        self.meter.spend(root.scope.size() as u64)?;
        self.excluded.extend(root.scope.excluded().iter().cloned());
        if let Some(scope) = root.scope.also_excluding(&self.excluded) {
            self.pay_for_copy_of(&scope)?;
            root.scope = Rc::new(scope);
        }
        Ok(())
    }

    /// §3.8: a module that is just a literal element stands for a template that matches `/`.
    fn in_template(&mut self, root: Element) -> Outcome<Element> {
        if root.is_xslt() {
            return Err(fault!(
                XTSE0010,
                "expected xsl:stylesheet, xsl:transform or xsl:package, found {}",
                root.name()
            )
            .at_site(root.site));
        }
        let Some(version) = root.standard("version").map(Arc::<str>::from) else {
            return Err(fault!(
                XTSE0150,
                "this is no stylesheet: its root {} is not xsl:stylesheet, and has no xsl:version",
                root.name()
            )
            .at_site(root.site));
        };
        let mut around = |name: &str, attribute: (&str, Arc<str>), inner: Element| Element {
            tag: self.tags.of(namespaces::XSLT, name),
            attributes: vec![(self.tags.of("", attribute.0), attribute.1)],
            declared: Vec::new(),
            entity: None,
            site: inner.site,
            scope: inner.scope.clone(),
            children: vec![Child::Element(inner)],
        };
        let template = around("xsl:template", ("match", "/".into()), root);
        Ok(around("xsl:stylesheet", ("version", version), template))
    }

    fn add_declaration(&mut self, mut element: Element, root: &Element) -> Outcome<()> {
        if !element.is_xslt() && !element.is("func:function") {
            // Any other namespace is for the stylesheet's own data.
            if element.name().uri().is_empty() && !root.scope.forgives() {
                return Err(fault!(
                    XTSE0130,
                    "{} is at the top of the stylesheet, so it needs a namespace",
                    element.name()
                ));
            }
            return Ok(());
        }
        let is_known = element.definition().is_some_and(|definition| definition.is_declaration())
            || element.is("expose") && root.is("package");
        if !is_known {
            let mut scope = root.scope.inside(&element);
            scope.read_version_and_namespace(&element)?;
            if scope.is_forwards_compatible() || !self.prepare(&mut element, &root.scope)? {
                return Ok(());
            }
            return Err(root.cannot_hold(&Child::Element(element)));
        }
        if !self.prepare(&mut element, &root.scope)? {
            return Ok(());
        }
        let level = *self.open_levels.last().expect("a module is in a level");
        let value = match element.keyword() {
            "include" => return self.follow(&element, false),
            "import" => return self.in_new_level(|loader| loader.follow(&element, true)),
            "use-package" if self.open_levels.len() > 1 => {
                return Err(fault!(
                    XTSE3008,
                    "xsl:use-package cannot stand in a module that is imported"
                ));
            }
            "variable" | "param" if element.is_set("static")? => {
                Some(self.declare_static(&element, level)?)
            }
            _ => None,
        };
        self.declarations.push(Declaration { value, ..Declaration::new(element, level as u32, 0) });
        Ok(())
    }

    /// Reads the module that an `xsl:include` or an `xsl:import` names.
    fn follow(&mut self, element: &Element, is_import: bool) -> Outcome<()> {
        element.check_empty()?;
        self.meter.descend_in("the chain of modules")?;
        let href = trimmed(element.required("href")?);
        let whole_url = as_url(
            &element
                .scope
                .base_uri()
                .map_or_else(|| href.to_owned(), |base| resolve_uri(&base, href)),
        );
        if let Some(index) = self.open_modules.iter().position(|(open, _)| *open == whole_url) {
            let has_import = is_import
                || self.open_modules[index + 1..].iter().any(|&(_, is_imported)| is_imported);
            let code = if has_import { Code::XTSE0210 } else { Code::XTSE0180 };
            return Err(Fault::new(code.into(), format!("{} leads back to itself", Quoted(href))));
        }
        let (reference, fragment) =
            href.split_once('#').map_or((href, None), |(reference, id)| (reference, Some(id)));
        let url = whole_url.split('#').next().unwrap_or_default();
        let module = self.fetch(reference, url)?;
        let mut root = self.root_of(&module)?;
        if let Some(id) = fragment {
            root = embedded(root, id, Vec::new()).ok_or_else(|| {
                fault!(XTSE0165, "{} has no stylesheet with that id", Quoted(href))
            })?;
        }
        if root.is("package") || !root.is_xslt() && root.standard("version").is_none() {
            return Err(fault!(XTSE0165, "{} is no module of a stylesheet", Quoted(href)));
        }
        self.open_modules.push((whole_url.clone(), is_import));
        self.add_module(root, module.url().or(Some(url)))?;
        self.open_modules.pop();
        Ok(())
    }

    fn fetch(&mut self, reference: &str, url: &str) -> Outcome<Stored> {
        self.meter.spend(self.modules.len() as u64)?;
        if let Some(known) = self.modules.iter().find(|module| module.url() == Some(url)) {
            return Ok(known.clone());
        }
        let mut resolver = self
            .setup
            .resolver
            .clone()
            .ok_or_else(|| read::reading_is_off(reference, Code::XTSE0165))?;
        let module =
            Stored::read(resolver.open(reference, url, Code::XTSE0165)?, self.meter.limits());
        let doing = format_args!("{} cannot be read", Quoted(reference)).to_string();
        let module = module.map_err(|error| {
            let doing = if error.kind() == ErrorKind::Io { &doing } else { reference };
            Fault::wrapping(error, Code::XTSE0165.into(), doing)
        })?;
        self.modules.push(module.clone());
        Ok(module)
    }
}

/// §3.12: the stylesheet with this id inside another document. It gets the namespaces that are declared around it.
fn embedded(
    mut element: Element,
    id: &str,
    mut outer: Vec<crate::name::Binding>,
) -> Option<Element> {
    outer.retain(|binding| element.declared.iter().all(|own| own.prefix != binding.prefix));
    outer.append(&mut element.declared);
    if element.attribute("id").or(element.attribute("xml:id")) == Some(id) {
        return Some(Element { declared: outer, ..element });
    }
    element.children.into_iter().find_map(|child| match child {
        Child::Element(inner) => embedded(inner, id, outer.clone()),
        Child::Text(_) => None,
    })
}
