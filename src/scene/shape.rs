//! Shapes: geometry with its fill and its stroke.

use std::sync::{Arc, Mutex, PoisonError};

use kurbo::{Affine, BezPath, PathEl, Point, Rect, Shape as _, Size};
use resvg::tiny_skia::{self, LineCap, LineJoin, PathSegment};

use super::instance::{Context, Trail};
use super::node::Summary;
use super::resolver::Pass;
use super::{Content, Node, Paint};
use crate::style::{Axis, Style, outline};
use crate::timing::Span;
use crate::value::{Attr, Color, Outline};

pub struct Shape {
    pub outline: Arc<Outline>,
    pub look: Look,
    pub summary: Summary,
    /// The stroke's outline, and the power of two that it is accurate at.
    stroked: Mutex<Option<(i32, Arc<BezPath>)>>,
}

/// How a shape is drawn and hit, whatever its geometry.
#[derive(Clone, Default)]
pub struct Look {
    pub fill: Option<Paint>,
    pub even_odd: bool,
    pub stroke: Option<Paint>,
    /// There may be a pen with no stroke, for the box and the pointer.
    pub pen: Option<Box<Pen>>,
    pub stroke_first: bool,
    pub crisp: bool,
    pub targets: Targets,
}

#[derive(Clone)]
pub struct Pen {
    pub width: f64,
    pub cap: LineCap,
    pub join: LineJoin,
    pub miter_limit: f64,
    /// Of even length.
    pub dashes: Vec<f32>,
    pub dash_offset: f64,
    /// `vector-effect: non-scaling-stroke`.
    pub non_scaling: bool,
}

/// Which parts take the pointer.
#[derive(Clone, Copy, Default)]
pub struct Targets {
    pub fill: bool,
    pub stroke: bool,
    pub bbox: bool,
}

impl Targets {
    pub(super) fn of(style: &Style, filled: bool, stroked: bool) -> Self {
        let (keyword, visible) = (style.keyword(Attr::PointerEvents), style.keyword(Attr::Visibility) == "visible");
        let (fill, stroke) = match keyword {
            _ if !visible && (keyword == "auto" || keyword.starts_with("visible")) => (false, false),
            "auto" | "visiblePainted" | "painted" => (filled, stroked),
            "visibleFill" | "fill" => (true, false),
            "visibleStroke" | "stroke" => (false, true),
            "visible" | "all" => (true, true),
            _ => (false, false),
        };
        Self { fill, stroke, bbox: keyword == "bounding-box" }
    }

    pub(super) fn any(self) -> bool {
        self.fill || self.stroke || self.bbox
    }
}

impl Look {
    pub fn filled(paint: Paint, even_odd: bool) -> Self {
        Self { fill: Some(paint), even_odd, ..Self::default() }
    }
}

impl Pen {
    fn of(style: &Style, viewport: Size, outline: Option<&Outline>) -> Option<Self> {
        let width = style.length(Attr::StrokeWidth, viewport).filter(|width| *width > 0.0)?;
        let lengths = style.get(Attr::StrokeDasharray).lengths();
        let claimed =
            style.specified(Attr::PathLength).and_then(|length| length.number()).filter(|length| *length > 0.0);
        let scale = claimed
            .zip(outline)
            .filter(|_| !lengths.is_empty())
            .map_or(1.0, |(claimed, outline)| outline.length() / claimed);
        let whole = Axis::Diagonal.extent(viewport);
        let count = lengths.len() * (1 + lengths.len() % 2);
        let mut dashes: Vec<f32> =
            lengths.iter().cycle().take(count).map(|length| (length.of(whole).max(0.0) * scale) as f32).collect();
        if !dashes.iter().sum::<f32>().is_normal() {
            dashes.clear();
        }
        Some(Self {
            width,
            cap: match style.keyword(Attr::StrokeLinecap) {
                "round" => LineCap::Round,
                "square" => LineCap::Square,
                _ => LineCap::Butt,
            },
            join: match style.keyword(Attr::StrokeLinejoin) {
                "round" => LineJoin::Round,
                "bevel" => LineJoin::Bevel,
                _ => LineJoin::Miter,
            },
            miter_limit: style.number(Attr::StrokeMiterlimit).max(1.0),
            dashes,
            dash_offset: style.length(Attr::StrokeDashoffset, viewport).unwrap_or(0.0) * scale,
            non_scaling: style.keyword(Attr::VectorEffect) == "non-scaling-stroke",
        })
    }

    /// How far the stroke may be from the path.
    pub(super) fn reach(&self) -> f64 {
        let corner = if self.join == LineJoin::Miter { self.miter_limit } else { 1.0 };
        self.width / 2.0 * corner.max(if self.cap == LineCap::Square { std::f64::consts::SQRT_2 } else { 1.0 })
    }

