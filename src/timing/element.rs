//! One timed element part-way through a simulation: its instance times, and the interval that they
//! give.

use std::sync::Arc;

use super::schedule::{BeginCause, Interval, Schedule};
use super::spec::{Condition, Edge, Restart, TimingSpec};
use super::time::{End, Time};

#[derive(Clone)]
pub struct TimedElement {
    pub spec: Arc<TimingSpec>,
    /// The element's index in the graph.
    pub index: usize,
    pub life_cycle: LifeCycle,
    pub previous: Option<PreviousInterval>,
    /// Instance times other than plain offsets, which stay in the spec.
    pub instance_times: Vec<InstanceTime>,
    /// Whether an end instance time has been dropped for being long past.
    had_end: bool,
    /// When the next `repeatEvent` is due, if anything listens for it.
    pub next_repeat: Option<Time>,
    /// When the next `repeat(n)` that anything listens for is due.
    pub next_numbered_repeat: Option<Time>,
    /// Finished intervals that are not yet in the schedule.
    pub played: Vec<Interval>,
    pub schedule: Schedule,
}

/// "Element life-cycle".
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LifeCycle {
    Startup,
    Waiting(Interval),
    Active(Interval),
    Idle,
}

#[derive(Clone, Copy, Debug)]
pub struct PreviousInterval {
    pub end: Time,
    pub is_empty: bool,
}

/// An entry of the begin or the end list ("Building the instance times lists").
#[derive(Clone, Copy, Debug)]
pub struct InstanceTime {
    pub list: Edge,
    pub time: End,
    pub origin: InstanceOrigin,
    pub cause: Option<BeginCause>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InstanceOrigin {
    Event,
    /// An edge of a syncbase's current interval, which it follows. `arc` numbers the condition.
    Following {
        syncbase: usize,
        edge: Edge,
        arc: usize,
    },
    /// An edge of a syncbase's finished interval.
    Settled {
        syncbase: usize,
    },
}

impl TimedElement {
    pub fn new(spec: Arc<TimingSpec>, index: usize) -> Self {
        Self {
            spec,
            index,
            life_cycle: LifeCycle::Startup,
            previous: None,
            instance_times: Vec::new(),
            had_end: false,
            next_repeat: None,
            next_numbered_repeat: None,
            played: Vec::new(),
            schedule: Schedule::default(),
        }
    }

    pub fn current(&self) -> Option<Interval> {
        match self.life_cycle {
            LifeCycle::Waiting(interval) | LifeCycle::Active(interval) => Some(interval),
            LifeCycle::Startup | LifeCycle::Idle => None,
        }
    }

    pub fn is_active(&self) -> bool {
        matches!(self.life_cycle, LifeCycle::Active(_))
    }

    /// When the active interval ends: at its own end, or early because the element restarts.
    pub fn end_or_restart(&self, interval: &Interval, now: Time) -> End {
        // Ends come first: a begin that turns up just as the interval ends does not cut it short.
        if self.spec.restart != Restart::Always || interval.end <= End::At(now) {
            return interval.end;
        }

        let after_begin = interval.begin + Time::TICK;
        match self.first_of(Edge::Begin, self.list(Edge::Begin), after_begin) {
            Some((restart, _)) => interval.end.min(restart),
            None => interval.end,
        }
    }

    /// Works the current interval out again after the instance times have changed. Returns whether
    /// it moved.
    pub fn update(&mut self) -> bool {
        let edges = |interval: Interval| (interval.begin, interval.end);
        let before = self.current().map(edges);

        self.life_cycle = match self.life_cycle {
            LifeCycle::Startup => LifeCycle::Startup,
            LifeCycle::Active(interval) => {
                let end = self
                    .end_for(interval.begin)
                    .unwrap_or(End::At(interval.begin));
                LifeCycle::Active(Interval { end, ..interval })
            }
            LifeCycle::Waiting(_) | LifeCycle::Idle => self
                .next_interval()
                .map_or(LifeCycle::Idle, LifeCycle::Waiting),
        };

        before != self.current().map(edges)
    }

