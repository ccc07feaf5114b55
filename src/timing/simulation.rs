//! Plays a set of timed elements forwards, milestone by milestone, to find their intervals.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use super::arc::{SyncArc, connect};
use super::cycle::CycleDetector;
use super::element::{InstanceOrigin, InstanceTime, LifeCycle, PreviousInterval, TimedElement};
use super::milestone::{Milestone, MilestoneKind};
use super::schedule::{BeginCause, Interval, Schedule};
use super::spec::{Condition, Edge, Occurrence, Restart, TimingSpec};
use super::time::{End, Time};

/// How many times one change may come back to the same element, as it does in a cycle that recedes
/// into the past.
const MAX_REENTRIES: u8 = 20;

/// Looking through this many instance times takes about as long as one step.
const INSTANCE_TIMES_PER_STEP: usize = 16;

/// Elements are named by their index in `elements`, except inside a [`Condition`], which has their
/// index in the graph.
#[derive(Clone)]
pub struct Simulation {
    elements: Vec<TimedElement>,
    arcs: Vec<SyncArc>,
    /// For each element, the arcs that lead from it.
    outgoing: Vec<Vec<usize>>,
    /// For each element, how many times the change that is being passed on has come through it.
    reentries: Vec<u8>,
    milestones: BinaryHeap<Reverse<Milestone>>,
    now: Time,
    work: usize,
    budget: usize,
}

pub struct SimulationResult {
    /// Each with its element's index in the graph.
    pub schedules: Vec<(usize, Schedule)>,
    /// Where the simulation ran out of its budget. Nothing is known from then on.
    pub horizon: End,
    pub work: usize,
}

/// What a time dependent learns of its syncbase's interval. Only changes count towards detecting a
/// cycle.
#[derive(Clone, Copy, PartialEq, Eq)]
enum SyncNotice {
    Changed,
    CreatedOrDeleted,
}

/// An event that has reached one of an element's conditions.
struct HeardEvent {
    element: usize,
    list: Edge,
    offset: Time,
}

/// An element whose change is being passed on.
struct Propagation {
    element: usize,
    /// How many of its arcs have been followed.
    followed: usize,
    /// The arc that is marked as visited until this is done.
    via: Option<usize>,
}

impl Simulation {
    /// `members` is sorted, and holds every element that a member's conditions refer to. `budget`
    /// is in steps.
    pub fn new(specs: &[Arc<TimingSpec>], members: &[usize], budget: usize) -> Self {
        let (arcs, outgoing) = connect(specs, members);
        let elements = members
            .iter()
            .map(|&member| TimedElement::new(specs[member].clone(), member))
            .collect();

        let mut simulation = Self {
            elements,
            arcs,
            outgoing,
            reentries: vec![0; members.len()],
            milestones: BinaryHeap::new(),
            now: Time::ZERO,
            work: 0,
            budget,
        };
        for element in 0..members.len() {
            simulation.elements[element].life_cycle = LifeCycle::Idle;
            simulation.update(element);
        }
        simulation
    }

    /// A copy that goes on from here with a new budget. One that has spent its budget may have
    /// stopped halfway through a change, and so goes no further.
    pub fn resumed(&self, budget: usize) -> Self {
        if self.is_spent() {
            return self.clone();
        }
        Self {
            work: 0,
            budget,
            ..self.clone()
        }
    }

    /// Plays up to an occurrence, which no earlier one is after, and takes that in.
    pub fn hear(&mut self, time: Time, occurrence: Occurrence) {
        self.play_until(End::At(time));
        if self.is_spent() {
            return;
        }
        self.now = self.now.max(time);
        self.occur(occurrence);

        // It may now be copied, which must not cost more for all that it has been through.
        self.resume_at(self.now);
        for element in &mut self.elements {
            element.archive_played();
        }
    }

    /// Runs until nothing more happens, what happens repeats for ever, or the budget is spent.
    pub fn finish(mut self) -> SimulationResult {
        let horizon = self.play_until(End::Indefinite);
        let schedules = self
            .elements
            .into_iter()
            .map(|element| (element.index, element.into_schedule()))
            .collect();
        SimulationResult {
            schedules,
            horizon,
            work: self.work,
        }
    }

    fn is_spent(&self) -> bool {
        self.work > self.budget
    }

    /// Reaches every milestone that is not after the next event. Returns the horizon.
    fn play_until(&mut self, next_event: End) -> End {
        let mut detector = CycleDetector::default();
        while !self.is_spent() {
            let Some(milestone) = self
                .next_milestone()
                .filter(|next| End::At(next.time) <= next_event)
            else {
                return End::Indefinite;
            };

            self.now = self.now.max(milestone.time);
            self.reach(milestone);
            if milestone.kind == MilestoneKind::End || self.arcs.is_empty() {
                continue;
            }

            let observation =
                detector.observe(&mut self.elements, milestone.element, self.now, next_event);
            self.work += observation.work;
            match observation.skipped_to {
                Some(End::Indefinite) => return End::Indefinite,
                Some(End::At(now)) => self.resume_at(now),
                None => {}
            }
        }
        End::At(self.now)
    }

