//! Pixels that are drawn as an image: bitmaps, and the results of layers.

use std::sync::Arc;

use kurbo::{Affine, BezPath, Rect, Shape as _, Vec2};
use vello_cpu::peniko::{ImageAlphaType, ImageQuality};
use vello_cpu::{PixelMetadata, Pixmap};

use super::area::Area;
use crate::load::assets::Bitmap;
use crate::scene::ImageSampling;

/// This many halvings take the largest bitmap down to one pixel.
const MAX_MIP_LEVEL: f64 = 15.0;

/// A rectangle of pixels, drawn through a transform.
pub struct Picture {
    pub pixels: Arc<Pixmap>,
    /// The part of them that is drawn.
    pub shown: Rect,
    /// The pixels are clear outside these, which do not overlap. If there are none, that is not known.
    pub islands: Vec<Area>,
    pub transform: Affine,
    pub quality: ImageQuality,
}

impl Picture {
    /// Pixels that lie on the grid as they are.
    pub fn on_grid(pixels: Arc<Pixmap>, area: Area) -> Self {
        Self::whole(pixels, area.placement(), ImageQuality::Low)
    }

    pub fn of(bitmap: &Bitmap, sampling: ImageSampling, ctm: Affine) -> Option<Self> {
        match sampling {
            ImageSampling::Pixelated => {
                Some(Self::whole(bitmap.pixels(0).ok()?, ctm, ImageQuality::Low))
            }
            ImageSampling::Smooth => Self::smooth(bitmap, ctm),
        }
    }

    /// On the surface.
    pub fn bounds(&self) -> Rect {
        self.transform.transform_rect_bbox(self.shown)
    }

    /// The outline of what is shown, on the surface.
    pub fn edges(&self) -> BezPath {
        self.transform * self.shown.to_path(0.0)
    }

    pub fn is_upright(&self) -> bool {
        let [_, b, c, ..] = self.transform.as_coeffs();
        b == 0.0 && c == 0.0
    }

    /// Where all its pixels are on the surface, if each lies on one of the surface's.
    pub fn grid_area(&self) -> Option<Area> {
        let size = Area::sized(self.pixels.width().into(), self.pixels.height().into());
        let area = Area::around(self.transform.transform_rect_bbox(size.rect()));
        let has_whole_pixels = self.shown == self.shown.round();
        (area.placement() == self.transform && has_whole_pixels).then_some(area)
    }

    fn whole(pixels: Arc<Pixmap>, transform: Affine, quality: ImageQuality) -> Self {
        Self {
            shown: Area::sized(pixels.width().into(), pixels.height().into()).rect(),
            pixels,
            islands: Vec::new(),
            transform,
            quality,
        }
    }

    /// Bilinear sampling skips pixels below half size, so a halved copy is used from there on.
    fn smooth(bitmap: &Bitmap, ctm: Affine) -> Option<Self> {
        let level = (-max_scale(ctm).log2()).clamp(0.0, MAX_MIP_LEVEL) as u32;
        let pixels = bitmap.pixels(level).ok()?;

        let to_full_size = Affine::scale_non_uniform(
            bitmap.size.width / f64::from(pixels.width()),
            bitmap.size.height / f64::from(pixels.height()),
        );
        Some(Self::whole(
            pixels,
            ctm * to_full_size,
            ImageQuality::Medium,
        ))
    }
}

/// Wraps premultiplied pixels. The area is one that the frame was allowed, so its sides fit.
pub fn pixmap(pixels: Vec<u8>, area: Area) -> Arc<Pixmap> {
    debug_assert!(area.longest_side() <= usize::from(u16::MAX) && pixels.len() == area.bytes());

    let metadata = PixelMetadata::new(ImageAlphaType::AlphaPremultiplied, true);
    Arc::new(Pixmap::from_parts(
        pixels,
        area.width() as u16,
        area.height() as u16,
        metadata,
    ))
}

/// How much a matrix stretches each axis.
pub fn axis_scales(ctm: Affine) -> Vec2 {
    let [a, b, c, d, ..] = ctm.as_coeffs();
    Vec2::new(a.hypot(b), c.hypot(d))
}

pub fn max_scale(ctm: Affine) -> f64 {
    let scales = axis_scales(ctm);
    scales.x.max(scales.y)
}
