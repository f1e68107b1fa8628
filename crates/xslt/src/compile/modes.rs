//! §6.6: declaring modes, and giving them their rules.

use std::sync::Arc;

use quick_datatypes::exact::Decimal;
use quick_sax::error::Quoted;
use quick_sax::syntax::{trimmed, words};
use quick_xpath::engine::Outcome;

use super::Compiler;
use super::components::{Pending, Sort};
use super::precedence::Namesakes;
use super::visibility::Visibility;
use crate::code::Code;
use crate::name::Name;
use crate::program::{Mode, NoMatch, Rule};
use crate::source::Element;
use crate::trail::Trailed;

/// The modes that a template rule is in.
enum Modes {
    All,
    /// `None` is the unnamed one.
    Listed(Vec<Option<Name>>),
}

fn modes_of(template: &Element) -> Outcome<Modes> {
    let default = || template.scope().default_mode().cloned();
    let Some(list) = template.attribute("mode") else { return Ok(Modes::Listed(vec![default()])) };
    if trimmed(list) == "#all" {
        return Ok(Modes::All);
    }
    let wrong = || fault!(XTSE0550, "expected #all, or different modes, found {}", Quoted(list));
    let mut modes = Vec::new();
    let mut seen = std::collections::HashSet::new();
    for word in words(list) {
        let mode =
            match word {
                "#default" => default(),
                "#unnamed" => None,
                _ => Some(template.read_name(word).map_err(|fault| {
                    if fault.has_code(Code::XTSE0020) { wrong() } else { fault }
                })?),
            };
        if mode.as_ref().is_some_and(|mode| crate::namespaces::is_reserved(mode.uri())) {
            return Err(fault!(XTSE0080, "the name {word} is in a namespace that is reserved"));
        }
        if !seen.insert(word) {
            return Err(wrong());
        }
        modes.extend(
            (!word.starts_with('#') && mode != default() || !modes.contains(&mode)).then_some(mode),
        );
    }
    if modes.is_empty() { Err(wrong()) } else { Ok(Modes::Listed(modes)) }
}