    /// The area that the pen covers along a path, accurate when it is enlarged `scale` times.
    /// tiny-skia's stroker is Skia's, so dots, cusps and dashes come out as they do in Chromium.
    pub fn outline(&self, path: &BezPath, scale: f64) -> BezPath {
        // Asked for more than 32-bit coordinates can give, the stroker would divide each curve without end.
        let hull = path.control_box();
        let extent = self.width + hull.x0.abs().max(hull.x1.abs()).max(hull.y0.abs()).max(hull.y1.abs());
        let (width, miter_limit, scale) = (self.width as f32, self.miter_limit as f32, scale.min(1e6 / extent) as f32);
        let stroke = tiny_skia::Stroke { width, miter_limit, line_cap: self.cap, line_join: self.join, dash: None };
        let stroked = || {
            let mut path = to_skia(path)?;
            if let Some(dash) = tiny_skia::StrokeDash::new(self.dashes.clone(), self.dash_offset as f32) {
                path = path.dash(&dash, scale)?;
            }
            path.stroke(&stroke, scale)
        };
        stroked().map(|path| from_skia(&path)).unwrap_or_default()
    }
}

impl Shape {
    pub fn content(outline: Arc<Outline>, look: Look) -> Content {
        let mut summary = Summary::of(look.fill.as_ref().map(|_| outline.bbox()));
        if let (Some(_), Some(pen)) = (&look.stroke, &look.pen) {
            let reach = if pen.non_scaling { 0.0 } else { pen.reach() };
            summary.bounds = Some(outline.bbox().inflate(reach, reach));
            summary.bleed = (pen.reach() - reach) as f32;
            if !pen.dashes.is_empty() {
                let cycles = rough_length(&outline.path) / f64::from(pen.dashes.iter().sum::<f32>());
                summary.dashes = (cycles * (pen.dashes.len() / 2) as f64) as u32;
            }
        }
        look.fill.iter().chain(&look.stroke).for_each(|paint| paint.charge(&mut summary));
        Content::Shape(Arc::new(Self { outline, look, summary, stroked: Mutex::new(None) }))
    }

    /// The outline of a stroke that scales, for drawing through `ctm`.
    pub fn stroke_outline(&self, ctm: Affine) -> Option<Arc<BezPath>> {
        let pen = self.look.pen.as_ref()?;
        let [a, b, c, d, ..] = ctm.as_coeffs();
        let level = (a.hypot(b).max(c.hypot(d)).log2().ceil() as i32).clamp(-12, 16) + 1;
        let mut stroked = self.stroked.lock().unwrap_or_else(PoisonError::into_inner);
        if stroked.as_ref().is_none_or(|(known, _)| *known != level) {
            *stroked = Some((level, Arc::new(pen.outline(&self.outline.path, f64::from(level).exp2()))));
        }
        stroked.as_ref().map(|(_, path)| path.clone())
    }

    /// The area of the stroke in the shape's own coordinates. `pixel` is the size of a viewport pixel after `ctm`.
    pub fn stroke_area(&self, ctm: Affine, pixel: f64) -> Option<Arc<BezPath>> {
        let pen = self.look.pen.as_ref()?;
        if !pen.non_scaling {
            return self.stroke_outline(ctm);
        }
        let to_viewport = Affine::scale(1.0 / pixel) * ctm;
        let path = to_viewport * &self.outline.path;
        // Its dashes are measured in the viewport, so only now can they be counted.
        let cycles = rough_length(&path) / f64::from(pen.dashes.iter().sum::<f32>());
        let countable = pen.dashes.is_empty() || crate::limits::DASHES.allows(cycles as usize * pen.dashes.len() * 8);
        let pen = if countable { pen } else { &Pen { dashes: Vec::new(), ..Pen::clone(pen) } };
        Some(Arc::new(to_viewport.inverse() * pen.outline(&path, 2.0 * pixel)))
    }

    pub(super) fn stroke_bbox(&self) -> Rect {
        let pen = self
            .look
            .pen
            .as_ref()
            .filter(|pen| !pen.non_scaling)
            .map(|pen| Pen { dashes: Vec::new(), ..Pen::clone(pen) });
        let stroked = pen.map(|pen| pen.outline(&self.outline.path, 8.0)).filter(|path| !path.is_empty());
        stroked.map_or(self.outline.bbox(), |path| path.bounding_box().union(self.outline.bbox()))
    }
}

/// The length of the control polygon, which is at least that of the path.
fn rough_length(path: &BezPath) -> f64 {
    path.segments()
        .map(|segment| segment.to_cubic())
        .map(|c| c.p0.distance(c.p1) + c.p1.distance(c.p2) + c.p2.distance(c.p3))
        .sum()
}

