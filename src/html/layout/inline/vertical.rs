//! The height of a line, and the baseline of each span on it (CSS 2 §10.8).

use std::collections::BTreeMap;

use super::atom::{Atom, AtomKind, InlineContent};
use super::measure::Measures;
use super::span::{InlineSpan, VerticalAlign, VerticalExtent};

pub struct LineHeights {
    pub height: f64,
    /// From the top of the line, for each span that is on it.
    pub baselines: BTreeMap<usize, f64>,
}

pub fn align_vertically<'a>(
    content: &InlineContent,
    measures: &Measures,
    atoms: impl Iterator<Item = &'a Atom>,
) -> LineHeights {
    let extents = extents(content, measures, atoms);

    // Each span is measured from the nearest that is aligned with the line itself, as the root is.
    let mut offsets: BTreeMap<usize, (usize, f64)> = BTreeMap::new();
    let mut subtrees: BTreeMap<usize, VerticalExtent> = BTreeMap::new();
    for (&index, &extent) in &extents {
        let span = &content.spans[index];
        let (anchor, offset) = match baseline_shift(span, &content.spans[span.parent], extent) {
            Some(shift) if index > 0 => {
                let (anchor, parent_offset) = offsets[&span.parent];
                (anchor, parent_offset + shift)
            }
            _ => (index, 0.0),
        };

        offsets.insert(index, (anchor, offset));
        let subtree = subtrees.entry(anchor).or_insert(extent);
        *subtree = subtree.union(extent.lowered(offset));
    }

    let mut line = subtrees[&0];
    for (&anchor, subtree) in &subtrees {
        let lack = (subtree.height() - line.height()).max(0.0);
        match content.spans[anchor].vertical_align {
            VerticalAlign::Bottom => line.above += lack,
            _ => line.below += lack,
        }
    }

    let baseline_of = |anchor: usize| match content.spans[anchor].vertical_align {
        VerticalAlign::Top => subtrees[&anchor].above,
        VerticalAlign::Bottom => line.height() - subtrees[&anchor].below,
        _ => line.above,
    };
    let baselines = offsets
        .iter()
        .map(|(&span, &(anchor, offset))| (span, baseline_of(anchor) + offset));
    LineHeights {
        height: line.height().max(0.0),
        baselines: baselines.collect(),
    }
}

/// The extents of the spans that some atoms are in. The root is always one.
fn extents<'a>(
    content: &InlineContent,
    measures: &Measures,
    atoms: impl Iterator<Item = &'a Atom>,
) -> BTreeMap<usize, VerticalExtent> {
    let mut extents = BTreeMap::from([(0, content.spans[0].layout_bounds)]);

    for atom in atoms {
        if matches!(atom.kind, AtomKind::Float(_) | AtomKind::OutOfFlow(_)) {
            continue;
        }
        for span in content.ancestry(atom.span) {
            if extents.contains_key(&span) {
                break;
            }
            let own = measures.children[span].map(|child| child.extent);
            extents.insert(span, own.unwrap_or(content.spans[span].layout_bounds));
        }

        if atom.kind == AtomKind::Glyphs
            && content.spans[atom.span].has_normal_line_height
            && let Some(cluster) = atom.cluster.map(|index| &content.shaped.clusters[index])
        {
            let metrics = cluster
                .font
                .metrics
                .scaled(content.spans[atom.span].font_size);
            let of_font =
                VerticalExtent::of_font(metrics).with_leading(metrics.normal_line_height());
            extents
                .entry(atom.span)
                .and_modify(|extent| *extent = extent.union(of_font));
        }
    }
    extents
}

/// How far below its parent's baseline a span's is, unless it is aligned with the line. `sub` and
/// `super` move it as far as Chromium does.
fn baseline_shift(span: &InlineSpan, parent: &InlineSpan, extent: VerticalExtent) -> Option<f64> {
    Some(match span.vertical_align {
        VerticalAlign::Baseline => 0.0,
        VerticalAlign::Raised(distance) => -distance,
        VerticalAlign::Sub => parent.font_size / 5.0 + 1.0,
        VerticalAlign::Super => -(parent.font_size / 3.0 + 1.0),
        VerticalAlign::TextTop => extent.above - parent.content_area.above,
        VerticalAlign::TextBottom => parent.content_area.below - extent.below,
        VerticalAlign::Middle => (extent.above - extent.below - parent.x_height) / 2.0,
        VerticalAlign::Top | VerticalAlign::Bottom => return None,
    })
}
