//! Samples smooth pictures that are turned or skewed, eight pixels at a time.
//!
//! vello_cpu fetches each of a pixel's four texels apart. Here one load brings two of them.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x8, i32x8, u32x8};
use fearless_simd_macros::simd;

use super::area::Area;
use super::picture::Picture;
use super::pixels::vectors::{VECTOR_BYTES, in_both_halves, mix, split_pairs};
use crate::base::simd;

const COLUMNS: usize = VECTOR_BYTES / 4;

/// Each step is done for this many vectors before the next. A processor stalls if it loads a vector
/// whose parts it has only just stored.
const BATCH: usize = 8;

/// A tap's share of the second of its two texels is out of this.
const WHOLE_SHARE: u32 = 256;

/// A picture's colours at the pixels of an area of the surface. They go on a little past its edges,
/// which are for the caller to cut. No pixel that the picture touches depends on the area.
pub fn sample_turned(picture: &Picture, area: Area) -> Vec<u8> {
    let axes = TurnedAxis::of(picture);
    let mut pixels = vec![0; area.bytes()];

    for y in area.y0..area.y1 {
        let [across, down] = axes.map(|axis| axis.columns_touched(y));
        let touched = area.intersect(Area {
            x0: across.start.max(down.start),
            x1: across.end.min(down.end),
            ..area.row(y)
        });

        if !touched.is_empty() {
            let row = &mut pixels[area.row_range(touched, y)];
            dispatch!(simd::level(), simd => sample_row(simd, picture, &axes, touched, row));
        }
    }
    pixels
}

/// The stretches of an area's columns outside which a picture is clear, from the left. A glow on a
/// line of text that bends or leans is mostly clear.
pub fn drawn_columns(picture: &Picture, area: Area) -> Vec<Area> {
    /// A narrower gap is not worth starting again for.
    const MIN_GAP: i32 = 32;

    if picture.islands.is_empty() {
        return vec![area];
    }

    let mut islands = Vec::new();
    for island in &picture.islands {
        // A texel shows as far as the centres of those around it.
        let sampled = picture
            .transform
            .transform_rect_bbox(island.inflated(1, 1).rect());
        let seen = Area::around(sampled).intersect(area);
        if !seen.is_empty() {
            islands.push(Area {
                x0: seen.x0,
                x1: seen.x1,
                ..area
            });
        }
    }
    islands.sort_unstable_by_key(|island| island.x0);

    let mut stretches: Vec<Area> = Vec::new();
    for island in islands {
        match stretches.last_mut() {
            Some(last) if island.x0 - last.x1 < MIN_GAP => *last = last.union(island),
            _ => stretches.push(island),
        }
    }
    stretches
}

/// One coordinate of a picture, as it runs over the surface.
#[derive(Clone, Copy)]
struct TurnedAxis {
    /// Its value at the centre of the surface's first pixel.
    origin: f64,
    per_column: f64,
    per_row: f64,
    shown: [f64; 2],
    texels: u32,
}

impl TurnedAxis {
    fn of(picture: &Picture) -> [Self; 2] {
        let [a, b, c, d, e, f] = picture.transform.inverse().as_coeffs();
        let axis = |per_column: f64, per_row: f64, offset: f64, shown, texels: u16| Self {
            origin: offset + (per_column + per_row) / 2.0,
            per_column,
            per_row,
            shown,
            texels: texels.into(),
        };

        let Picture { shown, pixels, .. } = picture;
        [
            axis(a, c, e, [shown.x0, shown.x1], pixels.width()),
            axis(b, d, f, [shown.y0, shown.y1], pixels.height()),
        ]
    }

    fn at_first_column(self, y: i32) -> f64 {
        self.origin + self.per_row * f64::from(y)
    }

    /// The columns of a row that are within a pixel of what is shown.
    fn columns_touched(self, y: i32) -> Range<i32> {
        let fringe = self.per_column.hypot(self.per_row);
        let [start, end] = [self.shown[0] - fringe, self.shown[1] + fringe]
            .map(|edge| (edge - self.at_first_column(y)) / self.per_column);

        // The casts saturate, which is right for a coordinate that does not change along the row.
        start.min(end).floor() as i32..start.max(end).ceil() as i32
    }

    /// For eight pixels, the first of two texels and the share of the second. Past the centres of the
    /// outermost texels, their colours go on.
    #[inline(always)]
    fn taps<S: Simd>(self, columns: f32x8<S>, y: i32) -> [u32x8<S>; 2] {
        let position = columns * self.per_column as f32 + (self.at_first_column(y) - 0.5) as f32;
        let last = ((self.texels - 1) * WHOLE_SHARE) as f32;

        let shares = (position * WHOLE_SHARE as f32 + 0.5).max(0.0).min(last);
        let shares: u32x8<S> = shares.to_int::<i32x8<S>>().bitcast();
        let last_index = u32x8::splat(columns.simd, self.texels - 2);
        let indices = (shares >> WHOLE_SHARE.ilog2()).min(last_index);

        [indices, shares - (indices << WHOLE_SHARE.ilog2())]
    }
}

#[simd]
fn sample_row<S: Simd>(
    simd: S,
    picture: &Picture,
    axes: &[TurnedAxis; 2],
    touched: Area,
    row: &mut [u8],
) {
    let texels = picture.pixels.data_as_u8_slice().as_chunks::<4>().0;
    let width = axes[0].texels;

    // Since they are as long as each other, one check of a place serves both.
    let lowers = &texels[width as usize..];
    let uppers = &texels[..lowers.len()];

    let steps = f32x8::from_slice(simd, &[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]);

    let mut places = [[0; COLUMNS]; BATCH];
    let mut shares = [[u32x8::splat(simd, 0); 2]; BATCH];
    let mut pairs = [[[0_u64; COLUMNS]; 2]; BATCH];
    let mut sampled = [[0; VECTOR_BYTES]; BATCH];

    for (batch, target) in row.chunks_mut(BATCH * VECTOR_BYTES).enumerate() {
        let vectors = target.len().div_ceil(VECTOR_BYTES).min(BATCH);
        for index in 0..vectors {
            let columns = steps + (touched.x0 + ((batch * BATCH + index) * COLUMNS) as i32) as f32;
            let [x, across] = axes[0].taps(columns, touched.y0);
            let [y, down] = axes[1].taps(columns, touched.y0);

            (y * width + x).store_slice(&mut places[index]);
            shares[index] = [across, down];
        }

        for (places, [upper, lower]) in places.iter().zip(&mut pairs).take(vectors) {
            for (lane, &place) in places.iter().enumerate() {
                let pair = place as usize..place as usize + 2;
                upper[lane] = bytemuck::pod_read_unaligned(uppers[pair.clone()].as_flattened());
                lower[lane] = bytemuck::pod_read_unaligned(lowers[pair].as_flattened());
            }
        }

        for (([across, down], pairs), out) in shares.iter().zip(&pairs).zip(&mut sampled[..vectors])
        {
            let [upper_left, upper_right] = split_pairs(simd, &pairs[0]);
            let [lower_left, lower_right] = split_pairs(simd, &pairs[1]);

            let upper = mix(upper_left, upper_right, in_both_halves(*across));
            let lower = mix(lower_left, lower_right, in_both_halves(*across));
            mix(upper, lower, in_both_halves(*down)).store_slice(out);
        }
        target.copy_from_slice(&sampled.as_flattened()[..target.len()]);
    }
}
