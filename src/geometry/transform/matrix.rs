//! 4×4 matrices.

use glam::{DMat4, DVec3, DVec4};
use kurbo::Affine;

use crate::base::syntax::{Decimal, joined};

/// Whether this is a 2D matrix in the sense of §2.
pub fn is_2d(m: &DMat4) -> bool {
    m.z_axis == DVec4::Z && m.row(2) == DVec4::Z && m.row(3) == DVec4::W
}

/// The 2D part of a matrix.
pub fn to_affine(m: &DMat4) -> Affine {
    Affine::new([
        m.x_axis.x, m.x_axis.y, m.y_axis.x, m.y_axis.y, m.w_axis.x, m.w_axis.y,
    ])
}

pub fn from_affine(affine: Affine) -> DMat4 {
    let [a, b, c, d, e, f] = affine.as_coeffs();
    DMat4::from_cols(
        DVec4::new(a, b, 0.0, 0.0),
        DVec4::new(c, d, 0.0, 0.0),
        DVec4::Z,
        DVec4::new(e, f, 0.0, 1.0),
    )
}

/// The matrix that does the same about another origin (§3).
pub fn about(origin: DVec3, matrix: DMat4) -> DMat4 {
    if origin == DVec3::ZERO {
        return matrix;
    }
    DMat4::from_translation(origin) * matrix * DMat4::from_translation(-origin)
}

/// The matrix that draws a plane where `m` does, but leaves it no depth.
pub fn flatten(m: &DMat4) -> DMat4 {
    let flat = |column: DVec4| column.with_z(0.0);
    DMat4::from_cols(flat(m.x_axis), flat(m.y_axis), DVec4::Z, flat(m.w_axis))
}

/// The computed value of a transform, as one `matrix()` or `matrix3d()` (§4.2).
pub fn serialize(m: &DMat4) -> String {
    if is_2d(m) {
        format!(
            "matrix({})",
            joined(to_affine(m).as_coeffs().map(Decimal), ", ")
        )
    } else {
        format!("matrix3d({})", joined(m.to_cols_array().map(Decimal), ", "))
    }
}
