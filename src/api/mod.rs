//! The library's public face.
//!
//! What is only `pub(crate)` here serves the program and its window, which use nothing below this
//! module to load or to play a document.

mod document;
mod engine;
mod frame;
mod inspect;
mod options;
mod player;
mod timing;

pub use document::Document;
pub use frame::Frame;
pub use inspect::{AttributeState, ElementState};
#[cfg(feature = "check")]
pub(crate) use options::check_canvas;
pub use options::{Color, ColorScheme, LoadOptions, RenderOptions, Renderer};
pub use player::Player;
pub use timing::{Animation, Loop, Timing};

pub use crate::playback::Event;
