//! Fonts, bitmaps, shaped text and filters, and the bounded cache that keeps what is costly to
//! make.

mod bitmap;
mod cache;
mod filter_parser;
mod font_file;
mod font_set;
mod fonts;
mod text_shaper;
mod web_fonts;

pub use bitmap::{Bitmap, PixelCache};
pub use cache::Cache;
pub use filter_parser::FilterParser;
pub use fonts::{FontLibrary, Fonts};
pub use text_shaper::{TextLayout, TextShaper};
