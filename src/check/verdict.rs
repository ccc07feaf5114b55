//! What a comparison found, and how that is said.

use crate::Time;
use crate::base::syntax::Decimal;

/// More stretches of time than this are only counted.
const MAX_LISTED_STRETCHES: usize = 3;

/// What a comparison over time found.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Verdict {
    /// Why it fails. It passes if there is none.
    pub reasons: Vec<String>,
    /// The moments that were compared, as far as the document could be played.
    pub moments: Vec<ComparedMoment>,
    /// Why the case was not played, if it was not. It then has no reason to fail.
    pub skipped: Option<String>,
    /// How many of the reasons, at the end, name an element that is to blame.
    pub(super) cause_count: usize,
    /// Whether a snapshot's own document no longer draws what was recorded of it.
    pub(super) has_drifted: bool,
}

/// One moment of a [`Verdict`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ComparedMoment {
    /// When it is.
    pub time: Time,
    /// How far apart the pictures are, in a unit that is the same throughout a verdict.
    pub distance: u64,
    /// Whether the pictures are further apart than they may be.
    pub differs: bool,
}

impl Verdict {
    /// Whether there is no reason to fail.
    pub fn passes(&self) -> bool {
        self.reasons.is_empty()
    }

    /// The reasons on one line.
    pub fn summary(&self) -> String {
        self.reasons.join("; ")
    }

    pub(super) fn differing_times(&self) -> Vec<Time> {
        let differing = self.moments.iter().filter(|moment| moment.differs);
        differing.map(|moment| moment.time).collect()
    }

    /// The earliest of the moments that are furthest apart. One that differs comes before any that
    /// does not.
    pub(super) fn worst_time(&self) -> Option<Time> {
        let moments = self.moments.iter().rev();
        let worst = moments.max_by_key(|moment| (moment.differs, moment.distance));
        worst.map(|moment| moment.time)
    }

    /// The worst moment of each stretch that differs, for up to so many of the worst stretches.
    pub(super) fn telling_times(&self, most: usize) -> Vec<Time> {
        let runs = self.moments.chunk_by(|a, b| a.differs == b.differs);
        let mut worst: Vec<&ComparedMoment> = runs
            .filter(|run| run[0].differs)
            .filter_map(|run| run.iter().rev().max_by_key(|moment| moment.distance))
            .collect();

        worst.sort_by_key(|moment| std::cmp::Reverse(moment.distance));
        worst
            .into_iter()
            .take(most)
            .map(|moment| moment.time)
            .collect()
    }

    pub(super) fn add_causes(&mut self, causes: Vec<String>) {
        self.cause_count = causes.len();
        self.reasons.extend(causes);
    }

    /// Adds the reason that says when the pictures differ, if they do.
    pub(super) fn describe_moments(&mut self) {
        let mut stretches = Vec::new();
        for run in self.moments.chunk_by(|a, b| a.differs == b.differs) {
            let [first, last] = [run[0], run[run.len() - 1]].map(|moment| seconds(moment.time));
            match run[0].differs {
                true if first == last => stretches.push(format!("at {first}")),
                true => stretches.push(format!("from {first} to {last}")),
                false => {}
            }
        }
        if stretches.is_empty() {
            return;
        }

        let unlisted = stretches.len().saturating_sub(MAX_LISTED_STRETCHES);
        stretches.truncate(MAX_LISTED_STRETCHES);
        let mut reason = format!("differs {}", stretches.join(", "));
        if unlisted > 0 {
            reason += &format!(", and in {unlisted} more");
            reason += if unlisted == 1 {
                " stretch"
            } else {
                " stretches"
            };
        }
        self.reasons.push(reason);
    }
}

impl ComparedMoment {
    pub(super) fn same(time: Time) -> Self {
        Self {
            time,
            distance: 0,
            differs: false,
        }
    }
}

/// To the millisecond.
pub fn seconds(time: Time) -> String {
    format!("{} s", Decimal((time.as_secs() * 1000.0).round() / 1000.0))
}

/// `None` if they are the same.
pub fn size_change(before: (f64, f64), after: (f64, f64)) -> Option<String> {
    let [before, after] =
        [before, after].map(|(width, height)| format!("{} × {}", Decimal(width), Decimal(height)));
    (before != after).then(|| format!("size of {before} became {after}"))
}
