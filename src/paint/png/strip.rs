//! Compresses one strip of rows into a deflate block of its own.

use std::cell::RefCell;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, u8x16, u8x32, u32x8, u64x4};
use fearless_simd_macros::simd;

use super::adler::AdlerSums;
use super::deflate::{BitWriter, BlockCodes, LITERALS, MAX_HEADER_BYTES, MAX_WRITE_BITS};
use super::filter::{FilteredStrip, SEGMENT_PIXELS, SMALL_BIAS, VECTOR_PIXELS};
use super::huffman::Code;
use super::symbols::{MAX_LONG_RUN, SymbolSink, count_symbols, long_run, repeats, send_row};
use crate::base::simd;
use crate::paint::pixels::unpremultiply;

/// A literal pixel and the run before it take no more than this.
const MAX_BYTES_PER_PIXEL: usize = 11;

/// Stands for the length of a code that is too long for the vector tables.
const TOO_LONG: u8 = 0x80;

/// WebAssembly shifts every lane by the same amount, so [`SmallCodes`] would only be slower there.
const CAN_SHIFT_LANES_APART: bool = !cfg!(target_family = "wasm");

thread_local! {
    /// Kept only for its allocations, which are a few times the size of a strip.
    static BUFFERS: RefCell<StripBuffers> = RefCell::default();
}

pub struct Strip {
    /// Whole deflate blocks that refer to nothing before them.
    pub deflated: Vec<u8>,
    pub sums: AdlerSums,
}

#[derive(Default)]
struct StripBuffers {
    straight: Vec<u8>,
    filtered: FilteredStrip,
    deflated: Vec<u8>,
}

/// Takes premultiplied RGBA. Without `alpha` it is written as RGB.
pub fn compress(rows: &[u8], width: usize, alpha: bool) -> Strip {
    BUFFERS.with_borrow_mut(|buffers| {
        let StripBuffers {
            straight,
            filtered,
            deflated,
        } = buffers;

        if !alpha {
            return dispatch!(simd::level(), simd => {
                compress_channels::<_, 3>(simd, rows, width, filtered, deflated)
            });
        }

        straight.clear();
        straight.extend_from_slice(rows);
        unpremultiply(straight);
        dispatch!(simd::level(), simd => {
            compress_channels::<_, 4>(simd, straight, width, filtered, deflated)
        })
    })
}

#[simd]
fn compress_channels<S: Simd, const CHANNELS: usize>(
    simd: S,
    rows: &[u8],
    width: usize,
    filtered: &mut FilteredStrip,
    buffer: &mut Vec<u8>,
) -> Strip {
    filtered.filter::<S, CHANNELS>(simd, rows, width);
    let codes = BlockCodes::new(count_symbols::<CHANNELS>(filtered, width), CHANNELS);

    // A filter type, and the run at the end of a row, are each no worse than a pixel.
    let most_pixels = filtered.rows.len() * (width + 2);
    let most_bytes = most_pixels * MAX_BYTES_PER_PIXEL + MAX_HEADER_BYTES;
    if buffer.len() < most_bytes {
        *buffer = vec![0; most_bytes];
    }

    let mut writer = SymbolWriter::<S, CHANNELS> {
        out: codes.begin_block(buffer),
        literals: &codes.literals,
        runs: &run_codes::<CHANNELS>(&codes),
        small: SmallCodes::new::<CHANNELS>(simd, &codes),
    };
    for row in &filtered.rows {
        send_row::<CHANNELS>(filtered, row, width, &mut writer);
    }

    Strip {
        deflated: codes.end_block(writer.out).to_vec(),
        sums: filtered.sums,
    }
}

/// The bits of a run of each length, in pixels.
fn run_codes<const CHANNELS: usize>(codes: &BlockCodes) -> [Code; MAX_LONG_RUN + 1] {
    let mut runs = [Code::default(); MAX_LONG_RUN + 1];
    for (length, run) in runs[..=long_run(CHANNELS)].iter_mut().enumerate() {
        for bytes in repeats(length * CHANNELS) {
            *run = run.then(codes.repeat(bytes));
        }
    }
    runs
}

struct SymbolWriter<'a, S: Simd, const CHANNELS: usize> {
    out: BitWriter<'a>,
    literals: &'a [Code; LITERALS],
    runs: &'a [Code; MAX_LONG_RUN + 1],
    small: SmallCodes<S>,
}

impl<S: Simd, const CHANNELS: usize> SymbolWriter<'_, S, CHANNELS> {
    #[inline(always)]
    fn pixel_code(&self, residual: u32) -> Code {
        let mut code = Code::default();
        for byte in &residual.to_le_bytes()[..CHANNELS] {
            code = code.then(self.literals[usize::from(*byte)]);
        }
        code
    }
}

