//! §3.5: packages. One that is used is read anew for each use, so what overrides it there is its own affair.

use std::rc::Rc;

use quick_sax::error::{Quoted, Remedy};
use quick_sax::syntax::trimmed;
use quick_xpath::engine::Outcome;

use super::components::{Key, PackageScope, Pending, Seen, described};
use super::versions::{Version, VersionRanges};
use super::visibility::Visibility;
use super::{Compiler, Here};
use crate::name::Table;
use crate::program::Package;
use crate::read::Stored;
use crate::source::{Child, Declaration, Element, Loaded, Loader};
use crate::trail::Trailed;

impl Compiler<'_> {
    fn loader(&mut self) -> Loader<'_> {
        Loader::new(self.setup, &mut self.meter, &mut self.program.sites, &mut self.program.modules)
    }

    /// Reads a package and those that it uses, and declares all that they have. It gives the package's number.
    ///
    /// `users` are the indices, among the caller's packages, of those that have led to this one.
    pub(super) fn add_package(
        &mut self,
        principal: &Stored,
        users: &mut Vec<usize>,
    ) -> Outcome<usize> {
        self.meter.descend_in("the chain of packages")?;
        let Loaded { root, mut declarations, levels, charge } = self.loader().load(principal)?;
        self.charges.push(charge);
        if let Some(version) =
            root.attribute("package-version").filter(|version| Version::read(version).is_none())
        {
            return Err(fault!(XTSE0020, "{} is no version of a package", Quoted(version))
                .at_site(root.site()));
        }
        let number = self.packages.len();
        if number == 0 {
            self.program.follows_xsltproc = root.scope().forgives();
        }
        // Inside a later version, a part in 1.0 gets the standard's compatibility mode and no more.
        let mut common = self.setup.common.clone();
        common.follows_1_0 = self.program.follows_xsltproc;
        self.program.packages.push(Package::default());
        self.packages.push(PackageScope {
            root,
            declarations: Vec::new(),
            components: Table::default(),
            functions: Default::default(),
            common,
            aliases: Table::default(),
            unnamed_mode: self.program.modes.len(),
            has_declared_unnamed_mode: false,
        });
        self.program.modes.push(Default::default());
        let mut uses = Vec::new();
        for declaration in
            declarations.extract_if(.., |declaration| declaration.element.is("use-package"))
        {
            let site = declaration.element.site();
            uses.push((
                self.add_used_package(&declaration.element, users)
                    .map_err(|fault| fault.at_site(site))?,
                declaration,
            ));
        }
        // What a package declares outranks all that those which it uses declare.
        for declaration in
            declarations.iter_mut().chain(uses.iter_mut().map(|(_, declaration)| declaration))
        {
            declaration.precedence += self.next_precedence;
            declaration.least_imported += self.next_precedence;
        }
        self.next_precedence += levels;
        declarations.sort_by_key(|declaration| declaration.precedence);
        self.here = Here::in_package(number);
        self.package_mut().declarations = declarations.into_iter().map(Rc::new).collect();
        self.declare_package(uses).map(|()| number)
    }

    fn declare_package(&mut self, uses: Vec<(usize, Declaration)>) -> Outcome<()> {
        // The settings of any expression or type hold the decimal formats, so those come first.
        self.declare_decimal_formats()?;
        self.declare_local_names()?;
        let mut overrides = Vec::new();
        for (used, mut declaration) in uses {
            let site = declaration.element.site();
            overrides
                .push(self.take_from(used, &mut declaration).map_err(|fault| fault.at_site(site))?);
        }
        self.declare_modes()?;
        for (pending, key) in overrides.into_iter().flatten() {
            let site = pending.declaration.element.site();
            self.add_override(pending, key).map_err(|fault| fault.at_site(site))?;
        }
        self.declare_components()?;
        self.expose()
    }

    fn add_used_package(&mut self, usage: &Element, users: &mut Vec<usize>) -> Outcome<usize> {
        usage.check_children(&["accept", "override"])?;
        let name = trimmed(usage.required("name")?);
        let ranges = VersionRanges::read(usage.attribute("package-version").unwrap_or("*"));
        let ranges = ranges.ok_or_else(|| {
            usage.wrong_value("package-version", "versions such as 1.2, 1.* or 1 to 3")
        })?;
        let setup = self.setup;
        let mut best: Option<(Version, usize)> = None;
        for (index, package) in setup.packages.iter().enumerate() {
            let root = self.loader().root_of(package)?;
            let version = Version::read(root.attribute("package-version").unwrap_or("1"));
            let version = version.filter(|version| {
                root.attribute("name").map(trimmed) == Some(name) && ranges.contain(version)
            });
            best = best.max(version.map(|version| (version, index)));
        }
        let Some((_, index)) = best else {
            return Err(fault!(
                XTSE3000,
                "there is no package {} in a version that fits",
                Quoted(name)
            )
            .with_remedy(Remedy::AddPackage));
        };
        if users.contains(&index) {
            return Err(fault!(XTSE3005, "the package {} uses itself", Quoted(name)));
        }
        users.push(index);
        let used = self.add_package(&setup.packages[index], users)?;
        users.pop();
        Ok(used)
    }

    /// Accepts the components of a package that is used, and gives the declarations that override some.
    fn take_from(
        &mut self,
        used: usize,
        usage: &mut Declaration,
    ) -> Outcome<Vec<(Pending, Option<Key>)>> {
        let mut accepts = Vec::new();
        let mut overrides = Vec::new();
        for child in usage.element.take_children() {
            match child {
                Child::Element(accept) if accept.is("accept") => accepts.push(accept),
                Child::Element(mut holder) if holder.is("override") => {
                    holder.check_children(&[
                        "template",
                        "function",
                        "variable",
                        "param",
                        "attribute-set",
                    ])?;
                    for element in
                        holder.take_children().into_iter().filter_map(Child::into_element)
                    {
                        let site = element.site();
                        let declaration = Rc::new(Declaration::new(
                            element,
                            usage.precedence,
                            usage.least_imported,
                        ));
                        overrides.push(
                            self.override_of(declaration, used)
                                .map_err(|fault| fault.at_site(site))?,
                        );
                    }
                }
                _ => {}
            }
        }
        let overridden = Vec::from_iter(overrides.iter().filter_map(|(_, key)| key.as_ref()));
        for (key, seen) in self.accepted(used, &accepts, &overridden)? {
            if self.package_mut().components.insert(key.clone(), seen).is_some() {
                return Err(fault!(
                    XTSE3050,
                    "{} comes from two packages; hide one by xsl:accept",
                    described(&key)
                ));
            }
        }
        for (pending, _) in &overrides {
            self.check_modes_of_override(&pending.declaration.element, used)?;
        }
        Ok(overrides)
    }

    fn override_of(
        &mut self,
        declaration: Rc<Declaration>,
        used: usize,
    ) -> Outcome<(Pending, Option<Key>)> {
        let key = self.key_of(&declaration.element)?;
        let original = match key.as_ref().map(|key| (key, self.packages[used].components.get(key)))
        {
            None => None,
            Some((key, None)) => {
                return Err(fault!(XTSE3058, "the package does not have {}", described(key)));
            }
            Some((
                _,
                Some(Seen {
                    component, visibility: Visibility::Public | Visibility::Abstract, ..
                }),
            )) => Some(*component),
            Some((key, Some(_))) => {
                return Err(fault!(
                    XTSE3060,
                    "{} is private or final, so it cannot be overridden",
                    described(key)
                ));
            }
        };
        Ok((Pending { declaration, package: self.here.package, original, is_override: true }, key))
    }

    fn add_override(&mut self, pending: Pending, key: Option<Key>) -> Outcome<()> {
        if let Some((key, seen)) =
            key.as_ref().and_then(|key| Some((key, self.package().components.get(key)?)))
        {
            let what = described(key);
            return Err(if seen.is_own {
                fault!(XTSE3055, "{what} is overridden twice")
            } else {
                fault!(XTSE3050, "{what} comes from another package too")
            });
        }
        if let Some(original) = pending.original {
            self.check_signature(&pending.declaration.element, original)?;
        }
        let original = pending.original;
        let component = self.add_pending(pending, key)?;
        if let Some(original) = original {
            self.components[original].overridden_by = component;
        }
        Ok(())
    }
}
