//! §3.5.3.1 and §3.5.3.2: which components a package offers, and which it takes from another.

use quick_sax::error::Quoted;
use quick_sax::syntax::{trimmed, words};
use quick_xpath::engine::{Fault, Outcome};

use super::Compiler;
use super::components::{Key, Seen, Sort, described};
use crate::code::Code;
use crate::name::NameTest;
use crate::source::Element;
use crate::trail::Trailed;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Visibility {
    Public,
    Private,
    Final,
    Abstract,
    Hidden,
}

use Visibility::{Abstract, Final, Hidden, Private, Public};

const WORDS: [(&str, Visibility); 5] = [
    ("public", Public),
    ("private", Private),
    ("final", Final),
    ("abstract", Abstract),
    ("hidden", Hidden),
];

impl Visibility {
    /// Whether it can be used from outside as it is.
    pub(super) fn is_offered(self) -> bool {
        matches!(self, Public | Final)
    }

    /// What an element's own attribute says.
    pub(super) fn of(element: &Element) -> Outcome<Option<Self>> {
        let count = match element.keyword() {
            "accept" => 5,
            "mode" => 3,
            _ => 4,
        };
        element.choice("visibility", &WORDS[..count])
    }

    /// Whether a component that has this one may be given another.
    fn may_become(self, other: Visibility) -> bool {
        self == other
            || other == Hidden
            || matches!((self, other), (Public, Private | Final) | (Final, Private))
    }
}

/// One name of an `xsl:expose` or an `xsl:accept`.
struct Selector<'e> {
    element: &'e Element,
    written: &'e str,
    /// With none it is for every sort.
    sort: Option<&'e str>,
    test: NameTest,
    arity: Option<usize>,
    visibility: Visibility,
}

impl<'e> Selector<'e> {
    /// Those that come later count more. A name beside `component="*"` is an error with this code.
    fn all_of(elements: impl Iterator<Item = &'e Element>, code: Code) -> Outcome<Vec<Self>> {
        let mut selectors = Vec::new();
        for element in elements {
            element.check_empty()?;
            element.choice(
                "component",
                &["template", "function", "attribute-set", "variable", "mode", "*"]
                    .map(|word| (word, ())),
            )?;
            let sort = Some(trimmed(element.required("component")?)).filter(|&sort| sort != "*");
            let visibility = Visibility::of(element)?.unwrap_or(Private);
            for written in words(element.required("names")?) {
                let (name, arity) = match written
                    .rsplit_once('#')
                    .and_then(|(name, arity)| Some((name, arity.parse().ok()?)))
                {
                    Some((name, arity)) => (name, Some(arity)),
                    None => (written, None),
                };
                let test = NameTest::read(name, element.scope().bindings(), "")
                    .map_err(|bad| element.bad_name(bad, written))?;
                if sort.is_none() && test.is_exact() {
                    return Err(Fault::new(
                        code.into(),
                        format!("component=\"*\" takes only wildcards, found {}", Quoted(written)),
                    )
                    .at_site(element.site()));
                }
                selectors.push(Selector { element, written, sort, test, arity, visibility });
            }
        }
        selectors.sort_by_key(|selector| selector.test.exactness());
        Ok(selectors)
    }

    fn matches(&self, (sort, name): &Key) -> bool {
        let has_arity = match sort {
            Sort::Function(arity) => self.arity.map_or(!self.test.is_exact(), |own| own == *arity),
            _ => self.arity.is_none(),
        };
        has_arity
            && self.sort.is_none_or(|own| own == sort.keyword())
            && self.test.matches(name.expanded())
    }

    /// A name that is no wildcard must be that of a component, or that is an error with this code.
    fn check_against<'k>(
        &self,
        mut keys: impl Iterator<Item = &'k Key>,
        code: Code,
    ) -> Outcome<()> {
        if self.test.is_exact() && !keys.any(|key| self.matches(key)) {
            let message = format!(
                "the package has no {} {}",
                self.sort.unwrap_or_default(),
                Quoted(self.written)
            );
            return Err(Fault::new(code.into(), message).at_site(self.element.site()));
        }
        Ok(())
    }
}

