//! Transform functions and lists (CSS Transforms 1, with the 3D functions of the 2012 draft).
//!
//! Matrices multiply column vectors, so `a * b` is `a` post-multiplied by `b`, and `b` acts on a point first.
//! Angles are in degrees, and a positive one turns clockwise on the screen.

mod decompose;
mod function;
mod interpolate;
mod matrix;
mod parse;
#[cfg(test)]
mod tests;

use std::fmt;
use std::sync::Arc;

use glam::DMat4;
use kurbo::Size;

pub use function::{Axes, Function};
pub use matrix::{Homography, about, flatten, from_affine, is_2d, serialize, to_affine};
pub use parse::Grammar;

use crate::syntax::{Fonts, joined};

/// A `<transform-list>`. The empty list is `none`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct List(Arc<[Function]>);

impl List {
    pub fn functions(&self) -> &[Function] {
        &self.0
    }

    /// The product of the functions, with percentages taken of a reference box of this size.
    pub fn matrix(&self, reference: Size) -> DMat4 {
        product(&self.0, reference)
    }

    /// Whether any function is a 3D one, whatever its arguments.
    pub fn is_3d(&self) -> bool {
        self.0.iter().any(Function::is_3d)
    }

    /// This list post-multiplied by another, which is what addition means for lists (§8.1).
    pub fn then(&self, other: &Self) -> Self {
        self.0.iter().chain(other.0.iter()).cloned().collect()
    }

    pub fn is_relative(&self) -> bool {
        self.0.iter().any(Function::is_relative)
    }

    /// The computed value: as specified, with lengths made absolute (§4).
    pub fn absolute(&self, fonts: &Fonts) -> Self {
        self.0.iter().map(|function| function.absolute(fonts)).collect()
    }

    /// The list as CSS interpolates it. A three-value `rotate` has no CSS form, so it makes the list a matrix (§7.3).
    pub fn for_css(&self) -> Self {
        if self.0.iter().any(|function| matches!(function, Function::RotateAbout(..))) {
            Function::matrix_of(self.matrix(Size::ZERO)).into()
        } else {
            self.clone()
        }
    }
}

fn product(functions: &[Function], reference: Size) -> DMat4 {
    functions.iter().map(|function| function.matrix(reference)).reduce(|a, b| a * b).unwrap_or(DMat4::IDENTITY)
}

impl From<Function> for List {
    fn from(function: Function) -> Self {
        Self(Arc::new([function]))
    }
}

impl FromIterator<Function> for List {
    fn from_iter<I: IntoIterator<Item = Function>>(functions: I) -> Self {
        Self(functions.into_iter().collect())
    }
}

impl fmt::Display for List {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.0.is_empty() { f.write_str("none") } else { f.write_str(&joined(self.0.iter(), " ")) }
    }
}
