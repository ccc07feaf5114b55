//! Runs a chain of filters over a layer.
//!
//! A tall layer is filtered in stripes, which fit the processor's caches better and can go to
//! different cores. They are the same stripes on one core, so the pixels are the same too.

use std::cell::Cell;

use filtra::cpu::{BufferPool, PixmapMut};
use kurbo::Affine;
use rayon::prelude::*;
use usvg::filtra_types::Primitive;

use super::graph::{FilterStep, reach};
use crate::paint::area::Area;
use crate::paint::context::PaintContext;
use crate::paint::picture::axis_scales;
use crate::scene::Content;

/// Towards the limit on layers, this many primitives count as one.
const PRIMITIVES_PER_LAYER: usize = 4;

/// A stripe has at least this many rows, and this many times the margin that is filtered with it
/// on each side and then thrown away.
const MIN_STRIPE_ROWS: usize = 128;
const STRIPE_ROWS_PER_MARGIN: usize = 8;

/// A layer with no more pixels than this is filtered whole.
const MAX_WHOLE_PIXELS: usize = 512 * 512;

const POOL_BUFFERS: usize = 4;
const POOL_BYTES: usize = 32 << 20;

thread_local! {
    /// Scratch buffers, which hold nothing from one use to the next. It is bounded by
    /// [`POOL_BYTES`].
    static POOL: Cell<Option<BufferPool>> = const { Cell::new(None) };
}

/// `source` has the pixels of `area`, and `to_pixels` maps user space to them.
pub fn apply_filters(
    steps: &[FilterStep],
    source: &[u8],
    to_pixels: Affine,
    area: Area,
    context: PaintContext,
) -> Vec<u8> {
    for step in steps {
        let further_primitives = step.graph.nodes().len().saturating_sub(1);
        let layers = further_primitives.div_ceil(PRIMITIVES_PER_LAYER);
        if !(0..layers).all(|_| context.allow_layer(area)) {
            return source.to_vec();
        }
    }

    let row_bytes = area.row_bytes();
    let filter_rows = |first: usize, end: usize| {
        let mut pixels = source[first * row_bytes..end * row_bytes].to_vec();
        let to_rows = Affine::translate((0.0, -(first as f64))) * to_pixels;
        for step in steps {
            apply(
                *step,
                to_rows,
                Area::sized(area.width(), end - first),
                &mut pixels,
                context,
            );
        }
        pixels
    };
    let Some(Stripes { rows, margin }) = Stripes::of(steps, to_pixels, area) else {
        return filter_rows(0, area.height());
    };

    let filter_stripe = |(index, stripe): (usize, &mut [u8])| {
        if context.effort.deadline.has_passed() {
            return;
        }
        let top = index * rows;
        let first = top.saturating_sub(margin);
        let pixels = filter_rows(first, area.height().min(top + rows + margin));
        stripe.copy_from_slice(&pixels[(top - first) * row_bytes..][..stripe.len()]);
    };

    let mut result = vec![0; source.len()];
    if context.effort.is_parallel() {
        let stripes = result.par_chunks_mut(rows * row_bytes).enumerate();
        stripes.with_max_len(1).for_each(filter_stripe);
    } else {
        for stripe in result.chunks_mut(rows * row_bytes).enumerate() {
            filter_stripe(stripe);
        }
    }
    result
}

struct Stripes {
    rows: usize,
    margin: usize,
}

impl Stripes {
    /// `None` if the layer is better filtered whole.
    fn of(steps: &[FilterStep], to_pixels: Affine, area: Area) -> Option<Self> {
        if area.width() * area.height() <= MAX_WHOLE_PIXELS {
            return None;
        }

        // Any primitive may read a pixel further than it says, by rounding or for a surface normal.
        let primitives: usize = steps.iter().map(|step| step.graph.nodes().len()).sum();
        let reach = (reach(steps)? * axis_scales(to_pixels).y).min(area.height() as f64);
        let margin = reach.ceil() as usize + primitives;

        // A blur halves the layer a few times. Stripes must begin on rows that it would keep.
        let grid = (margin / 6).next_power_of_two();
        let margin = margin.next_multiple_of(grid);
        let count = area.height() / MIN_STRIPE_ROWS.max(margin * STRIPE_ROWS_PER_MARGIN);

        (count > 1).then(|| Self {
            rows: area.height().div_ceil(count).next_multiple_of(grid),
            margin,
        })
    }
}

fn apply(
    step: FilterStep,
    to_pixels: Affine,
    area: Area,
    pixels: &mut [u8],
    context: PaintContext,
) {
    let [width, height] = [area.width(), area.height()].map(|side| side as u32);
    let [sx, _, _, sy, tx, ty] = to_pixels.as_coeffs().map(|n| n as f32);
    let transform = filtra::Transform::new(sx, sy, tx, ty);
    let plan = filtra::Plan::new(step.graph, transform, width, height);

    let mut pool = POOL.take().unwrap_or_else(|| BufferPool::new(POOL_BUFFERS));
    plan.apply(
        PixmapMut::from_data(pixels, width, height),
        &mut pool,
        |wanted, subregion, rect, out| {
            let Some(content) = content_of(wanted, step) else {
                return;
            };

            let corner = Affine::translate((f64::from(subregion.x), f64::from(subregion.y)));
            let area = Area {
                x0: rect.x0,
                y0: rect.y0,
                x1: rect.x1,
                y1: rect.y1,
            };
            if let Some(pixels) = context.paint_once(&content, to_pixels * corner, area) {
                out.copy_from_slice(&pixels);
            }
        },
    );

    pool.shrink_to(POOL_BYTES);
    POOL.set(Some(pool));
}

/// What one of a filter's `<feImage>`s shows.
fn content_of(wanted: &usvg::Group, step: FilterStep) -> Option<Content> {
    let mut images = step
        .graph
        .nodes()
        .iter()
        .filter_map(|node| match &node.primitive {
            Primitive::Image(image) => Some(image),
            _ => None,
        });
    let index = images.position(|image| std::ptr::eq(image, wanted))?;
    Some(Content::group(vec![step.images.get(index)?.clone()?]))
}
