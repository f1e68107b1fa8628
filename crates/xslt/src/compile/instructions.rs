//! Sequence constructors, and what the instructions in them share.

use std::sync::Arc;

use quick_datatypes::wording::nearest;
use quick_xpath::engine::{Fault, Outcome};

use super::Compiler;
use crate::code::Code;
use crate::program::{
    Body, Definition, Escaping, Instruction, Kind, Position, SimpleContent, Supply, Value,
    ValueTemplate,
};
use crate::source::{Child, Element};
use crate::trail::Trailed;
use crate::vocabulary;

/// Whether any of them is more than an `xsl:fallback`.
pub(super) fn has_content(children: &[Child]) -> bool {
    children.iter().any(|child| !child.is("fallback"))
}

impl Compiler<'_> {
    /// The variables that it declares are in scope up to its end.
    pub(super) fn body(&mut self, parent: &Element, children: &[Child]) -> Outcome<Body> {
        self.meter.descend_in("the stylesheet")?;
        let mark = self.here.frame.mark();
        let mut body = Vec::with_capacity(children.len());
        for child in children {
            if body.last().is_some_and(|last: &Instruction| matches!(last.kind, Kind::OnEmpty(_)))
                && !child.is("fallback")
            {
                return Err(parent.cannot_hold(child));
            }
            let (kind, site) = match child {
                Child::Text(text) => (Some(self.text(text, parent, Escaping::On)?), parent.site()),
                Child::Element(element) => (
                    self.instruction(element, parent, child)
                        .map_err(|fault| fault.at_site(element.site()))?,
                    element.site(),
                ),
            };
            body.extend(kind.map(|kind| Instruction { kind, site }));
        }
        self.here.frame.leave(mark);
        if body
            .iter()
            .any(|instruction| matches!(instruction.kind, Kind::OnEmpty(_) | Kind::OnNonEmpty(_)))
        {
            return Ok(
                [Instruction { kind: Kind::Conditional(body.into()), site: parent.site() }].into()
            );
        }
        Ok(body.into())
    }

    pub(super) fn content(&mut self, element: &Element) -> Outcome<Body> {
        self.body(element, element.children())
    }

    /// A body that runs for each of some items.
    pub(super) fn loop_body(&mut self, parent: &Element, children: &[Child]) -> Outcome<Body> {
        let mark = self.here.frame.enter_loop();
        let body = self.body(parent, children)?;
        self.here.frame.leave(mark);
        Ok(body)
    }

    fn text(&mut self, text: &Arc<str>, parent: &Element, escaping: Escaping) -> Outcome<Kind> {
        if !parent.scope().expands_text() {
            return Ok(Kind::Text(text.clone(), escaping));
        }
        Ok(match self.value_template_of(text, parent)? {
            ValueTemplate::Fixed(text) => Kind::Text(text, escaping),
            template => Kind::TextTemplate(template, escaping),
        })
    }

    /// It is `None` for one that does nothing.
    fn instruction(
        &mut self,
        element: &Element,
        parent: &Element,
        as_child: &Child,
    ) -> Outcome<Option<Kind>> {
        let scope = element.scope();
        if !element.is_xslt() && !scope.is_extension(element.name().uri()) {
            return self.literal_element(element).map(Some);
        }
        check_validation(element)?;
        Ok(Some(
            match element.keyword() {
                "variable" => self.variable(element)?,
                "call-template" => self.call_template(element)?,
                "apply-templates" => self.apply_templates(element)?,
                "value-of" => self.value_of(element)?,
                "choose" => self.choose(element)?,
                "if" => Kind::Choose([self.branch(element)?].into()),
                "text" => self.text_instruction(element)?,
                "attribute" => self.attribute(element)?,
                "element" => self.element(element)?,
                "copy" => self.shallow_copy(element)?,
                "copy-of" => self.copy_of(element)?,
                "for-each" => self.for_each(element)?,
                "sequence" => Kind::Block(self.select_or_content(
                    element,
                    element.children(),
                    Code::XTSE3185,
                )?),
                "fallback" => return self.content(element).map(|_| None),
                _ if element.definition().is_some_and(|definition| definition.is_instruction()) => {
                    self.rarer_instruction(element)?
                }
                _ if !element.is_xslt()
                    || scope.is_forwards_compatible()
                    || scope.forgives() && element.definition().is_none() =>
                {
                    self.unknown_instruction(element)?
                }
                _ if element.definition().is_some() => return Err(parent.cannot_hold(as_child)),
                _ => return Err(no_such_instruction(element, Code::XTSE0010)),
            }
            .without_idle_block(),
        ))
    }

    #[inline(never)]
    fn rarer_instruction(&mut self, element: &Element) -> Outcome<Kind> {
        let supplied = |compiler: &mut Self| {
            compiler.select_or_content(element, element.children(), Code::XTSE3185)
        };
        Ok(match element.keyword() {
            "analyze-string" => self.analyze_string(element)?,
            "apply-imports" => Kind::ApplyImports(self.arguments_among(element, &["with-param"])?),
            "assert" => self.assertion(element)?,
            "break" | "next-iteration" => self.jump(element)?,
            "comment" => Kind::Comment(Box::new(self.simple_content(element, Code::XTSE0940)?)),
            // XSLT 1.1 was never finished, but xsltproc has its `xsl:document`.
            "document" if element.has("href") => self.result_document(element)?,
            "document" => {
                Kind::Document(Box::new((self.content(element)?, element.scope().base_uri())))
            }
            "evaluate" => self.evaluate(element)?,
            "for-each-group" => self.for_each_group(element)?,
            "fork" => self.fork(element)?,
            "func:result" => self.function_result(element)?,
            "iterate" => self.iterate(element)?,
            "map" => Kind::Map(self.content(element)?),
            "map-entry" => Kind::MapEntry(Box::new((
                self.expression(element, "key")?,
                self.supply(element, Code::XTSE3280)?,
            ))),
            "merge" => self.merge(element)?,
            "message" => self.message(element, "XTMM9000")?,
            "namespace" => Kind::Namespace(Box::new((
                self.value_template(element, "name")?,
                self.simple_content(element, Code::XTSE0910)?,
            ))),
            "next-match" => {
                Kind::NextMatch(self.arguments_among(element, &["with-param", "fallback"])?)
            }
            "number" => self.number(element)?,
            "on-empty" => Kind::OnEmpty(supplied(self)?),
            "on-non-empty" => {
                let body = supplied(self)?;
                self.here.frame.keep_slots();
                Kind::OnNonEmpty(body)
            }
            "perform-sort" => self.perform_sort(element)?,
            "processing-instruction" => Kind::ProcessingInstruction(Box::new((
                self.value_template(element, "name")?,
                self.simple_content(element, Code::XTSE0880)?,
            ))),
            "result-document" | "exsl:document" => self.result_document(element)?,
            "source-document" => self.source_document(element)?,
            "try" => self.attempt(element)?,
            "where-populated" => Kind::WherePopulated(self.content(element)?),
            keyword => unreachable!("{keyword} is in the vocabulary as an instruction"),
        })
    }

    /// §24.2: its `xsl:fallback` runs in its place. With none it is an error, but only if it is reached.
    fn unknown_instruction(&mut self, element: &Element) -> Outcome<Kind> {
        let mut fallbacks = element.elements().filter(|child| child.is("fallback")).peekable();
        if fallbacks.peek().is_none() {
            let is_dynamic = !element.is_xslt() || element.scope().forgives();
            return if is_dynamic {
                Ok(Kind::Fail(no_such_instruction(element, Code::XTDE1450)))
            } else {
                Err(no_such_instruction(element, Code::XTSE0010))
            };
        }
        let blocks = fallbacks.map(|fallback| {
            Ok(Instruction { kind: Kind::Block(self.content(fallback)?), site: fallback.site() })
        });
        Ok(Kind::Block(blocks.collect::<Outcome<_>>()?))
    }

    fn text_instruction(&mut self, element: &Element) -> Outcome<Kind> {
        let mut whole: Arc<str> = Arc::default();
        for child in element.children() {
            let Child::Text(text) = child else { return Err(element.cannot_hold(child)) };
            whole = if whole.is_empty() { text.clone() } else { format!("{whole}{text}").into() };
            self.meter.spend_on_text(whole.len())?;
        }
        self.text(&whole, element, escaping_of(element)?)
    }

    fn value_of(&mut self, element: &Element) -> Outcome<Kind> {
        let mut content = self.simple_content(element, Code::XTSE0870)?;
        content.takes_only_first = element.scope().forgives() && !element.has("separator");
        Ok(Kind::ValueOf(Box::new(content), escaping_of(element)?))
    }

    /// Having both a `select` and content is an error with this code.
    pub(super) fn supply(&mut self, element: &Element, code: Code) -> Outcome<Supply> {
        self.supply_in(element, "select", element.children(), code)
    }

    pub(super) fn supply_in(
        &mut self,
        element: &Element,
        attribute: &str,
        children: &[Child],
        code: Code,
    ) -> Outcome<Supply> {
        let Some(select) = element.shared(attribute) else {
            return self.body(element, children).map(Supply::Content);
        };
        // xsltproc takes the attribute, and looks no further.
        if has_content(children) && !element.scope().forgives() {
            return Err(Fault::new(
                code.into(),
                format!("{} cannot have both a {attribute} and content", element.name()),
            )
            .at_site(element.site()));
        }
        Ok(Supply::Select(Box::new(self.expression_of(select, element)?)))
    }

    /// As [`Self::supply`], for an instruction that only puts the items out.
    pub(super) fn select_or_content(
        &mut self,
        element: &Element,
        children: &[Child],
        code: Code,
    ) -> Outcome<Body> {
        Ok(match self.supply_in(element, "select", children, code)? {
            Supply::Select(select) => [Instruction {
                kind: Kind::Sequence(select, Position::Inner),
                site: element.site(),
            }]
            .into(),
            Supply::Content(body) => body,
        })
    }

    pub(super) fn simple_content(
        &mut self,
        element: &Element,
        code: Code,
    ) -> Outcome<SimpleContent> {
        let supply = self.supply(element, code)?;
        let takes_separator = element.is("value-of") || element.is("attribute");
        let is_spaced =
            matches!(supply, Supply::Select(_)) || !takes_separator && !element.scope().forgives();
        let separator = if takes_separator {
            self.optional_template(element, "separator")?.map(Box::new)
        } else {
            None
        };
        Ok(SimpleContent { supply, separator, is_spaced, takes_only_first: false })
    }

    /// That of a variable or a parameter.
    pub(super) fn definition(&mut self, element: &Element) -> Outcome<Definition> {
        let required_type = self.declared_type(element)?.map(Box::new);
        let value = match self.supply(element, Code::XTSE0620)? {
            Supply::Content(_) if element.children().is_empty() => Value::Empty,
            Supply::Content(body) if required_type.is_none() => {
                Value::Tree(body, element.scope().base_uri())
            }
            supply => Value::Supplied(supply),
        };
        Ok(Definition { value, required_type })
    }

    fn variable(&mut self, element: &Element) -> Outcome<Kind> {
        if let Some(attribute) = ["static", "visibility"]
            .into_iter()
            .find(|attribute| element.has(attribute) && !element.scope().forgives())
        {
            return Err(fault!(XTSE0090, "a local variable has no attribute {attribute}"));
        }
        let definition = self.definition(element)?;
        Ok(Kind::Variable(self.here.frame.bind(element.required_name()?), Box::new(definition)))
    }

    fn function_result(&mut self, element: &Element) -> Outcome<Kind> {
        let variable = self
            .here
            .function_result
            .ok_or_else(|| fault!(XTSE0010, "func:result can stand only in a func:function"))?;
        Ok(Kind::FunctionResult(variable, Box::new(self.definition(element)?), Position::Inner))
    }
}

