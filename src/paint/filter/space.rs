//! The pixels that filters work in. They work along the axes of user space, so a layer is turned
//! only after they have run.

use kurbo::{Affine, Rect, Vec2};

use super::graph::{FilterStep, reach};
use super::smoothness::{Smoothness, smoothness};
use crate::paint::area::Area;
use crate::paint::picture::axis_scales;
use crate::scene::Content;

/// A filter whose layer would be larger than either of these runs at a lower resolution.
const MAX_LAYER_PIXELS: f64 = 4096.0 * 4096.0;
const MAX_LAYER_SIDE: f64 = 16_000.0;

/// A layer's scale is rounded to this many steps in a doubling, so that the layer of something that
/// only turns stays the same.
const SCALE_STEPS: f64 = 256.0;

/// Samples that would be closer together than this many pixels are not worth enlarging.
const MIN_REDUCTION: f64 = 2.0;

/// A resampled layer with no more pixels than this holds its whole region, seen or not. It then
/// stays the same as it moves past the edge of the window.
const SMALL_LAYER_PIXELS: f64 = 256.0 * 256.0;

#[derive(Clone, Copy, PartialEq)]
pub struct LayerSpace {
    /// From user space to the layer's pixels, for its source.
    pub to_pixels: Affine,
    /// From the coordinates of the filter's primitives to the layer's pixels.
    pub filter_to_pixels: Affine,
    /// At the origin.
    pub area: Area,
    /// The part of the layer that is shown.
    pub shown: Rect,
}

/// What a layer is made for.
#[derive(Clone, Copy)]
pub struct LayerRequest<'a> {
    pub steps: &'a [FilterStep<'a>],
    pub source: &'a Content,
    /// In user space.
    pub region: Rect,
    /// From there to the surface.
    pub ctm: Affine,
    pub window: Area,
    /// Whether the result is known to look the same when it is drawn between pixels.
    pub is_soft: bool,
}

impl LayerRequest<'_> {
    /// The space, and where its pixels are on the surface if they lie on its grid. `None` if
    /// nothing would be seen.
    pub fn space(self) -> Option<(LayerSpace, Option<Area>)> {
        let needed = self.needed();
        if needed.area() <= 0.0 || needed.is_nan() {
            return None;
        }

        let scales = axis_scales(self.ctm);
        let width = needed.width() * scales.x;
        let height = needed.height() * scales.y;
        let shrink = (MAX_LAYER_PIXELS / (width * height))
            .sqrt()
            .min(MAX_LAYER_SIDE / width.max(height))
            .min(1.0);
        let rounded =
            |scale: f64| (((scale * shrink).log2() * SCALE_STEPS).round() / SCALE_STEPS).exp2();
        let finest = Vec2::new(rounded(scales.x), rounded(scales.y));

        let is_worth_reducing = |smoothness: &Smoothness| {
            f64::from(smoothness.spacing) * finest.x.min(finest.y) >= MIN_REDUCTION
        };
        if let Some(smoothness) = self.smoothness().filter(is_worth_reducing) {
            let scale = f64::from(smoothness.spacing).recip();
            let mut space = self.resampled(needed, Vec2::splat(scale));
            if smoothness.is_noise {
                space.centre_noise(scales);
            }
            return Some((space, None));
        }
        if self.is_soft {
            return Some((self.resampled(needed, finest), None));
        }

        let [a, b, c, d, ..] = self.ctm.as_coeffs();
        let is_on_grid = a > 0.0 && b == 0.0 && c == 0.0 && d > 0.0 && shrink == 1.0;
        let to_layer = if is_on_grid {
            self.ctm
        } else {
            Affine::scale_non_uniform(finest.x, finest.y)
        };

        let placed = Area::around(to_layer.transform_rect_bbox(needed));
        let to_pixels = placed.placement().inverse() * to_layer;
        let area = Area::sized(placed.width(), placed.height());
        let space = LayerSpace {
            to_pixels,
            filter_to_pixels: to_pixels,
            area,
            shown: area.rect(),
        };
        (!area.is_empty()).then_some((space, is_on_grid.then_some(placed)))
    }

    /// The part of the region that matters. Sources further off than twice the window are left
    /// out, and two pixels are added for sampling.
    fn needed(self) -> Rect {
        let seen = self.ctm.inverse().transform_rect_bbox(self.window.rect());
        let scales = axis_scales(self.ctm);

        let reach = reach(self.steps).unwrap_or(f64::MAX);
        let margin = reach.min(2.0 * seen.size().max_side()) + 2.0 / scales.x.min(scales.y);
        self.region.intersect(seen.inflate(margin, margin))
    }

    fn smoothness(self) -> Option<Smoothness> {
        const ROUNDING: f64 = 1e-3;

        let [step] = self.steps else { return None };
        let smoothness = smoothness(step.graph, self.source)?;

        // The region cuts the source, which it could do only to the nearest sample.
        let summary = self.source.summary();
        let is_uncut = |bounds| {
            self.region
                .inflate(ROUNDING, ROUNDING)
                .contains_rect(bounds)
        };
        let is_whole = summary.bleed == 0.0 && summary.bounds.is_none_or(is_uncut);
        (smoothness.is_noise || is_whole).then_some(smoothness)
    }

    /// A layer with at least these scales, which does not depend on where it is drawn. The centres
    /// of its outermost pixels are on the edges of the region, so that those stay sharp.
    fn resampled(self, needed: Rect, scales: Vec2) -> LayerSpace {
        let is_small = self.region.area() * scales.x * scales.y <= SMALL_LAYER_PIXELS;
        let rect = if is_small { self.region } else { needed };

        let steps = |length: f64| length.ceil().clamp(1.0, MAX_LAYER_SIDE);
        let columns = steps(rect.width() * scales.x);
        let rows = steps(rect.height() * scales.y);
        let to_pixels = Affine::translate((0.5, 0.5))
            * Affine::scale_non_uniform(columns / rect.width(), rows / rect.height())
            * Affine::translate(-rect.origin().to_vec2());

        LayerSpace {
            to_pixels,
            filter_to_pixels: to_pixels,
            area: Area::sized(columns as usize + 1, rows as usize + 1),
            shown: Rect::new(0.5, 0.5, columns + 0.5, rows + 0.5),
        }
    }
}

impl LayerSpace {
    /// Noise is read at the corner of each pixel. This moves that to where the corner of a pixel of
    /// the surface would be, whose scales are given.
    fn centre_noise(&mut self, surface_scales: Vec2) {
        let scales = axis_scales(self.to_pixels);
        let shift = |own: f64, surface: f64| 0.5 * own / surface - 0.5;

        self.filter_to_pixels = self.to_pixels.then_translate(Vec2::new(
            shift(scales.x, surface_scales.x),
            shift(scales.y, surface_scales.y),
        ));
    }
}
