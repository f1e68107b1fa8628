//! What an incremental parser can be fed.

/// Bytes or a string, as [`IncrementalParser::feed`](crate::IncrementalParser::feed) takes them.
///
/// A document that begins with a string is text, so the encoding in its declaration is ignored.
pub trait Chunk: sealed::Sealed {}

pub(super) mod sealed {
    pub trait Sealed {
        /// The bytes, and whether they are known to be text.
        fn parts(&self) -> (&[u8], bool);
    }
}

macro_rules! chunks {
    ($(impl$([$($generics:tt)*])? for $kind:ty => |$chunk:ident| $parts:expr;)*) => {$(
        impl<$($($generics)*)?> Chunk for $kind {}

        impl<$($($generics)*)?> sealed::Sealed for $kind {
            fn parts(&self) -> (&[u8], bool) {
                let $chunk = self;
                $parts
            }
        }
    )*};
}

chunks! {
    impl for str => |text| (text.as_bytes(), true);
    impl for String => |text| (text.as_bytes(), true);
    impl for [u8] => |bytes| (bytes, false);
    impl for Vec<u8> => |bytes| (bytes, false);
    impl[const N: usize] for [u8; N] => |bytes| (bytes, false);
    impl[T: Chunk + ?Sized] for &T => |inner| (**inner).parts();
}
