//! The heights of rows (CSS Tables 3 §3.10).

use taffy::{AvailableSpace, LayoutInput, Size, SizingMode};

use super::grid::TableGrid;
use crate::html::layout::child::{ChildLayout, input_in};

pub struct RowHeights {
    pub heights: Vec<f64>,
    /// From the top of each row, if any cell is on it.
    pub baselines: Vec<Option<f64>>,
    /// For each cell, how far down its content goes to be on that baseline.
    pub content_shifts: Vec<f64>,
    /// For each row, whether its style or that of one of its cells gives a height.
    pub are_specified: Vec<bool>,
}

/// Lays a cell out at a width. Its own `width` and `height` have already had their say.
pub fn cell_input(width: f64, table_width: f64) -> LayoutInput {
    let table = Size {
        width: Some(table_width as f32),
        height: None,
    };
    LayoutInput {
        sizing_mode: SizingMode::ContentSize,
        known_dimensions: Size {
            width: Some(width as f32),
            height: None,
        },
        ..input_in(table, AvailableSpace::Definite(width as f32))
    }
}

impl RowHeights {
    /// `inputs` has one for each cell.
    pub fn of(tree: &mut impl ChildLayout, grid: &TableGrid, inputs: &[LayoutInput]) -> Self {
        let parts = &grid.parts;
        let specified = parts
            .rows
            .iter()
            .map(|row| tree.specified_size(row.id, Size::NONE).height);
        let mut rows = Self {
            heights: specified
                .clone()
                .map(|height| height.unwrap_or(0.0))
                .collect(),
            are_specified: specified.map(|height| height.is_some()).collect(),
            baselines: vec![None; parts.rows.len()],
            content_shifts: Vec::new(),
        };

        let mut contents = Vec::new();
        for ((cell, input), alignment) in parts.cells.iter().zip(inputs).zip(&grid.alignments) {
            let output = tree.lay_out(cell.id, *input);
            let baseline = output
                .baselines
                .first
                .map(f64::from)
                .filter(|_| alignment.is_none());

            let of_row = &mut rows.baselines[cell.rows.start];
            *of_row = baseline.into_iter().chain(*of_row).reduce(f64::max);
            contents.push((f64::from(output.size.height), baseline));
        }

        let mut needs = Vec::new();
        for (cell, (height, baseline)) in parts.cells.iter().zip(contents) {
            let shift = baseline
                .zip(rows.baselines[cell.rows.start])
                .map_or(0.0, |(own, row)| row - own);
            let specified = tree.specified_size(cell.id, Size::NONE).height;

            rows.content_shifts.push(shift);
            rows.are_specified[cell.rows.start] |= specified.is_some();
            needs.push((
                cell.rows.clone(),
                specified.unwrap_or(0.0).max(height + shift),
            ));
        }

        needs.sort_by_key(|(spanned, _)| spanned.len());
        for (spanned, height) in needs {
            let between = grid.spacing.y * (spanned.len() - 1) as f64;
            rows.grow(spanned, height - between);
        }
        rows
    }

    /// §3.10.4. Rows with no height of their own take what is lacking, each as much as it has.
    pub fn grow(&mut self, rows: std::ops::Range<usize>, total: f64) {
        let are_specified = &self.are_specified[rows.clone()];
        let heights = &mut self.heights[rows];
        let lack = total - heights.iter().sum::<f64>();
        if lack <= 0.0 {
            return;
        }

        let has_free_row = are_specified.contains(&false);
        let mut growing: Vec<&mut f64> = Vec::new();
        for (height, &is_specified) in heights.iter_mut().zip(are_specified) {
            if !is_specified || !has_free_row {
                growing.push(height);
            }
        }

        let sum: f64 = growing.iter().map(|height| **height).sum();
        let equal_part = 1.0 / growing.len() as f64;
        for height in growing {
            *height += lack * if sum > 0.0 { *height / sum } else { equal_part };
        }
    }
}
