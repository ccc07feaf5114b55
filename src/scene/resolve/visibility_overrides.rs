//! Finds whether anything inside an invisible element could ever be seen or hit all the same.

use std::sync::Mutex;

use rustc_hash::{FxHashMap, FxHashSet};

use super::styles::lock;
use crate::css::style::AttrSet;
use crate::css::value::Attr;
use crate::document::{ElementId, Tag};
use crate::load::LoadedDocument;

/// With these, an element may not follow its parent's `visibility`. A filter can draw from nothing.
const REVEALING_PROPERTIES: [Attr; 3] = [Attr::Visibility, Attr::PointerEvents, Attr::Filter];

/// Whether hidden elements hold anything that overrides their `visibility`. It keeps one answer for
/// each element that is asked about, because finding one takes a walk through all that the element
/// holds. An answer is for all times and for all that a user can do, and is never stale.
#[derive(Default)]
pub struct VisibilityOverrides(Mutex<FxHashMap<ElementId, bool>>);

impl VisibilityOverrides {
    /// `unproved` are the properties that values from outside may have given any element.
    pub fn may_reveal(
        &self,
        document: &LoadedDocument,
        hidden: ElementId,
        unproved: AttrSet,
    ) -> bool {
        if REVEALING_PROPERTIES
            .iter()
            .any(|attr| unproved.contains(*attr))
        {
            return true;
        }
        if let Some(&known) = lock(&self.0).get(&hidden) {
            return known;
        }

        let answer = search(document, hidden);
        lock(&self.0).insert(hidden, answer);
        answer
    }
}

fn search(loaded: &LoadedDocument, hidden: ElementId) -> bool {
    let document = &loaded.timeline.document;
    let dom = &document.dom;
    let may_reveal = |element| {
        let mut properties = REVEALING_PROPERTIES.into_iter();
        properties.any(|attr| loaded.possible.may_specify(element, attr))
    };

    let mut copied = FxHashSet::default();
    let mut pending = vec![hidden];
    while let Some(root) = pending.pop() {
        for element in dom.subtree(root) {
            let tag = dom[element].tag();
            if element != hidden && may_reveal(element) || tag == Tag::ForeignObject {
                return true;
            }
            if tag == Tag::Use {
                pending.extend(
                    document
                        .link_targets(element)
                        .filter(|target| copied.insert(*target)),
                );
            }
        }
    }
    false
}
