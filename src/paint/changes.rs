//! Stores a band that was drawn again, and finds which of its pixels really changed.
//!
//! Two dots at the two sides of a spinner damage all that lies between them. Each pixel that is
//! reported goes through memory several more times on its way to a screen, so it pays to compare
//! them while the band is still in the processor's cache.

use fearless_simd::dispatch;
use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::area::Area;
use crate::base::{prefetch, simd};

/// Pixels are compared and stored in stretches of this many.
const STRETCH: usize = 32;

/// The stored pixels are seldom in the cache, so they are asked for this many rows before they are
/// compared.
const ROWS_AHEAD: i32 = 4;

/// Copies the `drawn` part of some pixels of a `band` over the `stored` ones. Returns rectangles
/// around all that differed, from the left.
pub fn store_changes(fresh: &[u8], stored: &mut [u8], band: Area, drawn: Area) -> Vec<Area> {
    // For each stretch of columns, the rows that differed there.
    let mut changes = vec![Area::default(); drawn.width().div_ceil(STRETCH)];
    dispatch!(simd::level(), simd => compare(simd, fresh, stored, band, drawn, &mut changes));

    let runs = changes.split(|change| change.is_empty());
    runs.filter_map(|run| run.iter().copied().reduce(Area::union))
        .collect()
}

#[simd]
fn compare<S: Simd>(
    _: S,
    fresh: &[u8],
    stored: &mut [u8],
    band: Area,
    drawn: Area,
    changes: &mut [Area],
) {
    for y in drawn.y0..drawn.y1.min(drawn.y0 + ROWS_AHEAD) {
        prefetch::slice(&stored[band.row_range(drawn, y)]);
    }

    for y in drawn.y0..drawn.y1 {
        if y + ROWS_AHEAD < drawn.y1 {
            prefetch::slice(&stored[band.row_range(drawn, y + ROWS_AHEAD)]);
        }

        let row = band.row_range(drawn, y);
        let (fresh, fresh_rest) = fresh[row.clone()].as_chunks::<{ STRETCH * 4 }>();
        let (stored, stored_rest) = stored[row].as_chunks_mut::<{ STRETCH * 4 }>();

        let mut note_change = |index: usize| {
            let x0 = drawn.x0 + (index * STRETCH) as i32;
            let stretch = Area {
                x0,
                x1: drawn.x1.min(x0 + STRETCH as i32),
                ..drawn.row(y)
            };
            changes[index] = changes[index].union(stretch);
        };

        for (index, (fresh, stored)) in fresh.iter().zip(stored).enumerate() {
            if differs(fresh, stored) {
                *stored = *fresh;
                note_change(index);
            }
        }
        if differs(fresh_rest, stored_rest) {
            stored_rest.copy_from_slice(fresh_rest);
            note_change(fresh.len());
        }
    }
}

/// With no early exit this vectorizes, where `!=` calls the C library.
#[inline(always)]
fn differs(some: &[u8], others: &[u8]) -> bool {
    let mut bits = 0;
    for (one, other) in some.iter().zip(others) {
        bits |= one ^ other;
    }
    bits != 0
}
