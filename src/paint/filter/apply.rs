//! Runs a chain of filters over the pieces of a layer.

use std::cell::Cell;
use std::sync::{Mutex, PoisonError};

use filtra::cpu::{BufferPool, PixmapMut};
use filtra_kernels::ColorSpace;
use kurbo::Affine;
use rayon::prelude::*;
use usvg::filtra_types::Primitive;

use super::graph::{FilterStep, PrimitiveGraph};
use super::linear_light::{convert_row, without_conversions};
use super::pieces::Piece;
use crate::paint::area::Area;
use crate::paint::context::PaintContext;
use crate::paint::pixels::resized;
use crate::scene::Content;

/// Towards the limit on layers, this many primitives count as one.
const PRIMITIVES_PER_LAYER: usize = 4;

/// Pieces are filtered on every core if they have more pixels than this in all.
const MAX_SERIAL_PIXELS: usize = 256 * 256;

const POOL_BUFFERS: usize = 4;
const POOL_BYTES: usize = 32 << 20;
const MAX_SPARE_BYTES: usize = 2 << 20;

thread_local! {
    /// Scratch buffers, which hold nothing from one use to the next. It is bounded by
    /// [`POOL_BYTES`].
    static POOL: Cell<Option<BufferPool>> = const { Cell::new(None) };

    /// Kept so that it need not be cleared. It is no larger than [`MAX_SPARE_BYTES`].
    static SPARE_PIECE: Cell<Vec<u8>> = const { Cell::new(Vec::new()) };
}

/// Some filters, and the layer that they are run on.
#[derive(Clone, Copy)]
pub struct FilterRun<'a> {
    pub steps: &'a [FilterStep<'a>],
    pub source: &'a [u8],
    /// The source's, at the origin.
    pub area: Area,
    /// From user space to the source.
    pub to_pixels: Affine,
    pub context: PaintContext<'a>,
}

impl FilterRun<'_> {
    /// Whether the frame may have the layers that the primitives need.
    pub fn is_allowed(self) -> bool {
        self.steps.iter().all(|step| {
            let further_primitives = step.graph.nodes().len().saturating_sub(1);
            let layers = further_primitives.div_ceil(PRIMITIVES_PER_LAYER);
            (0..layers).all(|_| self.context.allow_layer(self.area))
        })
    }

    /// A result of the source's size, which is clear outside its pieces. It is made in `clear`, which
    /// is any number of zeros.
    pub fn filter_afresh(self, pieces: &[Piece], clear: Vec<u8>) -> Vec<u8> {
        let linear = without_conversions(self.steps);
        if let [only] = pieces
            && only.kept == self.area
            && linear.is_none()
        {
            return self.filtered(self.area);
        }

        let mut result = resized(clear, self.area.bytes());
        self.filter_pieces(pieces, linear.as_ref(), &mut result);
        result
    }

    /// Writes what some pieces keep into a result of the source's size.
    pub fn filter_into(self, pieces: &[Piece], result: &mut [u8]) {
        self.filter_pieces(pieces, without_conversions(self.steps).as_ref(), result);
    }

    /// `linear` is the chain [`without_conversions`].
    fn filter_pieces(self, pieces: &[Piece], linear: Option<&PrimitiveGraph>, result: &mut [u8]) {
        // Pieces side by side share rows, but seldom want the same one at once.
        let rows: Vec<_> = result
            .chunks_mut(self.area.row_bytes())
            .map(Mutex::new)
            .collect();

        let filter_piece = |piece: &Piece| {
            if self.context.effort.deadline.has_passed() {
                return;
            }

            let pixels = match linear {
                Some(graph) => self.filtered_in_linear_light(piece.filtered, graph),
                None => self.filtered(piece.filtered),
            };
            for y in piece.kept.y0..piece.kept.y1 {
                let kept = &pixels[piece.filtered.row_range(piece.kept, y)];
                let mut row = rows[y as usize]
                    .lock()
                    .unwrap_or_else(PoisonError::into_inner);
                let target = &mut row[self.area.row_range(piece.kept, 0)];
                match linear {
                    Some(_) => convert_row(kept, target, ColorSpace::Srgb),
                    None => target.copy_from_slice(kept),
                }
            }
            if pixels.capacity() <= MAX_SPARE_BYTES {
                SPARE_PIECE.set(pixels);
            }
        };

        let work: usize = pieces.iter().map(|piece| piece.filtered.pixels()).sum();
        if self.context.effort.is_parallel() && work > MAX_SERIAL_PIXELS {
            pieces.par_iter().with_max_len(1).for_each(filter_piece);
        } else {
            pieces.iter().for_each(filter_piece);
        }
    }

    /// The pixels of a part of the source, filtered as if there were no others.
    fn filtered(self, part: Area) -> Vec<u8> {
        let mut pixels = Vec::with_capacity(part.bytes());
        for y in part.y0..part.y1 {
            pixels.extend_from_slice(&self.source[self.area.row_range(part, y)]);
        }

        for step in self.steps {
            apply(*step, self.to_part(part), part, &mut pixels, self.context);
        }
        pixels
    }

    /// [`Self::filtered`], but for the conversion back to sRGB.
    fn filtered_in_linear_light(self, part: Area, graph: &PrimitiveGraph) -> Vec<u8> {
        let mut pixels = SPARE_PIECE.take();
        pixels.resize(part.bytes(), 0);
        for (y, row) in (part.y0..).zip(pixels.chunks_mut(part.row_bytes())) {
            let source = &self.source[self.area.row_range(part, y)];
            convert_row(source, row, ColorSpace::LinearRgb);
        }

        let step = FilterStep { graph, images: &[] };
        apply(step, self.to_part(part), part, &mut pixels, self.context);
        pixels
    }

    fn to_part(self, part: Area) -> Affine {
        part.placement().inverse() * self.to_pixels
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
