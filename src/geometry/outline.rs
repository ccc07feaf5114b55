//! Geometry, with its box and its arc length.

use std::sync::{Arc, OnceLock};

use kurbo::{
    BezPath, Insets, ParamCurve, ParamCurveArclen, ParamCurveExtrema, PathEl, PathSeg, Point, Rect,
    SvgArc, Vec2,
};

/// How far along its tangent a cubic's control point is, for a quarter of an ellipse.
const KAPPA: f64 = 0.552_284_749_830_793_4;

/// The error in an arc length, as a share of the path's size.
const LENGTH_ACCURACY: f64 = 1e-7;

/// The error in the curves for an arc, as a share of its radii. That bounds the number of curves.
const ARC_TOLERANCE: f64 = 1e-4;

/// A path that never changes. What is measured of it is therefore worked out at most once, on first
/// use, and kept as long as it is.
#[derive(Debug)]
pub struct Outline {
    pub path: BezPath,
    /// Each segment, after the distance along the path to its end.
    measures: OnceLock<Vec<(f64, PathSeg)>>,
    bbox: OnceLock<Rect>,
}

impl PartialEq for Outline {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other) || self.path == other.path
    }
}

impl Outline {
    pub fn new(path: BezPath) -> Arc<Self> {
        let path = if path.is_finite() {
            path
        } else {
            BezPath::new()
        };

        Arc::new(Self {
            path,
            measures: OnceLock::new(),
            bbox: OnceLock::new(),
        })
    }

    /// For geometry whose box is known without looking at its curves.
    fn with_bbox(path: BezPath, bbox: Rect) -> Arc<Self> {
        Arc::new(Self {
            path,
            measures: OnceLock::new(),
            bbox: bbox.into(),
        })
    }

    pub fn polyline(points: impl IntoIterator<Item = Point>) -> Arc<Self> {
        Self::new(lines_through(points))
    }

    pub fn polygon(points: impl IntoIterator<Item = Point>) -> Arc<Self> {
        let mut path = lines_through(points);
        if !path.elements().is_empty() {
            path.close_path();
        }
        Self::new(path)
    }

    pub fn rect(rect: Rect) -> Arc<Self> {
        Self::rounded_rect(rect, [Vec2::ZERO; 4])
    }

    /// A rectangle with elliptical corners, given clockwise from the top left (SVG 2 §10.2).
    pub fn rounded_rect(rect: Rect, radii: [Vec2; 4]) -> Arc<Self> {
        let Rect { x0, y0, x1, y1 } = rect;
        let [a, b, c, d] = radii;

        // Where each corner's curve starts, the corner itself, and where the curve ends.
        let corners = [
            [(x1 - b.x, y0), (x1, y0), (x1, y0 + b.y)],
            [(x1, y1 - c.y), (x1, y1), (x1 - c.x, y1)],
            [(x0 + d.x, y1), (x0, y1), (x0, y1 - d.y)],
            [(x0, y0 + a.y), (x0, y0), (x0 + a.x, y0)],
        ];

        // Closing the path draws the last side of a plain rectangle.
        let is_plain = radii == [Vec2::ZERO; 4];
        let corners = if is_plain { &corners[..3] } else { &corners };

        let mut path = BezPath::with_capacity(if is_plain { 5 } else { 10 });
        path.move_to((x0 + a.x, y0));
        for points in corners {
            let [from, corner, to] = points.map(Point::from);
            path.line_to(from);
            if from != to {
                append_quarter(&mut path, from, corner, to);
            }
        }
        path.close_path();

        Self::with_bbox(path, rect)
    }

    /// Clockwise from three o'clock, where SVG 2 §10.4 starts dashes and motion.
    pub fn ellipse(centre: Point, radii: Vec2) -> Arc<Self> {
        let x = Vec2::new(radii.x, 0.0);
        let y = Vec2::new(0.0, radii.y);

        let mut path = BezPath::with_capacity(6);
        path.move_to(centre + x);
        for (from, to) in [(x, y), (y, -x), (-x, -y), (-y, x)] {
            append_quarter(&mut path, centre + from, centre + from + to, centre + to);
        }
        path.close_path();

        Self::with_bbox(path, Rect::from_points(centre - radii, centre + radii))
    }

    /// The object bounding box.
    pub fn bbox(&self) -> Rect {
        *self.bbox.get_or_init(|| {
            let boxes = self
                .path
                .segments()
                .map(|segment| ParamCurveExtrema::bounding_box(&segment));
            boxes
                .reduce(|a, b| a.union(b))
                .unwrap_or_else(|| Rect::from_origin_size(self.start(), (0.0, 0.0)))
        })
    }

    /// Whether the outline is exactly its bounding box.
    pub fn is_rect(&self) -> bool {
        use PathEl::{ClosePath, LineTo, MoveTo};

        let &[MoveTo(a), LineTo(b), LineTo(c), LineTo(d), ClosePath] = self.path.elements() else {
            return false;
        };
        let starts_across = a.y == b.y && b.x == c.x && c.y == d.y && d.x == a.x;
        let starts_down = a.x == b.x && b.y == c.y && c.x == d.x && d.y == a.y;
        starts_across || starts_down
    }

    pub fn is_closed(&self) -> bool {
        self.path.elements().last() == Some(&PathEl::ClosePath)
    }

    pub fn length(&self) -> f64 {
        self.measures().last().map_or(0.0, |(end, _)| *end)
    }

