//! What all the painting of one frame shares: its caches, its limits, and a way to paint off
//! screen.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};

use kurbo::{Affine, Rect};
use vello_cpu::Pixmap;

use super::area::Area;
use super::damage::Damage;
use crate::base::cache::Cache;
use crate::base::deadline::Effort;
use crate::base::error::Result;
use crate::base::limits;
use crate::scene::{Clipping, Content, Node};

const TILE_BUDGET: usize = 32 << 20;

/// Even the smallest layer takes time to set up, which counts as this many bytes.
const LAYER_OVERHEAD: usize = 2048;

/// What the surfaces of one player share.
pub struct Painter {
    /// The key is all that a tile depends on but the pixel size, so a new painter is needed when
    /// that changes. It is bounded by [`TILE_BUDGET`].
    tiles: Cache<TileKey, Tile>,
    next_version: AtomicU64,
    new_layer: fn() -> Box<dyn Layer>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct TileKey {
    pub content_address: usize,
    pub transform_bits: [u64; 6],
    pub width: usize,
    pub height: usize,
}

#[derive(Clone)]
pub struct Tile {
    /// Kept so that nothing else can come to have its address.
    pub _content: Content,
    pub pixels: Option<Arc<Pixmap>>,
}

/// Pixels that are kept up to date with some part of a scene. Patterns, filters and masks paint
/// into one, and what they paint may use any of them again. This trait is where that recursion
/// comes round.
pub trait Layer: Send + Sync {
    /// Shows what a node draws in an area. `ctm` is as [`NodeStage`] says.
    fn show(
        &mut self,
        node: &Arc<Node>,
        stage: NodeStage,
        ctm: Affine,
        area: Area,
        context: PaintContext,
    );

    /// Premultiplied RGBA.
    fn pixels(&self) -> &[u8];

    fn into_pixels(self: Box<Self>) -> Vec<u8>;

    /// What the last showing drew again.
    fn damage(&self) -> &Damage;
}

/// How much of a node is to be painted. Its effects are peeled off from the outside in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeStage {
    /// With its transform, opacity, blending and clip paths. This is given the CTM of the node's
    /// parent, and the others the node's own.
    Whole,
    /// With its mask, and its clips that are not one path.
    Masked,
    Filtered,
    /// Only its drop shadow, when that can be drawn apart.
    Shadow,
    Content,
}

/// What one frame has used of the limits. What is kept from the last frame costs nothing.
#[derive(Default)]
struct FrameUsage {
    layer_bytes: AtomicUsize,
    /// The dashes of non-scaling strokes. The scene has counted the others.
    dashes: AtomicUsize,
    segments: AtomicUsize,
    /// The most planes that cross over the average pixel of a 3D context.
    crossing_planes: AtomicUsize,
}

#[derive(Clone, Copy)]
pub struct PaintContext<'a> {
    painter: &'a Painter,
    usage: &'a FrameUsage,
    /// The size of a viewport pixel on the surface.
    pub pixel_size: f64,
    pub effort: Effort,
}

/// The surface that things are being placed on.
#[derive(Clone, Copy)]
pub struct PlacementTarget<'a> {
    /// The pixels that it has.
    pub window: Area,
    pub damage: &'a Damage,
    /// Whether what is being placed is, or is inside, an item that is not volatile.
    pub is_still: bool,
    pub context: PaintContext<'a>,
}

impl Painter {
    pub(super) fn with_layers(new_layer: fn() -> Box<dyn Layer>) -> Self {
        Self {
            tiles: Cache::new(TILE_BUDGET),
            next_version: AtomicU64::new(1),
            new_layer,
        }
    }

    /// Runs the painting of one frame, and fails if that needed more than the limits allow.
    pub fn paint<T>(
        &self,
        pixel_size: f64,
        effort: Effort,
        work: impl FnOnce(PaintContext) -> T,
    ) -> Result<T> {
        let usage = FrameUsage::default();
        let result = work(PaintContext {
            painter: self,
            usage: &usage,
            pixel_size,
            effort,
        });

        effort.deadline.check()?;
        limits::CROSSING_PLANES.check(usage.crossing_planes.into_inner())?;
        limits::LAYER_BYTES.check(usage.layer_bytes.into_inner())?;
        limits::DASHES.check(usage.dashes.into_inner())?;
        limits::SEGMENTS.check(usage.segments.into_inner())?;
        Ok(result)
    }
}

