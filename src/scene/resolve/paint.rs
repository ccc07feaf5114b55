//! Colours, gradients and patterns (SVG 2 §13.2 and §14), resolved to the user space of the shape
//! that uses them.

use std::sync::Arc;

use kurbo::{Affine, Circle, Point, Rect, Size};

use super::scope::{ContextPaint, ReferenceTarget, Scope, Surroundings};
use super::template::{LazyBbox, Template, bbox_units};
use crate::css::style::Style;
use crate::css::value::{Attr, CssColor, Keyword, Value};
use crate::css::viewport::{view_box, view_box_transform};
use crate::document::{Element, ElementId, Tag};
use crate::scene::tree::{Gradient, GradientGeometry, Paint, PaintSource, Pattern};

const GRADIENTS: [Tag; 2] = [Tag::LinearGradient, Tag::RadialGradient];

/// The `fill` or the `stroke` of an element.
pub fn resolve_paint(
    scope: &Scope,
    style: &Style,
    attr: Attr,
    bbox: LazyBbox,
    surroundings: &Surroundings,
) -> Option<Paint> {
    let value = style.get(attr);
    let Value::Url(reference) = value else {
        return plain_paint(value, style, surroundings);
    };

    let source = if let Some(element) = scope.find_resource(&reference.url, &GRADIENTS) {
        gradient(scope, element, bbox, surroundings.viewport)
    } else if let Some(element) = scope.find_resource(&reference.url, &[Tag::Pattern]) {
        pattern(scope, element, bbox, surroundings.viewport)
    } else {
        None
    };

    match source {
        Some(source) => Some(Paint::opaque(source)),
        None => plain_paint(reference.fallback.as_ref()?, style, surroundings),
    }
}

/// What a `<use>` or a marked shape passes on.
pub fn resolve_context_paint(
    scope: &Scope,
    style: &Style,
    bbox: Rect,
    surroundings: &Surroundings,
) -> Option<Arc<ContextPaint>> {
    let frame = scope.frame;
    let is_unproved = frame.is_unproved(Attr::Fill) || frame.is_unproved(Attr::Stroke);
    if !frame.document.possible.has_context_paint && !is_unproved {
        return None;
    }

    let paint = |attr| resolve_paint(scope, style, attr, &|| bbox, surroundings);
    Some(Arc::new(ContextPaint {
        fill: paint(Attr::Fill),
        stroke: paint(Attr::Stroke),
    }))
}

/// A paint, for use in coordinates that `by` maps these to.
pub fn transform_paint(paint: &Paint, by: Affine) -> Paint {
    let mut paint = paint.clone();
    let transform = match &mut paint.source {
        PaintSource::Solid(_) => return paint,
        PaintSource::Gradient(gradient) => &mut Arc::make_mut(gradient).transform,
        PaintSource::Pattern(pattern) => &mut Arc::make_mut(pattern).transform,
    };

    *transform = by * *transform;
    paint
}

fn plain_paint(value: &Value, style: &Style, surroundings: &Surroundings) -> Option<Paint> {
    match value {
        Value::Color(color) => Some(Paint::solid(*color)),
        Value::Keyword(Keyword::CurrentColor) => Some(Paint::solid(style.color(Attr::Color))),
        Value::Keyword(Keyword::ContextFill) => surroundings.context_paint.as_ref()?.fill.clone(),
        Value::Keyword(Keyword::ContextStroke) => {
            surroundings.context_paint.as_ref()?.stroke.clone()
        }
        _ => None,
    }
}

