//! Making functions that are values.

use std::sync::Arc;

use super::calls::callable;
use super::{Body, Evaluator, Focus};
use crate::fault::Outcome;
use crate::functions::Callee;
use crate::syntax::{Expr, Op};
use crate::values::{
    AtomicType, Function, Item, ItemType, Occurrence, Sequence, SequenceType, Signature,
};

/// That of a function, a map or an array.
pub(super) fn signature_of(callable: &Item<'_>) -> Arc<Signature> {
    let key = match callable {
        Item::Function(function) => return function.signature().clone(),
        Item::Array(_) => AtomicType::Integer,
        _ => AtomicType::Any,
    };
    Arc::new(Signature::new(
        vec![SequenceType::new(ItemType::Atomic(key), Occurrence::Once)],
        SequenceType::ANY,
    ))
}

impl<'a> Evaluator<'a> {
    #[inline(never)]
    pub(crate) fn named_function(
        &mut self,
        callee: &Callee,
        arity: usize,
        focus: &Focus<'_, 'a>,
    ) -> Outcome<Sequence<'a>> {
        // `concat#1000000000` is legal.
        self.meter.make_room(arity.saturating_mul(2 * size_of::<SequenceType>()))?;
        let declaration = callee.declaration();
        let needs_focus = callee.sees_focus() || callee.sees_root() || declaration.has_default();
        let item = focus.item_if_any().filter(|_| needs_focus);
        let place = if item.is_some() { [focus.position()?, focus.size()?] } else { [0, 0] };
        let body = Arc::new(Body::Named(callee.clone(), focus.source().clone(), place));
        let captured = Vec::from_iter(item.map(|item| Ok(item.clone().into())));
        let signature = Arc::new(declaration.signature(arity));
        Ok(Function::new(
            Some(declaration.name().clone()),
            signature,
            body,
            captured,
            &mut self.meter,
        )?
        .into())
    }

    #[inline(never)]
    pub(super) fn inline_function(
        &mut self,
        signature: &Arc<Signature>,
        body: &Arc<Body>,
        taken: &[Expr],
        focus: &Focus<'_, 'a>,
    ) -> Outcome<Sequence<'a>> {
        // An error in a variable stays one that counts only if it is used.
        let captured = taken.iter().map(|variable| match variable.op() {
            Op::Variable(variable) => self.slot(*variable, focus).clone(),
            _ => self.value(variable, focus),
        });
        let captured = captured.collect();
        Ok(Function::new(None, signature.clone(), body.clone(), captured, &mut self.meter)?.into())
    }

    #[inline(never)]
    pub(super) fn partial_call(
        &mut self,
        is_open: &Arc<[bool]>,
        operands: &[Expr],
        focus: &Focus<'_, 'a>,
    ) -> Outcome<Sequence<'a>> {
        let function = callable(self.value(&operands[0], focus)?, is_open.len())?;
        let whole = signature_of(&function);
        let mut captured = vec![Ok(function.into())];
        let mut open = Vec::new();
        let mut given = operands[1..].iter();
        for (wanted, &is_open) in whole.parameters().iter().zip(is_open.iter()) {
            match if is_open { None } else { given.next() } {
                Some(argument) => {
                    let value = self.value(argument, focus)?;
                    captured.push(Ok(self
                        .coerce(value, wanted)
                        .map_err(|fault| fault.at(argument.offset()))?));
                }
                None => open.push(wanted.clone()),
            }
        }
        let signature = Arc::new(Signature::new(open, whole.result().clone()));
        Ok(Function::new(
            None,
            signature,
            Arc::new(Body::Partial(is_open.clone())),
            captured,
            &mut self.meter,
        )?
        .into())
    }
}
