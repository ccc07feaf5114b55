//! Which elements are drawn (SVG 2 §3.2), and which a `<use>` shows (§5.6).

use super::scope::Scope;
use crate::animation::AnimatedStyle;
use crate::css::style::Style;
use crate::css::value::{Attr, Keyword};
use crate::document::{Dom, Element, ElementId, Tag};

/// The children of an element that are drawn.
pub fn drawn_children(dom: &Dom, parent: ElementId) -> Vec<ElementId> {
    if let Some(child) = dom
        .selection
        .as_ref()
        .and_then(|selection| selection.child_of(parent))
    {
        return vec![child];
    }

    let tag = dom[parent].tag();
    let is_drawn = |child: &Element| {
        let may_clip = child.is_shape() || matches!(child.tag(), Tag::Text | Tag::Use);
        child.is_rendered() && child.passes_conditions() && (may_clip || tag != Tag::ClipPath)
    };

    let mut children: Vec<ElementId> = dom[parent]
        .children()
        .filter(|&child| is_drawn(&dom[child]))
        .collect();
    if tag == Tag::Switch {
        children.truncate(1);
    }
    children
}

/// A `<symbol>` is shown by a `<use>` whatever its own `display` (§5.5). So is a selected element,
/// with all that holds it, unless it is an animation that hides it.
pub fn is_hidden(dom: &Dom, element: ElementId, animated: &AnimatedStyle) -> bool {
    let is_selected = || {
        dom.selection
            .as_ref()
            .is_some_and(|selection| selection.is_on_path(element))
    };

    animated
        .current
        .style
        .specifies(Attr::Display, Keyword::None)
        && dom[element].tag() != Tag::Symbol
        && !(is_selected() && animated.base.specifies(Attr::Display, Keyword::None))
}

/// The element that a `<use>` shows, unless that cannot be drawn there or would hold the `<use>`
/// again.
pub fn use_target(
    scope: &Scope,
    element: ElementId,
    style: &Style,
    in_clip_path: bool,
) -> Option<ElementId> {
    let dom = scope.dom();
    let id = dom.by_url(style.text(Attr::Href))?;
    let target = &dom[id];

    let can_be_drawn = if in_clip_path {
        target.is_shape() || target.tag() == Tag::Text
    } else {
        target.is_rendered() || target.tag() == Tag::Symbol
    };
    let is_circular =
        scope.chain.contains(id) || dom.ancestry(element).any(|ancestor| ancestor == id);
    (can_be_drawn && target.passes_conditions() && !is_circular).then_some(id)
}
