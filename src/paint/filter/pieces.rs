//! Cuts a layer into pieces that are filtered apart.
//!
//! A glow on a group of stars has a layer as large as the sky, and nearly all of it is clear. So
//! only the pieces around what is drawn are filtered. A large piece is cut into stripes, which fit
//! the processor's caches better and can go to different cores.
//!
//! The pieces depend only on the source's pixels and on the filters, so the result does too.

use kurbo::Affine;

use super::cells::MarkedCells;
use super::graph::{FilterStep, keeps_clear, reach};
use crate::paint::area::Area;
use crate::paint::picture::axis_scales;

/// A layer with no more pixels than this is not searched for clear parts.
const MAX_UNSEARCHED_PIXELS: usize = 128 * 128;

/// Starting on a piece takes as long as filtering this many pixels.
const PIECE_OVERHEAD: usize = 48 * 48;

/// A stripe has at least this many rows, and this many times the margin that is filtered with it
/// on each side and then thrown away.
const MIN_STRIPE_ROWS: usize = 128;
const STRIPE_ROWS_PER_MARGIN: usize = 8;

/// A piece with no more pixels than this is not cut into stripes.
const MAX_WHOLE_PIXELS: usize = 512 * 512;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Piece {
    /// The part of the result that it gives. No two pieces share any.
    pub kept: Area,
    /// That, and the margin that it is made from.
    pub filtered: Area,
}

/// How far around a pixel a chain of filters reads, in pixels.
#[derive(Clone, Copy)]
struct Margin {
    columns: usize,
    rows: usize,
    /// A blur halves its input a few times. Pieces must begin on multiples of this, which it keeps.
    grid: usize,
}

/// The result is clear outside these. `to_pixels` maps user space to the `source`.
pub fn pieces(steps: &[FilterStep], source: &[u8], to_pixels: Affine, area: Area) -> Vec<Piece> {
    let whole = Piece {
        kept: area,
        filtered: area,
    };
    let Some(margin) = Margin::of(steps, to_pixels, area) else {
        return vec![whole];
    };

    let islands = if area.pixels() > MAX_UNSEARCHED_PIXELS && keeps_clear(steps) {
        IslandSearch::new(source, area, margin).pieces()
    } else {
        vec![whole]
    };
    let islands = islands.into_iter();
    islands.flat_map(|island| island.stripes(margin)).collect()
}

impl Margin {
    /// `None` if the filters may read anywhere.
    fn of(steps: &[FilterStep], to_pixels: Affine, area: Area) -> Option<Self> {
        // Any primitive may read a pixel further than it says, by rounding or for a surface normal.
        let primitives: usize = steps.iter().map(|step| step.graph.nodes().len()).sum();
        let in_pixels = reach(steps)? * axis_scales(to_pixels);
        let [columns, rows] = [in_pixels.x, in_pixels.y]
            .map(|reach| reach.min(area.longest_side() as f64).ceil() as usize + primitives);

        Some(Self {
            columns,
            rows,
            grid: (columns.max(rows) / 6).next_power_of_two(),
        })
    }
}

impl Piece {
    /// Takes what it keeps out of a result of some area.
    pub fn clear(self, result: &mut [u8], area: Area) {
        for y in self.kept.y0..self.kept.y1 {
            result[area.row_range(self.kept, y)].fill(0);
        }
    }

    fn stripes(self, margin: Margin) -> Vec<Self> {
        let overlap = margin.rows.next_multiple_of(margin.grid);
        let count = self.kept.height() / MIN_STRIPE_ROWS.max(overlap * STRIPE_ROWS_PER_MARGIN);
        if self.kept.pixels() <= MAX_WHOLE_PIXELS || count < 2 {
            return vec![self];
        }

        let rows = self.kept.height().div_ceil(count);
        let rows = rows.next_multiple_of(margin.grid);

        let mut stripes = Vec::new();
        for y0 in (self.kept.y0..self.kept.y1).step_by(rows) {
            let across = Area {
                y0,
                y1: self.kept.y1.min(y0 + rows as i32),
                ..self.filtered
            };
            stripes.push(Self {
                kept: across.intersect(self.kept),
                filtered: across.inflated(0, overlap as i32).intersect(self.filtered),
            });
        }
        stripes
    }

    fn cost(self) -> usize {
        self.filtered.pixels() + PIECE_OVERHEAD
    }
}

/// Covers the cells that the result may touch with rectangles that cost little to filter.
struct IslandSearch {
    area: Area,
    cell_side: i32,
    /// The margin's columns and rows, in cells.
    margin: [i32; 2],
    reached: MarkedCells,
}

impl IslandSearch {
    fn new(source: &[u8], area: Area, margin: Margin) -> Self {
        let cell_side = margin.grid.max(MarkedCells::MIN_SIDE);
        let [columns, rows] =
            [margin.columns, margin.rows].map(|pixels| pixels.div_ceil(cell_side) as i32);

        Self {
            area,
            cell_side: cell_side as i32,
            margin: [columns, rows],
            reached: MarkedCells::drawn_in(source, area, cell_side).dilated(columns, rows),
        }
    }

    fn pieces(&self) -> Vec<Piece> {
        let mut pieces = Vec::new();
        self.cover(self.reached.grid, &mut pieces);
        pieces
    }

    /// Adds pieces for some cells: one, or those of their two parts. Returns what they cost.
    fn cover(&self, cells: Area, pieces: &mut Vec<Piece>) -> usize {
        let cells = self.reached.trimmed(cells);
        if cells.is_empty() {
            return 0;
        }

        let [columns, rows] = self.margin;
        let around = cells.inflated(columns, rows).intersect(self.reached.grid);
        let whole = Piece {
            kept: self.pixels_of(cells),
            filtered: self.pixels_of(self.reached.trimmed(around)),
        };

        let clear_cells = cells.pixels() - self.reached.count(cells);
        if clear_cells * (self.cell_side as usize).pow(2) > PIECE_OVERHEAD {
            let earlier = pieces.len();
            let [first, second] = self.split(cells);
            let cost = self.cover(first, pieces) + self.cover(second, pieces);
            if cost < whole.cost() {
                return cost;
            }
            pieces.truncate(earlier);
        }

        pieces.push(whole);
        whole.cost()
    }

    /// Cuts across the longer side, where that crosses the fewest marked cells. The cut is in the
    /// middle half, which bounds the depth of the search.
    fn split(&self, cells: Area) -> [Area; 2] {
        let middle_half = |start: i32, end: i32| {
            let quarter = ((end - start) / 4).max(1);
            start + quarter..=end - quarter
        };

        if cells.width() > cells.height() {
            let x = middle_half(cells.x0, cells.x1)
                .min_by_key(|x| self.reached.count(cells.column(*x)))
                .unwrap_or(cells.x1);
            [Area { x1: x, ..cells }, Area { x0: x, ..cells }]
        } else {
            let y = middle_half(cells.y0, cells.y1)
                .min_by_key(|y| self.reached.count(cells.row(*y)))
                .unwrap_or(cells.y1);
            [Area { y1: y, ..cells }, Area { y0: y, ..cells }]
        }
    }

    fn pixels_of(&self, cells: Area) -> Area {
        let pixels = Area {
            x0: cells.x0 * self.cell_side,
            y0: cells.y0 * self.cell_side,
            x1: cells.x1 * self.cell_side,
            y1: cells.y1 * self.cell_side,
        };
        pixels.intersect(self.area)
    }
}
