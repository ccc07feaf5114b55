//! A playlist and the user's input in; pictures in a window or a terminal out. It uses only the
//! public API.
//!
//! Its thread only handles input and shows pictures. Loading and rendering happen on a worker, one
//! frame at a time, so a slow frame is dropped and never holds up the clock or a key.
//!
//! `model` is what is shown, and `controller` keeps that and the `worker` in step. `window` and
//! `terminal` each run a controller. `ui` draws the window's interface, `export` writes its files,
//! and `platform` has what depends on the system.

mod commands;
mod controller;
mod damage;
mod export;
mod folders;
mod model;
mod overlay;
mod pacer;
mod platform;
mod playlist;
mod reloader;
mod terminal;
mod ui;
mod window;
mod worker;

pub use controller::{Ending, Settings};
pub use export::CommandOptions;
pub use platform::has_display;
pub use playlist::{Comparison, Counterpart, Flag, ItemOptions, PlaylistItem};
pub use terminal::{Protocol, play_in_terminal};
pub use window::play_in_window;
