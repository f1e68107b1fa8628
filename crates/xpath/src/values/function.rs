//! A function as a value.

use std::any::Any;
use std::sync::Arc;

use super::contents::{Contents, Summed};
use super::{QName, Sequence, SequenceType};
use crate::fault::Outcome;
use crate::meter::{Charge, Meter};

/// The value of a variable. An error in it counts only if the variable is used.
pub(crate) type Slot<'a> = Outcome<Sequence<'a>>;

#[derive(Clone, PartialEq)]
pub struct Signature {
    parameters: Vec<SequenceType>,
    result: SequenceType,
}

impl Signature {
    pub(crate) fn new(parameters: Vec<SequenceType>, result: SequenceType) -> Self {
        Signature { parameters, result }
    }

    pub(crate) fn parameters(&self) -> &[SequenceType] {
        &self.parameters
    }

    pub(crate) fn result(&self) -> &SequenceType {
        &self.result
    }
}

#[derive(Clone)]
pub struct Function<'a>(Arc<Closure<'a>>);

struct Closure<'a> {
    name: Option<QName<'static>>,
    signature: Arc<Signature>,
    /// What it does. Only the evaluator knows the type.
    body: Arc<dyn Any + Send + Sync>,
    captured: Vec<Slot<'a>>,
    contents: Contents,
    _charge: Charge,
}

impl<'a> Function<'a> {
    pub(crate) fn new(
        name: Option<QName<'static>>,
        signature: Arc<Signature>,
        body: Arc<dyn Any + Send + Sync>,
        captured: Vec<Slot<'a>>,
        meter: &mut Meter,
    ) -> Outcome<Self> {
        let values = captured.iter().flatten();
        let contents = values.fold(Contents::default(), |all, value| all.and(value.contents()));
        let uncharged: usize = captured.iter().flatten().map(Summed::uncharged_bytes).sum();
        let parts = captured.len() + signature.parameters.len();
        let charge = Charge::new(256 + uncharged + parts * size_of::<Slot<'_>>());
        meter.spend(parts as u64)?;
        meter.check_nesting(contents.nesting())?;
        meter.make_room(0)?;
        Ok(Function(Arc::new(Closure {
            name,
            signature,
            body,
            captured,
            contents,
            _charge: charge,
        })))
    }

    pub(crate) fn name(&self) -> Option<&QName<'static>> {
        self.0.name.as_ref()
    }

    #[inline]
    pub(crate) fn signature(&self) -> &Arc<Signature> {
        &self.0.signature
    }

    #[inline]
    pub(crate) fn body(&self) -> &dyn Any {
        &*self.0.body
    }

    /// The values that the body needs beside the arguments.
    #[inline]
    pub(crate) fn captured(&self) -> &[Slot<'a>] {
        &self.0.captured
    }

    /// The same function with other values.
    pub(super) fn with_captured<'b>(
        &self,
        captured: Vec<Slot<'b>>,
        meter: &mut Meter,
    ) -> Outcome<Function<'b>> {
        Function::new(
            self.0.name.clone(),
            self.0.signature.clone(),
            self.0.body.clone(),
            captured,
            meter,
        )
    }

    pub(super) fn captured_contents(&self) -> Contents {
        self.0.contents
    }

    pub(crate) fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}
