//! The well-known kinds of document in which an element that holds only markup may still be text.
//!
//! ```xml
//! <para><emphasis>Hel</emphasis><emphasis>lo</emphasis></para>
//! ```
//!
//! A line end between the two would make two words of one.

use crate::dtd::Dtd;
use crate::event::Name;
use crate::syntax::local_part;

struct Vocabulary {
    /// How its namespaces begin.
    namespaces: &'static [&'static str],
    /// How the public ids of its DTDs begin. Under one, a name with no namespace counts as its own.
    public_ids: &'static [&'static str],
    /// Under these roots, a name with no namespace counts as one of the vocabulary.
    roots: &'static [&'static str],
    /// The elements whose content is text.
    text: &'static [&'static str],
    /// The elements that stand in a line of text, and are text themselves.
    inline: &'static [&'static str],
}

const DOCBOOK_NAMESPACES: &[&str] = &["http://docbook.org/ns/docbook"];
const DOCBOOK_IDS: &[&str] = &["-//OASIS//DTD DocBook", "-//OASIS//DTD Simplified DocBook"];

// Lists of data have roots such as `book` and `task` too. So a vocabulary that is known by such a root
// leaves out the names that data likes, such as `author` and `address`.
const ALL: [Vocabulary; 12] = [
    // XHTML.
    Vocabulary {
        namespaces: &["http://www.w3.org/1999/xhtml"],
        public_ids: &[],
        roots: &["html"],
        text: &[
            "p", "pre", "h1", "h2", "h3", "h4", "h5", "h6", "legend", "option", "rt", "script",
            "style", "title",
        ],
        inline: &[
            "a", "abbr", "acronym", "b", "bdi", "bdo", "big", "button", "cite", "code", "data",
            "del", "dfn", "em", "font", "i", "img", "input", "ins", "kbd", "label", "mark",
            "output", "q", "ruby", "s", "samp", "small", "span", "strike", "strong", "sub", "sup",
            "textarea", "time", "tt", "u", "var", "wbr",
        ],
    },
    // SVG.
    Vocabulary {
        namespaces: &["http://www.w3.org/2000/svg"],
        public_ids: &[],
        roots: &["svg"],
        text: &[
            "text", "tspan", "textPath", "tref", "title", "desc", "flowPara", "flowSpan", "script",
            "style",
        ],
        inline: &[],
    },
    // DocBook. Version 4 has no namespace.
    Vocabulary {
        namespaces: DOCBOOK_NAMESPACES,
        public_ids: DOCBOOK_IDS,
        roots: &[
            "formalpara",
            "informalexample",
            "informaltable",
            "itemizedlist",
            "orderedlist",
            "para",
            "procedure",
            "programlisting",
            "qandaset",
            "sidebar",
            "variablelist",
            "appendix",
            "article",
            "bibliography",
            "book",
            "chapter",
            "glossary",
            "part",
            "preface",
            "refentry",
            "reference",
            "refsect1",
            "refsect2",
            "refsection",
            "sect1",
            "sect2",
            "sect3",
            "sect4",
            "sect5",
            "section",
            "set",
            "simplesect",
        ],
        text: &[
            "para",
            "simpara",
            "title",
            "titleabbrev",
            "subtitle",
            "programlisting",
            "screen",
            "literallayout",
            "synopsis",
            "term",
            "bridgehead",
            "refpurpose",
            "refname",
            "refentrytitle",
            "glossterm",
            "primary",
            "secondary",
            "tertiary",
            "seg",
            "segtitle",
            "attribution",
            "lineannotation",
            "funcsynopsisinfo",
            "classsynopsisinfo",
            "funcdef",
            "paramdef",
            "bibliomixed",
            "bibliomisc",
            "releaseinfo",
            "remark",
            "command",
            "code",
            "filename",
            "link",
            "quote",
            "option",
            "parameter",
            "function",
        ],
        inline: &[
            "emphasis",
            "literal",
            "phrase",
            "subscript",
            "superscript",
            "xref",
            "ulink",
            "olink",
            "prompt",
            "userinput",
            "computeroutput",
            "foreignphrase",
            "firstterm",
            "citetitle",
            "acronym",
            "trademark",
            "wordasword",
            "inlinemediaobject",
            "inlinegraphic",
            "inlineequation",
            "guibutton",
            "guilabel",
            "guimenu",
            "guimenuitem",
            "guisubmenu",
            "keycap",
            "systemitem",
            "envar",
            "replaceable",
        ],
    },
    // The names of DocBook that data likes too. A root alone is not enough for them.
    Vocabulary {
        namespaces: DOCBOOK_NAMESPACES,
        public_ids: DOCBOOK_IDS,
        roots: &[],
        text: &["address", "arg", "caption", "citation", "entry", "label", "member", "td", "th"],
        inline: &[
            "abbrev",
            "application",
            "code",
            "command",
            "constant",
            "filename",
            "link",
            "option",
            "quote",
            "varname",
        ],
    },
    // The names that only DocBook has, under its roots that data likes too.
    Vocabulary {
        namespaces: &[],
        public_ids: &[],
        roots: &["caution", "example", "figure", "important", "note", "table", "tip", "warning"],
        text: &["literallayout", "para", "programlisting", "simpara"],
        inline: &[],
    },
    // JATS, and BITS for books. Few files use their namespace.
    Vocabulary {
        namespaces: &[
            "http://jats.nlm.nih.gov",
            "https://jats.nlm.nih.gov",
            "http://dtd.nlm.nih.gov",
            "http://www.ncbi.nlm.nih.gov/JATS1",
        ],
        public_ids: &["-//NLM//DTD JATS", "-//NLM//DTD BITS", "-//NLM//DTD Journal"],
        roots: &["article", "book", "book-part-wrapper", "pmc-articleset"],
        text: &[
            "p",
            "title",
            "subtitle",
            "alt-title",
            "article-title",
            "book-title",
            "chapter-title",
            "trans-title",
            "trans-subtitle",
            "journal-title",
            "label",
            "mixed-citation",
            "preformat",
            "code",
            "attrib",
            "term",
            "verse-line",
            "license-p",
            "copyright-statement",
            "funding-statement",
            "kwd",
            "subject",
            "td",
            "th",
            "aff",
            "corresp",
            "string-name",
            "speaker",
            "disp-formula",
        ],
        inline: &[
            "italic",
            "bold",
            "sub",
            "sup",
            "sc",
            "underline",
            "overline",
            "strike",
            "monospace",
            "roman",
            "sans-serif",
            "xref",
            "ext-link",
            "named-content",
            "styled-content",
            "inline-formula",
            "inline-graphic",
        ],
    },
    // TEI. Version P4 has no namespace.
    Vocabulary {
        namespaces: &["http://www.tei-c.org/ns/1.0"],
        public_ids: &[],
        roots: &["TEI", "TEI.2", "teiCorpus", "teiCorpus.2"],
        text: &[
            "p",
            "ab",
            "l",
            "head",
            "title",
            "s",
            "cl",
            "phr",
            "w",
            "m",
            "u",
            "q",
            "quote",
            "said",
            "note",
            "item",
            "cell",
            "label",
            "desc",
            "stage",
            "speaker",
            "bibl",
            "name",
            "persName",
            "placeName",
            "orgName",
            "rs",
            "date",
            "measure",
            "num",
            "term",
            "gloss",
            "def",
            "orth",
            "form",
            "etym",
            "lem",
            "rdg",
            "sic",
            "corr",
            "orig",
            "reg",
            "abbr",
            "expan",
            "byline",
            "dateline",
            "signed",
            "salute",
            "trailer",
            "titlePart",
            "docAuthor",
            "author",
            "editor",
            "figDesc",
            "line",
            "fw",
            "eg",
            "ref",
        ],
        inline: &[
            "hi",
            "emph",
            "seg",
            "foreign",
            "mentioned",
            "soCalled",
            "distinct",
            "unclear",
            "supplied",
            "choice",
            "c",
            "g",
            "pc",
            "ex",
        ],
    },
    // The maps of DITA. Serialisers write a `map` of `entry` elements too.
    Vocabulary {
        namespaces: &[],
        public_ids: &[],
        roots: &["map"],
        text: &["keyword", "linktext", "navtitle", "searchtitle", "shortdesc", "title"],
        inline: &["ph", "tm"],
    },
    // DITA.
    Vocabulary {
        namespaces: &[],
        public_ids: &["-//OASIS//DTD DITA"],
        roots: &[
            "bookmap",
            "concept",
            "dita",
            "glossentry",
            "glossgroup",
            "reference",
            "task",
            "topic",
            "troubleshooting",
        ],
        text: &[
            "p",
            "title",
            "navtitle",
            "searchtitle",
            "linktext",
            "shortdesc",
            "cmd",
            "li",
            "sli",
            "dt",
            "dd",
            "pt",
            "pd",
            "entry",
            "stentry",
            "note",
            "lq",
            "pre",
            "lines",
            "codeblock",
            "screen",
            "msgblock",
            "info",
            "stepresult",
            "stepxmp",
            "choice",
            "choption",
            "chdesc",
            "glossterm",
            "glossdef",
            "indexterm",
            "alt",
            "fn",
            "keyword",
            "term",
            "cite",
        ],
        inline: &[
            "ph",
            "b",
            "i",
            "u",
            "sub",
            "sup",
            "tt",
            "q",
            "tm",
            "xref",
            "codeph",
            "synph",
            "uicontrol",
            "menucascade",
            "wintitle",
            "filepath",
            "cmdname",
            "varname",
            "apiname",
            "parmname",
            "msgph",
            "userinput",
            "systemoutput",
        ],
    },
    // XLIFF 1 and 2.
    Vocabulary {
        namespaces: &[
            "urn:oasis:names:tc:xliff:document:1.1",
            "urn:oasis:names:tc:xliff:document:1.2",
            "urn:oasis:names:tc:xliff:document:2.0",
            "urn:oasis:names:tc:xliff:document:2.1",
            "urn:oasis:names:tc:xliff:document:2.2",
        ],
        public_ids: &[],
        roots: &["xliff"],
        text: &["source", "target", "seg-source", "note", "data", "sub"],
        inline: &[
            "g", "x", "bx", "ex", "bpt", "ept", "it", "ph", "pc", "sc", "ec", "mrk", "sm", "em",
            "cp",
        ],
    },
    // OpenDocument.
    Vocabulary {
        namespaces: &[
            "urn:oasis:names:tc:opendocument:xmlns:text:1.0",
            "http://openoffice.org/2000/text",
        ],
        public_ids: &[],
        roots: &[],
        text: &["p", "h", "meta", "meta-field", "ruby", "ruby-base", "ruby-text"],
        inline: &["span", "a", "s", "tab", "line-break"],
    },
    // Android's resources. An `item` of a list of strings is known by what it holds.
    Vocabulary {
        namespaces: &[],
        public_ids: &[],
        roots: &["resources"],
        text: &["string"],
        inline: &[
            "b",
            "i",
            "u",
            "em",
            "big",
            "small",
            "strike",
            "sub",
            "sup",
            "tt",
            "font",
            "annotation",
            "a",
            "br",
            "cite",
            "del",
            "dfn",
            "li",
            "s",
            "span",
            "strong",
            "ul",
        ],
    },
];

