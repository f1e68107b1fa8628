//! §3.5.3: the named things that one package can offer another, and the numbers that they get.

use std::rc::Rc;
use std::sync::Arc;

use quick_sax::syntax::words;
use quick_xpath::engine::{
    Declaration as Signature, Dependence, Fault, HostFunction, ItemType, Outcome, SequenceType,
    Settings,
};

use super::Compiler;
use super::effects::may_have_effects;
use super::visibility::Visibility;
use crate::code::Code;
use crate::functions::{Action, Functions};
use crate::name::{Binding, Name, Table};
use crate::source::{Declaration, Element};
use crate::trail::Trailed;

/// Two components may have one name if they are of different sorts.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Sort {
    Template,
    /// With its arity.
    Function(usize),
    Variable,
    AttributeSet,
    Mode,
}

pub(super) type Key = (Sort, Name);

pub(super) struct Component {
    pub(super) sort: Sort,
    /// In the program's list for its sort.
    pub(super) index: usize,
    /// A mode that is only used has none.
    pub(super) declaration: Option<Rc<Declaration>>,
    pub(super) overridden_by: Option<usize>,
}

/// A component as one package sees it.
#[derive(Clone, Copy)]
pub(super) struct Seen {
    pub(super) component: usize,
    pub(super) visibility: Visibility,
    /// Whether the package declares it, and has not taken it from another.
    pub(super) is_own: bool,
}

/// A declaration whose body is still to be compiled.
#[derive(Clone)]
pub(super) struct Pending {
    pub(super) declaration: Rc<Declaration>,
    pub(super) package: usize,
    /// The component that it overrides.
    pub(super) original: Option<usize>,
    /// Whether it stands in an `xsl:override`.
    pub(super) is_override: bool,
}

/// What the compiler knows of a package.
pub(super) struct PackageScope {
    pub(super) root: Element,
    /// From the least precedence on. The precedences are those of the whole program.
    pub(super) declarations: Vec<Rc<Declaration>>,
    pub(super) components: Table<Key, Seen>,
    pub(super) functions: Functions,
    /// What the settings of all its expressions share.
    pub(super) common: Settings,
    /// What `xsl:namespace-alias` puts in the place of a namespace.
    pub(super) aliases: Table<Arc<str>, Binding>,
    pub(super) unnamed_mode: usize,
    pub(super) has_declared_unnamed_mode: bool,
}

impl Sort {
    /// Its name in `xsl:expose` and `xsl:accept`.
    pub(super) fn keyword(self) -> &'static str {
        match self {
            Sort::Template => "template",
            Sort::Function(_) => "function",
            Sort::Variable => "variable",
            Sort::AttributeSet => "attribute-set",
            Sort::Mode => "mode",
        }
    }
}

pub(super) fn described((sort, name): &Key) -> String {
    match sort {
        Sort::Function(arity) => format!("the function {name}#{arity}"),
        Sort::Variable => format!("the variable ${name}"),
        _ => format!("the {} {name}", sort.keyword()),
    }
}