    /// The distance along the path to the end of each segment.
    pub fn distances(&self) -> impl Iterator<Item = f64> {
        self.measures().iter().map(|(end, _)| *end)
    }

    /// The point at a distance along the path, and the direction there in degrees.
    pub fn at_distance(&self, distance: f64) -> (Point, f64) {
        let measures = self.measures();
        let distance = distance.min(self.length());
        // A segment of no length has no direction, so the start is taken from the first that has
        // some.
        let index = measures.partition_point(|(end, _)| *end < distance || *end <= 0.0);
        let Some((_, segment)) = measures.get(index) else {
            return (self.start(), 0.0);
        };
        let before = index
            .checked_sub(1)
            .map_or(0.0, |previous| measures[previous].0);
        let t = segment
            .inv_arclen((distance - before).max(0.0), self.accuracy())
            .clamp(0.0, 1.0);

        // A short chord has a direction even at a cusp, where the derivative has none.
        const HALF_CHORD: f64 = 1e-6;
        let direction =
            segment.eval((t + HALF_CHORD).min(1.0)) - segment.eval((t - HALF_CHORD).max(0.0));
        (segment.eval(t), direction.atan2().to_degrees())
    }

    fn start(&self) -> Point {
        self.path
            .elements()
            .first()
            .and_then(PathEl::end_point)
            .unwrap_or_default()
    }

    fn accuracy(&self) -> f64 {
        (self.bbox().size().max_side() * LENGTH_ACCURACY).max(1e-12)
    }

    fn measures(&self) -> &[(f64, PathSeg)] {
        self.measures.get_or_init(|| {
            let mut total = 0.0;
            let mut measures = Vec::new();
            for segment in self.path.segments() {
                total += segment.arclen(self.accuracy());
                measures.push((total, segment));
            }
            measures
        })
    }
}

/// A rectangle with elliptical corners, which are given clockwise from the top left.
#[derive(Clone, Copy, PartialEq)]
pub struct RoundedBox {
    pub rect: Rect,
    radii: [Vec2; 4],
}

impl RoundedBox {
    /// Corners that would overlap all shrink alike (CSS Backgrounds 3 §4.5).
    pub fn new(rect: Rect, radii: [Vec2; 4]) -> Self {
        let radii = radii.map(|radii| {
            if radii.x > 0.0 && radii.y > 0.0 {
                radii
            } else {
                Vec2::ZERO
            }
        });

        let [a, b, c, d] = radii;
        let fit_across = rect.width() / (a.x + b.x).max(c.x + d.x);
        let fit_down = rect.height() / (a.y + d.y).max(b.y + c.y);
        let fit = fit_across.min(fit_down).min(1.0);
        Self {
            rect,
            radii: radii.map(|radius| radius * fit),
        }
    }

    pub fn square(rect: Rect) -> Self {
        Self::new(rect, [Vec2::ZERO; 4])
    }

    pub fn is_square(&self) -> bool {
        self.radii == [Vec2::ZERO; 4]
    }

    /// The radii shrink or grow with it, but a square corner stays square (§4.2).
    pub fn inset(&self, by: Insets) -> Self {
        let [x0, y0] = [self.rect.x0 + by.x0, self.rect.y0 + by.y0];
        let rect = Rect::new(
            x0,
            y0,
            x0.max(self.rect.x1 - by.x1),
            y0.max(self.rect.y1 - by.y1),
        );

        let changes = [
            (by.x0, by.y0),
            (by.x1, by.y0),
            (by.x1, by.y1),
            (by.x0, by.y1),
        ];
        let radii = std::array::from_fn(|corner| match self.radii[corner] {
            Vec2::ZERO => Vec2::ZERO,
            radii => radii - Vec2::from(changes[corner]),
        });
        Self::new(rect, radii)
    }

    pub fn outline(&self) -> Arc<Outline> {
        Outline::rounded_rect(self.rect, self.radii)
    }

    /// The hole winds the other way, so that where the two edges meet their coverage cancels.
    pub fn without(&self, hole: &Self) -> Arc<Outline> {
        let mut path = self.outline().path.clone();
        path.extend(hole.outline().path.reverse_subpaths());
        Outline::new(path)
    }
}

fn lines_through(points: impl IntoIterator<Item = Point>) -> BezPath {
    let mut points = points.into_iter();
    let start = points.next().map(PathEl::MoveTo);
    start
        .into_iter()
        .chain(points.map(PathEl::LineTo))
        .collect()
}

/// A quarter of an ellipse, inside the corner that its tangents make.
fn append_quarter(path: &mut BezPath, from: Point, corner: Point, to: Point) {
    path.curve_to(from.lerp(corner, KAPPA), to.lerp(corner, KAPPA), to);
}

/// An arc that is out of range is a line (SVG 2 §9.5.1). As in browsers, one of no length still has
/// its caps.
pub fn append_arc(path: &mut BezPath, arc: &SvgArc) {
    let is_finite = |arc: &kurbo::Arc| {
        arc.center.is_finite() && arc.radii.is_finite() && arc.sweep_angle.is_finite()
    };

    match kurbo::Arc::from_svg_arc(arc).filter(is_finite) {
        Some(curve) => {
            let tolerance = curve.radii.hypot() * ARC_TOLERANCE;
            curve.to_cubic_beziers(tolerance, |a, b, c| path.curve_to(a, b, c));
        }
        None => path.line_to(arc.to),
    }
}
