//! How long something takes to end, or to come round again.

use std::collections::BTreeSet;

use super::time::{End, Time};

/// What is proved of how some animations go on. From `settled` on, nothing changes but the loops.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Extent {
    /// When all that ends has ended, and all that repeats has started to.
    pub settled: Time,
    /// When all that ends has ended.
    pub last_end: Time,
    /// When the first thing that repeats starts to.
    first_loop: End,
    /// The period of each loop.
    periods: BTreeSet<Time>,
    /// Whether anything goes on for ever without repeating, or cannot be proved not to.
    pub never_repeats: bool,
}

impl Extent {
    /// The extent of a document in which nothing changes.
    pub const STILL: Self = Self {
        settled: Time::ZERO,
        last_end: Time::ZERO,
        first_loop: End::Indefinite,
        periods: BTreeSet::new(),
        never_repeats: false,
    };

    pub fn is_endless(&self) -> bool {
        self.never_repeats || !self.periods.is_empty()
    }

    /// The shortest time in which all the loops come round together, if they ever do.
    pub fn period(&self) -> Option<Time> {
        let mut period = self.longest_loop().filter(|_| !self.never_repeats)?;
        for &other in &self.periods {
            period = period.least_common_multiple(other)?;
        }
        Some(period)
    }

    pub fn longest_loop(&self) -> Option<Time> {
        self.periods.last().copied()
    }

    /// The period of each loop, from the shortest to the longest.
    pub fn periods(&self) -> impl DoubleEndedIterator<Item = Time> + Clone {
        self.periods.iter().copied()
    }

    /// Takes in other animations that play at the same time.
    pub fn include(&mut self, other: &Self) {
        self.settled = self.settled.max(other.settled);
        self.last_end = self.last_end.max(other.last_end);
        self.first_loop = self.first_loop.min(other.first_loop);
        self.periods.extend(&other.periods);
        self.never_repeats |= other.never_repeats;
    }

    pub fn include_end(&mut self, time: Time) {
        self.settled = self.settled.max(time);
        self.last_end = self.last_end.max(time);
    }

    /// No period is for something that goes on for ever without repeating.
    pub fn include_loop(&mut self, start: Time, period: Option<Time>) {
        self.settled = self.settled.max(start);
        self.first_loop = self.first_loop.min(End::At(start));
        match period {
            Some(period) => _ = self.periods.insert(period),
            None => self.never_repeats = true,
        }
    }

    /// Has all the loops come round in one period.
    pub fn replace_loops(&mut self, period: Time) {
        self.periods = BTreeSet::from([period]);
    }

    /// The extent on a clock that reads `delay` more.
    pub fn delayed(self, delay: Time) -> Self {
        Self {
            settled: self.settled + delay,
            last_end: self.last_end + delay,
            first_loop: self.first_loop + delay,
            ..self
        }
    }

    /// The time from which the lead-in is only loops that start one after another, within one
    /// period, as the pages of a flip book do. A frame from then on is much like the one a period
    /// later, and often the same.
    #[cfg(feature = "encode")]
    pub fn staggered_from(&self) -> Option<Time> {
        let first_loop = self.first_loop.time()?;
        (self.settled - first_loop <= self.period()?).then(|| first_loop.max(self.last_end))
    }
}
