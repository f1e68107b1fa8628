//! `&mut H` and `Box<H>` play every role that `H` plays.

use super::{ContentHandler, DeclHandler, DtdHandler, ErrorHandler, LexicalHandler};
use crate::report::{Error, Flow};

macro_rules! forward_through {
    ($pointer:ty) => {
        #[deny(clippy::missing_trait_methods)]
        impl<H: ContentHandler + ?Sized> ContentHandler for $pointer {
            content_events!(forward_event [this => (**this)]);
            forward_pause!([this => (**this)]);
            forward_unfiltered!([this => (**this)]);
            forward_role!([this => (**this)] lexical_handler -> LexicalHandler);
            other_roles!(forward_role [this => (**this)]);
        }

        #[deny(clippy::missing_trait_methods)]
        impl<H: LexicalHandler + ?Sized> LexicalHandler for $pointer {
            lexical_events!(forward_event [this => (**this)]);
        }

        #[deny(clippy::missing_trait_methods)]
        impl<H: DtdHandler + ?Sized> DtdHandler for $pointer {
            dtd_events!(forward_event [this => (**this)]);
        }

        #[deny(clippy::missing_trait_methods)]
        impl<H: DeclHandler + ?Sized> DeclHandler for $pointer {
            decl_events!(forward_event [this => (**this)]);
        }

        #[deny(clippy::missing_trait_methods)]
        impl<H: ErrorHandler + ?Sized> ErrorHandler for $pointer {
            fn warning(&mut self, warning: Error) -> Flow {
                (**self).warning(warning)
            }

            fn error(&mut self, error: Error) -> Flow {
                (**self).error(error)
            }

            fn fatal_error(&mut self, error: &Error) -> Flow {
                (**self).fatal_error(error)
            }
        }
    };
}

forward_through!(&mut H);
forward_through!(Box<H>);
