//! What depends on the system: the display, putting pixels in the window, and watching files.

mod display;
mod failure;
mod presenter;
mod watcher;
#[cfg_attr(not(all(unix, not(target_os = "macos"))), path = "no_x11.rs")]
mod x11;

pub use display::{create_window, event_loop, has_display};
pub use failure::failure;
pub use presenter::Presenter;
pub use watcher::FileWatcher;
pub use x11::watch_visibility;
