//! All of a table that does not depend on its width.

use kurbo::{Insets, Vec2};
use taffy::{AlignContent, LengthPercentage};

use super::collapse::CollapsedEdges;
use super::parts::{TablePart, TableParts};
use crate::base::error::Result;
use crate::base::syntax::Length;
use crate::css::value::{Attr, Keyword};
use crate::html::boxes::BoxId;
use crate::html::layout::lengths::clamped;
use crate::html::layout::resources::StyledBoxes;
use crate::html::layout::taffy_style::rect_of;

pub struct TableGrid {
    pub(super) id: BoxId,
    pub(super) parts: TableParts,
    /// For each cell. One with none is on the baseline of its row.
    pub(super) alignments: Vec<Option<AlignContent>>,
    /// For each cell, and then for each column box, the share of the table that it asks for.
    pub(super) shares: Vec<f64>,
    /// For each caption.
    pub(super) are_captions_below: Vec<bool>,
    pub(super) spacing: Vec2,
    pub(super) collapsed: Option<CollapsedEdges>,
    pub(super) is_fixed: bool,
    pub(super) is_rtl: bool,
}

impl TableGrid {
    pub fn new(boxes: StyledBoxes, id: BoxId) -> Result<Self> {
        let style = boxes.inherited_style(id);
        let parts = TableParts::of(boxes, id)?;
        let collapsed = style
            .is(Attr::BorderCollapse, Keyword::Collapse)
            .then(|| CollapsedEdges::new(boxes, id, &parts));

        let spacing = match style.get(Attr::BorderSpacing).lengths() {
            [x, y] if collapsed.is_none() => {
                Vec2::new(clamped(x.px).max(0.0), clamped(y.px).max(0.0))
            }
            _ => Vec2::ZERO,
        };
        let width_of = |id| boxes.own_style(id)?.get(Attr::Width).length();
        let share_of = |part: &TablePart| {
            width_of(part.id).map_or(0.0, |width: &Length| {
                (width.percent / 100.0).clamp(0.0, 1.0)
            })
        };
        let alignment_of =
            |cell: &TablePart| match boxes.own_style(cell.id)?.keyword(Attr::VerticalAlign) {
                Keyword::Top => Some(AlignContent::START),
                Keyword::Middle => Some(AlignContent::SAFE_CENTER),
                Keyword::Bottom => Some(AlignContent::SAFE_END),
                _ => None,
            };
        let is_below = |&caption: &BoxId| {
            boxes
                .inherited_style(caption)
                .is(Attr::CaptionSide, Keyword::Bottom)
        };

        Ok(Self {
            id,
            alignments: parts.cells.iter().map(alignment_of).collect(),
            shares: parts
                .cells
                .iter()
                .chain(&parts.columns)
                .map(share_of)
                .collect(),
            are_captions_below: parts.captions.iter().map(is_below).collect(),
            parts,
            spacing,
            collapsed,
            is_fixed: width_of(id).is_some() && style.is(Attr::TableLayout, Keyword::Fixed),
            is_rtl: style.is(Attr::Direction, Keyword::Rtl),
        })
    }

    pub fn slot_count(&self) -> usize {
        self.parts.slot_count()
    }

    /// The styles of the table and of its cells, as being in a table changes them (§3.5).
    pub fn adjusted_styles(
        &self,
        style_of: impl Fn(BoxId) -> taffy::Style,
    ) -> Vec<(BoxId, taffy::Style)> {
        let mut adjusted = Vec::new();
        for (cell, alignment) in self.parts.cells.iter().zip(&self.alignments) {
            let mut style = style_of(cell.id);
            style.align_content = alignment.unwrap_or(style.align_content);
            style.margin = taffy::Rect::zero();
            style.max_size.height = taffy::LengthPercentageAuto::auto();
            style.border = self.collapsed_border(cell).unwrap_or(style.border);
            adjusted.push((cell.id, style));
        }

        let whole = TablePart {
            id: self.id,
            rows: 0..self.parts.rows.len(),
            columns: 0..self.parts.column_count,
        };
        if let Some(border) = self.collapsed_border(&whole) {
            let padding = taffy::Rect::zero();
            adjusted.push((
                self.id,
                taffy::Style {
                    border,
                    padding,
                    ..style_of(self.id)
                },
            ));
        }
        adjusted
    }

    fn collapsed_border(&self, part: &TablePart) -> Option<taffy::Rect<LengthPercentage>> {
        let Insets { x0, y0, x1, y1 } = self.collapsed.as_ref()?.half_widths(part);
        let sides = if self.is_rtl {
            [y0, x0, y1, x1]
        } else {
            [y0, x1, y1, x0]
        };
        Some(rect_of(
            sides.map(|width| LengthPercentage::length(width as f32)),
        ))
    }

    /// The spacing around and between some tracks.
    pub(super) fn total_spacing(count: usize, spacing: f64) -> f64 {
        if count == 0 {
            0.0
        } else {
            spacing * (count + 1) as f64
        }
    }
}
