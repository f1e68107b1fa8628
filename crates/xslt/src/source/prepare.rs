//! §3.13: what is done to an element before it is compiled. It gets its scope, its shadow attributes are evaluated,
//! and it is dropped if its `use-when` says so.

use std::rc::Rc;

use quick_datatypes::wording::nearest;
use quick_sax::error::Quoted;
use quick_sax::syntax::is_blank;
use quick_xpath::engine::Outcome;

use super::{Child, Element, Loader, Scope};
use crate::trail::Trailed;
use crate::vocabulary::{Definition, STANDARD_ATTRIBUTES};

/// §4.3: white space in these is dropped even under `xml:space="preserve"`.
#[rustfmt::skip]
const WITHOUT_TEXT: [&str; 21] = [
    "accumulator", "analyze-string", "apply-imports", "apply-templates", "attribute-set", "call-template",
    "character-map", "choose", "evaluate", "fork", "merge", "merge-source", "mode", "next-iteration", "next-match",
    "override", "package", "stylesheet", "transform", "use-package", "copy-of",
];

/// And so is white space before these.
const WITHOUT_TEXT_BEFORE: [&str; 4] = ["context-item", "on-completion", "param", "sort"];

impl Loader<'_> {
    /// Prepares an element and all that is in it, and tells whether it is to be kept.
    pub(super) fn prepare(&mut self, element: &mut Element, outer: &Rc<Scope>) -> Outcome<bool> {
        if !self.prepare_alone(element, outer)? {
            return Ok(false);
        }
        let scope = element.scope.clone();
        let mut failure = Ok(());
        // §3.10: of an instruction that we do not know, only the fallbacks count.
        if element.is_of_later_version() {
            element.children.retain(|child| child.is("fallback"));
        }
        element.children.retain_mut(|child| match child {
            Child::Element(inner) if failure.is_ok() => {
                self.prepare(inner, &scope).unwrap_or_else(|fault| {
                    failure = Err(fault);
                    true
                })
            }
            _ => true,
        });
        drop_idle_space(element);
        failure.map(|()| true)
    }

    /// As [`Self::prepare`], without its children.
    pub(super) fn prepare_alone(
        &mut self,
        element: &mut Element,
        outer: &Rc<Scope>,
    ) -> Outcome<bool> {
        let site = element.site;
        self.meter.descend_in("the stylesheet")?;
        element.scope = outer.clone();
        let is_kept = !changes_scope(element)
            || self.read_scope(element).map_err(|fault| fault.at_site(site))?;
        if let Some(definition) = element.definition().filter(|_| is_kept && element.is_xslt()) {
            check_attributes(element, definition).map_err(|fault| fault.at_site(site))?;
        }
        Ok(is_kept)
    }

    #[inline(never)]
    fn read_scope(&mut self, element: &mut Element) -> Outcome<bool> {
        self.pay_for_copy_of(&element.scope)?;
        let mut scope = element.scope.inside(element);
        self.evaluate_shadows(element, &scope, |name| {
            matches!(name, "version" | "xpath-default-namespace")
        })?;
        scope.read_version_and_namespace(element)?;
        self.evaluate_shadows(element, &scope, |name| name == "use-when")?;
        if let Some(condition) = element.standard("use-when")
            && !self.static_value(condition, &scope)?.truth()?
        {
            return Ok(false);
        }
        self.evaluate_shadows(element, &scope, |_| true)?;
        scope.read_standard_attributes(element, &self.setup.common)?;
        element.scope = Rc::new(scope);
        Ok(true)
    }

    /// §3.13.2: `_select="{$path}"` takes the place of `select`.
    fn evaluate_shadows(
        &mut self,
        element: &mut Element,
        scope: &Scope,
        is_due: impl Fn(&str) -> bool,
    ) -> Outcome<()> {
        let shadowed = |written: &str| {
            written
                .strip_prefix('_')
                .filter(|name| !name.contains(':') && is_due(name))
                .map(str::to_owned)
        };
        while let Some((index, name)) = element
            .attributes
            .iter()
            .enumerate()
            .find_map(|(index, (tag, _))| Some((index, shadowed(tag.name.written())?)))
        {
            if !element.is_xslt() || name.starts_with('_') {
                break;
            }
            let (_, template) = element.attributes.remove(index);
            let value = self.static_text(&template, scope)?;
            element.attributes.retain(|(tag, _)| tag.name.written() != name);
            element.attributes.push((self.tags.of("", &name), value.into()));
        }
        Ok(())
    }
}

fn changes_scope(element: &Element) -> bool {
    let is_special = |(tag, _): &(Rc<super::element::Tag>, _)| match tag.name.written() {
        "xml:base" => true,
        // Nearly all attributes are one of these.
        "select" | "name" | "test" | "match" | "mode" => false,
        written if element.is_xslt() => {
            written.starts_with('_') || STANDARD_ATTRIBUTES.contains(&written)
        }
        _ => tag.is_xslt && STANDARD_ATTRIBUTES.contains(&tag.name.local()),
    };
    !element.declared.is_empty()
        || element.entity.is_some()
        || element.attributes.iter().any(is_special)
}

fn check_attributes(element: &Element, definition: &Definition) -> Outcome<()> {
    let scope = element.scope();
    if scope.is_forwards_compatible() {
        return Ok(());
    }
    definition.required().iter().try_for_each(|name| element.required(name).map(drop))?;
    let is_stray = |tag: &&Rc<super::element::Tag>| {
        tag.is_xslt
            || tag.name.uri().is_empty()
                && !definition.attributes().any(|own| own == tag.name.written())
    };
    match element
        .attributes
        .iter()
        .map(|(tag, _)| tag)
        .find(|tag| !scope.forgives() && is_stray(tag))
    {
        Some(tag) => {
            let near = nearest(tag.name.local(), definition.attributes())
                .map(|near| format!("; did you mean {near}?"));
            Err(fault!(
                XTSE0090,
                "{} has no attribute {}{}",
                element.name(),
                Quoted(tag.name.written()),
                near.unwrap_or_default()
            ))
        }
        None => Ok(()),
    }
}

/// §4.3: white space that `xml:space` has kept still goes where no text can stand.
fn drop_idle_space(element: &mut Element) {
    let is_space = |child: &Child| matches!(child, Child::Text(text) if is_blank(text));
    if element.is("text") || !element.children.iter().any(is_space) {
        return;
    }
    let holds_no_text = WITHOUT_TEXT.contains(&element.keyword());
    let mut children = std::mem::take(&mut element.children).into_iter().peekable();
    while let Some(child) = children.next() {
        let is_before_part = children
            .peek()
            .is_some_and(|next| WITHOUT_TEXT_BEFORE.iter().any(|keyword| next.is(keyword)));
        let is_after_catch = element.children.last().is_some_and(|last| last.is("catch"));
        if !(is_space(&child) && (holds_no_text || is_before_part || is_after_catch)) {
            element.children.push(child);
        }
    }
}
