//! Finds whether anything inside an invisible element can be seen or hit all the same.

use std::sync::Mutex;

use rustc_hash::{FxHashMap, FxHashSet};

use super::styles::lock;
use crate::animation::Sampler;
use crate::document::ElementId;
use crate::timing::{Sampled, Validity};
use crate::value::Attr;

/// With these, an element may not follow its parent's `visibility`. A filter can draw from nothing.
const REVEALING_PROPERTIES: [Attr; 3] = [Attr::Visibility, Attr::PointerEvents, Attr::Filter];

/// An element, and the root of the copy that it is in, if any.
pub type PlacedElement = (ElementId, Option<ElementId>);

/// It keeps one answer for each element that is asked about, because finding one takes a walk
/// through all that the element holds. Any change of styles by an event or a class outdates them.
#[derive(Default)]
pub struct RevealingCache(Mutex<FxHashMap<PlacedElement, Sampled<bool>>>);

impl RevealingCache {
    /// `note_copy` is given each element that a `<use>` in there may show.
    pub fn may_reveal(
        &self,
        sampler: &Sampler,
        hidden: PlacedElement,
        note_copy: impl Fn(ElementId),
    ) -> Sampled<bool> {
        if let Some(known) = lock(&self.0).get(&hidden)
            && known.validity.contains(sampler.now)
        {
            return known.clone();
        }

        let answer = search(sampler, hidden, note_copy);
        lock(&self.0).insert(hidden, answer.clone());
        answer
    }
}

fn search(
    sampler: &Sampler,
    hidden: PlacedElement,
    note_copy: impl Fn(ElementId),
) -> Sampled<bool> {
    let document = &sampler.timeline.document;
    let dom = &document.dom;

    let mut validity = Validity::ALWAYS;
    let mut copied = FxHashSet::default();
    let mut pending = vec![hidden];
    while let Some((root, copy_root)) = pending.pop() {
        for element in dom.subtree(root) {
            let specifies = sampler.may_specify(element, copy_root, &REVEALING_PROPERTIES);
            validity.narrow(specifies.validity);

            let tag = dom[element].tag();
            if specifies.value && (element, copy_root) != hidden || tag == "foreignObject" {
                return validity.with(true);
            }
            if tag != "use" {
                continue;
            }

            for url in document.possible_values(element, Attr::Href) {
                if let Some(target) = dom.by_url(url.text())
                    && copied.insert(target)
                {
                    note_copy(target);
                    pending.push((target, Some(target)));
                }
            }
        }
    }
    validity.with(false)
}
