//! Rewrites a document in constant memory, without the elements of one name and all inside them.
//!
//! Run `cargo run -p quick-sax --example strip_elements -- NAME FILE > OUTPUT`, or with `-` for
//! FILE to read standard input. With no FILE it reads a built-in sample.

use std::error::Error;
use std::io;

use quick_sax::{
    Attributes, ContentHandler, Context, Filter, Filtered, Flow, InputSource, Name, Writer,
};

const SAMPLE: &str = "<page>
  <!-- This comment stays. -->
  <p>Hello<script>run(<script/>)<!-- This one goes. --></script>, world</p>
</page>
";

struct Strip<H> {
    name: String,
    /// How many of the open elements are being dropped.
    depth: usize,
    next: H,
}

impl<H: ContentHandler> Filter for Strip<H> {
    fn next(&mut self) -> &mut dyn ContentHandler {
        &mut self.next
    }

    fn is_dropping(&self) -> bool {
        self.depth > 0
    }

    fn start_element(&mut self, cx: &Context, name: Name, attributes: &Attributes) -> Flow {
        if self.is_dropping() || name.local_name() == self.name {
            self.depth += 1;
            return Ok(());
        }
        self.next.start_element(cx, name, attributes)
    }

    fn end_element(&mut self, cx: &Context, name: Name) -> Flow {
        if self.is_dropping() {
            self.depth -= 1;
            return Ok(());
        }
        self.next.end_element(cx, name)
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let name = arguments.next().unwrap_or_else(|| "script".to_owned());
    let input: InputSource = match arguments.next().as_deref() {
        None => SAMPLE.into(),
        Some("-") => io::stdin().into(),
        Some(path) => InputSource::from_path(path),
    };

    let mut writer = Writer::new(io::stdout());
    quick_sax::parse(input, Filtered(Strip { name, depth: 0, next: &mut writer }))?;
    writer.finish()?;
    Ok(())
}
