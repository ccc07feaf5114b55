//! The window. Its thread only handles input and shows pictures. Loading and rendering happen on a worker, one frame
//! at a time, so a slow frame is dropped and never holds up the clock or a key.

mod app;
mod bar;
mod camera;
mod clock;
mod controls;
mod item;
mod overlays;
mod panel;
mod screen;
mod state;
mod theme;
mod watch;
mod worker;

pub use item::{Item, Source, Trial};

use winit::event_loop::EventLoop;

use crate::error::{Error, ErrorKind, Result};
use crate::{Event, Time};

#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub start: Time,
    pub paused: bool,
    /// Do not look for a graphics adapter.
    pub software: bool,
    /// Return the events that were sent.
    pub keep_log: bool,
}

fn fault(message: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Io, message)
}

/// Plays until the user quits. `first` is the first item, loaded. Returns the events that the last item was sent.
pub fn run(items: Vec<Item>, first: Result<crate::Document>, settings: Settings) -> Result<Vec<(Time, Event)>> {
    let no_display =
        |_| fault("there is no display to open a window on; `svgplay render FILE -o OUT` writes frames without one");
    let event_loop = EventLoop::with_user_event().build().map_err(no_display)?;
    let mut app = app::App::new(items, first, settings, event_loop.create_proxy())?;
    event_loop.run_app(&mut app).map_err(|cause| fault(format!("the window failed: {cause}")))?;
    app.finish()
}
