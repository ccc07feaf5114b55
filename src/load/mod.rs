//! Bytes to a [`LoadedDocument`]: all that is done once, before any frame.

mod activity;
mod css_images;
mod expansion;
mod images;
mod loaded;
mod loader;
mod never_drawn;
mod omissions;
mod preferences;
mod unsupported;

pub use loaded::{LinkedImage, LoadedDocument};
pub use loader::Loader;
pub use preferences::Preferences;
