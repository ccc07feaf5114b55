//! Paints and images in the form that vello_cpu takes.

use std::sync::Arc;

use kurbo::{Affine, Rect};
use resvg::tiny_skia;
use vello_cpu::color::{AlphaColor, ColorSpaceTag, Srgb};
use vello_cpu::peniko::{self, Extend, ImageQuality, ImageSampler, InterpolationAlphaSpace};
use vello_cpu::{Image, ImageSource, PaintType, Pixmap};

use super::Job;
use super::area::Area;
use super::surface::{Surface, pixmap};
use crate::scene::{Content, Geometry, Gradient, Paint, Pattern, Sampling, Source};
use crate::value::Color;

/// The longest side of a pattern's tile. A tile that would be larger is enlarged from this.
const LARGEST_TILE: f64 = 4096.0;

pub enum Brush {
    Solid(AlphaColor<Srgb>),
    /// A gradient or a pattern, and its transform.
    Server(Box<(PaintType, Affine)>),
}

/// A rectangle of pixels, drawn through a transform.
pub struct Picture {
    pub pixels: Arc<Pixmap>,
    pub transform: Affine,
    pub quality: ImageQuality,
}

/// The address of a pattern's content, its transform and its size in pixels.
pub type TileKey = (usize, [u64; 6], [usize; 2]);
/// The content is kept so that nothing else can come to have its address.
pub type Tile = (Content, Option<Arc<Pixmap>>);

pub fn color(color: Color) -> AlphaColor<Srgb> {
    let [r, g, b, a] = color.to_rgba8();
    AlphaColor::from_rgba8(r, g, b, a)
}

/// How much a matrix stretches each axis.
pub fn stretch(ctm: Affine) -> (f64, f64) {
    let [a, b, c, d, ..] = ctm.as_coeffs();
    (a.hypot(b), c.hypot(d))
}

pub fn image(pixels: Arc<Pixmap>, extend: Extend, quality: ImageQuality, alpha: f32) -> PaintType {
    Image {
        image: ImageSource::Pixmap(pixels),
        sampler: ImageSampler { x_extend: extend, y_extend: extend, quality, alpha },
    }
    .into()
}

impl Brush {
    pub fn of(paint: &Paint, opacity: f32, ctm: Affine, job: Job) -> Option<Self> {
        let opacity = paint.opacity * opacity;
        Some(match &paint.source {
            Source::Solid(solid) => Self::Solid(color(solid.faded(opacity.into()))),
            Source::Gradient(source) => Self::Server(Box::new((gradient(source, opacity).into(), source.transform))),
            Source::Pattern(source) => Self::Server(Box::new(pattern(source, opacity, ctm, job)?)),
        })
    }
}

fn gradient(source: &Gradient, opacity: f32) -> peniko::Gradient {
    // vello_cpu pads with the ends of a table of samples, which misses a stop that shares an end with another.
    // The gradient is then made a little longer, so that the table has room for it.
    let hard = |pair: Option<&[(f32, Color); 2]>| source.spread == "pad" && pair.is_some_and(|[a, b]| a.0 == b.0);
    let mut ends = [(source.stops.first_chunk(), 0.0, -1.0), (source.stops.last_chunk(), 1.0, 1.0)]
        .map(|(pair, end, outwards)| if hard(pair) { end + outwards / 64.0 } else { end });
    let mut gradient = match source.geometry {
        Geometry::Linear(from, to) => peniko::Gradient::new_linear(from.lerp(to, ends[0]), from.lerp(to, ends[1])),
        Geometry::Radial((focus, inner), (centre, outer)) => {
            let radius = |at: f64| (inner + (outer - inner) * at) as f32;
            ends = ends.map(|at| if radius(at) < 0.0 { at.round() } else { at });
            let [from, to] = ends;
            peniko::Gradient::new_two_point_radial(
                focus.lerp(centre, from),
                radius(from),
                focus.lerp(centre, to),
                radius(to),
            )
        }
    };
    let place = |offset: f32| ((f64::from(offset) - ends[0]) / (ends[1] - ends[0])) as f32;
    gradient
        .stops
        .extend(source.stops.iter().map(|&(offset, stop)| (place(offset), color(stop.faded(opacity.into()))).into()));
    gradient.extend = match source.spread {
        "reflect" => Extend::Reflect,
        "repeat" => Extend::Repeat,
        _ => Extend::Pad,
    };
    gradient.interpolation_alpha_space = InterpolationAlphaSpace::Unpremultiplied;
    gradient.interpolation_cs = if source.linear_rgb { ColorSpaceTag::LinearSrgb } else { ColorSpaceTag::Srgb };
    gradient
}

