//! One transform function: its matrix and its serialization.

use std::fmt;

use glam::{DMat4, DVec3, DVec4};
use kurbo::Size;

use super::decompose;
use super::matrix::{about, is_2d, serialize};
use crate::base::syntax::{Decimal, Length, LengthContext, joined};

/// A function is stored as its primitive (§9.2), and [`Axes`] remembers which derived form was
/// written.
#[derive(Clone, Debug, PartialEq)]
pub enum TransformFunction {
    Translate(Axes, [Length; 3]),
    Scale(Axes, DVec3),
    /// An axis and an angle.
    Rotate(Axes, DVec3, f64),
    /// SVG's `rotate(angle cx cy)`.
    RotateAbout(f64, f64, f64),
    Skew(Axes, f64, f64),
    /// `matrix3d()` with [`Axes::Three`], otherwise `matrix()`.
    Matrix(Axes, Box<DMat4>),
    /// The reciprocal of the distance, so that `none` is 0 and interpolation is linear.
    Perspective(f64),
    Mix(Box<DeferredMix>),
}

/// A matrix interpolation that must wait for the reference box, because the lists hold percentages.
#[derive(Clone, Debug, PartialEq)]
pub struct DeferredMix {
    pub from: Vec<TransformFunction>,
    pub to: Vec<TransformFunction>,
    pub progress: f64,
}

/// The written form of a function: `translateX`, `translateY`, `translateZ`, `translate` with one
/// or two arguments, or `translate3d`, and likewise for the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axes {
    X,
    Y,
    Z,
    One,
    Two,
    Three,
}

impl Axes {
    /// The components that the arguments give.
    pub(super) fn written(self) -> std::ops::Range<usize> {
        match self {
            Self::X | Self::One => 0..1,
            Self::Y => 1..2,
            Self::Z => 2..3,
            Self::Two => 0..2,
            Self::Three => 0..3,
        }
    }

    pub(super) fn is_3d(self) -> bool {
        matches!(self, Self::Z | Self::Three)
    }

    /// The form that can hold both: their own if they agree, otherwise the common primitive (§12).
    pub(super) fn common(self, other: Self) -> Self {
        if self == other {
            self
        } else if self.is_3d() || other.is_3d() {
            Self::Three
        } else {
            Self::Two
        }
    }

    pub(super) fn suffix(self) -> &'static str {
        match self {
            Self::X => "X",
            Self::Y => "Y",
            Self::Z => "Z",
            Self::One | Self::Two => "",
            Self::Three => "3d",
        }
    }
}

impl TransformFunction {
    pub fn translate(x: f64, y: f64) -> Self {
        Self::Translate(Axes::Two, [Length::px(x), Length::px(y), Length::ZERO])
    }

    pub fn rotate(degrees: f64) -> Self {
        Self::Rotate(Axes::One, DVec3::Z, degrees)
    }

    pub(super) fn matrix_of(matrix: DMat4) -> Self {
        Self::Matrix(
            if is_2d(&matrix) {
                Axes::Two
            } else {
                Axes::Three
            },
            Box::new(matrix),
        )
    }

    pub fn is_3d(&self) -> bool {
        match self {
            Self::Translate(axes, _) | Self::Scale(axes, _) | Self::Matrix(axes, _) => axes.is_3d(),
            Self::Rotate(axes, ..) => *axes != Axes::One,
            Self::RotateAbout(..) | Self::Skew(..) => false,
            Self::Perspective(_) => true,
            Self::Mix(mix) => mix.from.iter().chain(&mix.to).any(Self::is_3d),
        }
    }

    pub(super) fn has_percentage(&self) -> bool {
        match self {
            Self::Translate(_, offset) => offset.iter().any(Length::has_percentage),
            other => matches!(other, Self::Mix(_)),
        }
    }

    pub(super) fn is_relative(&self) -> bool {
        matches!(self, Self::Translate(_, offset) if offset.iter().any(Length::is_relative))
    }

    pub(super) fn absolute(&self, context: &dyn LengthContext) -> Self {
        match self {
            Self::Translate(axes, offset) => Self::Translate(
                *axes,
                offset.each_ref().map(|length| length.absolute(context)),
            ),
            other => other.clone(),
        }
    }

