//! An atomic value.

use std::sync::Arc;

use quick_datatypes::exact::{DateTime, Decimal, Duration};

use super::{AtomicType, QName, Text};
use crate::meter::Charge;

/// Types that have the same kind of value share a variant.
#[derive(Clone)]
pub enum Atomic<'a> {
    /// A string, a URI, or the untyped value of a node.
    Text(Text<'a>, AtomicType),
    Boolean(bool),
    /// A decimal or an integer.
    Exact(Decimal, AtomicType),
    Double(f64),
    Float(f32),
    Duration(Duration, AtomicType),
    Date(DateTime, AtomicType),
    Binary(Arc<(Vec<u8>, Charge)>, AtomicType),
    QName(Arc<QName<'a>>),
}

impl<'a> Atomic<'a> {
    #[inline]
    pub fn string(text: impl Into<Text<'a>>) -> Self {
        Atomic::Text(text.into(), AtomicType::String)
    }

    pub fn uri(text: impl Into<Text<'a>>) -> Self {
        Atomic::Text(text.into(), AtomicType::Uri)
    }

    #[inline]
    pub fn integer(whole: impl Into<Decimal>) -> Self {
        Atomic::Exact(whole.into(), AtomicType::Integer)
    }

    #[inline]
    pub(crate) fn decimal(number: Decimal) -> Self {
        Atomic::Exact(number, AtomicType::Decimal)
    }

    pub(crate) fn date(moment: DateTime) -> Self {
        Atomic::Date(moment, AtomicType::of_date_kind(moment.kind()))
    }

    pub(crate) fn binary(bytes: Vec<u8>, own_type: AtomicType) -> Self {
        let charge = Charge::new(bytes.capacity() + 80);
        Atomic::Binary(Arc::new((bytes, charge)), own_type)
    }

    pub fn qname(name: QName<'a>) -> Self {
        Atomic::QName(Arc::new(name))
    }

    #[inline]
    pub fn own_type(&self) -> AtomicType {
        match self {
            Atomic::Text(_, own)
            | Atomic::Exact(_, own)
            | Atomic::Duration(_, own)
            | Atomic::Date(_, own)
            | Atomic::Binary(_, own) => *own,
            Atomic::Boolean(_) => AtomicType::Boolean,
            Atomic::Double(_) => AtomicType::Double,
            Atomic::Float(_) => AtomicType::Float,
            Atomic::QName(_) => AtomicType::QName,
        }
    }

    #[inline]
    pub fn is_untyped(&self) -> bool {
        matches!(self, Atomic::Text(_, AtomicType::Untyped))
    }

    #[inline]
    pub fn is_numeric(&self) -> bool {
        matches!(self, Atomic::Exact(..) | Atomic::Double(_) | Atomic::Float(_))
    }

    #[inline]
    pub fn is_nan(&self) -> bool {
        match self {
            Atomic::Double(number) => number.is_nan(),
            Atomic::Float(number) => number.is_nan(),
            _ => false,
        }
    }

    /// The nearest double, if it is a number.
    #[inline]
    pub(crate) fn to_f64(&self) -> Option<f64> {
        match self {
            Atomic::Exact(number, _) => Some(number.to_f64()),
            Atomic::Double(number) => Some(*number),
            Atomic::Float(number) => Some((*number).into()),
            _ => None,
        }
    }

    /// The digits that are on the heap, which are what work on a number costs.
    #[inline]
    pub(crate) fn digits_on_heap(&self) -> u64 {
        match self {
            Atomic::Exact(number, _) => number.digits_on_heap(),
            _ => 0,
        }
    }

    /// The steps that it takes to compare, hash or print it.
    #[inline]
    pub fn cost(&self) -> u64 {
        let bytes = match self {
            Atomic::Text(text, _) => text.len(),
            Atomic::Binary(bytes, _) => bytes.0.len(),
            Atomic::QName(name) => name.uri().len() + name.local().len(),
            Atomic::Exact(number, _) => {
                let digits = number.digits_on_heap();
                return 1 + digits / 2 + (digits / 64).saturating_pow(2);
            }
            // As a decimal or as a key, `1e-300` has a thousand digits.
            Atomic::Double(number)
                if !(1e-20..1e20).contains(&number.abs())
                    && number.is_finite()
                    && *number != 0.0 =>
            {
                return 2 * number.abs().log2().abs() as u64;
            }
            _ => 0,
        };
        1 + bytes as u64 / 16
    }

    /// The memory that no [`Charge`] of its own counts. A list counts it for each of its items.
    #[inline]
    pub(crate) fn uncharged_bytes(&self) -> usize {
        match self {
            Atomic::QName(_) => 80,
            Atomic::Exact(number, _) if number.digits_on_heap() > 0 => {
                96 + number.digits_on_heap() as usize / 2
            }
            _ => 0,
        }
    }

    /// Whether nothing can tell the two apart. It may say no where finding out would be slow.
    pub(crate) fn is_same(&self, other: &Atomic<'_>) -> bool {
        self.own_type() == other.own_type()
            && match (self, other) {
                (Atomic::Text(one, _), Atomic::Text(other, _)) => one.is_same(other),
                (Atomic::Boolean(one), Atomic::Boolean(other)) => one == other,
                (Atomic::Exact(one, _), Atomic::Exact(other, _)) => {
                    one.digits_on_heap() + other.digits_on_heap() < 200 && one == other
                }
                (Atomic::Double(one), Atomic::Double(other)) => one.to_bits() == other.to_bits(),
                (Atomic::Float(one), Atomic::Float(other)) => one.to_bits() == other.to_bits(),
                (Atomic::Duration(one, _), Atomic::Duration(other, _)) => one == other,
                (Atomic::Date(one, _), Atomic::Date(other, _)) => one == other,
                (Atomic::Binary(one, _), Atomic::Binary(other, _)) => Arc::ptr_eq(one, other),
                (Atomic::QName(one), Atomic::QName(other)) => {
                    one.local().is_same(other.local())
                        && one.uri().is_same(other.uri())
                        && one.prefix().is_same(other.prefix())
                }
                _ => false,
            }
    }
}
