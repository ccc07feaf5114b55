//! All of a document's timed elements, split into groups that can be simulated apart.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::schedule::Schedule;
use super::simulation::Simulation;
use super::spec::{Condition, Occurrence, TimingSpec};
use super::time::{End, Time};
use crate::base::limits;
use crate::base::shared_list::SharedList;

/// The most steps for one simulation, and for all of those that one call makes.
const MAX_STEPS: usize = limits::INTERVALS.most as usize;
const MAX_TOTAL_STEPS: usize = 3 * MAX_STEPS;

/// A group gets this many steps, and some for each element, before it is taken apart.
const GROUP_STEPS: usize = 20_000;
const STEPS_PER_MEMBER: usize = 100;

#[derive(Debug, Default)]
pub struct TimingGraph {
    pub specs: Vec<Arc<TimingSpec>>,
    /// Sets of elements that refer to each other, each sorted.
    groups: Vec<Vec<usize>>,
    /// For each element, the index of its group.
    group_of: Vec<usize>,
    /// For each signal, the indices of the groups that listen for it, sorted.
    listeners: FxHashMap<usize, Vec<usize>>,
}

/// The intervals of every element, given some occurrences.
#[derive(Clone)]
pub struct Solution {
    pub schedules: Vec<Arc<Schedule>>,
    /// Where the limit on intervals was reached.
    pub horizon: End,
    /// For each group that has heard an occurrence, by its index, its simulations as the last one
    /// left them. The next goes on from there, and so costs no more than the first.
    paused: FxHashMap<usize, Arc<PausedGroup>>,
}

enum PausedGroup {
    Whole(Simulation),
    Apart(Vec<Simulation>),
}

impl fmt::Debug for Solution {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Solution")
            .field("schedules", &self.schedules)
            .field("horizon", &self.horizon)
            .finish_non_exhaustive()
    }
}

impl TimingGraph {
    pub fn new(specs: Vec<TimingSpec>) -> Self {
        let specs: Vec<_> = specs.into_iter().map(Arc::new).collect();
        let groups = connected_groups(&specs);
        let mut group_of = vec![0; specs.len()];
        let mut listeners = FxHashMap::<usize, Vec<usize>>::default();

        for (index, group) in groups.iter().enumerate() {
            for &element in group {
                group_of[element] = index;
                for (_, condition, _) in specs[element].conditions() {
                    if let Condition::Signal(signal) = condition {
                        listeners.entry(signal).or_default().push(index);
                    }
                }
            }
        }
        for groups in listeners.values_mut() {
            groups.dedup();
        }

        Self {
            specs,
            groups,
            group_of,
            listeners,
        }
    }

    pub fn solve(&self) -> Solution {
        let mut solution = Solution {
            schedules: vec![Arc::default(); self.specs.len()],
            horizon: End::Indefinite,
            paused: FxHashMap::default(),
        };

        let mut solver = Solver {
            specs: &self.specs,
            solution: &mut solution,
            steps_left: MAX_TOTAL_STEPS,
        };
        for group in &self.groups {
            let whole = Simulation::new(&self.specs, group, solver.steps_for_group(group));
            if solver.finish(whole) != End::Indefinite {
                solver.solve_apart(group, &[]);
            }
        }
        solution
    }

    /// Takes in the last of the occurrences, which are in order of time. The solution must have
    /// taken in the others. Returns the members of the groups that hear it.
    pub fn revise(
        &self,
        solution: &mut Solution,
        occurrences: &SharedList<(Time, Occurrence)>,
    ) -> Vec<usize> {
        let mut revised = Vec::new();
        let Some(&last) = occurrences.last() else {
            return revised;
        };

        let mut solver = Solver {
            specs: &self.specs,
            solution,
            steps_left: MAX_TOTAL_STEPS,
        };
        for &index in self.groups_hearing(last.1) {
            let group = &self.groups[index];
            let earlier = solver.solution.paused.remove(&index);

            let paused = solver.resume(group, earlier.as_deref(), last);
            let paused = paused.unwrap_or_else(|| {
                let heard = occurrences.iter().copied().filter(|(_, occurrence)| {
                    self.groups_hearing(*occurrence)
                        .binary_search(&index)
                        .is_ok()
                });
                solver.solve_apart(group, &heard.collect::<Vec<_>>())
            });

            solver.solution.paused.insert(index, Arc::new(paused));
            revised.extend(group);
        }
        revised
    }

    /// Whether an occurrence may change an element's intervals.
    pub fn hears(&self, element: usize, occurrence: Occurrence) -> bool {
        let groups = self.groups_hearing(occurrence);
        groups.binary_search(&self.group_of[element]).is_ok()
    }

