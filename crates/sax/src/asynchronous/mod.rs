//! Reading and writing under an async runtime.
//!
//! | Feature | Wrap | To |
//! |---|---|---|
//! | `tokio` | tokio's `AsyncRead` or `AsyncWrite` in `TokioIo` | read or write |
//! | `futures-io` | futures-io's in `FuturesIo` | read or write |
//! | `stream` | a `Stream` of byte chunks, such as an HTTP body, in `ByteStream` | read |
//!
//! [`Parser::parse_async`](crate::Parser::parse_async) reads a whole document in one call. A reader or a
//! writer keeps all state itself, so a future of its that is dropped, as in `select!`, loses nothing.
//! What is complete is delivered before more is read. A resolver is called as it is
//! and would block, so give external entities by a [`MemoryResolver`](crate::MemoryResolver).

mod fair;
#[cfg(feature = "futures-io")]
mod futures;
mod io;
mod reader;
#[cfg(feature = "stream")]
mod stream;
#[cfg(feature = "tokio")]
mod tokio;
mod whole;
mod writer;

#[doc(hidden)]
pub use self::fair::FairInput;
#[cfg(feature = "futures-io")]
pub use self::futures::FuturesIo;
pub use self::io::{AsyncInput, AsyncOutput, WithEncoding};
pub use self::reader::AsyncPullReader;
#[cfg(feature = "stream")]
pub use self::stream::ByteStream;
#[cfg(feature = "tokio")]
pub use self::tokio::TokioIo;
pub use self::writer::AsyncWriter;
