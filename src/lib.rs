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
//! line. The feature `html` draws the HTML in `<foreignObject>`. `diff` compares two documents, and
//! `check` adds snapshot tests to that. `encode` writes PNG, JPEG, SVG, GIF and APNG to any writer,
//! and `export` adds files, WebP and video to `encode` and `check`. `convert` writes Lottie, and SVG
//! that browsers play.
//!
//! | To | Start at |
//! |---|---|
//! | Play in a window of your own | [`Player::set_view`], [`Player::send`], [`Frame::damage`], [`Player::next_change`] |
//! | Show a timeline | [`Player::explain`], [`Player::sample`] |
//! | Run with no files, threads or clock | [`LoadOptions::links`], [`LoadOptions::font`], [`FontHost`], [`LoadOptions::parallel`], [`RenderOptions::parallel`], [`RenderOptions::timed`] |

#![forbid(unsafe_code)]
#![warn(missing_docs)]

// The pipeline, in order. A module imports only from those above it.
mod base;

mod geometry;

mod timing;

mod document;

mod css;

mod animation;

mod text;

mod load;

#[cfg(feature = "html")]
mod html;

mod scene;

mod paint;

mod player;

mod lint;

#[cfg(feature = "encode")]
mod export;

#[cfg(feature = "convert")]
mod convert;

#[cfg(feature = "diff")]
pub mod check;

// These two use only what is exported below.
#[cfg(feature = "viewer")]
mod viewer;

#[cfg(feature = "cli")]
pub mod cli;

pub use base::error::{Error, ErrorKind, Result, Warning, printable, shorten};
pub use base::files;
pub use base::stack::STACK_SIZE;
#[cfg(feature = "check")]
pub use check::assertion::{SnapshotOptions, assert_same, assert_snapshot};
#[cfg(feature = "diff")]
pub use check::diff::{DiffOptions, Difference, diff};
#[cfg(feature = "convert")]
pub use convert::{ConvertOptions, Converted, VectorFormat};
pub use css::font::FontHost;
#[cfg(feature = "encode")]
pub use export::{
    ExportNote, ExportOptions, ExportProgress, ExportReport, Format, SheetKind, quantize,
};
pub use lint::{Finding, LintOptions, LintRule};
pub use paint::pixels::{composite, unpremultiply};
pub use player::{
    Animation, AnimationId, AttributeState, Clip, ClipKind, Color, ColorScheme, Document,
    ElementState, Event, ExplainedAnimation, Frame, Guides, LoadOptions, Loop, Moment, PixelRect,
    Player, RenderOptions, Renderer, Timing, View,
};
pub use timing::Time;
/// The version of usvg whose tree [`Player::usvg_tree`] returns.
pub use usvg;
