//! Plays animated SVG without a browser: SMIL, CSS animations and transitions, events, and 3D
//! transforms.
//!
//! Load a [`Document`], make a [`Player`] of the size you want, and ask it for any [`Time`], in any
//! order.
//!
//! ```
//! use svgplay::{Document, LoadOptions, Player, RenderOptions, Time};
//!
//! let svg = r#"<svg xmlns="http://www.w3.org/2000/svg" width="100" height="20">
//!   <rect id="box" width="20" height="20" fill="red">
//!     <animate attributeName="x" to="80" dur="2s" fill="freeze"/>
//!   </rect>
//! </svg>"#;
//! let document = Document::from_bytes(svg, &LoadOptions::default())?;
//! assert_eq!(document.timing().duration, Some(Time::from_secs(2.0)));
//!
//! let mut player = Player::new(&document, &RenderOptions::default())?;
//! let halfway = Time::from_secs(1.0);
//! assert_eq!(player.sample(halfway)?[0].attributes["x"].animated, "40");
//!
//! let pixels = player.render(halfway)?.to_rgba();
//! assert_eq!(pixels[50 * 4..][..4], [255, 0, 0, 255]);
//! # Ok::<(), svgplay::Error>(())
//! ```
//!
//! With `default-features = false`, the crate is only this library, with no window and no command
//! line. The feature `check` adds snapshot tests and the comparison of two documents, and `export`
//! adds saving one as frames, an animation or a video.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

// In the order of docs/architecture.md. A module imports only from those above it.
mod error;

mod limits;

mod stack;

mod deadline;

mod cache;

mod shared_list;

mod prefetch;

mod simd;

mod support;

mod syntax;

mod markup;

mod skia;

mod outline;

mod transform;

mod timing;

mod document;

mod value;

mod font;

mod style;

mod geometry;

mod viewport;

mod animation;

mod text;

mod assets;

mod load;

#[cfg(feature = "html")]
mod html;

mod scene;

mod playback;

mod pixels;

mod png;

mod paint;

mod api;

// The program and its window use more of these, and of those below, than the library does.
#[cfg(feature = "check")]
#[cfg_attr(not(feature = "viewer"), allow(dead_code, unused_imports))]
mod paths;

#[cfg(feature = "check")]
#[cfg_attr(not(feature = "viewer"), allow(dead_code, unused_imports))]
mod output;

#[cfg(feature = "check")]
#[cfg_attr(not(feature = "viewer"), allow(dead_code, unused_imports))]
mod footage;

#[cfg(feature = "export")]
#[cfg_attr(not(feature = "viewer"), allow(dead_code, unused_imports))]
mod sketch;

#[cfg(feature = "export")]
#[cfg_attr(not(feature = "viewer"), allow(dead_code, unused_imports))]
mod export;

#[cfg(feature = "check")]
#[cfg_attr(not(feature = "viewer"), allow(dead_code, unused_imports))]
mod check;

#[cfg(feature = "cli")]
mod samples;

#[cfg(feature = "viewer")]
mod viewer;

#[cfg(feature = "cli")]
pub mod cli;

#[cfg(test)]
mod testing;

pub use api::{
    Animation, AttributeState, Clip, Color, ColorScheme, Document, ElementState, Event, Frame,
    LoadOptions, Loop, Moment, Player, RenderOptions, Renderer, Timing,
};
#[cfg(feature = "check")]
pub use check::{DiffOptions, Difference, SnapshotOptions, assert_same, assert_snapshot, diff};
pub use error::{Error, ErrorKind, Warning};
#[cfg(feature = "export")]
pub use export::{ExportNote, ExportOptions, ExportProgress, ExportReport, Format, SheetKind};
pub use timing::Time;
/// The version of usvg whose tree [`Player::usvg_tree`] returns.
pub use usvg;
