//! Counts elements with quick-xml's plain reader.

use quick_xml::events::Event;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let xml = std::io::read_to_string(std::io::stdin())?;
    let mut reader = quick_xml::Reader::from_str(&xml);
    let mut count = 0;
    loop {
        match reader.read_event()? {
            Event::Start(_) | Event::Empty(_) => count += 1,
            Event::Eof => break,
            _ => {}
        }
    }
    println!("{count}");
    Ok(())
}
