//! What an incremental parser can be fed.

use sealed::Content;

/// Bytes or a string, as [`IncrementalParser::feed`](crate::IncrementalParser::feed) takes them.
///
/// A document that begins with a string is text, so the encoding in its declaration is ignored.
/// A string is never decoded again, whatever came before it.
pub trait Chunk: sealed::Sealed {
    /// How many bytes it has.
    fn size(&self) -> usize {
        match self.content() {
            Content::Text(text) => text.len(),
            Content::Bytes(bytes) => bytes.len(),
        }
    }
}

pub(crate) mod sealed {
    pub trait Sealed {
        fn content(&self) -> Content<'_>;
    }

    #[derive(Debug)]
    pub enum Content<'a> {
        Text(&'a str),
        Bytes(&'a [u8]),
    }
}

macro_rules! chunks {
    ($(impl$([$($generics:tt)*])? for $kind:ty => |$chunk:ident| $content:expr;)*) => {$(
        impl<$($($generics)*)?> Chunk for $kind {}

        impl<$($($generics)*)?> sealed::Sealed for $kind {
            fn content(&self) -> Content<'_> {
                let $chunk = self;
                $content
            }
        }
    )*};
}

chunks! {
    impl for str => |text| Content::Text(text);
    impl for String => |text| Content::Text(text);
    impl for [u8] => |bytes| Content::Bytes(bytes);
    impl for Vec<u8> => |bytes| Content::Bytes(bytes);
    impl[const N: usize] for [u8; N] => |bytes| Content::Bytes(bytes);
    impl[T: Chunk + ?Sized] for &T => |inner| (**inner).content();
}
