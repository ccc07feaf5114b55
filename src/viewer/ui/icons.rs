//! The shapes on the buttons, each about a centre.

use kurbo::{BezPath, Point, Rect, Shape};

pub fn play_or_pause(center: Point, is_running: bool) -> BezPath {
    if is_running {
        bars(center, &[(-5.5, -7.0, 4.0, 14.0), (1.5, -7.0, 4.0, 14.0)])
    } else {
        triangle(center + (1.0, 0.0), 6.0, 7.0)
    }
}

/// `side` is 1 for forwards, and −1 for back.
pub fn skip(center: Point, side: f64) -> BezPath {
    let mut path = triangle(center - (side, 0.0), 4.0 * side, 5.0);
    path.extend(bars(center, &[(4.0 * side - 1.0, -5.0, 2.0, 10.0)]));
    path
}

pub fn step_keyframe(center: Point, side: f64) -> BezPath {
    let mut path = triangle(center + (5.0 * side, 0.0), 2.0 * side, 3.5);
    path.extend(diamond(center - (3.0 * side, 0.0), 4.0));
    path
}

pub fn timeline(center: Point) -> BezPath {
    bars(
        center,
        &[
            (-7.0, -6.0, 9.0, 3.0),
            (-3.0, -1.5, 10.0, 3.0),
            (-7.0, 3.0, 6.0, 3.0),
        ],
    )
}

pub fn menu(center: Point) -> BezPath {
    bars(center, &[-6.0, -1.0, 4.0].map(|y| (-7.0, y, 14.0, 2.0)))
}

pub fn gallery(center: Point) -> BezPath {
    let corners = [(-7.0, -7.0), (1.0, -7.0), (-7.0, 1.0), (1.0, 1.0)];
    bars(center, &corners.map(|(x, y)| (x, y, 6.0, 6.0)))
}

pub fn export(center: Point) -> BezPath {
    let mut path = bars(center, &[(-1.0, -7.0, 2.0, 6.0), (-6.0, 5.0, 12.0, 2.0)]);
    path.extend(polygon(center, &[(-4.5, -2.0), (4.5, -2.0), (0.0, 3.0)]));
    path
}

pub fn diamond(center: Point, reach: f64) -> BezPath {
    polygon(
        center,
        &[(-reach, 0.0), (0.0, -reach), (reach, 0.0), (0.0, reach)],
    )
}

/// A triangle that points right for a positive `reach`.
fn triangle(center: Point, reach: f64, half_height: f64) -> BezPath {
    polygon(
        center,
        &[(-reach, -half_height), (reach, 0.0), (-reach, half_height)],
    )
}

fn polygon(center: Point, corners: &[(f64, f64)]) -> BezPath {
    let mut path = polyline(corners.iter().map(|corner| center + *corner));
    path.close_path();
    path
}

pub fn polyline(mut points: impl Iterator<Item = Point>) -> BezPath {
    let mut path = BezPath::new();
    if let Some(first) = points.next() {
        path.move_to(first);
    }
    for point in points {
        path.line_to(point);
    }
    path
}

/// Each is an x, a y, a width and a height.
fn bars(center: Point, bars: &[(f64, f64, f64, f64)]) -> BezPath {
    let mut path = BezPath::new();
    for &(x, y, width, height) in bars {
        let bar = Rect::from_origin_size(center + (x, y), (width, height));
        path.extend(bar.to_rounded_rect(1.0).path_elements(0.1));
    }
    path
}
