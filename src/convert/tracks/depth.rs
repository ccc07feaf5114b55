//! Puts the planes of a 3D rendering context in an order to paint them in (2012 draft, §5.1).
//!
//! The painter orders planes that cross pixel by pixel. Vectors must be cut, as in Newell's algorithm.

use std::collections::BTreeSet;

use glam::{DMat4, DVec3};
use kurbo::{Point, Rect};

use crate::geometry::transform::Homography;

/// Planes that are closer than this lie in one, and keep the document's order.
const COPLANAR: f64 = 1e-6;

/// A context is given up on past this many cuts, or this many planes.
const MAX_CUTS: usize = 64;
const MAX_PLANES: usize = 4096;

/// All or a part of a plane.
#[derive(Clone)]
pub struct PlanePart {
    /// The plane's place in the document's order.
    pub plane: usize,
    /// What is seen of its bounds. It is convex.
    pub polygon: Vec<Point>,
    pub is_cut: bool,
    /// Its depth at (x, y) is the dot product of this and (x, y, 1). A larger one is nearer.
    depth: DVec3,
}

impl PlanePart {
    /// `None` if nothing of its bounds is seen in a window.
    pub fn whole(plane: usize, matrix: &DMat4, bounds: Rect, window: Rect) -> Option<Self> {
        let view = Homography::of(matrix);
        let z_row = DVec3::new(matrix.x_axis.z, matrix.y_axis.z, matrix.w_axis.z);
        let depth = view.inverse()?.0.transpose() * z_row;

        let polygon = view.map_corners(bounds, Some(window));
        (polygon.len() > 2 && depth.is_finite()).then_some(Self {
            plane,
            polygon,
            is_cut: false,
            depth,
        })
    }
}

/// Back to front, and otherwise in the document's order. `overlap` is how far the two parts of a cut
/// plane reach over each other, so that no seam shows.
pub fn painting_order(mut parts: Vec<PlanePart>, overlap: f64) -> Option<Vec<PlanePart>> {
    if parts.len() > MAX_PLANES {
        return None;
    }

    for _ in 0..=MAX_CUTS {
        let behind = parts_behind(&parts, overlap);
        let order = topological_order(&behind);
        if order.len() == parts.len() {
            return Some(order.into_iter().map(|at| parts[at].clone()).collect());
        }

        let placed = BTreeSet::from_iter(order);
        let waiting = (0..parts.len()).filter(|at| !placed.contains(at));
        let mut pairs = waiting.flat_map(|at| behind[at].iter().map(move |other| (at, *other)));
        let (at, halves) = pairs
            .clone()
            .filter(|(at, other)| behind[*other].contains(at))
            .chain(&mut pairs)
            .filter(|(_, other)| !placed.contains(other))
            .find_map(|(at, other)| Some((at, cut(&parts[at], &parts[other], overlap)?)))?;
        parts.splice(at..=at, halves);
    }
    None
}

/// For each part, those that it covers somewhere.
fn parts_behind(parts: &[PlanePart], overlap: f64) -> Vec<Vec<usize>> {
    let boxes: Vec<Rect> = parts.iter().map(|part| bounds_of(&part.polygon)).collect();
    let mut behind = vec![Vec::new(); parts.len()];

    for (later, a) in parts.iter().enumerate() {
        for (earlier, b) in parts[..later].iter().enumerate() {
            if a.plane == b.plane || !boxes[later].overlaps(boxes[earlier]) {
                continue;
            }
            let common = intersection(&a.polygon, &b.polygon);
            if signed_area(&common).abs() <= overlap * overlap {
                continue;
            }

            let difference = a.depth - b.depth;
            match sides(&common, difference, overlap) {
                [true, true] => {
                    behind[later].push(earlier);
                    behind[earlier].push(later);
                }
                [true, false] => behind[earlier].push(later),
                [false, true] => behind[later].push(earlier),
                // They lie in one plane, or meet only along a line.
                [false, false] if difference.abs().max_element() <= COPLANAR => {
                    behind[later].push(earlier)
                }
                [false, false] => {}
            }
        }
    }
    behind
}

/// Whether a polygon has points where a difference of depths is below zero, and where it is above.
/// Those within twice the overlap of the line between do not count.
fn sides(polygon: &[Point], difference: DVec3, overlap: f64) -> [bool; 2] {
    let slack = COPLANAR + 2.0 * overlap * difference.truncate().length();
    [-1.0, 1.0].map(|sign| {
        polygon
            .iter()
            .any(|at| sign * value_at(difference, *at) > slack)
    })
}

/// As many as can be placed, each after all that are behind it.
fn topological_order(behind: &[Vec<usize>]) -> Vec<usize> {
    let mut in_front = vec![Vec::new(); behind.len()];
    for (front, backs) in behind.iter().enumerate() {
        for back in backs {
            in_front[*back].push(front);
        }
    }

    let mut awaited: Vec<usize> = behind.iter().map(Vec::len).collect();
    let mut ready = BTreeSet::from_iter((0..behind.len()).filter(|at| awaited[*at] == 0));
    let mut order = Vec::new();
    while let Some(next) = ready.pop_first() {
        order.push(next);
        for front in &in_front[next] {
            awaited[*front] -= 1;
            if awaited[*front] == 0 {
                ready.insert(*front);
            }
        }
    }
    order
}

/// The part of a plane that is behind another, and the part that is in front, if it has both.
fn cut(part: &PlanePart, by: &PlanePart, overlap: f64) -> Option<[PlanePart; 2]> {
    let difference = part.depth - by.depth;
    let extra = DVec3::Z * overlap * difference.truncate().length();

    let halves = [extra - difference, difference].map(|side| PlanePart {
        polygon: keep_positive(&part.polygon, side),
        is_cut: true,
        ..*part
    });
    (sides(&part.polygon, difference, overlap) == [true, true]).then_some(halves)
}

fn intersection(a: &[Point], b: &[Point]) -> Vec<Point> {
    let turn = signed_area(b).signum();
    let mut common = a.to_vec();
    for (from, to) in edges(b) {
        let inwards = (to - from).turn_90() * turn;
        let side = DVec3::new(inwards.x, inwards.y, -inwards.dot(from.to_vec2()));
        common = keep_positive(&common, side);
    }
    common
}

fn keep_positive(polygon: &[Point], function: DVec3) -> Vec<Point> {
    let mut kept = Vec::new();
    for (from, to) in edges(polygon) {
        let [a, b] = [from, to].map(|point| value_at(function, point));
        if a >= 0.0 {
            kept.push(from);
        }
        if (a >= 0.0) != (b >= 0.0) {
            kept.push(from.lerp(to, a / (a - b)));
        }
    }
    kept
}

fn value_at(function: DVec3, point: Point) -> f64 {
    function.dot(DVec3::new(point.x, point.y, 1.0))
}

fn edges(polygon: &[Point]) -> impl Iterator<Item = (Point, Point)> {
    let ends = polygon.iter().cycle().skip(1);
    polygon.iter().copied().zip(ends.copied())
}

fn signed_area(polygon: &[Point]) -> f64 {
    let doubled = edges(polygon).map(|(from, to)| from.to_vec2().cross(to.to_vec2()));
    doubled.sum::<f64>() / 2.0
}

fn bounds_of(polygon: &[Point]) -> Rect {
    let boxes = polygon.iter().map(|at| Rect::from_points(*at, *at));
    boxes.reduce(|a, b| a.union(b)).unwrap_or_default()
}