fn gradient(
    scope: &Scope,
    element: ElementId,
    bbox: LazyBbox,
    viewport: Size,
) -> Option<PaintSource> {
    let template = Template::resolve(scope, element, &GRADIENTS);
    let stops = stops(scope, &template);
    let coordinates = template.coordinates(Attr::GradientUnits, bbox, viewport)?;

    let transform = coordinates.to_user_space * template.transform(coordinates.size.to_rect());
    let Some(&(_, last_color)) = stops.last().filter(|_| transform.determinant().is_normal())
    else {
        return Some(PaintSource::Solid(CssColor::TRANSPARENT));
    };

    // A gradient with no length is the colour of its last stop (§14.2.2.2 and §14.2.3.1).
    let geometry = gradient_geometry(&template, coordinates.size);
    let has_no_length = match geometry {
        GradientGeometry::Linear { start, end } => start == end,
        GradientGeometry::Radial { outer, .. } => outer.radius <= 0.0,
        GradientGeometry::Sweep { start, end } => start == end,
    };
    if has_no_length || stops.len() == 1 {
        return Some(PaintSource::Solid(last_color));
    }

    Some(PaintSource::Gradient(Arc::new(Gradient {
        geometry,
        stops,
        spread: template
            .get(Attr::SpreadMethod)
            .text()
            .parse()
            .unwrap_or_default(),
        is_linear_rgb: template
            .style()
            .is(Attr::ColorInterpolation, Keyword::LinearRgb),
        transform,
    })))
}

fn gradient_geometry(template: &Template, within: Size) -> GradientGeometry {
    let length = |attr| template.length(attr, within);
    let point = |x, y| Point::new(length(x), length(y));

    if template.tag == Tag::LinearGradient {
        return GradientGeometry::Linear {
            start: point(Attr::X1, Attr::Y1),
            end: point(Attr::X2, Attr::Y2),
        };
    }

    let given_or = |attr, default| {
        if template.style_with(attr).is_some() {
            attr
        } else {
            default
        }
    };
    let focus = point(given_or(Attr::Fx, Attr::Cx), given_or(Attr::Fy, Attr::Cy));
    GradientGeometry::Radial {
        focal: Circle::new(focus, length(Attr::Fr).max(0.0)),
        outer: Circle::new(point(Attr::Cx, Attr::Cy), length(Attr::R)),
    }
}

/// Offsets never go back (§14.2.4.3).
fn stops(scope: &Scope, template: &Template) -> Vec<(f32, CssColor)> {
    let is_stop = |element: &Element| element.tag() == Tag::Stop;
    let Some(parent) = template.element_with_child(scope, is_stop) else {
        return Vec::new();
    };

    let dom = scope.dom();
    let mut stops = Vec::new();
    let mut offset = 0.0;
    for stop in dom[parent].children().filter(|&child| is_stop(&dom[child])) {
        let style = scope.style_of(stop);
        offset = (style.number(Attr::Offset) as f32).clamp(offset, 1.0);
        stops.push((
            offset,
            style
                .color(Attr::StopColor)
                .faded(style.number(Attr::StopOpacity)),
        ));
    }
    stops
}

fn pattern(
    scope: &Scope,
    element: ElementId,
    bbox: LazyBbox,
    viewport: Size,
) -> Option<PaintSource> {
    let template = Template::resolve(scope, element, &[Tag::Pattern]);
    let tile = template.region(Attr::PatternUnits, bbox, viewport)?;

    let parent = template.element_with_child(scope, Element::is_rendered)?;
    let content = scope.content_of(ReferenceTarget::ChildrenOf(parent), viewport)?;
    let content_transform = match view_box(&template.get(Attr::ViewBox)) {
        Some(view) => view_box_transform(
            view,
            tile.size().to_rect(),
            template.get(Attr::PreserveAspectRatio).text(),
        ),
        None if template.uses_bbox(Attr::PatternContentUnits) => {
            bbox_units(bbox().size().to_rect())?
        }
        None => Affine::IDENTITY,
    };

    // CSS Transforms 1 §7.4. Without an origin, browsers keep turning a pattern about that of user
    // space.
    let has_origin = template.style().specified(Attr::TransformOrigin).is_some();
    let reference_box = if has_origin && template.uses_bbox(Attr::PatternUnits) {
        bbox()
    } else {
        viewport.to_rect()
    };
    let transform = template.transform(reference_box) * Affine::translate(tile.origin().to_vec2());
    if !transform.determinant().is_normal() {
        return None;
    }

    Some(PaintSource::Pattern(Arc::new(Pattern {
        content,
        content_transform,
        tile_size: tile.size(),
        transform,
    })))
}
