//! Counts elements with a handler.

use quick_sax::{Attributes, ContentHandler, Context, Flow, Name};

struct Count(usize);

impl ContentHandler for Count {
    fn start_element(&mut self, _: &Context, _: Name, _: &Attributes) -> Flow {
        self.0 += 1;
        Ok(())
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let xml = std::io::read_to_string(std::io::stdin())?;
    let mut count = Count(0);
    quick_sax::parse(&xml, &mut count)?;
    println!("{}", count.0);
    Ok(())
}
