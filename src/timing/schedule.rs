//! Every interval that an element plays, with repetition stored once, so that any time is found
//! directly.

use smallvec::SmallVec;

use super::time::{End, Time};
use crate::base::shared_list::SharedList;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval {
    pub begin: Time,
    pub end: End,
    /// When it took effect. That is after `begin` if a negative offset put `begin` in the past.
    pub start: Time,
    pub cause: Option<BeginCause>,
}

/// The begin of a syncbase, from which an interval has its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BeginCause {
    pub syncbase: usize,
    pub offset: Time,
}

impl Interval {
    pub(super) fn shifted(self, by: Time) -> Self {
        Self {
            begin: self.begin + by,
            end: self.end + by,
            start: self.start + by,
            ..self
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Schedule {
    stretches: SharedList<Stretch>,
}

/// `count` intervals: those of `pattern`, again and again, each time `period` later.
#[derive(Clone, Debug, PartialEq)]
struct Stretch {
    pattern: SmallVec<[Interval; 1]>,
    period: Time,
    count: u64,
    /// The cause of the very first interval, which may be what started the repetition.
    first_cause: Option<BeginCause>,
}

const ENDLESS: u64 = u64::MAX;

impl Stretch {
    fn get(&self, index: u64) -> Option<Interval> {
        if index >= self.count {
            return None;
        }

        let length = self.pattern.len() as u64;
        let mut interval = self.pattern[(index % length) as usize];
        if index == 0 {
            interval.cause = self.first_cause;
        }
        Some(interval.shifted(self.period.times(index / length)))
    }

    /// The index of the last interval that has started.
    fn index_at(&self, now: Time) -> u64 {
        let first_start = self.pattern[0].start;
        debug_assert!(first_start <= now);

        let rounds = if self.period == Time::ZERO {
            0
        } else {
            (now - first_start).periods(self.period).0
        };
        let in_first_round = now - self.period.times(rounds);
        let started = self
            .pattern
            .partition_point(|interval| interval.start <= in_first_round);

        let in_earlier_rounds = rounds.saturating_mul(self.pattern.len() as u64);
        in_earlier_rounds
            .saturating_add(started as u64 - 1)
            .min(self.count - 1)
    }
}

impl Schedule {
    /// The last interval to have started by `now`, and when the next starts.
    pub fn at(&self, now: Time) -> (Option<Interval>, End) {
        let next = self
            .stretches
            .partition_point(|stretch| stretch.pattern[0].start <= now);
        let following = self
            .stretches
            .get(next)
            .map(|stretch| stretch.pattern[0].start);
        let Some(stretch) = next
            .checked_sub(1)
            .and_then(|index| self.stretches.get(index))
        else {
            return (None, following.into());
        };
        let index = stretch.index_at(now);

        (
            stretch.get(index),
            stretch
                .get(index + 1)
                .map(|interval| interval.start)
                .or(following)
                .into(),
        )
    }

    /// The last interval whose begin is not after a time, and when the next starts.
    pub fn last_begun_by(&self, time: Time) -> (Option<Interval>, End) {
        let mut latest = self.at(time);

        // A negative offset gives a begin that is before the start.
        while let End::At(next_start) = latest.1
            && let next @ (Some(interval), _) = self.at(next_start)
            && interval.begin <= time
            && next_start < Time::MAX
        {
            latest = next;
        }
        latest
    }

    /// The interval that begins at a time. It may have started later.
    pub fn beginning_at(&self, begin: Time) -> Option<Interval> {
        let (started, next_start) = self.at(begin);
        let next = || self.at(next_start.time()?).0;

        let begins_then = |interval: &Interval| interval.begin == begin;
        started
            .filter(begins_then)
            .or_else(|| next().filter(begins_then))
    }

    /// All the intervals. There may be no end to them.
    pub fn intervals(&self) -> impl Iterator<Item = Interval> {
        self.stretches
            .iter()
            .flat_map(|stretch| (0..).map_while(|index| stretch.get(index)))
    }

    /// The last interval to have started by a time, if any, and all that follow.
    pub fn intervals_from(&self, time: Time) -> impl Iterator<Item = Interval> {
        let next_start =
            |(_, next): &(Option<Interval>, End)| next.time().filter(|start| *start < Time::MAX);
        let steps = std::iter::successors(Some(self.at(time)), move |last| {
            Some(self.at(next_start(last)?))
        });
        steps.filter_map(|(interval, _)| interval)
    }

    /// The intervals that repeat for ever, and their period.
    pub fn cycle(&self) -> Option<(&[Interval], Time)> {
        let last = self
            .stretches
            .last()
            .filter(|stretch| stretch.count == ENDLESS)?;
        Some((&last.pattern, last.period))
    }

    /// The last interval before the cycle, or the last of all.
    pub fn last_before_cycle(&self) -> Option<Interval> {
        let stretch = self
            .stretches
            .iter()
            .rfind(|stretch| stretch.count != ENDLESS)?;
        stretch.get(stretch.count - 1)
    }

    pub(super) fn extend(&mut self, intervals: Vec<Interval>) {
        if !intervals.is_empty() {
            self.stretches.push(Stretch {
                count: intervals.len() as u64,
                first_cause: intervals[0].cause,
                pattern: intervals.into(),
                period: Time::ZERO,
            });
        }
    }

    /// Adds intervals whose last `length` then come `rounds` more times, or for ever.
    pub(super) fn extend_repeating(
        &mut self,
        mut played: Vec<Interval>,
        length: usize,
        period: Time,
        rounds: Option<u64>,
    ) {
        debug_assert!((1..=played.len()).contains(&length));

        // The repetition was noticed late. Find where it began, because that is the end of the
        // lead-in.
        let comes_again = |index: usize| {
            let early = played[index].shifted(period);
            let late = played[index + length];

            // The very first may have had a cause of its own, such as an offset.
            Interval {
                cause: late.cause,
                ..early
            } == late
                && (index == 0 || early.cause == late.cause)
        };
        let mut first = played.len() - length;
        while first > 0 && comes_again(first - 1) {
            first -= 1;
        }

        let mut pattern = played[first..first + length].to_vec();
        let first_cause = pattern[0].cause;
        if let Some(second_round) = played.get(first + length) {
            pattern[0].cause = second_round.cause;
        }

        let seen = (played.len() - first) as u64;
        let count = match rounds {
            Some(rounds) => rounds.saturating_mul(length as u64).saturating_add(seen),
            None => ENDLESS,
        };

        played.truncate(first);
        self.extend(played);
        self.stretches.push(Stretch {
            pattern: pattern.into(),
            period,
            count,
            first_cause,
        });
    }
}
