//! Transform functions and lists (CSS Transforms 1, with the 3D functions of the 2012 draft).
//!
//! Matrices multiply column vectors, so `a * b` is `a` post-multiplied by `b`, and `b` acts on a
//! point first. Angles are in degrees, and a positive one turns clockwise on the screen.

mod decompose;
mod function;
mod homography;
mod interpolate;
mod list;
mod matrix;
mod parse;
#[cfg(test)]
mod tests;

pub use function::{Axes, TransformFunction};
pub use homography::Homography;
pub use list::TransformList;
pub use matrix::{about, flatten, from_affine, is_2d, serialize, to_affine};
pub use parse::Grammar;
