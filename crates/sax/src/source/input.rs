//! One input: its bytes or characters, and what is known about them.

use std::borrow::Cow;
use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{absolute_id, charset_in, local_path, resolve_uri};
use crate::decode::{BLOCK, Given};
use crate::report::{EntityIds, Error};

enum ByteSource<'a> {
    Memory(Cow<'a, [u8]>),
    Reader(Box<dyn Read + 'a>),
}

/// A document or an entity to read.
///
/// Wherever one is wanted, a string, bytes, a [`Path`] or a [`File`] will do. **A bare string is
/// always XML text**; for a file name use [`from_path`](Self::from_path).
///
/// A character stream wins over a byte stream, which wins over the system id.
///
/// ```
/// use quick_sax::InputSource;
///
/// let body: &[u8] = b"<price>\xA35</price>";
/// let input = InputSource::from_reader(body).with_encoding("latin1").with_system_id("reply.xml");
/// quick_sax::parse(input, ())?;
/// # Ok::<(), quick_sax::Error>(())
/// ```
#[derive(Default)]
pub struct InputSource<'a> {
    ids: EntityIds,
    encoding: Option<String>,
    bytes: Option<ByteSource<'a>>,
    characters: Option<ByteSource<'a>>,
}

impl<'a> InputSource<'a> {
    /// The bytes that `reader` gives. It needs no `BufReader`.
    pub fn from_reader(reader: impl Read + 'a) -> Self {
        Self::default().with_byte_stream(reader)
    }

    /// The file at `path`, which is opened when the parse begins.
    pub fn from_path(path: impl AsRef<Path>) -> Self {
        let path = path.as_ref();
        let system_id = Some(path.to_string_lossy().into_owned());
        let ids = EntityIds { public_id: None, system_id, path: Some(path.to_owned()) };
        InputSource { ids, ..Self::default() }
    }

    /// The file at a path or a `file:` URL.
    pub fn from_system_id(system_id: impl Into<String>) -> Self {
        Self::default().with_system_id(system_id)
    }

    /// Sets the path or URL that errors name and that relative references start from.
    #[doc(alias = "setSystemId")]
    #[must_use]
    pub fn with_system_id(mut self, system_id: impl Into<String>) -> Self {
        self.ids.system_id = Some(system_id.into());
        self.ids.path = None;
        self
    }

    /// Sets the public identifier.
    #[doc(alias = "setPublicId")]
    #[must_use]
    pub fn with_public_id(mut self, public_id: impl Into<String>) -> Self {
        self.ids.public_id = Some(public_id.into());
        self
    }

    /// Sets the encoding of the bytes, overriding the document's declaration.
    ///
    /// A byte order mark still wins, and a character stream needs no encoding.
    #[doc(alias = "setEncoding")]
    #[must_use]
    pub fn with_encoding(mut self, label: impl Into<String>) -> Self {
        self.encoding = Some(label.into());
        self
    }

    /// As [`with_encoding`](Self::with_encoding), with the charset of a `Content-Type` header, if
    /// there is such a header and it names one.
    #[must_use]
    pub fn with_content_type(mut self, header: Option<impl AsRef<[u8]>>) -> Self {
        self.encoding = header.and_then(|header| charset_in(header.as_ref())).or(self.encoding);
        self
    }

    /// Sets the bytes to read.
    #[doc(alias = "setByteStream")]
    #[must_use]
    pub fn with_byte_stream(mut self, reader: impl Read + 'a) -> Self {
        self.bytes = Some(ByteSource::Reader(Box::new(reader)));
        self
    }

    /// Sets text to read: UTF-8, whatever encoding its declaration names.
    #[doc(alias = "setCharacterStream")]
    #[must_use]
    pub fn with_character_stream(mut self, reader: impl Read + 'a) -> Self {
        self.characters = Some(ByteSource::Reader(Box::new(reader)));
        self
    }

    /// The path or URL.
    #[doc(alias = "getSystemId")]
    pub fn system_id(&self) -> Option<&str> {
        self.ids.system_id.as_deref()
    }

    /// The system id as an absolute URL, which is the same however a path to the file is spelt.
    pub fn url(&self) -> Option<String> {
        let url = self.ids.system_id.as_ref().map(|_| absolute_id(Some(&self.ids), ""))?;
        Some(resolve_uri(&url, &url))
    }

