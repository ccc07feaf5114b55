//! All of a document's timed elements, split into groups that can be simulated apart.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::schedule::Schedule;
use super::simulation::Simulation;
use super::spec::{Condition, Occurrence, TimingSpec};
use super::time::{End, Time};
use crate::limits;

/// The most steps for one simulation, and for all of those that one call makes.
const MAX_STEPS: usize = limits::INTERVALS.most as usize;
const MAX_TOTAL_STEPS: usize = 3 * MAX_STEPS;

/// A group gets this many steps, and some for each element and event, before it is taken apart.
const GROUP_STEPS: usize = 20_000;
const STEPS_PER_MEMBER: usize = 100;

#[derive(Debug, Default)]
pub struct TimingGraph {
    pub specs: Vec<TimingSpec>,
    /// Sets of elements that refer to each other, each sorted.
    groups: Vec<Vec<usize>>,
    /// For each element, the index of its group.
    group_of: Vec<usize>,
    /// For each signal, the indices of the groups that listen for it, sorted.
    listeners: FxHashMap<usize, Vec<usize>>,
}

/// The intervals of every element, given some occurrences.
#[derive(Clone, Debug)]
pub struct Solution {
    pub schedules: Vec<Arc<Schedule>>,
    /// Where the limit on intervals was reached.
    pub horizon: End,
}

impl TimingGraph {
    pub fn new(specs: Vec<TimingSpec>) -> Self {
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
        };

        let mut solver = Solver {
            specs: &self.specs,
            solution: &mut solution,
            steps_left: MAX_TOTAL_STEPS,
        };
        for group in &self.groups {
            solver.solve_group(group, &[]);
        }
        solution
    }

    /// Solves again the groups that hear the last of the occurrences, which are in order of time.
    /// Returns their members.
    pub fn revise(
        &self,
        solution: &mut Solution,
        occurrences: &[(Time, Occurrence)],
    ) -> Vec<usize> {
        let mut revised = Vec::new();
        let Some(&(_, last)) = occurrences.last() else {
            return revised;
        };

        let mut solver = Solver {
            specs: &self.specs,
            solution,
            steps_left: MAX_TOTAL_STEPS,
        };
        for index in self.groups_hearing(last) {
            let mut heard = occurrences.to_vec();
            heard.retain(|(_, occurrence)| {
                self.groups_hearing(*occurrence)
                    .binary_search(index)
                    .is_ok()
            });

            solver.solve_group(&self.groups[*index], &heard);
            revised.extend(&self.groups[*index]);
        }
        revised
    }

    fn groups_hearing(&self, occurrence: Occurrence) -> &[usize] {
        match occurrence {
            Occurrence::Call(element, _) => std::slice::from_ref(&self.group_of[element]),
            Occurrence::Signal(signal) => self.listeners.get(&signal).map_or(&[], Vec::as_slice),
        }
    }
}

struct Solver<'a> {
    specs: &'a [TimingSpec],
    solution: &'a mut Solution,
    steps_left: usize,
}

impl Solver<'_> {
    fn solve_group(&mut self, group: &[usize], heard: &[(Time, Occurrence)]) {
        let steps = GROUP_STEPS + STEPS_PER_MEMBER * (group.len() + heard.len());
        if self.simulate(group, heard, steps) == End::Indefinite {
            return;
        }

        // Loops of unrelated lengths that merely start together take an age to line up. Apart, each
        // is short.
        let mut solved = BTreeSet::new();
        for &element in group.iter().rev() {
            if solved.contains(&element) {
                continue;
            }

            let members = with_sources(self.specs, element);
            let horizon = self.simulate(&members, heard, MAX_STEPS);
            self.solution.horizon = self.solution.horizon.min(horizon);
            if horizon == End::At(Time::ZERO) {
                break;
            }
            solved.extend(members);
        }
    }

    /// Returns the horizon.
    fn simulate(&mut self, members: &[usize], heard: &[(Time, Occurrence)], steps: usize) -> End {
        let result = Simulation::new(self.specs, members, steps.min(self.steps_left)).run(heard);
        self.steps_left = self.steps_left.saturating_sub(result.work);

        for (&member, schedule) in members.iter().zip(result.schedules) {
            self.solution.schedules[member] = Arc::new(schedule);
        }
        result.horizon
    }
}

/// By union-find, with the first element of each group as its root.
fn connected_groups(specs: &[TimingSpec]) -> Vec<Vec<usize>> {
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
fn with_sources(specs: &[TimingSpec], element: usize) -> Vec<usize> {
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
