//! One picture.

use std::fmt;
use std::time::Duration;

use super::color::Color;
use crate::paint::pixels::unpremultiply;
use crate::paint::png::PngEncoder;

/// A rectangle of whole pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PixelRect {
    /// The first column.
    pub x: u32,
    /// The first row.
    pub y: u32,
    /// How many columns it has.
    pub width: u32,
    /// How many rows it has.
    pub height: u32,
}

impl PixelRect {
    pub(super) fn whole((width, height): (u32, u32)) -> Self {
        Self {
            x: 0,
            y: 0,
            width,
            height,
        }
    }
}

/// A picture that borrows its player's pixels.
pub struct Frame<'a> {
    pub(super) size: (u32, u32),
    pub(super) pixels: &'a [u8],
    pub(super) encoder: &'a mut PngEncoder,
    pub(super) is_parallel: bool,
    pub(super) statistics: FrameStatistics,
}

#[derive(Default)]
pub(crate) struct FrameStatistics {
    pub changed: bool,
    pub damage: Vec<PixelRect>,
    pub resolve_time: Duration,
    pub paint_time: Duration,
}

impl<'a> Frame<'a> {
    /// Premultiplied pixels that no player drew.
    #[cfg(feature = "encode")]
    pub(crate) fn whole(size: (u32, u32), pixels: &'a [u8], encoder: &'a mut PngEncoder) -> Self {
        encoder.invalidate(std::iter::repeat(true));
        let statistics = FrameStatistics {
            changed: true,
            damage: vec![PixelRect::whole(size)],
            ..FrameStatistics::default()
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

    /// The colour of one pixel, or `None` if that is outside the frame.
    pub fn pixel(&self, x: u32, y: u32) -> Option<Color> {
        let (width, height) = self.size;
        if x >= width || y >= height {
            return None;
        }

        let mut pixel: [u8; 4] =
            self.pixels.as_chunks().0[y as usize * width as usize + x as usize];
        unpremultiply(&mut pixel);
        let [red, green, blue, alpha] = pixel;
        Some(Color::rgba(red, green, blue, alpha))
    }

    /// A PNG file. Only the rows that changed since this player's last PNG are compressed.
    pub fn png(self) -> &'a [u8] {
        self.encoder.encode(self.pixels, self.is_parallel)
    }

    /// False if it is certainly the same as the last frame that this player gave.
    pub fn changed(&self) -> bool {
        self.statistics.changed
    }

    /// The parts that may differ from the last `Frame` that this player gave. They do not
    /// overlap, and every pixel outside them is as it was. A first frame is damaged all over.
    pub fn damage(&self) -> &[PixelRect] {
        &self.statistics.damage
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
