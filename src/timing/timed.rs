//! One timed element part-way through a simulation: its instance times, and the interval that they give.

use super::{Condition, Edge, End, Interval, Restart, Schedule, Spec, Time};

pub struct Timed<'a> {
    pub spec: &'a Spec,
    /// Its index in the graph.
    pub index: usize,
    pub state: State,
    pub previous: Option<Previous>,
    /// Instance times other than plain offsets, which stay in the spec.
    pub instants: Vec<Instant>,
    /// Whether an end instance time has been dropped for being long past.
    had_end: bool,
    pub next_repeat: Option<Time>,
    pub next_numbered_repeat: Option<Time>,
    /// Finished intervals that are not yet in the schedule.
    pub played: Vec<Interval>,
    pub schedule: Schedule,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum State {
    Startup,
    Waiting(Interval),
    Active(Interval),
    Idle,
}

#[derive(Clone, Copy, Debug)]
pub struct Previous {
    pub end: Time,
    pub empty: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Instant {
    pub edge: Edge,
    pub time: End,
    pub origin: Origin,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Event,
    /// An edge of a syncbase's current interval, which it follows. `link` numbers the condition.
    Following {
        source: usize,
        edge: Edge,
        link: usize,
    },
    /// An edge of a syncbase's finished interval.
    Settled {
        source: usize,
    },
}

impl<'a> Timed<'a> {
    pub fn new(spec: &'a Spec, index: usize) -> Self {
        Self {
            spec,
            index,
            state: State::Startup,
            previous: None,
            instants: Vec::new(),
            had_end: false,
            next_repeat: None,
            next_numbered_repeat: None,
            played: Vec::new(),
            schedule: Schedule::default(),
        }
    }

    pub fn current(&self) -> Option<Interval> {
        match self.state {
            State::Waiting(interval) | State::Active(interval) => Some(interval),
            State::Startup | State::Idle => None,
        }
    }

    pub fn is_active(&self) -> bool {
        matches!(self.state, State::Active(_))
    }

    /// When the active interval ends: at its own end, or early because the element restarts.
    pub fn ending(&self, interval: &Interval, now: Time) -> End {
        let restart = || self.first(Edge::Begin, interval.begin + Time::TICK, false).map(|(time, _)| time);
        // Ends come first: a begin that turns up just as the interval ends does not cut it short.
        let restarts = self.spec.restart == Restart::Always && interval.end > End::At(now);
        interval.end.min(restarts.then(restart).flatten().unwrap_or(End::Indefinite))
    }

    /// Works the current interval out again after the instance times have changed. Returns whether it moved.
    pub fn update(&mut self) -> bool {
        let before = self.current().map(|interval| (interval.begin, interval.end));
        self.state = match self.state {
            State::Startup => State::Startup,
            State::Active(interval) => {
                let end = self.end_for(interval.begin).unwrap_or(End::At(interval.begin));
                State::Active(Interval { end, ..interval })
            }
            State::Waiting(_) | State::Idle => self.next_interval().map_or(State::Idle, State::Waiting),
        };
        before != self.current().map(|interval| (interval.begin, interval.end))
    }

    /// `getFirstInterval` and `getNextInterval` of SMIL 3.0 Timing, "Evaluation of begin and end time lists".
    fn next_interval(&self) -> Option<Interval> {
        let never = self.spec.restart == Restart::Never;
        if never && self.previous.is_some() {
            return None;
        }
        let mut after = self.previous.map_or(Time::MIN, |previous| previous.end);
        loop {
            let (begin, cause) = self.first(Edge::Begin, after, true)?;
            let begin = begin.time()?;
            let end = self.end_for(begin)?;
            let empty = end == End::At(begin);
            let same_again = empty && self.previous.is_some_and(|previous| previous.empty && previous.end == begin);
            if !same_again && (end > End::At(Time::ZERO) || empty && begin == Time::ZERO) {
                return Some(Interval { begin, end, start: begin, cause });
            }
            if never || begin == Time::MAX {
                return None;
            }
            after = end.time()?.max(begin + Time::TICK);
        }
    }

