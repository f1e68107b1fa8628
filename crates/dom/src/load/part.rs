//! The nodes of a part of a document, before they are grafted on its tree.

use quick_sax::Location;

use crate::arena::{Appender, Arena, Index};

/// An end tag in a part whose start tag lies before the part.
pub(super) struct OuterEnd {
    /// The index of the first node after it.
    pub(super) before: Index,
    pub(super) location: Location,
}

/// The nodes whose parents lie before the part are the children of its arena's document node.
pub(crate) struct BuiltPart {
    pub(super) arena: Arena,
    pub(super) appender: Appender,
    pub(super) outer_ends: Vec<OuterEnd>,
    /// By index, and counted from the part's start.
    pub(super) locations: Vec<Option<Location>>,
}

#[cfg(test)]
mod tests {
    use crate::load::{Builder, Parser};

    /// A wrong guess falls back in silence, so the tests of threads cannot tell that this happens.
    #[test]
    fn a_part_is_grafted_across_the_elements_that_it_ends_and_starts() {
        let [start, middle, end] = ["<r><a><b>1", "<c/></b>2</a><d k='v'><e/>3", "<f/></d></r>"];
        let parser = Parser::new();
        let mut whole =
            parser.sax_parser().incremental(Builder::for_parser(parser.options.clone(), None));
        whole.feed(start).unwrap();
        let mut builder = Builder::for_part(&parser.options, middle.len(), None);
        let part = whole.part_parser().unwrap().parse(middle.as_bytes(), &mut builder).unwrap();
        let seam = whole.join(&part).unwrap();
        let nodes = builder.into_part();
        assert!(whole.handler().can_graft(&nodes));
        assert!(whole.handler_mut().graft(nodes, &seam, 0).is_ok());
        whole.feed(end).and_then(|()| whole.close()).unwrap();
        let expected = parser.parse([start, middle, end].concat()).unwrap();
        assert_eq!(whole.into_handler().finish().unwrap(), expected);
    }
}
