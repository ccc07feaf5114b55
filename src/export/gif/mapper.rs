//! From colours to the indices of a palette.

use std::sync::atomic::{AtomicU64, Ordering};

use glam::IVec3;

use super::palette::{Palette, Rgb};
use super::runs::ColorRuns;

const SHORT_RUN: usize = 32;

const SLOT_BITS: u32 = 16;
const FIBONACCI_HASH: u32 = 0x9e37_79b1;

/// The order in which the pixels of a 4 × 4 tile take the second colour of a [`Dither`].
const BAYER_MATRIX: [[u8; 4]; 4] = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];

pub struct ColorMapper<'a> {
    palette: &'a Palette,
    /// Dithering is ordered, so that a pixel that does not change keeps its index.
    dithers: bool,
    /// The last colour to hash to each slot, and its [`Dither`], shared by all frames. Nothing
    /// makes one stale. Vector art has few colours, so nearly every run is spared a search.
    slots: Vec<AtomicU64>,
}

/// A colour as a mixture of two entries.
#[derive(Clone, Copy)]
struct Dither {
    near: u8,
    far: u8,
    /// How many of a tile's 16 pixels take `far`.
    share: u8,
}

impl Dither {
    fn plain(index: u8) -> Self {
        Self {
            near: index,
            far: index,
            share: 0,
        }
    }

    /// Gives `far` its share of a run, which starts at a position in a picture of some width.
    fn scatter(self, run: &mut [u8], start: usize, width: usize) {
        for (position, index) in (start..).zip(run) {
            if BAYER_MATRIX[position / width % 4][position % width % 4] < self.share {
                *index = self.far;
            }
        }
    }
}

impl<'a> ColorMapper<'a> {
    pub fn new(palette: &'a Palette, dithers: bool) -> Self {
        let slots = (0..1 << SLOT_BITS).map(|_| AtomicU64::new(0)).collect();
        Self {
            palette,
            dithers,
            slots,
        }
    }

    /// The index of each pixel of a picture of some width.
    pub fn indices(&self, runs: &ColorRuns, width: usize) -> Vec<u8> {
        let mut indices = vec![0; runs.pixel_count + SHORT_RUN];
        let mut start = 0;
        for (color, length) in runs.iter() {
            let mixture = self.mixture_of(color);
            let run = start..start + length;

            // One store fills any short run. What goes past its end is filled again by later runs.
            indices[start..][..SHORT_RUN].fill(mixture.near);
            if length > SHORT_RUN {
                indices[run.clone()].fill(mixture.near);
            }
            if mixture.share > 0 {
                mixture.scatter(&mut indices[run], start, width);
            }
            start += length;
        }

        indices.truncate(runs.pixel_count);
        indices
    }

    fn mixture_of(&self, color: [u8; 4]) -> Dither {
        let [red, green, blue, alpha] = color;
        if alpha == 0 {
            return Dither::plain(self.palette.clear_index());
        }

        let hash = u32::from_le_bytes(color).wrapping_mul(FIBONACCI_HASH);
        let slot = &self.slots[(hash >> (u32::BITS - SLOT_BITS)) as usize];
        let [known @ .., near, far, share, _] = slot.load(Ordering::Relaxed).to_le_bytes();
        if known == color {
            return Dither { near, far, share };
        }

        let mixture = if self.dithers {
            self.dither([red, green, blue])
        } else {
            Dither::plain(self.palette.nearest([red, green, blue]))
        };
        let entry = [
            red,
            green,
            blue,
            alpha,
            mixture.near,
            mixture.far,
            mixture.share,
            0,
        ];
        slot.store(u64::from_le_bytes(entry), Ordering::Relaxed);
        mixture
    }

    /// Mixes the nearest entry with the next one on the other side of the colour.
    fn dither(&self, color: Rgb) -> Dither {
        let vector = |color: Rgb| IVec3::from(color.map(i32::from));
        let entry = |index: u8| vector(self.palette.colors()[usize::from(index)]);

        let near = self.palette.nearest(color);
        let error = vector(color) - entry(near);

        for overshoot in [1, 3, 7] {
            let beyond = (vector(color) + error * overshoot).clamp(IVec3::ZERO, IVec3::splat(255));
            let far = self
                .palette
                .nearest(beyond.to_array().map(|channel| channel as u8));
            if far != near {
                let step = entry(far) - entry(near);
                let share = (16 * error.dot(step) / step.dot(step)).clamp(0, 16) as u8;
                return Dither { near, far, share };
            }
        }
        Dither::plain(near)
    }
}
