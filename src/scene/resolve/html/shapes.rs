//! The edges of a box, with their rounded corners (CSS Backgrounds 3 §4).

use std::sync::Arc;

use kurbo::{Rect, Vec2};

use crate::html::BoxFragment;
use crate::outline::{Outline, RoundedBox};
use crate::scene::resolve::shape::pointer_targets;
use crate::scene::tree::{Content, Node, Paint, ShapeStyle};
use crate::style::Style;
use crate::value::{Attr, CssColor};

/// Clockwise from the top left, with the end of an inline box that each is at.
const CORNERS: [(Attr, usize); 4] = [
    (Attr::BorderTopLeftRadius, 0),
    (Attr::BorderTopRightRadius, 1),
    (Attr::BorderBottomRightRadius, 1),
    (Attr::BorderBottomLeftRadius, 0),
];

pub fn border_edge(style: &Style, fragment: &BoxFragment) -> RoundedBox {
    let size = fragment.border_box.size();
    let radii = CORNERS.map(|(attr, end)| match style.get(attr).lengths() {
        [x, y] if fragment.ends[end] => Vec2::new(x.of(size.width), y.of(size.height)),
        _ => Vec2::ZERO,
    });
    RoundedBox::new(fragment.border_box, radii)
}

/// The one that a keyword such as `padding-box` names. Any other word is the border edge.
pub fn edge(style: &Style, fragment: &BoxFragment, keyword: &str) -> RoundedBox {
    let outer = border_edge(style, fragment);
    match keyword {
        "padding-box" => outer.inset(fragment.border),
        "content-box" => outer.inset(fragment.border).inset(fragment.padding),
        _ => outer,
    }
}

pub fn filled(outline: Arc<Outline>, color: CssColor) -> Arc<Node> {
    let style = ShapeStyle {
        fill: Some(Paint::solid(color)),
        ..ShapeStyle::default()
    };
    Node::of(Content::shape(outline, style))
}

/// Some nodes that the pointer hits anywhere in an area, painted or not.
pub fn hit_as_area(style: &Style, area: Rect, nodes: Vec<Arc<Node>>) -> Content {
    let takes_pointer = pointer_targets(style, true, true).any();
    Content::boxed(
        area,
        takes_pointer,
        (!nodes.is_empty()).then(|| Node::group(nodes)),
    )
}
