//! A scene in; premultiplied `pixels` out, and `png` files of those.
//!
//! A frame is first *placed*: its nodes become a display list on the pixel grid, which is compared
//! with the last, and its filters and masks are brought up to date. Then what this damaged in
//! each band of rows is drawn again. A band's pixels depend only on the scene, never on what was
//! drawn before. Where `draw` has two ways to draw a thing, both give the same bytes.

mod area;
mod band;
mod blend;
mod blit;
mod brush;
mod canvas;
mod changes;
mod context;
mod coverage;
mod damage;
mod display_list;
mod draw;
mod filter;
mod footprint;
mod gathered;
mod ink;
mod mask;
mod picture;
pub mod pixels;
mod place;
pub mod png;
mod reference;
mod shape_item;
mod small_shape;
mod strip_fill;
#[cfg(test)]
mod strip_tests;
mod strips;
mod surface;
#[cfg(test)]
mod tests;
mod three_d;
mod trim;
mod turned;

pub use area::Area;
pub use context::{PaintContext, Painter};
pub use damage::BAND_ROWS;
#[cfg(feature = "convert")]
pub use reference::rasterize;
pub use reference::{render_with_resvg, static_svg, usvg_tree};
pub use surface::Surface;
