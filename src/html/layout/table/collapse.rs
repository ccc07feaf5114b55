//! Which border is drawn between each two cells, when borders collapse (CSS 2 §17.6.2).

use kurbo::Insets;

use super::parts::{TablePart, TableParts};
use crate::css::value::{Attr, BORDER_SIDES, Keyword};
use crate::document::ElementId;
use crate::html::boxes::BoxId;
use crate::html::layout::lengths::clamped;
use crate::html::layout::resources::StyledBoxes;

/// Weakest first.
const STYLES: [Keyword; 8] = [
    Keyword::Inset,
    Keyword::Groove,
    Keyword::Outset,
    Keyword::Ridge,
    Keyword::Dotted,
    Keyword::Dashed,
    Keyword::Solid,
    Keyword::Double,
];

/// The border that has won an edge of a slot.
#[derive(Clone, Copy)]
pub struct EdgeBorder {
    pub element: ElementId,
    pub side: usize,
    pub width: f64,
    is_hidden: bool,
    style_rank: usize,
}

pub struct CollapsedEdges {
    /// The top edge of each slot, row by row. There is one more row, for the bottom of the last.
    across: Vec<Option<EdgeBorder>>,
    /// The left edge of each slot, with one more column in the same way.
    down: Vec<Option<EdgeBorder>>,
    /// How many there are in a row of either.
    stride: usize,
}

impl EdgeBorder {
    /// §17.6.2.1.
    pub fn strength(&self) -> (bool, u64, usize) {
        (self.is_hidden, self.width as u64, self.style_rank)
    }
}

impl CollapsedEdges {
    pub fn new(boxes: StyledBoxes, table: BoxId, parts: &TableParts) -> Self {
        let stride = parts.column_count + 1;
        let mut edges = Self {
            across: vec![None; stride * (parts.rows.len() + 1)],
            down: vec![None; stride * (parts.rows.len() + 1)],
            stride,
        };

        // Of equally strong borders, the first that is offered wins.
        let whole = [TablePart {
            id: table,
            rows: 0..parts.rows.len(),
            columns: 0..parts.column_count,
        }];
        let kinds = [
            &parts.cells[..],
            &parts.rows,
            &parts.row_groups,
            &parts.columns,
            &parts.column_groups,
            &whole,
        ];
        for part in kinds.into_iter().flatten() {
            edges.offer(boxes, part);
        }

        for cell in &parts.cells {
            edges.clear_inside(cell);
        }
        edges
    }

    pub fn above(&self, row: usize, column: usize) -> Option<EdgeBorder> {
        self.across[row * self.stride + column]
    }

    pub fn before(&self, row: usize, column: usize) -> Option<EdgeBorder> {
        self.down[row * self.stride + column]
    }

    /// Half of the widest border along each side of a part, from the start side.
    pub fn half_widths(&self, part: &TablePart) -> Insets {
        let half = |border: Option<EdgeBorder>| border.map_or(0.0, |border| border.width / 2.0);
        let across = |row| {
            part.columns
                .clone()
                .map(|column| half(self.above(row, column)))
                .fold(0.0, f64::max)
        };
        let down = |column| {
            part.rows
                .clone()
                .map(|row| half(self.before(row, column)))
                .fold(0.0, f64::max)
        };

        Insets::new(
            down(part.columns.start),
            across(part.rows.start),
            down(part.columns.end),
            across(part.rows.end),
        )
    }

    fn offer(&mut self, boxes: StyledBoxes, part: &TablePart) {
        let Some(style) = boxes.own_style(part.id) else {
            return;
        };
        let TablePart { rows, columns, .. } = part;
        let [left, right] = match style.keyword(Attr::Direction) {
            Keyword::Rtl => [columns.end, columns.start],
            _ => [columns.start, columns.end],
        };

        for (side, [width, line_style, _]) in BORDER_SIDES.into_iter().enumerate() {
            let border = EdgeBorder {
                element: boxes.tree[part.id].element,
                side,
                width: clamped(style.line_width(width, line_style)),
                is_hidden: style.is(line_style, Keyword::Hidden),
                style_rank: STYLES
                    .iter()
                    .position(|&keyword| style.is(line_style, keyword))
                    .unwrap_or(0),
            };
            if border.width == 0.0 && !border.is_hidden {
                continue;
            }

            let (edges, first, step, count) = match side {
                0 => (
                    &mut self.across,
                    rows.start * self.stride + columns.start,
                    1,
                    columns.len(),
                ),
                1 => (
                    &mut self.down,
                    rows.start * self.stride + right,
                    self.stride,
                    rows.len(),
                ),
                2 => (
                    &mut self.across,
                    rows.end * self.stride + columns.start,
                    1,
                    columns.len(),
                ),
                _ => (
                    &mut self.down,
                    rows.start * self.stride + left,
                    self.stride,
                    rows.len(),
                ),
            };
            for edge in edges[first..].iter_mut().step_by(step).take(count) {
                if edge.is_none_or(|winner| border.strength() > winner.strength()) {
                    *edge = Some(border);
                }
            }
        }
    }

    /// The border of a row or a column does not cross a cell that spans it.
    fn clear_inside(&mut self, cell: &TablePart) {
        for row in cell.rows.clone() {
            for column in cell.columns.clone() {
                if row > cell.rows.start {
                    self.across[row * self.stride + column] = None;
                }
                if column > cell.columns.start {
                    self.down[row * self.stride + column] = None;
                }
            }
        }
    }
}
