//! Tells the atoms what shaping has found: their clusters, where lines may break, and their order
//! from the left.

use rustc_hash::FxHashMap;

use super::atom::{AtomKind, BreakOpportunity, InlineContent};

impl InlineContent {
    /// A character that is in the cluster of an earlier one has no more need of its atom.
    pub(super) fn find_clusters(&mut self) {
        let clusters = self.shaped.clusters.iter().enumerate();
        let by_offset: FxHashMap<usize, usize> = clusters
            .map(|(index, cluster)| (cluster.start, index))
            .collect();

        self.atoms.retain_mut(|atom| {
            if atom.kind.is_content() {
                atom.cluster = by_offset.get(&atom.offset).copied();
            }
            atom.kind != AtomKind::Glyphs || atom.cluster.is_some()
        });
    }

    /// CSS Text 3 §5.1.
    pub(super) fn find_break_opportunities(&mut self) {
        let shaped = self.shaped.clone();
        let mut breaks = shaped.breaks.iter().peekable();
        let mut previous: Option<usize> = None;

        for index in 0..self.atoms.len() {
            let atom = self.atoms[index];
            if !atom.kind.is_content() {
                continue;
            }

            let mut opportunity =
                std::mem::replace(&mut self.atoms[index].break_before, BreakOpportunity::None);
            while breaks.next_if(|&&offset| offset <= atom.offset).is_some() {
                opportunity = BreakOpportunity::Soft;
            }
            let Some(before) = previous.replace(index) else {
                continue;
            };

            // A space says for itself whether it may break, and otherwise the box around both does.
            let judge = match self.atoms[before] {
                space if matches!(space.kind, AtomKind::Space(_)) => space.span,
                other => self.common_ancestor(other.span, atom.span),
            };
            if self.spans[judge].wraps {
                // The boxes that start here go to the next line with it.
                let starts = |&between: &usize| {
                    matches!(
                        self.atoms[between].kind,
                        AtomKind::Edge { is_start: true, .. }
                    )
                };
                let first = (before + 1..index)
                    .rev()
                    .take_while(starts)
                    .last()
                    .unwrap_or(index);
                self.atoms[first].break_before = opportunity;
            }
        }
    }

    fn common_ancestor(&self, mut a: usize, mut b: usize) -> usize {
        while a != b {
            if a > b {
                a = self.spans[a].parent;
            } else {
                b = self.spans[b].parent;
            }
        }
        a
    }

    /// The paragraph was reordered as one line. Any part of it has the same order alone, since
    /// reordering only reverses runs (Unicode Bidirectional Algorithm, rule L2).
    pub(super) fn rank_visually(&mut self) {
        let is_in_logical_order = self
            .shaped
            .clusters
            .is_sorted_by_key(|cluster| cluster.start);
        if is_in_logical_order && !self.lines.is_rtl {
            return;
        }

        // The leftmost and the rightmost cluster of each span.
        let mut reaches: Vec<Option<[usize; 2]>> = vec![None; self.spans.len()];
        for atom in &self.atoms {
            for (span, cluster) in self
                .ancestry(atom.span)
                .zip(std::iter::from_fn(|| atom.cluster))
            {
                let [left, right] = reaches[span].unwrap_or([cluster; 2]);
                reaches[span] = Some([left.min(cluster), right.max(cluster)]);
            }
        }

        let mut last_cluster = 0;
        for atom in &mut self.atoms {
            // Of the edges beside one cluster, those of outer boxes are further from it.
            let distance = isize::MAX - self.spans[atom.span].depth as isize;
            last_cluster = atom.cluster.unwrap_or(last_cluster);

            atom.visual_rank = match (atom.kind, reaches[atom.span]) {
                (AtomKind::Edge { is_left: true, .. }, Some([left, _])) => (left, -distance),
                (AtomKind::Edge { is_left: false, .. }, Some([_, right])) => (right, distance),
                _ => (last_cluster, 0),
            };
        }
    }
}
