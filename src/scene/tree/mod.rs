//! The resolved tree. Everything awkward is settled before it, so that painting is a plain `match`.
//!
//! Its types hold one another, so they are all in `node`. Each other file is one thing that is done
//! with them.

mod bbox;
mod build;
mod color_glyph;
mod gradient;
mod identity;
mod lazy_layout;
mod node;
mod planes;
mod pointer_bounds;
mod retrace;
mod stroke;
mod summary;
mod text;

pub use gradient::{Gradient, GradientGeometry};
pub use lazy_layout::LazyLayout;
pub use node::{
    BackdropFilter, ClipPath, Clipping, Content, Effects, Filter, ImageSampling, Mask, MaskMode,
    Node, Paint, PaintSource, Pattern, PointerTargets, Shape, ShapeStyle, Spatial, Text, TextSpan,
};
pub use planes::{SpatialStyle, with_perspective};
pub use stroke::{STROKE_ERROR, StrokeCache, StrokeStyle};
pub use summary::Summary;
