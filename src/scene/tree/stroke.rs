//! The area that a stroke covers (SVG 2 §13.5.7).

use std::f64::consts::SQRT_2;
use std::sync::{Arc, Mutex, PoisonError};

use kurbo::{Affine, BezPath, PathEl, Point};
use resvg::tiny_skia::{self, LineCap, LineJoin, StrokeDash};
use smallvec::SmallVec;

use super::retrace::without_retraced;
use crate::geometry::skia::{from_skia_path, to_skia_path};

/// 32-bit coordinates tell apart about this many parts of a path's extent.
const MAX_RESOLUTION: f64 = 1e6;

/// The share of a path's extent by which such coordinates may be off.
const ROUNDING: f64 = 4.0 * f32::EPSILON as f64;

/// The powers of two between which the accuracy of an outline follows the zoom.
const MIN_ZOOM_LEVEL: i32 = -12;
const MAX_ZOOM_LEVEL: i32 = 16;

/// How many pixels an outline may stray from the true one. The stroker allows itself a quarter of
/// one, and is asked for at least twice the zoom.
pub const STROKE_ERROR: f64 = 0.125;

/// All of a stroke but its paint.
#[derive(Clone, PartialEq)]
pub struct StrokeStyle {
    pub width: f64,
    pub cap: LineCap,
    pub join: LineJoin,
    pub miter_limit: f64,
    /// The lengths of the dashes and the gaps. There is an even number.
    pub dashes: Vec<f32>,
    pub dash_offset: f64,
    /// `vector-effect: non-scaling-stroke`.
    pub is_non_scaling: bool,
}

/// The stroke outlines of a shape and of its copies. Each is keyed on the zoom, rounded up to a
/// power of two. It holds the last, and those that are still being drawn.
#[derive(Default)]
pub struct StrokeCache(Mutex<SmallVec<[OutlineAtZoom; 1]>>);

type OutlineAtZoom = (i32, Arc<BezPath>);

impl StrokeStyle {
    /// How far the stroke may be from the path.
    pub fn reach(&self) -> f64 {
        let at_joins = if self.join == LineJoin::Miter {
            self.miter_limit
        } else {
            1.0
        };

        let at_caps = if self.cap == LineCap::Square {
            SQRT_2
        } else {
            1.0
        };
        self.width / 2.0 * at_joins.max(at_caps)
    }

    /// At least as many dashes as it makes along a path.
    pub fn dash_count(&self, path: &BezPath) -> u32 {
        if self.dashes.is_empty() {
            return 0;
        }

        let cycles = control_polygon_length(path) / f64::from(self.dashes.iter().sum::<f32>());
        (cycles * (self.dashes.len() / 2) as f64) as u32
    }

    /// The area that it covers along a path, accurate when that is enlarged `scale` times.
    /// tiny-skia's stroker is Skia's, so dots, cusps and dashes come out as they do in Chromium.
    pub fn outline(&self, path: &BezPath, scale: f64) -> BezPath {
        debug_assert!(self.dashes.len().is_multiple_of(2));

        // Asked for more than its coordinates can give, the stroker would divide each curve without
        // end.
        let hull = path.control_box();
        let furthest = [hull.x0, hull.x1, hull.y0, hull.y1]
            .map(f64::abs)
            .into_iter()
            .fold(0.0, f64::max);
        let scale = scale.min(MAX_RESOLUTION / (self.width + furthest)) as f32;

        let stroke = tiny_skia::Stroke {
            width: self.width as f32,
            miter_limit: self.miter_limit as f32,
            line_cap: self.cap,
            line_join: self.join,
            dash: None,
        };

        let mut path = to_skia_path(&without_retraced(path));
        if let Some(dash) = StrokeDash::new(self.dashes.clone(), self.dash_offset as f32) {
            path = path.and_then(|path| path.dash(&dash, scale));
        }
        let stroked = path.and_then(|path| path.stroke(&stroke, scale));
        let mut outline = stroked.as_ref().map(from_skia_path).unwrap_or_default();
        straighten(&mut outline, (self.width + furthest) * ROUNDING);
        outline
    }
}

impl StrokeCache {
    /// The outline for drawing through `ctm`. The stroke and the path must be the same at each
    /// call.
    pub fn outline(&self, stroke: &StrokeStyle, path: &BezPath, ctm: Affine) -> Arc<BezPath> {
        let [a, b, c, d, ..] = ctm.as_coeffs();
        let zoom = a.hypot(b).max(c.hypot(d));
        let level = (zoom.log2().ceil() as i32).clamp(MIN_ZOOM_LEVEL, MAX_ZOOM_LEVEL) + 1;

        let mut entries = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, outline)) = entries.iter().find(|(known, _)| *known == level) {
            return outline.clone();
        }

        let outline = Arc::new(stroke.outline(path, f64::from(level).exp2()));
        entries.retain(|(_, other)| Arc::strong_count(other) > 1);
        entries.push((level, outline.clone()));
        outline
    }
}

/// Makes the sides that are upright or level but for rounding exactly so. vello_cpu loses a line
/// that crosses the edge of a tile while it moves sideways by only a few units in the last place.
fn straighten(outline: &mut BezPath, rounding: f64) {
    let mut start = Point::ZERO;
    let mut previous = Point::ZERO;
    let snapped = |own: f64, others: [f64; 2]| {
        let near = others
            .into_iter()
            .find(|other| (own - other).abs() <= rounding);
        near.unwrap_or(own)
    };

    for element in outline.elements_mut() {
        match element {
            PathEl::MoveTo(point) => [start, previous] = [*point; 2],
            PathEl::LineTo(end) | PathEl::QuadTo(_, end) | PathEl::CurveTo(_, _, end) => {
                end.x = snapped(end.x, [start.x, previous.x]);
                end.y = snapped(end.y, [start.y, previous.y]);
                previous = *end;
            }
            PathEl::ClosePath => previous = start,
        }
    }
}

/// This is at least the length of the path.
fn control_polygon_length(path: &BezPath) -> f64 {
    let mut length = 0.0;
    for segment in path.segments() {
        let curve = segment.to_cubic();
        length +=
            curve.p0.distance(curve.p1) + curve.p1.distance(curve.p2) + curve.p2.distance(curve.p3);
    }
    length
}
