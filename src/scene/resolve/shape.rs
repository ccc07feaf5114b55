//! A shape element, with its fill, its stroke and its markers (SVG 2 §13).

use kurbo::Size;
use resvg::tiny_skia::{LineCap, LineJoin};

use super::copies::SharedGeometry;
use super::markers::resolve_markers;
use super::paint::resolve_paint;
use super::pointer::pointer_targets;
use super::scope::{Scope, Surroundings};
use super::template::LazyBbox;
use crate::css::shapes::shape_outline;
use crate::css::style::{PercentageBasis, Style};
use crate::css::value::{Attr, CssColor, Keyword};
use crate::document::Tag;
use crate::geometry::outline::Outline;
use crate::scene::tree::{
    Content, Node, Paint, PaintSource, PointerTargets, ShapeStyle, StrokeStyle,
};

#[derive(Clone, Copy, PartialEq, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
enum ShapeLayer {
    Fill,
    Stroke,
    Markers,
}

pub fn resolve_shape(
    scope: &Scope,
    tag: Tag,
    style: &Style,
    surroundings: &Surroundings,
) -> Option<Content> {
    let outline = shape_outline(tag, style, surroundings.viewport)?;
    let outline = scope.share(outline, SharedGeometry::outline)?;
    let shape_style = resolve_shape_style(
        scope,
        style,
        Some(&outline),
        &|| outline.bbox(),
        surroundings,
    );

    let stroke_cache = match &shape_style.stroke_style {
        Some(stroke) => scope.share(None, |shared, element, _| {
            shared.stroke(element, &outline, stroke).map(Some)
        })?,
        None => None,
    };

    let is_markable = matches!(tag, Tag::Path | Tag::Line | Tag::Polyline | Tag::Polygon)
        && !surroundings.in_clip_path;
    let markers = if is_markable {
        resolve_markers(scope, &outline, style, surroundings)
    } else {
        None
    };
    if markers.is_none() {
        return Some(Content::shape_sharing(outline, shape_style, stroke_cache));
    }

    // The markers may come between the fill and the stroke.
    let layers = paint_order(style).map(|layer| match layer {
        ShapeLayer::Fill => Content::shape(
            outline.clone(),
            ShapeStyle {
                stroke: None,
                ..shape_style.clone()
            },
        ),
        ShapeLayer::Stroke => Content::shape_sharing(
            outline.clone(),
            ShapeStyle {
                fill: None,
                ..shape_style.clone()
            },
            stroke_cache.clone(),
        ),
        ShapeLayer::Markers => Content::boxed(outline.bbox(), false, markers.clone()),
    });
    Some(Content::group(layers.map(Node::of).into()))
}

/// Text has no `outline`.
pub fn resolve_shape_style(
    scope: &Scope,
    style: &Style,
    outline: Option<&Outline>,
    bbox: LazyBbox,
    surroundings: &Surroundings,
) -> ShapeStyle {
    let is_visible = style.is_visible();
    let has_crisp_edges = outline.is_some()
        && matches!(
            style.keyword(Attr::ShapeRendering),
            Keyword::CrispEdgesOfShapes | Keyword::OptimizeSpeed
        );

    // Only the raw geometry clips (CSS Masking 1 §6.1).
    if surroundings.in_clip_path {
        return ShapeStyle {
            fill: is_visible.then(|| Paint::solid(CssColor::BLACK)),
            fill_rule: style.choice(Attr::ClipRule),
            has_crisp_edges,
            pointer_targets: PointerTargets {
                fill: is_visible,
                ..PointerTargets::default()
            },
            ..ShapeStyle::default()
        };
    }

    let is_filled = !style.is(Attr::Fill, Keyword::None);
    let is_stroked = !style.is(Attr::Stroke, Keyword::None);
    let pointer_targets = pointer_targets(style, is_filled, is_stroked);
    let stroke_style = if is_stroked || pointer_targets.stroke {
        stroke_style(style, surroundings.viewport, outline)
    } else {
        None
    };

    let paint = |attr, opacity_attr| {
        let opacity = style.number(opacity_attr).min(1.0);
        let source = (is_visible && opacity > 0.0)
            .then(|| resolve_paint(scope, style, attr, bbox, surroundings))??
            .source;

        let is_clear = matches!(source, PaintSource::Solid(color) if color.alpha() == 0.0);
        (!is_clear).then_some(Paint {
            source,
            opacity: opacity as f32,
        })
    };

    let mut painted = paint_order(style)
        .into_iter()
        .filter(|layer| *layer != ShapeLayer::Markers);
    ShapeStyle {
        fill: paint(Attr::Fill, Attr::FillOpacity),
        fill_rule: style.choice(Attr::FillRule),
        stroke: stroke_style
            .as_ref()
            .and_then(|_| paint(Attr::Stroke, Attr::StrokeOpacity)),
        stroke_style: stroke_style.map(Box::new),
        paints_stroke_first: painted.next() == Some(ShapeLayer::Stroke),
        has_crisp_edges,
        pointer_targets,
    }
}

