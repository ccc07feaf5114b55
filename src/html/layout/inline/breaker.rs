//! Finds where a line ends (CSS Text 3 §5).

use std::ops::Range;

use super::atom::{Atom, AtomKind, BreakOpportunity};

/// Browsers measure in these, so what is over by less than one still fits.
pub const LAYOUT_UNIT: f64 = 1.0 / 64.0;

pub struct LineBreaker<'a> {
    pub atoms: &'a [Atom],
    /// The width of each atom. That of a tab is set when it is reached.
    pub widths: &'a mut [f64],
    /// Whether `overflow-wrap: break-word` counts.
    pub breaks_on_overflow: bool,
}

impl LineBreaker<'_> {
    /// As many atoms as fit, but at least one.
    pub fn next_line(&mut self, start: usize, room: f64) -> Range<usize> {
        let mut x = 0.0;
        let mut has_content = false;
        let mut last_soft = None;
        let mut last_in_word = None;

        for (index, atom) in self.atoms.iter().enumerate().skip(start) {
            match atom.break_before {
                _ if !has_content => {}
                BreakOpportunity::Soft => last_soft = Some(index),
                BreakOpportunity::Anywhere => last_in_word = Some(index),
                BreakOpportunity::OnOverflow if self.breaks_on_overflow => {
                    last_in_word = Some(index)
                }
                BreakOpportunity::OnOverflow | BreakOpportunity::None => {}
            }

            match atom.kind {
                AtomKind::ForcedBreak => return start..self.after_end_edges(index + 1),
                AtomKind::Float(_) => continue,
                AtomKind::Tab(interval) if interval > 0.0 => {
                    self.widths[index] = ((x + LAYOUT_UNIT) / interval).ceil() * interval - x;
                }
                _ => {}
            }
            x += self.widths[index];
            has_content |= atom.kind.is_content();

            let overflows =
                x > room + LAYOUT_UNIT && self.widths[index] > 0.0 && !atom.kind.hangs();
            if overflows && let Some(end) = last_soft.or(last_in_word) {
                return start..end;
            }
        }
        start..self.atoms.len()
    }

    /// The boxes that end just after a forced break end on its line.
    fn after_end_edges(&self, index: usize) -> usize {
        let is_end = |atom: &&Atom| {
            matches!(
                atom.kind,
                AtomKind::Edge {
                    is_start: false,
                    ..
                }
            )
        };
        index + self.atoms[index..].iter().take_while(is_end).count()
    }

    /// Where the spaces that hang at the end of a line start.
    pub fn hanging_start(&self, line: Range<usize>) -> usize {
        let stays =
            |&index: &usize| self.atoms[index].kind.is_content() && !self.atoms[index].kind.hangs();
        line.clone()
            .rev()
            .find(stays)
            .map_or(line.start, |last| last + 1)
    }

    /// Without those spaces, and without floats.
    pub fn width_of(&self, line: Range<usize>) -> f64 {
        let hanging_start = self.hanging_start(line.clone());
        let takes_room = |&index: &usize| match self.atoms[index].kind {
            AtomKind::Float(_) => false,
            kind => index < hanging_start || !kind.hangs(),
        };
        line.filter(takes_room)
            .map(|index| self.widths[index])
            .sum()
    }
}