    /// `getFirstInterval` and `getNextInterval` of "Evaluation of begin and end time lists".
    fn next_interval(&self) -> Option<Interval> {
        let never_restarts = self.spec.restart == Restart::Never;
        if never_restarts && self.previous.is_some() {
            return None;
        }

        let mut begin_after = self.previous.map_or(Time::MIN, |previous| previous.end);
        loop {
            let (begin, cause) =
                self.first_of(Edge::Begin, self.independent(Edge::Begin), begin_after)?;
            let begin = begin.time()?;
            let end = self.end_for(begin)?;

            let is_empty = end == End::At(begin);
            let is_same_again = is_empty && self.follows_empty_interval(begin);
            let is_in_document = end > End::At(Time::ZERO) || is_empty && begin == Time::ZERO;
            if is_in_document && !is_same_again {
                return Some(Interval {
                    begin,
                    end,
                    start: begin,
                    cause,
                });
            }

            if never_restarts || begin == Time::MAX {
                return None;
            }
            begin_after = end.time()?.max(begin + Time::TICK);
        }
    }

    /// The end of an interval that begins then, or `None` if every end that the element will ever
    /// have is past.
    fn end_for(&self, begin: Time) -> Option<End> {
        let from = if self.follows_empty_interval(begin) {
            begin + Time::TICK
        } else {
            begin
        };

        let end = match self.first_of(Edge::End, self.independent(Edge::End), from) {
            Some((end, _)) => end,
            None if self.may_be_open_ended() => End::Indefinite,
            None => return None,
        };
        Some(self.spec.active_end(begin, end))
    }

    /// Whether an interval may begin with no end in sight: one may yet come, or there has never
    /// been any.
    fn may_be_open_ended(&self) -> bool {
        let list = &self.spec.end;
        let awaits_event = list
            .conditions
            .iter()
            .any(|(condition, _)| !matches!(condition, Condition::Sync(..)));
        let is_unspecified = list.offsets.is_empty() && list.conditions.is_empty();
        let had_end = self.had_end
            || !list.offsets.is_empty()
            || self.independent(Edge::End).next().is_some();

        list.indefinite || awaits_event || is_unspecified || !had_end
    }

    fn follows_empty_interval(&self, begin: Time) -> bool {
        self.previous
            .is_some_and(|previous| previous.is_empty && previous.end == begin)
    }

    fn list(&self, list: Edge) -> impl Iterator<Item = &InstanceTime> {
        self.instance_times
            .iter()
            .filter(move |instance| instance.list == list)
    }

    /// An edge of the current interval cannot be defined by that same edge, so this leaves such
    /// times out.
    fn independent(&self, list: Edge) -> impl Iterator<Item = &InstanceTime> {
        self.list(list)
            .filter(move |instance| match instance.origin {
                InstanceOrigin::Following { syncbase, edge, .. } => {
                    syncbase != self.index || edge != list
                }
                InstanceOrigin::Event | InstanceOrigin::Settled { .. } => true,
            })
    }

    /// The first of a list's offsets and `instances` that is at or after `from`, and its cause.
    fn first_of<'i>(
        &self,
        list: Edge,
        instances: impl Iterator<Item = &'i InstanceTime>,
        from: Time,
    ) -> Option<(End, Option<BeginCause>)> {
        let offsets = &self.spec.list(list).offsets;
        let index = offsets.partition_point(|offset| *offset < from);
        let mut first = offsets.get(index).map(|time| (End::At(*time), None));

        for instance in instances {
            if instance.time >= End::At(from) && first.is_none_or(|(time, _)| instance.time < time)
            {
                first = Some((instance.time, instance.cause));
            }
        }
        first
    }