/// What `paint-order` names comes first, and the rest keep their usual order (§13.8).
fn paint_order(style: &Style) -> [ShapeLayer; 3] {
    let mut layers = [ShapeLayer::Fill, ShapeLayer::Stroke, ShapeLayer::Markers];

    let order = style.text(Attr::PaintOrder);
    if order != "normal" {
        layers.sort_by_key(|layer| order.find(<&str>::from(layer)).unwrap_or(usize::MAX));
    }
    layers
}

fn stroke_style(style: &Style, viewport: Size, outline: Option<&Outline>) -> Option<StrokeStyle> {
    let width = style
        .length(Attr::StrokeWidth, viewport)
        .filter(|width| *width > 0.0)?;

    let cap = match style.keyword(Attr::StrokeLinecap) {
        Keyword::Round => LineCap::Round,
        Keyword::Square => LineCap::Square,
        _ => LineCap::Butt,
    };
    let join = match style.keyword(Attr::StrokeLinejoin) {
        Keyword::Round => LineJoin::Round,
        Keyword::Bevel => LineJoin::Bevel,
        _ => LineJoin::Miter,
    };

    let scale = dash_scale(style, outline).unwrap_or(1.0);
    let scale = if scale.is_finite() { scale } else { 0.0 };
    Some(StrokeStyle {
        width,
        cap,
        join,
        miter_limit: style.number(Attr::StrokeMiterlimit).max(1.0),
        dashes: dashes(style, viewport, scale),
        dash_offset: style
            .length(Attr::StrokeDashoffset, viewport)
            .unwrap_or(0.0)
            * scale,
        is_non_scaling: style.is(Attr::VectorEffect, Keyword::NonScalingStroke),
    })
}

/// Dashes are measured along the length that `pathLength` claims (§9.6.1). If that is 0 they are
/// endless, and the stroke is solid.
fn dash_scale(style: &Style, outline: Option<&Outline>) -> Option<f64> {
    let claimed = style.specified(Attr::PathLength)?.number()?;
    let outline = outline?;

    let is_dashed = !style.get(Attr::StrokeDasharray).lengths().is_empty();
    (is_dashed && claimed >= 0.0).then(|| outline.length() / claimed)
}

/// An odd list is repeated, and one that adds up to nothing is no dashes (§13.5.6).
fn dashes(style: &Style, viewport: Size, scale: f64) -> Vec<f32> {
    let basis = PercentageBasis::NormalizedDiagonal.extent(viewport);
    let lengths = style.get(Attr::StrokeDasharray).lengths().iter();
    let mut dashes: Vec<f32> = lengths
        .map(|length| (length.of(basis).max(0.0) * scale) as f32)
        .collect();

    if !dashes.len().is_multiple_of(2) {
        dashes.extend_from_within(..);
    }
    if !dashes.iter().sum::<f32>().is_normal() {
        dashes.clear();
    }
    dashes
}