impl Compiler<'_> {
    pub(super) fn declare_modes(&mut self) -> Outcome<()> {
        for (name, namesakes) in Namesakes::of(self.declarations(&["mode"]))? {
            let mode = self.mode_from(&namesakes)?;
            let visibility = namesakes.value("visibility", Code::XTSE0545, Visibility::of)?;
            // The one that says its visibility stands for them all.
            let mut all = namesakes.all().iter();
            let declaration = all
                .clone()
                .rfind(|declaration| declaration.element.has("visibility"))
                .or(all.next_back())
                .cloned();
            let site = namesakes.all()[0].element.site();
            let Some(name) = name else {
                if visibility.is_some_and(Visibility::is_offered) {
                    return Err(
                        fault!(XTSE0020, "the unnamed mode is always private").at_site(site)
                    );
                }
                self.package_mut().has_declared_unnamed_mode = true;
                let index = self.package().unnamed_mode;
                self.program.modes[index] = mode;
                continue;
            };
            if self.find(Sort::Mode, &name).is_some() {
                return Err(
                    fault!(XTSE3050, "the mode {name} comes from a package too").at_site(site)
                );
            }
            self.program.modes.push(mode);
            self.add_component((Sort::Mode, name), self.program.modes.len() - 1, declaration);
        }
        Ok(())
    }

    fn mode_from(&self, namesakes: &Namesakes) -> Outcome<Mode> {
        use NoMatch::{DeepCopy, DeepSkip, Fail, ShallowCopy, ShallowSkip, TextOnlyCopy};
        let code = Code::XTSE0545;
        let flag = |name| {
            Ok::<_, quick_xpath::engine::Fault>(
                namesakes.value(name, code, |element| element.flag(name))? == Some(true),
            )
        };
        let built_in = [
            ("text-only-copy", TextOnlyCopy),
            ("shallow-copy", ShallowCopy),
            ("deep-copy", DeepCopy),
            ("shallow-skip", ShallowSkip),
            ("deep-skip", DeepSkip),
            ("fail", Fail),
        ];
        let typed = [
            ("yes", true),
            ("true", true),
            ("1", true),
            ("strict", true),
            ("lax", true),
            ("no", false),
            ("false", false),
            ("0", false),
            ("unspecified", false),
        ];
        namesakes.elements().try_for_each(Element::check_empty)?;
        flag("streamable")?;
        let accumulators = |element: &Element| {
            element.has("use-accumulators").then(|| self.accumulators_of(element)).transpose()
        };
        let mut mode = Mode::default();
        mode.on_no_match = namesakes
            .value("on-no-match", code, |element| element.choice("on-no-match", &built_in))?
            .unwrap_or_default();
        mode.warns_of_no_match = flag("warning-on-no-match")?;
        mode.warns_of_several_matches = flag("warning-on-multiple-match")?;
        mode.fails_on_several_matches = namesakes.value("on-multiple-match", code, |element| {
            element.choice("on-multiple-match", &[("use-last", false), ("fail", true)])
        })? == Some(true);
        mode.needs_types = namesakes
            .value("typed", code, |element| element.choice("typed", &typed))?
            == Some(true);
        mode.accumulators =
            namesakes.value("use-accumulators", code, accumulators)?.unwrap_or(Some(Vec::new()));
        Ok(mode)
    }

    /// Those in its attribute `use-accumulators`, in rising order. `None` stands for all.
    pub(super) fn accumulators_of(&self, element: &Element) -> Outcome<Option<Vec<usize>>> {
        let list = element.attribute("use-accumulators").unwrap_or_default();
        if trimmed(list) == "#all" {
            return Ok(None);
        }
        let known = &self.program.packages[self.here.package].accumulators;
        let wrong =
            || fault!(XTSE3300, "expected #all, or different accumulators, found {}", Quoted(list));
        let number_of = |word| {
            element
                .read_name(word)
                .ok()
                .and_then(|name| known.get(&name).copied())
                .ok_or_else(wrong)
        };
        let mut numbers: Vec<usize> = words(list).map(number_of).collect::<Outcome<_>>()?;
        numbers.sort_unstable();
        if numbers.windows(2).any(|pair| pair[0] == pair[1]) {
            Err(wrong())
        } else {
            Ok(Some(numbers))
        }
    }

    /// The number of a mode. One that is new is declared by this use, unless the package says that all must be.
    pub(super) fn mode_named(&mut self, name: Option<&Name>) -> Outcome<usize> {
        if let Some(mode) = name.and_then(|name| self.find(Sort::Mode, name)) {
            return Ok(mode);
        }
        let package = self.package();
        if package.root.is("package")
            && package.root.flag("declared-modes")? != Some(false)
            && (name.is_some() || !package.has_declared_unnamed_mode)
        {
            let mode = name
                .map_or_else(|| "the unnamed mode".to_owned(), |name| format!("the mode {name}"));
            return Err(fault!(XTSE3085, "{mode} needs an xsl:mode, since this is a package"));
        }
        let Some(name) = name else { return Ok(package.unnamed_mode) };
        self.program.modes.push(Mode::default());
        self.add_component((Sort::Mode, name.clone()), self.program.modes.len() - 1, None);
        Ok(self.program.modes.len() - 1)
    }

    pub(super) fn declare_modes_of(
        &mut self,
        template: &Element,
        is_override: bool,
    ) -> Outcome<()> {
        if !template.has("match") {
            return Ok(());
        }
        let Modes::Listed(modes) = modes_of(template)? else { return Ok(()) };
        for name in modes {
            let seen = name.as_ref().and_then(|name| {
                Some((name, self.package().components.get(&(Sort::Mode, name.clone()))?))
            });
            if let Some((name, _)) = seen.filter(|(_, seen)| !seen.is_own && !is_override) {
                return Err(fault!(
                    XTSE3050,
                    "the mode {name} is of another package, so a rule for it must be in xsl:override"
                ));
            }
            self.mode_named(name.as_ref())?;
        }
        Ok(())
    }

    /// A rule in `xsl:override` must be for public modes of the package that is used.
    pub(super) fn check_modes_of_override(&self, template: &Element, used: usize) -> Outcome<()> {
        if !template.is("template") || !template.has("match") {
            return Ok(());
        }
        let names = match modes_of(template)? {
            Modes::Listed(modes) => modes.into_iter().collect::<Option<Vec<Name>>>(),
            Modes::All => None,
        };
        let names = names.ok_or_else(|| {
            fault!(XTSE3440, "a rule in xsl:override must name its modes").at_site(template.site())
        })?;
        for name in names {
            let seen = self.packages[used].components.get(&(Sort::Mode, name.clone()));
            if seen.is_none_or(|seen| seen.visibility != Visibility::Public) {
                return Err(fault!(XTSE3060, "the package has no public mode {name}")
                    .at_site(template.site()));
            }
        }
        Ok(())
    }

    /// Adds the rules of a template to its modes. Call it once all modes are known.
    pub(super) fn add_rules(&mut self, template: usize, pending: &Pending) -> Outcome<()> {
        let declaration = &pending.declaration;
        let element = &declaration.element;
        let priority = element.attribute("priority").map(|text| {
            let number = Decimal::read(trimmed(text)).ok().or_else(|| {
                Decimal::from_f64(
                    trimmed(text).parse().ok().filter(|_| element.scope().forgives())?,
                )
            });
            number.ok_or_else(|| {
                fault!(XTSE0530, "expected a number as the priority, found {}", Quoted(text))
            })
        });
        let priority = priority.transpose()?;
        let (mut pattern, usual_priorities) = self.pattern_with_priorities(element, "match")?;
        pattern.own_slots = Some(self.here.frame.slots());
        let pattern = Arc::new(pattern);
        let modes = match modes_of(element)? {
            Modes::Listed(names) => names
                .iter()
                .map(|name| self.mode_named(name.as_ref()))
                .collect::<Outcome<Vec<_>>>()?,
            Modes::All => {
                let package = self.package();
                let own = package
                    .components
                    .iter()
                    .filter(|((sort, _), seen)| *sort == Sort::Mode && seen.is_own);
                own.map(|(_, seen)| self.components[seen.component].index)
                    .chain([package.unnamed_mode])
                    .collect()
            }
        };
        let count = modes.len() * usual_priorities.len();
        self.meter.spend(count as u64)?;
        self.charges[0].add(2 * count * size_of::<Rule>());
        self.meter.make_room(0)?;
        for mode in modes {
            for (alternative, usual) in usual_priorities.iter().enumerate() {
                self.program.modes[mode].add(Rule {
                    template,
                    pattern: pattern.clone(),
                    alternative,
                    precedence: declaration.precedence,
                    least_imported: declaration.least_imported,
                    priority: priority.as_ref().unwrap_or(usual).clone(),
                    is_whole_pattern: priority.is_some(),
                });
            }
        }
        Ok(())
    }
}
