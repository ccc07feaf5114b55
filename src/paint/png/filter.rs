//! Filters the rows of a strip (PNG §9), and finds the runs in what is left.
//!
//! A filtered pixel is a *residual*. Most are zero, and most of the others equal the one before
//! them. Rows are therefore cut into segments, and only those with something in them are kept.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{u8x32, u32x8};
use fearless_simd_macros::simd;

use super::adler::{AdlerSums, MAX_STRETCH_PIXELS, PixelSums};

/// Filter types (§9.2).
const SUB: u8 = 1;
const UP: u8 = 2;

pub const SEGMENT_PIXELS: usize = 32;
const SEGMENT_BYTES: usize = SEGMENT_PIXELS * 4;
pub const VECTOR_PIXELS: usize = 8;
const VECTOR_BYTES: usize = VECTOR_PIXELS * 4;

/// A residual's channel is small if adding this to it gives less than 16.
pub const SMALL_BIAS: u8 = 8;

/// From this many runs in a segment on, they cost more bits and more time than its pixels do.
const MIN_DENSE_RUNS: u32 = 12;

/// A strip's rows after PNG's filtering. Its vectors are kept only for their allocations.
#[derive(Default)]
pub struct FilteredStrip {
    pub rows: Vec<FilteredRow>,
    pub segments: Vec<RowSegment>,
    pub sums: AdlerSums,
    /// The first row, moved right by a pixel.
    shifted: Vec<u8>,
}

pub struct FilteredRow {
    pub filter_type: u8,
    /// Between these segments, and after the last, the run that was going on continues.
    pub segments: Range<usize>,
}

pub struct RowSegment {
    /// With red in the lowest byte.
    pub residuals: [u32; SEGMENT_PIXELS],
    pub column: usize,
    /// A bit for each residual that is not the one before it again.
    pub run_starts: u32,
    /// Whether the segment is many short runs of small residuals, as gradients, blurs and
    /// photographs are.
    pub is_dense: bool,
}

impl FilteredStrip {
    /// Filters rows of RGBA pixels, of which the first `CHANNELS` bytes count. The first row cannot
    /// refer to the strip above, so it is predicted from the left.
    #[inline(always)]
    pub fn filter<S: Simd, const CHANNELS: usize>(&mut self, simd: S, pixels: &[u8], width: usize) {
        self.rows.clear();
        self.segments.clear();
        self.sums = AdlerSums::default();

        let mut shifted = std::mem::take(&mut self.shifted);
        shifted.clear();
        shifted.extend([0; 4]);
        shifted.extend_from_slice(&pixels[..(width - 1) * 4]);

        let mut prediction = shifted.as_slice();
        for row in pixels.chunks(width * 4) {
            let filter_type = if self.rows.is_empty() { SUB } else { UP };
            self.sums.push(filter_type);

            let first_segment = self.segments.len();
            filter_row::<S, CHANNELS>(simd, row, prediction, self);
            self.rows.push(FilteredRow {
                filter_type,
                segments: first_segment..self.segments.len(),
            });
            prediction = row;
        }
        self.shifted = shifted;
    }
}

