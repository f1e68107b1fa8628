//! The common traits of each public type, checked at compile time.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::iter::FusedIterator;

macro_rules! implement {
    ([$($bound:tt)+] $($kind:ty),+ $(,)?) => {{
        fn check<T: $($bound)+>() {}
        $(check::<$kind>();)+
    }};
}

#[test]
fn streaming_types() {
    use quick_sax::{
        Catalog, ContentHandler, DeclHandler, DtdHandler, EmptyElement, EntityResolver, Forbidden,
        LexicalHandler, NamespaceFixer, NamespaceScope, Played, Quote, Repair, RepairKind,
        SchemaReference, Tape, canonical, parts, pull,
    };

    implement!([Copy + Debug + Default + Eq + Send + Sync]
        EmptyElement, Forbidden, Quote, canonical::Method);
    implement!([Copy + Debug + Eq] Played, RepairKind, canonical::TagPart, canonical::Presence);
    implement!([Copy + Debug] NamespaceScope, pull::Event, pull::StartTag);
    implement!([Clone + Debug + Eq + Send + Sync] Repair, canonical::Options, pull::OwnedName);
    implement!([Clone + Debug + Send + Sync + 'static]
        parts::PartParser, pull::OwnedEvent, pull::OwnedStartTag);
    implement!([Hash] RepairKind);
    implement!([Clone + Debug + Default + EntityResolver + Send + Sync] Catalog);
    implement!([Debug + Default + Send] NamespaceFixer, Tape);
    implement!([ContentHandler + DeclHandler + DtdHandler + LexicalHandler] Tape);
    implement!([Debug + ContentHandler + LexicalHandler] canonical::Canonicalizer<Vec<u8>>);
    implement!([Debug + Send + pull::ElementSource] pull::PullFeed, pull::PullReader<&[u8]>);
    implement!([Debug + Send] parts::Part, parts::Seam);
    implement!([Debug] SchemaReference, parts::RawInput);
}

#[test]
fn async_types() {
    use quick_sax::asynchronous::{AsyncPullReader, AsyncWriter, FuturesIo, TokioIo};

    implement!([Debug + Send + Unpin]
        AsyncPullReader<TokioIo<&[u8]>>, AsyncWriter<FuturesIo<Vec<u8>>>,
        quick_dom::AsyncRecords<TokioIo<&[u8]>>);
}

#[test]
fn tree_types() {
    use quick_dom::{
        DocumentPosition, Documents, ElementMut, LiveList, Place, RecordReader, xpath,
    };

    implement!([Copy + Debug + Eq + Send + Sync] DocumentPosition, Place);
    implement!([Clone + Debug + Eq + Send + Sync + 'static] LiveList);
    implement!([Clone + Debug + Send + Sync + 'static] xpath::Options, xpath::XPath);
    implement!([Clone + Debug + PartialEq] xpath::NodeSet, xpath::Value);
    implement!([Copy + Debug + Display + PartialEq] xpath::Selected);
    implement!([Debug] ElementMut, xpath::Context, xpath::Iter, xpath::Query);
    implement!([Debug + FusedIterator] Documents, RecordReader<&[u8]>);
}

#[test]
fn serde_and_schema_types() {
    implement!([Clone + Debug + Default + Send + Sync] quick_serde::Markup, quick_serde::Options);
    implement!([Clone + Debug + Send + Sync + 'static] quick_schema::Schema);
    implement!([Error + Send + Sync + 'static] quick_schema::Errors, quick_schema::Violation);
    implement!([Debug + Default] quick_schema::Loader);
    implement!([Debug + Send + quick_sax::ContentHandler] quick_schema::Validator<()>);
}
