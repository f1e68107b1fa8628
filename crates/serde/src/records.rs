//! The records of a huge or endless input, as values.

use std::io::Read;
use std::marker::PhantomData;

use quick_dom::Document;
use quick_dom::records::{RecordReader, Records};
use quick_sax::{Error, Flow, InputSource};
use serde::de::DeserializeOwned;

use crate::options::Options;

/// Records as values of a type: an `Iterator`, or for an async input a `Stream`.
///
/// Memory follows the largest record. One that does not fit the type is an error, and the next
/// follows. An error in the XML is the last item, unless [bad records are skipped](Options::skip_bad_records).
#[derive(Debug)]
pub struct TypedRecords<R, T> {
    records: R,
    options: Options,
    value: PhantomData<fn() -> T>,
}

/// Reads each element that matches [a path](quick_dom::Parser::records) as a value.
///
/// ```
/// #[derive(serde::Deserialize)]
/// struct Order {
///     #[serde(rename = "@total")]
///     total: u32,
/// }
///
/// let orders = quick_serde::records::<Order>("<all><order total='3'/><order total='4'/></all>", "order")?;
/// assert_eq!(orders.map(|order| Ok(order?.total)).sum::<Result<u32, quick_serde::Error>>()?, 7);
/// # Ok::<(), quick_serde::Error>(())
/// ```
pub fn records<'a, T: DeserializeOwned>(
    input: impl Into<InputSource<'a>>,
    path: &str,
) -> Result<TypedRecords<Records<'a>, T>, Error> {
    Options::new().records(input, path)
}

impl Options {
    /// As [`records`](crate::records()).
    pub fn records<'a, T: DeserializeOwned>(
        &self,
        input: impl Into<InputSource<'a>>,
        path: &str,
    ) -> Result<TypedRecords<Records<'a>, T>, Error> {
        let parser = self.record_parser();
        let records = if self.skips_bad_records() {
            parser.skip_bad_records().records(input, path)?
        } else {
            parser.records(input, path)?
        };
        Ok(self.typed_records(records))
    }

    /// As [`records`](Self::records), with an iterator that can move to another thread.
    pub fn records_from<T: DeserializeOwned, R: Read>(
        &self,
        reader: R,
        path: &str,
    ) -> Result<TypedRecords<RecordReader<R>, T>, Error> {
        let parser = self.record_parser();
        let records = if self.skips_bad_records() {
            parser.skip_bad_records().records_from(reader, path)?
        } else {
            parser.records_from(reader, path)?
        };
        Ok(self.typed_records(records))
    }

    /// As [`records`](Self::records), for an input of [`quick_sax::asynchronous`].
    #[cfg(feature = "async")]
    pub fn records_async<T: DeserializeOwned, I: quick_sax::asynchronous::AsyncInput>(
        &self,
        input: I,
        path: &str,
    ) -> Result<TypedRecords<quick_dom::records::AsyncRecords<I>, T>, Error> {
        let parser = self.record_parser();
        let records = if self.skips_bad_records() {
            parser.skip_bad_records().records_async(input, path)?
        } else {
            parser.records_async(input, path)?
        };
        Ok(self.typed_records(records))
    }

    /// Turns any iterator or stream of trees into one of values, such as
    /// [`documents`](quick_dom::Parser::documents).
    pub fn typed_records<T: DeserializeOwned, R>(&self, records: R) -> TypedRecords<R, T> {
        TypedRecords { records, options: self.clone(), value: PhantomData }
    }

    /// As [`map_records`](quick_dom::Parser::map_records), on the threads of the [`parser`](Self::parser).
    /// Each record becomes a value on the thread that built it, and `work` gets that or its error.
    pub fn map_records<'a, T: DeserializeOwned, U: Send>(
        &self,
        input: impl Into<InputSource<'a>>,
        path: &str,
        work: impl Fn(Result<T, Error>) -> U + Sync,
        take: impl FnMut(U) -> Flow,
    ) -> Result<(), Error> {
        let parser = self.record_parser();
        let work = |record| work(self.read_record(record));
        if self.skips_bad_records() {
            parser.skip_bad_records().map_records(input, path, work, take)
        } else {
            parser.map_records(input, path, |record| work(Ok(record)), take)
        }
    }

    fn read_record<T: DeserializeOwned>(
        &self,
        record: Result<Document, Error>,
    ) -> Result<T, Error> {
        let record = record?;
        match self.read_node(record.as_node()) {
            Err(error) if self.skips_bad_records() => Err(record.refuse_record(error)),
            read => read,
        }
    }
}

impl<R, T: DeserializeOwned> TypedRecords<R, T> {
    /// The records as trees, as for their envelope.
    pub fn get_mut(&mut self) -> &mut R {
        &mut self.records
    }

    /// The records as trees.
    pub fn get_ref(&self) -> &R {
        &self.records
    }

    /// Gives the records as trees back.
    pub fn into_inner(self) -> R {
        self.records
    }
}

impl<T> TypedRecords<Records<'_>, T> {
    /// As [`Records::bytes_read`].
    pub fn bytes_read(&self) -> u64 {
        self.records.bytes_read()
    }

    /// As [`Records::until_root_closes`].
    #[must_use]
    pub fn until_root_closes(self) -> Self {
        TypedRecords { records: self.records.until_root_closes(), ..self }
    }
}

impl<R: Read, T> TypedRecords<RecordReader<R>, T> {
    /// As [`Records::bytes_read`].
    pub fn bytes_read(&self) -> u64 {
        self.records.bytes_read()
    }

    /// As [`Records::until_root_closes`].
    #[must_use]
    pub fn until_root_closes(self) -> Self {
        TypedRecords { records: self.records.until_root_closes(), ..self }
    }
}

impl<R: Iterator<Item = Result<Document, Error>>, T: DeserializeOwned> Iterator
    for TypedRecords<R, T>
{
    type Item = Result<T, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.records.next().map(|record| self.options.read_record(record))
    }
}

#[cfg(feature = "async")]
mod asynchronous {
    use std::future::poll_fn;
    use std::pin::Pin;
    use std::task::{Context, Poll};

    use futures_core::Stream;

    use quick_dom::records::AsyncRecords;
    use quick_sax::asynchronous::AsyncInput;

    use super::*;

    impl<I: AsyncInput, T> TypedRecords<AsyncRecords<I>, T> {
        /// As [`Records::bytes_read`].
        pub fn bytes_read(&self) -> u64 {
            self.records.bytes_read()
        }

        /// As [`Records::until_root_closes`].
        #[must_use]
        pub fn until_root_closes(self) -> Self {
            TypedRecords { records: self.records.until_root_closes(), ..self }
        }
    }

    impl<R: Stream<Item = Result<Document, Error>> + Unpin, T: DeserializeOwned> Stream
        for TypedRecords<R, T>
    {
        type Item = Result<T, Error>;

        fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
            Pin::new(&mut self.records)
                .poll_next(cx)
                .map(|next| next.map(|record| self.options.read_record(record)))
        }
    }

    impl<R: Stream<Item = Result<Document, Error>> + Unpin, T: DeserializeOwned> TypedRecords<R, T> {
        /// The next value, or `None` at the end. Dropping the future loses nothing.
        pub async fn next_record(&mut self) -> Result<Option<T>, Error> {
            poll_fn(|cx| Pin::new(&mut *self).poll_next(cx)).await.transpose()
        }
    }
}
