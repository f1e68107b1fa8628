//! Finds the places in a window that the engine must not pass before the mender has looked at them.
//!
//! The text of a CDATA section is delivered as it comes, and after the root's end nothing more can be.
//! So it would be too late when the engine found that a section has no end, or that the root had.

use memchr::memmem::Finder;

use crate::parse::Settings;
use crate::repair::SECTION_START;
use crate::syntax::is_space_byte;

enum Root {
    /// It has not started yet.
    Unknown,
    /// `</` and its name.
    EndsWith(Box<Finder<'static>>),
    /// Its end tag is believed wherever it stands.
    Trusted,
}

pub(super) struct Lookout {
    /// The position in the decoded text before which there is nothing to stop at.
    cleared_until: u64,
    root: Root,
    section_start: Finder<'static>,
    section_end: Finder<'static>,
}

impl Lookout {
    pub(super) fn new(settings: &Settings) -> Self {
        // In a series, what follows the root is a document of its own.
        let trusts_root = settings.several_documents || settings.ends_with_root;
        Lookout {
            cleared_until: 0,
            root: if trusts_root { Root::Trusted } else { Root::Unknown },
            section_start: Finder::new(SECTION_START),
            section_end: Finder::new("]]>"),
        }
    }

    pub(super) fn trust_root(&mut self) {
        self.root = Root::Trusted;
    }

    /// How much of the text from `position` on has been cleared.
    pub(super) fn cleared(&self, position: u64) -> usize {
        usize::try_from(self.cleared_until.saturating_sub(position)).unwrap_or(usize::MAX)
    }

    pub(super) fn clear(&mut self, position: u64, len: usize) {
        self.cleared_until = position + len as u64;
    }

    /// Asks for the root's name, unless that is known or does not matter.
    pub(super) fn learn_root<'n>(&mut self, name: impl FnOnce() -> Option<&'n str>) {
        if matches!(self.root, Root::Unknown) {
            self.root = match name() {
                Some(name) => {
                    Root::EndsWith(Box::new(Finder::new(&format!("</{name}")).into_owned()))
                }
                None => Root::Trusted,
            };
        }
    }

    /// Whether a text begins with an end tag that has the root's name.
    pub(super) fn is_end_of_root(&self, text: &[u8]) -> bool {
        let Root::EndsWith(end) = &self.root else { return false };
        let after_name = text.strip_prefix(end.needle()).and_then(<[u8]>::first);
        after_name.is_some_and(|&byte| byte == b'>' || is_space_byte(byte))
    }

    /// Where a window of content must end, if that is before its own end.
    pub(super) fn stop_in(&self, window: &str, position: u64) -> Option<usize> {
        let window = window.as_bytes();
        let from = self.cleared(position).min(window.len());
        let in_section = self.first_doubtful_section(window, from);
        let Root::EndsWith(end) = &self.root else { return in_section };
        let before = &window[from..in_section.unwrap_or(window.len())];
        let at_root = end.find_iter(before).find(|&at| self.is_end_of_root(&before[at..]));
        // With the `<` in the window, the engine holds back none of the text before it.
        at_root.map(|at| from + at + "<".len()).or(in_section)
    }

    /// The start of the text of the first section that is not plainly whole, as `<![CDATA[a]]></b>` is.
    fn first_doubtful_section(&self, window: &[u8], mut from: usize) -> Option<usize> {
        loop {
            let text = from + self.section_start.find(&window[from..])? + SECTION_START.len();
            let Some(len) = self.section_end.find(&window[text..]) else { return Some(text) };
            from = text + len + "]]>".len();
            let has_another_start = self.section_start.find(&window[text..from]).is_some();
            if has_another_start || !window[from..].trim_ascii_start().starts_with(b"</") {
                return Some(text);
            }
        }
    }
}
