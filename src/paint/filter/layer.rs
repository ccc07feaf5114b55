//! One node's filtered picture.

use std::ops::Range;
use std::sync::Arc;

use kurbo::Affine;
use rustc_hash::FxHashSet;
use vello_cpu::peniko::{ImageAlphaType, ImageQuality};

use super::apply::FilterRun;
use super::graph::FilterStep;
use super::pieces::{Piece, pieces};
use super::shadow::SeparableShadow;
use super::space::{LayerRequest, LayerSpace};
use crate::paint::area::Area;
use crate::paint::context::{Layer, NodeStage, PlacementTarget};
use crate::paint::damage::Damage;
use crate::paint::picture::{Picture, pixmap};
use crate::scene::{Filter, Node};

/// The picture is kept until `filters` or `space` change, and each piece of it until its source is
/// damaged. Its opacity is not in it, and nor is its place, but for a fraction of a pixel if it is
/// sharp.
#[derive(Default)]
pub struct FilteredLayer {
    source: Option<Box<dyn Layer>>,
    filters: Vec<Arc<Filter>>,
    space: Option<LayerSpace>,
    pieces: Vec<Piece>,
    pub picture: Option<Picture>,
}

impl FilteredLayer {
    /// Shows the stage `Filtered` or `Shadow`. Returns whether the picture has changed as a whole.
    /// If only some pieces have, it marks those.
    pub fn update(
        &mut self,
        node: &Arc<Node>,
        stage: NodeStage,
        ctm: Affine,
        target: PlacementTarget,
    ) -> bool {
        let filters = node
            .effects
            .as_ref()
            .map(|effects| effects.filters.as_slice())
            .unwrap_or_default();
        let steps: Vec<FilterStep> = filters
            .iter()
            .map(|filter| FilterStep::of(filter))
            .collect();
        let regions = filters.iter().map(|filter| filter.region);

        let whole = LayerRequest {
            steps: &steps,
            source: &node.content,
            region: regions.reduce(|a, b| a.union(b)).unwrap_or_default(),
            ctm,
            window: target.window,
            is_soft: false,
        };

        match SeparableShadow::of(node, ctm) {
            Some(shadow) if stage == NodeStage::Shadow => {
                let step = FilterStep {
                    graph: &shadow.graph(),
                    images: &[],
                };
                let request = LayerRequest {
                    steps: &[step],
                    region: shadow.region,
                    ctm: ctm * Affine::translate(shadow.offset),
                    is_soft: true,
                    ..whole
                };
                self.show(node, filters, request, target)
            }
            _ => self.show(node, filters, whole, target),
        }
    }

    fn show(
        &mut self,
        node: &Arc<Node>,
        filters: &[Arc<Filter>],
        request: LayerRequest,
        target: PlacementTarget,
    ) -> bool {
        let is_allowed = |area: Area| {
            self.space.is_some_and(|space| space.area == area) || target.context.allow_layer(area)
        };
        let Some((space, grid_area)) = request.space().filter(|(space, _)| is_allowed(space.area))
        else {
            return std::mem::take(self).picture.is_some();
        };

        let fineness = space.to_pixels.determinant() / request.ctm.determinant();
        let context = target.context.magnified(fineness.abs().sqrt());
        let source = self.source.get_or_insert_with(|| context.new_layer());
        source.show(
            node,
            NodeStage::Content,
            space.to_pixels,
            space.area,
            context,
        );

        let (transform, quality) = match grid_area {
            Some(area) => (area.placement(), ImageQuality::Low),
            None => (
                request.ctm * space.to_pixels.inverse(),
                ImageQuality::Medium,
            ),
        };

        let run = FilterRun {
            steps: request.steps,
            source: source.pixels(),
            area: space.area,
            to_pixels: space.filter_to_pixels,
            context,
        };

        let is_same_filtering = self.filters == filters && self.space == Some(space);
        let is_stale = !is_same_filtering || !source.damage().is_empty();
        if is_stale && !run.is_allowed() {
            return std::mem::take(self).picture.is_some();
        }

        // Where a result is sparse, clearing its pieces costs less than new pixels do.
        let is_sparse = self.pieces.len() > 1;
        let is_reusable = self.space.is_some_and(|earlier| earlier.area == space.area)
            && (is_same_filtering || is_sparse);
        let outdated = self.picture.take_if(|_| !is_reusable);
        self.filters = filters.to_vec();
        self.space = Some(space);

        let mut has_changed = !is_same_filtering;
        let picture = match &mut self.picture {
            Some(picture) if is_stale => {
                let pixels = Arc::make_mut(&mut picture.pixels).data_as_u8_slice_mut();
                let damage = is_same_filtering.then(|| source.damage());

                for part in filter_again(run, damage, &mut self.pieces, pixels) {
                    // A texel shows as far as the centres of those around it.
                    let sampled = transform.transform_rect_bbox(part.inflated(1, 1).rect());
                    target.mark_damage(Area::around(sampled));
                }
                picture
            }
            Some(picture) => picture,
            None => {
                let clear = outdated
                    .filter(|_| is_sparse)
                    .and_then(|picture| cleared(picture, &self.pieces));
                self.pieces = pieces(run.steps, run.source, run.to_pixels, run.area);

                let pixels = run.filter_afresh(&self.pieces, clear.unwrap_or_default());
                let pixels = pixmap(pixels, space.area);
                self.picture.insert(Picture::on_grid(pixels, space.area))
            }
        };

        if is_stale {
            let drawn = drawn_part(picture.pixels.data_as_u8_slice(), space.area, &self.pieces);
            let shown = space.shown.intersect(drawn.rect());
            has_changed |= picture.shown != shown;
            picture.shown = shown;
            picture.islands = self.pieces.iter().map(|piece| piece.kept).collect();
        }

        has_changed |= picture.transform != transform || picture.quality != quality;
        picture.transform = transform;
        picture.quality = quality;
        has_changed
    }
}