impl<S: Simd, const CHANNELS: usize> SymbolSink for SymbolWriter<'_, S, CHANNELS> {
    #[inline(always)]
    fn filter_type(&mut self, filter_type: u8) {
        self.out.write(self.literals[usize::from(filter_type)]);
    }

    #[inline(always)]
    fn long_run(&mut self) {
        self.out.write(self.runs[long_run(CHANNELS)]);
    }

    #[inline(always)]
    fn short_run(&mut self, length: usize) {
        self.out.write(self.runs[length]);
    }

    #[inline(always)]
    fn short_run_then_pixel(&mut self, length: usize, residual: u32) {
        let pixel = self.pixel_code(residual);

        // Only with three channels are the two sure to fit in one write.
        if CHANNELS == 3 {
            self.out.write(self.runs[length].then(pixel));
        } else {
            self.out.write(self.runs[length]);
            self.out.write(pixel);
        }
    }

    #[inline(always)]
    fn dense_pixels(&mut self, residuals: &[u32; SEGMENT_PIXELS]) {
        for pixels in residuals.as_chunks::<VECTOR_PIXELS>().0 {
            if CAN_SHIFT_LANES_APART && let Some(pairs) = self.small.pair_codes::<CHANNELS>(pixels)
            {
                // The smallest residuals have such short codes that two pairs nearly always fit.
                let [a, b, c, d] = pairs;
                if (a.length + b.length).max(c.length + d.length) <= MAX_WRITE_BITS {
                    self.out.write(a.then(b));
                    self.out.write(c.then(d));
                } else {
                    for pair in pairs {
                        self.out.write(pair);
                    }
                }
                continue;
            }

            for &residual in pixels {
                self.out.write(self.pixel_code(residual));
            }
        }
    }
}

/// The codes of the 16 small bytes. They are so few that one shuffle looks up a whole vector.
struct SmallCodes<S: Simd> {
    bits: u8x32<S>,
    lengths: u8x32<S>,
}

impl<S: Simd> SmallCodes<S> {
    #[inline(always)]
    fn new<const CHANNELS: usize>(simd: S, codes: &BlockCodes) -> Self {
        // A code must fit in a lane, and those of two pixels in one write.
        let longest = u8::BITS.min(MAX_WRITE_BITS / (2 * CHANNELS as u32));

        let mut bits = [0; 16];
        let mut lengths = [TOO_LONG; 16];
        for index in 0..16 {
            let code = codes.literals[usize::from((index as u8).wrapping_sub(SMALL_BIAS))];
            if code.length <= longest {
                bits[index] = code.bits as u8;
                lengths[index] = code.length as u8;
            }
        }

        Self {
            bits: u8x32::block_splat(u8x16::from_slice(simd, &bits)),
            lengths: u8x32::block_splat(u8x16::from_slice(simd, &lengths)),
        }
    }

    /// The bits of each pair of small residuals, unless one has a long code.
    #[inline(always)]
    fn pair_codes<const CHANNELS: usize>(
        &self,
        pixels: &[u32; VECTOR_PIXELS],
    ) -> Option<[Code; 4]> {
        let simd = self.bits.simd;
        let indices = u32x8::from_slice(simd, pixels).bitcast::<u8x32<S>>() + SMALL_BIAS;
        let byte_lengths = self.lengths.swizzle_dyn_within_blocks(indices);
        if (byte_lengths & TOO_LONG).simd_eq(TOO_LONG).any_true() {
            return None;
        }

        let byte_bits: u32x8<S> = self.bits.swizzle_dyn_within_blocks(indices).bitcast();
        let byte_lengths: u32x8<S> = byte_lengths.bitcast();
        let mut bits = byte_bits & 0xff;
        let mut lengths = byte_lengths & 0xff;
        for channel in 1..CHANNELS as u32 {
            bits |= ((byte_bits >> (8 * channel)) & 0xff) << lengths;
            lengths += (byte_lengths >> (8 * channel)) & 0xff;
        }

        let bits: u64x4<S> = bits.bitcast();
        let lengths: u64x4<S> = lengths.bitcast();
        let first_lengths = lengths & u64::from(u32::MAX);
        let pair_bits = (bits & u64::from(u32::MAX)) | ((bits >> 32) << first_lengths);
        let pair_lengths = first_lengths + (lengths >> 32);

        Some(std::array::from_fn(|pair| Code {
            bits: pair_bits[pair],
            length: pair_lengths[pair] as u32,
        }))
    }
}
