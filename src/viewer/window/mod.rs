//! The viewer in a window. `app` is its event loop.

mod app;
mod desktop;
mod input;
mod keys;

use super::controller::{Ending, Settings};
use super::platform;
use super::playlist::PlaylistItem;
use crate::error::Result;

/// Plays until the user quits.
pub fn play_in_window(playlist: Vec<PlaylistItem>, settings: Settings) -> Result<Ending> {
    let event_loop = platform::event_loop()?;
    let mut app = app::App::new(playlist, settings, event_loop.create_proxy())?;
    event_loop
        .run_app(&mut app)
        .map_err(|cause| platform::failure("the window failed", cause))?;
    app.finish()
}
