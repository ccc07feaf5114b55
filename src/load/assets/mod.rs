//! Bitmaps and filters, which are costly to read and so are cached.

mod animated;
mod bitmap;
mod color_profile;
mod filter_parser;

pub use animated::AnimatedBitmap;
pub use bitmap::{Bitmap, PixelCache};
pub use filter_parser::FilterParser;
