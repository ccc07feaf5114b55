//! Filters, applied by filtra to a layer that is kept until its source or the filter changes.

use std::cell::Cell;
use std::sync::Arc;

use filtra::cpu::{BufferPool, PixmapMut};
use kurbo::Affine;
use usvg::filtra_types::Primitive;
use vello_cpu::peniko::ImageQuality;

use super::Job;
use super::area::Area;
use super::brush::{Picture, stretch};
use super::placed::{Site, Step};
use super::surface::{Surface, pixmap};
use crate::scene::{Content, Filter, Node};

/// A filter whose layer would have more pixels than this runs at a lower resolution.
const LARGEST_LAYER: f64 = 4096.0 * 4096.0;

thread_local! {
    static POOL: Cell<Option<BufferPool>> = const { Cell::new(None) };
}

#[derive(Default)]
pub struct Filtered {
    source: Surface,
    /// The filters, and the matrix from user space to the layer, that gave the picture.
    applied: Option<(Vec<Arc<Filter>>, Affine)>,
    pub picture: Option<Picture>,
}

impl Filtered {
    /// Returns the bounds of the picture, and whether it has changed.
    pub fn update(&mut self, node: &Arc<Node>, ctm: Affine, site: Site) -> (Area, bool) {
        let filters = node.effects.as_ref().map_or(&[][..], |effects| &effects.filters);
        let Some((to_layer, area)) = layer_space(filters, ctm, site.window) else {
            return (Area::default(), std::mem::take(self).picture.is_some());
        };
        let local = area.placement().inverse() * to_layer;
        let same_size = self.picture.as_ref().is_some_and(|picture| picture.rect().size() == area.rect().size());
        if !same_size && !site.job.afford(area) {
            return (Area::default(), std::mem::take(self).picture.is_some());
        }
        let job = Job { pixel: site.job.pixel * (to_layer.determinant() / ctm.determinant()).abs().sqrt(), ..site.job };
        let redrawn = self.source.show(node, Step::Content, to_layer, area, job);
        let same_filters =
            self.applied.as_ref().is_some_and(|(earlier, matrix)| earlier == filters && *matrix == local);
        let earlier = self.picture.take().filter(|_| !redrawn && same_filters);
        let pixels = earlier.as_ref().map_or_else(
            || {
                let mut pixels = self.source.pixels().to_vec();
                filters.iter().for_each(|filter| apply(filter, local, area, &mut pixels, job));
                pixmap(pixels, area)
            },
            |earlier| earlier.pixels.clone(),
        );
        self.applied = Some((filters.to_vec(), local));
        let picture = self.picture.insert(if to_layer == ctm {
            Picture::at(pixels, area)
        } else {
            Picture { pixels, transform: ctm * local.inverse(), quality: ImageQuality::Medium }
        });
        (
            site.bounds(Some(picture.rect()), picture.transform, 0.0),
            earlier.is_none_or(|earlier| earlier.transform != picture.transform),
        )
    }
}

/// The matrix from user space to the layer that filters work in, and the part of that layer that matters.
/// Filters work along the axes of user space, so a layer is turned only after they have run.
fn layer_space(filters: &[Arc<Filter>], ctm: Affine, window: Area) -> Option<(Affine, Area)> {
    let region = filters.iter().map(|filter| filter.region).reduce(|a, b| a.union(b))?;
    let seen = ctm.inverse().transform_rect_bbox(window.rect());
    let reach = filters.iter().map(|filter| filter.reach()).sum::<Option<f64>>();
    let (across, down) = stretch(ctm);
    let reach = reach.unwrap_or(f64::MAX).min(2.0 * seen.size().max_side()) + 2.0 / across.min(down);
    let needed = region.intersect(seen.inflate(reach, reach));
    let (width, height) = (needed.width() * across, needed.height() * down);
    let shrink = (LARGEST_LAYER / (width * height)).sqrt().min(16_000.0 / width.max(height)).min(1.0);
    let to_layer = match ctm.as_coeffs() {
        [a, 0.0, 0.0, d, ..] if a > 0.0 && d > 0.0 && shrink == 1.0 => ctm,
        // Rounded, so that the layer of something that only turns stays the same.
        _ => {
            let rounded = |scale: f64| ((scale * shrink).log2() * 256.0).round() / 256.0;
            Affine::scale_non_uniform(rounded(across).exp2(), rounded(down).exp2())
        }
    };
    Some((to_layer, Area::around(to_layer.transform_rect_bbox(needed))))
        .filter(|(_, area)| !area.is_empty() && needed.area() > 0.0)
}

fn apply(filter: &Filter, local: Affine, area: Area, pixels: &mut [u8], job: Job) {
    let [sx, _, _, sy, tx, ty] = local.as_coeffs();
    let plan = filtra::Plan::new(
        &filter.resolved,
        filtra::Transform::new(sx as f32, sy as f32, tx as f32, ty as f32),
        area.width() as u32,
        area.height() as u32,
    );
    // Each primitive costs about as much as painting a layer.
    if !filter.resolved.nodes().iter().skip(1).step_by(4).all(|_| job.afford(area)) {
        return;
    }
    let mut pool = POOL.take().unwrap_or_else(|| BufferPool::new(4));
    plan.apply(
        PixmapMut::from_data(pixels, area.width() as u32, area.height() as u32),
        &mut pool,
        |asked, subregion, rect, out| {
            let images = filter
                .resolved
                .nodes()
                .iter()
                .filter_map(|node| if let Primitive::Image(image) = &node.primitive { Some(image) } else { None });
            let shown = images
                .zip(&filter.images)
                .find(|(image, _)| std::ptr::eq(*image, asked))
                .and_then(|(_, shown)| shown.clone());
            let ctm = local * Affine::translate((f64::from(subregion.x), f64::from(subregion.y)));
            let area = Area { x0: rect.x0, y0: rect.y0, x1: rect.x1, y1: rect.y1 };
            if let Some(pixels) = shown.and_then(|node| Surface::once(&Content::group(vec![node]), ctm, area, job)) {
                out.copy_from_slice(&pixels);
            }
        },
    );
    pool.shrink_to(32 << 20);
    POOL.set(Some(pool));
}