    /// The end of an interval that begins then, or `None` if every end that the element will ever have is past.
    fn end_for(&self, begin: Time) -> Option<End> {
        let follows_empty = self.previous.is_some_and(|previous| previous.empty && previous.end == begin);
        let from = if follows_empty { begin + Time::TICK } else { begin };
        let end = match self.first(Edge::End, from, true) {
            Some((end, _)) => end,
            None => {
                let list = &self.spec.end;
                let awaits_event =
                    list.conditions.iter().any(|(condition, _)| !matches!(condition, Condition::Sync(..)));
                let had_end = self.had_end || !list.offsets.is_empty() || self.usable(Edge::End, true).next().is_some();
                let unspecified = list.offsets.is_empty() && list.conditions.is_empty();
                (list.indefinite || awaits_event || unspecified || !had_end).then_some(End::Indefinite)?
            }
        };
        Some(self.spec.active_end(begin, end))
    }

    /// An edge of the current interval cannot be defined by that same edge, which `skip_own` leaves out.
    fn usable(&self, edge: Edge, skip_own: bool) -> impl Iterator<Item = &Instant> {
        let own = move |origin| matches!(origin, Origin::Following { source, edge: of, .. } if source == self.index && of == edge);
        self.instants.iter().filter(move |instant| instant.edge == edge && !(skip_own && own(instant.origin)))
    }

    /// The first instance time at or after `from`, and the syncbase that gave it.
    fn first(&self, edge: Edge, from: Time, skip_own: bool) -> Option<(End, Option<usize>)> {
        let offsets = &self.spec.list(edge).offsets;
        let offset = offsets.get(offsets.partition_point(|offset| *offset < from)).map(|time| (End::At(*time), None));
        let instants = self.usable(edge, skip_own).filter(|instant| instant.time >= End::At(from));
        let instants = instants.map(|instant| match instant.origin {
            Origin::Event => (instant.time, None),
            Origin::Following { source, .. } | Origin::Settled { source } => (instant.time, Some(source)),
        });
        offset.into_iter().chain(instants).min_by_key(|(time, _)| *time)
    }

    /// Drops instance times that can no longer matter, so that a loop's state stays small and comes round again.
    pub fn prune(&mut self, now: Time) {
        let spec = self.spec;
        let first_begin = match (self.state, self.previous) {
            (State::Active(_), _) | (_, Some(_)) if spec.restart == Restart::Never => Time::MAX,
            (State::Active(_), _) if spec.restart == Restart::WhenNotActive => now,
            (State::Active(interval), _) => interval.begin + Time::TICK,
            (_, previous) => previous.map_or(Time::MIN, |previous| previous.end),
        };
        let reach_back = spec.begin.conditions.iter().map(|(_, offset)| *offset).fold(Time::ZERO, Time::min);
        let first_end = self.current().map_or(Time::MAX, |interval| interval.begin).min(now + reach_back);
        let first_end = if self.state == State::Startup { Time::MIN } else { first_end };
        let had_end = &mut self.had_end;
        self.instants.retain(|instant| {
            let first = if instant.edge == Edge::Begin { first_begin } else { first_end };
            let keep = matches!(instant.origin, Origin::Following { .. }) || instant.time >= End::At(first);
            *had_end |= !keep && instant.edge == Edge::End;
            keep
        });
    }

    /// Visits every time in the state, in an order that depends only on the shape that `shape` is told of.
    pub fn visit(&mut self, mut shape: impl FnMut(usize), mut time: impl FnMut(&mut Time)) {
        let mut end = |end: &mut End, shape: &mut dyn FnMut(usize)| {
            shape(usize::from(*end == End::Indefinite));
            if let End::At(at) = end {
                time(at);
            }
        };
        let mut times: Vec<&mut Time> = Vec::new();
        shape(
            usize::from(self.is_active()) + 2 * usize::from(self.current().is_some()) + 4 * usize::from(self.had_end),
        );
        shape(self.instants.len());
        for instant in &mut self.instants {
            shape(instant.edge as usize);
            shape(match instant.origin {
                Origin::Event => 0,
                Origin::Following { link, .. } => 1 + 2 * link,
                Origin::Settled { source } => 2 + 2 * source,
            });
            end(&mut instant.time, &mut shape);
        }
        if let State::Waiting(interval) | State::Active(interval) = &mut self.state {
            end(&mut interval.end, &mut shape);
            times.extend([&mut interval.begin, &mut interval.start]);
        }
        shape(self.previous.map_or(0, |previous| 1 + usize::from(previous.empty)));
        times.extend(self.previous.as_mut().map(|previous| &mut previous.end));
        for repeat in [&mut self.next_repeat, &mut self.next_numbered_repeat] {
            shape(usize::from(repeat.is_some()));
            times.extend(repeat.as_mut());
        }
        times.into_iter().for_each(time);
    }
}
