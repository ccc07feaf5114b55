//! An element's transformation matrix and perspective matrix (CSS Transforms 1 §3 and §6, and Motion Path 1).

use glam::{DMat4, DVec3};
use kurbo::{Affine, Point, Rect, Size};

use super::resolver::Pass;
use super::viewport::Viewport;
use super::{Content, Located};
use crate::document::ElementId;
use crate::style::{Style, outline};
use crate::timing::Span;
use crate::transform::{Function, about, from_affine, to_affine};
use crate::value::{Attr, Value};

const PROPERTIES: [Attr; 6] =
    [Attr::Transform, Attr::Motion, Attr::Translate, Attr::Rotate, Attr::Scale, Attr::OffsetPath];

/// The box that a keyword of `transform-box` or of `clip-path` names.
pub fn reference_box(keyword: &str, content: &Content, viewport: Size) -> Rect {
    match keyword {
        "view-box" => viewport.to_rect(),
        "fill-box" | "content-box" | "padding-box" => content.bbox().unwrap_or_default(),
        _ => content.stroke_bbox().unwrap_or_default(),
    }
}

pub fn is_transformed(style: &Style) -> bool {
    PROPERTIES.iter().any(|attr| style.specified(*attr).is_some())
}

/// Where CSS layout puts the root's box, which is the only element that has one.
pub fn root_offset(style: &Style, viewport: Size) -> DMat4 {
    let margin = style.point(Attr::MarginLeft, Attr::MarginTop, viewport).to_vec2();
    let positioned = matches!(style.keyword(Attr::Positioning), "relative" | "absolute" | "fixed");
    let inset = if positioned { style.point(Attr::Left, Attr::Top, viewport) } else { Point::ZERO };
    from_affine(Affine::translate(margin + inset.to_vec2()))
}

fn position(value: &Value, reference: Rect) -> Option<DVec3> {
    let [x, y, z @ ..] = value.lengths() else { return None };
    let z = z.first().map_or(0.0, |z| z.px);
    Some(DVec3::new(reference.x0 + x.of(reference.width()), reference.y0 + y.of(reference.height()), z))
}

pub fn origin(style: &Style, reference: Rect) -> DVec3 {
    position(style.get(Attr::TransformOrigin), reference).unwrap_or_default()
}

/// The transform of a paint server or a clip path, where a list with a 3D function is ignored (2012 draft, §7.5).
pub fn planar_matrix(style: &Style, reference: Rect) -> Affine {
    let list = style.get(Attr::Transform).transform().filter(|list| !list.is_3d());
    let motion = style.get(Attr::Motion).transform().map_or(DMat4::IDENTITY, |list| list.matrix(Size::ZERO));
    to_affine(
        &(motion * list.map_or(DMat4::IDENTITY, |list| about(origin(style, reference), list.matrix(reference.size())))),
    )
}

/// The matrix that the `perspective` property applies to an element's children (2012 draft, §5.1).
pub fn perspective(style: &Style, reference: impl FnOnce() -> Rect) -> Option<DMat4> {
    let distance = style.get(Attr::Perspective).length()?.px.max(1.0);
    let origin = position(style.get(Attr::PerspectiveOrigin), reference())?;
    Some(about(origin, Function::Perspective(1.0 / distance).matrix(Size::ZERO)))
}

impl Pass<'_> {
    /// The reference box of an element that was found in the scene, or that is not drawn at all.
    pub fn reference_box_of(&self, element: ElementId, located: Option<&Located>) -> Rect {
        let style = self.styled(element).0.lineage.style;
        match (style.keyword(Attr::TransformBox), located) {
            ("fill-box" | "content-box", Some(located)) => located.bbox.unwrap_or_default(),
            ("stroke-box" | "border-box", Some(located)) => located.stroke_bbox.unwrap_or_default(),
            _ => self.viewport_around(element).to_rect(),
        }
    }

    fn viewport_around(&self, element: ElementId) -> Size {
        crate::stack::descend(|| {
            let dom = self.dom();
            let Some(svg) = dom.ancestry(element).skip(1).find(|&above| matches!(dom[above].tag(), "svg" | "symbol"))
            else {
                return self.moment.timeline.environment.viewport;
            };
            Viewport::of(svg, &self.styled(svg).0, self.viewport_around(svg), [None; 2]).size
        })
    }

    pub fn matrix(&self, style: &Style, reference: Rect, viewport: Size, span: &mut Span) -> DMat4 {
        let origin = origin(style, reference);
        let of = |attr| style.specified(attr).and_then(Value::transform).map(|list| list.matrix(reference.size()));
        let offset = self.offset(style, origin, reference, viewport, span);
        let parts = [Attr::Translate, Attr::Rotate, Attr::Scale]
            .into_iter()
            .filter_map(of)
            .chain(offset)
            .chain(of(Attr::Transform));
        let matrix = parts.reduce(|a, b| a * b).map_or(DMat4::IDENTITY, |product| about(origin, product));
        of(Attr::Motion).map_or(matrix, |motion| motion * matrix)
    }

    /// The matrix that puts the anchor on the `offset-path`, as it acts about the transform origin.
    fn offset(&self, style: &Style, origin: DVec3, reference: Rect, viewport: Size, span: &mut Span) -> Option<DMat4> {
        let path = style.specified(Attr::OffsetPath)?;
        let distance = style.get(Attr::OffsetDistance).length()?;
        let along = |outline: &crate::value::Outline| {
            let (length, distance) = (outline.length(), distance.of(outline.length()));
            outline.at_distance(if outline.is_closed() && length > 0.0 {
                distance.rem_euclid(length)
            } else {
                distance
            })
        };
        let (point, direction) = match path {
            Value::Shape(shape) => match shape.ray() {
                Some(ray) => (
                    viewport.to_rect().center() + ray * distance.of(viewport.min_side() / 2.0),
                    ray.atan2().to_degrees(),
                ),
                None => along(&shape.outline(viewport.to_rect())),
            },
            other => {
                let shape = self.dom().by_url(other.url()?)?;
                along(&*outline(self.dom()[shape].tag(), &self.style_of(shape, span), viewport)?)
            }
        };
        let degrees = match style.get(Attr::OffsetRotate) {
            Value::Numbers(added) => direction + added[0],
            fixed => fixed.number()?,
        };
        let anchor = position(style.get(Attr::OffsetAnchor), reference).unwrap_or(origin);
        let (origin, anchor) = (Point::new(origin.x, origin.y), Point::new(anchor.x, anchor.y));
        let turned = Affine::translate(point - origin) * Affine::rotate(degrees.to_radians());
        Some(from_affine(turned * Affine::translate(origin - anchor)))
    }
}
