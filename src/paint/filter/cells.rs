//! Which squares of a layer have anything in them.

use crate::paint::area::Area;

/// A grid of marked cells. Its areas count cells, not pixels.
pub struct MarkedCells {
    pub grid: Area,
    /// For each corner of a cell, how many are marked above it and to its left. So any rectangle is
    /// counted from its four corners.
    sums: Vec<u32>,
}

impl MarkedCells {
    /// The smallest side of a cell. A row of that many pixels is one vector.
    pub const MIN_SIDE: usize = 8;

    /// Marks the cells in which some pixel is not clear. `side` is a multiple of [`Self::MIN_SIDE`].
    pub fn drawn_in(pixels: &[u8], area: Area, side: usize) -> Self {
        let grid = Area::sized(area.width().div_ceil(side), area.height().div_ceil(side));
        let mut marks = Vec::with_capacity(grid.width() * grid.height());
        let mut bits = vec![0; area.row_bytes()];

        for rows in pixels.chunks(area.row_bytes() * side) {
            bits.fill(0);
            for row in rows.chunks(area.row_bytes()) {
                for (bit, byte) in bits.iter_mut().zip(row) {
                    *bit |= byte;
                }
            }

            // With no early exit this vectorizes.
            let is_drawn = |cell: &[u8]| cell.iter().fold(0, |any, byte| any | byte) != 0;
            marks.extend(bits.chunks(side * 4).map(is_drawn));
        }
        Self::new(grid, &marks)
    }

    /// Marks every cell that is within so many columns and rows of one that is marked here.
    pub fn dilated(&self, columns: i32, rows: i32) -> Self {
        let mut marks = Vec::with_capacity(self.sums.len());
        for y in 0..self.grid.y1 {
            for x in 0..self.grid.x1 {
                let around = Area::sized(1, 1).moved_by(x, y).inflated(columns, rows);
                marks.push(self.count(around.intersect(self.grid)) > 0);
            }
        }
        Self::new(self.grid, &marks)
    }

    /// How many are marked in a part of the grid.
    pub fn count(&self, part: Area) -> usize {
        let sum = |x: i32, y: i32| self.sums[y as usize * (self.grid.width() + 1) + x as usize];
        let added = sum(part.x1, part.y1) + sum(part.x0, part.y0);
        (added - sum(part.x0, part.y1) - sum(part.x1, part.y0)) as usize
    }

    /// The bounds of the marked cells in a part of the grid.
    pub fn trimmed(&self, mut part: Area) -> Area {
        if self.count(part) == 0 {
            return Area::default();
        }

        while self.count(part.row(part.y0)) == 0 {
            part.y0 += 1;
        }
        while self.count(part.row(part.y1 - 1)) == 0 {
            part.y1 -= 1;
        }
        while self.count(part.column(part.x0)) == 0 {
            part.x0 += 1;
        }
        while self.count(part.column(part.x1 - 1)) == 0 {
            part.x1 -= 1;
        }
        part
    }

    fn new(grid: Area, marks: &[bool]) -> Self {
        let stride = grid.width() + 1;
        let mut sums = vec![0; stride * (grid.height() + 1)];

        for (y, row) in marks.chunks(grid.width()).enumerate() {
            let mut in_row = 0;
            for (x, is_marked) in row.iter().enumerate() {
                in_row += u32::from(*is_marked);
                sums[(y + 1) * stride + x + 1] = sums[y * stride + x + 1] + in_row;
            }
        }
        Self { grid, sums }
    }
}
