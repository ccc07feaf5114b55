//! The values that were seen at a list of moments.

use std::sync::Arc;

use crate::timing::Time;

/// What it takes to keep an entry, besides its numbers.
const NUMBERS_PER_ENTRY: usize = 5;

/// A moment at which the scene was looked at.
#[derive(Clone, Copy, Debug, Default)]
pub struct SamplePoint {
    /// The time that was asked for. At a key time, that is just before it or just after it.
    pub asked: Time,
    /// The time that it stands for, from the start.
    pub seconds: f64,
    /// Whether the analysis says that a value may turn or jump here.
    pub is_key: bool,
    /// Whether no time passes from the point before, so that any change is a jump.
    pub follows_instant: bool,
    /// Whether every track must start afresh here, as it must where a loop does.
    pub is_seam: bool,
    /// Whether what can only be pictures gets a new one here.
    pub is_frame: bool,
}

/// Numbers by the index of their [`SamplePoint`]. Where they stand still, only the two ends are kept.
#[derive(Clone, Debug, Default)]
pub struct Series {
    pub entries: Vec<(usize, Arc<[f64]>)>,
}

impl Series {
    /// Returns how many numbers that has added.
    pub fn record(&mut self, index: usize, value: &[f64]) -> usize {
        /// What arithmetic leaves of a number that does not change.
        const NOISE: f64 = 1e-12;

        if let Some((last_index, last)) = self.entries.last() {
            let is_same = |(a, b): (&f64, &f64)| (a - b).abs() <= NOISE * (1.0 + a.abs());
            if last.iter().zip(value).all(is_same) {
                return 0;
            }
            if last_index + 1 < index {
                self.entries.push((index - 1, last.clone()));
            }
        }
        self.entries.push((index, value.into()));
        value.len() + NUMBERS_PER_ENTRY
    }

    pub fn changes(&self) -> bool {
        self.entries.len() > 1
    }
}

/// The most by which any two numbers in the same place differ.
pub fn furthest_apart(a: &[f64], b: &[f64]) -> f64 {
    let distances = a.iter().zip(b).map(|(a, b)| (a - b).abs());
    distances.fold(0.0, f64::max)
}

/// The most by which some numbers differ from those a share of the way between two others.
pub fn distance_from_mix(numbers: &[f64], [from, to]: [&[f64]; 2], share: f64) -> f64 {
    let mixed = from.iter().zip(to).map(|(a, b)| a + (b - a) * share);
    let distances = mixed.zip(numbers).map(|(a, b)| (a - b).abs());
    distances.fold(0.0, f64::max)
}
