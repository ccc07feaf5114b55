//! Sorts the elements whose `class` is animated into groups that can be followed apart.
//!
//! Loops of unrelated lengths take an age to come round together. Apart, each is short.

use crate::css::style::{SelectorReach, StyleSheet};
use crate::document::{Dom, ElementId};

/// Each target comes with every class that it ever has. Two are in one group if a style may depend
/// on both, and one whose classes no selector tests is in none. Each group is in document order.
pub fn class_groups(
    dom: &Dom,
    sheet: &StyleSheet,
    targets: &[(ElementId, Vec<&str>)],
) -> Vec<Vec<ElementId>> {
    // All that a target can restyle is in one subtree.
    let mut subtrees = Vec::new();
    for (target, classes) in targets {
        let reaches = classes
            .iter()
            .filter_map(|class| sheet.dependencies.reach_of_class(class));
        let root = match reaches.max() {
            None => continue,
            Some(SelectorReach::Itself | SelectorReach::Subtree) => *target,
            Some(SelectorReach::Siblings) => dom[*target].parent.unwrap_or(*target),
            Some(SelectorReach::Everywhere) => {
                return vec![targets.iter().map(|(target, _)| *target).collect()];
            }
        };
        subtrees.push((root, *target));
    }
    subtrees.sort_unstable();

    let mut groups: Vec<Vec<ElementId>> = Vec::new();
    let mut end_of_group = None;
    for (root, target) in subtrees {
        match groups.last_mut() {
            Some(group) if Some(root) <= end_of_group => group.push(target),
            _ => {
                groups.push(vec![target]);
                end_of_group = Some(dom.last_descendant(root));
            }
        }
    }

    for group in &mut groups {
        group.sort_unstable();
    }
    groups
}
