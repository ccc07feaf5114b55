//! Pixels that are drawn as an image: bitmaps, colour glyphs, and the results of layers.

use std::sync::Arc;

use kurbo::{Affine, Rect, Vec2};
use resvg::tiny_skia;
use vello_cpu::peniko::{ImageAlphaType, ImageQuality};
use vello_cpu::{PixelMetadata, Pixmap};

use super::area::Area;
use super::context::PaintContext;
use crate::assets::Bitmap;
use crate::scene::{Content, ImageSampling};
use crate::stack;

/// This many halvings take the largest bitmap down to one pixel.
const MAX_MIP_LEVEL: f64 = 15.0;

/// A rectangle of pixels, drawn through a transform.
pub struct Picture {
    pub pixels: Arc<Pixmap>,
    pub transform: Affine,
    pub quality: ImageQuality,
}

impl Picture {
    /// Pixels that lie on the grid as they are.
    pub fn on_grid(pixels: Arc<Pixmap>, area: Area) -> Self {
        Self {
            pixels,
            transform: area.placement(),
            quality: ImageQuality::Low,
        }
    }

    /// A bitmap, or what resvg paints of colour glyphs within `bounds`.
    pub fn of(content: &Content, ctm: Affine, bounds: Area, context: PaintContext) -> Option<Self> {
        match content {
            Content::Bitmap(bitmap, ImageSampling::Pixelated) => Some(Self {
                pixels: bitmap.pixels(0).ok()?,
                transform: ctm,
                quality: ImageQuality::Low,
            }),
            Content::Bitmap(bitmap, ImageSampling::Smooth) => Self::smooth(bitmap, ctm),
            Content::ColorGlyphs(tree) if context.allow_layer(bounds) => {
                Self::from_resvg(tree, ctm, bounds)
            }
            _ => None,
        }
    }

    pub fn rect(&self) -> Rect {
        Rect::new(
            0.0,
            0.0,
            self.pixels.width().into(),
            self.pixels.height().into(),
        )
    }

    /// Bilinear sampling skips pixels below half size, so a halved copy is used from there on.
    fn smooth(bitmap: &Bitmap, ctm: Affine) -> Option<Self> {
        let level = (-max_scale(ctm).log2()).clamp(0.0, MAX_MIP_LEVEL) as u32;
        let pixels = bitmap.pixels(level).ok()?;

        let to_full_size = Affine::scale_non_uniform(
            bitmap.size.width / f64::from(pixels.width()),
            bitmap.size.height / f64::from(pixels.height()),
        );
        Some(Self {
            pixels,
            transform: ctm * to_full_size,
            quality: ImageQuality::Medium,
        })
    }

    fn from_resvg(tree: &usvg::Tree, ctm: Affine, bounds: Area) -> Option<Self> {
        let [a, b, c, d, e, f] = (bounds.placement().inverse() * ctm)
            .as_coeffs()
            .map(|n| n as f32);
        let transform = tiny_skia::Transform::from_row(a, b, c, d, e, f);

        let mut target = tiny_skia::Pixmap::new(bounds.width() as u32, bounds.height() as u32)?;
        stack::with_room(|| resvg::render(tree, transform, &mut target.as_mut()));
        Some(Self::on_grid(pixmap(target.take(), bounds), bounds))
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
