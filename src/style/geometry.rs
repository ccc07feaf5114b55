//! The geometry that an element's computed style describes.

use std::sync::Arc;

use kurbo::{Point, Rect, Size, Vec2};

use super::Style;
use crate::value::{Attr, Outline, Value, rounded_rect};

/// What a percentage is of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    Across,
    Down,
    Diagonal,
}

impl Axis {
    pub fn of(attr: Attr) -> Self {
        use Attr::*;
        match attr {
            X | X1 | X2 | Cx | Fx | Rx | Width | RefX | MarkerWidth | TextX | TextDx | Left | MarginLeft
            | MarginTop => Self::Across,
            Y | Y1 | Y2 | Cy | Fy | Ry | Height | RefY | MarkerHeight | TextY | TextDy | Top => Self::Down,
            _ => Self::Diagonal,
        }
    }

    pub fn extent(self, viewport: Size) -> f64 {
        match self {
            Self::Across => viewport.width,
            Self::Down => viewport.height,
            Self::Diagonal => ((viewport.width * viewport.width + viewport.height * viewport.height) / 2.0).sqrt(),
        }
    }
}

impl Style {
    /// A length in user units, or `None` for a keyword such as `auto`.
    pub fn length(&self, attr: Attr, viewport: Size) -> Option<f64> {
        Some(self.get(attr).length()?.of(Axis::of(attr).extent(viewport)))
    }

    pub fn point(&self, x: Attr, y: Attr, viewport: Size) -> Point {
        Point::new(self.length(x, viewport).unwrap_or(0.0), self.length(y, viewport).unwrap_or(0.0))
    }
}

/// The path of a shape element, or `None` if its geometry disables rendering.
pub fn outline(tag: &str, style: &Style, viewport: Size) -> Option<Arc<Outline>> {
    let positive = |attr| style.length(attr, viewport).filter(|length| *length > 0.0);
    let radii = || {
        let [rx, ry] = [Attr::Rx, Attr::Ry].map(|attr| style.length(attr, viewport).filter(|radius| *radius >= 0.0));
        Vec2::new(rx.or(ry).unwrap_or(0.0), ry.or(rx).unwrap_or(0.0))
    };
    let outline = match tag {
        "rect" => {
            let size = Size::new(positive(Attr::Width)?, positive(Attr::Height)?);
            let Vec2 { x, y } = radii();
            let corner = Vec2::new(x.min(size.width / 2.0), y.min(size.height / 2.0));
            let corner = if x > 0.0 && y > 0.0 { corner } else { Vec2::ZERO };
            rounded_rect(Rect::from_origin_size(style.point(Attr::X, Attr::Y, viewport), size), [corner; 4])
        }
        "circle" => Outline::ellipse(style.point(Attr::Cx, Attr::Cy, viewport), Vec2::splat(positive(Attr::R)?)),
        "ellipse" => {
            let radii = Some(radii()).filter(|radii| radii.x > 0.0 && radii.y > 0.0)?;
            Outline::ellipse(style.point(Attr::Cx, Attr::Cy, viewport), radii)
        }
        "line" => Outline::polyline(
            [style.point(Attr::X1, Attr::Y1, viewport), style.point(Attr::X2, Attr::Y2, viewport)],
            false,
        ),
        "polyline" | "polygon" => {
            let points = style.get(Attr::Points).numbers().as_chunks().0.iter().map(|&[x, y]| Point::new(x, y));
            Outline::polyline(points, tag == "polygon")
        }
        "path" => match style.get(Attr::D) {
            Value::Path(data) => data.outline().clone(),
            _ => return None,
        },
        _ => return None,
    };
    (!outline.path.elements().is_empty()).then_some(outline)
}
