//! The viewer in a terminal. `app` is its event loop.
//!
//! `tty` takes the terminal over and gives it back. `input` reads keys and the terminal's answers,
//! from which `abilities` chooses a protocol. `display` has an encoder of that write each picture.

mod abilities;
mod app;
mod blocks;
mod display;
mod images;
mod input;
mod sixel;
mod tty;

pub use abilities::Protocol;
pub use app::play_in_terminal;