impl Compiler<'_> {
    /// Gives the package's own components their visibility.
    pub(super) fn expose(&mut self) -> Outcome<()> {
        let exposes = self.declarations(&["expose"]);
        let selectors = Selector::all_of(
            exposes.iter().map(|declaration| &declaration.element),
            Code::XTSE3022,
        )?;
        self.meter.spend((selectors.len() * self.package().components.len()) as u64)?;
        let is_parameter = |seen: &Seen| {
            self.components[seen.component]
                .declaration
                .as_ref()
                .is_some_and(|declaration| declaration.element.is("param"))
        };
        let own = || self.package().components.iter().filter(|(_, seen)| seen.is_own);
        for selector in &selectors {
            selector.check_against(
                own().filter(|(_, seen)| !is_parameter(seen)).map(|(key, _)| key),
                Code::XTSE3020,
            )?;
        }
        let visibilities: Vec<_> =
            own().map(|(key, seen)| self.exposed(key, seen, &selectors)).collect::<Outcome<_>>()?;
        for (seen, visibility) in
            self.package_mut().components.values_mut().filter(|seen| seen.is_own).zip(visibilities)
        {
            seen.visibility = visibility;
        }
        Ok(())
    }

    fn exposed(&self, key: &Key, seen: &Seen, selectors: &[Selector<'_>]) -> Outcome<Visibility> {
        let declaration = self.components[seen.component].declaration.as_ref();
        if let Some(declaration) = declaration
            .filter(|declaration| declaration.element.is("param") || declaration.value.is_some())
        {
            return Ok(if declaration.value.is_some() { Private } else { Public });
        }
        let declared = declaration
            .map(|declaration| Visibility::of(&declaration.element))
            .transpose()?
            .flatten();
        let selector = selectors.iter().rfind(|selector| {
            selector.matches(key) && (selector.test.is_exact() || declared.is_none())
        });
        // A stylesheet that is no package offers its templates and its modes.
        let is_open =
            !self.package().root.is("package") && matches!(key.0, Sort::Template | Sort::Mode);
        let fault = match (declared, selector) {
            (Some(declared), None) => return Ok(declared),
            (None, None) => return Ok(if is_open { Public } else { Private }),
            (Some(declared), Some(selector)) if !declared.may_become(selector.visibility) => {
                fault!(
                    XTSE3010,
                    "{} is declared with a visibility that xsl:expose cannot change so",
                    described(key)
                )
            }
            (None, Some(selector)) if selector.visibility == Abstract => {
                fault!(XTSE3025, "{} is not declared as abstract", described(key))
            }
            (_, Some(selector)) => return Ok(selector.visibility),
        };
        Err(selector
            .into_iter()
            .fold(fault, |fault, selector| fault.at_site(selector.element.site())))
    }

    /// The components of a package that is used, as this one is to see them.
    pub(super) fn accepted(
        &mut self,
        used: usize,
        accepts: &[Element],
        overridden: &[&Key],
    ) -> Outcome<Vec<(Key, Seen)>> {
        let selectors = Selector::all_of(accepts.iter(), Code::XTSE3032)?;
        let components = &self.packages[used].components;
        self.meter.spend(((selectors.len() + overridden.len()) * components.len()) as u64)?;
        let offered =
            || components.iter().filter(|(_, seen)| !matches!(seen.visibility, Private | Hidden));
        for selector in &selectors {
            if let Some(key) =
                overridden.iter().find(|key| selector.test.is_exact() && selector.matches(key))
            {
                return Err(fault!(XTSE3051, "{} is both accepted and overridden", described(key))
                    .at_site(selector.element.site()));
            }
            selector.check_against(components.keys(), Code::XTSE3030)?;
            let is_refused = |(key, seen): &(&Key, &Seen)| {
                selector.test.is_exact()
                    && selector.matches(key)
                    && (seen.visibility == Private
                        || !seen.visibility.may_become(selector.visibility))
            };
            if let Some((key, _)) = components.iter().find(is_refused) {
                return Err(fault!(
                    XTSE3040,
                    "{} cannot be accepted with that visibility",
                    described(key)
                )
                .at_site(selector.element.site()));
            }
        }
        let accepted = offered().filter(|(key, _)| !overridden.contains(key)).map(|(key, seen)| {
            let selector = selectors.iter().rfind(|selector| {
                selector.matches(key) && seen.visibility.may_become(selector.visibility)
            });
            let is_parameter = self.components[seen.component]
                .declaration
                .as_ref()
                .is_some_and(|declaration| declaration.element.is("param"));
            let usual = match seen.visibility {
                Abstract => Hidden,
                _ if is_parameter => Public,
                _ => Private,
            };
            (
                key.clone(),
                Seen {
                    visibility: selector.map_or(usual, |selector| selector.visibility),
                    is_own: false,
                    ..*seen
                },
            )
        });
        Ok(accepted.filter(|(_, seen)| seen.visibility != Hidden).collect())
    }
}
