//! The peers, each at the same work as `ours`.

pub mod rust;

use crate::race::Work;

macro_rules! c_peer {
    ($peer:ident in $package:literal: $($name:ident = $work:expr;)*) => {
        #[cfg($peer)]
        mod $peer;
        $(
            #[cfg($peer)]
            pub const $name: Work = $work;
            #[cfg(not($peer))]
            pub const $name: Work = Work::NotInstalled($package);
        )*
    };
}

c_peer! { expat in "libexpat1-dev":
    EXPAT = Work::Parse(expat::sum);
}

c_peer! { libxml2 in "libxml2-dev":
    LIBXML2_SAX = Work::Parse(libxml2::sax);
    LIBXML2_TREE = Work::Parse(libxml2::tree);
    LIBXML2_VALID_TREE = Work::Parse(libxml2::valid_tree);
    LIBXML2_VALID_READER = Work::Parse(libxml2::valid_reader);
    LIBXML2_WRITER = Work::Prepared(libxml2::writer);
}

c_peer! { pugixml in "libpugixml-dev":
    PUGIXML = Work::Parse(pugixml::sum);
}

/// The XPath engines that are installed.
pub const XPATH_ENGINES: &[(&str, crate::queries::Engine)] = &[
    #[cfg(pugixml)]
    ("pugixml", pugixml::query),
    #[cfg(libxml2)]
    ("libxml2", libxml2_xpath::query),
];

#[cfg(libxml2)]
pub mod libxml2_schema;
#[cfg(libxml2)]
mod libxml2_xpath;

pub fn versions() -> String {
    let peers = [
        ("quick-xml", option_env!("VERSION_quick-xml")),
        ("roxmltree", option_env!("VERSION_roxmltree")),
        ("uppsala", option_env!("VERSION_uppsala")),
        ("simdxml", option_env!("VERSION_simdxml")),
        ("expat", option_env!("VERSION_expat")),
        ("libxml2", option_env!("VERSION_libxml2")),
        ("pugixml", option_env!("VERSION_pugixml")),
    ];
    peers.map(|(name, version)| format!("{name} {}", version.unwrap_or("not installed"))).join(", ")
}
