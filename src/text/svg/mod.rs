//! The text layout algorithm of SVG 2 §11.5.
//!
//! `content` is a `<text>` with its styles read. `position` shapes it and finds where each
//! typographic character goes, and `draw` makes the outlines.

mod baseline;
mod content;
mod draw;
mod position;

pub use content::{SvgText, SvgTextBuilder, TextPath, generous_bounds};
