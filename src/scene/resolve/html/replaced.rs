//! The content of an `<img>`, and of an `<svg>` among HTML.

use std::sync::Arc;

use kurbo::{Rect, Size};

use super::shapes::{edge, hit_as_area};
use crate::css::style::Style;
use crate::css::value::{Attr, Keyword};
use crate::css::viewport::{NaturalDimensions, Viewport};
use crate::document::ElementId;
use crate::geometry::outline::RoundedBox;
use crate::html::{BoxFragment, Replaced};
use crate::scene::resolve::image::image_in_area;
use crate::scene::resolve::scope::{ReferenceTarget, Scope};
use crate::scene::tree::{Content, Node};

pub fn replaced_content(
    scope: &Scope,
    element: ElementId,
    style: &Style,
    replaced: &Replaced,
    fragment: &BoxFragment,
) -> Option<Content> {
    let content_edge = edge(style, fragment, Keyword::ContentBox);
    if content_edge.rect.is_zero_area() {
        return None;
    }

    match replaced {
        Replaced::Image(url) => {
            let node = image(scope, style, url, &content_edge).filter(|_| style.is_visible())?;
            Some(hit_as_area(style, content_edge.rect, vec![node]))
        }
        Replaced::Svg => Some(Content::group(vec![svg(
            scope,
            element,
            style,
            &content_edge,
        )?])),
        Replaced::Empty(..) => None,
    }
}

fn image(scope: &Scope, style: &Style, url: &str, content_edge: &RoundedBox) -> Option<Arc<Node>> {
    let room = content_edge.rect;
    let size = object_size(
        style,
        scope.frame.document.images.get(url)?.natural(),
        room.size(),
    );

    // CSS Images 3 §4.6.
    let [x, y] = style.get(Attr::ObjectPosition).lengths() else {
        return None;
    };
    let free = room.size() - size;
    let area = Rect::from_origin_size(
        (room.x0 + x.of(free.width), room.y0 + y.of(free.height)),
        size,
    );

    let node = image_in_area(scope, style, url, area, None)?;
    let is_inside = content_edge.is_square() && room.contains_rect(area);
    Some(if is_inside {
        node
    } else {
        Node::clipped(node, content_edge.outline())
    })
}

/// `object-fit` (CSS Images 3 §4.5).
fn object_size(style: &Style, natural: NaturalDimensions, room: Size) -> Size {
    let contained = natural.fitted(room, f64::min);
    let own = natural.concrete_size(None, None, room);

    match style.keyword(Attr::ObjectFit) {
        Keyword::Contain => contained,
        Keyword::Cover => natural.fitted(room, f64::max),
        Keyword::ScaleDown if contained.width < own.width => contained,
        Keyword::None | Keyword::ScaleDown => own,
        _ => room,
    }
}

fn svg(
    scope: &Scope,
    element: ElementId,
    style: &Style,
    content_edge: &RoundedBox,
) -> Option<Arc<Node>> {
    let viewport = Viewport::new(style, content_edge.rect);
    let content = scope.content_of(ReferenceTarget::ChildrenOf(element), viewport.size)?;

    let node = Node::in_viewport(&viewport, content);
    let is_rounded = viewport.clips && !content_edge.is_square();
    Some(if is_rounded {
        Node::clipped(node, content_edge.outline())
    } else {
        node
    })
}
