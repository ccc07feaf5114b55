//! The equivalent paths of the shape elements (SVG 2 §10), from their computed styles.

use std::sync::Arc;

use kurbo::{Point, Rect, Size, Vec2};

use crate::css::style::Style;
use crate::css::value::{Attr, Value};
use crate::document::Tag;
use crate::geometry::outline::Outline;

/// The path of a shape element, or `None` if its geometry disables rendering.
pub fn shape_outline(tag: Tag, style: &Style, viewport: Size) -> Option<Arc<Outline>> {
    let point = |x, y| style.point(x, y, viewport);
    let positive = |attr| style.length(attr, viewport).filter(|length| *length > 0.0);

    let outline = match tag {
        Tag::Rect => {
            let size = Size::new(positive(Attr::Width)?, positive(Attr::Height)?);
            let corner = match radii(style, viewport) {
                Some(Vec2 { x, y }) => Vec2::new(x.min(size.width / 2.0), y.min(size.height / 2.0)),
                None => Vec2::ZERO,
            };
            Outline::rounded_rect(
                Rect::from_origin_size(point(Attr::X, Attr::Y), size),
                [corner; 4],
            )
        }
        Tag::Circle => Outline::ellipse(point(Attr::Cx, Attr::Cy), Vec2::splat(positive(Attr::R)?)),
        Tag::Ellipse => Outline::ellipse(point(Attr::Cx, Attr::Cy), radii(style, viewport)?),
        Tag::Line => Outline::polyline([point(Attr::X1, Attr::Y1), point(Attr::X2, Attr::Y2)]),
        Tag::Polyline => Outline::polyline(points(style)),
        Tag::Polygon => Outline::polygon(points(style)),
        Tag::Path if let Value::Path(data) = style.get(Attr::D) => data.outline().clone(),
        _ => return None,
    };

    (!outline.path.elements().is_empty()).then_some(outline)
}

/// `rx` and `ry`, if both are above zero. One that is `auto` takes the other's value (SVG 2 §7.4).
fn radii(style: &Style, viewport: Size) -> Option<Vec2> {
    let [rx, ry] = [Attr::Rx, Attr::Ry]
        .map(|attr| style.length(attr, viewport).filter(|radius| *radius >= 0.0));
    let radii = Vec2::new(rx.or(ry)?, ry.or(rx)?);
    (radii.x > 0.0 && radii.y > 0.0).then_some(radii)
}

fn points(style: &Style) -> impl Iterator<Item = Point> {
    let (pairs, _) = style.get(Attr::Points).numbers().as_chunks();
    pairs.iter().map(|&[x, y]| Point::new(x, y))
}
