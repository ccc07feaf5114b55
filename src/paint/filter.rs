//! Filters, applied by filtra to a layer of their own.

use std::cell::Cell;
use std::sync::Arc;

use filtra::cpu::{BufferPool, PixmapMut};
use kurbo::Affine;
use usvg::filtra_types::Primitive;
use vello_cpu::peniko::ImageQuality;

use super::area::Area;
use super::context::{Layer, NodeStage, PaintContext, PlacementTarget};
use super::picture::{Picture, axis_scales, pixmap};
use crate::scene::{Content, Filter, Node};

/// A filter whose layer would be larger than either of these runs at a lower resolution.
const MAX_LAYER_PIXELS: f64 = 4096.0 * 4096.0;
const MAX_LAYER_SIDE: f64 = 16_000.0;

/// A layer's scale is rounded to this many steps in a doubling, so that the layer of something that
/// only turns stays the same.
const SCALE_STEPS: f64 = 256.0;

/// A blur reaches this many standard deviations.
const BLUR_REACH: f32 = 3.0;

/// Towards the limit on layers, this many primitives count as one.
const PRIMITIVES_PER_LAYER: usize = 4;

const POOL_BUFFERS: usize = 4;
const POOL_BYTES: usize = 32 << 20;

thread_local! {
    /// Scratch buffers, which hold nothing from one use to the next. It is bounded by
    /// [`POOL_BYTES`].
    static POOL: Cell<Option<BufferPool>> = const { Cell::new(None) };
}

/// One node's filtered picture. It is kept until its source is damaged, or `filters` or `to_pixels`
/// change.
#[derive(Default)]
pub struct FilteredLayer {
    source: Option<Box<dyn Layer>>,
    filters: Vec<Arc<Filter>>,
    /// From user space to the picture's pixels.
    to_pixels: Affine,
    pub picture: Option<Picture>,
}

impl FilteredLayer {
    /// Returns whether the picture has changed.
    pub fn update(&mut self, node: &Arc<Node>, ctm: Affine, target: PlacementTarget) -> bool {
        let filters = node
            .effects
            .as_ref()
            .map(|effects| effects.filters.as_slice())
            .unwrap_or_default();
        let is_allowed = |area: Area| {
            let is_same_size = self
                .picture
                .as_ref()
                .is_some_and(|picture| picture.rect().size() == area.rect().size());
            is_same_size || target.context.allow_layer(area)
        };
        let Some((to_layer, area)) =
            layer_space(filters, ctm, target.window).filter(|(_, area)| is_allowed(*area))
        else {
            return std::mem::take(self).picture.is_some();
        };

        let context = target
            .context
            .magnified((to_layer.determinant() / ctm.determinant()).abs().sqrt());
        let source = self.source.get_or_insert_with(|| context.new_layer());
        source.show(node, NodeStage::Content, to_layer, area, context);

        let to_pixels = area.placement().inverse() * to_layer;
        let is_current = self.filters == filters
            && self.to_pixels == to_pixels
            && !source.damage().bands().any(|is_damaged| is_damaged);
        let earlier = self.picture.take().filter(|_| is_current);
        let pixels = match &earlier {
            Some(earlier) => earlier.pixels.clone(),
            None => {
                let mut pixels = source.pixels().to_vec();
                for filter in filters {
                    apply(filter, to_pixels, area, &mut pixels, context);
                }
                pixmap(pixels, area)
            }
        };

        self.filters = filters.to_vec();
        self.to_pixels = to_pixels;
        let picture = self.picture.insert(if to_layer == ctm {
            Picture::on_grid(pixels, area)
        } else {
            Picture {
                pixels,
                transform: ctm * to_pixels.inverse(),
                quality: ImageQuality::Medium,
            }
        });
        earlier.is_none_or(|earlier| earlier.transform != picture.transform)
    }
}

