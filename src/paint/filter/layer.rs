//! One node's filtered picture.

use std::sync::Arc;

use kurbo::Affine;
use vello_cpu::peniko::ImageQuality;

use super::apply::apply_filters;
use super::graph::FilterStep;
use super::shadow::SeparableShadow;
use super::space::{LayerRequest, LayerSpace};
use crate::paint::area::Area;
use crate::paint::context::{Layer, NodeStage, PlacementTarget};
use crate::paint::picture::{Picture, pixmap};
use crate::scene::{Filter, Node};

/// The picture is kept until its source is damaged, or `filters` or `space` change. Its opacity is
/// not in it, and nor is its place, but for a fraction of a pixel if it is sharp.
#[derive(Default)]
pub struct FilteredLayer {
    source: Option<Box<dyn Layer>>,
    filters: Vec<Arc<Filter>>,
    space: Option<LayerSpace>,
    pub picture: Option<Picture>,
}

impl FilteredLayer {
    /// Shows the stage `Filtered` or `Shadow`. Returns whether the picture has changed.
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

        let is_current =
            self.filters == filters && self.space == Some(space) && source.damage().is_empty();
        if let Some(picture) = self.picture.as_mut().filter(|_| is_current) {
            let has_moved = picture.transform != transform || picture.quality != quality;
            picture.transform = transform;
            picture.quality = quality;
            return has_moved;
        }

        // The old pixels go first, so that the new ones can have their memory.
        self.picture = None;
        let pixels = apply_filters(
            request.steps,
            source.pixels(),
            space.filter_to_pixels,
            space.area,
            context,
        );

        self.filters = filters.to_vec();
        self.space = Some(space);
        self.picture = Some(Picture {
            shown: space
                .shown
                .intersect(drawn_part(&pixels, space.area).rect()),
            pixels: pixmap(pixels, space.area),
            transform,
            quality,
        });
        true
    }
}

/// What is not clear, with a pixel around it for sampling. Regions are often far larger than that.
fn drawn_part(pixels: &[u8], area: Area) -> Area {
    let is_drawn = |pixel: &[u8; 4]| *pixel != [0; 4];

    let mut drawn = Area::default();
    for (y, row) in (0..).zip(pixels.chunks(area.row_bytes())) {
        // With no early exit this vectorizes.
        if row.iter().fold(0, |bits, byte| bits | byte) == 0 {
            continue;
        }

        // Only the columns that would widen it are looked at.
        let row = row.as_chunks::<4>().0;
        let (left, right) = if drawn.is_empty() {
            (row.len(), 0)
        } else {
            (drawn.x0 as usize, drawn.x1 as usize)
        };
        let first = row[..left].iter().position(is_drawn).unwrap_or(left);
        let end = row[right..]
            .iter()
            .rposition(is_drawn)
            .map_or(right, |last| right + last + 1);

        drawn = drawn.union(Area {
            x0: first as i32,
            y0: y,
            x1: end as i32,
            y1: y + 1,
        });
    }

    if drawn.is_empty() {
        return drawn;
    }
    Area::around(drawn.rect().inflate(1.0, 1.0))
}
