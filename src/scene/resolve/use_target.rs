//! What a `<use>` shows (SVG 2 §5.6).

use super::scope::Scope;
use crate::document::ElementId;
use crate::style::Style;
use crate::value::Attr;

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
        target.is_shape() || target.tag() == "text"
    } else {
        target.is_rendered() || target.tag() == "symbol"
    };
    let is_circular =
        scope.chain.contains(id) || dom.ancestry(element).any(|ancestor| ancestor == id);
    (can_be_drawn && target.passes_conditions() && !is_circular).then_some(id)
}
