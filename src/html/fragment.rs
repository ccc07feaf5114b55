//! What layout gives: where each box and each run of text is.

use std::sync::Arc;

use kurbo::{Affine, Insets, Point, Rect, Vec2};

use super::boxes::{BoxId, BoxTree};
use crate::document::ElementId;
use crate::text::{GlyphRun, GlyphRunBuilder, ShapedLine};

/// All of it is measured from the corner of the `<foreignObject>`.
pub struct PlacedBoxes {
    pub(super) tree: BoxTree,
    /// For each box.
    pub(super) geometry: Vec<BoxGeometry>,
}

#[derive(Clone, Default)]
pub struct BoxGeometry {
    /// An inline box has one on each line that it is on. Any other has just one.
    pub fragments: Vec<BoxFragment>,
    /// Around them all, and around a table's captions.
    pub bounds: Option<Rect>,
    /// The runs of text, or the ellipses of a block.
    pub runs: Vec<TextRun>,
    /// The collapsed borders of a table, weakest first.
    pub collapsed_borders: Vec<CollapsedBorder>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BoxFragment {
    pub border_box: Rect,
    pub border: Insets,
    pub padding: Insets,
    /// Whether the fragment has the box's left end, and its right end.
    pub ends: [bool; 2],
    /// In a table, the border may be drawn by the table or not at all.
    pub draws_border: bool,
}

/// A stretch of a line between the cells of a table.
#[derive(Clone, Copy)]
pub struct CollapsedBorder {
    /// Whose border won, and which side of that, clockwise from the top.
    pub element: ElementId,
    pub side: usize,
    pub area: Rect,
}

/// Glyphs on one baseline.
#[derive(Clone)]
pub struct TextRun {
    /// The left end of the baseline.
    pub origin: Point,
    pub width: f64,
    pub(super) shaped: Arc<ShapedLine>,
    /// The index of each in `shaped`, and how far from the origin it is.
    pub(super) clusters: Arc<[(usize, f64)]>,
}

impl std::ops::Index<BoxId> for PlacedBoxes {
    type Output = BoxGeometry;

    fn index(&self, id: BoxId) -> &BoxGeometry {
        &self.geometry[id.0]
    }
}

impl BoxGeometry {
    pub(super) fn add_fragment(&mut self, fragment: BoxFragment) {
        self.include(fragment.border_box);
        self.fragments.push(fragment);
    }

    pub(super) fn include(&mut self, rect: Rect) {
        self.bounds = Some(self.bounds.map_or(rect, |bounds| bounds.union(rect)));
    }
}

impl BoxFragment {
    pub(super) fn bare(border_box: Rect) -> Self {
        Self {
            border_box,
            border: Insets::ZERO,
            padding: Insets::ZERO,
            ends: [true; 2],
            draws_border: true,
        }
    }

    pub fn padding_box(&self) -> Rect {
        inside(self.border_box, self.border)
    }

    pub fn content_box(&self) -> Rect {
        inside(self.padding_box(), self.padding)
    }

    pub(super) fn moved(self, offset: Vec2) -> Self {
        Self {
            border_box: self.border_box + offset,
            ..self
        }
    }
}

fn inside(rect: Rect, insets: Insets) -> Rect {
    let [x0, y0] = [rect.x0 + insets.x0, rect.y0 + insets.y0];
    Rect::new(
        x0,
        y0,
        x0.max(rect.x1 - insets.x1),
        y0.max(rect.y1 - insets.y1),
    )
}

impl TextRun {
    /// The whole of a shaped line.
    pub(super) fn of(shaped: Arc<ShapedLine>, origin: Point) -> Self {
        let mut width = 0.0;
        let mut clusters = Vec::new();
        for (index, cluster) in shaped.clusters.iter().enumerate() {
            clusters.push((index, width));
            width += cluster.advance;
        }
        Self {
            origin,
            width,
            shaped,
            clusters: clusters.into(),
        }
    }

    pub(super) fn moved(&self, offset: Vec2) -> Self {
        Self {
            origin: self.origin + offset,
            ..self.clone()
        }
    }

    pub fn cluster_count(&self) -> usize {
        self.clusters.len()
    }

    /// The outlines of some runs together.
    pub fn glyphs(runs: &[Self]) -> GlyphRun {
        let mut builder = GlyphRunBuilder::default();
        for run in runs {
            for &(index, x) in run.clusters.iter() {
                let cluster = &run.shaped.clusters[index];
                let transform = Affine::translate((run.origin.x + x, run.origin.y));
                builder.add_cluster(cluster, run.shaped.glyphs_of(cluster), transform);
            }
        }
        builder.finish(0)
    }
}

/// The shaper gives the same line for the same text, so lines are compared by address.
impl PartialEq for TextRun {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.shaped, &other.shaped)
            && self.origin == other.origin
            && self.width == other.width
            && self.clusters == other.clusters
    }
}
