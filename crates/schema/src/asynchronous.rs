//! A document that is checked as it arrives, alone or on its way to a tree or a value.

use quick_dom::Document;
use quick_sax::asynchronous::AsyncInput;
use quick_sax::{ContentHandler, Parser};

use crate::schema::Schema;
use crate::validation::Errors;

/// ## Under an async runtime
///
/// Each of these takes an input of [`quick_sax::asynchronous`], reads it to its end, and gives every
/// error as [`validate`](Self::validate) does. Dropping the future gives the parse up.
impl Schema {
    /// As [`validate_with`](Self::validate_with).
    pub async fn validate_async(
        &self,
        parser: &Parser,
        input: impl AsyncInput,
    ) -> Result<(), Errors> {
        self.check_on_way_to((), parser, input).await
    }

    /// Checks a document, and gives its tree if it is valid. The schema's defaults are not added.
    pub async fn read_tree_async(
        &self,
        parser: &quick_dom::Parser,
        input: impl AsyncInput,
    ) -> Result<Document, Errors> {
        let mut builder = parser.builder();
        let events = parser.sax_parser().several_documents(false);
        self.check_on_way_to(&mut builder, &events, input).await?;
        Ok(builder.finish()?)
    }

    async fn check_on_way_to(
        &self,
        handler: impl ContentHandler,
        parser: &Parser,
        input: impl AsyncInput,
    ) -> Result<(), Errors> {
        let mut validator = self.validator(handler);
        let parsed = parser.parse_async(input, &mut validator).await;
        validator.verdict(parsed)
    }
}

#[cfg(feature = "serde")]
mod values {
    use std::io;
    use std::task::{Context, Poll};

    use quick_sax::resolve::EntityResolver;
    use serde::de::DeserializeOwned;

    use super::*;

    impl Schema {
        /// Checks a document as it arrives, and if it is valid, reads it as a value. The parser and
        /// the limits are those of `options`. It needs the feature `serde`.
        pub async fn read_value_async<T: DeserializeOwned>(
            &self,
            options: &quick_serde::Options,
            input: impl AsyncInput,
        ) -> Result<T, Errors> {
            let parser = options.current_parser();
            // The value's own reading tells the observer of each repair.
            let events = parser.sax_parser().several_documents(false).without_repair_observer();
            let encoding = input.encoding().map(String::from);
            let mut bytes = Vec::new();
            let input = Copying { input, copy: &mut bytes };
            self.check_on_way_to(OnlyResolver(parser.make_resolver()), &events, input).await?;
            Ok(options.read_received(&bytes, encoding.as_deref())?)
        }
    }

    /// An input that keeps a copy of all that it lends.
    struct Copying<'a, I> {
        input: I,
        copy: &'a mut Vec<u8>,
    }

    impl<I: AsyncInput> AsyncInput for Copying<'_, I> {
        fn poll_bytes(&mut self, cx: &mut Context<'_>) -> Poll<io::Result<&[u8]>> {
            let polled = self.input.poll_bytes(cx);
            if let Poll::Ready(Ok(bytes)) = polled {
                self.copy.extend_from_slice(bytes);
            }
            polled
        }

        fn encoding(&self) -> Option<&str> {
            self.input.encoding()
        }
    }

    /// A handler that wants no event. Without the user's resolver, a document could name any file.
    struct OnlyResolver(Option<Box<dyn EntityResolver + Send>>);

    impl ContentHandler for OnlyResolver {
        fn entity_resolver(&mut self) -> Option<&mut dyn EntityResolver> {
            self.0.as_mut().map(|resolver| resolver as &mut dyn EntityResolver)
        }
    }
}
