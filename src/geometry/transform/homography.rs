//! What is left of a 4×4 matrix once its plane is drawn flat.

use glam::{DMat3, DMat4, DVec3, DVec4};
use kurbo::{Affine, Point, Rect};

use super::matrix::from_affine;

/// A point whose w is smaller than this is at or behind the eye, and is not drawn (2012 draft,
/// §5.1).
const NEAR: f64 = 1e-4;

/// A determinant or a perspective term this small is the rounding of zero.
const NEGLIGIBLE: f64 = 1e-12;

/// Where the points of the plane z = 0 are seen. It maps (x, y, 1) to (x·w, y·w, w).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Homography(pub DMat3);

impl Homography {
    pub fn of(m: &DMat4) -> Self {
        let column = |c: DVec4| DVec3::new(c.x, c.y, c.w);
        Self(DMat3::from_cols(
            column(m.x_axis),
            column(m.y_axis),
            column(m.w_axis),
        ))
    }

    /// This after an affine map.
    pub fn after(self, affine: Affine) -> Self {
        Self(self.0 * Self::of(&from_affine(affine)).0)
    }

    /// `None` for a plane that is seen edge-on.
    pub fn inverse(self) -> Option<Self> {
        let is_invertible = self.0.determinant().abs() > NEGLIGIBLE;
        let inverse = is_invertible.then(|| self.0.inverse())?;
        inverse.is_finite().then_some(Self(inverse))
    }

    /// This map as an affine one, if it has no perspective.
    pub fn affine(self) -> Option<Affine> {
        let w = self.0.z_axis.z;
        let m = self.0 * (1.0 / w);

        let is_flat = m.x_axis.z.abs() < NEGLIGIBLE && m.y_axis.z.abs() < NEGLIGIBLE && w > NEAR;
        is_flat.then(|| {
            Affine::new([
                m.x_axis.x, m.x_axis.y, m.y_axis.x, m.y_axis.y, m.z_axis.x, m.z_axis.y,
            ])
        })
    }

    /// `None` for a point behind the eye, or for an inverse map, beyond the horizon.
    pub fn map(self, point: Point) -> Option<Point> {
        let mapped = self.homogeneous(point);
        (mapped.z > 0.0).then(|| divide_by_w(mapped))
    }

    /// The affine map that agrees with this one around a point.
    pub fn tangent(self, point: Point) -> Option<Affine> {
        let seen = self.map(point)?;
        let w = self.homogeneous(point).z;

        // The quotient rule.
        let derivative = |column: DVec3| {
            [
                (column.x - seen.x * column.z) / w,
                (column.y - seen.y * column.z) / w,
            ]
        };
        let [a, b] = derivative(self.0.x_axis);
        let [c, d] = derivative(self.0.y_axis);

        let jacobian = Affine::new([a, b, c, d, 0.0, 0.0]);
        Some(Affine::translate(seen.to_vec2()) * jacobian * Affine::translate(-point.to_vec2()))
    }

    /// The image of the part of a polygon that is in front of the eye, and inside `window` if there
    /// is one.
    pub fn map_polygon(
        self,
        corners: impl IntoIterator<Item = Point>,
        window: Option<Rect>,
    ) -> Vec<Point> {
        let mut polygon: Vec<DVec3> = corners
            .into_iter()
            .map(|corner| self.homogeneous(corner))
            .collect();
        polygon = clip_polygon(polygon, |corner| corner.z - NEAR);

        if let Some(Rect { x0, y0, x1, y1 }) = window {
            for side in [
                [1.0, 0.0, -x0],
                [-1.0, 0.0, x1],
                [0.0, 1.0, -y0],
                [0.0, -1.0, y1],
            ] {
                polygon = clip_polygon(polygon, |corner| corner.dot(side.into()));
            }
        }

        polygon.into_iter().map(divide_by_w).collect()
    }

    /// [`Self::map_polygon`] for a rectangle.
    pub fn map_corners(self, Rect { x0, y0, x1, y1 }: Rect, window: Option<Rect>) -> Vec<Point> {
        self.map_polygon(
            [(x0, y0), (x1, y0), (x1, y1), (x0, y1)].map(Point::from),
            window,
        )
    }

    /// The bounds of what is seen of a rectangle.
    pub fn map_rect(self, rect: Rect, window: Option<Rect>) -> Option<Rect> {
        let corners = self.map_corners(rect, window).into_iter();
        corners
            .map(|corner| Rect::from_points(corner, corner))
            .reduce(|a, b| a.union(b))
    }

    fn homogeneous(self, point: Point) -> DVec3 {
        self.0 * DVec3::new(point.x, point.y, 1.0)
    }
}

fn divide_by_w(point: DVec3) -> Point {
    Point::new(point.x / point.z, point.y / point.z)
}

/// Keeps the part of a polygon where `distance` is not negative (Sutherland and Hodgman).
fn clip_polygon(polygon: Vec<DVec3>, distance: impl Fn(DVec3) -> f64) -> Vec<DVec3> {
    if polygon.iter().all(|&corner| distance(corner) >= 0.0) {
        return polygon;
    }

    let mut kept = Vec::with_capacity(polygon.len() + 1);
    for (index, &from) in polygon.iter().enumerate() {
        let to = polygon[(index + 1) % polygon.len()];
        let [a, b] = [from, to].map(&distance);

        if a >= 0.0 {
            kept.push(from);
        }
        if (a >= 0.0 && b < 0.0) || (a < 0.0 && b >= 0.0) {
            kept.push(from.lerp(to, a / (a - b)));
        }
    }
    kept
}
