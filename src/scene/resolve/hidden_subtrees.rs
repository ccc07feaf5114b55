//! Finds the groups that `visibility` hides whole, as it does all but one page of a flip book.
//!
//! Such a group need not be resolved. But `visibility` is not `display`: what is inside may show
//! itself again, may still take the pointer, and still counts towards bounding boxes.

use super::scope::{Scope, Surroundings};
use crate::css::style::Style;
use crate::css::value::{Attr, PointerEvents};
use crate::document::{ElementId, Tag};

/// With these, an element may read the bounding box of its content.
const MEASURING_PROPERTIES: [Attr; 5] = [
    Attr::ClipPath,
    Attr::Filter,
    Attr::Mask,
    Attr::OutlineStyle,
    Attr::TransformBox,
];

/// Whether the bounding boxes of an element's children may be read.
pub fn measures_children(style: &Style, outer: &Surroundings) -> bool {
    let mut properties = MEASURING_PROPERTIES.iter();
    outer.is_measured || properties.any(|attr| style.specified(*attr).is_some())
}

/// Whether an element's children can be left out with no change to the picture or to what is hit.
pub fn hides_all_children(
    scope: &Scope,
    element: ElementId,
    style: &Style,
    outer: &Surroundings,
) -> bool {
    use PointerEvents::{All, BoundingBox, Fill, Painted, Stroke};

    // Asking again further down would take time in the square of the depth.
    let is_first_invisible = !style.is_visible() && outer.parent.for_children.is_visible();
    if !is_first_invisible || !matches!(scope.dom()[element].tag(), Tag::G | Tag::Svg | Tag::Use) {
        return false;
    }

    let is_hit_unseen = matches!(
        style.choice(Attr::PointerEvents),
        All | BoundingBox | Fill | Painted | Stroke
    );
    if is_hit_unseen || measures_children(style, outer) {
        return false;
    }

    let frame = scope.frame;
    let unproved = frame.styles.sampler.timeline.unproved_attrs();
    !frame
        .overrides
        .may_reveal(frame.document, element, unproved)
}
