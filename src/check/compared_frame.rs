//! The pictures of a case at some moments, for a report to play.

use super::image::{ComparedImage, Tolerance};
use super::moments::thinned;
use super::verdict::Verdict;
use crate::Time;

/// The pictures are PNG files.
pub struct ComparedFrame {
    pub time: Time,
    pub expected: Vec<u8>,
    pub actual: Vec<u8>,
    pub difference: Vec<u8>,
    pub wrong_pixels: usize,
    /// How many may be wrong.
    pub allowed: usize,
}

impl ComparedFrame {
    pub fn new(
        time: Time,
        expected: &ComparedImage,
        actual: &ComparedImage,
        tolerance: Tolerance,
    ) -> Self {
        let wrong = actual.wrong_pixels(expected, tolerance);
        Self {
            time,
            expected: expected.png(),
            actual: actual.png(),
            difference: expected.marked(&wrong).png(),
            wrong_pixels: wrong.iter().filter(|is_wrong| **is_wrong).count(),
            allowed: 0,
        }
    }
}

/// About so many of a verdict's moments, in order: its worst, some that differ, and some of all.
pub fn times_to_show(verdict: &Verdict, count: usize) -> Vec<Time> {
    let all: Vec<Time> = verdict.moments.iter().map(|moment| moment.time).collect();

    let mut times = thinned(&verdict.differing_times(), count / 4);
    times.extend(verdict.worst_time());
    times.extend(thinned(&all, count.saturating_sub(times.len())));
    times.sort_unstable();
    times.dedup();
    times
}
