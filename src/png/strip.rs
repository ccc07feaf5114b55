//! Filters one strip of rows, and finds the runs and repeats in it.

use super::deflate::{Block, WINDOW};
use crate::pixels::unpremultiply;

pub struct Strip {
    /// Whole deflate blocks that refer to nothing before them.
    pub deflated: Vec<u8>,
    /// For Adler-32: the number of filtered bytes, their sum, and their sum weighted by position.
    pub length: u64,
    pub sum: u64,
    pub moment: u64,
}

/// Filter types (PNG §9.2).
const SUB: u8 = 1;
const UP: u8 = 2;

const HASH_BITS: u32 = 12;
/// 2⁶⁴ over the golden ratio, for multiplicative hashing.
const HASH_FACTOR: u64 = 0x9e37_79b9_7f4a_7c15;

/// An earlier copy is looked for only where a run is shorter than this, and for no more pixels than
/// that.
const LONG_RUN: usize = 8;
const MAX_MATCH: usize = 64;

/// Its buffers are kept only for their allocations.
#[derive(Default)]
pub struct StripCompressor {
    straight: Vec<u8>,
    /// The filtered pixels of the rows that are not the same as the row above.
    residuals: Vec<u32>,
    /// Where a pair of filtered pixels was last seen: its index in `residuals`, and its position in
    /// the stream.
    seen: Vec<(u32, u32)>,
    block: Block,
}

/// The filtered bytes so far.
struct FilteredStream<'a> {
    block: &'a mut Block,
    position: usize,
    sum: u64,
    moment: u64,
}

impl FilteredStream<'_> {
    /// Accounts for `count` copies of a pixel.
    #[inline]
    fn advance<const CHANNELS: usize>(&mut self, pixel: u32, count: usize) {
        if pixel != 0 {
            let [r, g, b, a] = pixel.to_le_bytes().map(u64::from);
            let sum = r + g + b + a;
            let count = count as u64;
            self.moment += count * (g + 2 * b + 3 * a + sum * self.position as u64)
                + sum * CHANNELS as u64 * (count * (count - 1) / 2);
            self.sum += sum * count;
        }
        self.position += count * CHANNELS;
    }

    fn filter_type(&mut self, kind: u8) {
        self.block.literals::<1>(kind.into());
        self.advance::<1>(kind.into(), 1);
    }

    #[inline]
    fn run<const CHANNELS: usize>(&mut self, pixel: u32, count: usize) {
        self.block.literals::<CHANNELS>(pixel);
        if count > 1 {
            self.block.repeat((count - 1) * CHANNELS, CHANNELS);
        }
        self.advance::<CHANNELS>(pixel, count);
    }
}

impl StripCompressor {
    pub fn compress(&mut self, rows: &[u8], width: usize, alpha: bool) -> Strip {
        if !alpha {
            return self.compress_channels::<3>(rows, width);
        }

        let mut straight = std::mem::take(&mut self.straight);
        straight.clear();
        straight.extend_from_slice(rows);
        unpremultiply(&mut straight);
        let strip = self.compress_channels::<4>(&straight, width);
        self.straight = straight;
        strip
    }

    fn compress_channels<const CHANNELS: usize>(&mut self, rows: &[u8], width: usize) -> Strip {
        self.residuals.resize(rows.len() / 4, 0);
        self.seen.clear();
        self.seen.resize(1 << HASH_BITS, (u32::MAX, 0));

        let mut stream = FilteredStream {
            block: &mut self.block,
            position: 0,
            sum: 0,
            moment: 0,
        };

        let mut above: Option<&[u8]> = None;
        let mut start = 0;
        for row in rows.chunks(width * 4) {
            stream.filter_type(if above.is_some() { UP } else { SUB });
            if above == Some(row) {
                stream.run::<CHANNELS>(0, width);
                continue;
            }

            let residual: &mut [u8] =
                bytemuck::cast_slice_mut(&mut self.residuals[start..start + width]);
            match above.replace(row) {
                Some(above) => subtract(residual, row, above),
                None => {
                    residual[..CHANNELS].copy_from_slice(&row[..CHANNELS]);
                    residual[CHANNELS..4].fill(0);
                    subtract(&mut residual[4..], &row[4..], row);
                }
            }

            scan::<CHANNELS>(
                &self.residuals[..start + width],
                start,
                width,
                &mut self.seen,
                &mut stream,
            );
            start += width;
        }

        let FilteredStream {
            position,
            sum,
            moment,
            ..
        } = stream;

        Strip {
            deflated: self.block.finish(),
            length: position as u64,
            sum,
            moment,
        }
    }
}

fn subtract(out: &mut [u8], row: &[u8], prediction: &[u8]) {
    for (out, (byte, predicted)) in out.iter_mut().zip(row.iter().zip(prediction)) {
        *out = byte.wrapping_sub(*predicted);
    }
}

/// Encodes the last row of `residuals`, which begins at `start`.
fn scan<const CHANNELS: usize>(
    residuals: &[u32],
    start: usize,
    width: usize,
    seen: &mut [(u32, u32)],
    stream: &mut FilteredStream,
) {
    let mut index = start;
    while let Some(&pixel) = residuals.get(index) {
        let run = run_length(&residuals[index..], pixel);
        if let (..LONG_RUN, Some(&next)) = (run, residuals.get(index + run)) {
            let hash = (u64::from(pixel) << 32 | u64::from(next))
                .wrapping_add(run as u64)
                .wrapping_mul(HASH_FACTOR);
            let slot = &mut seen[(hash >> (64 - HASH_BITS)) as usize];
            let (earlier, position) =
                std::mem::replace(slot, (index as u32, stream.position as u32));
            let earlier = earlier as usize;
            let distance = stream.position - position as usize;
            if earlier < index && distance <= WINDOW && residuals[earlier] == pixel {
                // A repeat must not cross the filter type at the end of the earlier row.
                let source = &residuals[earlier..earlier + width - earlier % width];
                let length = source
                    .iter()
                    .zip(&residuals[index..])
                    .take(MAX_MATCH)
                    .take_while(|(a, b)| a == b)
                    .count();
                if length > run.max(2) {
                    stream.block.repeat(length * CHANNELS, distance);
                    for pixel in &residuals[index..index + length] {
                        stream.advance::<CHANNELS>(u32::from_le(*pixel), 1);
                    }
                    index += length;
                    continue;
                }
            }
        }

        stream.run::<CHANNELS>(u32::from_le(pixel), run);
        index += run;
    }
}

#[inline]
fn run_length(pixels: &[u32], pixel: u32) -> usize {
    if pixels.get(1) != Some(&pixel) {
        return 1;
    }

    // Eight at a time, with no early exit inside them, so that it vectorizes.
    let whole = pixels
        .as_chunks::<8>()
        .0
        .iter()
        .take_while(|chunk| {
            chunk
                .iter()
                .fold(0, |differs, other| differs | (other ^ pixel))
                == 0
        })
        .count();
    whole * 8
        + pixels[whole * 8..]
            .iter()
            .take_while(|other| **other == pixel)
            .count()
}
