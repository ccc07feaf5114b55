//! A cache with a budget in bytes, shared between threads.

use std::hash::Hash;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

/// A map with a budget of memory. It keeps two generations. When the young one holds half the
/// budget the old one is dropped, and whatever is used again moves back to the young one. That
/// approximates least-recently-used at no cost per entry.
pub struct Cache<K, V> {
    budget: usize,
    generations: Mutex<Generations<K, V>>,
}

struct Generations<K, V> {
    young: FxHashMap<K, Arc<OnceLock<V>>>,
    old: FxHashMap<K, Arc<OnceLock<V>>>,
    young_bytes: usize,
}

impl<K: Hash + Eq + Clone, V: Clone> Cache<K, V> {
    pub fn new(budget: usize) -> Self {
        let generations = Generations {
            young: FxHashMap::default(),
            old: FxHashMap::default(),
            young_bytes: 0,
        };

        Self {
            budget,
            generations: Mutex::new(generations),
        }
    }

    /// The value for a key. Threads that want it at once wait for one of them to make it.
    pub fn get(&self, key: &K, make: impl FnOnce() -> V, bytes: impl FnOnce(&V) -> usize) -> V {
        // The lock is not held while the value is made.
        let (slot, arrived) = {
            let mut generations = self.lock();
            match generations.young.get(key) {
                Some(slot) => (slot.clone(), false),
                None => {
                    let slot = generations.old.remove(key).unwrap_or_default();
                    generations.young.insert(key.clone(), slot.clone());
                    (slot, true)
                }
            }
        };
        let value = slot.get_or_init(make).clone();
        if arrived {
            let mut generations = self.lock();
            generations.young_bytes += bytes(&value);
            if generations.young_bytes > self.budget / 2 {
                generations.old = std::mem::take(&mut generations.young);
                generations.young_bytes = 0;
            }
        }
        value
    }

    /// The value for a key if it is there, which does not count as a use.
    pub fn peek(&self, key: &K) -> Option<V> {
        let generations = self.lock();
        let slot = generations.young.get(key).or(generations.old.get(key))?;
        slot.get().cloned()
    }

    fn lock(&self) -> MutexGuard<'_, Generations<K, V>> {
        self.generations
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keeps_what_is_used_and_drops_the_rest() {
        let cache = Cache::new(10);
        let mut made = Vec::new();
        for key in (1..20).flat_map(|key| [0, key]).chain([1]) {
            cache.get(&key, || made.push(key), |()| 1);
        }
        assert_eq!(made.iter().filter(|key| **key == 0).count(), 1);
        assert_eq!(made.iter().filter(|key| **key == 1).count(), 2);
    }
}
