//! Options, times and events in; frames and values out. This is the library's public face.
//!
//! A [`Document`] is what has been loaded. A [`Player`] holds an `engine`, which takes a scene from
//! its `playback` of the events and has it painted. `frame_source` makes many players alike, for
//! exports and checks.

mod clip;
mod color;
#[cfg(feature = "diff")]
mod dissection;
mod document;
mod engine;
mod explained;
mod frame;
#[cfg(any(feature = "diff", feature = "encode"))]
pub mod frame_source;
mod framing;
mod inspect;
mod intro;
mod load_options;
mod moment;
pub mod playback;
mod playing;
mod render_options;
mod timing;
#[cfg(feature = "encode")]
mod unused;
mod view;

pub use clip::{Clip, ClipKind};
pub use color::Color;
#[cfg(feature = "diff")]
pub(crate) use dissection::Dissection;
pub use document::Document;
#[cfg(feature = "convert")]
pub(crate) use engine::Engine;
pub use explained::{AnimationId, ExplainedAnimation};
pub use frame::{Frame, PixelRect};
pub use inspect::{AttributeState, ElementState, Guides};
pub use load_options::{ColorScheme, LoadOptions};
pub use moment::Moment;
pub use playing::Player;
pub use render_options::{RenderOptions, Renderer};
pub use timing::{Animation, Loop, Timing};
#[cfg(feature = "encode")]
pub(crate) use unused::UnusedOption;
pub use view::View;
#[cfg(any(feature = "check", feature = "encode"))]
pub(crate) use view::check_canvas;

pub use playback::Event;
