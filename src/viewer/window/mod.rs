//! The viewer in a window. `app` is its event loop.

mod app;
mod desktop;
mod input;
mod keys;

use super::controller::{Ending, Settings};
use super::platform;
use super::playlist::PlaylistItem;
use crate::Result;

/// Plays until the user quits. It may then not return, so what must follow is `on_ending`.
pub fn play_in_window(
    playlist: Vec<PlaylistItem>,
    settings: Settings,
    on_ending: fn(Ending) -> Result<()>,
) -> Result<()> {
    let event_loop = platform::event_loop()?;
    let mut app = app::App::new(playlist, settings, on_ending, event_loop.create_proxy())?;
    event_loop
        .run_app(&mut app)
        .map_err(|cause| platform::failure("the window failed", cause))?;
    app.outcome()
}
