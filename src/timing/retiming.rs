//! Plays some of a document's animations on clocks of their own.
//!
//! A loop is known by its period. Loops of one period therefore share a clock, and stay in step.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::extent::Extent;
use super::time::Time;
use super::validity::{Sampled, Validity};

/// To come round together, no loop plays faster or slower by more than this share.
const MAX_SPEED_CHANGE: f64 = 0.1;

/// A length that is found for the loops to share is a whole number of these, as a GIF's is.
const LENGTH_STEP_SECONDS: f64 = 0.01;

#[derive(Clone, Debug, Default)]
pub enum Retiming {
    /// Everything plays on the document's clock.
    #[default]
    Natural,
    /// What does not loop is ahead by so much. With that the lead-in, only the loops are left.
    OnlyLoops(Time),
    Seamless(Arc<SeamlessLoop>),
}

/// Speeds at which all of a document's loops come round together.
#[derive(Debug)]
pub struct SeamlessLoop {
    /// Until then, everything plays at its own speed.
    pub start: Time,
    pub length: Time,
    /// For each period, how much of its own time a loop plays in `length`. That is whole periods.
    played: BTreeMap<Time, Time>,
}

impl Retiming {
    pub fn is_natural(&self) -> bool {
        matches!(self, Self::Natural)
    }

    /// Samples an animation at the time on its own clock. `period` gives that of its loop, if it
    /// has one. The validity that comes back is on the document's clock.
    #[inline]
    pub fn sample<T>(
        &self,
        now: Time,
        period: impl FnOnce() -> Option<Time>,
        sample: impl FnOnce(Time) -> Sampled<T>,
    ) -> Sampled<T> {
        let period = if self.is_natural() { None } else { period() };
        let mut sampled = sample(self.own_time(period, now));

        if !self.is_natural() {
            sampled.validity = self.document_validity(period, now, sampled.validity);
        }
        sampled
    }

    /// The time on the clock of a loop with some period, or with none, of what does not loop.
    #[inline]
    pub fn own_time(&self, period: Option<Time>, now: Time) -> Time {
        match (self, period) {
            (Self::OnlyLoops(lead), None) => now + *lead,
            (Self::Seamless(seamless), Some(period)) if now > seamless.start => {
                let played = seamless.played(period);
                seamless.start + (now - seamless.start).in_proportion(played, seamless.length)
            }
            _ => now,
        }
    }

    /// The reverse of [`Self::own_time`]. It may be a tick early.
    pub fn document_time(&self, period: Option<Time>, own: Time) -> Time {
        match (self, period) {
            (Self::OnlyLoops(lead), None) => own - *lead,
            (Self::Seamless(seamless), Some(period)) if own > seamless.start => {
                let played = seamless.played(period);
                seamless.start + (own - seamless.start).in_proportion(seamless.length, played)
            }
            _ => own,
        }
    }

    fn document_validity(&self, period: Option<Time>, now: Time, own: Validity) -> Validity {
        if own.is_moving() {
            return Validity::moving(now);
        }
        let until = own.until().map(|until| self.document_time(period, until));
        Validity::holding(now, until)
    }
}

impl SeamlessLoop {
    /// The shortest that is at least some length. `None` if there is no loop.
    pub fn shortest(extent: &Extent, least: Time) -> Option<Self> {
        extent.longest_loop()?;
        let leaders = leaders(extent);

        // A length of five periods or more suits any loop, so this ends.
        let mut length = least.max(Time::TICK);
        while let Some(&period) = leaders.values().find(|&&period| !suits(length, period)) {
            length = next_length(length, period);
        }

        let played = leaders
            .into_iter()
            .map(|(period, leader)| (period, leader.times(nearest_count(length, leader))));
        Some(Self {
            start: extent.settled,
            length,
            played: played.collect(),
        })
    }

    /// Whether any loop plays at another speed than its own.
    #[cfg(feature = "encode")]
    pub fn changes_speeds(&self) -> bool {
        self.played.values().any(|played| *played != self.length)
    }

    fn played(&self, period: Time) -> Time {
        self.played.get(&period).copied().unwrap_or(self.length)
    }
}

/// For each period, the one whose speed it takes. A loop that fits a whole number of times into a
/// longer one was most likely meant to, as a step is to a stride, so the two are not independent.
fn leaders(extent: &Extent) -> BTreeMap<Time, Time> {
    /// A document can have as many periods as animations, so only the nearest are looked through.
    const MAX_CANDIDATES: usize = 256;

    let mut leaders = BTreeMap::<Time, Time>::new();
    for period in extent.periods().rev() {
        let mut longer = leaders.iter().take(MAX_CANDIDATES);
        let multiple = longer.find(|(longer, _)| longer.periods(period).1 == Time::ZERO);
        leaders.insert(period, multiple.map_or(period, |(_, leader)| *leader));
    }
    leaders
}

/// How many times a loop plays in some length, at the speed that is nearest to its own.
fn nearest_count(length: Time, period: Time) -> u64 {
    (length.ratio(period).round() as u64).max(1)
}

fn suits(length: Time, period: Time) -> bool {
    const ROUNDING: f64 = 1e-9;
    let speed = period.times(nearest_count(length, period)).ratio(length);
    length == Time::MAX || (speed - 1.0).abs() <= MAX_SPEED_CHANGE + ROUNDING
}

/// The shortest length after one that does not suit a loop, in which that plays once more.
fn next_length(length: Time, period: Time) -> Time {
    let step = Time::from_secs(LENGTH_STEP_SECONDS);
    let count = length.periods(period).0 + 1;
    let shortest = period.times(count).scaled(1.0 / (1.0 + MAX_SPEED_CHANGE));

    let (steps, _) = (shortest.max(length + Time::TICK) - Time::TICK).periods(step);
    step.times(steps + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The length, and the speed of each loop.
    fn fitted(periods: &[f64], least: f64) -> (f64, Vec<f64>) {
        let mut extent = Extent::STILL;
        for &period in periods {
            extent.include_loop(Time::ZERO, Some(Time::from_secs(period)));
        }

        let seamless = SeamlessLoop::shortest(&extent, Time::from_secs(least)).unwrap();
        let speed = |period| seamless.played(period).ratio(seamless.length);
        (
            seamless.length.as_secs(),
            extent.periods().map(speed).collect(),
        )
    }

    #[test]
    fn the_longest_loop_is_long_enough_if_the_others_nearly_fit() {
        assert_eq!(fitted(&[1.0, 6.25], 6.25), (6.25, vec![0.96, 1.0]));
    }

    #[test]
    fn the_length_grows_until_no_speed_changes_by_over_a_tenth() {
        // 3 × 2 s and 2 × 3 s fit in 6 / 1.1 s, and no fewer do.
        assert_eq!(fitted(&[2.0, 3.0], 3.0).0, 5.46);
    }

    #[test]
    fn a_loop_that_divides_a_longer_one_keeps_in_step_with_it() {
        let (_, speeds) = fitted(&[0.5, 1.0, 7.4], 7.4);
        assert_eq!(speeds[0], speeds[1]);
    }
}
