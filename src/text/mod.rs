//! Characters to glyphs, with parley.
//!
//! A `paragraph` is text with the style of each run. The `shaper` turns one into clusters, and
//! `svg` places those as SVG says. Nothing here knows of paint.

mod bidi;
mod itemize;
mod outlines;
mod paragraph;
mod run_style;
mod shaper;
mod svg;
mod white_space;

pub use outlines::{ColorGlyph, DecorationLines, GlyphRun, TextLayout};
pub use shaper::TextShaper;
pub use svg::{SvgText, SvgTextBuilder, TextPath};