impl Compiler<'_> {
    /// The component that counts in the place of this one.
    pub(super) fn in_force(&self, mut component: usize) -> &Component {
        while let Some(other) = self.components[component].overridden_by {
            component = other;
        }
        &self.components[component]
    }

    /// The number of what a name means here.
    pub(super) fn find(&self, sort: Sort, name: &Name) -> Option<usize> {
        if name.is(crate::namespaces::XSLT, "original") {
            let original = &self.components[self.here.original?];
            return (original.sort == sort).then_some(original.index);
        }
        let seen = self.package().components.get(&(sort, name.clone()))?;
        Some(self.in_force(seen.component).index)
    }

    /// Gives each template, function, variable and attribute set of the package its number.
    pub(super) fn declare_components(&mut self) -> Outcome<()> {
        let functions = self.declarations(&["function"]);
        self.functions_have_effects |=
            functions.iter().any(|function| may_have_effects(&function.element));
        // Two of one name and precedence are an error only if no third outranks them.
        let mut twins = Table::<Key, Rc<Declaration>>::default();
        for declaration in self.declarations(&[
            "template",
            "function",
            "func:function",
            "variable",
            "param",
            "attribute-set",
        ]) {
            let pending = Pending {
                declaration: declaration.clone(),
                package: self.here.package,
                original: None,
                is_override: false,
            };
            self.declare_own(pending, &mut twins)
                .map_err(|fault| fault.at_site(declaration.element.site()))?;
        }
        let Some((key, declaration)) = twins.first() else { return Ok(()) };
        let code = match key.0 {
            Sort::Template => Code::XTSE0660,
            Sort::Function(_) => Code::XTSE0770,
            _ => Code::XTSE0630,
        };
        Err(Fault::new(code.into(), format!("{} is declared twice", described(key)))
            .at_site(declaration.element.site()))
    }

    fn declare_own(
        &mut self,
        pending: Pending,
        twins: &mut Table<Key, Rc<Declaration>>,
    ) -> Outcome<()> {
        let declaration = pending.declaration.clone();
        let key = self.key_of(&declaration.element)?;
        let earlier =
            key.as_ref().and_then(|key| Some((key, *self.package().components.get(key)?)));
        if let Some((key, seen)) = earlier {
            let component = &self.components[seen.component];
            if !seen.is_own {
                return Err(fault!(
                    XTSE3050,
                    "{} comes from a package too; put it in xsl:override, or hide the other",
                    described(key)
                ));
            }
            if self.overrides_another(component) {
                return Err(fault!(
                    XTSE3055,
                    "{} is also declared in an xsl:override",
                    described(key)
                ));
            }
            if key.0 == Sort::AttributeSet {
                self.attribute_sets[component.index].push(pending);
                return Ok(());
            }
            if component
                .declaration
                .as_ref()
                .is_some_and(|other| other.precedence == declaration.precedence)
            {
                // xsltproc takes the first of two parameters.
                if declaration.element.is("param") && declaration.element.scope().forgives() {
                    return Ok(());
                }
                twins.insert(key.clone(), declaration.clone());
            } else {
                twins.swap_remove(key);
            }
        }
        self.add_pending(pending, key).map(drop)
    }

    fn overrides_another(&self, component: &Component) -> bool {
        match component.sort {
            Sort::Template => self.templates[component.index].is_override,
            Sort::Function(_) => self.functions[component.index].0.is_override,
            Sort::Variable => self.globals[component.index].is_override,
            Sort::AttributeSet => self.attribute_sets[component.index][0].is_override,
            Sort::Mode => false,
        }
    }

    /// A template that has no name has none.
    pub(super) fn key_of(&self, element: &Element) -> Outcome<Option<Key>> {
        let Some(name) = element.own_name()? else { return Ok(None) };
        let sort = match element.keyword() {
            "template" => Sort::Template,
            "attribute-set" => Sort::AttributeSet,
            "variable" | "param" => Sort::Variable,
            _ if name.uri().is_empty() => {
                return Err(fault!(XTSE0740, "the name of the function {name} needs a prefix"));
            }
            _ => Sort::Function(Element::split_after(element.children(), "param").0.count()),
        };
        Ok(Some((sort, name)))
    }

    /// Numbers a declaration. If it has a name, the package sees it by that, and its component is given.
    pub(super) fn add_pending(
        &mut self,
        pending: Pending,
        key: Option<Key>,
    ) -> Outcome<Option<usize>> {
        let declaration = pending.declaration.clone();
        let element = &declaration.element;
        let index = match &key {
            None | Some((Sort::Template, _)) => {
                self.declare_modes_of(element, pending.is_override)?;
                self.templates.push(pending);
                self.templates.len()
            }
            Some((Sort::Function(_), name)) => {
                let function = self.function_for(element, name)?;
                self.functions.push((pending, function));
                self.functions.len()
            }
            Some((Sort::Variable, _)) => {
                self.globals.push(pending);
                self.globals.len()
            }
            Some((_, _)) => {
                self.attribute_sets.push(vec![pending]);
                self.attribute_sets.len()
            }
        };
        Ok(key.map(|key| self.add_component(key, index - 1, Some(declaration))))
    }

    pub(super) fn add_component(
        &mut self,
        key: Key,
        index: usize,
        declaration: Option<Rc<Declaration>>,
    ) -> usize {
        let component = self.components.len();
        self.components.push(Component { sort: key.0, index, declaration, overridden_by: None });
        self.package_mut()
            .components
            .insert(key, Seen { component, visibility: Visibility::Private, is_own: true });
        component
    }

    /// The function that is to get the next number, as expressions see it.
    fn function_for(&mut self, element: &Element, name: &Name) -> Outcome<Arc<HostFunction>> {
        let action = Action::Stylesheet(self.functions.len());
        let mut parameters = Vec::new();
        for parameter in Element::split_after(element.children(), "param").0 {
            parameters.push(self.declared_type(parameter)?.unwrap_or(SequenceType::ANY));
        }
        if element.is("func:function") {
            let signature = Signature::new(name.to_qname(), parameters, SequenceType::ANY)
                .with_optional_parameters();
            return Ok(HostFunction::new(signature, Dependence::Everything, action));
        }
        let result = self.declared_type(element)?.unwrap_or(SequenceType::ANY);
        // Such a call may be moved out of a loop, since neither a new node nor an effect would show it.
        // A function in `xsl:override` is not at the top of its module, so the flag does not cover it.
        let is_repeatable = matches!(result.item(), ItemType::Atomic(_))
            && !self.functions_have_effects
            && !may_have_effects(element);
        let dependence = if is_repeatable { Dependence::Nothing } else { Dependence::Moment };
        Ok(HostFunction::new(
            Signature::new(name.to_qname(), parameters, result),
            dependence,
            action,
        ))
    }

    /// Tells each package what its names mean, now that all overrides are known.
    pub(super) fn link(&mut self) -> Outcome<()> {
        for (number, package) in self.packages.iter().enumerate() {
            let mut functions = Table::<Name, Vec<_>>::default();
            let mut globals = Table::default();
            for ((sort, name), seen) in &package.components {
                let index = self.in_force(seen.component).index;
                match sort {
                    Sort::Function(_) => {
                        functions
                            .entry(name.clone())
                            .or_default()
                            .push((self.functions[index].1.clone(), seen.visibility.is_offered()));
                    }
                    Sort::Variable => _ = globals.insert(name.clone(), index),
                    _ => {}
                }
            }
            package.functions.get_or_init(|| functions);
            self.program.packages[number].globals = globals;
        }
        self.find_entries()
    }

    fn find_entries(&mut self) -> Outcome<()> {
        self.here.package = 0;
        let default_mode = self.package().root.scope().default_mode().cloned();
        let mut entries = std::mem::take(&mut self.program.entries);
        for (key, seen) in &self.package().components {
            let component = self.in_force(seen.component);
            let (sort, name) = key.clone();
            match sort {
                _ if seen.visibility == Visibility::Abstract => {
                    let site = component
                        .declaration
                        .as_ref()
                        .map_or(self.package().root.site(), |declaration| {
                            declaration.element.site()
                        });
                    return Err(fault!(
                        XTSE3080,
                        "{} is abstract, so the stylesheet cannot run",
                        described(key)
                    )
                    .at_site(site));
                }
                // A mode without an `xsl:mode` is private, but a transformation may begin in it.
                Sort::Mode if seen.visibility.is_offered() || component.declaration.is_none() => {
                    entries.modes.insert(name, component.index);
                }
                _ if !seen.visibility.is_offered() => {}
                Sort::Template => _ = entries.templates.insert(name, component.index),
                Sort::Function(arity) => {
                    _ = entries
                        .functions
                        .insert((name, arity), self.functions[component.index].1.clone())
                }
                _ => {}
            }
        }
        entries.unnamed_mode = self.package().unnamed_mode;
        entries.default_mode = match &default_mode {
            Some(name) => self.mode_named(Some(name))?,
            None => entries.unnamed_mode,
        };
        entries.modes.extend(default_mode.map(|name| (name, entries.default_mode)));
        entries.bindings = self.package().root.scope().bindings().clone();
        self.program.entries = entries;
        Ok(())
    }

    /// The numbers of the attribute sets that an element uses.
    pub(super) fn attribute_sets_of(&mut self, element: &Element) -> Outcome<Box<[usize]>> {
        let mut sets = Vec::new();
        for word in words(element.standard("use-attribute-sets").unwrap_or_default()) {
            let name =
                element.scope().bindings().name(word, crate::name::Unprefixed::InNoNamespace);
            match name.ok().and_then(|name| self.find(Sort::AttributeSet, &name)) {
                Some(set) => sets.push(set),
                // xsltproc passes over it, and DocBook's own stylesheets have some.
                None if element.scope().forgives() => {}
                None => {
                    return Err(fault!(
                        XTSE0710,
                        "there is no attribute set {}",
                        quick_sax::error::Quoted(word)
                    ));
                }
            }
        }
        Ok(sets.into())
    }
}
