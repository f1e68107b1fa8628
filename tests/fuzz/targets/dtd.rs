//! Validation with external entities never panics, and gives the same events however it is fed.
//!
//! The input is a document, and after a NUL each, two external entities. They come from memory:
//! the first for system ids of even length, the second for the others.

#![no_main]

use quick_sax::{EntityRequest, EntityResolver, Halt, Handlers, Resolution};
use support::Transcript;

struct Parts<'a>([&'a [u8]; 2]);

impl EntityResolver for Parts<'_> {
    fn resolve_entity(&mut self, request: &EntityRequest<'_>) -> Result<Resolution<'_>, Halt> {
        Ok(match request.system_id() {
            "" => Resolution::Skip,
            id => Resolution::Input(self.0[id.len() % 2].into()),
        })
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut parts = bytes.splitn(3, |&byte| byte == 0);
    let [document, even, odd] = [(); 3].map(|()| parts.next().unwrap_or_default());
    let run = |size: usize| {
        let mut transcript = Transcript::default();
        let mut handlers = Handlers::new();
        handlers.set_content_handler(&mut transcript).set_entity_resolver(Parts([even, odd]));
        let mut parser = fuzz::parser().validation(true).incremental(handlers);
        let fed = document
            .chunks(size)
            .try_for_each(|piece| parser.feed(piece))
            .and_then(|()| parser.close());
        drop(parser);
        Transcript { failure: fed.err(), ..transcript }
    };
    assert_eq!(run(usize::MAX).difference(&run(1)), None);
});
