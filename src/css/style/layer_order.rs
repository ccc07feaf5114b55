//! The order of cascade layers (CSS Cascade 5 §6.4.3).

use rustc_hash::FxHashMap;

/// The layer of the rules that are in no `@layer`. All others are inside it.
pub const UNLAYERED: usize = 0;

/// Layers are numbered as they are declared.
pub struct LayerTree {
    /// The sublayers of each.
    children: Vec<Vec<usize>>,
    named: FxHashMap<(usize, String), usize>,
}

impl LayerTree {
    pub fn new() -> Self {
        Self {
            children: vec![Vec::new()],
            named: FxHashMap::default(),
        }
    }

    /// The layer that a name such as `a.b` has inside another. One with no name is always new.
    pub fn declare(&mut self, outer: usize, name: &str) -> usize {
        let mut layer = outer;
        for part in name.trim().split('.') {
            let key = (layer, part.to_owned());
            layer = match self.named.get(&key) {
                Some(&known) if !part.is_empty() => known,
                _ => {
                    let new = self.children.len();
                    self.children.push(Vec::new());
                    self.children[layer].push(new);
                    self.named.insert(key, new);
                    new
                }
            };
        }
        layer
    }

    /// For each layer, a number that is higher if it wins. A layer wins over its sublayers.
    pub fn ranks(&self) -> Vec<usize> {
        let mut ranks = vec![0; self.children.len()];

        let mut next_rank = self.children.len();
        let mut waiting = vec![UNLAYERED];
        while let Some(strongest) = waiting.pop() {
            ranks[strongest] = next_rank;
            next_rank -= 1;
            waiting.extend(&self.children[strongest]);
        }
        ranks
    }
}
