//! Which bands of a surface must be drawn again.

use std::sync::atomic::{AtomicBool, Ordering};

use super::area::Area;

pub const BAND_ROWS: usize = 32;

/// One flag for each band. The default has no bands, and ignores what is marked.
#[derive(Default)]
pub struct Damage(Vec<AtomicBool>);

impl Damage {
    pub fn everywhere(rows: usize) -> Self {
        Self(
            (0..rows.div_ceil(BAND_ROWS))
                .map(|_| AtomicBool::new(true))
                .collect(),
        )
    }

    pub fn clear(&mut self) {
        for band in &mut self.0 {
            *band.get_mut() = false;
        }
    }

    pub fn mark(&self, area: Area) {
        if area.is_empty() {
            return;
        }

        let first = area.y0.max(0) as usize / BAND_ROWS;
        let end = (area.y1.max(0) as usize).div_ceil(BAND_ROWS);
        for band in self.0.iter().take(end).skip(first) {
            // Reading first keeps the cores from fighting over the cache line.
            if !band.load(Ordering::Relaxed) {
                band.store(true, Ordering::Relaxed);
            }
        }
    }

    pub fn bands(&self) -> impl Iterator<Item = bool> {
        self.0.iter().map(|band| band.load(Ordering::Relaxed))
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
