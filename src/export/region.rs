//! Rectangles of a frame, and the one in which two frames differ.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Region {
    pub x: usize,
    pub y: usize,
    pub width: usize,
    pub height: usize,
}

impl Region {
    /// No format has an empty frame, so this stands for one.
    pub const CORNER: Self = Self {
        x: 0,
        y: 0,
        width: 1,
        height: 1,
    };

    /// All of a frame that has this width and this many pixels.
    pub fn whole(width: usize, pixel_count: usize) -> Self {
        Self {
            x: 0,
            y: 0,
            width,
            height: pixel_count / width,
        }
    }

    /// The smallest region that holds every pair of pixels that `counts`. Equal pixels never count.
    pub fn around<P: PartialEq>(
        first: &[P],
        second: &[P],
        width: usize,
        counts: impl Fn(&P, &P) -> bool,
    ) -> Option<Self> {
        let mut region: Option<Self> = None;
        for (y, (first, second)) in first.chunks(width).zip(second.chunks(width)).enumerate() {
            // Comparing whole rows is far quicker, and most are equal.
            if first == second {
                continue;
            }

            let mut pairs = first.iter().zip(second);
            let Some(left) = pairs.clone().position(|(a, b)| counts(a, b)) else {
                continue;
            };
            let right = pairs.rposition(|(a, b)| counts(a, b)).unwrap_or(left);

            let row = Self {
                x: left,
                y,
                width: right + 1 - left,
                height: 1,
            };
            region = Some(region.map_or(row, |region| region.union(row)));
        }
        region
    }

    pub fn union(self, other: Self) -> Self {
        Self::between(
            self.x.min(other.x),
            self.y.min(other.y),
            self.right().max(other.right()),
            self.bottom().max(other.bottom()),
        )
    }

    /// Grows it by a margin, within a frame, and then until its corner is on a multiple of `grid`.
    #[cfg(feature = "export")]
    pub fn expanded(self, margin: usize, grid: usize, frame: Self) -> Self {
        let lower = |edge: usize| edge.saturating_sub(margin) / grid * grid;
        Self::between(
            lower(self.x),
            lower(self.y),
            (self.right() + margin).min(frame.width),
            (self.bottom() + margin).min(frame.height),
        )
    }

    /// Where each of its rows is among the pixels of a frame of some width.
    pub fn rows(self, frame_width: usize) -> impl Iterator<Item = Range<usize>> {
        (self.y..self.bottom())
            .map(move |y| y * frame_width + self.x..y * frame_width + self.right())
    }

    /// The region's pixels, out of those of a frame.
    pub fn crop<P: Copy>(self, frame: &[P], frame_width: usize) -> Vec<P> {
        let mut pixels = Vec::with_capacity(self.width * self.height);
        for row in self.rows(frame_width) {
            pixels.extend_from_slice(&frame[row]);
        }
        pixels
    }

    fn between(left: usize, top: usize, right: usize, bottom: usize) -> Self {
        Self {
            x: left,
            y: top,
            width: right - left,
            height: bottom - top,
        }
    }

    fn right(self) -> usize {
        self.x + self.width
    }

    fn bottom(self) -> usize {
        self.y + self.height
    }
}
