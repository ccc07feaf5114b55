//! A frame as static SVG: the input of the reference renderer, and what `render -o frame.svg`
//! writes.

mod elements;
mod writer;

pub use writer::{Raster, Rasterizer, StaticSvg, write_static_svg};
