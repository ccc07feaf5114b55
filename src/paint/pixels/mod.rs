//! Arithmetic on RGBA bytes.

mod buffer;
mod rows;
mod scalar;
pub(super) mod vectors;

pub use buffer::resized;
pub use rows::{composite, composite_faded, interpolate, interpolate_pairs};
pub use rows::{mask_by_alpha, mask_by_luminance, unpremultiply};
#[cfg(any(feature = "diff", feature = "encode"))]
pub use scalar::premultiplied;
pub use scalar::{gather, luminance, mix, scaled, spread, straight, weigh};
