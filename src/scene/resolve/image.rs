//! `<image>` (SVG 2 §12.3): a bitmap, or another SVG document that plays on the same clock.

use std::sync::Arc;

use kurbo::{Affine, Rect, Size};

use super::scope::Scope;
use super::shape::pointer_targets;
use crate::load::LinkedImage;
use crate::scene::tree::{Content, ImageSampling, Node};
use crate::style::Style;
use crate::value::Attr;
use crate::viewport::{Viewport, view_box_transform};

pub fn resolve_image(scope: &Scope, style: &Style, viewport: Size) -> Option<Content> {
    let natural = linked_image(scope, style).map(LinkedImage::size);
    let size = match (
        style.length(Attr::Width, viewport),
        style.length(Attr::Height, viewport),
    ) {
        (Some(width), Some(height)) => Size::new(width, height),
        (Some(width), None) => natural? * (width / natural?.width),
        (None, Some(height)) => natural? * (height / natural?.height),
        (None, None) => natural?,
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
    let image = linked_image(scope, style)?;
    let size = image.size();

    let content = match image {
        LinkedImage::Bitmap(bitmap) => Content::Bitmap(bitmap.clone(), sampling(style)),
        LinkedImage::Svg(document) => {
            let scene = scope.frame.subtrees.document(scope, document)?;
            let own = Viewport {
                area: size.to_rect(),
                transform: Affine::IDENTITY,
                size,
                clips: true,
            };
            Content::group(vec![Node::in_viewport(&own, scene.content.clone())])
        }
    };

    let aspect = style.text(Attr::PreserveAspectRatio);
    let viewport = Viewport {
        area,
        transform: view_box_transform(size.to_rect(), area, aspect),
        size,
        clips: aspect.contains("slice"),
    };
    Some(Node::in_viewport(&viewport, content))
}

fn linked_image<'a>(scope: &Scope<'a>, style: &Style) -> Option<&'a LinkedImage> {
    scope.frame.document.images.get(style.text(Attr::Href))
}

fn sampling(style: &Style) -> ImageSampling {
    match style.text(Attr::ImageRendering) {
        "pixelated" | "crisp-edges" | "optimizeSpeed" => ImageSampling::Pixelated,
        _ => ImageSampling::Smooth,
    }
}
