//! Which elements have read a gradient, a clip path or the like, and so must follow when it changes.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::sync::Mutex;

use super::styles::lock;
use crate::document::ElementId;

/// Pairs of an element and one that has read it. A pair that no longer holds only costs some work.
#[derive(Default)]
pub struct Readers(Mutex<BTreeSet<(ElementId, ElementId)>>);

impl Readers {
    pub fn note(&self, read: ElementId, reader: ElementId) {
        lock(&self.0).insert((read, reader));
    }

    /// The readers of any of a range of elements.
    pub fn of(&self, read: RangeInclusive<ElementId>) -> Vec<ElementId> {
        let pairs = lock(&self.0);
        let from_first = pairs.range((*read.start(), ElementId::ROOT)..);
        from_first
            .take_while(|(element, _)| read.contains(element))
            .map(|(_, reader)| *reader)
            .collect()
    }
}
