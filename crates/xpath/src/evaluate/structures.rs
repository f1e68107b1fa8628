//! Making maps and arrays, and looking into them: §3.11.

use super::coercion::integer_of;
use super::{Evaluator, Focus};
use crate::fault::Outcome;
use crate::syntax::{Expr, Op};
use crate::values::{Array, Described, Item, Map, Sequence, SequenceBuilder};

impl<'a> Evaluator<'a> {
    #[inline(never)]
    pub(super) fn map(
        &mut self,
        operands: &[Expr],
        focus: &Focus<'_, 'a>,
    ) -> Outcome<Sequence<'a>> {
        let mut map = Map::new();
        for entry in operands.chunks_exact(2) {
            let Some(key) = self.optional_atomic(&entry[0], focus)? else {
                return Err(fault!(XPTY0004, "expected a key, found an empty sequence")
                    .at(entry[0].offset()));
            };
            if map.get(&key).is_some() {
                return Err(fault!(XQDY0137, "the map has {} as a key twice", key.described())
                    .at(entry[0].offset()));
            }
            let value = self.value(&entry[1], focus)?;
            map.put(key.into_owned(), value, &mut self.meter)?;
        }
        Ok(map.into())
    }

    #[inline(never)]
    pub(super) fn array(&mut self, expr: &Expr, focus: &Focus<'_, 'a>) -> Outcome<Sequence<'a>> {
        let mut members = Vec::new();
        for operand in expr.operands() {
            let value = self.value(operand, focus)?;
            if matches!(expr.op(), Op::SquareArray) {
                members.push(value);
            } else {
                self.meter.make_room(value.len().saturating_mul(size_of::<Sequence<'_>>()))?;
                members.extend(value.iter().map(Sequence::from));
            }
        }
        Ok(Array::new(members, &mut self.meter)?.into())
    }

    #[inline(never)]
    pub(super) fn lookup(
        &mut self,
        operands: &[Expr],
        focus: &Focus<'_, 'a>,
    ) -> Outcome<Sequence<'a>> {
        let containers = self.value(&operands[0], focus)?;
        let keys = match operands.get(1) {
            Some(keys) if !containers.is_empty() => {
                Some(self.value(keys, focus)?.atomized(&mut self.meter)?)
            }
            _ => None,
        };
        let meter = &mut self.meter;
        let mut found = SequenceBuilder::default();
        for container in containers.iter() {
            meter.spend(1)?;
            match (&container, &keys) {
                (Item::Map(map), None) => {
                    map.paid_entries(meter)?
                        .try_for_each(|(_, value)| found.append(value.clone(), meter))?;
                }
                (Item::Array(members), None) => {
                    meter.spend(members.len() as u64)?;
                    members.iter().try_for_each(|member| found.append(member.clone(), meter))?;
                }
                (Item::Map(_) | Item::Array(_), Some(keys)) => {
                    for key in keys.iter() {
                        let Item::Atomic(key) = key else { continue };
                        meter.spend(key.cost())?;
                        let value = match &container {
                            Item::Array(members) => {
                                Some(member_of(members, &integer_of(&key, meter)?)?.1)
                            }
                            Item::Map(map) => map.get(&key),
                            _ => None,
                        };
                        found.append(value.cloned().unwrap_or_default(), meter)?;
                    }
                }
                _ => {
                    return Err(fault!(
                        XPTY0004,
                        "expected a map or an array before \"?\", found {}",
                        container.described()
                    ));
                }
            }
        }
        found.finish(meter)
    }
}

/// The member at a position that counts from 1, with its index.
pub(crate) fn member_of<'m, 'a>(
    members: &'m Array<'a>,
    position: &quick_datatypes::exact::Decimal,
) -> Outcome<(usize, &'m Sequence<'a>)> {
    let index =
        position.to_i64().and_then(|position| usize::try_from(position).ok()?.checked_sub(1));
    index.and_then(|index| Some((index, members.get(index)?))).ok_or_else(|| {
        let position = crate::values::Atomic::integer(position.clone()).described();
        fault!(
            FOAY0001,
            "expected a position from 1 to {} in the array, found {position}",
            members.len()
        )
    })
}