    fn milestone_of(&self, element: usize) -> Option<Milestone> {
        Milestone::next_of(&self.elements[element], element, self.now)
    }

    fn enqueue(&mut self, element: usize) {
        self.milestones
            .extend(self.milestone_of(element).map(Reverse));
    }

    /// The queue keeps milestones that have since moved, and drops them here.
    fn next_milestone(&mut self) -> Option<Milestone> {
        loop {
            let Reverse(first) = *self.milestones.peek()?;
            if self.milestone_of(first.element) == Some(first) {
                return Some(first);
            }
            self.milestones.pop();
        }
    }

    fn resume_at(&mut self, now: Time) {
        self.now = now;
        self.milestones.clear();
        for element in 0..self.elements.len() {
            self.enqueue(element);
        }
    }

    fn reach(&mut self, Milestone { kind, element, .. }: Milestone) {
        let Some(interval) = self.elements[element].current() else {
            return;
        };
        match kind {
            MilestoneKind::Begin => self.begin(element, interval),
            MilestoneKind::Repeat => self.repeat(element, interval),
            MilestoneKind::End => self.end(element, interval),
        }
    }

    fn begin(&mut self, element: usize, interval: Interval) {
        let timed = &mut self.elements[element];
        let event = Condition::Reached(timed.index, Edge::Begin);
        timed.life_cycle = LifeCycle::Active(Interval {
            start: self.now,
            ..interval
        });

        // "Resetting element state": a restart forgets the ends that events gave the last run.
        if timed.previous.is_some() {
            timed.instance_times.retain(|instance| {
                instance.origin != InstanceOrigin::Event || instance.list == Edge::Begin
            });
        }

        self.find_next_repeats(element, interval.begin);
        self.update(element);
        self.raise(element, &[event]);
    }

    fn repeat(&mut self, element: usize, interval: Interval) {
        let TimedElement {
            ref spec, index, ..
        } = self.elements[element];
        let Some(dur) = spec.dur.time() else { return };
        let (count, _) = (self.now - interval.begin).periods(dur);

        self.find_next_repeats(element, interval.begin);
        self.enqueue(element);
        self.raise(
            element,
            &[
                Condition::Repeat(index, None),
                Condition::Repeat(index, Some(count)),
            ],
        );
    }

    fn end(&mut self, element: usize, interval: Interval) {
        let timed = &mut self.elements[element];
        let event = Condition::Reached(timed.index, Edge::End);
        let end = timed
            .end_or_restart(&interval, self.now)
            .time()
            .unwrap_or(self.now);

        timed.played.push(Interval {
            end: End::At(end),
            ..interval
        });
        timed.previous = Some(PreviousInterval {
            end,
            is_empty: end == interval.begin,
        });
        timed.life_cycle = LifeCycle::Idle;
        timed.next_repeat = None;
        timed.next_numbered_repeat = None;

        let dependents = self.settle(element, interval.begin, end);
        self.update(element);
        for dependent in dependents {
            self.update(dependent);
        }
        self.raise(element, &[event]);
    }

    /// Repeats are milestones only where something listens for them.
    fn find_next_repeats(&mut self, element: usize, begin: Time) {
        let timed = &mut self.elements[element];
        let Some(dur) = timed.spec.dur.time() else {
            return;
        };
        let next = (self.now - begin).periods(dur).0 + 1;

        let mut hears_every_repeat = false;
        let mut next_heard: Option<u64> = None;
        for &arc in &self.outgoing[element] {
            match self.arcs[arc].condition {
                Condition::Repeat(_, None) => hears_every_repeat = true,
                Condition::Repeat(_, Some(count)) if count >= next => {
                    next_heard = Some(next_heard.unwrap_or(count).min(count))
                }
                _ => {}
            }
        }

        timed.next_repeat = hears_every_repeat.then(|| begin + dur.times(next));
        timed.next_numbered_repeat = next_heard.map(|count| begin + dur.times(count));
    }

    /// Fixes the instance times that followed an interval, now that it is over. Returns whose they
    /// are.
    fn settle(&mut self, element: usize, begin: Time, end: Time) -> Vec<usize> {
        let mut dependents = Vec::new();
        for &arc in &self.outgoing[element] {
            let SyncArc {
                dependent, offset, ..
            } = self.arcs[arc];
            let Condition::Sync(syncbase, edge) = self.arcs[arc].condition else {
                continue;
            };
            let time = if edge == Edge::Begin { begin } else { end };

            let following = InstanceOrigin::Following {
                syncbase,
                edge,
                arc,
            };
            for instance in &mut self.elements[dependent].instance_times {
                if instance.origin == following {
                    instance.time = End::At(time + offset);
                    instance.origin = InstanceOrigin::Settled { syncbase };
                }
            }
            dependents.push(dependent);
        }
        dependents
    }

