//! Characters and their styles in; placed glyphs out, with parley.
//!
//! A `paragraph` is text with the style of each run. The `shaper` turns one into clusters, and
//! `svg` places those as SVG says. `html` places them in lines.
//! Nothing here knows of paint.

mod bidi;
mod itemize;
mod outlines;
mod paragraph;
mod run_style;
mod shaper;
mod svg;
mod white_space;

#[cfg(feature = "html")]
pub use self::{
    bidi::{BidiControls, is_rtl},
    outlines::GlyphRunBuilder,
    paragraph::{Paragraph, ShapedLine},
    run_style::RunStyle,
    white_space::TextProcessor,
};
pub use itemize::graphemes;
pub use outlines::{ColorGlyph, DecorationLines, GlyphRun, TextLayout};
pub use shaper::TextShaper;
pub use svg::{SvgText, SvgTextBuilder, TextPath, generous_bounds};
