//! `<image>` (SVG 2 §12.3): a bitmap, or another SVG document that plays on the same clock.

use std::sync::Arc;

use kurbo::{Rect, Size};
use svgtypes::AspectRatio;

use super::pointer::pointer_targets;
use super::scope::Scope;
use crate::css::style::Style;
use crate::css::value::{Attr, Keyword};
use crate::css::viewport::{DEFAULT_SIZE, Viewport, view_box_transform};
use crate::load::{LinkedImage, LoadedDocument};
use crate::scene::tree::{Content, ImageSampling, Node};

// Inlined, it would enlarge the frame that every level of nesting has on the stack.
#[inline(never)]
pub fn resolve_image(scope: &Scope, style: &Style, viewport: Size) -> Option<Content> {
    let size = match (
        style.length(Attr::Width, viewport),
        style.length(Attr::Height, viewport),
    ) {
        (Some(width), Some(height)) => Size::new(width, height),
        (width, height) => {
            let image = scope.frame.document.images.get(style.text(Attr::Href))?;
            image.natural().concrete_size(width, height, DEFAULT_SIZE)
        }
    };

    let origin = style.point(Attr::X, Attr::Y, viewport);
    let area = (size.min_side() > 0.0).then(|| Rect::from_origin_size(origin, size))?;

    let picture = if style.is_visible() {
        fitted_image(scope, style, area)
    } else {
        None
    };
    Some(Content::boxed(
        area,
        pointer_targets(style, true, true).any(),
        picture,
    ))
}

/// The image that an element's `href` names, fitted into an area.
pub fn fitted_image(scope: &Scope, style: &Style, area: Rect) -> Option<Arc<Node>> {
    let aspect = style.text(Attr::PreserveAspectRatio);
    image_in_area(scope, style, style.text(Attr::Href), area, Some(aspect))
}

/// `aspect` is a `preserveAspectRatio`. With none, the area is the image's own viewport, as it is
/// in CSS.
pub fn image_in_area(
    scope: &Scope,
    style: &Style,
    url: &str,
    area: Rect,
    aspect: Option<&str>,
) -> Option<Arc<Node>> {
    let bitmap = |bitmap: &Arc<crate::load::assets::Bitmap>| {
        (
            bitmap.size,
            Content::Bitmap(bitmap.clone(), sampling(style)),
        )
    };

    let image = scope.frame.document.images.get(url)?;
    let (size, content) = match image {
        LinkedImage::Bitmap(still) => bitmap(still),
        LinkedImage::Animated(animated) => {
            let retiming = &scope.frame.styles.sampler.timeline.retiming;
            bitmap(scope.read(animated.frame_at(scope.frame.now(), retiming)))
        }
        LinkedImage::Svg(document) => {
            let size = viewport_size(document, area, aspect);
            let scene = scope.frame.subtrees.document(scope, document, size)?;
            (
                size,
                Content::group(vec![Node::isolated(scene.content.clone())]),
            )
        }
    };

    // What an SVG draws outside its `viewBox` shows as far as the area goes.
    let aspect = aspect.unwrap_or("none");
    let viewport = Viewport {
        area,
        transform: view_box_transform(size.to_rect(), area, aspect),
        size,
        clips: aspect.contains("slice") || matches!(image, LinkedImage::Svg(_)),
    };
    Some(Node::in_viewport(&viewport, content))
}

/// The viewport of an SVG which is shown in an area.
fn viewport_size(document: &LoadedDocument, area: Rect, aspect: Option<&str>) -> Size {
    let Some(aspect) = aspect else {
        return area.size();
    };
    // By default it fits its `viewBox` into the area itself, and its background fills that.
    let is_default = aspect.parse().unwrap_or(AspectRatio::default()) == AspectRatio::default();

    match document.natural.ratio {
        Some(_) if is_default && document.natural.has_view_box => area.size(),
        Some(_) => document.size,
        // One with no size of its own takes that of the area (CSS Images 3 §4.3.1).
        None => document.natural.concrete_size(None, None, area.size()),
    }
}

fn sampling(style: &Style) -> ImageSampling {
    match style.keyword(Attr::ImageRendering) {
        Keyword::Pixelated | Keyword::CrispEdges | Keyword::OptimizeSpeed => {
            ImageSampling::Pixelated
        }
        _ => ImageSampling::Smooth,
    }
}