    /// Raises an element's event, which meets any of `conditions`.
    fn raise(&mut self, element: usize, conditions: &[Condition]) {
        let mut events = Vec::new();
        for &arc in &self.outgoing[element] {
            let SyncArc {
                dependent,
                list,
                condition,
                offset,
                ..
            } = self.arcs[arc];

            if conditions.contains(&condition) {
                events.push(HeardEvent {
                    element: dependent,
                    list,
                    offset,
                });
            }
        }
        self.deliver(&events);
    }

    fn occur(&mut self, occurrence: Occurrence) {
        let mut events = Vec::new();
        for (element, timed) in self.elements.iter().enumerate() {
            let heard = timed.spec.heard(timed.index, occurrence);
            events.extend(heard.map(|(list, offset)| HeardEvent {
                element,
                list,
                offset,
            }));
        }
        self.deliver(&events);
    }

    /// "Event sensitivity": one event never both begins and ends an element.
    fn deliver(&mut self, events: &[HeardEvent]) {
        for events in events.chunk_by(|a, b| a.element == b.element) {
            let element = events[0].element;
            let timed = &mut self.elements[element];

            let may_begin = !timed.is_active() || timed.spec.restart == Restart::Always;
            let begins = may_begin && events.iter().any(|event| event.list == Edge::Begin);
            if !begins && !timed.is_active() {
                continue;
            }

            let list = if begins { Edge::Begin } else { Edge::End };
            for event in events.iter().filter(|event| event.list == list) {
                let time = End::At(self.now + event.offset);
                timed.instance_times.push(InstanceTime {
                    list,
                    time,
                    origin: InstanceOrigin::Event,
                    cause: None,
                });
            }
            self.update(element);
        }
    }

    /// Works out an element's interval again, and passes any change on, depth first ("Propagating
    /// changes to times"). The stack is explicit because a chain may be as long as the document.
    fn update(&mut self, element: usize) {
        if !self.recompute(element) {
            return;
        }
        self.reentries[element] += 1;

        let mut stack = vec![Propagation {
            element,
            followed: 0,
            via: None,
        }];
        while let Some(top) = stack.last_mut() {
            let next_arc = self.outgoing[top.element].get(top.followed);
            let Some(&arc) = next_arc.filter(|_| !self.is_spent()) else {
                self.reentries[top.element] -= 1;
                if let Some(arc) = top.via {
                    self.arcs[arc].is_visited = false;
                }
                stack.pop();
                continue;
            };
            top.followed += 1;

            let dependent = self.arcs[arc].dependent;
            let notice = self.follow(arc, top.element);
            let has_moved = notice.is_some()
                && self.reentries[dependent] < MAX_REENTRIES
                && self.recompute(dependent);
            if !has_moved {
                self.enqueue(dependent);
                continue;
            }

            let via = (notice == Some(SyncNotice::Changed)).then_some(arc);
            self.arcs[arc].is_visited |= via.is_some();
            self.reentries[dependent] += 1;
            stack.push(Propagation {
                element: dependent,
                followed: 0,
                via,
            });
        }
    }

    /// Returns whether the element's interval moved.
    fn recompute(&mut self, element: usize) -> bool {
        let timed = &mut self.elements[element];
        self.work += 1 + timed.instance_times.len() / INSTANCE_TIMES_PER_STEP;

        let has_moved = timed.update();
        timed.prune(self.now);
        self.enqueue(element);
        has_moved
    }

    /// Brings the instance time of a syncbase arc up to date, and says how if it was not.
    fn follow(&mut self, arc: usize, from: usize) -> Option<SyncNotice> {
        let SyncArc {
            dependent,
            list,
            offset,
            is_visited,
            ..
        } = self.arcs[arc];
        let Condition::Sync(syncbase, edge) = self.arcs[arc].condition else {
            return None;
        };
        let time = self.elements[from].current().map(|interval| match edge {
            Edge::Begin => End::At(interval.begin + offset),
            Edge::End => interval.end + offset,
        });

        let origin = InstanceOrigin::Following {
            syncbase,
            edge,
            arc,
        };
        let cause = (edge == Edge::Begin).then_some(BeginCause { syncbase, offset });
        let instances = &mut self.elements[dependent].instance_times;
        let existing = instances
            .iter()
            .position(|instance| instance.origin == origin);

        match (existing, time) {
            (Some(index), Some(time)) if !is_visited && instances[index].time != time => {
                instances[index].time = time;
                return Some(SyncNotice::Changed);
            }
            (Some(index), None) => _ = instances.remove(index),
            (None, Some(time)) => instances.push(InstanceTime {
                list,
                time,
                origin,
                cause,
            }),
            _ => return None,
        }
        Some(SyncNotice::CreatedOrDeleted)
    }
}
