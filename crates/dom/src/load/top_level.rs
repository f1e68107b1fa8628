//! What may stand outside the root. A parser keeps to that, but a filter or another source of events
//! might not.

use quick_sax::{Error, ErrorKind, Flow, Halt};

use crate::arena::NodeType;

#[cold]
pub(super) fn misplaced(what: &str) -> Halt {
    Error::new(ErrorKind::Syntax, format!("the events do not form a document: {what}")).into()
}

/// How far the children of the document have come.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum TopLevel {
    BeforeDoctype,
    BeforeRoot,
    AfterRoot,
    /// Anything may stand here.
    Fragment,
    Ended,
}

impl TopLevel {
    pub(super) fn is_fragment(self) -> bool {
        self == TopLevel::Fragment
    }

    pub(super) fn has_ended(self) -> bool {
        self == TopLevel::Ended
    }

    /// Checks that a node of this type may come next, and moves past it.
    #[inline(never)]
    pub(super) fn admit(&mut self, kind: NodeType) -> Flow {
        *self = match (*self, kind) {
            (Self::Ended, _) => {
                return Err(misplaced("more follows its end; use one builder for each"));
            }
            (Self::Fragment, _) | (_, NodeType::Comment | NodeType::ProcessingInstruction) => *self,
            (Self::BeforeDoctype, NodeType::DocumentType) => Self::BeforeRoot,
            (Self::BeforeDoctype | Self::BeforeRoot, NodeType::Element) => Self::AfterRoot,
            _ => {
                return Err(misplaced(&format!(
                    "a node of type {kind:?} is outside the root element"
                )));
            }
        };
        Ok(())
    }

    pub(super) fn end(&mut self) -> Flow {
        if self.has_ended() {
            return Err(misplaced("it ends twice"));
        }
        *self = TopLevel::Ended;
        Ok(())
    }
}
