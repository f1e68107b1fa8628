//! System identifiers: making them absolute (RFC 3986 §5), and between `file:` URLs and paths.

use std::fmt::{self, Write};
use std::path::{Path, PathBuf};

use crate::report::{EntityIds, Error, ErrorKind, Remedy};

/// The five parts of a URI reference (RFC 3986 §3).
#[derive(Clone, Copy)]
struct Parts<'a> {
    scheme: Option<&'a str>,
    authority: Option<&'a str>,
    path: &'a str,
    query: Option<&'a str>,
    fragment: Option<&'a str>,
}

impl<'a> Parts<'a> {
    fn of(reference: &'a str) -> Self {
        let split = |text: &'a str, mark| {
            text.split_once(mark).map_or((text, None), |(before, after)| (before, Some(after)))
        };
        let (rest, fragment) = split(reference, '#');
        let (rest, query) = split(rest, '?');
        let (scheme, rest) =
            split_scheme(rest).map_or((None, rest), |(scheme, rest)| (Some(scheme), rest));
        let Some(rest) = rest.strip_prefix("//") else {
            return Parts { scheme, authority: None, path: rest, query, fragment };
        };
        let (authority, path) = rest.split_at(rest.find('/').unwrap_or(rest.len()));
        Parts { scheme, authority: Some(authority), path, query, fragment }
    }
}

impl fmt::Display for Parts<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.scheme.iter().try_for_each(|scheme| write!(f, "{scheme}:"))?;
        self.authority.iter().try_for_each(|authority| write!(f, "//{authority}"))?;
        f.write_str(self.path)?;
        self.query.iter().try_for_each(|query| write!(f, "?{query}"))?;
        self.fragment.iter().try_for_each(|fragment| write!(f, "#{fragment}"))
    }
}

/// The scheme and the rest. One letter before `:/` or `:\` is a Windows drive and no scheme.
fn split_scheme(id: &str) -> Option<(&str, &str)> {
    id.split_once(':').filter(|(scheme, rest)| {
        (scheme.len() > 1 || !rest.starts_with(['/', '\\']))
            && scheme.starts_with(|character: char| character.is_ascii_alphabetic())
            && scheme.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(&byte))
    })
}

/// Whether a caller's id is a URL. To a caller, `c:name` is a path.
fn is_url(id: &str) -> bool {
    split_scheme(id).is_some_and(|(scheme, _)| scheme.len() > 1)
}

/// The URL that references in the entity `base` start from.
fn base_url(base: Option<&EntityIds>) -> String {
    match base.map(|ids| (&ids.path, &ids.system_id)) {
        Some((Some(path), _)) => file_url(path),
        Some((None, Some(id))) if is_url(id) => id.clone(),
        Some((None, Some(id))) => file_url(Path::new(id)),
        _ => file_url(Path::new(".")).trim_end_matches('/').to_owned() + "/",
    }
}

/// The absolute URL of `system_id`, as declared in the entity `base`. RFC 3986 §5.2.2.
pub(crate) fn absolute_id(base: Option<&EntityIds>, system_id: &str) -> String {
    if cfg!(windows) && Path::new(system_id).is_absolute() {
        return file_url(Path::new(system_id));
    }
    resolve_uri(&base_url(base), system_id)
}

/// What a URI reference means where `base` is the base, as in `xml:base` (RFC 3986 §5.2).
///
/// If both are relative, so is the result.
///
/// ```
/// assert_eq!(quick_sax::resolve::resolve_uri("http://example.org/a/b", "../c"), "http://example.org/c");
/// ```
pub fn resolve_uri(base: &str, reference: &str) -> String {
    let reference = Parts::of(reference);
    let (target, mut path) = merge(Parts::of(base), reference);
    let is_the_base = (reference.scheme, reference.authority, reference.path) == (None, None, "");
    // Without a root, a `..` may reach into a base that is not known yet.
    if !is_the_base && (target.scheme.is_some() || path.starts_with('/')) {
        path = without_dot_segments(&path);
    }
    Parts { path: &path, ..target }.to_string()
}

