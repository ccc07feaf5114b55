//! The widths of columns (CSS Tables 3 §3.8 and §3.9).

use taffy::{AvailableSpace, Size, SizingMode};

use super::grid::TableGrid;
use super::parts::TablePart;
use crate::html::layout::child::ChildLayout;

/// How wide a table wants to be when percentages leave no room for its other columns.
const UNBOUNDED_WIDTH: f64 = 1e6;

/// The widths of a column, or of a cell.
#[derive(Clone, Copy, Default)]
pub struct ColumnMeasure {
    min: f64,
    max: f64,
    /// The column's share of the table, if it has a percentage.
    share: f64,
    /// Whether the column has a width in pixels.
    is_constrained: bool,
}

pub struct ColumnMeasures(Vec<ColumnMeasure>);

impl ColumnMeasures {
    pub fn of(tree: &mut impl ChildLayout, grid: &TableGrid) -> Self {
        let parts = &grid.parts;
        let (cell_shares, column_shares) = grid.shares.split_at(parts.cells.len());
        let mut columns = vec![ColumnMeasure::default(); parts.column_count];

        for (part, &share) in parts.columns.iter().zip(column_shares) {
            columns[part.columns.clone()].fill(ColumnMeasure::specified(tree, grid, part, share));
        }

        // Narrower spans come first, so that wider ones add only what is still lacking.
        let mut cells: Vec<(&TablePart, &f64)> = parts.cells.iter().zip(cell_shares).collect();
        cells.sort_by_key(|(cell, _)| cell.columns.len());

        for (cell, &share) in cells {
            let spanned = &mut columns[cell.columns.clone()];
            let mut measure = ColumnMeasure::specified(tree, grid, cell, share);
            if !grid.is_fixed {
                measure.add_content(tree, cell);
            } else if cell.rows.start > 0 || spanned.iter().any(ColumnMeasure::is_specified) {
                continue;
            }

            match spanned {
                [column] => column.add_cell(measure),
                _ => spread(measure, spanned, grid),
            }
        }

        // §3.9.2. The percentages cannot come to more than the whole.
        let mut rest = 1.0;
        for column in &mut columns {
            column.share = column.share.min(rest);
            rest -= column.share;
        }
        Self(columns)
    }

    pub fn min_width(&self) -> f64 {
        self.0.iter().map(|column| column.min).sum()
    }

    /// Wide enough that every column has both its percentage and its widest content.
    pub fn max_width(&self) -> f64 {
        let mut widest: f64 = self.0.iter().map(|column| column.max).sum();
        let mut others = 0.0;
        let mut others_share = 1.0;

        for column in &self.0 {
            if column.share > 0.0 {
                widest = widest.max((column.max / column.share).min(UNBOUNDED_WIDTH));
                others_share -= column.share;
            } else {
                others += column.max;
            }
        }
        if others > 0.0 {
            widest = widest.max((others / f64::max(others_share, 0.0)).min(UNBOUNDED_WIDTH));
        }
        widest
    }

    /// §3.9.3. Each guess lets one more kind of column have the width that it wants.
    pub fn distribute(&self, width: f64) -> Vec<f64> {
        let guess = |stage: usize| -> Vec<f64> {
            let wanted = |column: &ColumnMeasure| match stage {
                1.. if column.share > 0.0 => column.min.max(column.share * width),
                2 if column.is_constrained => column.max,
                3 => column.max,
                _ => column.min,
            };
            self.0.iter().map(wanted).collect()
        };

        let mut widths = guess(0);
        for stage in 1..=3 {
            let wider = guess(stage);
            let [before, after] = [&widths, &wider].map(|widths| widths.iter().sum::<f64>());
            if after > width && after > before {
                let progress = ((width - before) / (after - before)).max(0.0);
                return widths
                    .iter()
                    .zip(wider)
                    .map(|(from, to)| from + (to - from) * progress)
                    .collect();
            }
            widths = wider;
        }

        let excess = width - widths.iter().sum::<f64>();
        for (width, part) in widths.iter_mut().zip(excess_shares(&self.0)) {
            *width += excess * part;
        }
        widths
    }
}

impl ColumnMeasure {
    fn specified(tree: &impl ChildLayout, grid: &TableGrid, part: &TablePart, share: f64) -> Self {
        let width = tree.specified_size(part.id, Size::NONE).width;
        Self {
            min: width.filter(|_| grid.is_fixed).unwrap_or(0.0),
            max: width.unwrap_or(0.0),
            share,
            is_constrained: width.is_some(),
        }
    }

    fn is_specified(&self) -> bool {
        self.is_constrained || self.share > 0.0
    }

    fn add_content(&mut self, tree: &mut impl ChildLayout, cell: &TablePart) {
        self.min = tree.measure_width(cell.id, AvailableSpace::MinContent, SizingMode::ContentSize);
        if !self.is_constrained {
            self.max =
                tree.measure_width(cell.id, AvailableSpace::MaxContent, SizingMode::ContentSize);
        }
        self.max = self.max.max(self.min);
    }

    /// Once one cell has a width, the others' content no longer widens the column.
    fn add_cell(&mut self, cell: Self) {
        self.min = self.min.max(cell.min);
        self.max = match (self.is_constrained, cell.is_constrained) {
            (true, false) => self.max,
            (false, true) => cell.max,
            _ => self.max.max(cell.max),
        }
        .max(self.min);
        self.share = self.share.max(cell.share);
        self.is_constrained |= cell.is_constrained;
    }
}

/// Widens the columns that a cell spans until it fits in them.
fn spread(cell: ColumnMeasure, columns: &mut [ColumnMeasure], grid: &TableGrid) {
    let between = grid.spacing.x * (columns.len() - 1) as f64;
    let lack = |wanted: f64, of: fn(&ColumnMeasure) -> f64| {
        (wanted - columns.iter().map(of).sum::<f64>()).max(0.0)
    };

    let min_lack = lack(cell.min - between, |column| column.min);
    let max_lack = lack(cell.max - between, |column| column.max);
    let share_lack = lack(cell.share, |column| column.share);

    let parts = excess_shares(columns);
    for (column, part) in columns.iter_mut().zip(parts) {
        column.min += min_lack * part;
        column.max = column.min.max(column.max + max_lack * part);
        column.share += share_lack * part;
        column.is_constrained |= grid.is_fixed && cell.is_constrained;
    }
}

/// §3.9.3.2. The first kind of column that there is any of takes all that is left over.
fn excess_shares(columns: &[ColumnMeasure]) -> Vec<f64> {
    let weightings: [fn(&ColumnMeasure) -> f64; 5] = [
        |column| {
            if column.is_specified() {
                0.0
            } else {
                column.max
            }
        },
        |column| if column.is_specified() { 0.0 } else { 1.0 },
        |column| if column.share > 0.0 { 0.0 } else { column.max },
        |column| column.share,
        |_| 1.0,
    ];

    for weight in weightings {
        let total: f64 = columns.iter().map(weight).sum();
        if total > 0.0 {
            return columns
                .iter()
                .map(|column| weight(column) / total)
                .collect();
        }
    }
    Vec::new()
}
