//! Plays a set of timed elements forwards, milestone by milestone, to find their intervals.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::cycle::Watch;
use super::graph::Occurrence;
use super::timed::{Instant, Origin, Previous, State, Timed};
use super::{Condition, Edge, End, Interval, Restart, Schedule, Spec, Time};

pub struct Simulation<'a> {
    elements: Vec<Timed<'a>>,
    links: Vec<Link>,
    /// For each element, the links that lead from it.
    outgoing: Vec<Vec<usize>>,
    milestones: BinaryHeap<Reverse<(Time, Milestone, usize)>>,
    now: Time,
    work: usize,
}

/// One condition, from the side of the element that it refers to.
#[derive(Clone, Copy)]
struct Link {
    listener: usize,
    list: Edge,
    condition: Condition,
    offset: Time,
    /// Set while a change is passing along it. A change that comes back round to it stops, which breaks cycles.
    busy: bool,
}

/// What a time dependent learns of its syncbase's interval. Only changes count towards detecting a cycle.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Notice {
    Changed,
    CameOrWent,
}

/// At one moment, intervals end before others begin.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Milestone {
    End,
    Repeat,
    Begin,
}

pub struct Outcome {
    pub schedules: Vec<Schedule>,
    /// Where the simulation ran out of its budget. Nothing is known from then on.
    pub horizon: End,
    pub work: usize,
}

/// How many times one change may come back to the same element, as it does in a cycle that recedes into the past.
const MOST_RETURNS: u8 = 20;

impl<'a> Simulation<'a> {
    /// `members` is sorted, and holds every element that a member's conditions refer to.
    pub fn new(specs: &'a [Spec], members: &[usize]) -> Self {
        let mut links = Vec::new();
        let mut outgoing = vec![Vec::new(); members.len()];
        for (listener, &member) in members.iter().enumerate() {
            for (list, condition, offset) in specs[member].conditions() {
                if let Some(source) = condition.source().and_then(|source| members.binary_search(&source).ok()) {
                    outgoing[source].push(links.len());
                    links.push(Link { listener, list, condition, offset, busy: false });
                }
            }
        }
        let elements = members.iter().map(|&member| Timed::new(&specs[member], member)).collect();
        Self { elements, links, outgoing, milestones: BinaryHeap::new(), now: Time::ZERO, work: 0 }
    }

    /// Runs until nothing more happens, what happens repeats for ever, or `budget` steps are spent.
    pub fn run(mut self, mut occurrences: &[(Time, Occurrence)], budget: usize) -> Outcome {
        let mut returns = vec![0; self.elements.len()];
        for element in 0..self.elements.len() {
            self.elements[element].state = State::Idle;
            self.update(element, &mut returns, budget);
        }
        let mut watch = Watch::default();
        let mut horizon = End::Indefinite;
        loop {
            let next = self.next_milestone();
            let outside = occurrences.first().map(|(time, _)| *time);
            if self.work > budget {
                horizon = End::At(self.now);
                break;
            } else if let Some((time, kind, element)) = next.filter(|next| outside.is_none_or(|time| next.0 <= time)) {
                self.now = self.now.max(time);
                self.reach(element, kind, &mut returns, budget);
                if kind != Milestone::End && !self.links.is_empty() {
                    match watch.observe(&mut self.elements, element, self.now, outside.into(), &mut self.work) {
                        Some(End::Indefinite) => break,
                        Some(End::At(now)) => self.resume(now),
                        None => {}
                    }
                }
            } else if let Some(&(time, occurrence)) = occurrences.split_off_first() {
                self.now = self.now.max(time);
                self.occur(occurrence, &mut returns, budget);
                watch = Watch::default();
            } else {
                break;
            }
        }
        let finish = |mut timed: Timed| {
            if let (State::Active(interval), None) = (timed.state, timed.schedule.cycle()) {
                timed.played.push(interval);
            }
            timed.schedule.extend(timed.played);
            timed.schedule
        };
        Outcome { schedules: self.elements.into_iter().map(finish).collect(), horizon, work: self.work }
    }

