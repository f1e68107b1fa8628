//! The atomic types, and how they derive from each other.

use std::fmt;

use quick_datatypes::exact::DateKind;

macro_rules! atomic_types {
    ($($variant:ident $name:literal $base:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum AtomicType {
            $($variant,)*
        }

        /// Each type with its name and its base, in the order of the variants.
        const TYPES: &[(AtomicType, &str, AtomicType)] =
            &[$((AtomicType::$variant, $name, AtomicType::$base),)*];
    };
}

atomic_types! {
    Any "anyAtomicType" Any,
    Untyped "untypedAtomic" Any,
    String "string" Any,
    NormalizedString "normalizedString" String,
    Token "token" NormalizedString,
    Language "language" Token,
    NameToken "NMTOKEN" Token,
    Name "Name" Token,
    PlainName "NCName" Name,
    Id "ID" PlainName,
    IdRef "IDREF" PlainName,
    Entity "ENTITY" PlainName,
    Uri "anyURI" Any,
    Boolean "boolean" Any,
    // It is a union, but its members behave as if they derived from it.
    Numeric "numeric" Any,
    Double "double" Numeric,
    Float "float" Numeric,
    Decimal "decimal" Numeric,
    Integer "integer" Decimal,
    NonPositiveInteger "nonPositiveInteger" Integer,
    NegativeInteger "negativeInteger" NonPositiveInteger,
    Long "long" Integer,
    Int "int" Long,
    Short "short" Int,
    Byte "byte" Short,
    NonNegativeInteger "nonNegativeInteger" Integer,
    PositiveInteger "positiveInteger" NonNegativeInteger,
    UnsignedLong "unsignedLong" NonNegativeInteger,
    UnsignedInt "unsignedInt" UnsignedLong,
    UnsignedShort "unsignedShort" UnsignedInt,
    UnsignedByte "unsignedByte" UnsignedShort,
    Duration "duration" Any,
    YearMonthDuration "yearMonthDuration" Duration,
    DayTimeDuration "dayTimeDuration" Duration,
    DateTime "dateTime" Any,
    DateTimeStamp "dateTimeStamp" DateTime,
    Date "date" Any,
    Time "time" Any,
    YearMonth "gYearMonth" Any,
    Year "gYear" Any,
    MonthDay "gMonthDay" Any,
    Month "gMonth" Any,
    Day "gDay" Any,
    HexBinary "hexBinary" Any,
    Base64Binary "base64Binary" Any,
    QName "QName" Any,
    Notation "NOTATION" Any,
    // It has no values.
    Error "error" Any,
}

/// For each type, a bit for itself and for each that derives from it.
const FAMILIES: [u64; TYPES.len()] = {
    let mut families = [0; TYPES.len()];
    // A type comes after its base.
    let mut index = TYPES.len();
    while index > 0 {
        index -= 1;
        families[index] |= 1 << index;
        families[TYPES[index].2 as usize] |= families[index];
    }
    families
};

const DATE_KINDS: [(AtomicType, DateKind); 8] = [
    (AtomicType::DateTime, DateKind::DateTime),
    (AtomicType::Date, DateKind::Date),
    (AtomicType::Time, DateKind::Time),
    (AtomicType::YearMonth, DateKind::YearMonth),
    (AtomicType::Year, DateKind::Year),
    (AtomicType::MonthDay, DateKind::MonthDay),
    (AtomicType::Month, DateKind::Month),
    (AtomicType::Day, DateKind::Day),
];

impl AtomicType {
    pub(crate) const COUNT: usize = TYPES.len();

    pub fn named(local_name: &str) -> Option<Self> {
        TYPES.iter().find(|(_, name, _)| *name == local_name).map(|&(found, ..)| found)
    }

    pub(crate) fn names() -> impl Iterator<Item = &'static str> {
        TYPES.iter().map(|&(_, name, _)| name)
    }

    pub(crate) fn name(self) -> &'static str {
        TYPES[self as usize].1
    }

    #[inline]
    pub(crate) const fn bit(self) -> u64 {
        1 << self as u64
    }

    #[inline]
    pub(crate) const fn family(self) -> u64 {
        FAMILIES[self as usize]
    }

    /// Whether it is that type, or derives from it.
    #[inline]
    pub(crate) fn is(self, other: AtomicType) -> bool {
        other.family() & self.bit() != 0
    }

    /// The type that it derives from which is directly below `anyAtomicType` or `numeric`.
    pub(crate) fn primitive(self) -> Self {
        match TYPES[self as usize].2 {
            AtomicType::Any | AtomicType::Numeric => self,
            base => base.primitive(),
        }
    }

    /// The type of what is computed from a decimal or an integer of this type. One that derives from
    /// `xs:integer` may not hold the result.
    pub(crate) fn of_exact_result(self) -> Self {
        if self == AtomicType::Decimal { self } else { AtomicType::Integer }
    }

    pub(crate) fn date_kind(self) -> Option<DateKind> {
        let primitive = self.primitive();
        DATE_KINDS.iter().find(|(own, _)| *own == primitive).map(|&(_, kind)| kind)
    }

    pub(crate) fn of_date_kind(kind: DateKind) -> Self {
        let (found, _) = DATE_KINDS.iter().find(|(_, own)| *own == kind).expect("all are listed");
        *found
    }

    /// The least and the greatest value of a kind of integer, where it has such.
    pub(crate) fn bounds(self) -> (Option<i128>, Option<i128>) {
        let signed = |bits: u32| (Some(-(1 << (bits - 1))), Some((1 << (bits - 1)) - 1));
        let unsigned = |bits: u32| (Some(0), Some((1 << bits) - 1));
        match self {
            Self::NonPositiveInteger => (None, Some(0)),
            Self::NegativeInteger => (None, Some(-1)),
            Self::NonNegativeInteger => (Some(0), None),
            Self::PositiveInteger => (Some(1), None),
            Self::Long => signed(64),
            Self::Int => signed(32),
            Self::Short => signed(16),
            Self::Byte => signed(8),
            Self::UnsignedLong => unsigned(64),
            Self::UnsignedInt => unsigned(32),
            Self::UnsignedShort => unsigned(16),
            Self::UnsignedByte => unsigned(8),
            _ => (None, None),
        }
    }
}

impl fmt::Display for AtomicType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "xs:{}", self.name())
    }
}
