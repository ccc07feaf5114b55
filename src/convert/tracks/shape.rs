//! A shape of the scene as a figure.

use std::sync::Arc;

use kurbo::{Affine, BezPath, PathEl, Point, QuadBez};

use super::figure::{
    Figure, FigureBody, FigureKind, FlatPaint, PaintArea, Quantity, Verb, largest_stretch,
};
use super::gradient::flatten_gradient;
use crate::base::limits;
use crate::css::value::{CssColor, FillRule};
use crate::scene::{Paint, PaintSource, Shape, StrokeStyle};

/// Why a shape can only be a picture.
pub type PictureReason = &'static str;

/// `ctm` leads to the canvas, where a pixel of the viewport has some size.
pub fn shape_body(
    shape: &Shape,
    ctm: Affine,
    pixel_size: f64,
) -> Result<FigureBody, PictureReason> {
    let style = &shape.style;
    let path = &shape.outline.path;
    let stroke = style.stroke.as_ref().zip(style.stroke_style.as_deref());

    let mut paints = Vec::new();
    if let Some(fill) = &style.fill {
        paints.push(painted(shape, fill, PaintArea::Fill(style.fill_rule))?);
    }
    if let Some((paint, stroke)) = stroke {
        let mut own = painted(shape, paint, area_of(stroke))?;
        if own.squash.is_some() || stroke.is_non_scaling && !is_even(ctm) {
            own = painted(shape, paint, PaintArea::Fill(FillRule::NonZero))?;
            own.other_path = Some(stroke_area(shape, ctm, pixel_size)?);
        } else if stroke.is_non_scaling {
            own.add_lengths(stroke, pixel_size / largest_stretch(ctm).max(1e-9));
        } else {
            own.add_lengths(stroke, 1.0);
        }
        paints.insert(
            if style.paints_stroke_first {
                0
            } else {
                paints.len()
            },
            own,
        );
    }

    let shares_path = |it: &PaintInMaking| it.squash.is_none() && it.other_path.is_none();
    let mut body = if paints.iter().all(shares_path) {
        path_body(
            path,
            paints.into_iter().map(PaintInMaking::figure).collect(),
        )
    } else {
        let parts = paints.into_iter().map(|paint| paint.on_own_path(path));
        FigureBody::holding(FigureKind::Group, parts.collect())
    };

    // A shape that is not painted now may be later, and its motion is measured all along.
    let bleed = f64::from(shape.summary.bleed) * pixel_size / largest_stretch(ctm).max(1e-9);
    let bounds = shape.summary.bounds.unwrap_or(shape.outline.bbox());
    body.bounds = Some(bounds.inflate(bleed, bleed));
    body.follows_ctm = stroke.is_some_and(|(_, stroke)| stroke.is_non_scaling);
    Ok(body)
}

/// What a shape's stroke covers. The painter then names the limit, if that is what stops it.
pub fn stroke_area(
    shape: &Shape,
    ctm: Affine,
    pixel_size: f64,
) -> Result<Arc<BezPath>, PictureReason> {
    let area = shape.stroke_area(ctm, pixel_size, |count| limits::DASHES.allows(count));
    area.ok_or("has too many dashes")
}

/// An opaque shape, for a matte.
pub fn silhouette(path: &BezPath, rule: FillRule) -> FigureBody {
    let kind = FigureKind::Paint(PaintArea::Fill(rule), FlatPaint::Solid);
    let mut paint = FigureBody::leaf(kind, None);
    paint.values.push(color_value(CssColor::BLACK));
    path_body(path, vec![Figure::of(paint)])
}

