//! Bytes and options in; a [`LoadedDocument`] and its warnings out. This is all that is done once,
//! before any frame.

mod activity;
pub mod assets;
mod css_images;
mod edits;
mod expansion;
mod images;
mod loaded;
mod loader;
mod never_drawn;
mod omissions;
mod preferences;
#[cfg(test)]
pub mod testing;
mod unsupported;

pub use loaded::{LinkedImage, LoadedDocument};
pub use loader::Loader;
pub use preferences::Preferences;
