//! Rules out most selectors that ask for an ancestor which an element lacks, without a walk up the
//! tree for each of them.

use selectors::bloom::BloomFilter;
use selectors::matching::selector_may_match;
use selectors::parser::AncestorHashes;

use super::selector::{OTHER_NAMESPACE, SVG_NAMESPACE, name_hash};
use super::selector_index::IndexKey;
use super::selector_matching::Matcher;
use crate::document::ElementId;

/// The names of one element's ancestors. Those of a copy are only some of them, which does no harm.
pub struct AncestorFilter {
    names: Box<BloomFilter>,
    /// From the root down.
    ancestors: Vec<ElementId>,
}

impl AncestorFilter {
    pub fn new() -> Self {
        let mut names = Box::<BloomFilter>::default();
        for namespace in [SVG_NAMESPACE, OTHER_NAMESPACE] {
            names.insert_hash(name_hash(namespace));
        }
        Self {
            names,
            ancestors: Vec::new(),
        }
    }

    /// If not, the selector does not match the element. The matcher must be the same at each call.
    pub fn may_match(&mut self, hashes: &AncestorHashes, id: ElementId, matcher: &Matcher) -> bool {
        let names_no_ancestor = hashes.packed_hashes[0] == 0;
        if names_no_ancestor {
            return true;
        }

        if self.ancestors.last().copied() != matcher.dom[id].parent {
            self.move_to(id, matcher);
        }
        selector_may_match(hashes, &self.names)
    }

    /// Elements mostly come in document order, so few ancestors change.
    fn move_to(&mut self, id: ElementId, matcher: &Matcher) {
        let mut ancestors: Vec<ElementId> = matcher.dom.ancestry(id).skip(1).collect();
        ancestors.reverse();
        let pairs = self.ancestors.iter().zip(&ancestors);
        let shared = pairs.take_while(|(old, new)| old == new).count();

        for &left in &self.ancestors[shared..] {
            for hash in hashes_of(left, matcher) {
                self.names.remove_hash(hash);
            }
        }
        for &entered in &ancestors[shared..] {
            for hash in hashes_of(entered, matcher) {
                self.names.insert_hash(hash);
            }
        }
        self.ancestors = ancestors;
    }
}

fn hashes_of(id: ElementId, matcher: &Matcher) -> impl Iterator<Item = u32> {
    matcher.index_keys(id).filter_map(|key| match key {
        IndexKey::Id(name) | IndexKey::Class(name) | IndexKey::Tag(name) => Some(name_hash(name)),
        IndexKey::Universal => None,
    })
}
