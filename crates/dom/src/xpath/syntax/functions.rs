//! The names and types of the core functions.

use std::ops::RangeInclusive;

use super::Type;

macro_rules! functions {
    ($($variant:ident $name:literal $arguments:expr => $result:ident,)*) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub(in crate::xpath) enum Function {
            $($variant,)*
        }

        impl Function {
            /// The function, and how many arguments it takes.
            pub(super) fn named(name: &str) -> Option<(Function, RangeInclusive<usize>)> {
                match name {
                    $($name => Some((Function::$variant, $arguments)),)*
                    _ => None,
                }
            }

            #[inline]
            pub(in crate::xpath) fn result(self) -> Type {
                match self {
                    $(Function::$variant => Type::$result,)*
                }
            }
        }
    };
}

functions! {
    Last "last" 0..=0 => Number,
    Position "position" 0..=0 => Number,
    Count "count" 1..=1 => Number,
    Id "id" 1..=1 => Nodes,
    LocalName "local-name" 0..=1 => String,
    NamespaceUri "namespace-uri" 0..=1 => String,
    Name "name" 0..=1 => String,
    String "string" 0..=1 => String,
    Concat "concat" 2..=usize::MAX => String,
    StartsWith "starts-with" 2..=2 => Boolean,
    Contains "contains" 2..=2 => Boolean,
    SubstringBefore "substring-before" 2..=2 => String,
    SubstringAfter "substring-after" 2..=2 => String,
    Substring "substring" 2..=3 => String,
    StringLength "string-length" 0..=1 => Number,
    NormalizeSpace "normalize-space" 0..=1 => String,
    Translate "translate" 3..=3 => String,
    Boolean "boolean" 1..=1 => Boolean,
    Not "not" 1..=1 => Boolean,
    True "true" 0..=0 => Boolean,
    False "false" 0..=0 => Boolean,
    Lang "lang" 1..=1 => Boolean,
    Number "number" 0..=1 => Number,
    Sum "sum" 1..=1 => Number,
    Floor "floor" 1..=1 => Number,
    Ceiling "ceiling" 1..=1 => Number,
    Round "round" 1..=1 => Number,
}

impl Function {
    pub(super) fn takes_nodes(self) -> bool {
        matches!(self, Self::Count | Self::Sum | Self::LocalName | Self::NamespaceUri | Self::Name)
    }
}
