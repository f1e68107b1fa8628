//! The values of expressions, of value templates and of variables.

use quick_dom::engine::Top;
use quick_xpath::engine::{
    self, Described, Evaluator, Expr, Fault, Focus, Item, Map, Node, Op, Outcome, Sequence,
    SequenceBuilder, SequenceType, Stop, Text, TextBuilder, Variable, had_enough,
};

use super::{Machine, Scene};
use crate::code::Code;
use crate::construct::{Content, Joiner, Output};
use crate::program::{
    BaseUri, Definition, Expression, Instruction, Part, SimpleContent, Supply, Value, ValueTemplate,
};
use crate::trail::{Site, Trailed};

impl<'a> Machine<'_, 'a> {
    /// Asks the evaluator something about an expression.
    #[inline(always)]
    pub(super) fn ask<'e, T>(
        &mut self,
        expression: &'e Expression,
        scene: &Scene<'_, 'a>,
        question: impl FnOnce(&mut Evaluator<'a>, &'e Expr, &Focus<'_, 'a>) -> Outcome<T>,
    ) -> Outcome<T> {
        if let Some(current) = expression.current {
            self.set_current_item(current, scene.item, scene.frame);
        }
        let answer = question(self.evaluator, &expression.body, &scene.focus(&expression.source));
        answer.map_err(|fault| fault.in_source(expression.source.text()))
    }

    #[inline(never)]
    pub(super) fn set_current_item(
        &mut self,
        variable: Variable,
        item: Option<&Item<'a>>,
        frame: usize,
    ) {
        let value = item.map(|item| item.clone().into());
        let value = value.ok_or_else(|| fault!(XTDE1360, "there is no current item here"));
        self.evaluator.set_variable(variable, frame, value);
    }

    #[inline]
    pub(super) fn value(
        &mut self,
        expression: &Expression,
        scene: &Scene<'_, 'a>,
    ) -> Outcome<Sequence<'a>> {
        self.ask(expression, scene, Evaluator::value)
    }

    #[inline]
    pub(super) fn truth(
        &mut self,
        expression: &Expression,
        scene: &Scene<'_, 'a>,
    ) -> Outcome<bool> {
        self.ask(expression, scene, Evaluator::boolean)
    }

    /// The value of an expression that has no focus, and a frame of its own.
    pub(crate) fn value_alone(
        &mut self,
        expression: &Expression,
        slots: usize,
    ) -> Outcome<Sequence<'a>> {
        self.in_frame(slots, |machine, frame| machine.value(expression, &Scene::bare(None, frame)))
    }

    /// The string of the first item, as XSLT 1.0 has it. A path is followed no further than to that.
    fn first_text(&mut self, expression: &Expression, scene: &Scene<'_, 'a>) -> Outcome<Text<'a>> {
        self.ask(expression, scene, |evaluator, body, focus| {
            let mut first = None;
            if matches!(body.op(), Op::Steps(_)) {
                had_enough(evaluator.each(body, focus, &mut |_, item| {
                    first = Some(item.clone());
                    Err(Stop::Enough)
                }))?;
            } else {
                first = evaluator.value(body, focus)?.get(0);
            }
            if let Some(Item::Array(_)) = first {
                first = Sequence::from(first).atomized(&mut evaluator.meter)?.get(0);
            }
            first.map_or(Ok(Text::default()), |item| {
                focus.settings().string_value(&item, &mut evaluator.meter)
            })
        })
    }

    #[inline]
    fn joined(
        &mut self,
        expression: &Expression,
        separator: Text<'a>,
        scene: &Scene<'_, 'a>,
    ) -> Outcome<Text<'a>> {
        let items = self.value(expression, scene)?;
        if let Some(item @ (Item::Node(_) | Item::Atomic(_))) = items.only() {
            return item.string_value(self.meter());
        }
        let mut joiner = Joiner::new(separator);
        items.iter().try_for_each(|item| joiner.item(&item, self.meter()))?;
        Ok(joiner.finish())
    }

    #[inline]
    pub(super) fn text_of(
        &mut self,
        template: &'a ValueTemplate,
        scene: &Scene<'_, 'a>,
    ) -> Outcome<Text<'a>> {
        match template {
            ValueTemplate::Fixed(text) => Ok(Text::Borrowed(text)),
            ValueTemplate::Parts(parts) => self.text_of_parts(parts, scene),
        }
    }

    pub(super) fn text_if_any(
        &mut self,
        template: &'a Option<ValueTemplate>,
        scene: &Scene<'_, 'a>,
    ) -> Outcome<Option<Text<'a>>> {
        template.as_ref().map(|template| self.text_of(template, scene)).transpose()
    }

    #[inline(never)]
    fn text_of_parts(&mut self, parts: &'a [Part], scene: &Scene<'_, 'a>) -> Outcome<Text<'a>> {
        let mut whole = TextBuilder::default();
        for part in parts {
            let text = match part {
                Part::Text(text) => Text::Borrowed(text),
                Part::Expression(expression) if expression.settings().is_compatible => {
                    self.first_text(expression, scene)?
                }
                Part::Expression(expression) => self.joined(expression, " ".into(), scene)?,
            };
            if parts.len() == 1 {
                return Ok(text);
            }
            whole.push(&text, self.meter())?;
        }
        Ok(whole.finish())
    }

    /// For an attribute that says yes or no.
    pub(super) fn flag_of(
        &mut self,
        name: &str,
        template: &'a Option<ValueTemplate>,
        scene: &Scene<'_, 'a>,
    ) -> Outcome<Option<bool>> {
        let Some(text) = self.text_if_any(template, scene)? else { return Ok(None) };
        match crate::words::read_flag(&text) {
            Some(flag) => Ok(Some(flag)),
            None => Err(fault!(
                XTDE0030,
                "expected yes or no for {name}, found {}",
                quick_sax::error::Quoted(&text)
            )),
        }
    }

    #[inline(never)]
    pub(super) fn simple_content(
        &mut self,
        content: &'a SimpleContent,
        scene: &Scene<'_, 'a>,
    ) -> Outcome<Text<'a>> {
        let separator = match &content.separator {
            Some(separator) => self.text_of(separator, scene)?,
            None => Text::Borrowed(if content.is_spaced { " " } else { "" }),
        };
        match &content.supply {
            Supply::Select(select) if content.takes_only_first => self.first_text(select, scene),
            Supply::Select(select) => self.joined(select, separator, scene),
            Supply::Content(body) => {
                let mut output = Output::Joined(Joiner::new(separator));
                self.run_all(body, scene, &mut output)?;
                let Output::Joined(joiner) = output else {
                    unreachable!("an output stays of its kind")
                };
                Ok(joiner.finish())
            }
        }
    }

    /// The items that some work puts out.
    #[inline(always)]
    pub(super) fn gather(
        &mut self,
        work: impl FnOnce(&mut Self, &mut Output<'a>) -> Outcome<()>,
    ) -> Outcome<Sequence<'a>> {
        let mut output = Output::Items(SequenceBuilder::default());
        work(self, &mut output)?;
        let Output::Items(items) = output else { unreachable!("an output stays of its kind") };
        items.finish(self.meter())
    }

    #[inline(never)]
    pub(super) fn items_of(
        &mut self,
        body: &'a [Instruction],
        scene: &Scene<'_, 'a>,
    ) -> Outcome<Sequence<'a>> {
        self.gather(|machine, output| machine.run_all(body, scene, output))
    }

    #[inline]
    pub(super) fn supplied(
        &mut self,
        supply: &'a Supply,
        scene: &Scene<'_, 'a>,
    ) -> Outcome<Sequence<'a>> {
        match supply {
            Supply::Select(select) => self.value(select, scene),
            Supply::Content(body) => self.temporarily(|machine| machine.items_of(body, scene)),
        }
    }

    #[inline(never)]
    pub(super) fn tree_of(
        &mut self,
        body: &'a [Instruction],
        base_uri: &BaseUri,
        scene: &Scene<'_, 'a>,
    ) -> Outcome<Node<'a>> {
        let mut output = Output::Content(Content::new(Top::Document, &self.run.names));
        self.run_all(body, scene, &mut output)?;
        output.content().finish(base_uri.as_ref(), self.meter())
    }

    /// A value of the wrong type is an error with this code.
    #[inline]
    pub(super) fn defined(
        &mut self,
        definition: &'a Definition,
        code: Code,
        scene: &Scene<'_, 'a>,
    ) -> Outcome<Sequence<'a>> {
        let value = match &definition.value {
            Value::Supplied(supply) => self.supplied(supply, scene)?,
            Value::Tree(body, base_uri) => {
                self.temporarily(|machine| machine.tree_of(body, base_uri, scene))?.into()
            }
            Value::Constant(value) => (**value).clone(),
            Value::Empty if definition.required_type.is_some() => Sequence::EMPTY,
            Value::Empty => Text::default().into(),
        };
        self.coerced(value, definition.required_type.as_deref(), code)
    }

    #[inline]
    pub(crate) fn coerced(
        &mut self,
        value: Sequence<'a>,
        wanted: Option<&SequenceType>,
        code: Code,
    ) -> Outcome<Sequence<'a>> {
        match wanted {
            Some(wanted) => {
                self.evaluator.coerce(value, wanted).map_err(|fault| as_type_error(fault, code))
            }
            None => Ok(value),
        }
    }

    #[inline(never)]
    pub(super) fn define(
        &mut self,
        variable: Variable,
        definition: &'a Definition,
        site: Site,
        scene: &Scene<'_, 'a>,
    ) -> Outcome<()> {
        let value = match self.defined(definition, Code::XTTE0570, scene) {
            Ok(value) => Ok(value),
            Err(fault) => Err(self.kept_for_later(fault, definition, site)?),
        };
        self.evaluator.set_variable(variable, scene.frame, value);
        Ok(())
    }

    /// Saxon works out a variable only when it is used, and stylesheets rely on that:
    ///
    /// ```xml
    /// <xsl:variable name="day" select="xs:date(@when)"/>
    /// <xsl:if test="@when castable as xs:date">{$day}</xsl:if>
    /// ```
    ///
    /// So the fault of a `select` is raised where its variable is used. Any other is the outer error.
    #[cold]
    fn kept_for_later(
        &self,
        mut fault: Fault,
        definition: &Definition,
        site: Site,
    ) -> Outcome<Fault> {
        let may_wait = matches!(&definition.value, Value::Supplied(Supply::Select(select)) if !select.settings().is_compatible);
        if !may_wait || fault.is_termination() {
            return Err(fault);
        }
        Ok(fault.if_recoverable()?.at_site(site).kept_within(self.run.open_tries.get()))
    }

    /// Puts out each item of a sequence.
    #[inline]
    pub(super) fn put_all(&mut self, items: Sequence<'a>, output: &mut Output<'a>) -> Outcome<()> {
        if let Output::Items(gathered) = output {
            return gathered.append(items, self.meter());
        }
        for item in items.iter() {
            self.meter().spend(1)?;
            output.item(&item, self.meter())?;
        }
        Ok(())
    }

    #[inline(never)]
    pub(super) fn map(
        &mut self,
        body: &'a [Instruction],
        scene: &Scene<'_, 'a>,
        output: &mut Output<'a>,
    ) -> Outcome<()> {
        let mut whole = Map::new();
        for part in self.items_of(body, scene)?.iter() {
            let Item::Map(entries) = &part else {
                return Err(fault!(
                    XTTE3375,
                    "expected maps in xsl:map, found {}",
                    part.described()
                ));
            };
            for (key, value) in entries.paid_entries(self.meter())? {
                if whole.get(key).is_some() {
                    return Err(fault!(
                        XTDE3365,
                        "the map would have two entries for {}",
                        key.described()
                    ));
                }
                whole.put(key.clone(), value.clone(), self.meter())?;
            }
        }
        output.item(&Item::Map(whole), self.meter())
    }

    #[inline(never)]
    pub(super) fn map_entry(
        &mut self,
        key: &Expression,
        value: &'a Supply,
        scene: &Scene<'_, 'a>,
        output: &mut Output<'a>,
    ) -> Outcome<()> {
        let keys = self.value(key, scene)?.atomized(self.meter())?;
        let key = keys
            .only_atomic()
            .ok_or_else(|| fault!(XPTY0004, "expected one key, found {}", keys.described()))?;
        let value = self.supplied(value, scene)?;
        let mut entry = Map::new();
        entry.put(key.clone(), value, self.meter())?;
        output.item(&Item::Map(entry), self.meter())
    }
}

/// XSLT has a code of its own for each place where a value may have the wrong type.
#[cold]
fn as_type_error(fault: Fault, code: Code) -> Fault {
    use engine::Code::{FORG0001, XPTY0004, XPTY0117};
    if [XPTY0004, XPTY0117, FORG0001].into_iter().any(|own| fault.has_code(own)) {
        fault.with_code(code)
    } else {
        fault
    }
}