/// RFC 3986 §5.2.2: the parts of the target, and its path with any dot segments still in it.
fn merge<'a>(base: Parts<'a>, reference: Parts<'a>) -> (Parts<'a>, String) {
    let mut target = Parts { scheme: reference.scheme.or(base.scheme), ..reference };
    let mut path = reference.path.to_owned();
    if reference.scheme.is_none() && reference.authority.is_none() {
        target.authority = base.authority;
        match base.path.rsplit_once('/') {
            _ if path.is_empty() => {
                target.query = reference.query.or(base.query);
                path = base.path.to_owned();
            }
            _ if path.starts_with('/') => {}
            Some((folder, _)) => path = format!("{folder}/{path}"),
            None if base.authority.is_some() => path.insert(0, '/'),
            None => {}
        }
    }
    (target, path)
}

/// Joins a chain of `xml:base` values, of which the outermost comes first.
///
/// The standard joins them one by one from the inside, which copies the growing result each time. So
/// a chain that is longer than any real one is joined in halves.
pub(crate) fn join_all_bases(chain: &[&str]) -> String {
    const LONGEST_RUN: usize = 64;
    if chain.len() > LONGEST_RUN {
        let (outer, inner) = chain.split_at(chain.len() / 2);
        return join_bases(&join_all_bases(outer), &join_all_bases(inner));
    }
    let Some((innermost, outer)) = chain.split_last() else { return String::new() };
    outer.iter().rfold((*innermost).to_owned(), |joined, base| join_bases(base, &joined))
}

/// As [`resolve_uri`], with the changes of Canonical XML 1.1 §2.4: a relative path loses its dot
/// segments too, but for `..` at its start. Empty segments and the fragment are dropped.
fn join_bases(base: &str, reference: &str) -> String {
    let base =
        if base == ".." || base.ends_with("/..") { format!("{base}/") } else { base.to_owned() };
    let base = Parts::of(&base);
    let reference = Parts { fragment: None, ..Parts::of(reference) };
    let (target, path) = merge(base, reference);
    let is_rooted = path.starts_with('/');
    let mut kept = Vec::new();
    for segment in path.split('/') {
        match segment {
            "" | "." => {}
            ".." if kept.last().is_some_and(|last| *last != "..") => _ = kept.pop(),
            ".." if is_rooted => {}
            _ => kept.push(segment),
        }
    }
    if matches!(path.rsplit('/').next(), Some("" | "." | "..")) {
        kept.push("");
    }
    let path = [if is_rooted { "/" } else { "" }, &kept.join("/")].concat();
    Parts { path: &path, ..target }.to_string()
}

/// RFC 3986 §5.2.4.
fn without_dot_segments(path: &str) -> String {
    let mut kept = Vec::new();
    for segment in path.split('/') {
        match segment {
            "." => {}
            ".." if kept == [""] => {}
            ".." => kept.truncate(kept.len().saturating_sub(1)),
            _ => kept.push(segment),
        }
    }
    if matches!(path.rsplit('/').next(), Some("." | "..")) {
        kept.push("");
    }
    kept.join("/")
}

/// The rules for paths. They are a value so that tests can try both on any machine.
#[derive(Clone, Copy, PartialEq)]
enum Platform {
    Windows,
    Other,
}

const HERE: Platform = if cfg!(windows) { Platform::Windows } else { Platform::Other };

fn file_url(path: &Path) -> String {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    url_of_absolute(path.as_os_str().as_encoded_bytes(), HERE)
}

