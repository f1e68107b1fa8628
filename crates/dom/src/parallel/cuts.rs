//! Guesses at where a start tag begins. A `<` in a comment or CDATA fools them, which is found later.

/// Where pieces should begin.
#[derive(Clone, Copy)]
pub(crate) enum Boundary<'a> {
    AnyStartTag,
    /// A start tag with this name as written.
    StartTagOf(&'a str),
}

impl Boundary<'_> {
    fn is_at(self, bytes: &[u8]) -> bool {
        match (self, bytes) {
            (Boundary::AnyStartTag, [b'<', first, ..]) => !matches!(first, b'/' | b'!' | b'?'),
            (Boundary::StartTagOf(name), [b'<', rest @ ..]) => {
                let after_name = rest.strip_prefix(name.as_bytes()).and_then(<[u8]>::first);
                after_name.is_some_and(|&byte| byte <= b' ' || matches!(byte, b'/' | b'>'))
            }
            _ => false,
        }
    }

    /// The first of the boundaries that have the fewest elements around them. A part that starts
    /// there is the least likely to be in the scope of a declaration that it does not know.
    pub(super) fn best_in(self, bytes: &[u8]) -> Option<usize> {
        let mut markup = memchr::memchr2_iter(b'<', b'>', bytes);
        if let Boundary::StartTagOf(_) = self {
            return markup.find(|&at| self.is_at(&bytes[at..]));
        }
        let mut depth = 0;
        let starts = markup.filter_map(|at| {
            let is_start = self.is_at(&bytes[at..]);
            let is_end = bytes[at..].starts_with(b"</") || bytes[..=at].ends_with(b"/>");
            depth += isize::from(is_start) - isize::from(is_end);
            is_start.then_some((depth, at))
        });
        starts.min().map(|(_, at)| at)
    }

    pub(super) fn last_in(self, bytes: &[u8]) -> Option<usize> {
        memchr::memrchr_iter(b'<', bytes).find(|&at| self.is_at(&bytes[at..]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_outermost_start_tag_is_best() {
        let text = "x</c><c/></b><b><c/></b></a><!--c--><a k='1'><b/></a><a>";
        assert_eq!(Boundary::AnyStartTag.best_in(text.as_bytes()), text.find("<a k"));
        assert_eq!(Boundary::AnyStartTag.best_in(b"</a><?p?><"), None);
    }

    #[test]
    fn a_name_must_be_whole() {
        let text = b"<items><item\n/><item/><item";
        let item = Boundary::StartTagOf("item");
        assert_eq!((item.best_in(text), item.last_in(text)), (Some(7), Some(15)));
    }
}