    fn milestone(&self, element: usize) -> Option<(Time, Milestone, usize)> {
        let timed = &self.elements[element];
        let (time, kind) = match timed.state {
            State::Waiting(interval) => (interval.begin, Milestone::Begin),
            State::Active(interval) => {
                let repeats = timed.next_repeat.into_iter().chain(timed.next_numbered_repeat);
                let repeats = repeats.filter(|time| End::At(*time) < timed.spec.playing_until(&interval));
                let end = timed.ending(&interval, self.now).time().map(|end| (end, Milestone::End));
                repeats.map(|time| (time, Milestone::Repeat)).chain(end).min()?
            }
            State::Startup | State::Idle => return None,
        };
        (time < Time::MAX).then_some((time, kind, element))
    }

    fn plan(&mut self, element: usize) {
        self.milestones.extend(self.milestone(element).map(Reverse));
    }

    /// The queue keeps milestones that have since moved, and drops them here.
    fn next_milestone(&mut self) -> Option<(Time, Milestone, usize)> {
        loop {
            let Reverse(first) = *self.milestones.peek()?;
            if self.milestone(first.2) == Some(first) {
                return Some(first);
            }
            self.milestones.pop();
        }
    }

    fn resume(&mut self, now: Time) {
        self.now = now;
        self.milestones.clear();
        (0..self.elements.len()).for_each(|element| self.plan(element));
    }

    fn reach(&mut self, element: usize, milestone: Milestone, returns: &mut [u8], budget: usize) {
        let timed = &mut self.elements[element];
        let (Some(interval), index, spec) = (timed.current(), timed.index, timed.spec) else { return };
        match milestone {
            Milestone::Begin => {
                timed.state = State::Active(Interval { start: self.now, ..interval });
                if timed.previous.is_some() {
                    // "Resetting element state": a restart forgets the ends that events gave the last run.
                    timed.instants.retain(|instant| instant.origin != Origin::Event || instant.edge == Edge::Begin);
                }
                self.plan_repeats(element, interval.begin);
                self.update(element, returns, budget);
                self.raise(element, |condition| condition == Condition::Reached(index, Edge::Begin), returns, budget);
            }
            Milestone::Repeat => {
                let Some(dur) = spec.dur.time() else { return };
                let count = (self.now - interval.begin).periods(dur).0;
                self.plan_repeats(element, interval.begin);
                self.plan(element);
                let heard = |condition| matches!(condition, Condition::Repeat(_, n) if n.is_none_or(|n| n == count));
                self.raise(element, heard, returns, budget);
            }
            Milestone::End => {
                let end = timed.ending(&interval, self.now).time().unwrap_or(self.now);
                timed.played.push(Interval { end: End::At(end), ..interval });
                timed.previous = Some(Previous { end, empty: end == interval.begin });
                (timed.state, timed.next_repeat, timed.next_numbered_repeat) = (State::Idle, None, None);
                let listeners = self.settle(element, interval.begin, end);
                for element in std::iter::once(element).chain(listeners) {
                    self.update(element, returns, budget);
                }
                self.raise(element, |condition| condition == Condition::Reached(index, Edge::End), returns, budget);
            }
        }
    }

    /// Repeats are milestones only where something listens for them.
    fn plan_repeats(&mut self, element: usize, begin: Time) {
        let Some(dur) = self.elements[element].spec.dur.time() else { return };
        let next = (self.now - begin).periods(dur).0 + 1;
        let wanted = self.outgoing[element].iter().filter_map(|&link| match self.links[link].condition {
            Condition::Repeat(_, number) => Some(number),
            _ => None,
        });
        let timed = &mut self.elements[element];
        timed.next_repeat = wanted.clone().any(|number| number.is_none()).then(|| begin + dur.times(next));
        timed.next_numbered_repeat = wanted.flatten().filter(|n| *n >= next).min().map(|n| begin + dur.times(n));
    }

    /// Fixes the instance times that followed an interval, now that it is over. Returns whose they are.
    fn settle(&mut self, element: usize, begin: Time, end: Time) -> Vec<usize> {
        let mut listeners = Vec::new();
        for &link in &self.outgoing[element] {
            let Link { listener, condition: Condition::Sync(source, edge), offset, .. } = self.links[link] else {
                continue;
            };
            let following = Origin::Following { source, edge, link };
            for instant in self.elements[listener].instants.iter_mut().filter(|instant| instant.origin == following) {
                instant.time = End::At(if edge == Edge::Begin { begin } else { end } + offset);
                instant.origin = Origin::Settled { source };
            }
            listeners.push(listener);
        }
        listeners
    }