/// The vocabularies that a document's root and its DOCTYPE suggest for its names without a namespace.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Vocabularies {
    /// One bit for each entry of [`ALL`].
    suggested: u16,
}

impl Vocabularies {
    /// Those for a root with this name, as it is written.
    pub fn of_root(qname: &str, dtd: Option<&Dtd>) -> Self {
        let public_id = dtd.and_then(Dtd::public_id).unwrap_or_default();
        let mut suggested = 0;
        for (index, vocabulary) in ALL.iter().enumerate() {
            if vocabulary.roots.contains(&qname)
                || begins_with_any(public_id, vocabulary.public_ids)
            {
                suggested |= 1 << index;
            }
        }
        Vocabularies { suggested }
    }

    #[inline]
    fn any(self, name: Name<'_>, has: impl Fn(&Vocabulary, &str) -> bool) -> bool {
        let namespace = name.namespace_uri();
        if namespace.is_none() && self.suggested == 0 {
            return false;
        }
        ALL.iter().enumerate().any(|(index, vocabulary)| match namespace {
            Some(uri) => {
                begins_with_any(uri, vocabulary.namespaces)
                    && has(vocabulary, local_part(name.qname()))
            }
            None => self.suggested & (1 << index) != 0 && has(vocabulary, local_part(name.qname())),
        })
    }

    pub(super) fn is_inline(self, name: Name<'_>) -> bool {
        self.any(name, |vocabulary, local| vocabulary.inline.contains(&local))
    }

    pub(super) fn holds_text(self, name: Name<'_>) -> bool {
        self.any(name, |vocabulary, local| {
            vocabulary.text.contains(&local) || vocabulary.inline.contains(&local)
        })
    }
}

fn begins_with_any(text: &str, starts: &[&str]) -> bool {
    starts.iter().any(|start| text.starts_with(start))
}
