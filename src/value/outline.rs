//! Geometry, with its box and its arc length.

use std::sync::{Arc, OnceLock};

use kurbo::{BezPath, ParamCurve, ParamCurveArclen, ParamCurveExtrema, PathEl, PathSeg, Point, Rect, SvgArc, Vec2};

#[derive(Debug)]
pub struct Outline {
    pub path: BezPath,
    measures: OnceLock<Vec<(f64, PathSeg)>>,
    bbox: OnceLock<Rect>,
    is_circle: bool,
}

impl PartialEq for Outline {
    fn eq(&self, other: &Self) -> bool {
        self.path == other.path
    }
}

impl Outline {
    pub fn new(path: BezPath) -> Arc<Self> {
        let path = if path.is_finite() { path } else { BezPath::new() };
        Arc::new(Self { path, measures: OnceLock::new(), bbox: OnceLock::new(), is_circle: false })
    }

    /// For geometry whose box is known without looking at its curves.
    fn with_bbox(path: BezPath, bbox: Rect) -> Arc<Self> {
        Arc::new(Self { path, measures: OnceLock::new(), bbox: bbox.into(), is_circle: false })
    }

    pub fn polyline(points: impl IntoIterator<Item = Point>, closed: bool) -> Arc<Self> {
        let mut points = points.into_iter();
        let mut path: BezPath =
            points.next().map(PathEl::MoveTo).into_iter().chain(points.map(PathEl::LineTo)).collect();
        if closed && !path.elements().is_empty() {
            path.close_path();
        }
        Self::new(path)
    }

    pub fn rect(rect: Rect) -> Arc<Self> {
        rounded_rect(rect, [Vec2::ZERO; 4])
    }

    /// Clockwise from three o'clock, where SVG 2 starts dashes and motion.
    pub fn ellipse(centre: Point, radii: Vec2) -> Arc<Self> {
        let mut path = BezPath::with_capacity(6);
        let (x, y) = (Vec2::new(radii.x, 0.0), Vec2::new(0.0, radii.y));
        path.move_to(centre + x);
        for (from, to) in [(x, y), (y, -x), (-x, -y), (-y, x)] {
            quarter(&mut path, centre + from, centre + from + to, centre + to);
        }
        path.close_path();
        let bbox = Rect::from_points(centre - radii, centre + radii).into();
        Arc::new(Self { path, measures: OnceLock::new(), bbox, is_circle: radii.x == radii.y })
    }

    /// The centre and the radius, if it was made as a circle.
    pub fn circle(&self) -> Option<(Point, f64)> {
        self.is_circle.then(|| (self.bbox().center(), self.bbox().width() / 2.0))
    }

    /// The object bounding box.
    pub fn bbox(&self) -> Rect {
        *self.bbox.get_or_init(|| {
            let boxes = self.path.segments().map(|segment| ParamCurveExtrema::bounding_box(&segment));
            boxes.reduce(|a, b| a.union(b)).unwrap_or_else(|| Rect::from_origin_size(self.start(), (0.0, 0.0)))
        })
    }

    /// Whether it is exactly its bounding box.
    pub fn is_rect(&self) -> bool {
        use PathEl::{ClosePath, LineTo, MoveTo};
        let upright = |a: &Point, b: &Point, c: &Point, d: &Point| a.y == b.y && b.x == c.x && c.y == d.y && d.x == a.x;
        matches!(self.path.elements(), [MoveTo(a), LineTo(b), LineTo(c), LineTo(d), ClosePath] if upright(a, b, c, d) || upright(b, c, d, a))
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
        // A segment of no length has no direction, so the start is taken from the first that has some.
        let index = measures.partition_point(|(end, _)| *end < distance || *end <= 0.0);
        let Some((_, segment)) = measures.get(index) else { return (self.start(), 0.0) };
        let before = index.checked_sub(1).map_or(0.0, |previous| measures[previous].0);
        let t = segment.inv_arclen((distance - before).max(0.0), self.accuracy()).clamp(0.0, 1.0);
        let direction = segment.eval((t + 1e-6).min(1.0)) - segment.eval((t - 1e-6).max(0.0));
        (segment.eval(t), direction.atan2().to_degrees())
    }

    fn start(&self) -> Point {
        self.path.elements().first().and_then(PathEl::end_point).unwrap_or_default()
    }

    fn accuracy(&self) -> f64 {
        (self.bbox().size().max_side() * 1e-7).max(1e-12)
    }

    fn measures(&self) -> &[(f64, PathSeg)] {
        self.measures.get_or_init(|| {
            let mut total = 0.0;
            let measure = |segment: PathSeg| {
                total += segment.arclen(self.accuracy());
                (total, segment)
            };
            self.path.segments().map(measure).collect()
        })
    }
}

/// A rectangle with elliptical corners, given clockwise from the top left.
pub fn rounded_rect(rect: Rect, radii: [Vec2; 4]) -> Arc<Outline> {
    let Rect { x0, y0, x1, y1 } = rect;
    let [a, b, c, d] = radii;
    let square = radii == [Vec2::ZERO; 4];
    let mut path = BezPath::with_capacity(if square { 5 } else { 10 });
    path.move_to((x0 + a.x, y0));
    let corners = [
        ((x1 - b.x, y0), (x1, y0), (x1, y0 + b.y)),
        ((x1, y1 - c.y), (x1, y1), (x1 - c.x, y1)),
        ((x0 + d.x, y1), (x0, y1), (x0, y1 - d.y)),
        ((x0, y0 + a.y), (x0, y0), (x0 + a.x, y0)),
    ];
    for (from, corner, to) in corners.into_iter().take(if square { 3 } else { 4 }) {
        path.line_to(from);
        if from != to {
            quarter(&mut path, from.into(), corner.into(), to.into());
        }
    }
    path.close_path();
    Outline::with_bbox(path, rect)
}

/// A quarter of an ellipse, inside the corner that its tangents make.
fn quarter(path: &mut BezPath, from: Point, corner: Point, to: Point) {
    const KAPPA: f64 = 0.552_284_749_830_793_4;
    path.curve_to(from.lerp(corner, KAPPA), to.lerp(corner, KAPPA), to);
}

pub(super) fn append_arc(path: &mut BezPath, arc: &SvgArc) {
    let sound = |arc: &kurbo::Arc| arc.center.is_finite() && arc.radii.is_finite() && arc.sweep_angle.is_finite();
    match kurbo::Arc::from_svg_arc(arc).filter(sound) {
        // A tolerance in proportion to the radius bounds the number of curves.
        Some(curve) => curve.to_cubic_beziers(curve.radii.hypot() * 1e-4, |a, b, c| path.curve_to(a, b, c)),
        None if arc.from == arc.to => {}
        None => path.line_to(arc.to),
    }
}
