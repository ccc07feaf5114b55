//! Bytes to a [`LoadedDocument`]: all that is done once, before any frame.

mod expansion;
mod loaded;
mod loader;
mod unsupported;

pub use loaded::{LinkedImage, LoadedDocument};
pub use loader::Loader;
