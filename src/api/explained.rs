//! Animations, with all that the window's timeline shows of them.

use super::timing::{Animation, listings};
use crate::animation::Explainer;
pub(crate) use crate::animation::{AnimationId, Explanation};
use crate::document::{decode_text, inflate, read_limited};
use crate::error::Warnings;
use crate::playback::Session;
use crate::timing::Time;

pub(crate) struct ExplainedAnimation {
    pub animation: Animation,
    pub explanation: Explanation,
}

impl ExplainedAnimation {
    /// Element by element, with the intervals that begin by a time.
    pub(super) fn list(session: &Session, until: Time) -> Vec<Self> {
        let mut explainer = Explainer::new(session.timeline());
        let explained = listings(session, until).into_iter().map(|listing| Self {
            explanation: explainer.explain(&listing),
            animation: Animation::new(session, listing, until),
        });
        explained.collect()
    }

    /// The keyframes of one iteration of an interval, in no order.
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

    /// Some keyframes, begins and ends, with the nearest on each side of a time among them.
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

/// The text that a document's lines and columns are counted in.
pub(crate) fn source_text(reader: impl std::io::Read) -> Option<String> {
    let bytes = read_limited(reader).ok()?;
    let bytes = inflate(&bytes).ok()?;
    Some(decode_text(&bytes, &mut Warnings::default()).into_owned())
}
