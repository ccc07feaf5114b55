//! The moments at which a timed element does something.

use super::element::{LifeCycle, TimedElement};
use super::time::{End, Time};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Milestone {
    pub time: Time,
    pub kind: MilestoneKind,
    pub element: usize,
}

/// At one moment, intervals end before others begin.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum MilestoneKind {
    End,
    Repeat,
    Begin,
}

impl Milestone {
    pub fn next_of(timed: &TimedElement, element: usize, now: Time) -> Option<Self> {
        let (time, kind) = match timed.life_cycle {
            LifeCycle::Startup | LifeCycle::Idle => return None,
            LifeCycle::Waiting(interval) => (interval.begin, MilestoneKind::Begin),
            LifeCycle::Active(interval) => {
                let end = timed.end_or_restart(&interval, now);
                let stop = end.min(timed.spec.playing_until(&interval));
                let repeat = timed
                    .next_repeat
                    .into_iter()
                    .chain(timed.next_numbered_repeat)
                    .min();
                match repeat {
                    Some(repeat) if End::At(repeat) < stop => (repeat, MilestoneKind::Repeat),
                    _ => (end.time()?, MilestoneKind::End),
                }
            }
        };

        (time < Time::MAX).then_some(Self {
            time,
            kind,
            element,
        })
    }
}
