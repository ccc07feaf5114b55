//! `<image>`: a bitmap, or another SVG document that plays on the same clock.

use std::sync::Arc;

use kurbo::{Rect, Size};

use super::instance::Trail;
use super::resolver::Pass;
use super::shape::Targets;
use super::stage::Picture;
use super::viewport::{Viewport, fit};
use super::{Content, Node, Resolver, Sampling};
use crate::style::Style;
use crate::timing::Span;
use crate::value::Attr;

/// The resolver of a nested document, with the address of the stage that it is for.
pub type Nested = Option<(usize, Resolver)>;

impl Picture {
    fn size(&self) -> Size {
        match self {
            Self::Bitmap(bitmap) => bitmap.size,
            Self::Svg(stage) => stage.size,
        }
    }
}

impl Pass<'_> {
    pub(super) fn image(
        &self,
        style: &Style,
        viewport: Size,
        nested: &mut Nested,
        trail: &Trail,
        span: &mut Span,
    ) -> Option<Content> {
        let natural = self.stage.pictures.get(style.keyword(Attr::Href)).map(Picture::size);
        let size = match (style.length(Attr::Width, viewport), style.length(Attr::Height, viewport)) {
            (Some(width), Some(height)) => Size::new(width, height),
            (Some(width), None) => natural? * (width / natural?.width),
            (None, Some(height)) => natural? * (height / natural?.height),
            (None, None) => natural?,
        };
        let area =
            (size.min_side() > 0.0).then(|| Rect::from_origin_size(style.point(Attr::X, Attr::Y, viewport), size))?;
        let visible = style.keyword(Attr::Visibility) == "visible";
        let inner = visible.then(|| self.picture(style, area, nested, trail, span)).flatten();
        Some(Content::boxed(area, Targets::of(style, true, true).any(), inner))
    }

    /// The picture that an element's `href` names, fitted into an area.
    pub(super) fn picture(
        &self,
        style: &Style,
        area: Rect,
        nested: &mut Nested,
        trail: &Trail,
        span: &mut Span,
    ) -> Option<Arc<Node>> {
        let picture = self.stage.pictures.get(style.keyword(Attr::Href))?;
        let (size, aspect) = (picture.size(), style.keyword(Attr::PreserveAspectRatio));
        let content = match picture {
            Picture::Bitmap(bitmap) => {
                let pixelated =
                    matches!(style.keyword(Attr::ImageRendering), "pixelated" | "crisp-edges" | "optimizeSpeed");
                Content::Bitmap(bitmap.clone(), if pixelated { Sampling::Pixelated } else { Sampling::Smooth })
            }
            Picture::Svg(stage) => {
                let address = Arc::as_ptr(stage) as usize;
                nested.take_if(|(known, _)| *known != address);
                let (_, resolver) = nested.get_or_insert_with(|| (address, Resolver::default()));
                let resolved =
                    resolver.resolve_within(stage, &stage.timeline, self.moment.now, self.effort, trail.depth);
                let (scene, holds) = resolved.map_err(|error| self.fail(error)).ok()?;
                span.narrow(holds);
                let own = Viewport { area: size.to_rect(), transform: kurbo::Affine::IDENTITY, size, clips: true };
                Content::group(vec![own.frame(scene.content.clone())])
            }
        };
        Some(
            Viewport { area, transform: fit(size.to_rect(), area, aspect), size, clips: aspect.contains("slice") }
                .frame(content),
        )
    }
}
