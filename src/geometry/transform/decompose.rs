//! Matrix interpolation by decomposition (§13, and §20 of the 2012 draft).
//!
//! Both kinds factor a matrix as translation · rotation · shear · scale, which is what browsers
//! interpolate. The pseudo-code of §13.2 keeps a residual matrix instead of the shear, and does not
//! recompose to its input.

use glam::{DMat3, DMat4, DQuat, DVec3, DVec4};
use kurbo::{Affine, Vec2};

use super::matrix::{from_affine, is_2d, to_affine};
use crate::base::syntax::Weights;

/// `None` if either matrix is singular.
pub fn interpolate(from: &DMat4, to: &DMat4, progress: f64) -> Option<DMat4> {
    if is_2d(from) && is_2d(to) {
        let from = Decomposed2d::of(to_affine(from))?;
        let to = Decomposed2d::of(to_affine(to))?;
        return Some(from_affine(from.interpolate(to, progress).matrix()));
    }

    let from = Decomposed3d::of(from)?;
    let to = Decomposed3d::of(to)?;
    Some(from.interpolate(&to, progress).matrix())
}

/// Adds the parts of two matrices. Scales add by how far each is from 1. `None` if either is
/// singular.
pub fn accumulate(a: &DMat4, b: &DMat4) -> Option<DMat4> {
    if is_2d(a) && is_2d(b) {
        let [a, b] = [
            Decomposed2d::of(to_affine(a))?,
            Decomposed2d::of(to_affine(b))?,
        ];
        let sum = Decomposed2d {
            translation: a.translation + b.translation,
            degrees: a.degrees + b.degrees,
            shear: a.shear + b.shear,
            scale: a.scale + b.scale - Vec2::splat(1.0),
        };
        return Some(from_affine(sum.matrix()));
    }

    let [a, b] = [Decomposed3d::of(a)?, Decomposed3d::of(b)?];
    let sum = Decomposed3d {
        perspective: a.perspective + b.perspective - DVec4::W,
        translation: a.translation + b.translation,
        rotation: a.rotation * b.rotation,
        shear: a.shear + b.shear,
        scale: a.scale + b.scale - DVec3::ONE,
    };
    Some(sum.matrix())
}

#[derive(Clone, Copy, Debug)]
pub struct Decomposed2d {
    translation: Vec2,
    degrees: f64,
    shear: f64,
    scale: Vec2,
}

impl Decomposed2d {
    pub fn of(matrix: Affine) -> Option<Self> {
        let [a, b, c, d, ..] = matrix.as_coeffs();
        let determinant = matrix.determinant();
        if !determinant.is_normal() {
            return None;
        }

        // A mirror image flips the axis that points the least along itself.
        let scale_x = a.hypot(b)
            * if determinant < 0.0 && a < d {
                -1.0
            } else {
                1.0
            };

        let x_axis = Vec2::new(a, b) / scale_x;
        let scale_y = determinant / scale_x;
        Some(Self {
            translation: matrix.translation(),
            degrees: x_axis.atan2().to_degrees(),
            shear: x_axis.dot(Vec2::new(c, d)) / scale_y,
            scale: Vec2::new(scale_x, scale_y),
        })
    }

    fn interpolate(self, to: Self, progress: f64) -> Self {
        // Never the long way round (§13.2.2).
        let turn = to.degrees - self.degrees;
        let turn = if turn.abs() > 180.0 {
            turn - 360.0 * turn.signum()
        } else {
            turn
        };

        Self {
            translation: self.translation.lerp(to.translation, progress),
            degrees: self.degrees + turn * progress,
            shear: Weights::between(progress).of(self.shear, to.shear),
            scale: self.scale.lerp(to.scale, progress),
        }
    }

    pub fn matrix(self) -> Affine {
        Affine::translate(self.translation)
            * Affine::rotate(self.degrees.to_radians())
            * Affine::skew(self.shear, 0.0)
            * Affine::scale_non_uniform(self.scale.x, self.scale.y)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Decomposed3d {
    perspective: DVec4,
    translation: DVec3,
    rotation: DQuat,
    /// xy, xz and yz.
    shear: DVec3,
    scale: DVec3,
}

impl Decomposed3d {
    /// The parts of the matrix once it is divided by its last element, which changes no picture.
    pub fn of(matrix: &DMat4) -> Option<Self> {
        let m = *matrix * (1.0 / matrix.w_axis.w);
        let [x, y, z, translation] = [m.x_axis, m.y_axis, m.z_axis, m.w_axis].map(DVec4::truncate);
        let affine = DMat4::from_cols(
            x.extend(0.0),
            y.extend(0.0),
            z.extend(0.0),
            translation.extend(1.0),
        );
        let determinant = affine.determinant();
        if !determinant.is_normal() {
            return None;
        }

        // Gram–Schmidt. A mirror image flips all three axes, so that what is left is a rotation.
        let sign = determinant.signum();
        let u = x.try_normalize()?;
        let v = (y - u * u.dot(y)).try_normalize()?;
        let w = u.cross(v) * sign;
        let scale = DVec3::new(u.dot(x), v.dot(y), w.dot(z));

        Some(Self {
            perspective: affine.inverse().transpose() * m.row(3),
            translation,
            rotation: DQuat::from_mat3(&DMat3::from_cols(u * sign, v * sign, w * sign)),
            shear: DVec3::new(u.dot(y) / scale.y, u.dot(z) / scale.z, v.dot(z) / scale.z),
            scale: scale * sign,
        })
    }

    fn interpolate(&self, to: &Self, progress: f64) -> Self {
        Self {
            perspective: self.perspective.lerp(to.perspective, progress),
            translation: self.translation.lerp(to.translation, progress),
            rotation: self.rotation.slerp(to.rotation, progress),
            shear: self.shear.lerp(to.shear, progress),
            scale: self.scale.lerp(to.scale, progress),
        }
    }

    pub fn matrix(&self) -> DMat4 {
        let [xy, xz, yz] = self.shear.to_array();
        let shear = DMat3::from_cols(DVec3::X, DVec3::new(xy, 1.0, 0.0), DVec3::new(xz, yz, 1.0));
        DMat4::from_cols(DVec4::X, DVec4::Y, DVec4::Z, self.perspective).transpose()
            * DMat4::from_translation(self.translation)
            * DMat4::from_mat3(
                DMat3::from_quat(self.rotation) * shear * DMat3::from_diagonal(self.scale),
            )
    }
}
