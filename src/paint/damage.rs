//! Which parts of a surface must be drawn again.

use std::sync::atomic::{AtomicI32, Ordering};

use super::area::Area;

pub const BAND_ROWS: usize = 32;

/// Damage begins and ends at multiples of this many columns, so that rows are whole vectors.
const COLUMN_STEP: i32 = 16;

/// One rectangle in each band, as tall as the band. The default has no bands, and ignores what is
/// marked.
#[derive(Default)]
pub struct Damage {
    window: Area,
    bands: Vec<DamagedColumns>,
}

struct DamagedColumns {
    start: AtomicI32,
    end: AtomicI32,
}

impl Damage {
    /// Of a window at the origin.
    pub fn everywhere(window: Area) -> Self {
        let all_columns = |_| DamagedColumns {
            start: AtomicI32::new(0),
            end: AtomicI32::new(window.x1),
        };

        Self {
            window,
            bands: (0..window.height().div_ceil(BAND_ROWS))
                .map(all_columns)
                .collect(),
        }
    }

    pub fn clear(&mut self) {
        for band in &mut self.bands {
            *band.start.get_mut() = self.window.x1;
            *band.end.get_mut() = 0;
        }
    }

    pub fn mark(&self, area: Area) {
        let area = area.intersect(self.window);
        let first = area.y0 as usize / BAND_ROWS;
        let end = (area.y1 as usize).div_ceil(BAND_ROWS);

        for band in &self.bands[first..end] {
            // Reading first keeps the cores from fighting over the cache line.
            if area.x0 < band.start.load(Ordering::Relaxed) {
                band.start.fetch_min(area.x0, Ordering::Relaxed);
            }
            if area.x1 > band.end.load(Ordering::Relaxed) {
                band.end.fetch_max(area.x1, Ordering::Relaxed);
            }
        }
    }

    /// The damage in each band, from the top. It may be empty.
    pub fn areas(&self) -> impl Iterator<Item = Area> {
        self.bands.iter().enumerate().map(|(index, columns)| {
            let band = band_of(self.window, index);
            let x0 = columns.start.load(Ordering::Relaxed);
            let x1 = columns.end.load(Ordering::Relaxed);
            in_whole_steps(Area { x0, x1, ..band }, band)
        })
    }

    pub fn is_empty(&self) -> bool {
        self.areas().all(Area::is_empty)
    }
}

/// One of the bands of an area, counted from its top.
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