fn pattern(source: &Pattern, opacity: f32, ctm: Affine, job: Job) -> Option<(PaintType, Affine)> {
    let (across, down) = stretch(ctm * source.transform);
    let side = |length: f64| (length - 0.01).ceil().clamp(1.0, LARGEST_TILE) as usize;
    let area = Area::sized(side(source.size.width * across), side(source.size.height * down));
    let to_tile =
        Affine::scale_non_uniform(area.width() as f64 / source.size.width, area.height() as f64 / source.size.height);
    let placed = to_tile * source.content_transform;
    let key = (
        source.content.children().as_ptr() as usize,
        placed.as_coeffs().map(f64::to_bits),
        [area.width(), area.height()],
    );
    // Other threads may be waiting for this tile, so it must not wait for them.
    let paint = || {
        (
            source.content.clone(),
            Surface::once(&source.content, placed, area, Job { parallel: false, ..job })
                .map(|pixels| pixmap(pixels, area)),
        )
    };
    let (_, tile) = job.studio.tiles.get(&key, paint, |_| area.width() * area.height() * 4 + 1024);
    let transform = source.transform * to_tile.inverse();
    // vello_cpu finds a pixel's place in the tile with 32 bits, and reads out of bounds when they are too few.
    let [a, b, c, d, x, y] = (ctm * transform).inverse().as_coeffs().map(f64::abs);
    let findable = a + b + c + d <= 128.0 && x + y <= f64::from(1 << 22);
    Some((image(tile.filter(|_| findable)?, Extend::Repeat, ImageQuality::Medium, opacity), transform))
}

impl Picture {
    /// Pixels that lie on the grid as they are.
    pub fn at(pixels: Arc<Pixmap>, area: Area) -> Self {
        Self { pixels, transform: area.placement(), quality: ImageQuality::Low }
    }

    pub fn rect(&self) -> Rect {
        Rect::new(0.0, 0.0, self.pixels.width().into(), self.pixels.height().into())
    }

    /// A bitmap, or what resvg paints of a foreign tree within `bounds`.
    pub fn of(content: &Content, ctm: Affine, bounds: Area, job: Job) -> Option<Self> {
        match content {
            Content::Bitmap(bitmap, Sampling::Pixelated) => {
                Some(Self { pixels: bitmap.pixels(0).ok()?, transform: ctm, quality: ImageQuality::Low })
            }
            Content::Bitmap(bitmap, Sampling::Smooth) => {
                // Bilinear sampling skips pixels below half size, so a halved copy is used from there on.
                let (across, down) = stretch(ctm);
                let pixels = bitmap.pixels((-across.max(down).log2()).clamp(0.0, 15.0) as u32).ok()?;
                let (across, down) =
                    (bitmap.size.width / f64::from(pixels.width()), bitmap.size.height / f64::from(pixels.height()));
                Some(Self {
                    pixels,
                    transform: ctm * Affine::scale_non_uniform(across, down),
                    quality: ImageQuality::Medium,
                })
            }
            Content::Foreign(tree) if job.afford(bounds) => {
                let mut target = tiny_skia::Pixmap::new(bounds.width() as u32, bounds.height() as u32)?;
                let [a, b, c, d, e, f] = (bounds.placement().inverse() * ctm).as_coeffs().map(|n| n as f32);
                crate::stack::with_room(|| {
                    resvg::render(tree, tiny_skia::Transform::from_row(a, b, c, d, e, f), &mut target.as_mut())
                });
                Some(Self::at(pixmap(target.take(), bounds), bounds))
            }
            _ => None,
        }
    }
}
