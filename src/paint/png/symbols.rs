//! A filtered strip as deflate's symbols: literal bytes, and repeats of the pixel before.
//!
//! Looking further back for repeats would save about a tenth of the bytes, and double the time.

use super::deflate::{LITERALS, LONGEST_REPEAT, SHORTEST_REPEAT, length_symbol};
use super::filter::{FilteredRow, FilteredStrip, SEGMENT_PIXELS};

/// No `long_run` is longer.
pub const MAX_LONG_RUN: usize = long_run(4);

/// Symbols are counted in enough rows to see about this many runs, but in every so many at least.
const SAMPLED_RUNS: usize = 512;
const MAX_ROW_STEP: usize = 11;

/// What is done with the symbols of a row. They are first counted, and then written.
pub trait SymbolSink {
    fn filter_type(&mut self, filter_type: u8);

    /// The last pixel again, [`long_run`] times.
    fn long_run(&mut self);

    /// The last pixel again, fewer times than that. It may be none.
    fn short_run(&mut self, length: usize);

    fn short_run_then_pixel(&mut self, length: usize, residual: u32);

    fn dense_pixels(&mut self, residuals: &[u32; SEGMENT_PIXELS]);
}

/// The fewest pixels that are a whole number of deflate's longest repeats, which cost the least.
pub const fn long_run(channels: usize) -> usize {
    if LONGEST_REPEAT.is_multiple_of(channels) {
        LONGEST_REPEAT / channels
    } else {
        2 * LONGEST_REPEAT / channels
    }
}

/// The lengths of the repeats that make up a run which is no longer than a long one.
pub fn repeats(bytes: usize) -> impl Iterator<Item = usize> {
    let second = match bytes.saturating_sub(LONGEST_REPEAT) {
        0 => 0,
        rest => rest.max(SHORTEST_REPEAT),
    };
    [bytes - second, second]
        .into_iter()
        .filter(|&length| length > 0)
}

#[inline(always)]
pub fn send_row<const CHANNELS: usize>(
    strip: &FilteredStrip,
    row: &FilteredRow,
    width: usize,
    sink: &mut impl SymbolSink,
) {
    sink.filter_type(row.filter_type);

    let mut sent = 0;
    for segment in &strip.segments[row.segments.clone()] {
        if segment.is_dense {
            let rest = send_long_runs::<CHANNELS>(segment.column - sent, sink);
            sink.short_run(rest);
            sink.dense_pixels(&segment.residuals);
            sent = segment.column + SEGMENT_PIXELS;
            continue;
        }

        let mut run_starts = segment.run_starts;
        while run_starts != 0 {
            let index = run_starts.trailing_zeros() as usize;
            run_starts &= run_starts - 1;

            let rest = send_long_runs::<CHANNELS>(segment.column + index - sent, sink);
            sink.short_run_then_pixel(rest, segment.residuals[index]);
            sent = segment.column + index + 1;
        }
    }

    let rest = send_long_runs::<CHANNELS>(width - sent, sink);
    sink.short_run(rest);
}

/// Returns the short run that is left.
#[inline(always)]
fn send_long_runs<const CHANNELS: usize>(mut length: usize, sink: &mut impl SymbolSink) -> usize {
    while length >= long_run(CHANNELS) {
        sink.long_run();
        length -= long_run(CHANNELS);
    }
    length
}

/// How often each symbol occurs. In a busy strip that is judged from some of the rows, and every
/// symbol is then said to occur, because any may.
#[inline(always)]
pub fn count_symbols<const CHANNELS: usize>(
    strip: &FilteredStrip,
    width: usize,
) -> [u32; LITERALS] {
    let mut runs = 0;
    for segment in &strip.segments {
        runs += segment.run_starts.count_ones() as usize;
    }
    // An odd step does not fall in with the rows of an enlarged picture.
    let step = (runs / SAMPLED_RUNS).min(MAX_ROW_STEP) | 1;

    let mut histogram = SymbolHistogram::<CHANNELS> {
        bytes: [[0; 256]; CHANNELS],
        runs: [0; MAX_LONG_RUN + 1],
    };
    for row in strip.rows.iter().skip(step / 2).step_by(step) {
        send_row::<CHANNELS>(strip, row, width, &mut histogram);
    }

    let mut counts = histogram.symbol_counts();
    if step > 1 {
        for count in &mut counts {
            *count = *count * step as u32 + 1;
        }
    }
    counts
}

struct SymbolHistogram<const CHANNELS: usize> {
    /// Each channel has its own counts, so that equal bytes in a pixel do not wait for each other.
    bytes: [[u32; 256]; CHANNELS],
    /// By their length in pixels.
    runs: [u32; MAX_LONG_RUN + 1],
}

impl<const CHANNELS: usize> SymbolHistogram<CHANNELS> {
    #[inline(always)]
    fn count_pixel(&mut self, residual: u32) {
        for (counts, byte) in self.bytes.iter_mut().zip(residual.to_le_bytes()) {
            counts[usize::from(byte)] += 1;
        }
    }

    fn symbol_counts(&self) -> [u32; LITERALS] {
        let mut counts = [0; LITERALS];
        for channel in &self.bytes {
            for (total, count) in counts.iter_mut().zip(channel) {
                *total += count;
            }
        }

        for (length, &count) in self.runs.iter().enumerate() {
            if count > 0 {
                for bytes in repeats(length * CHANNELS) {
                    counts[length_symbol(bytes).0] += count;
                }
            }
        }
        counts
    }
}

impl<const CHANNELS: usize> SymbolSink for SymbolHistogram<CHANNELS> {
    #[inline(always)]
    fn filter_type(&mut self, filter_type: u8) {
        self.bytes[0][usize::from(filter_type)] += 1;
    }

    #[inline(always)]
    fn long_run(&mut self) {
        self.runs[long_run(CHANNELS)] += 1;
    }

    #[inline(always)]
    fn short_run(&mut self, length: usize) {
        self.runs[length] += 1;
    }

    #[inline(always)]
    fn short_run_then_pixel(&mut self, length: usize, residual: u32) {
        self.runs[length] += 1;
        self.count_pixel(residual);
    }

    #[inline(always)]
    fn dense_pixels(&mut self, residuals: &[u32; SEGMENT_PIXELS]) {
        for &residual in residuals {
            self.count_pixel(residual);
        }
    }
}
