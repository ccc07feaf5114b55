//! Leaves out the subpaths of a stroke that only go over an earlier one again.
//!
//! The stroke covers the same area without them. But the rasterizer adds up coverage, so it would
//! count each soft edge twice, and a thin line would come out bolder than in browsers. Rough.js,
//! which Mermaid and Excalidraw draw with, goes over every line twice.

use std::borrow::Cow;

use kurbo::{BezPath, Line, ParamCurveNearest, PathEl, Point};
use rustc_hash::FxHashMap;

/// A curve is straight if its control points are this near to its chord, as a share of that.
const STRAIGHTNESS: f64 = 1e-6;

pub fn without_retraced(path: &BezPath) -> Cow<'_, BezPath> {
    let elements = path.elements();
    let is_start = |element: &PathEl| matches!(element, PathEl::MoveTo(_));
    if !elements.iter().skip(1).any(is_start) {
        return Cow::Borrowed(path);
    }

    // The last subpath between each two points.
    let mut by_ends: FxHashMap<[u64; 4], &[PathEl]> = FxHashMap::default();
    let mut kept = BezPath::with_capacity(elements.len());

    for subpath in elements.chunk_by(|_, next| !is_start(next)) {
        let mut points = subpath.iter().filter_map(PathEl::end_point);
        let start = points.next().unwrap_or_default();
        let end = points.next_back().unwrap_or(start);

        let earlier = by_ends.insert([start.x, start.y, end.x, end.y].map(f64::to_bits), subpath);
        let is_same =
            |earlier: &[PathEl]| earlier == subpath || is_one_line(earlier) && is_one_line(subpath);
        if !earlier.is_some_and(is_same) {
            kept.extend(subpath.iter().copied());
        }
    }
    Cow::Owned(kept)
}

fn is_one_line(subpath: &[PathEl]) -> bool {
    let is_between = |start: Point, end: Point, control: Point| {
        let distance = Line::new(start, end)
            .nearest(control, 0.0)
            .distance_sq
            .sqrt();
        distance <= STRAIGHTNESS * start.distance(end)
    };

    match *subpath {
        [PathEl::MoveTo(_), PathEl::LineTo(_)] => true,
        [PathEl::MoveTo(start), PathEl::QuadTo(control, end)] => is_between(start, end, control),
        [PathEl::MoveTo(start), PathEl::CurveTo(first, second, end)] => {
            is_between(start, end, first) && is_between(start, end, second)
        }
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_covers_nothing_new_goes() {
        for (data, expected) in [
            ("M0 0L9 0 M0 0C2 0 5 0 9 0", "M0,0 L9,0"),
            ("M0 0L4 4L9 0Z M0 0L4 4L9 0Z", "M0,0 L4,4 L9,0 Z"),
            ("M0 0L9 0 M0 0Q4 1 9 0", "M0,0 L9,0 M0,0 Q4,1 9,0"),
            ("M0 0L9 0 M0 0Q20 0 9 0", "M0,0 L9,0 M0,0 Q20,0 9,0"),
        ] {
            let path = BezPath::from_svg(data).unwrap();
            assert_eq!(without_retraced(&path).to_svg(), expected);
        }
    }
}