fn to_skia(path: &BezPath) -> Option<tiny_skia::Path> {
    let mut builder = tiny_skia::PathBuilder::with_capacity(path.elements().len(), path.elements().len() * 3);
    for element in path.elements() {
        match *element {
            PathEl::MoveTo(p) => builder.move_to(p.x as f32, p.y as f32),
            PathEl::LineTo(p) => builder.line_to(p.x as f32, p.y as f32),
            PathEl::QuadTo(c, p) => builder.quad_to(c.x as f32, c.y as f32, p.x as f32, p.y as f32),
            PathEl::CurveTo(b, c, p) => {
                builder.cubic_to(b.x as f32, b.y as f32, c.x as f32, c.y as f32, p.x as f32, p.y as f32)
            }
            PathEl::ClosePath => builder.close(),
        }
    }
    builder.finish()
}

pub(super) fn from_skia(path: &tiny_skia::Path) -> BezPath {
    let point = |p: tiny_skia::Point| Point::new(p.x.into(), p.y.into());
    let element = |segment| match segment {
        PathSegment::MoveTo(p) => PathEl::MoveTo(point(p)),
        PathSegment::LineTo(p) => PathEl::LineTo(point(p)),
        PathSegment::QuadTo(c, p) => PathEl::QuadTo(point(c), point(p)),
        PathSegment::CubicTo(b, c, p) => PathEl::CurveTo(point(b), point(c), point(p)),
        PathSegment::Close => PathEl::ClosePath,
    };
    path.segments().map(element).collect()
}

/// Where `fill`, `stroke` and `markers` come in `paint-order`.
pub(super) fn paint_order(style: &Style) -> [usize; 3] {
    let order = style.keyword(Attr::PaintOrder);
    [("fill", 100), ("stroke", 101), ("markers", 102)].map(|(name, unnamed)| order.find(name).unwrap_or(unnamed))
}

impl Pass<'_> {
    pub(super) fn shape(
        &self,
        tag: &str,
        style: &Style,
        context: &Context,
        trail: &Trail,
        span: &mut Span,
    ) -> Option<Content> {
        let outline = outline(tag, style, context.viewport)?;
        let look = self.look(style, Some(&outline), &|| outline.bbox(), context, trail, span);
        let marked = matches!(tag, "path" | "line" | "polyline" | "polygon") && !context.in_clip;
        let Some(markers) = marked.then(|| self.markers(&outline, style, context, trail, span)).flatten() else {
            return Some(Shape::content(outline, look));
        };
        let node = |look| Node::new(Affine::IDENTITY, Shape::content(outline.clone(), look)).finish();
        let [fill, stroke, marks] = paint_order(style);
        let mut parts = [
            (fill, node(Look { stroke: None, ..look.clone() })),
            (stroke, node(Look { fill: None, ..look })),
            (marks, Node::new(Affine::IDENTITY, Content::boxed(outline.bbox(), false, Some(markers))).finish()),
        ];
        parts.sort_by_key(|(order, _)| *order);
        Some(Content::group(parts.into_iter().map(|(_, node)| node).collect()))
    }

    pub(super) fn look(
        &self,
        style: &Style,
        outline: Option<&Outline>,
        bbox: &dyn Fn() -> Rect,
        context: &Context,
        trail: &Trail,
        span: &mut Span,
    ) -> Look {
        let visible = style.keyword(Attr::Visibility) == "visible";
        let crisp = matches!(style.keyword(Attr::ShapeRendering), "crispEdges" | "optimizeSpeed") && outline.is_some();
        if context.in_clip {
            let (fill, targets) =
                (visible.then(|| Paint::solid(Color::BLACK)), Targets { fill: visible, ..Targets::default() });
            return Look {
                fill,
                even_odd: style.keyword(Attr::ClipRule) == "evenodd",
                crisp,
                targets,
                ..Look::default()
            };
        }
        let [filled, stroked] = [Attr::Fill, Attr::Stroke].map(|attr| style.keyword(attr) != "none");
        let targets = Targets::of(style, filled, stroked);
        let pen =
            (stroked || targets.stroke).then(|| Pen::of(style, context.viewport, outline).map(Box::new)).flatten();
        let mut paint = |attr, opacity, wanted: bool| {
            let opacity = style.number(opacity).min(1.0);
            (wanted && visible && opacity > 0.0)
                .then(|| self.paint(style, attr, bbox, context, trail, span))??
                .faded(opacity)
        };
        let [fill_order, stroke_order, _] = paint_order(style);
        Look {
            fill: paint(Attr::Fill, Attr::FillOpacity, filled),
            even_odd: style.keyword(Attr::FillRule) == "evenodd",
            stroke: paint(Attr::Stroke, Attr::StrokeOpacity, pen.is_some()),
            pen,
            stroke_first: stroke_order < fill_order,
            crisp,
            targets,
        }
    }
}
