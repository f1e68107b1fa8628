//! Finds the C peers that are installed, and tells the code every peer's version.

use std::fs;

fn main() {
    println!("cargo::rerun-if-changed=Cargo.lock");
    println!("cargo::rerun-if-changed=src/peers/pugixml.cpp");
    for (peer, package) in [("expat", "expat"), ("libxml2", "libxml-2.0"), ("pugixml", "pugixml")] {
        println!("cargo::rustc-check-cfg=cfg({peer})");
        let Ok(library) = pkg_config::Config::new().cargo_metadata(false).probe(package) else {
            // A file that never exists makes cargo look again next time.
            println!("cargo::rerun-if-changed={peer}-is-not-installed");
            continue;
        };
        // pugixml has no C interface, so it needs a few lines of C++.
        let mut shim = cc::Build::new();
        shim.cpp(true).includes(&library.include_paths).file("src/peers/pugixml.cpp");
        if (peer != "pugixml" || shim.try_compile("pugixml_shim").is_ok())
            && pkg_config::probe_library(package).is_ok()
        {
            println!("cargo::rustc-cfg={peer}");
            println!("cargo::rustc-env=VERSION_{peer}={}", library.version);
        }
    }
    let lock = fs::read_to_string("Cargo.lock").unwrap_or_default();
    for peer in ["quick-xml", "roxmltree", "uppsala", "simdxml"] {
        let entry = lock.split_once(&format!("name = \"{peer}\"")).map_or("", |(_, entry)| entry);
        println!(
            "cargo::rustc-env=VERSION_{peer}={}",
            entry.split('"').nth(1).unwrap_or("unknown")
        );
    }
}
