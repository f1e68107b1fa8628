//! What every program has without a parser. The others are measured against it.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let xml = std::io::read_to_string(std::io::stdin())?;
    println!("{}", xml.len());
    Ok(())
}
