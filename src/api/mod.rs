//! The library's public face.
//!
//! What is only `pub(crate)` here serves the program and its window, which use nothing below this
//! module to load or to play a document.

mod document;
mod engine;
#[cfg(feature = "viewer")]
mod explained;
mod frame;
mod framing;
mod inspect;
mod moment;
mod options;
mod player;
mod timing;
mod view;

pub use document::Document;
#[cfg(feature = "viewer")]
pub(crate) use explained::{AnimationId, ExplainedAnimation, source_text};
pub use frame::Frame;
pub use inspect::{AttributeState, ElementState};
#[cfg(feature = "export")]
pub(crate) use moment::ENDLESS_LENGTH_SECONDS;
pub use moment::Moment;
pub use options::{Color, ColorScheme, LoadOptions, RenderOptions, Renderer};
pub use player::Player;
pub use timing::{Animation, Loop, Timing};
#[cfg(feature = "check")]
pub(crate) use view::check_canvas;

pub use crate::playback::Event;
