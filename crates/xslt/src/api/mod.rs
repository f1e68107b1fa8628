//! What programs use.

mod draft;
mod folder;
mod input;
mod message;
mod options;
mod stylesheet;
mod transformation;
mod transformed;

pub use self::folder::ResultFolder;
pub use self::input::Input;
pub use self::message::Message;
pub use self::options::Options;
pub use self::stylesheet::Stylesheet;
pub use self::transformation::Transformation;
pub use self::transformed::Transformed;