/// The matrix from user space to the layer that filters work in, and the part of that layer that
/// matters. Filters work along the axes of user space, so a layer is turned only after they have
/// run.
fn layer_space(filters: &[Arc<Filter>], ctm: Affine, window: Area) -> Option<(Affine, Area)> {
    let region = filters
        .iter()
        .map(|filter| filter.region)
        .reduce(|a, b| a.union(b))?;
    let seen = ctm.inverse().transform_rect_bbox(window.rect());
    let scales = axis_scales(ctm);

    // Sources further off than twice the window are left out, and two pixels are added for
    // sampling.
    let reach: Option<f64> = filters.iter().map(|filter| reach(filter)).sum();
    let margin =
        reach.unwrap_or(f64::MAX).min(2.0 * seen.size().max_side()) + 2.0 / scales.x.min(scales.y);
    let needed = region.intersect(seen.inflate(margin, margin));

    let width = needed.width() * scales.x;
    let height = needed.height() * scales.y;
    let shrink = (MAX_LAYER_PIXELS / (width * height))
        .sqrt()
        .min(MAX_LAYER_SIDE / width.max(height))
        .min(1.0);

    let rounded =
        |scale: f64| (((scale * shrink).log2() * SCALE_STEPS).round() / SCALE_STEPS).exp2();
    let to_layer = match ctm.as_coeffs() {
        [a, 0.0, 0.0, d, ..] if a > 0.0 && d > 0.0 && shrink == 1.0 => ctm,
        _ => Affine::scale_non_uniform(rounded(scales.x), rounded(scales.y)),
    };

    let area = Area::around(to_layer.transform_rect_bbox(needed));
    (!area.is_empty() && needed.area() > 0.0).then_some((to_layer, area))
}

/// How far from a pixel of the result its sources may lie, in user units. `None` if anywhere.
fn reach(filter: &Filter) -> Option<f64> {
    let mut total = 0.0;
    for node in filter.resolved.nodes() {
        total += f64::from(match &node.primitive {
            Primitive::GaussianBlur(blur) => BLUR_REACH * blur.std_dev_x.max(blur.std_dev_y),
            Primitive::Offset(offset) => offset.dx.abs().max(offset.dy.abs()),
            Primitive::DropShadow(shadow) => {
                BLUR_REACH * shadow.std_dev_x.max(shadow.std_dev_y)
                    + shadow.dx.abs().max(shadow.dy.abs())
            }
            Primitive::Morphology(morphology) => morphology.radius_x.max(morphology.radius_y),
            Primitive::DisplacementMap(map) => map.scale.abs() / 2.0,
            Primitive::Tile(_) | Primitive::ConvolveMatrix(_) => return None,
            _ => 0.0,
        });
    }
    Some(total)
}

fn apply(filter: &Filter, to_pixels: Affine, area: Area, pixels: &mut [u8], context: PaintContext) {
    let further_primitives = filter.resolved.nodes().len().saturating_sub(1);
    if !(0..further_primitives.div_ceil(PRIMITIVES_PER_LAYER)).all(|_| context.allow_layer(area)) {
        return;
    }

    let [width, height] = [area.width(), area.height()].map(|side| side as u32);
    let [sx, _, _, sy, tx, ty] = to_pixels.as_coeffs().map(|n| n as f32);
    let plan = filtra::Plan::new(
        &filter.resolved,
        filtra::Transform::new(sx, sy, tx, ty),
        width,
        height,
    );

    let mut pool = POOL.take().unwrap_or_else(|| BufferPool::new(POOL_BUFFERS));
    plan.apply(
        PixmapMut::from_data(pixels, width, height),
        &mut pool,
        |wanted, subregion, rect, out| {
            let images = filter
                .resolved
                .nodes()
                .iter()
                .filter_map(|node| match &node.primitive {
                    Primitive::Image(image) => Some(image),
                    _ => None,
                });
            let shown = images
                .zip(&filter.images)
                .find(|(image, _)| std::ptr::eq(*image, wanted));
            let Some((_, Some(node))) = shown else { return };

            let ctm =
                to_pixels * Affine::translate((f64::from(subregion.x), f64::from(subregion.y)));
            let area = Area {
                x0: rect.x0,
                y0: rect.y0,
                x1: rect.x1,
                y1: rect.y1,
            };
            if let Some(pixels) = context.paint_once(&Content::group(vec![node.clone()]), ctm, area)
            {
                out.copy_from_slice(&pixels);
            }
        },
    );

    pool.shrink_to(POOL_BYTES);
    POOL.set(Some(pool));
}
