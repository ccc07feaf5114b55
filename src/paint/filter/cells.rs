//! Which squares of a layer have anything in them.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, u8x32};
use fearless_simd_macros::simd;

use crate::base::simd;
use crate::paint::area::Area;
use crate::paint::pixels::vectors::VECTOR_BYTES;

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

    /// Marks the cells in which some pixel is not clear. `side` is a power of two, and no less than
    /// [`Self::MIN_SIDE`].
    pub fn drawn_in(pixels: &[u8], area: Area, side: usize) -> Self {
        let grid = Area::sized(area.width().div_ceil(side), area.height().div_ceil(side));
        let mut marks = vec![false; grid.pixels()];

        let strips = pixels.chunks(area.row_bytes() * side);
        for (rows, marks) in strips.zip(marks.chunks_mut(grid.width())) {
            dispatch!(simd::level(), simd => mark_drawn(simd, rows, area.row_bytes(), side, marks));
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

/// Marks the cells of one row of the grid that have a pixel which is not clear.
#[simd]
fn mark_drawn<S: Simd>(simd: S, rows: &[u8], row_bytes: usize, side: usize, marks: &mut [bool]) {
    /// This many vectors across are followed down the rows together.
    const ABREAST: usize = 4;
    const STRIDE: usize = ABREAST * VECTOR_BYTES;

    let cell_shift = (side * 4).ilog2();
    let whole = row_bytes - row_bytes % STRIDE;

    for start in (0..whole).step_by(STRIDE) {
        let mut bits = [u8x32::splat(simd, 0); ABREAST];
        for row in rows.chunks(row_bytes) {
            let vectors = row[start..start + STRIDE].as_chunks::<VECTOR_BYTES>().0;
            for (bits, vector) in bits.iter_mut().zip(vectors) {
                *bits |= u8x32::from_slice(simd, vector);
            }
        }
        for (index, bits) in bits.into_iter().enumerate() {
            marks[(start + index * VECTOR_BYTES) >> cell_shift] |= !bits.simd_eq(0).all_true();
        }
    }

    for row in rows.chunks(row_bytes) {
        for (index, stretch) in row[whole..].chunks(VECTOR_BYTES).enumerate() {
            let bits = stretch.iter().fold(0, |bits, byte| bits | byte);
            marks[(whole + index * VECTOR_BYTES) >> cell_shift] |= bits != 0;
        }
    }
}
