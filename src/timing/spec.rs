//! What the timing attributes of one element say, and the arithmetic of its active duration.

use super::schedule::Interval;
use super::time::{End, Time};

#[derive(Clone, Debug)]
pub struct TimingSpec {
    pub begin: TimeList,
    pub end: TimeList,
    /// The simple duration.
    pub dur: End,
    /// What `dur`, `repeatCount` and `repeatDur` come to.
    pub repeating: End,
    pub min: Time,
    pub max: End,
    pub restart: Restart,
    pub freeze: bool,
}

/// A `begin` or `end` attribute.
#[derive(Clone, Debug, Default)]
pub struct TimeList {
    /// Sorted.
    pub offsets: Vec<Time>,
    /// Each with its offset.
    pub conditions: Vec<(Condition, Time)>,
    pub indefinite: bool,
}

/// Timed elements are named by their index in the graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Condition {
    /// `id.begin` or `id.end`, which follows the interval as soon as it is known and whenever it
    /// changes.
    Sync(usize, Edge),
    /// `id.beginEvent` or `id.endEvent`, which waits for the moment itself.
    Reached(usize, Edge),
    /// `id.repeat(n)`, or `id.repeatEvent` for every repeat.
    Repeat(usize, Option<u64>),
    /// Something outside the graph, such as a click. The caller numbers these.
    Signal(usize),
}

/// Something from outside that reaches the timed elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Occurrence {
    Signal(usize),
    /// `beginElement()` or `endElement()`.
    Call(usize, Edge),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edge {
    Begin,
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumString)]
#[strum(serialize_all = "camelCase")]
pub enum Restart {
    Always,
    WhenNotActive,
    Never,
}

/// Where an animation is in its simple duration.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Phase {
    pub iteration: u64,
    /// From 0 to 1.
    pub progress: f64,
    /// When this iteration began, unless the animation is standing still.
    pub running_since: Option<Time>,
}

impl Condition {
    pub fn source(self) -> Option<usize> {
        match self {
            Self::Sync(source, _) | Self::Reached(source, _) | Self::Repeat(source, _) => {
                Some(source)
            }
            Self::Signal(_) => None,
        }
    }
}

impl Default for TimingSpec {
    fn default() -> Self {
        Self {
            begin: TimeList::default(),
            end: TimeList::default(),
            dur: End::Indefinite,
            repeating: End::Indefinite,
            min: Time::ZERO,
            max: End::Indefinite,
            restart: Restart::Always,
            freeze: false,
        }
    }
}

impl TimingSpec {
    /// Sets the durations. An indefinite `repeatCount` is infinity.
    pub fn repeat(&mut self, dur: End, count: Option<f64>, repeat_dur: Option<End>) {
        let counted = count.map(|count| {
            if count.is_finite() {
                dur.map(|dur| dur.scaled(count))
            } else {
                End::Indefinite
            }
        });

        self.dur = dur;
        self.repeating = counted.into_iter().chain(repeat_dur).min().unwrap_or(dur);
    }

    pub(super) fn list(&self, edge: Edge) -> &TimeList {
        if edge == Edge::Begin {
            &self.begin
        } else {
            &self.end
        }
    }

    pub(super) fn conditions(&self) -> impl Iterator<Item = (Edge, Condition, Time)> {
        let of = |edge| {
            self.list(edge)
                .conditions
                .iter()
                .map(move |&(condition, offset)| (edge, condition, offset))
        };
        of(Edge::Begin).chain(of(Edge::End))
    }

    /// The lists that an occurrence adds a time to, each with its offset, if this is the element
    /// with an index.
    pub(super) fn heard(
        &self,
        index: usize,
        occurrence: Occurrence,
    ) -> impl Iterator<Item = (Edge, Time)> {
        let (called, signal) = match occurrence {
            Occurrence::Call(target, list) => {
                ((target == index).then_some((list, Time::ZERO)), None)
            }
            Occurrence::Signal(signal) => (None, Some(Condition::Signal(signal))),
        };

        let met = self
            .conditions()
            .filter(move |(_, condition, _)| Some(*condition) == signal);
        met.map(|(list, _, offset)| (list, offset)).chain(called)
    }

    /// "Computing the active duration".
    pub(super) fn active_end(&self, begin: Time, end: End) -> End {
        let mut duration = self.repeating.min(end + -begin);

        // If they contradict each other, both are ignored.
        if End::At(self.min) <= self.max {
            duration = duration.clamp(End::At(self.min), self.max);
        }
        duration + begin
    }

    /// When an interval stops playing. It may stay active for longer, to reach its `min`.
    pub fn playing_until(&self, interval: &Interval) -> End {
        interval.end.min(self.repeating + interval.begin)
    }

    /// The phase at a time in or after an interval, or `None` if the animation has no effect then.
    pub fn phase(&self, interval: &Interval, now: Time) -> Option<Phase> {
        let stopped = self
            .playing_until(interval)
            .time()
            .filter(|stop| *stop <= now);
        if stopped.is_some() && !self.freeze {
            return None;
        }
        let End::At(dur) = self.dur else {
            return Some(Phase {
                iteration: 0,
                progress: 0.0,
                running_since: None,
            });
        };

        let (iteration, into) = (stopped.unwrap_or(now) - interval.begin).periods(dur);

        // Freezing on a boundary keeps the end of the last iteration, not the start of the next
        // (SMIL Animation §3.3.5).
        if stopped.is_some() && into == Time::ZERO && iteration > 0 {
            return Some(Phase {
                iteration: iteration - 1,
                progress: 1.0,
                running_since: None,
            });
        }
        Some(Phase {
            iteration,
            progress: into.ratio(dur),
            running_since: stopped.is_none().then(|| now - into),
        })
    }
}
