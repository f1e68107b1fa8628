//! §8.3 and §8.4: the instructions that look at a result before they put it out.

use quick_dom::engine::ItemKind;
use quick_xpath::engine::{Atomic, Fault, Item, Outcome, QName, Sequence, Text, as_url};

use super::dispatch::Flow;
use super::nodes::is_unpopulated;
use super::{Machine, Scene};
use crate::construct::Output;
use crate::name::Expanded;
use crate::namespaces;
use crate::program::{Catch, Instruction, Kind, Try};
use crate::trail::Trailed;

/// Whether an item adds nothing to a tree, so that `xsl:on-empty` takes it for none.
fn is_vacuous(item: &Item<'_>) -> bool {
    match item {
        Item::Node(node) => {
            matches!(node.kind(), ItemKind::Text | ItemKind::Document) && is_unpopulated(item)
        }
        Item::Atomic(_) => is_unpopulated(item),
        Item::Array(members) => {
            members.iter().all(|member| member.iter().all(|item| is_vacuous(&item)))
        }
        Item::Map(_) | Item::Function(_) => false,
    }
}

impl<'a> Machine<'_, 'a> {
    #[inline(never)]
    pub(super) fn attempt(
        &mut self,
        attempt: &'a Try,
        scene: &Scene<'_, 'a>,
        output: &mut Output<'a>,
    ) -> Flow<'a> {
        let results_before = self.run.results.borrow().mark();
        let mut jump = None;
        self.meter().descend_in("the recursion")?;
        let depth = self.run.open_tries.get() + 1;
        self.run.open_tries.set(depth);
        let tried = self.gather(|machine, output| {
            machine.run_body(&attempt.body, scene, output).map(|flow| jump = flow)
        });
        self.run.open_tries.set(depth - 1);
        let mut fault = match tried {
            Ok(items) => return self.put_all(items, output).map(|()| jump),
            Err(fault) => fault.if_recoverable()?,
        };
        let code = fault
            .code()
            .unwrap_or_else(|| quick_xpath::ErrorCode::new(namespaces::ERRORS, "FOER0000"));
        let name = Expanded(code.namespace_uri(), code.local_name());
        let catch =
            attempt.catches.iter().find(|catch| catch.errors.iter().any(|test| test.matches(name)));
        let Some(catch) = catch.filter(|_| fault.can_be_caught() && fault.is_within_try(depth))
        else {
            return Err(fault);
        };
        self.run.results.borrow_mut().go_back_to(results_before);
        self.bind_error(catch, name, &mut fault, scene)?;
        self.run_body(&catch.body, scene, output)
    }

    #[inline(never)]
    fn bind_error(
        &mut self,
        catch: &Catch,
        Expanded(uri, local): Expanded<'_>,
        fault: &mut Fault,
        scene: &Scene<'_, 'a>,
    ) -> Outcome<()> {
        let prefix = if uri == namespaces::ERRORS { "err" } else { "" };
        let raised = self
            .evaluator
            .world
            .known()
            .raised
            .take()
            .filter(|(raised, _)| raised.is_raised_with(fault));
        let location = fault.site().map(|site| self.run.program.sites.location(site));
        let values: [Sequence<'a>; 6] = [
            Atomic::qname(QName::new(prefix, Text::copy_of(uri), Text::copy_of(local))).into(),
            fault.description().to_owned().into(),
            raised.map(|(_, value)| value).unwrap_or_default(),
            location.and_then(|location| location.system_id()).map(as_url).into(),
            location.map(|location| Atomic::integer(location.line())).into(),
            location.map(|location| Atomic::integer(location.column())).into(),
        ];
        for (variable, value) in catch.variables.into_iter().zip(values) {
            self.evaluator.set_variable(variable, scene.frame, Ok(value));
        }
        self.meter().spend(128)
    }

    #[inline(never)]
    pub(super) fn where_populated(
        &mut self,
        body: &'a [Instruction],
        scene: &Scene<'_, 'a>,
        output: &mut Output<'a>,
    ) -> Outcome<()> {
        for item in self.items_of(body, scene)?.iter() {
            self.meter().spend(1)?;
            if !is_unpopulated(&item) {
                output.item(&item, self.meter())?;
            }
        }
        Ok(())
    }

    /// The ordinary instructions run first, since their result says whether the others do.
    #[inline(never)]
    pub(super) fn conditional(
        &mut self,
        body: &'a [Instruction],
        scene: &Scene<'_, 'a>,
        output: &mut Output<'a>,
    ) -> Outcome<()> {
        let mut parts = Vec::with_capacity(body.len());
        let mut is_empty = true;
        for instruction in body {
            let is_ordinary = !matches!(instruction.kind, Kind::OnEmpty(_) | Kind::OnNonEmpty(_));
            let items = if is_ordinary {
                self.items_of(std::slice::from_ref(instruction), scene)?
            } else {
                Sequence::EMPTY
            };
            self.meter().spend(items.len() as u64)?;
            is_empty = is_empty && items.iter().all(|item| is_vacuous(&item));
            parts.push(items);
        }
        let is_replaced =
            is_empty && body.iter().any(|instruction| matches!(instruction.kind, Kind::OnEmpty(_)));
        for (instruction, items) in body.iter().zip(parts) {
            match &instruction.kind {
                Kind::OnEmpty(inner) if is_empty => self.run_all(inner, scene, output)?,
                Kind::OnNonEmpty(inner) if !is_empty => self.run_all(inner, scene, output)?,
                _ if is_replaced => {}
                _ => {
                    self.put_all(items, output).map_err(|fault| fault.at_site(instruction.site))?
                }
            }
        }
        Ok(())
    }
}