/// The memory of an earlier result, with only zeros in it.
fn cleared(picture: Picture, pieces: &[Piece]) -> Option<Vec<u8>> {
    let pixmap = Arc::into_inner(picture.pixels)?;
    let area = Area::sized(pixmap.width().into(), pixmap.height().into());

    let mut pixels = pixmap.take_rgba8(ImageAlphaType::AlphaPremultiplied);
    for piece in pieces {
        piece.clear(&mut pixels, area);
    }
    Some(pixels)
}

/// Brings a result and its pieces up to date. Without the `damage` of the source, every piece is
/// stale. Returns the parts that changed.
fn filter_again(
    run: FilterRun,
    damage: Option<&Damage>,
    earlier: &mut Vec<Piece>,
    result: &mut [u8],
) -> Vec<Area> {
    let current = pieces(run.steps, run.source, run.to_pixels, run.area);
    let [were, are] = [&*earlier, &current].map(FxHashSet::from_iter);
    let mut changed = Vec::new();

    for gone in earlier.iter().filter(|piece| !are.contains(piece)) {
        gone.clear(result, run.area);
        changed.push(gone.kept);
    }

    let is_stale = |piece: &&Piece| {
        let is_damaged = |damage: &Damage| damage.areas().any(|area| area.overlaps(piece.filtered));
        !were.contains(piece) || damage.is_none_or(is_damaged)
    };
    let stale: Vec<Piece> = current.iter().filter(is_stale).copied().collect();
    run.filter_into(&stale, result);
    changed.extend(stale.iter().map(|piece| piece.kept));

    *earlier = current;
    changed
}

/// What is not clear, with a pixel around it for sampling. Regions are often far larger than that.
fn drawn_part(pixels: &[u8], area: Area, pieces: &[Piece]) -> Area {
    let mut drawn = Area::default();
    for Piece { kept, .. } in pieces {
        if drawn.union(*kept) == drawn {
            continue;
        }

        for y in kept.y0..kept.y1 {
            let row = pixels[area.row_range(*kept, y)].as_chunks().0;
            if let Some(columns) = drawn_columns(row) {
                drawn = drawn.union(Area {
                    x0: kept.x0 + columns.start as i32,
                    x1: kept.x0 + columns.end as i32,
                    ..kept.row(y)
                });
            }
        }
    }

    if drawn.is_empty() {
        return drawn;
    }
    drawn.inflated(1, 1)
}

/// From the first pixel that is not clear to the last.
fn drawn_columns(row: &[[u8; 4]]) -> Option<Range<usize>> {
    const STRETCH: usize = 16;

    // With no early exit inside a stretch, this vectorizes.
    let has_any = |stretch: &[[u8; 4]]| {
        let bytes = stretch.as_flattened().iter();
        bytes.fold(0, |bits, byte| bits | byte) != 0
    };
    let start = row.chunks(STRETCH).position(has_any)? * STRETCH;
    let end = row.len() - row.rchunks(STRETCH).position(has_any)? * STRETCH;

    let is_drawn = |pixel: &[u8; 4]| *pixel != [0; 4];
    let first = start + row[start..].iter().position(is_drawn)?;
    Some(first..row[..end].iter().rposition(is_drawn)? + 1)
}
