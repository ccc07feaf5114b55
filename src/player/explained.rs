//! Animations, with all that a timeline shows of them.

use std::fmt;

use rustc_hash::FxHashMap;

use super::timing::Animation;
use crate::animation::{Activity, AnimatedTrack, Explainer, Explanation};
use crate::player::playback::Session;
use crate::timing::Time;

/// Stands for one animation of one attribute, in all the players of one document.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct AnimationId(pub(crate) AnimatedTrack);

/// An animation with its values, its keyframes, its easing and what starts it.
pub struct ExplainedAnimation {
    /// What it animates, and when.
    pub animation: Animation,
    explanation: Explanation,
    /// For each of the explanation's syncbases, the place in the list of the animation that it names.
    starters: Vec<Option<usize>>,
}

impl ExplainedAnimation {
    /// A session's animations and transitions, element by element, with the intervals that begin by a time.
    pub(super) fn list(session: &Session, until: Time) -> Vec<Self> {
        let mut explainer = Explainer::new(session.timeline());
        let mut list = Vec::new();
        let mut first_of_timed = FxHashMap::default();

        let activity = Activity::of(session.timeline());
        let mut listings = activity.listings(session.document_time(until));
        listings.extend(activity.transition_listings(session.document_time(until)));
        listings.sort_by_key(|listing| listing.target);

        for listing in listings {
            let explanation = explainer.explain(&listing);
            if let Some(timed) = explanation.timed() {
                first_of_timed.entry(timed).or_insert(list.len());
            }
            list.push(Self {
                explanation,
                animation: Animation::new(session, listing, until),
                starters: Vec::new(),
            });
        }

        for explained in &mut list {
            let syncbases = explained.explanation.syncbases.iter();
            explained.starters = syncbases
                .map(|syncbase| first_of_timed.get(&syncbase.timed).copied())
                .collect();
        }
        list
    }

    /// What [`Player::mute`](crate::Player::mute) knows it by.
    pub fn id(&self) -> AnimationId {
        AnimationId(self.explanation.id.clone())
    }

    /// Whether the animation comes from a style sheet, and not from an element of SMIL.
    pub fn is_css(&self) -> bool {
        self.explanation.timed().is_none()
    }

    /// The column of its element or rule, from 1.
    pub fn column(&self) -> u32 {
        self.explanation.column
    }

    /// The animation's `begin` attribute, shortened for display, or what starts a transition.
    pub fn begin(&self) -> Option<&str> {
        self.explanation.begin.as_deref()
    }

    /// The animation's values, shortened for display, such as `0 → 80 → 0`.
    pub fn values(&self) -> &str {
        self.explanation.values()
    }

    /// Where the keyframes are in an iteration, as shares of it. Iterations count from 0.
    pub fn offsets(&self, iteration: u64) -> impl ExactSizeIterator<Item = f64> {
        self.explanation.offsets(iteration)
    }

    /// The curve of its easing: how far it is from its first value to its last at a share of an
    /// iteration, if the values are taken to be evenly spaced.
    pub fn eased(&self, iteration: u64, share: f64) -> f64 {
        self.explanation.eased(iteration, share)
    }

    /// The animation that makes this one begin at a time, and the moment at which it does so. The
    /// first is a place in `list`, which is the one that this came in.
    pub fn starter(&self, list: &[Self], begin: Time) -> Option<(usize, Time)> {
        let mut syncbases = self.explanation.syncbases.iter().zip(&self.starters);
        syncbases.find_map(|(syncbase, &starter)| {
            let time = begin - syncbase.offset;
            let intervals = &list.get(starter?)?.animation.intervals;
            let begun = &intervals[..intervals.partition_point(|(begin, _)| *begin <= time)];

            let mut latest = begun.iter().rev().take(2);
            latest
                .any(|interval| syncbase.signals_at(*interval, time))
                .then_some((starter?, time))
        })
    }

    /// The times of the keyframes in one iteration of an interval, in no order.
    pub fn keyframes(
        &self,
        (begin, end): (Time, Option<Time>),
        iteration: u64,
    ) -> impl Iterator<Item = Time> {
        let length = self.animation.iteration.unwrap_or_default();
        let start = begin + length.times(iteration);

        let offsets = self.explanation.offsets(iteration);
        offsets
            .map(move |offset| start + length.scaled(offset))
            .filter(move |time| end.is_none_or(|end| *time <= end))
    }

    /// The times of the keyframes, begins and ends near a time, in no order. The nearest on each side
    /// of it are among them.
    pub fn keyframes_around(&self, time: Time) -> Vec<Time> {
        let intervals = &self.animation.intervals;
        let next = intervals.partition_point(|(begin, _)| *begin <= time);

        let mut times = Vec::new();
        for &interval in intervals.iter().take(next + 1).skip(next.saturating_sub(2)) {
            let (begin, end) = interval;
            times.push(begin);
            times.extend(end);

            let (current, _) = self.iteration_at(begin, end.map_or(time, |end| end.min(time)));
            for iteration in current.saturating_sub(1)..=current + 1 {
                times.extend(self.keyframes(interval, iteration));
            }
        }
        times
    }

    /// The iteration that a time is in, and the share of it that has passed, in an interval with
    /// some begin.
    pub fn iteration_at(&self, begin: Time, time: Time) -> (u64, f64) {
        match self.animation.iteration {
            Some(length) if length > Time::ZERO && time > begin => {
                let (iteration, into) = (time - begin).periods(length);
                (iteration, into.ratio(length))
            }
            _ => (0, 0.0),
        }
    }
}

impl fmt::Debug for ExplainedAnimation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("ExplainedAnimation")
            .field("animation", &self.animation)
            .field("values", &self.values())
            .finish_non_exhaustive()
    }
}
