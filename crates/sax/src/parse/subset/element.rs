//! Element type declarations (XML §3.2).

use super::{Serial, Subset};
use crate::dtd::{Content, Item, OrderedSet, Term};
use crate::report::{Flow, Halt, Limit, Quoted};

const PARENTHESES: &str = "the parentheses of a group";

struct Group {
    opened_in: Serial,
    separator: Option<char>,
    len: usize,
}

impl Subset<'_> {
    pub(super) fn element_decl(&mut self) -> Flow {
        let is_external = self.frames.depth() > 0;
        self.required_space("<!ELEMENT")?;
        let name = self.qualified_name("the element's name")?;
        self.required_space("the element's name")?;
        let (opened_in, mut text) = (self.serial(), String::new());
        let content = if self.eat_into("EMPTY", &mut text) {
            Content::Empty
        } else if self.eat_into("ANY", &mut text) {
            Content::Any
        } else if self.eat_into("(", &mut text) {
            self.space()?;
            match self.eat_into("#PCDATA", &mut text) {
                true => Content::Mixed(self.mixed(opened_in, &mut text)?),
                false => Content::Children(self.children(opened_in, &mut text)?),
            }
        } else {
            return Err(self.expected("EMPTY, ANY or ( to start the content model"));
        };
        self.end_declaration()?;

        let tables = &mut self.draft().tables;
        let index = tables.element_index(&name);
        let element = &mut tables.elements[index];
        // VC: Unique Element Type Declaration.
        if !matches!(element.content, Content::Undeclared) {
            return self.invalid(format!("the element {} is declared twice", Quoted(&name)));
        }
        (element.content, element.model_text, element.is_external) = (content, text, is_external);
        self.report(Item::Element(index))
    }

    fn eat_into(&mut self, word: &str, text: &mut String) -> bool {
        let found = self.eat(word);
        text.push_str(if found { word } else { "" });
        found
    }

    fn child(&mut self, what: &str, text: &mut String) -> Result<usize, Halt> {
        let name = self.qualified_name(what)?;
        text.push_str(&name);
        Ok(self.draft().tables.element_index(&name))
    }

    /// Production 51, Mixed, after its `#PCDATA`.
    fn mixed(&mut self, opened_in: Serial, text: &mut String) -> Result<OrderedSet<usize>, Halt> {
        let mut children = OrderedSet::default();
        loop {
            self.space()?;
            if !self.eat_into("|", text) {
                break;
            }
            self.space()?;
            let start = text.len();
            // VC: No Duplicate Types.
            if !children.insert(self.child("an element's name", text)?) {
                self.invalid(format!(
                    "{} is listed twice in mixed content",
                    Quoted(&text[start..])
                ))?;
            }
        }
        if !self.eat_into(")", text) {
            return Err(self.expected("| or ) in mixed content"));
        }
        self.check_nesting(opened_in, PARENTHESES)?;
        if !self.eat_into("*", text) && !children.is_empty() {
            return Err(self.expected("* after mixed content that names elements"));
        }
        Ok(children)
    }

    /// Production 47, children, after its first `(`.
    fn children(&mut self, opened_in: Serial, text: &mut String) -> Result<Vec<Term>, Halt> {
        let (mut terms, mut outer) = (Vec::new(), Vec::new());
        let mut group = Group { opened_in, separator: None, len: 0 };
        loop {
            self.space()?;
            let opened_in = self.serial();
            if self.eat_into("(", text) {
                outer.push(std::mem::replace(
                    &mut group,
                    Group { opened_in, separator: None, len: 0 },
                ));
                let limits = &self.engine.settings.limits;
                if outer.len() >= limits.max_nesting {
                    return Err(limits.exceeded(
                        Limit::Nesting,
                        self.frames.at(),
                        "this content model",
                    ));
                }
                continue;
            }
            terms.push(Term::Element(self.child("an element's name or (", text)?));
            loop {
                terms.extend(self.repetition(text));
                group.len += 1;
                self.space()?;
                if !self.eat_into(")", text) {
                    break;
                }
                self.check_nesting(group.opened_in, PARENTHESES)?;
                terms.push(match group.separator {
                    Some('|') => Term::Choice(group.len),
                    _ => Term::Sequence(group.len),
                });
                let Some(parent) = outer.pop() else {
                    terms.extend(self.repetition(text));
                    return Ok(terms);
                };
                group = parent;
            }
            match (self.rest().chars().next(), group.separator) {
                (Some(c @ ('|' | ',')), used) if used.is_none_or(|used| used == c) => {
                    group.separator = Some(c);
                    text.push(c);
                    self.advance(1);
                }
                (_, Some(used)) => {
                    return Err(self.expected(&format!("'{used}' or ')' in this group")));
                }
                (_, None) => return Err(self.expected("'|', ',' or ')' in this group")),
            }
        }
    }

    fn repetition(&mut self, text: &mut String) -> Option<Term> {
        let marks = [("?", Term::Optional), ("*", Term::ZeroOrMore), ("+", Term::OneOrMore)];
        marks.into_iter().find(|(mark, _)| self.eat_into(mark, text)).map(|(_, term)| term)
    }
}