impl<'a> PaintContext<'a> {
    pub fn serial(self) -> Self {
        Self {
            effort: self.effort.serial(),
            ..self
        }
    }

    /// For a layer that is this many times as fine as the surface.
    pub fn magnified(self, factor: f64) -> Self {
        Self {
            pixel_size: self.pixel_size * factor,
            ..self
        }
    }

    pub fn tiles(self) -> &'a Cache<TileKey, Tile> {
        &self.painter.tiles
    }

    /// A number that nothing else has had. It is never zero.
    pub fn new_version(self) -> u64 {
        self.painter.next_version.fetch_add(1, Ordering::Relaxed)
    }

    pub fn new_layer(self) -> Box<dyn Layer> {
        (self.painter.new_layer)()
    }

    /// The pixels of some content in an area. `None` if the frame may not have them.
    pub fn paint_once(self, content: &Content, ctm: Affine, area: Area) -> Option<Vec<u8>> {
        if !self.allow_layer(area) {
            return None;
        }

        let mut layer = self.new_layer();
        layer.show(
            &Node::of(content.clone()),
            NodeStage::Whole,
            ctm,
            area,
            self,
        );
        Some(layer.into_pixels())
    }

    /// Whether the frame may have another layer of this size.
    pub fn allow_layer(self, area: Area) -> bool {
        let bytes = area.bytes() + LAYER_OVERHEAD;
        let total = self.usage.layer_bytes.fetch_add(bytes, Ordering::Relaxed) + bytes;

        !area.is_empty()
            && !self.effort.deadline.has_passed()
            && limits::LAYER_BYTES.allows(total)
            && limits::CANVAS_SIDE.allows(area.longest_side())
    }

    pub fn allow_dashes(self, count: usize) -> bool {
        limits::DASHES.allows(self.usage.dashes.fetch_add(count, Ordering::Relaxed) + count)
    }

    /// Takes note that a shape with so many segments is to be drawn.
    pub fn count_segments(self, count: usize) {
        /// The limit on elements bounds smaller shapes, and they are too many to share a counter.
        const MIN_COUNTED: usize = 32;

        if count >= MIN_COUNTED {
            self.usage.segments.fetch_add(count, Ordering::Relaxed);
        }
    }

    /// Whether the frame is going to be refused, so that drawing it would be in vain.
    pub fn is_given_up(self) -> bool {
        !limits::SEGMENTS.allows(self.usage.segments.load(Ordering::Relaxed))
            || self.effort.deadline.has_passed()
    }

    /// Whether the frame may order this many planes in each pixel.
    pub fn allow_crossing_planes(self, planes: usize) -> bool {
        self.usage
            .crossing_planes
            .fetch_max(planes, Ordering::Relaxed);
        limits::CROSSING_PLANES.allows(planes)
    }

    /// The pixels that some bounds touch, with the bleed of non-scaling strokes.
    pub fn pixel_bounds(self, bounds: Option<Rect>, ctm: Affine, bleed: f32) -> Area {
        let Some(bounds) = bounds else {
            return Area::default();
        };
        let margin = f64::from(bleed) * self.pixel_size;
        Area::around(ctm.transform_rect_bbox(bounds).inflate(margin, margin))
    }
}

impl PlacementTarget<'_> {
    pub fn mark_damage(self, area: Area) {
        self.damage.mark_in(area, self.is_still);
    }

    /// [`PaintContext::pixel_bounds`], within the window.
    pub fn visible_bounds(self, bounds: Option<Rect>, ctm: Affine, bleed: f32) -> Area {
        self.context
            .pixel_bounds(bounds, ctm, bleed)
            .intersect(self.window)
    }
}

impl NodeStage {
    /// The next stage that has anything to do for a node.
    pub fn next(self, node: &Node) -> Self {
        let Some(effects) = &node.effects else {
            return Self::Content;
        };
        let needs_mask = || {
            effects.mask.is_some()
                || effects
                    .clips
                    .iter()
                    .any(|clip| matches!(clip, Clipping::Content(_)))
        };

        match self {
            Self::Whole if needs_mask() => Self::Masked,
            Self::Whole | Self::Masked if !effects.filters.is_empty() => Self::Filtered,
            _ => Self::Content,
        }
    }
}
