//! An element's transformation matrix and perspective matrix (CSS Transforms 1 §3, and Motion Path
//! 1).

use glam::{DMat4, DVec3};
use kurbo::{Affine, Point, Rect, Size};

use super::scope::Scope;
use crate::css::shapes::shape_outline;
use crate::css::style::Style;
use crate::css::value::{Attr, Keyword, Value};
use crate::geometry::transform::{TransformFunction, about, from_affine, to_affine};

const PROPERTIES: [Attr; 6] = [
    Attr::Transform,
    Attr::Motion,
    Attr::Translate,
    Attr::Rotate,
    Attr::Scale,
    Attr::OffsetPath,
];

pub fn is_transformed(style: &Style) -> bool {
    PROPERTIES
        .iter()
        .any(|attr| style.specified(*attr).is_some())
}

/// CSS Transforms 2 §6. `<animateMotion>` comes on top of it all.
pub fn transformation_matrix(
    scope: &Scope,
    style: &Style,
    reference_box: Rect,
    viewport: Size,
) -> DMat4 {
    let matrix_of = |attr| {
        Some(
            style
                .specified(attr)?
                .transform()?
                .matrix(reference_box.size()),
        )
    };
    let offset = offset_transform(scope, style, reference_box, viewport);

    let individual = [Attr::Translate, Attr::Rotate, Attr::Scale]
        .into_iter()
        .filter_map(matrix_of);
    let parts = individual
        .chain(offset.map(from_affine))
        .chain(matrix_of(Attr::Transform));
    let matrix = match parts.reduce(|a, b| a * b) {
        Some(product) => about(transform_origin(style, reference_box), product),
        None => DMat4::IDENTITY,
    };

    matrix_of(Attr::Motion).map_or(matrix, |motion| motion * matrix)
}

/// The transform of a paint server or a clip path, where a list with a 3D function is ignored (2012
/// draft, §7.5).
pub fn planar_matrix(style: &Style, reference_box: Rect) -> Affine {
    let own = match style.get(Attr::Transform).transform() {
        Some(list) if !list.is_3d() => about(
            transform_origin(style, reference_box),
            list.matrix(reference_box.size()),
        ),
        _ => DMat4::IDENTITY,
    };

    let motion = style.get(Attr::Motion).transform();
    to_affine(&(motion.map_or(DMat4::IDENTITY, |list| list.matrix(Size::ZERO)) * own))
}

/// The matrix that the `perspective` property applies to an element's children (2012 draft, §5.1).
pub fn perspective_matrix(style: &Style, reference_box: impl FnOnce() -> Rect) -> Option<DMat4> {
    let distance = style.get(Attr::Perspective).length()?.px.max(1.0);
    let origin = position(style.get(Attr::PerspectiveOrigin), reference_box())?;
    Some(about(
        origin,
        TransformFunction::Perspective(1.0 / distance).matrix(Size::ZERO),
    ))
}

pub fn transform_origin(style: &Style, reference_box: Rect) -> DVec3 {
    position(style.get(Attr::TransformOrigin), reference_box).unwrap_or_default()
}

/// Where CSS layout puts the root's box, which is the only element that has one.
pub fn root_offset(style: &Style, viewport: Size) -> DMat4 {
    let mut offset = style
        .point(Attr::MarginLeft, Attr::MarginTop, viewport)
        .to_vec2();

    if matches!(
        style.keyword(Attr::Positioning),
        Keyword::Relative | Keyword::Absolute | Keyword::Fixed
    ) {
        offset += style.point(Attr::Left, Attr::Top, viewport).to_vec2();
    }
    from_affine(Affine::translate(offset))
}

fn position(value: &Value, within: Rect) -> Option<DVec3> {
    let [x, y, depth @ ..] = value.lengths() else {
        return None;
    };
    Some(DVec3::new(
        within.x0 + x.of(within.width()),
        within.y0 + y.of(within.height()),
        depth.first().map_or(0.0, |z| z.px),
    ))
}

/// What puts the anchor on the `offset-path`, as it acts about the transform origin (Motion Path 1
/// §2.7).
fn offset_transform(
    scope: &Scope,
    style: &Style,
    reference_box: Rect,
    viewport: Size,
) -> Option<Affine> {
    let (point, direction) = offset_position(scope, style, viewport)?;
    let degrees = match style.get(Attr::OffsetRotate) {
        Value::Numbers(added) => direction + added[0],
        fixed => fixed.number()?,
    };

    let origin = transform_origin(style, reference_box);
    let anchor = position(style.get(Attr::OffsetAnchor), reference_box).unwrap_or(origin);
    let [origin, anchor] = [origin, anchor].map(|point| Point::new(point.x, point.y));

    Some(
        Affine::translate(point - origin)
            * Affine::rotate(degrees.to_radians())
            * Affine::translate(origin - anchor),
    )
}

/// The point at `offset-distance`, and the path's direction there in degrees (Motion Path 1
/// §2.2.1).
fn offset_position(scope: &Scope, style: &Style, viewport: Size) -> Option<(Point, f64)> {
    let path = style.specified(Attr::OffsetPath)?;
    let distance = style.get(Attr::OffsetDistance).length()?;

    let outline = match path {
        Value::Shape(shape) if let Some(ray) = shape.ray() => {
            let point = viewport.to_rect().center() + ray * distance.of(viewport.min_side() / 2.0);
            return Some((point, ray.atan2().to_degrees()));
        }
        Value::Shape(shape) => shape.outline(viewport.to_rect()),
        reference => {
            let shape = scope.dom().by_url(reference.url()?)?;
            shape_outline(scope.dom()[shape].tag(), &scope.style_of(shape), viewport)?
        }
    };

    let length = outline.length();
    let mut distance = distance.of(length);
    if outline.is_closed() && length > 0.0 {
        distance = distance.rem_euclid(length);
    }
    Some(outline.at_distance(distance))
}