    fn groups_hearing(&self, occurrence: Occurrence) -> &[usize] {
        match occurrence {
            Occurrence::Call(element, _) => std::slice::from_ref(&self.group_of[element]),
            Occurrence::Signal(signal) => self.listeners.get(&signal).map_or(&[], Vec::as_slice),
        }
    }
}

struct Solver<'a> {
    specs: &'a [Arc<TimingSpec>],
    solution: &'a mut Solution,
    steps_left: usize,
}

impl Solver<'_> {
    /// Goes on with a group through one more occurrence. `None` if it must now be taken apart.
    fn resume(
        &mut self,
        group: &[usize],
        earlier: Option<&PausedGroup>,
        (time, occurrence): (Time, Occurrence),
    ) -> Option<PausedGroup> {
        let steps = self.steps_for_group(group);
        let mut whole = match earlier {
            None => Simulation::new(self.specs, group, steps),
            Some(PausedGroup::Whole(whole)) => whole.resumed(steps),
            Some(PausedGroup::Apart(earlier_parts)) => {
                let mut parts = Vec::new();
                for earlier in earlier_parts {
                    let mut part = earlier.resumed(self.steps_for_part());
                    part.hear(time, occurrence);
                    self.finish_part(&part);
                    parts.push(part);
                }
                return Some(PausedGroup::Apart(parts));
            }
        };

        whole.hear(time, occurrence);
        (self.finish(whole.clone()) == End::Indefinite).then_some(PausedGroup::Whole(whole))
    }

    /// Loops of unrelated lengths that merely start together take an age to line up. Apart, each is
    /// short.
    fn solve_apart(&mut self, group: &[usize], heard: &[(Time, Occurrence)]) -> PausedGroup {
        let mut parts = Vec::new();
        let mut solved = BTreeSet::new();
        for &element in group.iter().rev() {
            if solved.contains(&element) {
                continue;
            }

            let members = with_sources(self.specs, element);
            let mut part = Simulation::new(self.specs, &members, self.steps_for_part());
            for &(time, occurrence) in heard {
                part.hear(time, occurrence);
            }
            let horizon = self.finish_part(&part);
            parts.push(part);

            if horizon == End::At(Time::ZERO) {
                break;
            }
            solved.extend(members);
        }
        PausedGroup::Apart(parts)
    }

    /// A part cannot be taken further apart, so its horizon is the solution's.
    fn finish_part(&mut self, part: &Simulation) -> End {
        let horizon = self.finish(part.clone());
        self.solution.horizon = self.solution.horizon.min(horizon);
        horizon
    }

    /// Puts all that a simulation plays into the solution. Returns the horizon.
    fn finish(&mut self, simulation: Simulation) -> End {
        let result = simulation.finish();
        self.steps_left = self.steps_left.saturating_sub(result.work);

        for (member, schedule) in result.schedules {
            self.solution.schedules[member] = Arc::new(schedule);
        }
        result.horizon
    }

    fn steps_for_group(&self, group: &[usize]) -> usize {
        (GROUP_STEPS + STEPS_PER_MEMBER * group.len()).min(self.steps_left)
    }

    fn steps_for_part(&self) -> usize {
        MAX_STEPS.min(self.steps_left)
    }
}

/// By union-find, with the first element of each group as its root.
fn connected_groups(specs: &[Arc<TimingSpec>]) -> Vec<Vec<usize>> {
    let mut parents: Vec<usize> = (0..specs.len()).collect();
    for (element, spec) in specs.iter().enumerate() {
        for source in sources(spec) {
            let a = find_root(&mut parents, element);
            let b = find_root(&mut parents, source);
            parents[a.max(b)] = a.min(b);
        }
    }

    let mut groups = vec![Vec::new(); specs.len()];
    for element in 0..specs.len() {
        groups[find_root(&mut parents, element)].push(element);
    }
    groups.retain(|group| !group.is_empty());
    groups
}

fn find_root(parents: &mut [usize], mut element: usize) -> usize {
    while parents[element] != element {
        parents[element] = parents[parents[element]];
        element = parents[element];
    }
    element
}

/// An element and all that it depends on, sorted.
fn with_sources(specs: &[Arc<TimingSpec>], element: usize) -> Vec<usize> {
    let mut found = BTreeSet::from([element]);
    let mut pending = vec![element];
    while let Some(next) = pending.pop() {
        pending.extend(sources(&specs[next]).filter(|source| found.insert(*source)));
    }
    found.into_iter().collect()
}

fn sources(spec: &TimingSpec) -> impl Iterator<Item = usize> {
    spec.conditions()
        .filter_map(|(_, condition, _)| condition.source())
}
