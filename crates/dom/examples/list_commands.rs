//! Lists the commands of a Khronos registry, such as gl.xml, with the types of their parameters.
//!
//! Run `cargo run -p quick-dom --example list_commands -- [FILE]`. With `-` it reads standard
//! input, and with no argument a built-in sample.

use std::error::Error;
use std::io::{self, BufWriter, Write};

use quick_dom::{Document, Element, InputSource};

const SAMPLE: &str = "<registry><commands>
  <command>
    <proto>void <name>glDeleteTextures</name></proto>
    <param><ptype>GLsizei</ptype> <name>n</name></param>
    <param>const <ptype>GLuint</ptype> *<name>textures</name></param>
  </command>
  <command><proto><ptype>GLenum</ptype> <name>glGetError</name></proto></command>
</commands></registry>";

fn main() -> Result<(), Box<dyn Error>> {
    let input: InputSource = match std::env::args_os().nth(1) {
        None => SAMPLE.into(),
        Some(path) if path == "-" => io::stdin().into(),
        Some(path) => InputSource::from_path(path),
    };
    let document = Document::parse(input)?;
    let registry = document.root()?;

    let mut out = BufWriter::new(io::stdout().lock());
    for command in
        registry.children_named("commands").flat_map(|commands| commands.children_named("command"))
    {
        // An alias of another command has no prototype.
        let Some(proto) = command.child("proto") else { continue };
        let name = proto.child("name").ok_or("a prototype has no name")?.text_content();
        let parameters: Vec<_> = command.children_named("param").map(c_type).collect();
        writeln!(out, "{name}({}) -> {}", parameters.join(", "), c_type(proto))?;
    }
    Ok(out.flush()?)
}

/// The type in a C declaration: all of its text but the name.
fn c_type(declaration: Element) -> String {
    let parts = declaration.child_nodes().filter(|node| node.node_name() != "name");
    parts.map(|node| node.text_content()).collect::<String>().trim().to_owned()
}
