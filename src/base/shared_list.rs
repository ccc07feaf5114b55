//! A list that grows at its end, and whose clones share all but its last few items.
//!
//! What events leave behind is kept in these. A timeline is cloned whenever an earlier state of it
//! must be kept, and with a `Vec` each event would then cost as much as all those before it.

use std::sync::Arc;

use smallvec::SmallVec;

/// A clone copies at most this many items.
const CHUNK_LENGTH: usize = 32;

#[derive(Clone, Debug, PartialEq)]
pub struct SharedList<T> {
    /// Each has [`CHUNK_LENGTH`] items. A short list has none, and allocates nothing for them.
    chunks: Option<Arc<Vec<Arc<[T]>>>>,
    /// The items after the chunks. It is empty only if the whole list is.
    tail: SmallVec<[T; 1]>,
}

impl<T> Default for SharedList<T> {
    fn default() -> Self {
        Self {
            chunks: None,
            tail: SmallVec::new(),
        }
    }
}

impl<T: Clone> FromIterator<T> for SharedList<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut list = Self::default();
        for item in items {
            list.push(item);
        }
        list
    }
}

impl<T: Clone> SharedList<T> {
    pub fn len(&self) -> usize {
        self.items_in_chunks() + self.tail.len()
    }

    pub fn is_empty(&self) -> bool {
        self.tail.is_empty()
    }

    pub fn get(&self, index: usize) -> Option<&T> {
        match self.chunks().get(index / CHUNK_LENGTH) {
            Some(chunk) => chunk.get(index % CHUNK_LENGTH),
            None => self.tail.get(index - self.items_in_chunks()),
        }
    }

    pub fn last(&self) -> Option<&T> {
        self.tail.last()
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &T> {
        let in_chunks = self.chunks().iter().flat_map(|chunk| chunk.iter());
        in_chunks.chain(&self.tail)
    }

    /// How many items pass a test, which all those that pass come before all those that fail.
    pub fn partition_point(&self, passes: impl Fn(&T) -> bool) -> usize {
        let chunks = self.chunks();
        let whole_chunks = chunks.partition_point(|chunk| passes(&chunk[CHUNK_LENGTH - 1]));
        let rest: &[T] = chunks.get(whole_chunks).map_or(&self.tail, |chunk| chunk);
        whole_chunks * CHUNK_LENGTH + rest.partition_point(passes)
    }

    pub fn push(&mut self, item: T) {
        if self.tail.len() == CHUNK_LENGTH {
            let chunk = self.tail.drain(..).collect();
            Arc::make_mut(self.chunks.get_or_insert_default()).push(chunk);
        }
        self.tail.push(item);
    }

    /// Keeps only so many of the first items.
    pub fn truncate(&mut self, length: usize) {
        if length <= self.items_in_chunks()
            && let Some(chunks) = &mut self.chunks
        {
            let chunks = Arc::make_mut(chunks);
            chunks.truncate(length.div_ceil(CHUNK_LENGTH));
            self.tail = chunks.pop().unwrap_or_default().iter().cloned().collect();
        }
        self.tail.truncate(length - self.items_in_chunks());
    }

    fn chunks(&self) -> &[Arc<[T]>] {
        self.chunks.as_ref().map_or(&[], |chunks| chunks)
    }

    fn items_in_chunks(&self) -> usize {
        self.chunks().len() * CHUNK_LENGTH
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::load::testing::seeded(50))]

        #[test]
        fn it_holds_what_a_vector_would_and_leaves_its_clones_alone(
            steps in prop::collection::vec((0..80_usize, 0..120_usize), 1..6),
        ) {
            let mut list = SharedList::default();
            let mut expected = Vec::new();

            for (added, kept) in steps {
                let earlier = (list.clone(), expected.clone());
                for item in expected.len()..expected.len() + added {
                    list.push(item);
                    expected.push(item);
                }
                list.truncate(kept);
                expected.truncate(kept);

                prop_assert!(list.iter().eq(&expected) && earlier.0.iter().eq(&earlier.1));
                prop_assert_eq!(list.last(), expected.last());
                for index in 0..=expected.len() {
                    prop_assert_eq!(list.get(index), expected.get(index));
                    prop_assert_eq!(list.partition_point(|item| *item < index), index);
                }
            }
        }
    }
}
