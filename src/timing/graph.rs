//! All of a document's timed elements, split into groups that can be simulated apart.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::simulation::Simulation;
use super::{Condition, Edge, End, Schedule, Spec, Time};
use crate::limits;

/// Something from outside that reaches the timed elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Occurrence {
    Signal(usize),
    /// `beginElement()` or `endElement()`.
    Call(usize, Edge),
}

#[derive(Debug, Default)]
pub struct Graph {
    pub specs: Vec<Spec>,
    /// Sets of elements that refer to each other, each sorted.
    groups: Vec<Vec<usize>>,
}

/// The intervals of every element, given some occurrences.
#[derive(Clone, Debug)]
pub struct Solution {
    pub schedules: Vec<Arc<Schedule>>,
    /// Where the limit on intervals was reached.
    pub horizon: End,
}

impl Graph {
    pub fn new(specs: Vec<Spec>) -> Self {
        let mut leader: Vec<usize> = (0..specs.len()).collect();
        let find = |leader: &mut [usize], mut element: usize| {
            while leader[element] != element {
                leader[element] = leader[leader[element]];
                element = leader[element];
            }
            element
        };
        for (element, spec) in specs.iter().enumerate() {
            for source in sources(spec) {
                let (a, b) = (find(&mut leader, element), find(&mut leader, source));
                leader[a.max(b)] = a.min(b);
            }
        }
        let mut groups = vec![Vec::new(); specs.len()];
        for element in 0..specs.len() {
            groups[find(&mut leader, element)].push(element);
        }
        groups.retain(|group| !group.is_empty());
        Self { specs, groups }
    }

    pub fn solve(&self) -> Solution {
        let mut solution = Solution { schedules: vec![Arc::default(); self.specs.len()], horizon: End::Indefinite };
        let mut budget = limits::INTERVALS.most as usize * 3;
        self.groups.iter().for_each(|group| self.solve_group(group, &[], &mut solution, &mut budget));
        solution
    }

    /// Solves again the groups that hear the last of the occurrences, which are in order of time.
    pub fn revise(&self, solution: &mut Solution, occurrences: &[(Time, Occurrence)]) {
        let hears = |group: &[usize], occurrence: Occurrence| match occurrence {
            Occurrence::Call(element, _) => group.binary_search(&element).is_ok(),
            Occurrence::Signal(signal) => {
                let mut conditions = group.iter().flat_map(|&element| self.specs[element].conditions());
                conditions.any(|(_, condition, _)| condition == Condition::Signal(signal))
            }
        };
        let Some(&(_, last)) = occurrences.last() else { return };
        let mut budget = limits::INTERVALS.most as usize * 3;
        for group in self.groups.iter().filter(|group| hears(group, last)) {
            let heard: Vec<_> =
                occurrences.iter().copied().filter(|(_, occurrence)| hears(group, *occurrence)).collect();
            self.solve_group(group, &heard, solution, &mut budget);
        }
    }

    fn solve_group(&self, group: &[usize], heard: &[(Time, Occurrence)], solution: &mut Solution, budget: &mut usize) {
        let mut simulate = |members: &[usize], most: usize| {
            let outcome = Simulation::new(&self.specs, members).run(heard, most.min(*budget));
            *budget = budget.saturating_sub(outcome.work);
            for (&member, schedule) in members.iter().zip(outcome.schedules) {
                solution.schedules[member] = Arc::new(schedule);
            }
            outcome.horizon
        };
        if simulate(group, 20_000 + 100 * (group.len() + heard.len())) == End::Indefinite {
            return;
        }
        // Loops of unrelated lengths that merely start together take an age to line up. Apart, each is short.
        let mut solved = BTreeSet::new();
        let mut horizon = End::Indefinite;
        for &element in group.iter().rev() {
            if !solved.contains(&element) {
                let members = self.with_sources(element);
                horizon = horizon.min(simulate(&members, limits::INTERVALS.most as usize));
                solved.extend(members);
            }
            if horizon == End::At(Time::ZERO) {
                break;
            }
        }
        solution.horizon = solution.horizon.min(horizon);
    }

    /// An element and all that it depends on, sorted.
    fn with_sources(&self, element: usize) -> Vec<usize> {
        let (mut found, mut pending) = (BTreeSet::from([element]), vec![element]);
        while let Some(next) = pending.pop() {
            pending.extend(sources(&self.specs[next]).filter(|source| found.insert(*source)));
        }
        found.into_iter().collect()
    }
}

fn sources(spec: &Spec) -> impl Iterator<Item = usize> {
    spec.conditions().filter_map(|(_, condition, _)| condition.source())
}
