//! The arcs of the time graph, along which one element's changes reach another.

use std::sync::Arc;

use super::spec::{Condition, Edge, TimingSpec};
use super::time::Time;

/// One condition, from the side of the element that it refers to.
#[derive(Clone, Copy)]
pub struct SyncArc {
    pub dependent: usize,
    pub list: Edge,
    pub condition: Condition,
    pub offset: Time,
    /// Set while a change is passing along it. A change that comes back round to it stops ("Cyclic
    /// dependencies in the timegraph").
    pub is_visited: bool,
}

/// The arcs among some elements, and for each element, the indices of those that lead from it.
pub fn connect(specs: &[Arc<TimingSpec>], members: &[usize]) -> (Vec<SyncArc>, Vec<Vec<usize>>) {
    debug_assert!(members.is_sorted());

    let mut arcs = Vec::new();
    let mut outgoing = vec![Vec::new(); members.len()];
    for (dependent, &member) in members.iter().enumerate() {
        for (list, condition, offset) in specs[member].conditions() {
            if let Some(source) = condition.source()
                && let Ok(source) = members.binary_search(&source)
            {
                outgoing[source].push(arcs.len());
                arcs.push(SyncArc {
                    dependent,
                    list,
                    condition,
                    offset,
                    is_visited: false,
                });
            }
        }
    }

    (arcs, outgoing)
}
