//! Fills a small polygon, by the exact area that it covers of each pixel.
//!
//! Going down a column of pixels, each edge that is crossed adds to the winding number the share of
//! the column's width that it spans. Eight columns are done at once.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x8, i32x8, u8x32, u16x16, u32x8};
use fearless_simd_macros::simd;
use glam::Vec2;

use super::area::Area;
use super::canvas::Canvas;
use crate::base::simd;
use crate::css::value::FillRule;

/// The most rows that a polygon may touch.
pub const MAX_ROWS: usize = 24;

const COLUMNS: usize = 8;
const VECTOR_BYTES: usize = COLUMNS * 4;

/// A span narrower than this share of a pixel covers nothing that eight bits can show.
const NEGLIGIBLE: f32 = 1e-4;

pub struct Polygon {
    pub edges: Box<[PolygonEdge]>,
    pub rule: FillRule,
    /// Premultiplied.
    pub color: [u8; 4],
}

pub struct PolygonEdge {
    start: Vec2,
    end: Vec2,
}

impl PolygonEdge {
    /// `None` for an upright one, which spans no width.
    pub fn between(start: Vec2, end: Vec2) -> Option<Self> {
        ((end.x - start.x).abs() >= NEGLIGIBLE).then_some(Self { start, end })
    }
}

/// Draws what is `shown` of a polygon in one `part` of a canvas. `offset` moves its edges to be from
/// the corner of what is shown.
pub fn fill_polygon(polygon: &Polygon, offset: Vec2, shown: Area, part: Area, canvas: &mut Canvas) {
    dispatch!(simd::level(), simd => fill(simd, polygon, offset, shown, part, canvas));
}

#[simd]
fn fill<S: Simd>(
    simd: S,
    polygon: &Polygon,
    offset: Vec2,
    shown: Area,
    part: Area,
    canvas: &mut Canvas,
) {
    let rows = shown.height().min(MAX_ROWS);
    let row_bytes = canvas.area.row_bytes();
    let corner = canvas.area.row_range(shown, shown.y0).start;

    for column in (0..shown.width()).step_by(COLUMNS) {
        // How the mean winding number changes from each row to the next. There is a spare row for
        // what an edge adds below the last.
        let mut changes = [f32x8::splat(simd, 0.0); MAX_ROWS + 1];
        let offset = offset - Vec2::new(column as f32, 0.0);
        for edge in &polygon.edges {
            add_edge(
                &mut changes[..=rows],
                edge.start + offset,
                edge.end + offset,
            );
        }

        // Past the polygon the coverage is zero, so a whole vector may be drawn wherever one fits.
        let room = (part.x1 - shown.x0) as usize - column;
        let mut winding = f32x8::splat(simd, 0.0);
        for (row, change) in changes[..rows].iter().enumerate() {
            winding += *change;
            let coverage = coverage(winding, polygon.rule);
            let pixels = &mut canvas.pixels[corner + row * row_bytes + column * 4..];

            if room >= COLUMNS {
                cover(&mut pixels[..VECTOR_BYTES], polygon.color, coverage);
            } else {
                let mut padded = [0; VECTOR_BYTES];
                padded[..room * 4].copy_from_slice(&pixels[..room * 4]);
                cover(&mut padded, polygon.color, coverage);
                pixels[..room * 4].copy_from_slice(&padded[..room * 4]);
            }
        }
    }
}

#[inline(always)]
fn add_edge<S: Simd>(changes: &mut [f32x8<S>], start: Vec2, end: Vec2) {
    if start.x.max(end.x) <= 0.0 || start.x.min(end.x) >= COLUMNS as f32 {
        return;
    }
    let simd = changes[0].simd;

    // The piece of the edge in each column.
    let left = f32x8::from_slice(simd, &[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]);
    let start_x = left.max(start.x).min(left + 1.0);
    let end_x = left.max(end.x).min(left + 1.0);
    let slope = (end.y - start.y) / (end.x - start.x);
    let start_y = (start_x - start.x) * slope + start.y;
    let end_y = (end_x - start.x) * slope + start.y;

    let width = end_x - start_x;
    let top = start_y.min(end_y);
    let height = (start_y - end_y).abs().max(NEGLIGIBLE);
    let inverse_height = f32x8::splat(simd, 1.0) / height;

    // A cast rounds down, and makes anything negative zero. The number of rows follows from the
    // edge's height alone, which lets the processor foresee it from one small shape to the next.
    let last_row = changes.len() - 1;
    let first_row = (start.y.min(end.y) as usize).min(last_row);
    let end_row = (first_row + (end.y - start.y).abs() as usize + 2).min(last_row);

    let mut area_above = area_down_to(first_row, width, top, height, inverse_height);
    let mut area_in_row_above = f32x8::splat(simd, 0.0);
    for (row, change) in (first_row..).zip(&mut changes[first_row..end_row]) {
        let area = area_down_to(row + 1, width, top, height, inverse_height);
        let area_in_row = area - area_above;
        *change += area_in_row - area_in_row_above;
        area_above = area;
        area_in_row_above = area_in_row;
    }
    changes[end_row] += width - area_in_row_above;
}

/// The signed area between each piece of an edge and the top of a row under it.
#[inline(always)]
fn area_down_to<S: Simd>(
    row: usize,
    width: f32x8<S>,
    top: f32x8<S>,
    height: f32x8<S>,
    inverse_height: f32x8<S>,
) -> f32x8<S> {
    let depth = f32x8::splat(top.simd, row as i32 as f32) - top;
    let share_above = (depth * inverse_height).max(0.0).min(1.0);
    width * share_above * (depth - share_above * height * 0.5)
}

/// Out of 255.
#[inline(always)]
fn coverage<S: Simd>(winding: f32x8<S>, rule: FillRule) -> u32x8<S> {
    let share = match rule {
        FillRule::NonZero => winding.abs().min(1.0),
        FillRule::EvenOdd => (winding - (winding * 0.5 + 0.5).floor() * 2.0).abs(),
    };
    (share * 255.0 + 0.5).to_int::<i32x8<S>>().bitcast()
}

/// Draws a colour over eight pixels, and rounds as vello_cpu does. Even and odd bytes take turns in
/// the 16-bit lanes.
#[inline(always)]
fn cover<S: Simd>(pixels: &mut [u8], color: [u8; 4], coverage: u32x8<S>) {
    let simd = coverage.simd;
    let coverage: u16x16<S> = (coverage | (coverage << 16)).bitcast();
    let alpha = coverage * u16::from(color[3]);
    let behind = u16x16::splat(simd, 255) - ((alpha + (alpha >> 8) + 1) >> 8);

    let above: u16x16<S> = u32x8::splat(simd, u32::from_le_bytes(color)).bitcast();
    let below: u16x16<S> = u8x32::from_slice(simd, pixels).bitcast();
    let even = (below & 0xff) * behind + (above & 0xff) * coverage + 255;
    let odd = (below >> 8) * behind + (above >> 8) * coverage + 255;

    let result: u8x32<S> = ((even >> 8) | (odd & 0xff00)).bitcast();
    result.store_slice(pixels);
}
