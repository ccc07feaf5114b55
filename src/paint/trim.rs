//! Cuts an enormous path down to the part near the surface.
//!
//! A curve is flattened into a number of lines that grows with its size, seen or not, and far-off
//! points lose the precision that a deep zoom needs.

use kurbo::{Affine, BezPath, CubicBez, ParamCurve, PathEl, Point, Rect};

use super::area::Area;

/// Every surface lies within this.
const SEEN: Rect = Rect::new(-1.0, -1.0, 32_769.0, 32_769.0);
const KEPT: Rect = Rect::new(-32_768.0, -32_768.0, 65_536.0, 65_536.0);
/// Halving more often than this is beyond the precision of the coordinates.
const MAX_HALVINGS: u32 = 64;

pub fn is_enormous(bounds: Area) -> bool {
    bounds.longest_side() as f64 > KEPT.width()
}

/// A path on the surface that fills the same pixels as `path` through `ctm`.
pub fn trim(path: &BezPath, ctm: Affine) -> BezPath {
    let mut trimmed = BezPath::new();
    let mut part = BezPath::new();
    let starts = |_: &PathEl, next: &PathEl| !matches!(next, PathEl::MoveTo(_));

    for elements in path.elements().chunk_by(starts) {
        part.truncate(0);
        part.extend(
            elements
                .iter()
                .map(|&element| ctm * element)
                .chain([PathEl::ClosePath]),
        );

        if let PathEl::MoveTo(start) = part.elements()[0]
            && part.is_finite()
            && part.control_box().overlaps(SEEN)
        {
            trimmed.move_to(clamp(start));
            for segment in part.segments() {
                add(segment.to_cubic(), 0, &mut trimmed);
            }
        }
    }
    trimmed
}

fn add(curve: CubicBez, depth: u32, out: &mut BezPath) {
    let hull = Rect::from_points(curve.p0, curve.p1)
        .union_pt(curve.p2)
        .union_pt(curve.p3);

    if KEPT.contains_rect(hull) {
        out.curve_to(curve.p1, curve.p2, curve.p3);
    } else if depth == MAX_HALVINGS || !hull.overlaps(SEEN) {
        // It stays on one side of the surface, so a line there winds around the same pixels.
        out.line_to(clamp(curve.p3));
    } else {
        let (first, second) = curve.subdivide();
        add(first, depth + 1, out);
        add(second, depth + 1, out);
    }
}

fn clamp(point: Point) -> Point {
    Point::new(
        point.x.clamp(KEPT.x0, KEPT.x1),
        point.y.clamp(KEPT.y0, KEPT.y1),
    )
}
