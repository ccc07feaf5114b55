//! Inline content as a list of the smallest things that a line is made of.

use std::sync::Arc;

use super::span::InlineSpan;
use crate::base::syntax::Length;
use crate::text::ShapedLine;

/// All of an inline formatting context that does not depend on its width.
pub struct InlineContent {
    pub(super) spans: Vec<InlineSpan>,
    /// In logical order.
    pub(super) atoms: Vec<Atom>,
    pub(super) shaped: Arc<ShapedLine>,
    pub(super) lines: LineOptions,
}

/// What the block container says of its lines.
pub struct LineOptions {
    pub is_rtl: bool,
    /// The share of a line's free space that goes on its left.
    pub left_share: f64,
    pub is_justified: bool,
    pub first_indent: Length,
    /// There is one if lines that overflow or are clamped show it.
    pub ellipsis: Option<Arc<ShapedLine>>,
    pub truncates: bool,
    pub most_lines: usize,
}

#[derive(Clone, Copy)]
pub struct Atom {
    pub kind: AtomKind,
    /// The index of the innermost span that it is part of.
    pub span: usize,
    /// Where its character is in the paragraph, or the next character if it has none.
    pub offset: usize,
    /// The index of its cluster in the shaped line.
    pub cluster: Option<usize>,
    pub break_before: BreakOpportunity,
    /// The atoms of any line are in the order of these, from the left.
    pub visual_rank: (usize, isize),
}

#[derive(Clone, Copy, PartialEq)]
pub enum AtomKind {
    Glyphs,
    Space(AtLineEnd),
    /// With the distance between tab stops.
    Tab(f64),
    SoftHyphen,
    ForcedBreak,
    Atomic,
    /// The margin, the border and the padding at one end of an inline box.
    Edge {
        is_start: bool,
        is_left: bool,
    },
    Float(taffy::FloatDirection),
    /// With whether it would be inline-level in the flow.
    OutOfFlow(bool),
}

/// What becomes of a space there (CSS Text 3 §4.1.2).
#[derive(Clone, Copy, PartialEq)]
pub enum AtLineEnd {
    Collapses,
    Hangs,
    Stays,
}

/// CSS Text 3 §5. Each gives way to those before it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BreakOpportunity {
    Soft,
    /// `overflow-wrap: anywhere`.
    Anywhere,
    /// `overflow-wrap: break-word`, which does not count towards the narrowest width.
    OnOverflow,
    None,
}

impl InlineContent {
    pub fn atom_count(&self) -> usize {
        self.atoms.len()
    }

    /// A span, its parent, and so on to the root.
    pub(super) fn ancestry(&self, span: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(span), |&span| {
            (span > 0).then(|| self.spans[span].parent)
        })
    }
}

impl AtomKind {
    /// Whether the atom stands for a character of the paragraph.
    pub fn is_content(self) -> bool {
        !matches!(
            self,
            Self::Edge { .. } | Self::Float(_) | Self::OutOfFlow(_)
        )
    }

    /// Whether the atom takes no room at the end of a line.
    pub fn hangs(self) -> bool {
        matches!(
            self,
            Self::Space(AtLineEnd::Collapses | AtLineEnd::Hangs) | Self::ForcedBreak
        )
    }
}
