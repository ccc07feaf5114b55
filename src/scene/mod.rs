//! Animated styles in; an immutable tree of [`Node`]s out for each frame, which shares what did not
//! change.
//!
//! `resolve` makes the `tree`. The other modules read one.

mod backdrop;
mod hit_test;
#[cfg(feature = "diff")]
mod leaves;
mod locate;
mod resolve;
mod static_svg;
#[cfg(test)]
mod tests;
mod tree;

pub use backdrop::with_backdrops;
pub use hit_test::hit_test;
#[cfg(feature = "diff")]
pub use leaves::{Leaf, leaves, with_only};
pub use locate::{ElementLocation, locate};
pub use resolve::{SceneResolver, StyleQuery, transform_origin};
pub use static_svg::{Raster, Rasterizer, StaticSvg, write_static_svg};
pub use tree::{
    ClipPath, Clipping, Content, Effects, Filter, Gradient, GradientGeometry, ImageSampling,
    MaskMode, Node, Paint, PaintSource, Pattern, STROKE_ERROR, Shape, Spatial, Summary,
};
#[cfg(feature = "convert")]
pub use tree::{Mask, ShapeStyle, SpatialStyle, StrokeStyle};
