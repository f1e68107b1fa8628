//! Declarations that add up to one, as all `xsl:output` of a name do.

use std::rc::Rc;

use quick_xpath::engine::{Fault, Outcome};

use crate::code::Code;
use crate::name::{Name, Table};
use crate::source::{Declaration, Element};
use crate::trail::Trailed;

/// The declarations of one name, from the least precedence on.
#[derive(Default)]
pub(super) struct Namesakes(Vec<Rc<Declaration>>);

impl Namesakes {
    /// Those without a name are under `None`.
    pub(super) fn of(
        declarations: Vec<Rc<Declaration>>,
    ) -> Outcome<Table<Option<Name>, Namesakes>> {
        let mut all = Table::<_, Namesakes>::default();
        for declaration in declarations {
            all.entry(declaration.element.own_name()?).or_default().0.push(declaration);
        }
        Ok(all)
    }

    pub(super) fn all(&self) -> &[Rc<Declaration>] {
        &self.0
    }

    pub(super) fn elements(&self) -> impl Iterator<Item = &Element> {
        self.0.iter().map(|declaration| &declaration.element)
    }

    /// The one that counts. Another of its precedence is an error with this code.
    pub(super) fn only(&self, code: Code) -> Outcome<&Element> {
        match &self.0[..] {
            [.., other, last] if other.precedence == last.precedence => {
                let element = &last.element;
                Err(Fault::new(code.into(), format!("this {} is declared twice", element.name()))
                    .at_site(element.site()))
            }
            [.., last] => Ok(&last.element),
            [] => unreachable!("a name is here only with a declaration"),
        }
    }

    /// What `read` finds in the one of the highest precedence in which it finds anything. If another of that
    /// precedence says otherwise, that is an error with this code. For xsltproc the last counts.
    pub(super) fn value<T: PartialEq>(
        &self,
        attribute: &str,
        code: Code,
        mut read: impl FnMut(&Element) -> Outcome<Option<T>>,
    ) -> Outcome<Option<T>> {
        let mut found: Option<(T, &Declaration)> = None;
        for declaration in self.0.iter().rev() {
            match (
                read(&declaration.element)
                    .map_err(|fault| fault.at_site(declaration.element.site()))?,
                &found,
            ) {
                (Some(value), None) => found = Some((value, declaration)),
                (Some(value), Some((best, winner)))
                    if winner.precedence == declaration.precedence
                        && value != *best
                        && !winner.element.scope().forgives() =>
                {
                    let message =
                        format!("two {} give {attribute} different values", winner.element.name());
                    return Err(Fault::new(code.into(), message).at_site(winner.element.site()));
                }
                _ => {}
            }
        }
        Ok(found.map(|(value, _)| value))
    }
}