fn url_of_absolute(mut path: &[u8], platform: Platform) -> String {
    let is_separator = |byte: u8| byte == b'/' || (byte == b'\\' && platform == Platform::Windows);
    let mut url = String::from("file://");
    if platform == Platform::Windows {
        // A share's server is the URL's authority, so `..` cannot climb to another one.
        let share =
            [&br"\\?\UNC\"[..], br"\\"].into_iter().find_map(|start| path.strip_prefix(start));
        match share.filter(|rest| !rest.starts_with(br"?\")) {
            Some(from_server) => path = from_server,
            None => {
                path = path.strip_prefix(br"\\?\").unwrap_or(path);
                url.push('/');
            }
        }
    } else if !path.starts_with(b"/") {
        url.push('/');
    }
    for &byte in path {
        match byte {
            _ if is_separator(byte) => url.push('/'),
            _ if byte.is_ascii_alphanumeric() || b"-._~:".contains(&byte) => {
                url.push(char::from(byte))
            }
            _ => _ = write!(url, "%{byte:02X}"),
        }
    }
    url
}

/// The file that a caller's path or `file:` URL names. Any other URL is an error.
pub(crate) fn local_path(system_id: &str) -> Result<PathBuf, Error> {
    if is_url(system_id) { entity_path(None, system_id) } else { Ok(system_id.into()) }
}

/// The file that a resolver's answer names. What is relative starts from the request's base.
pub(crate) fn answered_path(base: Option<&EntityIds>, answer: &str) -> Result<PathBuf, Error> {
    if is_url(answer) {
        return entity_path(base, answer);
    }
    if base.is_none() || Path::new(answer).is_absolute() {
        return Ok(answer.into());
    }
    Ok(entity_path(base, &absolute_id(base, "."))?.join(answer))
}

/// The file that an absolute URL names, for a reference in the entity `base`.
pub(crate) fn entity_path(base: Option<&EntityIds>, url: &str) -> Result<PathBuf, Error> {
    let base_url = base.map(|base| base_url(Some(base)));
    path_bytes(base_url.as_deref(), url, HERE).map(path_from_bytes).ok_or_else(|| {
        let message = format!(
            "cannot read {}: only local files are opened, never a connection",
            url.escape_debug()
        );
        Error::new(ErrorKind::Io, message).with_remedy(Remedy::LocalCopy)
    })
}

/// On Windows a path can name a share on another machine, and opening it is a connection. A
/// document may only name the server that it was itself read from.
fn path_bytes(base_url: Option<&str>, url: &str, platform: Platform) -> Option<Vec<u8>> {
    let (server, path) = server_and_path(url, platform)?;
    let Some(server) = server else {
        return if platform == Platform::Windows { on_drive(base_url, path) } else { Some(path) };
    };
    let own_server = server_and_path(base_url?, platform)?.0?;
    (platform == Platform::Windows && own_server.eq_ignore_ascii_case(&server))
        .then(|| [b"//", &server[..], &path].concat())
}

/// Windows has more ways to name a share than `\\server`, such as `\??\UNC\server`. So a path with no
/// server must have a drive. One that starts at the root, as `/x.dtd`, is on the document's drive.
fn on_drive(base_url: Option<&str>, path: Vec<u8>) -> Option<Vec<u8>> {
    let has_drive = |path: &[u8]| match path {
        [b'/', letter, b':', ..] | [letter, b':', ..] => letter.is_ascii_alphabetic(),
        _ => false,
    };
    if has_drive(&path) {
        return Some(path);
    }
    // No file's name has a `?`, and each prefix that leaves the drives does.
    if !path.starts_with(b"/") || path.contains(&b'?') {
        return None;
    }
    let Some(base_url) = base_url else { return Some(path) };
    let (_, base) = server_and_path(base_url, Platform::Windows)?;
    let drive = base.get(.."/C:".len()).filter(|start| start[0] == b'/' && has_drive(start))?;
    Some([drive, &path].concat())
}

fn server_and_path(url: &str, platform: Platform) -> Option<(Option<Vec<u8>>, Vec<u8>)> {
    let parts = Parts::of(url);
    parts.scheme.filter(|scheme| scheme.eq_ignore_ascii_case("file"))?;
    let path = percent_decoded(parts.path);
    let is_separator = |byte: &u8| matches!(byte, b'/' | b'\\');
    match (parts.authority.filter(|host| !matches!(*host, "" | "localhost")), &path[..]) {
        (Some(server), _) => Some((Some(percent_decoded(server)), path)),
        (None, [a, b, rest @ ..])
            if platform == Platform::Windows && is_separator(a) && is_separator(b) =>
        {
            let (server, path) = rest.split_at(rest.iter().position(is_separator)?);
            Some((Some(server.to_vec()), path.to_vec()))
        }
        (None, _) => Some((None, path)),
    }
}

fn percent_decoded(text: &str) -> Vec<u8> {
    let hex = |digit: &u8| char::from(*digit).to_digit(16);
    let mut rest = text.as_bytes();
    let mut bytes = Vec::new();
    while let [first, tail @ ..] = rest {
        if let [b'%', high, low, tail @ ..] = rest
            && let (Some(high), Some(low)) = (hex(high), hex(low))
        {
            bytes.push((high * 16 + low) as u8);
            rest = tail;
        } else {
            bytes.push(*first);
            rest = tail;
        }
    }
    bytes
}

#[cfg(unix)]
fn path_from_bytes(bytes: Vec<u8>) -> PathBuf {
    <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes).into()
}

#[cfg(not(unix))]
fn path_from_bytes(bytes: Vec<u8>) -> PathBuf {
    let has_drive = matches!(bytes[..], [b'/', _, b':', ..]);
    String::from_utf8_lossy(&bytes[usize::from(has_drive)..]).into_owned().into()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn resolved(base: &str, reference: &str) -> String {
        absolute_id(
            Some(&EntityIds { system_id: Some(base.into()), ..Default::default() }),
            reference,
        )
    }

    /// Each reference, and its result without `http://a/` where it begins so.
    #[rustfmt::skip]
    const RFC_3986: [(&str, &str); 42] = [
        ("g:h", "g:h"), ("g", "b/c/g"), ("./g", "b/c/g"), ("g/", "b/c/g/"), ("/g", "g"),
        ("//g", "http://g"), ("?y", "b/c/d;p?y"), ("g?y", "b/c/g?y"), ("#s", "b/c/d;p?q#s"),
        ("g#s", "b/c/g#s"), ("g?y#s", "b/c/g?y#s"), (";x", "b/c/;x"), ("g;x", "b/c/g;x"),
        ("g;x?y#s", "b/c/g;x?y#s"), ("", "b/c/d;p?q"), (".", "b/c/"), ("./", "b/c/"), ("..", "b/"),
        ("../", "b/"), ("../g", "b/g"), ("../..", ""), ("../../", ""), ("../../g", "g"),
        ("../../../g", "g"), ("../../../../g", "g"), ("/./g", "g"), ("/../g", "g"), ("g.", "b/c/g."),
        (".g", "b/c/.g"), ("g..", "b/c/g.."), ("..g", "b/c/..g"), ("./../g", "b/g"),
        ("./g/.", "b/c/g/"), ("g/./h", "b/c/g/h"), ("g/../h", "b/c/h"), ("g;x=1/./y", "b/c/g;x=1/y"),
        ("g;x=1/../y", "b/c/y"), ("g?y/./x", "b/c/g?y/./x"), ("g?y/../x", "b/c/g?y/../x"),
        ("g#s/./x", "b/c/g#s/./x"), ("g#s/../x", "b/c/g#s/../x"), ("http:g", "http:g"),
    ];

    #[test]
    fn the_examples_of_rfc_3986_section_5_4_hold() {
        for (reference, expected) in RFC_3986 {
            let start = if expected.contains(':') { "" } else { "http://a/" };
            assert_eq!(resolved("http://a/b/c/d;p?q", reference), format!("{start}{expected}"));
        }
    }

    #[test]
    fn a_long_chain_of_bases_is_joined_as_if_from_the_inside() {
        for unusual in ["", "a", "..", "../b/", "/c/", "http://h/d/e", "?q", "./", "//g"] {
            let chain = [&["x/"; 99][..], &[unusual], &["y/"; 100]].concat();
            let joined =
                chain.iter().rfold(String::new(), |joined, base| join_bases(base, &joined));
            assert_eq!(join_all_bases(&chain), joined, "{unusual}");
        }
    }

    fn on_windows(document: &str, reference: &str) -> Option<String> {
        let base = url_of_absolute(document.as_bytes(), Platform::Windows);
        let path = path_bytes(Some(&base), &resolved(&base, reference), Platform::Windows)?;
        Some(String::from_utf8(path).unwrap())
    }

    #[test]
    fn a_document_on_a_share_finds_its_neighbours_and_no_other_server() {
        for document in [r"\\server\share\a b\doc.xml", r"\\?\UNC\server\share\a b\doc.xml"] {
            assert_eq!(on_windows(document, "x.dtd").unwrap(), "//server/share/a b/x.dtd");
            assert_eq!(on_windows(document, "../../../other/x").unwrap(), "//server/other/x");
            assert_eq!(on_windows(document, "//other/share/x.dtd"), None);
        }
        for document in [r"C:\a\doc.xml", r"\\?\C:\a\doc.xml"] {
            assert_eq!(on_windows(document, "x.dtd").unwrap(), "/C:/a/x.dtd");
            assert_eq!(on_windows(document, "/x.dtd").unwrap(), "/C:/x.dtd");
            assert_eq!(on_windows(document, "file:///D:/x.dtd").unwrap(), "/D:/x.dtd");
            for share in [
                "//server/s/x",
                "file:////server/s/x",
                "file:///%5Cserver/s/x",
                "file:%5C%3F%3F%5CUNC%5Cserver%5Cs%5Cx",
                "/%3F%3F/UNC/server/s/x",
                "file:///%5C.%5CUNC%5Cserver%5Cs%5Cx",
            ] {
                assert_eq!(on_windows(document, share), None, "{share}");
            }
        }
    }
}
