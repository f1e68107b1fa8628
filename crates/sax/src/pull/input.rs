//! What a pull reader can read.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::{Path, PathBuf};

use self::sealed::Source;
use crate::decode::Given;
use crate::report::Error;
use crate::source::{InputSource, Opened};
use crate::token::WINDOW;

/// XML as a string or bytes, a path, a file, standard input or an [`InputSource`], as
/// [`Parser::pull`](crate::Parser::pull) takes them. Only with the last is the reader not `Send`.
pub trait PullInput: sealed::Open<<Self as PullInput>::Reader> {
    /// What the bytes come from.
    type Reader: BufRead;
}

pub(super) mod sealed {
    use std::sync::Arc;

    use crate::decode::Given;
    use crate::report::{EntityIds, Error};

    #[derive(Debug)]
    pub struct Source<R> {
        pub(in crate::pull) reader: R,
        pub(in crate::pull) ids: Option<Arc<EntityIds>>,
        pub(in crate::pull) given: Given,
    }

    pub trait Open<R> {
        fn open(self) -> Result<Source<R>, Error>;
    }
}

pub(super) fn buffered<R: Read>(reader: R) -> BufReader<R> {
    BufReader::with_capacity(WINDOW, reader)
}

fn plain<R>(reader: R, given: Given) -> Source<R> {
    Source { reader, ids: None, given }
}

fn from_path(path: &Path) -> Result<Source<BufReader<File>>, Error> {
    let (file, ids) = InputSource::from_path(path).open_as_file()?;
    Ok(Source { reader: buffered(file), ids: Some(ids), given: Given::Nothing })
}

fn from_source(opened: Opened<'_>) -> Source<BufReader<Box<dyn Read + '_>>> {
    let ids = opened.ids.clone();
    let given = opened.given.clone();
    Source { reader: buffered(opened.into_reader()), ids, given }
}

macro_rules! inputs {
    ($([$($generics:tt)*] $input:ty => $reader:ty, |$value:ident| $source:expr;)*) => {$(
        impl<$($generics)*> PullInput for $input {
            type Reader = $reader;
        }

        impl<$($generics)*> sealed::Open<$reader> for $input {
            fn open(self) -> Result<Source<$reader>, Error> {
                let $value = self;
                $source
            }
        }
    )*};
}

inputs! {
    ['a] &'a str => &'a [u8], |text| Ok(plain(text.as_bytes(), Given::Text));
    ['a] &'a String => &'a [u8], |text| Ok(plain(text.as_bytes(), Given::Text));
    [] String => Cursor<String>, |text| Ok(plain(Cursor::new(text), Given::Text));
    ['a] &'a [u8] => &'a [u8], |bytes| Ok(plain(bytes, Given::Nothing));
    ['a, const N: usize] &'a [u8; N] => &'a [u8], |bytes| Ok(plain(&bytes[..], Given::Nothing));
    ['a] &'a Vec<u8> => &'a [u8], |bytes| Ok(plain(&bytes[..], Given::Nothing));
    [] Vec<u8> => Cursor<Vec<u8>>, |bytes| Ok(plain(Cursor::new(bytes), Given::Nothing));
    [] &Path => BufReader<File>, |path| from_path(path);
    [] &PathBuf => BufReader<File>, |path| from_path(path);
    [] PathBuf => BufReader<File>, |path| from_path(&path);
    [] File => BufReader<File>, |file| Ok(plain(buffered(file), Given::Nothing));
    [] io::Stdin => BufReader<io::Stdin>, |stdin| Ok(plain(buffered(stdin), Given::Nothing));
    ['a] InputSource<'a> => BufReader<Box<dyn Read + 'a>>, |input| InputSource::open(input).map(from_source);
}