    /// §14, and §21 of the 2012 draft.
    pub fn matrix(&self, reference: Size) -> DMat4 {
        match self {
            Self::Translate(_, [x, y, z]) => DMat4::from_translation(DVec3::new(
                x.of(reference.width),
                y.of(reference.height),
                z.px,
            )),
            Self::Scale(_, factors) => DMat4::from_diagonal(factors.extend(1.0)),
            Self::Rotate(_, axis, degrees) => rotation(*axis, *degrees),
            Self::RotateAbout(degrees, x, y) => {
                about(DVec3::new(*x, *y, 0.0), rotation(DVec3::Z, *degrees))
            }
            Self::Skew(_, x, y) => {
                let [x, y] = [x, y].map(|degrees| degrees.to_radians().tan());
                DMat4::from_cols(
                    DVec4::new(1.0, y, 0.0, 0.0),
                    DVec4::new(x, 1.0, 0.0, 0.0),
                    DVec4::Z,
                    DVec4::W,
                )
            }
            Self::Matrix(_, matrix) => **matrix,
            Self::Perspective(inverse) => DMat4::from_cols(
                DVec4::X,
                DVec4::Y,
                DVec4::new(0.0, 0.0, 1.0, -inverse.max(0.0)),
                DVec4::W,
            ),
            Self::Mix(mix) => {
                let from = product(&mix.from, reference);
                let to = product(&mix.to, reference);
                let discrete = if mix.progress < 0.5 { from } else { to };
                decompose::interpolate(&from, &to, mix.progress).unwrap_or(discrete)
            }
        }
    }
}

pub(super) fn product(functions: &[TransformFunction], reference: Size) -> DMat4 {
    let matrices = functions.iter().map(|function| function.matrix(reference));
    matrices.reduce(|a, b| a * b).unwrap_or(DMat4::IDENTITY)
}

pub(super) fn serialize_list(functions: &[TransformFunction]) -> String {
    if functions.is_empty() {
        "none".to_owned()
    } else {
        joined(functions, " ")
    }
}

/// Rodrigues' formula.
fn rotation(axis: DVec3, degrees: f64) -> DMat4 {
    let Some(axis) = axis.try_normalize() else {
        return DMat4::IDENTITY;
    };

    // Quarter turns are exact, so that edges stay on pixels and an edge-on plane is truly singular.
    let (mut sin, mut cos) = degrees.to_radians().sin_cos();
    if (degrees / 90.0).fract() == 0.0 {
        sin = sin.round();
        cos = cos.round();
    }

    let column = |unit: DVec3| {
        let along = axis * axis.dot(unit);
        (along + (unit - along) * cos + axis.cross(unit) * sin).extend(0.0)
    };
    DMat4::from_cols(
        column(DVec3::X),
        column(DVec3::Y),
        column(DVec3::Z),
        DVec4::W,
    )
}

impl fmt::Display for TransformFunction {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let angle = |degrees: &f64| format!("{}deg", Decimal(*degrees));
        let numbers = |numbers: &[f64]| joined(numbers.iter().copied().map(Decimal), ", ");
        match self {
            Self::Translate(axes, offset) => {
                write!(
                    f,
                    "translate{}({})",
                    axes.suffix(),
                    joined(&offset[axes.written()], ", ")
                )
            }
            Self::Scale(axes, factors) => {
                write!(
                    f,
                    "scale{}({})",
                    axes.suffix(),
                    numbers(&factors.to_array()[axes.written()])
                )
            }
            Self::Rotate(Axes::Three, axis, degrees) => {
                write!(
                    f,
                    "rotate3d({}, {})",
                    numbers(&axis.to_array()),
                    angle(degrees)
                )
            }
            Self::Rotate(axes, _, degrees) => {
                write!(f, "rotate{}({})", axes.suffix(), angle(degrees))
            }
            Self::RotateAbout(degrees, x, y) => {
                write!(
                    f,
                    "rotate({}, {}, {})",
                    angle(degrees),
                    Length::px(*x),
                    Length::px(*y)
                )
            }
            Self::Skew(axes, x, y) => {
                write!(
                    f,
                    "skew{}({})",
                    axes.suffix(),
                    joined([x, y][axes.written()].iter().copied().map(angle), ", ")
                )
            }
            Self::Matrix(Axes::Three, matrix) => {
                write!(f, "matrix3d({})", numbers(&matrix.to_cols_array()))
            }
            Self::Matrix(_, matrix) => f.write_str(&serialize(matrix)),
            Self::Perspective(inverse) if *inverse > 0.0 => {
                write!(f, "perspective({})", Length::px(1.0 / inverse))
            }
            Self::Perspective(_) => f.write_str("perspective(none)"),
            Self::Mix(mix) => {
                let from = serialize_list(&mix.from);
                let to = serialize_list(&mix.to);
                write!(f, "transform-mix({}, {from}, {to})", Decimal(mix.progress))
            }
        }
    }
}
