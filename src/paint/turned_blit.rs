//! Draws smooth pictures that are turned or skewed straight onto pixels, eight at a time.
//!
//! vello_cpu fetches each of a pixel's four texels apart. Here one load brings two of them.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x8, i32x8, u8x32, u32x8};
use fearless_simd_macros::simd;

use super::area::Area;
use super::picture::Picture;
use super::pixels::vectors::{VECTOR_BYTES, in_both_halves, mix, neighbours, scale, source_over};
use crate::base::simd;

const COLUMNS: usize = VECTOR_BYTES / 4;

/// A tap's share of the second of its two texels is out of this.
const WHOLE_SHARE: u32 = 256;

/// Draws the `part` of a picture into the pixels of `area`, with an opacity out of 255. No pixel
/// depends on which part it is drawn in.
pub fn blit_turned(picture: &Picture, opacity: u8, part: Area, area: Area, pixels: &mut [u8]) {
    let axes = TurnedAxis::of(picture);

    for y in part.y0..part.y1 {
        let [u, v] = axes.map(|axis| axis.columns_shown(y));
        let touched = Area {
            x0: u.start.max(v.start),
            x1: u.end.min(v.end),
            ..part.row(y)
        };

        let touched = touched.intersect(part);
        if !touched.is_empty() {
            let row = &mut pixels[area.row_range(touched, y)];
            dispatch!(simd::level(), simd => draw_row(simd, picture, &axes, opacity, touched, row));
        }
    }
}

/// One coordinate of a picture, as it runs over the surface.
#[derive(Clone, Copy)]
struct TurnedAxis {
    /// Its value at the centre of the surface's first pixel.
    origin: f64,
    per_column: f64,
    per_row: f64,
    /// How many pixels across a texel is, at right angles to the edges where this coordinate ends.
    pixels_per_texel: f64,
    shown: [f64; 2],
    texels: u32,
}

/// For eight pixels: the first of two texels, the share of the second, and how much of the pixel is
/// between the picture's edges.
struct Taps<S: Simd> {
    indices: u32x8<S>,
    shares: u32x8<S>,
    coverage: f32x8<S>,
}

impl TurnedAxis {
    fn of(picture: &Picture) -> [Self; 2] {
        let [a, b, c, d, e, f] = picture.transform.inverse().as_coeffs();
        let axis = |per_column: f64, per_row: f64, offset: f64, shown, texels: u16| Self {
            origin: offset + (per_column + per_row) / 2.0,
            per_column,
            per_row,
            pixels_per_texel: per_column.hypot(per_row).recip(),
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

    /// The columns of a row outside which the coverage is zero.
    fn columns_shown(self, y: i32) -> Range<i32> {
        let fringe = self.pixels_per_texel.recip();
        let [start, end] = [self.shown[0] - fringe, self.shown[1] + fringe]
            .map(|edge| (edge - self.at_first_column(y)) / self.per_column);

        // The casts saturate, which is right for a coordinate that does not change along the row.
        start.min(end).floor() as i32..start.max(end).ceil() as i32
    }

    /// Past the centres of the outermost texels, their colours go on.
    #[inline(always)]
    fn taps<S: Simd>(self, columns: f32x8<S>, y: i32) -> Taps<S> {
        let simd = columns.simd;
        let position = columns * self.per_column as f32 + self.at_first_column(y) as f32;

        let [start, end] = self.shown.map(|edge| edge as f32);
        let past_start = (position - start) * self.pixels_per_texel as f32 + 0.5;
        let past_end = (position - end) * self.pixels_per_texel as f32 + 0.5;

        let last = ((self.texels - 1) * WHOLE_SHARE) as f32;
        let shares = ((position - 0.5) * WHOLE_SHARE as f32 + 0.5).max(0.0);
        let shares: u32x8<S> = shares.min(last).to_int::<i32x8<S>>().bitcast();
        let indices = (shares >> WHOLE_SHARE.ilog2()).min(u32x8::splat(simd, self.texels - 2));

        Taps {
            indices,
            shares: shares - (indices << WHOLE_SHARE.ilog2()),
            coverage: past_start.max(0.0).min(1.0) - past_end.max(0.0).min(1.0),
        }
    }
}

#[simd]
fn draw_row<S: Simd>(
    simd: S,
    picture: &Picture,
    axes: &[TurnedAxis; 2],
    opacity: u8,
    touched: Area,
    row: &mut [u8],
) {
    let texels = picture.pixels.data_as_u8_slice().as_chunks::<4>().0;
    let width = axes[0].texels;
    let steps = f32x8::from_slice(simd, &[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]);

    for (index, target) in row.chunks_mut(VECTOR_BYTES).enumerate() {
        let columns = steps + (touched.x0 + (index * COLUMNS) as i32) as f32;
        let across = axes[0].taps(columns, touched.y0);
        let down = axes[1].taps(columns, touched.y0);

        let mut places = [0; COLUMNS];
        (down.indices * width + across.indices).store_slice(&mut places);
        let [upper_left, upper_right] = neighbours(simd, texels, &places);
        let [lower_left, lower_right] = neighbours(simd, &texels[width as usize..], &places);

        let upper = mix(upper_left, upper_right, in_both_halves(across.shares));
        let lower = mix(lower_left, lower_right, in_both_halves(across.shares));
        let sampled = mix(upper, lower, in_both_halves(down.shares));

        let coverage = across.coverage * down.coverage * f32::from(opacity) + 0.5;
        let above = scale(sampled, coverage.to_int::<i32x8<S>>().bitcast());

        if target.len() == VECTOR_BYTES {
            source_over(u8x32::from_slice(simd, target), above).store_slice(target);
        } else {
            let mut padded = [0; VECTOR_BYTES];
            padded[..target.len()].copy_from_slice(target);
            source_over(u8x32::from_slice(simd, &padded), above).store_slice(&mut padded);
            target.copy_from_slice(&padded[..target.len()]);
        }
    }
}
