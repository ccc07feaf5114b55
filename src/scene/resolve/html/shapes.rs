//! The edges of a box, with their rounded corners (CSS Backgrounds 3 §4).

use std::sync::Arc;

use kurbo::Rect;

use crate::css::style::Style;
use crate::css::value::Keyword;
use crate::geometry::outline::RoundedBox;
use crate::html::BoxFragment;
use crate::scene::resolve::css::rounded_box;
use crate::scene::resolve::pointer::pointer_targets;
use crate::scene::tree::{Content, Node};

pub fn border_edge(style: &Style, fragment: &BoxFragment) -> RoundedBox {
    rounded_box(style, fragment.border_box, fragment.ends)
}

/// The edge of a box that a keyword such as `padding-box` names. Any other word is the border edge.
pub fn edge(style: &Style, fragment: &BoxFragment, keyword: Keyword) -> RoundedBox {
    let outer = border_edge(style, fragment);
    match keyword {
        Keyword::PaddingBox => outer.inset(fragment.border),
        Keyword::ContentBox => outer.inset(fragment.border).inset(fragment.padding),
        _ => outer,
    }
}

/// Content made of nodes that the pointer hits anywhere in an area, painted or not.
pub fn hit_as_area(style: &Style, area: Rect, nodes: Vec<Arc<Node>>) -> Content {
    let takes_pointer = pointer_targets(style, true, true).any();
    Content::boxed(
        area,
        takes_pointer,
        (!nodes.is_empty()).then(|| Node::group(nodes)),
    )
}
