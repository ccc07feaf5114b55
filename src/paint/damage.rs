//! Which parts of a surface must be drawn again.

use std::sync::atomic::{AtomicI32, AtomicU64, Ordering};

use super::area::Area;
use super::ink::TILE_SIDE;

pub const BAND_ROWS: usize = 32;

/// Rows of a multiple of this many pixels are whole vectors.
const COLUMN_STEP: i32 = 16;

/// A band is marked in 64 cells across, each of at least this many columns.
const MIN_CELL_COLUMNS: usize = 32;

/// One rectangle in each band, and the cells that it is damaged in. The default has no bands, and ignores what is marked.
#[derive(Default)]
pub struct Damage {
    window: Area,
    bands: Vec<BandDamage>,
}

struct BandDamage {
    all: DamagedRect,
    /// The part of it that is in items which are not volatile. Only that outdates a still layer.
    still: DamagedRect,
    /// A bit for each cell, from the left.
    cells: AtomicU64,
}

struct DamagedRect {
    columns: DamagedRange,
    /// The rows may reach past the band.
    rows: DamagedRange,
}

/// Any thread may widen it.
struct DamagedRange {
    start: AtomicI32,
    end: AtomicI32,
}

impl DamagedRange {
    fn new(start: i32, end: i32) -> Self {
        Self {
            start: AtomicI32::new(start),
            end: AtomicI32::new(end),
        }
    }

    fn get(&self) -> [i32; 2] {
        [&self.start, &self.end].map(|edge| edge.load(Ordering::Relaxed))
    }

    fn include(&self, start: i32, end: i32) {
        // Reading first keeps the cores from fighting over the cache line.
        let [least, most] = self.get();
        if start < least {
            self.start.fetch_min(start, Ordering::Relaxed);
        }
        if end > most {
            self.end.fetch_max(end, Ordering::Relaxed);
        }
    }
}

impl DamagedRect {
    fn all_of(window: Area) -> Self {
        Self {
            columns: DamagedRange::new(0, window.x1),
            rows: DamagedRange::new(0, window.y1),
        }
    }

    fn none_of(window: Area) -> Self {
        Self {
            columns: DamagedRange::new(window.x1, 0),
            rows: DamagedRange::new(window.y1, 0),
        }
    }

    fn include(&self, area: Area) {
        self.columns.include(area.x0, area.x1);
        self.rows.include(area.y0, area.y1);
    }

    fn within(&self, band: Area) -> Area {
        let [x0, x1] = self.columns.get();
        let [y0, y1] = self.rows.get();
        Area { x0, y0, x1, y1 }.intersect(band)
    }
}

impl Damage {
    /// Damage to all of a window at the origin.
    pub fn everywhere(window: Area) -> Self {
        let whole_band = |_| BandDamage {
            all: DamagedRect::all_of(window),
            still: DamagedRect::all_of(window),
            cells: AtomicU64::new(u64::MAX),
        };

        Self {
            window,
            bands: (0..window.height().div_ceil(BAND_ROWS))
                .map(whole_band)
                .collect(),
        }
    }

    pub fn clear(&mut self) {
        for band in &mut self.bands {
            band.all = DamagedRect::none_of(self.window);
            band.still = DamagedRect::none_of(self.window);
            band.cells = AtomicU64::new(0);
        }
    }

    pub fn mark(&self, area: Area) {
        self.mark_in(area, false);
    }

    /// `is_still` tells whether what changed is, or is inside, an item that is not volatile.
    pub fn mark_in(&self, area: Area, is_still: bool) {
        let area = area.intersect(self.window);
        if area.is_empty() {
            return;
        }

        let shift = self.cell_columns().ilog2();
        let cells = u64::MAX << (area.x0 >> shift) & u64::MAX >> (63 - ((area.x1 - 1) >> shift));
        let first = area.y0 as usize / BAND_ROWS;
        let end = (area.y1 as usize).div_ceil(BAND_ROWS);

        for band in &self.bands[first..end] {
            band.all.include(area);
            if band.cells.load(Ordering::Relaxed) & cells != cells {
                band.cells.fetch_or(cells, Ordering::Relaxed);
            }
            if is_still {
                band.still.include(area);
            }
        }
    }

    /// The damage in each band, from the top. It may be empty.
    pub fn areas(&self) -> impl Iterator<Item = Area> {
        let bands = self.bands.iter().enumerate();
        bands.map(|(index, damage)| damage.all.within(band_of(self.window, index)))
    }

    /// A band's damage without its gaps, from the left. It is widened to vello_cpu's tiles, since part
    /// of a tile takes longer to draw than all of it.
    pub fn spans(&self, index: usize) -> Vec<Area> {
        let band = &self.bands[index];
        let area = band_of(self.window, index);
        let all = in_whole_tiles(band.all.within(area)).intersect(area);
        let columns = self.cell_columns() as i32;

        // A gap of one cell is not worth starting again for.
        let mut cells = band.cells.load(Ordering::Relaxed);
        cells |= cells << 1 & cells >> 1;

        let mut spans = Vec::new();
        while cells != 0 {
            let start = cells.trailing_zeros();
            let end = start + (cells >> start).trailing_ones();
            let span = Area {
                x0: start as i32 * columns,
                x1: end as i32 * columns,
                ..all
            };

            spans.push(span.intersect(all));
            cells &= u64::MAX.checked_shl(end).unwrap_or(0);
        }
        spans
    }

    /// The part of a band's damage that is in still items.
    pub fn still_area(&self, index: usize) -> Area {
        self.bands[index].still.within(band_of(self.window, index))
    }

    pub fn is_empty(&self) -> bool {
        self.areas().all(Area::is_empty)
    }

    fn cell_columns(&self) -> usize {
        let columns = self.window.width().div_ceil(u64::BITS as usize);
        columns.next_power_of_two().max(MIN_CELL_COLUMNS)
    }
}

fn in_whole_tiles(area: Area) -> Area {
    const SIDE: i32 = TILE_SIDE as i32;

    Area {
        x0: area.x0 & -SIDE,
        y0: area.y0 & -SIDE,
        x1: (area.x1 + SIDE - 1) & -SIDE,
        y1: (area.y1 + SIDE - 1) & -SIDE,
    }
}

/// A band of an area, counted from its top.
pub fn band_of(area: Area, index: usize) -> Area {
    let top = area.y0 + (index * BAND_ROWS) as i32;
    Area {
        y0: top,
        y1: top + BAND_ROWS as i32,
        ..area
    }
    .intersect(area)
}

/// The columns of a band that an area touches, widened to whole steps.
pub fn in_whole_steps(area: Area, band: Area) -> Area {
    if area.is_empty() {
        return Area::default();
    }

    Area {
        x0: area.x0 & -COLUMN_STEP,
        x1: (area.x1 + COLUMN_STEP - 1) & -COLUMN_STEP,
        ..band
    }
    .intersect(band)
}
