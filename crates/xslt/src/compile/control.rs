//! The instructions that choose, repeat, sort, group and merge.

use quick_sax::syntax::{is_plain_name, trimmed, words};
use quick_xpath::engine::Outcome;

use super::instructions::{check_validation, has_content};
use super::{Compiler, tails};
use crate::code::Code;
use crate::name::{Name, NameTest};
use crate::namespaces;
use crate::program::{
    AnalyzeString, Anchors, Body, Branch, Catch, ForEach, ForEachGroup, Grouping, Instruction,
    Iterate, Kind, Merge, MergeSource, NextValue, SortKey, Supply, Symbol, Try,
};
use crate::source::{Child, Element};
use crate::trail::Trailed;

/// An `xsl:iterate` whose body is being compiled.
pub(super) struct Iteration {
    parameters: Vec<Symbol>,
    /// How many `xsl:break` and `xsl:next-iteration` it has had so far.
    jumps: usize,
}

/// The children without the `xsl:fallback` at their end.
fn before_fallbacks(children: &[Child]) -> &[Child] {
    &children[..children.iter().rposition(|child| !child.is("fallback")).map_or(0, |last| last + 1)]
}

impl Compiler<'_> {
    /// That of an `xsl:if`, an `xsl:when` or an `xsl:otherwise`.
    pub(super) fn branch(&mut self, element: &Element) -> Outcome<Branch> {
        let condition = if element.is("otherwise") {
            None
        } else {
            Some(Box::new(self.expression(element, "test")?))
        };
        Ok(Branch { condition, body: self.content(element)?, site: element.site() })
    }

    pub(super) fn choose(&mut self, element: &Element) -> Outcome<Kind> {
        let mut branches: Vec<Branch> = Vec::with_capacity(element.children().len());
        for child in element.children() {
            let is_closed = branches.last().is_some_and(|last| last.condition.is_none());
            match child.as_element() {
                Some(branch) if !is_closed && (branch.is("when") || branch.is("otherwise")) => {
                    branches.push(self.branch(branch)?)
                }
                Some(other) if other.is_of_later_version() => {}
                None if element.scope().forgives() => {}
                _ => return Err(element.cannot_hold(child)),
            }
        }
        if branches.first().is_none_or(|first| first.condition.is_none())
            && !element.scope().forgives()
        {
            return Err(fault!(XTSE0010, "xsl:choose needs an xsl:when"));
        }
        Ok(Kind::Choose(branches.into()))
    }

    pub(super) fn for_each(&mut self, element: &Element) -> Outcome<Kind> {
        let select = self.expression(element, "select")?;
        let (sorts, children) = Element::split_after(element.children(), "sort");
        let sort_keys = self.sort_keys(sorts)?;
        Ok(Kind::ForEach(Box::new(ForEach {
            select,
            sort_keys,
            body: self.loop_body(element, children)?,
        })))
    }

    pub(super) fn sort_keys<'e>(
        &mut self,
        elements: impl Iterator<Item = &'e Element>,
    ) -> Outcome<Box<[SortKey]>> {
        let mut keys = Vec::new();
        for element in elements {
            if element.has("stable") && !keys.is_empty() {
                return Err(fault!(XTSE1017, "only the first xsl:sort can say stable")
                    .at_site(element.site()));
            }
            keys.push(self.sort_key(element).map_err(|fault| fault.at_site(element.site()))?);
        }
        Ok(keys.into())
    }

    fn sort_key(&mut self, element: &Element) -> Outcome<SortKey> {
        let mark = self.here.frame.enter_loop();
        let value = if element.has("select") || !element.children().is_empty() {
            self.supply(element, if element.is("sort") { Code::XTSE1015 } else { Code::XTSE3200 })?
        } else {
            Supply::Select(Box::new(self.expression_of(&".".into(), element)?))
        };
        self.here.frame.leave(mark);
        Ok(SortKey {
            value,
            order: if self.settings(element).follows_1_0 {
                self.optional_template(element, "order")?
            } else {
                self.template_among(element, "order", &["ascending", "descending"])?
            },
            data_type: self.optional_template(element, "data-type")?,
            language: self.optional_template(element, "lang")?,
            case_order: self.template_among(
                element,
                "case-order",
                &["upper-first", "lower-first"],
            )?,
            collation: self.optional_template(element, "collation")?,
            stable: self.flag_template(element, "stable")?,
            settings: self.settings(element),
            site: element.site(),
        })
    }

    pub(super) fn perform_sort(&mut self, element: &Element) -> Outcome<Kind> {
        let (sorts, children) = Element::split_after(element.children(), "sort");
        let keys = self.sort_keys(sorts)?;
        if keys.is_empty() {
            return Err(fault!(XTSE0010, "xsl:perform-sort needs an xsl:sort"));
        }
        Ok(Kind::PerformSort(Box::new((
            self.supply_in(element, "select", children, Code::XTSE1040)?,
            keys,
        ))))
    }

    pub(super) fn for_each_group(&mut self, element: &Element) -> Outcome<Kind> {
        let select = self.expression(element, "select")?;
        let ways = ["group-by", "group-adjacent", "group-starting-with", "group-ending-with"];
        let [way] = Vec::from_iter(ways.into_iter().filter(|way| element.has(way)))[..] else {
            return Err(fault!(
                XTSE1080,
                "xsl:for-each-group needs just one of {}",
                ways.join(", ")
            ));
        };
        if way.ends_with("with") && (element.has("collation") || element.has("composite")) {
            return Err(fault!(
                XTSE1090,
                "groups by a pattern have no key, and so no collation or composite"
            ));
        }
        let mark = self.here.frame.enter_loop();
        let grouping = match way {
            "group-by" => Grouping::By(self.expression(element, way)?),
            "group-adjacent" => Grouping::Adjacent(self.expression(element, way)?),
            "group-starting-with" => Grouping::StartingWith(self.pattern(element, way)?),
            _ => Grouping::EndingWith(self.pattern(element, way)?),
        };
        self.here.frame.leave(mark);
        let (sorts, children) = Element::split_after(element.children(), "sort");
        Ok(Kind::ForEachGroup(Box::new(ForEachGroup {
            select,
            grouping,
            is_composite: element.is_set("composite")?,
            collation: self.optional_template(element, "collation")?,
            sort_keys: self.sort_keys(sorts)?,
            body: self.loop_body(element, children)?,
        })))
    }

    /// The body of the first child if that is such an element, which is then taken off.
    fn leading_body(&mut self, children: &mut &[Child], keyword: &str) -> Outcome<Option<Body>> {
        let Some(element) =
            children.first().and_then(Child::as_element).filter(|first| first.is(keyword))
        else {
            return Ok(None);
        };
        *children = &children[1..];
        self.loop_body(element, element.children()).map(Some)
    }

    pub(super) fn analyze_string(&mut self, element: &Element) -> Outcome<Kind> {
        let mut children = before_fallbacks(element.children());
        let matching = self.leading_body(&mut children, "matching-substring")?;
        let non_matching = self.leading_body(&mut children, "non-matching-substring")?;
        if let Some(child) = children.first() {
            return Err(element.cannot_hold(child));
        }
        if matching.is_none() && non_matching.is_none() {
            return Err(fault!(
                XTSE1130,
                "xsl:analyze-string needs an xsl:matching-substring or an xsl:non-matching-substring"
            ));
        }
        Ok(Kind::AnalyzeString(Box::new(AnalyzeString {
            select: self.expression(element, "select")?,
            regex: self.value_template(element, "regex")?,
            flags: self.optional_template(element, "flags")?,
            matching: matching.unwrap_or_default(),
            non_matching: non_matching.unwrap_or_default(),
        })))
    }

    pub(super) fn iterate(&mut self, element: &Element) -> Outcome<Kind> {
        let select = self.expression(element, "select")?;
        let mark = self.here.frame.enter_loop();
        let (parameters, children) = self.parameters(element, element.children())?;
        let (on_completion, children) = match children {
            [Child::Element(first), rest @ ..] if first.is("on-completion") => {
                (self.select_or_content(first, first.children(), Code::XTSE3125)?, rest)
            }
            all => (Body::default(), all),
        };
        let own = Iteration {
            parameters: parameters.iter().map(|parameter| parameter.symbol).collect(),
            jumps: 0,
        };
        let outer = self.here.iteration.replace(own);
        let mut body = self.body(element, children)?;
        let own = std::mem::replace(&mut self.here.iteration, outer);
        self.here.frame.leave(mark);
        if own.is_some_and(|own| own.jumps != tails::count_jumps(&mut body)) {
            return Err(fault!(
                XTSE3120,
                "xsl:break and xsl:next-iteration must be the last thing that xsl:iterate does"
            ));
        }
        Ok(Kind::Iterate(Box::new(Iterate { select, parameters, on_completion, body })))
    }

    /// An `xsl:break` or an `xsl:next-iteration`.
    pub(super) fn jump(&mut self, element: &Element) -> Outcome<Kind> {
        let Some(iteration) = &mut self.here.iteration else {
            return Err(fault!(XTSE0010, "{} can stand only in an xsl:iterate", element.name()));
        };
        iteration.jumps += 1;
        if element.is("break") {
            let last =
                Kind::Block(self.select_or_content(element, element.children(), Code::XTSE3125)?);
            return Ok(Kind::Block(
                [last, Kind::Break].map(|kind| Instruction { kind, site: element.site() }).into(),
            ));
        }
        let arguments = self.arguments_among(element, &["with-param"])?;
        let known = self.here.iteration.iter().flat_map(|iteration| &iteration.parameters);
        if let Some(unknown) = arguments
            .iter()
            .find(|argument| !known.clone().any(|symbol| *symbol == argument.symbol))
        {
            return Err(
                fault!(XTSE3130, "the xsl:iterate has no such parameter").at_site(unknown.site)
            );
        }
        Ok(Kind::NextIteration(
            arguments
                .into_iter()
                .map(|argument| NextValue {
                    symbol: argument.symbol,
                    definition: argument.definition,
                })
                .collect(),
        ))
    }

    /// Without streaming, its branches just run one after the other.
    pub(super) fn fork(&mut self, element: &Element) -> Outcome<Kind> {
        let has_groups = element.elements().any(|child| child.is("for-each-group"));
        element.check_children(&[
            if has_groups { "for-each-group" } else { "sequence" },
            "fallback",
        ])?;
        Ok(Kind::Block(self.content(element)?))
    }

    pub(super) fn attempt(&mut self, element: &Element) -> Outcome<Kind> {
        element.flag("rollback-output")?;
        let Some(first_catch) = element.children().iter().position(|child| child.is("catch"))
        else {
            return Err(fault!(XTSE0010, "xsl:try needs an xsl:catch"));
        };
        let (tried, rest) = element.children().split_at(first_catch);
        let body = self.select_or_content(element, tried, Code::XTSE3140)?;
        let mut catches = Vec::new();
        for child in rest.iter().filter(|child| !child.is("fallback")) {
            let catch = child
                .as_element()
                .filter(|inner| inner.is("catch"))
                .ok_or_else(|| element.cannot_hold(child))?;
            let read = |word| {
                NameTest::read(word, catch.scope().bindings(), "")
                    .map_err(|bad| catch.bad_name(bad, word))
            };
            let errors = words(catch.attribute("errors").unwrap_or("*"))
                .map(read)
                .collect::<Outcome<_>>()?;
            let mark = self.here.frame.mark();
            let variables = Catch::VARIABLES
                .map(|local| self.here.frame.bind(Name::of(namespaces::ERRORS, local)));
            catches.push(Catch {
                errors,
                variables,
                body: self.select_or_content(catch, catch.children(), Code::XTSE3150)?,
            });
            self.here.frame.leave(mark);
        }
        Ok(Kind::Try(Box::new(Try { body, catches: catches.into() })))
    }

    pub(super) fn merge(&mut self, element: &Element) -> Outcome<Kind> {
        let (elements, rest) = Element::split_after(element.children(), "merge-source");
        let mut sources: Vec<MergeSource> = Vec::new();
        for source in elements {
            let own = self.merge_source(source).map_err(|fault| fault.at_site(source.site()))?;
            if own.name.is_some() && sources.iter().any(|other| other.name == own.name) {
                return Err(
                    fault!(XTSE3190, "two sources of the merge have one name").at_site(own.site)
                );
            }
            if sources.first().is_some_and(|first| first.keys.len() != own.keys.len()) {
                return Err(fault!(
                    XTSE2200,
                    "the sources of a merge must have as many keys as each other"
                )
                .at_site(own.site));
            }
            sources.push(own);
        }
        let mut rest = before_fallbacks(rest);
        match self.leading_body(&mut rest, "merge-action")? {
            Some(action) if !sources.is_empty() && !has_content(rest) => {
                Ok(Kind::Merge(Box::new(Merge { sources: sources.into(), action })))
            }
            _ => Err(fault!(
                XTSE0010,
                "xsl:merge needs its xsl:merge-source, and then one xsl:merge-action"
            )),
        }
    }

    fn merge_source(&mut self, element: &Element) -> Outcome<MergeSource> {
        element.check_children(&["merge-key"])?;
        check_validation(element)?;
        if element.children().is_empty() {
            return Err(fault!(XTSE0010, "xsl:merge-source needs an xsl:merge-key"));
        }
        let name = element.attribute("name").map(trimmed);
        if name.is_some_and(|name| !is_plain_name(name)) {
            return Err(element.wrong_value("name", "a name without a prefix"));
        }
        let is_about_documents = element.has("use-accumulators") || element.is_set("streamable")?;
        let anchors = match (
            self.optional_expression(element, "for-each-item")?,
            self.optional_expression(element, "for-each-source")?,
        ) {
            (None, Some(uris)) if element.has("use-accumulators") => {
                Anchors::Documents(uris, self.accumulators_of(element)?)
            }
            (None, Some(uris)) => Anchors::Documents(uris, Some(Vec::new())),
            (None, None) if !is_about_documents => Anchors::Context,
            (Some(items), None) if !is_about_documents => Anchors::Items(items),
            _ => {
                return Err(fault!(
                    XTSE3195,
                    "for-each-source cannot go with for-each-item, and use-accumulators and streamable need it"
                ));
            }
        };
        Ok(MergeSource {
            name: name.map(Box::from),
            anchors,
            select: self.expression(element, "select")?,
            keys: self.sort_keys(element.elements())?,
            sorts_first: element.is_set("sort-before-merge")?,
            site: element.site(),
        })
    }
}
