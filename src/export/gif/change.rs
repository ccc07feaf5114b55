//! A pixel that is already on the screen may be stored as itself or as clear. Which compresses best
//! depends on the picture, so three ways are tried.

use std::borrow::Cow;

use super::lzw::{self, Substitutes};

/// On a large change they are tried only on the middle rows of each stretch of this many. LZW
/// learns from the rows above, so those of the sample follow one another.
const STRETCH_ROWS: usize = 48;
const SAMPLED_ROWS: usize = 4;

/// A sample says too little unless it has this many stretches and this many pixels.
const MIN_STRETCHES: usize = 3;
const MIN_SAMPLED_PIXELS: usize = 4096;

/// The indices of a region, in one frame and in the next.
pub struct IndexChange {
    pub before: Vec<u8>,
    pub after: Vec<u8>,
    pub clear: u8,
}

/// How an unchanged pixel is stored.
#[derive(Clone, Copy)]
enum Unchanged {
    Itself,
    Clear,
    /// As itself only where that continues a run.
    InLongestRuns,
}

impl IndexChange {
    pub fn compress(&self, width: usize, substitutes: Option<&Substitutes>) -> Vec<u8> {
        let Some(sample) = self.sample(width) else {
            return self.try_each_way(substitutes).1;
        };
        let (best, _) = sample.try_each_way(substitutes);
        lzw::compress(&self.stored(best), substitutes)
    }

    fn sample(&self, width: usize) -> Option<Self> {
        let stretches = self.after.len() / (STRETCH_ROWS * width);
        if stretches < MIN_STRETCHES || stretches * SAMPLED_ROWS * width < MIN_SAMPLED_PIXELS {
            return None;
        }

        let sampled = |indices: &[u8]| {
            let mut sample = Vec::new();
            for stretch in indices.chunks_exact(STRETCH_ROWS * width) {
                let middle = (STRETCH_ROWS - SAMPLED_ROWS) / 2 * width;
                sample.extend_from_slice(&stretch[middle..][..SAMPLED_ROWS * width]);
            }
            sample
        };
        Some(Self {
            before: sampled(&self.before),
            after: sampled(&self.after),
            clear: self.clear,
        })
    }

    /// The way that gives the fewest bytes, and those bytes.
    fn try_each_way(&self, substitutes: Option<&Substitutes>) -> (Unchanged, Vec<u8>) {
        let mut best = (Unchanged::Itself, lzw::compress(&self.after, substitutes));

        for way in [Unchanged::Clear, Unchanged::InLongestRuns] {
            let indices = self.stored(way);
            if *indices == self.after {
                continue;
            }
            let compressed = lzw::compress(&indices, substitutes);
            if compressed.len() < best.1.len() {
                best = (way, compressed);
            }
        }
        best
    }

    fn stored(&self, way: Unchanged) -> Cow<'_, [u8]> {
        match way {
            Unchanged::Itself => Cow::Borrowed(&self.after),
            Unchanged::Clear => Cow::Owned(self.with_unchanged_cleared()),
            Unchanged::InLongestRuns => Cow::Owned(self.with_longest_runs()),
        }
    }

    fn with_unchanged_cleared(&self) -> Vec<u8> {
        let clear = self.clear;
        let pairs = self.after.iter().zip(&self.before);
        pairs
            .map(|(&after, &before)| if after == before { clear } else { after })
            .collect()
    }

    fn with_longest_runs(&self) -> Vec<u8> {
        let mut indices = self.with_unchanged_cleared();

        let mut last = self.clear;
        for (index, &own) in indices.iter_mut().zip(&self.after) {
            last = if own == last { own } else { *index };
            *index = last;
        }
        indices
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SIDE: usize = 300;

    fn noise() -> Vec<u8> {
        let hash = |position: u32| (position.pow(2).wrapping_mul(0x9e37_79b1) >> 25) as u8;
        (0..SIDE * SIDE)
            .map(|position| hash(position as u32 % 60_000))
            .collect()
    }

    #[test]
    fn a_sample_finds_the_way_that_is_best_for_the_whole() {
        let mut touched = noise();
        touched[0] += 1;

        for after in [touched, vec![7; SIDE * SIDE]] {
            let change = IndexChange {
                before: noise(),
                after,
                clear: 255,
            };
            assert!(change.sample(SIDE).is_some());

            let (_, smallest) = change.try_each_way(None);
            assert_eq!(change.compress(SIDE, None).len(), smallest.len());
        }
    }
}
