//! Structures §3.3.4 and §3.4.4: the content of one open element.

use quick_datatypes::wording::quoted;
use quick_sax::Name;
use quick_sax::syntax::{is_blank, trimmed};

use super::children::Children;
use super::fields::FieldValue;
use super::report::Report;
use super::typing::Typing;
use super::values::{Values, not_fixed_value};
use super::violation::Violation;
use crate::components::{Content, ElementId, KnownName, Preset, Processing};
use crate::models::Leaf;

/// How a child is to be checked.
pub(super) enum Admission {
    Declared(ElementId),
    /// By its global declaration, which it must have.
    Strict,
    Lax,
    Skip,
}

/// One is kept for each depth, and used again.
pub(super) struct OpenElement {
    typing: Typing,
    children: Children,
    /// Gathered only if it will be checked or compared.
    text: String,
    keeps_text: bool,
    has_text: bool,
    has_children: bool,
    /// Whether it has had its one error for content that it cannot have.
    has_wrong_content: bool,
}

impl OpenElement {
    pub(super) fn new() -> Self {
        OpenElement {
            typing: Typing::LAX,
            children: Children::default(),
            text: String::new(),
            keeps_text: false,
            has_text: false,
            has_children: false,
            has_wrong_content: false,
        }
    }

    pub(super) fn open(&mut self, typing: Typing, is_field: bool, report: &Report<'_>) {
        self.typing = typing;
        self.children.restart();
        self.text.clear();
        self.has_text = false;
        self.has_children = false;
        self.has_wrong_content = false;
        let datatype = report.schema().components[typing.type_id].datatype();
        self.keeps_text = self.preset(report).is_some_and(|preset| preset.is_fixed())
            || datatype.is_some_and(|datatype| is_field || !datatype.accepts_anything());
    }

    pub(super) fn typing(&self) -> Typing {
        self.typing
    }

    fn preset<'s>(&self, report: &Report<'s>) -> Option<&'s Preset> {
        report.schema().components[self.typing.declaration?].preset()
    }

    /// Whether it is empty, so that a default applies.
    pub(super) fn takes_default(&self) -> bool {
        !(self.has_text || self.has_children || self.typing.is_nil)
    }

    pub(super) fn admit(
        &mut self,
        known: KnownName,
        name: Name<'_>,
        report: &mut Report<'_>,
    ) -> Admission {
        self.has_children = true;
        let model =
            if self.typing.is_nil { None } else { report.schema().model(self.typing.type_id) };
        let Some(model) = model else {
            if let Some(violation) = self.wrong_content("element", name.qname(), report) {
                report.element(violation);
            }
            return Admission::Skip;
        };
        let Some(found) = self.children.admit(model, known, name, report) else {
            return Admission::Skip;
        };
        match (found.element, model.leaf(found.leaf)) {
            (Some(declaration), _) => Admission::Declared(declaration),
            (None, Some(Leaf::Wildcard(wildcard))) if wildcard.processing == Processing::Strict => {
                Admission::Strict
            }
            (None, Some(Leaf::Wildcard(wildcard))) if wildcard.processing == Processing::Lax => {
                Admission::Lax
            }
            (None, _) => Admission::Skip,
        }
    }

    /// Gives how much text is held.
    pub(super) fn add_text(&mut self, text: &str, report: &mut Report<'_>) -> usize {
        self.has_text = true;
        let is_allowed = match *report.schema().components[self.typing.type_id].content() {
            _ if self.typing.is_nil => false,
            Content::Elements { is_mixed, .. } => is_mixed || is_blank(text),
            Content::Empty => false,
            Content::Value(..) | Content::Missing(_) => true,
        };
        if !is_allowed {
            if let Some(violation) = self.wrong_content(
                "text",
                if is_blank(text) { text } else { trimmed(text) },
                report,
            ) {
                report.element(violation);
            }
        } else if self.keeps_text {
            self.text.push_str(text);
        }
        self.text.len()
    }

    #[cold]
    fn wrong_content(&mut self, noun: &str, found: &str, report: &Report<'_>) -> Option<Violation> {
        let (rule, expected) = match report.schema().components[self.typing.type_id].content() {
            _ if self.typing.is_nil => ("cvc-elt.3.2.1", "no content, since xsi:nil is true"),
            Content::Empty => ("cvc-complex-type.2.1", "no content"),
            Content::Elements { .. } => ("cvc-complex-type.2.3", "only elements"),
            Content::Value(..) | Content::Missing(_) => ("cvc-complex-type.2.2", "only text"),
        };
        let violation = Violation::new(
            rule,
            found,
            format!("the {noun} {} is not allowed here", quoted(found)),
        );
        (!std::mem::replace(&mut self.has_wrong_content, true))
            .then(|| violation.expecting(vec![expected.to_owned()]))
    }

    /// Checks that the content is complete, and gives its value for an identity constraint.
    pub(super) fn close<'a, 's: 'a>(
        &'a mut self,
        is_field: bool,
        values: &'a mut Values,
        report: &mut Report<'s>,
    ) -> FieldValue<'a> {
        let schema = report.schema();
        let preset = self.preset(report);
        let type_id = self.typing.type_id;
        let Some(datatype) = schema.components[type_id].datatype() else {
            self.close_complex(report);
            return FieldValue::Complex;
        };
        let is_retyped =
            self.typing.declaration.is_some_and(|id| schema.components[id].type_id() != type_id);
        let default = if self.takes_default() { preset } else { None };
        let (text, checked) = match default {
            _ if self.typing.is_nil => return FieldValue::Nil,
            _ if self.has_wrong_content => return FieldValue::Invalid,
            Some(preset) if is_retyped => {
                (preset.text(), values.check(datatype, preset.text(), None, is_field, report))
            }
            Some(preset) => (preset.text(), values.take_preset(preset, report)),
            None => {
                (self.text.as_str(), values.check(datatype, &self.text, preset, is_field, report))
            }
        };
        match checked {
            Ok(key) => FieldValue::Valid { key, text },
            Err(violation) => {
                report.element(*violation);
                FieldValue::Invalid
            }
        }
    }

    fn close_complex(&mut self, report: &mut Report<'_>) {
        if !self.typing.is_nil
            && let Some(model) = report.schema().model(self.typing.type_id)
        {
            self.children.finish(model, report);
        }
        if self.typing.is_nil {
            return;
        }
        let Some(preset) = self.preset(report) else { return };
        // Clause 5: a preset of mixed content is compared as text.
        if !self.takes_default()
            && preset.is_fixed()
            && (self.has_children || self.text != preset.text())
        {
            report.element(not_fixed_value(&self.text, preset));
        } else if self.takes_default()
            && !report.schema().components[self.typing.type_id].allows_bare_text()
        {
            let problem =
                "the type that xsi:type names cannot hold this element's default".to_owned();
            report.element(Violation::new("cvc-elt.5.1.1", "", problem));
        }
    }
}