fn path_body(path: &BezPath, paints: Vec<Figure>) -> FigureBody {
    let mut verbs = Vec::with_capacity(path.elements().len());
    let mut numbers = Vec::new();
    let [mut start, mut last] = [Point::ZERO; 2];

    for element in path.elements() {
        // After a subpath is closed, the next starts where that did, whether or not it says so.
        if verbs.last() == Some(&Verb::Close) && !matches!(element, PathEl::MoveTo(_)) {
            verbs.push(Verb::Move);
            numbers.extend([start.x, start.y]);
        }

        let (verb, points): (Verb, &[Point]) = match *element {
            PathEl::MoveTo(point) => (Verb::Move, &[point]),
            PathEl::LineTo(point) => (Verb::Line, &[point]),
            PathEl::QuadTo(control, end) => {
                let cubic = QuadBez::new(last, control, end).raise();
                (Verb::Curve, &[cubic.p1, cubic.p2, end])
            }
            PathEl::CurveTo(first, second, end) => (Verb::Curve, &[first, second, end]),
            PathEl::ClosePath => (Verb::Close, &[]),
        };
        verbs.push(verb);
        numbers.extend(points.iter().flat_map(|point| [point.x, point.y]));

        last = points.last().copied().unwrap_or(start);
        if verb == Verb::Move {
            start = last;
        }
    }

    FigureBody {
        values: vec![(Quantity::Outline, numbers)],
        bounds: Some(path.control_box()),
        ..FigureBody::holding(FigureKind::Shape(verbs.into()), paints)
    }
}

struct PaintInMaking {
    body: FigureBody,
    opacity: f64,
    /// As a `FlatGradient` has it.
    squash: Option<Affine>,
    /// What it fills, if that is the area of a stroke.
    other_path: Option<Arc<BezPath>>,
}

fn painted(shape: &Shape, paint: &Paint, area: PaintArea) -> Result<PaintInMaking, PictureReason> {
    let mut opacity = paint.opacity;
    let (kind, values, squash) = match &paint.source {
        PaintSource::Solid(color) => {
            opacity *= color.alpha();
            (FlatPaint::Solid, vec![color_value(*color)], None)
        }
        PaintSource::Gradient(gradient) => {
            let flat = flatten_gradient(gradient, shape.summary.bounds.unwrap_or_default());
            let flat = flat.ok_or("has a kind of gradient that players lack")?;
            (flat.kind, flat.values, flat.squash)
        }
        PaintSource::Pattern(_) => return Err("has a pattern"),
    };

    Ok(PaintInMaking {
        body: FigureBody {
            values,
            ..FigureBody::leaf(FigureKind::Paint(area, kind), None)
        },
        opacity: opacity.into(),
        squash,
        other_path: None,
    })
}

impl PaintInMaking {
    fn add_lengths(&mut self, stroke: &StrokeStyle, scale: f64) {
        let values = &mut self.body.values;
        values.push((Quantity::Width, vec![stroke.width * scale]));
        values.push((Quantity::MiterLimit, vec![stroke.miter_limit]));

        if !stroke.dashes.is_empty() {
            let lengths = stroke.dashes.iter().map(|it| f64::from(*it) * scale);
            values.push((Quantity::Dashes, lengths.collect()));
            values.push((Quantity::DashOffset, vec![stroke.dash_offset * scale]));
        }
    }

    fn figure(self) -> Figure {
        Figure {
            opacity: self.opacity,
            ..Figure::of(self.body)
        }
    }

    fn on_own_path(self, outline: &BezPath) -> Figure {
        let transform = self.squash.unwrap_or_default();
        let path = transform.inverse() * self.other_path.as_deref().unwrap_or(outline);
        Figure {
            transform,
            ..Figure::of(path_body(&path, vec![self.figure()]))
        }
    }
}

fn area_of(stroke: &StrokeStyle) -> PaintArea {
    PaintArea::Stroke {
        cap: stroke.cap,
        join: stroke.join,
        dash_count: stroke.dashes.len(),
    }
}

fn color_value(color: CssColor) -> (Quantity, Vec<f64>) {
    let channels = color.clamped_channels().map(f64::from);
    (Quantity::Color, channels[..3].to_vec())
}

/// Whether a matrix scales every direction alike.
fn is_even(matrix: Affine) -> bool {
    let area_if_even = largest_stretch(matrix).powi(2);
    area_if_even - matrix.determinant().abs() <= 1e-6 * area_if_even
}
