//! Counts elements in a pull loop.

use quick_sax::pull::Event;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let xml = std::io::read_to_string(std::io::stdin())?;
    let mut reader = quick_sax::Parser::new().pull(&xml)?;
    let mut count = 0;
    while let Some(event) = reader.next()? {
        if let Event::Start(_) = event {
            count += 1;
        }
    }
    println!("{count}");
    Ok(())
}
