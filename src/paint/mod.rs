//! Scene to pixels.
//!
//! A frame is first *placed*: put on the pixel grid, compared with the last, and its filters and masks brought up to
//! date. Then the bands of rows that this damaged are drawn with vello_cpu. How a band is drawn depends only on the
//! scene, never on what was drawn before, so the caches cannot change a pixel.

mod area;
mod band;
mod brush;
mod depth;
mod draw;
mod filter;
mod mask;
mod placed;
mod project;
mod reference;
mod speck;
mod surface;
mod trim;

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};

pub use reference::{render_with_resvg, static_svg, usvg_tree};
pub use surface::{BAND, Surface};

use crate::assets::Cache;
use crate::deadline::{Deadline, Effort};
use crate::error::Result;
use crate::limits;

const PATTERN_BUDGET: usize = 32 << 20;

/// What the surfaces of one player share.
pub struct Studio {
    tiles: Cache<brush::TileKey, brush::Tile>,
    stamps: AtomicU64,
    /// Bytes of layers made for this frame.
    allocated: AtomicUsize,
    /// The most planes that cross over the average pixel of a 3D context in this frame.
    crossing: AtomicUsize,
}

/// The painting of one frame.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    studio: &'a Studio,
    /// The size of a viewport pixel on the surface.
    pixel: f64,
    parallel: bool,
    deadline: Deadline,
}

impl Default for Studio {
    fn default() -> Self {
        Self {
            tiles: Cache::new(PATTERN_BUDGET),
            stamps: AtomicU64::new(1),
            allocated: AtomicUsize::new(0),
            crossing: AtomicUsize::new(0),
        }
    }
}

impl Studio {
    /// Runs the painting of one frame, and fails if it needed more layers or planes than the limits allow.
    pub fn paint<T>(&self, pixel: f64, effort: Effort, work: impl FnOnce(Job) -> T) -> Result<T> {
        self.allocated.store(0, Ordering::Relaxed);
        let result = work(Job { studio: self, pixel, parallel: effort.is_parallel(), deadline: effort.deadline });
        effort.deadline.check()?;
        limits::CROSSING_PLANES.check(self.crossing.swap(0, Ordering::Relaxed))?;
        limits::LAYER_BYTES.check(self.allocated.load(Ordering::Relaxed)).map(|()| result)
    }
}

impl Job<'_> {
    /// A number that nothing else has had.
    fn stamp(self) -> u64 {
        self.studio.stamps.fetch_add(1, Ordering::Relaxed)
    }

    /// Whether the frame may order this many planes in each pixel.
    fn may_cross(self, planes: usize) -> bool {
        self.studio.crossing.fetch_max(planes, Ordering::Relaxed);
        limits::CROSSING_PLANES.allows(planes)
    }

    /// Whether the frame may have another layer of this size.
    fn afford(self, area: area::Area) -> bool {
        // Even the smallest layer takes time to set up.
        let bytes = area.width() * area.height() * 4 + 2048;
        let total = self.studio.allocated.fetch_add(bytes, Ordering::Relaxed) + bytes;
        !area.is_empty()
            && !self.deadline.has_passed()
            && limits::LAYER_BYTES.allows(total)
            && limits::CANVAS_SIDE.allows(area.width().max(area.height()))
    }
}
