//! Counts elements in roxmltree's tree.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let xml = std::io::read_to_string(std::io::stdin())?;
    let document = roxmltree::Document::parse(&xml)?;
    println!("{}", document.descendants().filter(|node| node.is_element()).count());
    Ok(())
}
