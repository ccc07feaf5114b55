//! Finds which of up to 256 colours is nearest to another, by trying 16 at a time.
//!
//! The squared distance from an entry e to a colour c is |e|² − 2 e·c + |c|², and the last term is
//! the same for every entry. The rest is shifted up to make room for the entry's index, so the
//! least such *score* names the nearest entry, and of two that are as near, the first.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, i32x16};
use fearless_simd_macros::simd;

use crate::base::simd;

const LANES: usize = 16;

pub struct NearestColor {
    batches: Vec<EntryBatch>,
}

struct EntryBatch {
    /// The scores against black.
    scores: [i32; LANES],
    /// What one level of each channel adds to them.
    slopes: [[i32; LANES]; 3],
}

impl NearestColor {
    pub fn among(colors: &[[u8; 3]]) -> Self {
        let mut batches = Vec::new();
        for (number, entries) in colors.chunks(LANES).enumerate() {
            // A lane without an entry never wins.
            let mut batch = EntryBatch {
                scores: [i32::MAX; LANES],
                slopes: [[0; LANES]; 3],
            };

            for (lane, entry) in entries.iter().enumerate() {
                let levels = entry.map(i32::from);
                let squared_length: i32 = levels.iter().map(|level| level * level).sum();
                batch.scores[lane] = (squared_length << u8::BITS) + (number * LANES + lane) as i32;

                for (slopes, level) in batch.slopes.iter_mut().zip(levels) {
                    slopes[lane] = (-2 * level) << u8::BITS;
                }
            }
            batches.push(batch);
        }
        Self { batches }
    }

    /// The index of the entry that is nearest to a colour.
    pub fn to(&self, color: [u8; 3]) -> u8 {
        dispatch!(simd::level(), simd => least_score(simd, &self.batches, color)) as u8
    }
}

#[simd]
fn least_score<S: Simd>(simd: S, batches: &[EntryBatch], color: [u8; 3]) -> i32 {
    let mut least = i32x16::splat(simd, i32::MAX);
    for batch in batches {
        let mut scores = i32x16::from_slice(simd, &batch.scores);
        for (slopes, level) in batch.slopes.iter().zip(color) {
            scores += i32x16::from_slice(simd, slopes) * i32::from(level);
        }
        least = least.min(scores);
    }
    least.reduce_min()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// Few levels make ties likely, and these include the extremes.
    fn colors() -> impl Strategy<Value = [u8; 3]> {
        let coarse = any::<[u8; 3]>().prop_map(|color| color.map(|level| level % 4 * 85));
        prop_oneof![any::<[u8; 3]>(), coarse]
    }

    proptest! {
        #![proptest_config(crate::load::testing::seeded(256))]

        #[test]
        fn it_finds_the_first_of_the_nearest(
            entries in prop::collection::vec(colors(), 1..=256),
            color in colors(),
        ) {
            let distance = |&index: &usize| -> u32 {
                let pairs = entries[index].iter().zip(color);
                pairs.map(|(a, b)| u32::from(a.abs_diff(b)).pow(2)).sum()
            };

            let found = NearestColor::among(&entries).to(color);

            prop_assert_eq!(Some(usize::from(found)), (0..entries.len()).min_by_key(distance));
        }
    }
}
