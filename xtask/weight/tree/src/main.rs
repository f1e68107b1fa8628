//! Counts elements in a tree.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let xml = std::io::read_to_string(std::io::stdin())?;
    let document = quick_dom::Document::parse(&xml)?;
    let nodes = document.as_node().descendants();
    println!("{}", nodes.filter_map(|node| node.as_element()).count());
    Ok(())
}
