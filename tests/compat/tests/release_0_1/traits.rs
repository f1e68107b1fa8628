//! The common traits of each public type, checked at compile time.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io::Write;
use std::iter::FusedIterator;

macro_rules! implement {
    ([$($bound:tt)+] $($kind:ty),+ $(,)?) => {{
        fn check<T: $($bound)+>() {}
        $(check::<$kind>();)+
    }};
}

#[test]
fn errors_fit_any_error_type() {
    implement!([Error + Send + Sync + 'static] quick_sax::Error, quick_dom::Error, quick_dom::DomError);
    implement!([Debug + Send + Sync + 'static] quick_sax::Halt);
}

#[test]
fn streaming_types() {
    use quick_sax::{
        Attribute, AttributeDecl, AttributeType, Attributes, AttributesBuf, AttributesIter,
        ContentHandler, Context, DirectoryResolver, Dtd, Encoding, EntityDecl, EntityRequest,
        ErrorKind, EventSource, Feature, Filtered, FragmentContext, Handlers, IncrementalParser,
        InputSource, LexicalHandler, Limit, Limits, Location, MemoryResolver, Name, NotationDecl,
        Parser, ProgressiveParser, Property, PropertyValue, Resolution, SourceText, Version,
        WriteOptions, Writer, XmlDeclaration,
    };

    implement!([Send + Debug + Write] IncrementalParser<()>);
    implement!([Send + Debug + ContentHandler + LexicalHandler] Writer<Vec<u8>>);
    implement!([Copy + Debug + Eq + Hash + Send + Sync]
        AttributeType, Encoding, ErrorKind, Feature, Limit, Name, Property, Version);
    implement!([Copy + Debug] Attribute, Attributes, Context, EntityRequest, Limits);
    implement!([Clone + Debug + Default + Eq + Send + Sync] Limits, Location, XmlDeclaration);
    implement!([Clone + Debug + Default + Send + Sync]
        AttributesBuf, EntityDecl, Filtered<()>, FragmentContext, MemoryResolver, Parser,
        WriteOptions);
    implement!([Clone + Debug + Send + Sync]
        AttributeDecl, DirectoryResolver, Dtd, NotationDecl, SourceText);
    implement!([Clone + Debug + ExactSizeIterator] AttributesIter);
    implement!([Debug + Default] EventSource, Handlers, InputSource);
    implement!([Debug] ProgressiveParser<()>, PropertyValue, Resolution);
}

#[test]
fn tree_types() {
    use quick_dom::{
        Attr, Builder, CharacterData, Document, DocumentType, DomError, DomErrorKind,
        DomImplementation, Element, ElementList, Entity, MapId, NameQuery, NamedNodeMap,
        NewDocumentType, Node, NodeId, NodeList, NodeType, Notation, Parser, ProcessingInstruction,
        RecordFeed, Records, Replay, sax,
    };

    implement!([Clone + Debug + Default + Display + Eq + Send + Sync + 'static] Document);
    implement!([Copy + Debug + Display + Eq + Hash + Send + Sync]
        Attr, CharacterData, DocumentType, Element, Entity, Node, Notation, ProcessingInstruction);
    implement!([Copy + Debug + Eq + Hash + Send + Sync] DomErrorKind, MapId, NodeId, NodeType);
    implement!([Ord] NodeId);
    implement!([Clone + Eq] DomError, DomImplementation);
    implement!([Clone + Debug + Default + Send + Sync] DomImplementation, Parser);
    implement!([Clone + Debug] NewDocumentType);
    implement!([Copy + Debug] NameQuery, Replay);
    implement!([Clone + Debug + Iterator] ElementList, NamedNodeMap<Attr>, NodeList);
    implement!([Debug + FusedIterator] Records);
    implement!([Debug + Send + Write] RecordFeed);
    implement!([Debug + Default + Send + sax::ContentHandler + sax::LexicalHandler] Builder);
}
