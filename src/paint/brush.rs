//! Paints in the form that vello_cpu takes.

use std::sync::Arc;

use kurbo::{Affine, BezPath, Rect};
use vello_common::paint::PremulColor;
use vello_cpu::color::{AlphaColor, ColorSpaceTag, Srgb};
use vello_cpu::peniko::{self, Extend, Fill, ImageQuality, ImageSampler, InterpolationAlphaSpace};
use vello_cpu::{Image, ImageSource, PaintType, Pixmap};

use super::area::Area;
use super::context::{PaintContext, Tile, TileKey};
use super::picture::{axis_scales, pixmap};
use crate::css::value::{CssColor, FillRule, SpreadMethod};
use crate::scene::{Gradient, GradientGeometry, Paint, PaintSource, Pattern};

/// The longest side of a pattern's tile. A tile that would be larger is enlarged from this.
const MAX_TILE_SIDE: f64 = 4096.0;

/// A tile that is this little over a whole number of pixels gets no pixel more.
const TILE_ROUNDING: f64 = 0.01;

/// What a tile costs the cache besides its pixels.
const TILE_OVERHEAD: usize = 1024;

/// vello_cpu finds a pixel's place in a tile with 32 bits, and reads out of bounds past these: the
/// texels in a pixel, and the distance to the tile.
const MAX_TEXELS_PER_PIXEL: f64 = 128.0;
const MAX_TILE_DISTANCE: f64 = (1 << 22) as f64;

/// The share by which a gradient is lengthened at a hard end.
const HARD_END_MARGIN: f64 = 1.0 / 64.0;

pub enum Brush {
    Solid(AlphaColor<Srgb>),
    Server(Box<ServerBrush>),
}

/// A gradient or a pattern.
pub struct ServerBrush {
    pub paint: PaintType,
    pub transform: Affine,
}

/// A shape's fill, or the area of its stroke.
pub struct PaintedArea<'a> {
    pub path: &'a BezPath,
    /// The same as the path, if that is an upright rectangle.
    pub rect: Option<Rect>,
    pub rule: FillRule,
    pub brush: &'a Brush,
}

impl Brush {
    pub fn of(paint: &Paint, opacity: f32, ctm: Affine, context: PaintContext) -> Option<Self> {
        let opacity = paint.opacity * opacity;
        let server = match &paint.source {
            PaintSource::Solid(color) => {
                return Some(Self::Solid(to_vello(color.faded(opacity.into()))));
            }
            PaintSource::Gradient(gradient) => gradient_brush(gradient, opacity),
            PaintSource::Pattern(pattern) => pattern_brush(pattern, opacity, ctm, context)?,
        };
        Some(Self::Server(Box::new(server)))
    }
}

pub fn to_vello(color: CssColor) -> AlphaColor<Srgb> {
    let [r, g, b, a] = color.to_rgba8();
    AlphaColor::from_rgba8(r, g, b, a)
}

/// As vello_cpu rounds it.
pub fn premultiplied(color: AlphaColor<Srgb>) -> [u8; 4] {
    let color = PremulColor::from_alpha_color(color);
    color.as_premul_rgba8().to_u8_array()
}

pub fn vello_fill(rule: FillRule) -> Fill {
    match rule {
        FillRule::NonZero => Fill::NonZero,
        FillRule::EvenOdd => Fill::EvenOdd,
    }
}

pub fn image_paint(
    pixels: Arc<Pixmap>,
    extend: Extend,
    quality: ImageQuality,
    alpha: f32,
) -> PaintType {
    let sampler = ImageSampler {
        x_extend: extend,
        y_extend: extend,
        quality,
        alpha,
    };

    Image {
        image: ImageSource::Pixmap(pixels),
        sampler,
    }
    .into()
}