    /// Drops instance times that can no longer matter, so that a loop's state stays small and comes
    /// round again.
    pub fn prune(&mut self, now: Time) {
        let earliest_begin = self.earliest_useful_begin(now);
        let earliest_end = self.earliest_useful_end(now);

        self.instance_times.retain(|instance| {
            let earliest = match instance.list {
                Edge::Begin => earliest_begin,
                Edge::End => earliest_end,
            };
            let may_move = matches!(instance.origin, InstanceOrigin::Following { .. });

            let keep = may_move || instance.time >= End::At(earliest);
            self.had_end |= !keep && instance.list == Edge::End;
            keep
        });
    }

    fn earliest_useful_begin(&self, now: Time) -> Time {
        let has_begun = self.is_active() || self.previous.is_some();
        match (self.life_cycle, self.spec.restart) {
            (_, Restart::Never) if has_begun => Time::MAX,
            (LifeCycle::Active(_), Restart::WhenNotActive) => now,
            (LifeCycle::Active(interval), _) => interval.begin + Time::TICK,
            _ => self.previous.map_or(Time::MIN, |previous| previous.end),
        }
    }

    fn earliest_useful_end(&self, now: Time) -> Time {
        if self.life_cycle == LifeCycle::Startup {
            return Time::MIN;
        }

        // A negative offset can yet begin an interval in the past.
        let offsets = self.spec.begin.conditions.iter().map(|(_, offset)| *offset);
        let earliest_future_begin = now + offsets.fold(Time::ZERO, Time::min);
        self.current()
            .map_or(Time::MAX, |interval| interval.begin)
            .min(earliest_future_begin)
    }

    /// Appends numbers that are the same for two states just if those differ in nothing but their
    /// times.
    pub fn describe_structure(&self, out: &mut Vec<usize>) {
        let flags = [
            self.is_active(),
            self.current().is_some(),
            self.current()
                .is_some_and(|interval| interval.end == End::Indefinite),
            self.previous.is_some(),
            self.previous.is_some_and(|previous| previous.is_empty),
            self.had_end,
            self.next_repeat.is_some(),
            self.next_numbered_repeat.is_some(),
        ];
        out.push(
            flags
                .into_iter()
                .fold(0, |bits, flag| bits << 1 | usize::from(flag)),
        );

        out.push(self.instance_times.len());
        for instance in &self.instance_times {
            out.extend([
                instance.list as usize,
                usize::from(instance.time == End::Indefinite),
            ]);
            out.extend(match instance.origin {
                InstanceOrigin::Event => [0, 0],
                InstanceOrigin::Following { arc, .. } => [1, arc],
                InstanceOrigin::Settled { syncbase } => [2, syncbase],
            });
        }
    }

    /// Every time in the state, in an order that depends only on its structure.
    pub fn times_mut(&mut self) -> impl Iterator<Item = &mut Time> {
        let mut times = Vec::new();
        for instance in &mut self.instance_times {
            times.extend(instance.time.time_mut());
        }

        if let LifeCycle::Waiting(interval) | LifeCycle::Active(interval) = &mut self.life_cycle {
            times.extend([&mut interval.begin, &mut interval.start]);
            times.extend(interval.end.time_mut());
        }

        times.extend(self.previous.as_mut().map(|previous| &mut previous.end));
        times.extend(&mut self.next_repeat);
        times.extend(&mut self.next_numbered_repeat);
        times.into_iter()
    }

    /// Moves its finished intervals into the schedule, where clones share them.
    pub fn archive_played(&mut self) {
        self.schedule.extend(std::mem::take(&mut self.played));
    }

    /// All that it has played, and is playing.
    pub fn into_schedule(mut self) -> Schedule {
        if let LifeCycle::Active(interval) = self.life_cycle
            && self.schedule.cycle().is_none()
        {
            self.played.push(interval);
        }
        self.schedule.extend(self.played);
        self.schedule
    }
}
