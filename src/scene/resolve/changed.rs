//! The elements whose style or animations an event has changed.

use std::ops::RangeInclusive;

use crate::document::{Dom, ElementId};

pub struct ChangedElements<'a> {
    dom: &'a Dom,
    /// In document order. A pseudo-element counts as its parent.
    elements: Vec<ElementId>,
    /// Whether a `<use>` has shown any of them, in which case it may be drawn anywhere.
    pub may_be_copied: bool,
}

impl<'a> ChangedElements<'a> {
    pub fn new(dom: &'a Dom, changed: &[ElementId], is_copied: impl Fn(ElementId) -> bool) -> Self {
        let in_tree = |&id: &ElementId| dom[id].pseudo.and(dom[id].parent).unwrap_or(id);
        let mut elements: Vec<ElementId> = changed.iter().map(in_tree).collect();
        elements.sort_unstable();
        elements.dedup();

        let mut changed = Self {
            dom,
            elements,
            may_be_copied: false,
        };
        changed.may_be_copied = changed.is_any_inside(is_copied);
        changed
    }

    pub fn iter(&self) -> impl Iterator<Item = ElementId> {
        self.elements.iter().copied()
    }

    /// The first and the last element of each one's subtree, unless that is inside another's.
    pub fn subtrees(&self) -> Vec<RangeInclusive<ElementId>> {
        let mut subtrees: Vec<RangeInclusive<ElementId>> = Vec::new();
        for element in self.iter() {
            if !subtrees.last().is_some_and(|last| last.contains(&element)) {
                subtrees.push(element..=self.dom.last_descendant(element));
            }
        }
        subtrees
    }

    pub fn contains(&self, element: ElementId) -> bool {
        self.elements.binary_search(&element).is_ok()
    }

    /// Whether any is, or is inside, an element of some kind.
    pub fn is_any_inside(&self, is_of_kind: impl Fn(ElementId) -> bool) -> bool {
        self.iter()
            .any(|element| self.dom.ancestry(element).any(&is_of_kind))
    }

    /// Whether any is in the subtrees of a range of siblings.
    pub fn is_any_under(&self, siblings: &RangeInclusive<ElementId>) -> bool {
        let first = self
            .elements
            .partition_point(|element| element < siblings.start());
        self.elements.get(first).is_some_and(|&element| {
            let last = *siblings.end();
            element <= last || self.dom.ancestry(element).any(|ancestor| ancestor == last)
        })
    }
}
