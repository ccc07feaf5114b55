//! The window.
//!
//! Its thread only handles input and shows pictures. Loading and rendering happen on a worker, one
//! frame at a time, so a slow frame is dropped and never holds up the clock or a key.
//!
//! `app` is the event loop. `model` is what the window shows, which `ui` draws and `input` changes.
//! `worker` owns the player, and `platform` has what depends on the system.

mod app;
mod input;
mod keys;
mod model;
mod pacer;
mod platform;
mod playlist;
mod ui;
mod worker;

pub use app::Settings;
pub use playlist::{Comparison, Counterpart, ItemOptions, PlaylistItem};

use crate::error::Result;
use crate::{Document, Event, Time};

/// Plays until the user quits. `first` is the first item, loaded.
/// If the settings ask for them, returns the events that the last item was sent.
pub fn run(
    playlist: Vec<PlaylistItem>,
    first: Result<Document>,
    settings: Settings,
) -> Result<Vec<(Time, Event)>> {
    let event_loop = platform::event_loop()?;
    let mut app = app::App::new(playlist, first, settings, event_loop.create_proxy())?;
    event_loop
        .run_app(&mut app)
        .map_err(|cause| platform::failure("the window failed", cause))?;
    app.finish()
}
