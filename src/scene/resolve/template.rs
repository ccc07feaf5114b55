//! The attributes of a gradient, a pattern, a mask or a filter, and the units that they are in.

use std::sync::Arc;

use kurbo::{Affine, Rect, Size};

use super::scope::Scope;
use super::transform::planar_matrix;
use crate::css::style::{PercentageBasis, Style};
use crate::css::value::{Attr, Keyword, Value};
use crate::document::{Element, ElementId, Tag};

/// A longer chain of templates is cut short.
const MAX_TEMPLATES: usize = 32;

/// What percentages are of in `objectBoundingBox` units.
pub const UNIT_SQUARE: Size = Size::new(1.0, 1.0);

/// An element's bounding box. It is asked for only when units need it, since text must be shaped to
/// have one.
pub type LazyBbox<'a> = &'a dyn Fn() -> Rect;

/// A resource's attributes, which it may take from the templates that its `href` leads through (SVG
/// 2 §14.1.1).
pub struct Template {
    pub tag: Tag,
    /// The resource itself, then its templates.
    chain: Vec<TemplateLink>,
}

struct TemplateLink {
    element: ElementId,
    tag: Tag,
    style: Arc<Style>,
}

/// The coordinates that a `…Units` attribute chooses (SVG 2 §8.11).
pub struct CoordinateSystem {
    pub to_user_space: Affine,
    /// What percentages are of.
    pub size: Size,
}

impl Template {
    /// `tags` are those that a template may have.
    pub fn resolve(scope: &Scope, element: ElementId, tags: &[Tag]) -> Self {
        let mut chain: Vec<TemplateLink> = Vec::new();

        let mut next = Some(element);
        while let Some(current) = next
            && chain.len() < MAX_TEMPLATES
            && chain.iter().all(|link| link.element != current)
        {
            let style = scope.style_of(current);
            next = scope.find(style.text(Attr::Href), tags);
            chain.push(TemplateLink {
                element: current,
                tag: scope.dom()[current].tag(),
                style,
            });
        }

        Self {
            tag: scope.dom()[element].tag(),
            chain,
        }
    }

    /// The resource's own style.
    pub fn style(&self) -> &Style {
        &self.chain[0].style
    }

    /// The first style of the chain that has an attribute.
    pub fn style_with(&self, attr: Attr) -> Option<&Style> {
        // The geometry of one kind of gradient means nothing on the other.
        use Attr::{Cx, Cy, Fr, Fx, Fy, R, X1, X2, Y1, Y2};
        let is_geometry = matches!(attr, X1 | Y1 | X2 | Y2 | Cx | Cy | R | Fx | Fy | Fr);

        let links = self
            .chain
            .iter()
            .filter(|link| !is_geometry || link.tag == self.tag);
        links
            .map(|link| &*link.style)
            .find(|style| style.specified(attr).is_some())
    }

    /// The first element of the chain that has a child of the wanted kind.
    pub fn element_with_child(
        &self,
        scope: &Scope,
        is_wanted: impl Fn(&Element) -> bool,
    ) -> Option<ElementId> {
        let dom = scope.dom();
        let mut elements = self.chain.iter().map(|link| link.element);
        elements.find(|&element| dom[element].children().any(|child| is_wanted(&dom[child])))
    }

    pub fn get(&self, attr: Attr) -> Value {
        let style = self.style_with(attr).unwrap_or(self.style());
        style.get_on(self.tag, attr).into_owned()
    }

    pub fn length(&self, attr: Attr, within: Size) -> f64 {
        let given = Some(self.get(attr)).filter(|value| value.length().is_some());
        let value = given.or_else(|| attr.default_on(self.tag));
        value
            .as_ref()
            .and_then(Value::length)
            .map_or(0.0, |length| {
                length.of(PercentageBasis::of(attr).extent(within))
            })
    }

    pub fn uses_bbox(&self, units: Attr) -> bool {
        self.get(units).keyword() == Keyword::ObjectBoundingBox
    }

    /// `None` if the units are those of a box with no area.
    pub fn coordinates(
        &self,
        units: Attr,
        bbox: LazyBbox,
        viewport: Size,
    ) -> Option<CoordinateSystem> {
        Some(if self.uses_bbox(units) {
            CoordinateSystem {
                to_user_space: bbox_units(bbox())?,
                size: UNIT_SQUARE,
            }
        } else {
            CoordinateSystem {
                to_user_space: Affine::IDENTITY,
                size: viewport,
            }
        })
    }

    /// `x`, `y`, `width` and `height` in user space, if they have an area.
    pub fn region(&self, units: Attr, bbox: LazyBbox, viewport: Size) -> Option<Rect> {
        let coordinates = self.coordinates(units, bbox, viewport)?;
        let [x, y, width, height] = [Attr::X, Attr::Y, Attr::Width, Attr::Height]
            .map(|attr| self.length(attr, coordinates.size));

        let region = Rect::new(x, y, x + width, y + height);
        (width > 0.0 && height > 0.0).then(|| coordinates.to_user_space.transform_rect_bbox(region))
    }

    pub fn transform(&self, reference_box: Rect) -> Affine {
        self.style_with(Attr::Transform)
            .map_or(Affine::IDENTITY, |style| {
                planar_matrix(style, reference_box)
            })
    }
}

/// Maps the unit square to a bounding box. `None` if the box has no area.
pub fn bbox_units(bbox: Rect) -> Option<Affine> {
    let has_area = bbox.width() > 0.0 && bbox.height() > 0.0;
    has_area.then(|| Affine::new([bbox.width(), 0.0, 0.0, bbox.height(), bbox.x0, bbox.y0]))
}
