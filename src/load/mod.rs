//! Bytes to a [`LoadedDocument`]: all that is done once, before any frame.

mod expansion;
mod images;
mod loaded;
mod loader;
mod preferences;
mod survey;
mod unsupported;

pub use loaded::{LinkedImage, LoadedDocument};
pub use loader::Loader;
pub use preferences::Preferences;
