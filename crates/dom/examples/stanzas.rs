//! Takes the stanzas of an XMPP stream from bytes that arrive in pieces, cut anywhere.
//!
//! Run `cargo run -p quick-dom --example stanzas -- [FILE]` with a recorded stream. With no
//! argument it reads a built-in sample.

use std::error::Error;

use quick_dom::{Element, Parser};

/// A stream that is still open: its root has not ended.
const SAMPLE: &str = "<stream:stream xmlns='jabber:client' \
    xmlns:stream='http://etherx.jabber.org/streams'>
  <presence from='juliet@example.com'/>
  <message from='juliet@example.com'><body>Où es-tu, Roméo ?</body></message>
  <message from='romeo@example.net'><body>Neither, fair sa";

fn main() -> Result<(), Box<dyn Error>> {
    let bytes = match std::env::args_os().nth(1) {
        Some(path) => std::fs::read(path)?,
        None => SAMPLE.into(),
    };

    let mut stanzas = Parser::new().record_feed("/stream/*")?;
    for piece in bytes.chunks(7) {
        // A piece may complete good stanzas before it fails, so take those first.
        let fed = stanzas.feed(piece);
        while let Some(stanza) = stanzas.next_record() {
            show(stanza.root()?);
        }
        fed?;
    }
    // When the peer hangs up, `stanzas.close()` tells whether the stream was complete.
    Ok(())
}

fn show(stanza: Element) {
    let from = stanza.attribute("from").unwrap_or("the server");
    match stanza.child(("jabber:client", "body")) {
        Some(body) => println!("{from} says: {}", body.text_content()),
        None => println!("{from} sends <{}>", stanza.tag_name()),
    }
}