    /// The file that would be opened, with the links to its folder followed. Such links give one file
    /// any number of URLs. A link to the file itself stays, since relative URLs start from its folder.
    #[doc(hidden)]
    pub fn real_path(&self) -> Option<PathBuf> {
        if self.bytes.is_some() || self.characters.is_some() {
            return None;
        }
        let path = local_path(&self.url()?).ok()?;
        Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?))
    }

    /// The public identifier.
    #[doc(alias = "getPublicId")]
    pub fn public_id(&self) -> Option<&str> {
        self.ids.public_id.as_deref()
    }

    /// The label given to [`with_encoding`](Self::with_encoding).
    #[doc(alias = "getEncoding")]
    pub fn encoding(&self) -> Option<&str> {
        self.encoding.as_deref()
    }

    /// The input, if it is in memory and plainly text: a string, or bytes that are printable ASCII
    /// and have no other encoding set. It is `None` for a reader, a file or any other bytes.
    pub fn as_str(&self) -> Option<&str> {
        let is_plain = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
        let bytes = match (&self.characters, &self.bytes, &self.encoding) {
            (Some(ByteSource::Memory(text)), ..) => text,
            (None, Some(ByteSource::Memory(bytes)), None) if bytes.iter().all(is_plain) => bytes,
            _ => return None,
        };
        std::str::from_utf8(bytes).ok()
    }

    /// The byte stream, if there is one.
    #[doc(alias = "getByteStream")]
    pub fn byte_stream(&mut self) -> Option<&mut (dyn Read + 'a)> {
        self.bytes.as_mut().and_then(ByteSource::reader)
    }

    /// The character stream, if there is one.
    #[doc(alias = "getCharacterStream")]
    pub fn character_stream(&mut self) -> Option<&mut (dyn Read + 'a)> {
        self.characters.as_mut().and_then(ByteSource::reader)
    }

    /// The length in bytes, if the input is in memory or is given as a path.
    pub fn size_hint(&self) -> Option<u64> {
        match self.characters.as_ref().or(self.bytes.as_ref()) {
            Some(ByteSource::Memory(bytes)) => Some(bytes.len() as u64),
            Some(ByteSource::Reader(_)) => None,
            None => Some(self.ids.path.as_ref()?.metadata().ok()?.len()),
        }
    }

    /// Gives the input the ids of the entity that it stands for, where it has none of its own.
    pub(crate) fn or_ids(mut self, public_id: Option<&str>, system_id: &str) -> Self {
        self.ids.public_id = self.ids.public_id.or(public_id.map(str::to_owned));
        self.ids.system_id.get_or_insert_with(|| system_id.to_owned());
        self
    }

    /// If the input is only a system id, settles which file that names.
    pub(crate) fn with_path_by(
        mut self,
        path_of: impl FnOnce(&str) -> Result<PathBuf, Error>,
    ) -> Result<Self, Error> {
        if self.bytes.is_none() && self.characters.is_none() && self.ids.path.is_none() {
            self.ids.path = self.ids.system_id.as_deref().map(path_of).transpose()?;
        }
        Ok(self)
    }

    /// All the bytes, if they are in memory, and what is known of their encoding.
    #[inline]
    pub(crate) fn in_memory(&self) -> Option<(&[u8], Given)> {
        match (&self.characters, &self.bytes) {
            (Some(ByteSource::Memory(text)), _) => Some((text, Given::Text)),
            (None, Some(ByteSource::Memory(bytes))) => {
                Some((bytes, self.encoding.clone().map_or(Given::Nothing, Given::Label)))
            }
            _ => None,
        }
    }

    /// The ids, if there are any.
    #[inline]
    pub(crate) fn shared_ids(&self) -> Option<Arc<EntityIds>> {
        let EntityIds { public_id, system_id, path } = &self.ids;
        let has_any = public_id.is_some() || system_id.is_some() || path.is_some();
        has_any.then(|| Arc::new(self.ids.clone()))
    }

    /// Whether it is text already, and so is UTF-8 whatever it says.
    #[doc(hidden)]
    pub fn is_text(&self) -> bool {
        self.characters.is_some()
    }

    /// Opens it, for a reader of something other than XML.
    #[doc(hidden)]
    pub fn into_reader(self) -> Result<Box<dyn Read + 'a>, Error> {
        Ok(self.open()?.into_reader())
    }

    pub(crate) fn open(self) -> Result<Opened<'a>, Error> {
        let given = match self.encoding {
            _ if self.characters.is_some() => Given::Text,
            Some(label) => Given::Label(label),
            None => Given::Nothing,
        };
        let stream = match self.characters.or(self.bytes) {
            Some(stream) => stream,
            None => ByteSource::Reader(Box::new(open_file(&self.ids)?)),
        };
        let ids = (self.ids != EntityIds::default()).then(|| Arc::new(self.ids));
        Ok(Opened { ids, given, stream, position: 0, buffer: Vec::new() })
    }

    /// As [`Self::open`], for an input that is only a path.
    pub(crate) fn open_as_file(self) -> Result<(File, Arc<EntityIds>), Error> {
        Ok((open_file(&self.ids)?, Arc::new(self.ids)))
    }
}

