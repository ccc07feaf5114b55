//! The library's public face.

mod document;
mod event;
mod frame;
mod history;
mod inspect;
mod options;
mod player;

pub use document::{Animation, Document, Loop, Timing};
pub use event::Event;
pub use frame::Frame;
pub use inspect::{AttributeState, ElementState};
#[cfg(feature = "cli")]
pub(crate) use options::check_canvas;
pub use options::{Color, ColorScheme, LoadOptions, RenderOptions, Renderer};
pub use player::Player;
