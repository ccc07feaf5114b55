//! A gradient, resolved to the user space of the shape that it paints.

use kurbo::{Affine, Circle, Point};

use crate::css::value::{CssColor, SpreadMethod};

#[derive(Clone, PartialEq)]
pub struct Gradient {
    pub geometry: GradientGeometry,
    /// At least two, in order of offset.
    pub stops: Vec<(f32, CssColor)>,
    pub spread: SpreadMethod,
    pub is_linear_rgb: bool,
    /// From the geometry's coordinates to user space.
    pub transform: Affine,
}

#[derive(Clone, Copy, PartialEq)]
pub enum GradientGeometry {
    Linear {
        start: Point,
        end: Point,
    },
    Radial {
        focal: Circle,
        outer: Circle,
    },
    /// Around the origin, in degrees from the x axis towards the y axis.
    Sweep {
        start: f64,
        end: f64,
    },
}