impl Kind {
    /// A block of one instruction is that instruction.
    fn without_idle_block(self) -> Kind {
        match self {
            Kind::Block(body)
                if matches!(&body[..], [Instruction { kind: Kind::Sequence(..), .. }]) =>
            {
                body.into_vec().remove(0).kind
            }
            other => other,
        }
    }
}

#[cold]
fn no_such_instruction(element: &Element, code: Code) -> Fault {
    let near =
        nearest(element.name().local(), vocabulary::all_names()).filter(|_| element.is_xslt());
    let hint = near.map(|near| format!("; did you mean xsl:{near}?")).unwrap_or_default();
    Fault::new(code.into(), format!("there is no instruction {}{hint}", element.name()))
}

fn escaping_of(element: &Element) -> Outcome<Escaping> {
    Ok(match element.is_set("disable-output-escaping")? {
        true if element.scope().forgives() => Escaping::Off,
        true => Escaping::OffInResult,
        false => Escaping::On,
    })
}

/// We know no schemas, so nothing can be validated.
pub(super) fn check_validation(element: &Element) -> Outcome<()> {
    if element.scope().forgives() {
        return Ok(());
    }
    let is_strict = element.choice(
        "validation",
        &[("strict", true), ("lax", false), ("preserve", false), ("strip", false)],
    )?;
    match (element.standard("type"), is_strict) {
        (Some(_), Some(_)) => {
            Err(fault!(XTSE1505, "{} cannot have both a type and a validation", element.name()))
        }
        (Some(_), None) | (None, Some(true)) => {
            Err(fault!(XTSE1660, "validating needs a processor that is aware of schemas"))
        }
        _ => Ok(()),
    }
}