fn open_file(ids: &EntityIds) -> Result<File, Error> {
    let path = match (&ids.path, &ids.system_id) {
        (Some(path), _) => path.clone(),
        (None, Some(system_id)) => local_path(system_id)?,
        (None, None) => return Err(Error::not_supported("the InputSource has nothing to read")),
    };
    File::open(&path)
        .map_err(|cause| Error::io(format_args!("cannot open {}", path.display()), cause))
}

impl<'a> ByteSource<'a> {
    fn reader(&mut self) -> Option<&mut (dyn Read + 'a)> {
        if let ByteSource::Memory(bytes) = self {
            *self = ByteSource::Reader(Box::new(io::Cursor::new(std::mem::take(bytes))));
        }
        match self {
            ByteSource::Reader(reader) => Some(reader),
            ByteSource::Memory(_) => None,
        }
    }
}

/// An input that is being read.
pub(crate) struct Opened<'a> {
    pub(crate) ids: Option<Arc<EntityIds>>,
    pub(crate) given: Given,
    stream: ByteSource<'a>,
    /// How much of the memory has been given out, or how much the last read gave.
    position: usize,
    buffer: Vec<u8>,
}

impl<'a> Opened<'a> {
    /// The bytes, none of which may have been read yet.
    pub(crate) fn into_reader(self) -> Box<dyn Read + 'a> {
        match self.stream {
            ByteSource::Memory(bytes) => Box::new(io::Cursor::new(bytes)),
            ByteSource::Reader(reader) => reader,
        }
    }

    pub(crate) fn in_memory(&self) -> Option<&[u8]> {
        match &self.stream {
            ByteSource::Memory(bytes) => Some(&bytes[self.position..]),
            ByteSource::Reader(_) => None,
        }
    }

    /// The next bytes, at most `most` of them, and whether they are the last.
    pub(crate) fn next(&mut self, most: usize) -> Result<(&[u8], bool), Error> {
        let reader = match &mut self.stream {
            ByteSource::Memory(bytes) => {
                let rest = &bytes[self.position..];
                let len = rest.len().min(most);
                self.position += len;
                return Ok((&rest[..len], len == rest.len()));
            }
            ByteSource::Reader(reader) => reader,
        };
        // The buffer grows only when reads fill it, so that a short message stays cheap.
        if self.position == self.buffer.len() {
            self.buffer.resize((self.position * 4).clamp(1 << 10, BLOCK).min(most), 0);
        }
        self.position = loop {
            match reader.read(&mut self.buffer) {
                Ok(len) => break len.min(self.buffer.len()),
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                Err(cause) => {
                    let name = self.ids.as_ref().and_then(|ids| ids.system_id.as_deref());
                    let name = name.unwrap_or("the input");
                    return Err(Error::of_input(name, cause));
                }
            }
        };
        Ok((&self.buffer[..self.position], self.position == 0))
    }
}

impl fmt::Debug for InputSource<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("InputSource")
            .field("public_id", &self.public_id())
            .field("system_id", &self.system_id())
            .field("encoding", &self.encoding())
            .finish_non_exhaustive()
    }
}

macro_rules! from_memory {
    ($($field:ident: $source:ty => |$value:ident| $bytes:expr;)*) => {$(
        impl<'a> From<$source> for InputSource<'a> {
            fn from($value: $source) -> Self {
                InputSource { $field: Some(ByteSource::Memory($bytes.into())), ..Self::default() }
            }
        }
    )*};
}

from_memory! {
    characters: &'a str => |text| text.as_bytes();
    characters: &'a String => |text| text.as_bytes();
    characters: String => |text| text.into_bytes();
    bytes: &'a [u8] => |bytes| bytes;
    bytes: &'a Vec<u8> => |bytes| bytes;
    bytes: Vec<u8> => |bytes| bytes;
}

impl<'a, const N: usize> From<&'a [u8; N]> for InputSource<'a> {
    fn from(bytes: &'a [u8; N]) -> Self {
        bytes.as_slice().into()
    }
}

macro_rules! from_using {
    ($constructor:ident: $($source:ty),*) => {$(
        impl From<$source> for InputSource<'_> {
            fn from(source: $source) -> Self {
                Self::$constructor(source)
            }
        }
    )*};
}

from_using!(from_path: &Path, &PathBuf, PathBuf);
from_using!(from_reader: File, io::Stdin);
