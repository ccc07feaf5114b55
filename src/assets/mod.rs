//! Fonts and bitmaps, and the bounded cache that keeps what is costly to make from them.

mod bitmap;
mod cache;
mod font_file;
mod fonts;
mod web_fonts;

pub use bitmap::{Bitmap, PixelCache};
pub use cache::Cache;
pub use fonts::{FontLibrary, Fonts};
