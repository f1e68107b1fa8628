//! A whole document, from an input that is awaited, as a value.

use quick_sax::Error;
use quick_sax::asynchronous::{AsyncInput, FairInput};
use serde::de::DeserializeOwned;

use crate::options::{Input, Options};

/// As [`from_reader`](crate::from_reader), for an input of [`quick_sax::asynchronous`].
///
/// The default limits let an input have any size. For a client's, use [`Options::read_async`] with a
/// parser that has [`Limits::untrusted`](crate::Limits::untrusted).
pub async fn from_async<T: DeserializeOwned>(input: impl AsyncInput) -> Result<T, Error> {
    Options::new().read_async(input).await
}

impl Options {
    /// As [`from_async`]. It gathers the input, as far as the limit on its size, and then reads that.
    pub async fn read_async<T: DeserializeOwned>(
        &self,
        input: impl AsyncInput,
    ) -> Result<T, Error> {
        let most = self.sax_parser().current_limits().max_input_bytes;
        let mut input = FairInput::new(input);
        let mut bytes = Vec::new();
        // The parser refuses what has passed the limit, unless it meets another error before that.
        while bytes.len() as u64 <= most {
            let len_before = bytes.len();
            input.read(|more| bytes.extend_from_slice(more)).await?;
            if bytes.len() == len_before {
                break;
            }
        }
        self.read_received(&bytes, input.encoding())
    }

    /// Reads all the bytes of an async input that has this label of an encoding.
    #[doc(hidden)]
    pub fn read_received<T: DeserializeOwned>(
        &self,
        bytes: &[u8],
        encoding: Option<&str>,
    ) -> Result<T, Error> {
        self.read(Input::Received(bytes, encoding), None)
    }
}
