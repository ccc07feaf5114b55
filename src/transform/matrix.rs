//! 4×4 matrices, and what is left of one once its plane is drawn flat.

use glam::{DMat3, DMat4, DVec3, DVec4};
use kurbo::{Affine, Point, Rect};

use crate::syntax::{Decimal, joined};

/// Whether this is a 2D matrix in the sense of §2.
pub fn is_2d(m: &DMat4) -> bool {
    m.z_axis == DVec4::Z && m.row(2) == DVec4::Z && m.row(3) == DVec4::W
}

/// The 2D part of a matrix.
pub fn to_affine(m: &DMat4) -> Affine {
    Affine::new([m.x_axis.x, m.x_axis.y, m.y_axis.x, m.y_axis.y, m.w_axis.x, m.w_axis.y])
}

pub fn from_affine(affine: Affine) -> DMat4 {
    let [a, b, c, d, e, f] = affine.as_coeffs();
    DMat4::from_cols(DVec4::new(a, b, 0.0, 0.0), DVec4::new(c, d, 0.0, 0.0), DVec4::Z, DVec4::new(e, f, 0.0, 1.0))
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
        format!("matrix({})", joined(to_affine(m).as_coeffs().map(Decimal), ", "))
    } else {
        format!("matrix3d({})", joined(m.to_cols_array().map(Decimal), ", "))
    }
}

/// Where the points of the plane z = 0 are seen.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Homography(pub DMat3);

impl Homography {
    /// A point whose w is smaller than this is at or behind the eye, and is not drawn.
    const NEAR: f64 = 1e-4;

    pub fn of(m: &DMat4) -> Self {
        let column = |c: DVec4| DVec3::new(c.x, c.y, c.w);
        Self(DMat3::from_cols(column(m.x_axis), column(m.y_axis), column(m.w_axis)))
    }

    /// This after an affine map.
    pub fn after(self, affine: Affine) -> Self {
        Self(self.0 * Self::of(&from_affine(affine)).0)
    }

    /// `None` for a plane that is seen edge-on.
    pub fn inverse(self) -> Option<Self> {
        (self.0.determinant().abs() > 1e-12).then(|| Self(self.0.inverse())).filter(|inverse| inverse.0.is_finite())
    }

    /// The same map as an affine one, if it has no perspective.
    pub fn affine(self) -> Option<Affine> {
        let m = self.0 * (1.0 / self.0.z_axis.z);
        let flat = m.x_axis.z.abs() < 1e-12 && m.y_axis.z.abs() < 1e-12 && self.0.z_axis.z > Self::NEAR;
        flat.then(|| Affine::new([m.x_axis.x, m.x_axis.y, m.y_axis.x, m.y_axis.y, m.z_axis.x, m.z_axis.y]))
    }

    /// `None` for a point behind the eye, or for an inverse map, beyond the horizon.
    pub fn map(self, point: Point) -> Option<Point> {
        let mapped = self.lift(point);
        (mapped.z > 0.0).then(|| Point::new(mapped.x / mapped.z, mapped.y / mapped.z))
    }

    /// The affine map that agrees with this one around a point.
    pub fn tangent(self, point: Point) -> Option<Affine> {
        let (seen, w) = (self.map(point)?, self.lift(point).z);
        let slope = |column: DVec3| [(column.x - seen.x * column.z) / w, (column.y - seen.y * column.z) / w];
        let ([a, b], [c, d]) = (slope(self.0.x_axis), slope(self.0.y_axis));
        Some(
            Affine::translate(seen.to_vec2())
                * Affine::new([a, b, c, d, 0.0, 0.0])
                * Affine::translate(-point.to_vec2()),
        )
    }

    /// The image of the part of a polygon that is in front of the eye, and inside `window` if there is one.
    pub fn map_polygon(self, corners: impl IntoIterator<Item = Point>, window: Option<Rect>) -> Vec<Point> {
        let mut polygon = cut(corners.into_iter().map(|corner| self.lift(corner)).collect(), |p| p.z - Self::NEAR);
        if let Some(Rect { x0, y0, x1, y1 }) = window {
            for side in [[1.0, 0.0, -x0], [-1.0, 0.0, x1], [0.0, 1.0, -y0], [0.0, -1.0, y1]] {
                polygon = cut(polygon, |p| p.dot(side.into()));
            }
        }
        polygon.into_iter().map(|p| Point::new(p.x / p.z, p.y / p.z)).collect()
    }

    /// [`Self::map_polygon`] for a rectangle.
    pub fn map_corners(self, Rect { x0, y0, x1, y1 }: Rect, window: Option<Rect>) -> Vec<Point> {
        self.map_polygon([(x0, y0), (x1, y0), (x1, y1), (x0, y1)].map(Point::from), window)
    }

    /// The bounds of what is seen of a rectangle.
    pub fn map_rect(self, rect: Rect, window: Option<Rect>) -> Option<Rect> {
        self.map_corners(rect, window).into_iter().map(|p| Rect::from_points(p, p)).reduce(|a, b| a.union(b))
    }

    fn lift(self, point: Point) -> DVec3 {
        self.0 * DVec3::new(point.x, point.y, 1.0)
    }
}

/// Keeps the part of a polygon where `distance` is not negative (Sutherland and Hodgman).
fn cut(polygon: Vec<DVec3>, distance: impl Fn(DVec3) -> f64) -> Vec<DVec3> {
    if polygon.iter().all(|&corner| distance(corner) >= 0.0) {
        return polygon;
    }
    let mut kept = Vec::with_capacity(polygon.len() + 1);
    for (&from, &to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        let (a, b) = (distance(from), distance(to));
        if a >= 0.0 {
            kept.push(from);
        }
        if (a >= 0.0 && b < 0.0) || (a < 0.0 && b >= 0.0) {
            kept.push(from.lerp(to, a / (a - b)));
        }
    }
    kept
}
