//! One picture.

use std::fmt;
use std::time::Duration;

use crate::pixels::unpremultiply;
use crate::png::PngEncoder;

/// A picture that borrows its player's pixels.
pub struct Frame<'a> {
    pub(super) size: (u32, u32),
    pub(super) pixels: &'a [u8],
    pub(super) encoder: &'a mut PngEncoder,
    pub(super) is_parallel: bool,
    pub(super) statistics: FrameStatistics,
}

#[derive(Clone, Copy, Default)]
pub(super) struct FrameStatistics {
    pub changed: bool,
    pub resolve_time: Duration,
    pub paint_time: Duration,
}

impl<'a> Frame<'a> {
    /// Premultiplied pixels that no player drew.
    #[cfg(feature = "export")]
    pub(crate) fn whole(size: (u32, u32), pixels: &'a [u8], encoder: &'a mut PngEncoder) -> Self {
        encoder.invalidate(std::iter::repeat(true));
        let statistics = FrameStatistics {
            changed: true,
            resolve_time: Duration::ZERO,
            paint_time: Duration::ZERO,
        };
        Self {
            size,
            pixels,
            encoder,
            is_parallel: false,
            statistics,
        }
    }

    /// The width and the height in pixels.
    pub fn size(&self) -> (u32, u32) {
        self.size
    }

    /// RGBA with premultiplied alpha, row by row from the top. This copies nothing.
    pub fn premultiplied(&self) -> &'a [u8] {
        self.pixels
    }

    /// RGBA with straight alpha, row by row from the top.
    pub fn to_rgba(&self) -> Vec<u8> {
        let mut pixels = self.pixels.to_vec();
        unpremultiply(&mut pixels);
        pixels
    }

    /// A PNG file. Only the rows that changed since this player's last PNG are compressed.
    pub fn png(self) -> &'a [u8] {
        self.encoder.encode(self.pixels, self.is_parallel)
    }

    /// False if it is certainly the same as the last frame that this player gave.
    pub fn changed(&self) -> bool {
        self.statistics.changed
    }

    /// How long it took to evaluate the animations and bring the scene up to date.
    pub fn resolve_time(&self) -> Duration {
        self.statistics.resolve_time
    }

    /// How long it took to paint.
    pub fn paint_time(&self) -> Duration {
        self.statistics.paint_time
    }
}

impl fmt::Debug for Frame<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Frame")
            .field("size", &self.size)
            .field("changed", &self.changed())
            .finish_non_exhaustive()
    }
}
