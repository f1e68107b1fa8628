//! An error as serde makes one, so that quick-serde's `Deserializer` and `Serializer` can give it.
//!
//! Only this crate may implement a trait of serde for its own type.

use std::fmt::Display;

use super::{Error, ErrorKind};

impl serde::de::Error for Error {
    fn custom<T: Display>(message: T) -> Self {
        Error::new(ErrorKind::Value, message.to_string())
    }
}

impl serde::ser::Error for Error {
    fn custom<T: Display>(message: T) -> Self {
        Error::new(ErrorKind::Unwritable, message.to_string())
    }
}
