//! The library's public face.
//!
//! What is only `pub(crate)` here serves the program and its window, which use nothing below this
//! module to load or to play a document.

mod clip;
mod document;
mod engine;
#[cfg(feature = "viewer")]
mod explained;
mod frame;
mod framing;
mod inspect;
mod intro;
mod moment;
mod options;
mod player;
mod timing;
#[cfg(feature = "export")]
mod unused;
mod view;

pub use clip::Clip;
#[cfg(feature = "export")]
pub(crate) use clip::ClipKind;
pub use document::Document;
#[cfg(feature = "viewer")]
pub(crate) use explained::{AnimationId, ExplainedAnimation, source_text};
pub use frame::Frame;
pub use inspect::{AttributeState, ElementState};
pub use moment::Moment;
pub use options::{Color, ColorScheme, LoadOptions, RenderOptions, Renderer};
pub use player::Player;
pub use timing::{Animation, Loop, Timing};
#[cfg(feature = "export")]
pub(crate) use unused::UnusedOption;
#[cfg(feature = "check")]
pub(crate) use view::check_canvas;

pub use crate::playback::Event;
