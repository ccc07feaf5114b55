//! Which elements have a use for which attributes and properties (SVG 2, appendices F and G).

use crate::css::value::Attr;
use crate::document::{Dom, ElementId, Tag};

/// Whether an attribute's value on an element can change the picture, other than by being inherited
/// through `inherit`. Where that is in doubt, it can.
pub fn applies_to(dom: &Dom, element: ElementId, attr: Attr) -> bool {
    use Attr::*;

    let tag = dom[element].tag();
    if dom.is_css_box(element) || matches!(tag, Tag::Foreign | Tag::Unknown) {
        return true;
    }
    let is_root = element == ElementId::ROOT;
    let is_in_filter = tag.is_part_of_filter();

    match attr {
        X | Y => !is_root && has_rectangle(tag) || is_in_filter,
        Width | Height => has_rectangle(tag) || is_in_filter,
        Cx | Cy => matches!(tag, Tag::Circle | Tag::Ellipse | Tag::RadialGradient),
        R => matches!(tag, Tag::Circle | Tag::RadialGradient),
        Rx | Ry => matches!(tag, Tag::Rect | Tag::Ellipse),
        Fx | Fy | Fr => tag == Tag::RadialGradient,
        X1 | Y1 | X2 | Y2 => matches!(tag, Tag::Line | Tag::LinearGradient),
        D => tag == Tag::Path,
        Points => matches!(tag, Tag::Polyline | Tag::Polygon),
        PathLength => dom[element].is_shape(),
        Dx | Dy => matches!(tag, Tag::FeOffset | Tag::FeDropShadow),
        TextRotate | TextLength => matches!(tag, Tag::Text | Tag::Tspan | Tag::TextPath),
        StartOffset => tag == Tag::TextPath,
        ViewBox => matches!(
            tag,
            Tag::Svg | Tag::Symbol | Tag::Marker | Tag::Pattern | Tag::View
        ),
        Offset => tag == Tag::Stop || is_in_filter,
        StopColor | StopOpacity => tag == Tag::Stop,
        FloodColor | FloodOpacity => matches!(tag, Tag::FeFlood | Tag::FeDropShadow),
        StdDeviation => matches!(tag, Tag::FeGaussianBlur | Tag::FeDropShadow),
        DisplacementScale => tag == Tag::FeDisplacementMap,
        BaseFrequency | NumOctaves | Seed => tag == Tag::FeTurbulence,
        Radius | Values | Z | LightingColor => is_in_filter,

        Transform | Motion | Translate | Rotate | Scale => {
            !is_in_filter
                && !matches!(
                    tag,
                    Tag::Tspan | Tag::TextPath | Tag::Stop | Tag::Filter | Tag::Mask
                )
        }
        Opacity | Fill | Stroke => !is_in_filter && tag != Tag::Stop,
        BackgroundColor | BackgroundImage | BackgroundPosition | BackgroundSize => {
            dom.has_box(element)
        }

        // SVG's text takes some of the properties of boxes, and its elements take these.
        TextDecorationColor
        | TextDecorationStyle
        | TextDecorationThickness
        | ZIndex
        | WillChange => true,
        _ if attr.is_for_boxes() => attr.is_inherited() || dom.has_box(element),
        _ => true,
    }
}

/// What an element has in place of an attribute that it lacks.
pub fn counterpart(tag: Tag, attr: Attr) -> Option<&'static str> {
    use Attr::*;

    Some(match (attr, tag) {
        (X | Left, Tag::Circle | Tag::Ellipse) => "cx",
        (Y | Top, Tag::Circle | Tag::Ellipse) => "cy",
        (Cx | Left | X1, Tag::Rect | Tag::Use | Tag::Image) => "x",
        (Cy | Top | Y1, Tag::Rect | Tag::Use | Tag::Image) => "y",
        (X | Cx, Tag::Line) => "x1 and x2",
        (Y | Cy, Tag::Line) => "y1 and y2",
        (Width | Height | Rx | Ry | Radius, Tag::Circle) => "r",
        (Width | Height | R, Tag::Ellipse) | (R, Tag::Rect) => "rx and ry",
        (D, Tag::Polygon | Tag::Polyline) => "points",
        (Points, Tag::Path) => "d",
        (Fill, Tag::Stop) => "stop-color",
        (Opacity, Tag::Stop) => "stop-opacity",
        (Fill, Tag::FeFlood | Tag::FeDropShadow) => "flood-color",
        (Opacity, Tag::FeFlood | Tag::FeDropShadow) => "flood-opacity",
        (BackgroundColor, _) => "fill",
        (Transform | Translate, Tag::Tspan) => "dx and dy",
        (X | Y | Cx | Cy | Dx | Dy | Width | Height | R | TextRotate | DisplacementScale, _)
        | (Left | Top | Right | Bottom | MarginLeft | MarginTop, _) => "transform",
        _ => return None,
    })
}

fn has_rectangle(tag: Tag) -> bool {
    matches!(
        tag,
        Tag::Rect
            | Tag::Image
            | Tag::Use
            | Tag::Svg
            | Tag::Symbol
            | Tag::ForeignObject
            | Tag::Pattern
            | Tag::Mask
            | Tag::Filter
    )
}
