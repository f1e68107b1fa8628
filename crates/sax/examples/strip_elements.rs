//! Rewrites a document in constant memory, without the elements of one name and all inside them.
//!
//! Run `cargo run -p quick-sax --example strip_elements -- NAME FILE > OUTPUT`, or with `-` for
//! FILE to read standard input. With no FILE it reads a built-in sample.

use std::error::Error;
use std::io;

use quick_sax::handler::{Filter, Filtered};
use quick_sax::{Attributes, ContentHandler, Context, InputSource, Name, Writer};

const SAMPLE: &str = "<page>
  <!-- This comment stays. -->
  <p>Hello<script>run(<script/>)<!-- This one goes. --></script>, world</p>
</page>
";

struct Strip<H> {
    name: String,
    output: H,
}

impl<H: ContentHandler> Filter for Strip<H> {
    fn downstream(&mut self) -> &mut dyn ContentHandler {
        &mut self.output
    }

    fn keeps(&mut self, _: &Context, name: Name, _: &Attributes) -> bool {
        name.local_name() != self.name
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
    quick_sax::parse(input, Filtered::new(Strip { name, output: &mut writer }))?;
    writer.finish()?;
    Ok(())
}