fn gradient_brush(source: &Gradient, opacity: f32) -> ServerBrush {
    let [first, last] = sampled_range(source);

    let mut gradient = match source.geometry {
        GradientGeometry::Linear { start, end } => {
            peniko::Gradient::new_linear(start.lerp(end, first), start.lerp(end, last))
        }
        GradientGeometry::Radial { focal, outer } => peniko::Gradient::new_two_point_radial(
            focal.center.lerp(outer.center, first),
            radius_at(source, first),
            focal.center.lerp(outer.center, last),
            radius_at(source, last),
        ),
        GradientGeometry::Sweep { start, end } => {
            let angle_at = |offset: f64| (start + (end - start) * offset).to_radians() as f32;
            peniko::Gradient::new_sweep((0.0, 0.0), angle_at(first), angle_at(last))
        }
    };

    for &(offset, color) in &source.stops {
        let offset = ((f64::from(offset) - first) / (last - first)) as f32;
        gradient
            .stops
            .push((offset, to_vello(color.faded(opacity.into()))).into());
    }

    gradient.extend = match source.spread {
        SpreadMethod::Pad => Extend::Pad,
        SpreadMethod::Reflect => Extend::Reflect,
        SpreadMethod::Repeat => Extend::Repeat,
    };
    gradient.interpolation_alpha_space = InterpolationAlphaSpace::Unpremultiplied;
    gradient.interpolation_cs = if source.is_linear_rgb {
        ColorSpaceTag::LinearSrgb
    } else {
        ColorSpaceTag::Srgb
    };

    ServerBrush {
        paint: gradient.into(),
        transform: source.transform,
    }
}

/// vello_cpu pads with the ends of a table of samples, which misses a stop that shares an end with
/// another. The gradient then runs from a little before 0, or to a little after 1, so that the
/// table has room for it.
fn sampled_range(gradient: &Gradient) -> [f64; 2] {
    let extended = |pair: Option<&[(f32, CssColor); 2]>, offset: f64| {
        let is_hard = pair.is_some_and(|[(a, _), (b, _)]| a == b);
        let has_room = radius_at(gradient, offset) >= 0.0;
        (gradient.spread == SpreadMethod::Pad && is_hard && has_room).then_some(offset)
    };

    let first = extended(gradient.stops.first_chunk(), -HARD_END_MARGIN);
    let last = extended(gradient.stops.last_chunk(), 1.0 + HARD_END_MARGIN);
    [first.unwrap_or(0.0), last.unwrap_or(1.0)]
}

fn radius_at(gradient: &Gradient, offset: f64) -> f32 {
    match gradient.geometry {
        GradientGeometry::Linear { .. } | GradientGeometry::Sweep { .. } => 0.0,
        GradientGeometry::Radial { focal, outer } => {
            (focal.radius + (outer.radius - focal.radius) * offset) as f32
        }
    }
}

fn pattern_brush(
    pattern: &Pattern,
    opacity: f32,
    ctm: Affine,
    context: PaintContext,
) -> Option<ServerBrush> {
    let size = pattern.tile_size;
    let scales = axis_scales(ctm * pattern.transform);
    let side = |length: f64| (length - TILE_ROUNDING).ceil().clamp(1.0, MAX_TILE_SIDE) as usize;
    let area = Area::sized(side(size.width * scales.x), side(size.height * scales.y));

    let to_pixels = Affine::scale_non_uniform(
        area.width() as f64 / size.width,
        area.height() as f64 / size.height,
    );
    let pixels = tile(
        &pattern.content,
        to_pixels * pattern.content_transform,
        area,
        context,
    )?;

    let transform = pattern.transform * to_pixels.inverse();
    let [a, b, c, d, x, y] = (ctm * transform).inverse().as_coeffs().map(f64::abs);
    let is_addressable = a + b + c + d <= MAX_TEXELS_PER_PIXEL && x + y <= MAX_TILE_DISTANCE;

    is_addressable.then(|| ServerBrush {
        paint: image_paint(pixels, Extend::Repeat, ImageQuality::Medium, opacity),
        transform,
    })
}

fn tile(
    content: &crate::scene::Content,
    transform: Affine,
    area: Area,
    context: PaintContext,
) -> Option<Arc<Pixmap>> {
    let key = TileKey {
        content_address: content.children().as_ptr().addr(),
        transform_bits: transform.as_coeffs().map(f64::to_bits),
        width: area.width(),
        height: area.height(),
    };

    // Other threads may be waiting for this tile, so it must not wait for them.
    let paint = || Tile {
        _content: content.clone(),
        pixels: context
            .serial()
            .paint_once(content, transform, area)
            .map(|pixels| pixmap(pixels, area)),
    };
    context
        .tiles()
        .get(&key, paint, |_| area.bytes() + TILE_OVERHEAD)
        .pixels
}
