//! Puts one shape on the pixel grid.

use std::num::NonZeroU64;

use kurbo::Affine;

use super::brush::Brush;
use super::context::PaintContext;
use super::display_list::{ItemKind, LazySmallShape, ShapeItem};
use super::small_shape::small_shape_bounds;
use super::trim::is_enormous;
use crate::scene::Shape;

/// `earlier` is what the item showed before.
pub fn shape_item(
    shape: &Shape,
    ctm: Affine,
    opacity: f32,
    earlier: &ItemKind,
    context: PaintContext,
) -> ShapeItem {
    let style = &shape.style;
    let brush = |paint| Brush::of(paint, opacity, ctm, context);
    let stroke_area =
        || shape.stroke_area(ctm, context.pixel_size, |count| context.allow_dashes(count));

    let stroke = style.stroke.as_ref().and_then(brush);
    let stroke = stroke.and_then(|brush| Some((stroke_area()?, brush)));
    let stroke_segments = stroke.as_ref().map_or(0, |(area, _)| area.elements().len());
    context.count_segments(shape.outline.path.elements().len() + stroke_segments);

    let mut item = ShapeItem {
        outline: shape.outline.clone(),
        ctm,
        fill: style.fill.as_ref().and_then(brush),
        fill_rule: style.fill_rule,
        stroke,
        paints_stroke_first: style.paints_stroke_first,
        has_crisp_edges: style.has_crisp_edges,
        is_enormous: is_enormous(context.pixel_bounds(
            shape.summary.bounds,
            ctm,
            shape.summary.bleed,
        )),
        small_shape: small_shape_bounds(shape, ctm)
            .map(|bounds| LazySmallShape::at(bounds.origin().to_vec2())),
        geometry_version: None,
    };

    let new_version = || NonZeroU64::new(context.new_version());
    item.geometry_version = match earlier {
        ItemKind::Shape(earlier) if !item.has_geometry_of(earlier) => None,
        ItemKind::Shape(earlier) => earlier.geometry_version.or_else(new_version),
        _ => new_version(),
    };
    item
}