#[simd]
fn filter_row<S: Simd, const CHANNELS: usize>(
    simd: S,
    row: &[u8],
    prediction: &[u8],
    strip: &mut FilteredStrip,
) {
    const STRETCH_BYTES: usize = MAX_STRETCH_PIXELS * 4;

    // The filter type comes before a row's first pixel, so that must start a run.
    let first_red = row[0].wrapping_sub(prediction[0]);
    let mut previous = !u32::from(first_red);

    let stretches = row
        .chunks(STRETCH_BYTES)
        .zip(prediction.chunks(STRETCH_BYTES));
    for (start, (pixels, prediction)) in (0..).step_by(MAX_STRETCH_PIXELS).zip(stretches) {
        let (segments, rest) = pixels.as_chunks::<SEGMENT_BYTES>();
        let (predictions, predicted_rest) = prediction.as_chunks::<SEGMENT_BYTES>();
        let mut sums = PixelSums::<S, CHANNELS>::new(simd);

        for (index, (pixels, prediction)) in segments.iter().zip(predictions).enumerate() {
            if previous == 0 && are_equal(simd, pixels, prediction) {
                continue;
            }

            let residuals = subtract::<S, CHANNELS>(simd, pixels, prediction);
            let place = index * SEGMENT_PIXELS;
            sums.add(residuals, place);
            add_segment(residuals, start + place, SEGMENT_PIXELS, previous, strip);
            previous = residuals[3][VECTOR_PIXELS - 1];
        }

        if !rest.is_empty() {
            let residuals = subtract::<S, CHANNELS>(simd, &padded(rest), &padded(predicted_rest));
            let place = segments.len() * SEGMENT_PIXELS;
            sums.add(residuals, place);
            add_segment(residuals, start + place, rest.len() / 4, previous, strip);
        }
        strip.sums.extend(sums, pixels.len() / 4);
    }
}

#[inline(always)]
fn are_equal<S: Simd>(simd: S, a: &[u8; SEGMENT_BYTES], b: &[u8; SEGMENT_BYTES]) -> bool {
    let mut differences = u8x32::splat(simd, 0);
    for (a, b) in a.chunks(VECTOR_BYTES).zip(b.chunks(VECTOR_BYTES)) {
        differences |= u8x32::from_slice(simd, a) ^ u8x32::from_slice(simd, b);
    }
    differences.simd_eq(0).all_true()
}

fn padded(bytes: &[u8]) -> [u8; SEGMENT_BYTES] {
    let mut segment = [0; SEGMENT_BYTES];
    segment[..bytes.len()].copy_from_slice(bytes);
    segment
}

#[inline(always)]
fn subtract<S: Simd, const CHANNELS: usize>(
    simd: S,
    pixels: &[u8; SEGMENT_BYTES],
    prediction: &[u8; SEGMENT_BYTES],
) -> [u32x8<S>; 4] {
    let channels = u32::MAX >> (8 * (4 - CHANNELS));

    let mut residuals = [u32x8::splat(simd, 0); 4];
    for (index, residual) in residuals.iter_mut().enumerate() {
        let bytes = index * VECTOR_BYTES..(index + 1) * VECTOR_BYTES;
        let difference = u8x32::from_slice(simd, &pixels[bytes.clone()])
            - u8x32::from_slice(simd, &prediction[bytes]);
        *residual = difference.bitcast::<u32x8<S>>() & channels;
    }
    residuals
}

/// `previous` is the residual before the segment, and `length` how much of it is in the row.
#[inline(always)]
fn add_segment<S: Simd>(
    residuals: [u32x8<S>; 4],
    column: usize,
    length: usize,
    previous: u32,
    strip: &mut FilteredStrip,
) {
    let simd = residuals[0].simd;
    let mut before = u32x8::splat(simd, previous);
    let mut continued = 0;
    let mut biased = u8x32::splat(simd, 0);
    let mut stored = [0; SEGMENT_PIXELS];

    for (index, &vector) in residuals.iter().enumerate() {
        let first = index * VECTOR_PIXELS;
        vector.store_slice(&mut stored[first..first + VECTOR_PIXELS]);

        let neighbours = before.slide::<{ VECTOR_PIXELS - 1 }>(vector);
        continued |= (vector.simd_eq(neighbours).to_bitmask() as u32) << first;
        before = vector;

        biased |= vector.bitcast::<u8x32<S>>() + SMALL_BIAS;
    }

    let run_starts = !continued & (u32::MAX >> (SEGMENT_PIXELS - length));
    let is_small = (biased & 0xf0).simd_eq(0).all_true();
    strip.segments.push(RowSegment {
        residuals: stored,
        column,
        run_starts,
        is_dense: is_small
            & (run_starts.count_ones() >= MIN_DENSE_RUNS)
            & (length == SEGMENT_PIXELS),
    });
}
