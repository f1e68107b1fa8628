//! System identifiers: making them absolute (RFC 3986 §5), and between `file:` URLs and paths.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use crate::report::{EntityIds, Error, ErrorKind};

/// The scheme and the rest. One letter before the colon is a Windows drive and no scheme.
fn split_scheme(id: &str) -> Option<(&str, &str)> {
    id.split_once(':').filter(|(scheme, _)| {
        scheme.len() > 1
            && scheme.starts_with(|c: char| c.is_ascii_alphabetic())
            && scheme.bytes().all(|b| b.is_ascii_alphanumeric() || b"+-.".contains(&b))
    })
}

/// Splits what follows a scheme into `//authority` and the path, dropping query and fragment.
fn split_authority(rest: &str) -> (&str, &str) {
    let rest = rest.split(['?', '#']).next().unwrap_or_default();
    let Some(after_slashes) = rest.strip_prefix("//") else { return ("", rest) };
    rest.split_at(after_slashes.find('/').map_or(rest.len(), |len| len + 2))
}

/// The absolute URL of `system_id`, as declared in the entity `base`.
pub(crate) fn absolute_id(base: Option<&EntityIds>, system_id: &str) -> String {
    if split_scheme(system_id).is_some() {
        return system_id.to_owned();
    }
    if cfg!(windows) && Path::new(system_id).is_absolute() {
        return file_url(Path::new(system_id));
    }
    let base = match base.map(|ids| (&ids.path, &ids.system_id)) {
        Some((Some(path), _)) => file_url(path),
        Some((None, Some(id))) if split_scheme(id).is_some() => id.clone(),
        Some((None, Some(id))) => file_url(Path::new(id)),
        _ => file_url(Path::new(".")).trim_end_matches('/').to_owned() + "/",
    };
    let (scheme, rest) = split_scheme(&base).unwrap_or(("file", &base));
    if system_id.starts_with("//") {
        return format!("{scheme}:{system_id}");
    }
    let (authority, base_path) = split_authority(rest);
    let path = match base_path.rsplit_once('/') {
        _ if system_id.is_empty() => base_path.to_owned(),
        _ if system_id.starts_with('/') => system_id.to_owned(),
        Some((folder, _)) => format!("{folder}/{system_id}"),
        None if authority.is_empty() => system_id.to_owned(),
        None => format!("/{system_id}"),
    };
    format!("{scheme}:{authority}{}", without_dot_segments(&path))
}

fn without_dot_segments(path: &str) -> String {
    let mut kept = Vec::new();
    for segment in path.split('/') {
        match segment {
            "." => {}
            ".." if kept == [""] => {}
            ".." => drop(kept.pop()),
            _ => kept.push(segment),
        }
    }
    kept.join("/")
}

fn file_url(path: &Path) -> String {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let mut bytes = path.as_os_str().as_encoded_bytes();
    if cfg!(windows) {
        bytes = bytes.strip_prefix(br"\\?\").unwrap_or(bytes);
    }
    let is_separator = |byte: u8| std::path::is_separator(char::from(byte));
    let mut url = String::from("file://");
    if !bytes.first().copied().is_some_and(is_separator) {
        url.push('/');
    }
    for &byte in bytes {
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

/// The file that a path or a `file:` URL names. Any other URL is an error.
pub(crate) fn local_path(system_id: &str) -> Result<PathBuf, Error> {
    let Some((scheme, rest)) = split_scheme(system_id) else { return Ok(system_id.into()) };
    let (authority, path) = split_authority(rest);
    let bytes = percent_decoded(path);
    // On Windows, two leading separators name a share on another machine.
    let is_share = cfg!(windows) && matches!(bytes[..], [b'/' | b'\\', b'/' | b'\\', ..]);
    let is_local = matches!(authority, "" | "//" | "//localhost") && !is_share;
    if !scheme.eq_ignore_ascii_case("file") || !is_local {
        let message = format!(
            "cannot read {}: only local files are opened, never a connection; serve it from an \
            EntityResolver such as MemoryResolver, or leave external entities and validation off",
            system_id.escape_debug()
        );
        return Err(Error::new(ErrorKind::Io, message));
    }
    Ok(path_from_bytes(bytes))
}

fn percent_decoded(text: &str) -> Vec<u8> {
    let hex = |digit: &u8| char::from(*digit).to_digit(16);
    let (mut rest, mut bytes) = (text.as_bytes(), Vec::new());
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