    fn raise(&mut self, element: usize, heard: impl Fn(Condition) -> bool, returns: &mut [u8], budget: usize) {
        let links = self.outgoing[element].iter().map(|&link| self.links[link]).filter(|link| heard(link.condition));
        let events: Vec<_> = links.map(|link| (link.listener, link.list, link.offset)).collect();
        self.deliver(&events, returns, budget);
    }

    fn occur(&mut self, occurrence: Occurrence, returns: &mut [u8], budget: usize) {
        let mut events = Vec::new();
        for (element, timed) in self.elements.iter().enumerate() {
            match occurrence {
                Occurrence::Call(index, list) => {
                    events.extend((index == timed.index).then_some((element, list, Time::ZERO)))
                }
                Occurrence::Signal(signal) => {
                    let heard =
                        timed.spec.conditions().filter(|(_, condition, _)| *condition == Condition::Signal(signal));
                    events.extend(heard.map(|(list, _, offset)| (element, list, offset)));
                }
            }
        }
        self.deliver(&events, returns, budget);
    }

    /// SMIL's "event sensitivity": one event never both begins and ends an element.
    fn deliver(&mut self, events: &[(usize, Edge, Time)], returns: &mut [u8], budget: usize) {
        for events in events.chunk_by(|a, b| a.0 == b.0) {
            let timed = &mut self.elements[events[0].0];
            let may_begin = !timed.is_active() || timed.spec.restart == Restart::Always;
            let edge = match events.iter().any(|event| event.1 == Edge::Begin) {
                true if may_begin => Edge::Begin,
                _ if timed.is_active() => Edge::End,
                _ => continue,
            };
            let times = events.iter().filter(|event| event.1 == edge).map(|event| End::At(self.now + event.2));
            timed.instants.extend(times.map(|time| Instant { edge, time, origin: Origin::Event }));
            self.update(events[0].0, returns, budget);
        }
    }

    /// Works out an element's interval again, and passes any change along syncbase links, depth first.
    /// The stack is explicit because a chain may be as long as the document.
    fn update(&mut self, element: usize, returns: &mut [u8], budget: usize) {
        let mut stack: Vec<(usize, usize, Option<usize>)> = Vec::new();
        if self.recompute(element) {
            returns[element] += 1;
            stack.push((element, 0, None));
        }
        while let Some((source, next, via)) = stack.last_mut() {
            let Some(&link) = self.outgoing[*source].get(*next).filter(|_| self.work <= budget) else {
                returns[*source] -= 1;
                via.inspect(|&link| self.links[link].busy = false);
                stack.pop();
                continue;
            };
            *next += 1;
            let listener = self.links[link].listener;
            let notice = self.follow(link, *source);
            if notice.is_some() && returns[listener] < MOST_RETURNS && self.recompute(listener) {
                let via = (notice == Some(Notice::Changed)).then_some(link);
                via.inspect(|&link| self.links[link].busy = true);
                returns[listener] += 1;
                stack.push((listener, 0, via));
            } else {
                self.plan(listener);
            }
        }
    }

    fn recompute(&mut self, element: usize) -> bool {
        let timed = &mut self.elements[element];
        self.work += 1 + timed.instants.len() / 16;
        let changed = timed.update();
        timed.prune(self.now);
        self.plan(element);
        changed
    }

    /// Brings the instance time of a syncbase link up to date, and says how if it was not.
    fn follow(&mut self, link: usize, from: usize) -> Option<Notice> {
        let Link { listener, list, condition: Condition::Sync(source, edge), offset, busy } = self.links[link] else {
            return None;
        };
        let edge_of = |interval: Interval| if edge == Edge::Begin { End::At(interval.begin) } else { interval.end };
        let time = self.elements[from].current().map(|interval| edge_of(interval) + offset);
        let origin = Origin::Following { source, edge, link };
        let instants = &mut self.elements[listener].instants;
        match (instants.iter().position(|instant| instant.origin == origin), time) {
            (Some(index), Some(time)) if !busy && instants[index].time != time => {
                instants[index].time = time;
                return Some(Notice::Changed);
            }
            (Some(index), None) => drop(instants.remove(index)),
            (None, Some(time)) => instants.push(Instant { edge: list, time, origin }),
            _ => return None,
        }
        Some(Notice::CameOrWent)
    }
}
