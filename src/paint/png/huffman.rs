//! Prefix codes (RFC 1951 §3.2.2).
//!
//! Every strip has its own, and for flat art building Huffman's tree costs as much as the pixels do.
//! So there is no tree and no sorting. A code of *n* bits takes a *share* of 2⁻ⁿ of all codes, and
//! the best shares are in proportion to the counts. Each is rounded down to a power of two, in the
//! greatest proportion at which they all fit.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x8, u32x8};
use fearless_simd_macros::simd;

use crate::base::simd;

const MAX_CODE_LENGTH: usize = 15;

const LANES: usize = 8;

/// The proportion is narrowed down by halves this many times.
const BISECTIONS: usize = 7;

/// Keeping only these bits of an `f32` rounds it down to a power of two.
const EXPONENT_BITS: u32 = 0x7f80_0000;

/// Bits that are ready to be written, the first lowest.
#[derive(Clone, Copy, Default)]
pub struct Code {
    pub bits: u64,
    pub length: u32,
}

impl Code {
    pub fn new(bits: u32, length: u32) -> Self {
        Self {
            bits: bits.into(),
            length,
        }
    }

    #[inline(always)]
    pub fn then(self, next: Self) -> Self {
        Self {
            bits: self.bits | next.bits << self.length,
            length: self.length + next.length,
        }
    }
}

/// Canonical codes of at most `limit` bits, for symbols that occur so many times.
pub fn codes<const N: usize>(counts: &[u32; N], limit: u32) -> [Code; N] {
    let symbols = used_symbols(counts);
    let mut weights: Vec<f32> = symbols
        .iter()
        .map(|&symbol| counts[symbol].max(1) as f32)
        .collect();
    weights.resize(symbols.len().next_multiple_of(LANES), 0.0);

    let mut shares = dispatch!(simd::level(), simd => fitting_shares(simd, &weights, limit));
    shares.truncate(symbols.len());
    complete(&mut shares, limit);

    let mut codes = [Code::default(); N];
    let mut of_length = [0; MAX_CODE_LENGTH + 1];
    for (&symbol, share) in symbols.iter().zip(shares) {
        // For now, its bits are its rank among the codes of its length.
        let length = limit - share.trailing_zeros();
        codes[symbol] = Code::new(of_length[length as usize], length);
        of_length[length as usize] += 1;
    }

    let mut first_code = [0; MAX_CODE_LENGTH + 1];
    for length in 1..MAX_CODE_LENGTH {
        first_code[length + 1] = (first_code[length] + of_length[length]) << 1;
    }
    for symbol in symbols {
        let Code { bits, length } = &mut codes[symbol];
        *bits = reversed(first_code[*length as usize] + *bits as u32, *length).into();
    }
    codes
}

/// The symbols that occur, in order. Decoders want a complete code, so there are at least two.
fn used_symbols(counts: &[u32]) -> Vec<usize> {
    let mut symbols = vec![0; counts.len()];
    let mut used = 0;
    for (symbol, &count) in counts.iter().enumerate() {
        symbols[used] = symbol;
        used += usize::from(count > 0);
    }
    symbols.truncate(used);

    if used < 2 {
        let unused = (0..counts.len()).filter(|&symbol| counts[symbol] == 0);
        symbols.extend(unused.take(2 - used));
        symbols.sort_unstable();
    }
    symbols
}

/// A share for each weight, in units of the longest code's. Together they are no more than the whole.
#[simd]
fn fitting_shares<S: Simd>(simd: S, weights: &[f32], limit: u32) -> Vec<u32> {
    let weights = weights.as_chunks::<LANES>().0;
    let whole = (1 << limit) as f32;
    let total: f32 = weights.as_flattened().iter().sum();

    let shares_at = {
        #[inline(always)]
        |weights: &[f32; LANES], proportion: f32| {
            let weights = f32x8::from_slice(simd, weights);
            let exact: u32x8<S> = (weights * proportion).bitcast();
            let rounded: f32x8<S> = (exact & EXPONENT_BITS).bitcast();

            // A lane past the last symbol has no weight, and gets no share.
            rounded.min(whole / 2.0).max(weights.min(1.0))
        }
    };

    // Rounding down takes less than half of each share, and raising the least adds less than one.
    let mut fitting = (whole - (weights.len() * LANES) as f32).max(0.0) / total;
    let mut too_great = 2.0 * whole / total;
    for _ in 0..BISECTIONS {
        let middle = (fitting + too_great) / 2.0;
        let mut sums = f32x8::splat(simd, 0.0);
        for weights in weights {
            sums += shares_at(weights, middle);
        }

        if sums.reduce_sum() <= whole {
            fitting = middle;
        } else {
            too_great = middle;
        }
    }

    let mut shares = vec![[0; LANES]; weights.len()];
    for (shares, weights) in shares.iter_mut().zip(weights) {
        let whole_numbers: u32x8<S> = shares_at(weights, fitting).to_int();
        whole_numbers.store_slice(shares);
    }
    shares.into_flattened()
}

/// Doubles shares until they make up the whole. What is missing is always a multiple of the least
/// share, so each round doubles one at least.
fn complete(shares: &mut [u32], limit: u32) {
    let whole = 1 << limit;
    let mut missing = whole - shares.iter().sum::<u32>();

    while missing > 0 {
        for share in &mut *shares {
            let added = if *share <= missing && *share < whole / 2 {
                *share
            } else {
                0
            };
            *share += added;
            missing -= added;
            if missing == 0 {
                return;
            }
        }
    }
}

/// Deflate packs a code from its highest bit on.
fn reversed(bits: u32, length: u32) -> u32 {
    static BYTES: [u8; 256] = {
        let mut bytes = [0; 256];
        let mut byte = 0;
        while byte < 256 {
            bytes[byte] = (byte as u8).reverse_bits();
            byte += 1;
        }
        bytes
    };

    let [low, high, ..] = bits.to_le_bytes().map(|byte| BYTES[usize::from(byte)]);
    u32::from(u16::from_be_bytes([low, high])) >> (u16::BITS - length)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn written<const N: usize>(counts: [u32; N], limit: u32) -> [String; N] {
        codes(&counts, limit).map(|code| {
            let bits = (0..code.length).map(|bit| (code.bits >> bit & 1).to_string());
            bits.collect()
        })
    }

    #[test]
    fn commoner_symbols_get_shorter_codes_in_canonical_order() {
        assert_eq!(written([4, 8, 0, 2, 2], 15), ["10", "0", "", "110", "111"]);
        assert_eq!(written([5; 4], 15), ["00", "01", "10", "11"]);
    }

    proptest! {
        #![proptest_config(crate::load::testing::seeded(256))]

        /// Rounding each share down loses less than a bit, and the limit a little more.
        #[test]
        fn any_counts_get_a_complete_code_that_is_near_their_entropy(
            magnitudes in prop::collection::vec((0..20_u32, any::<u32>()), 2..=286),
        ) {
            let mut counts = [0; 286];
            for (count, (bits, digits)) in counts.iter_mut().zip(magnitudes) {
                *count = digits % (1 << bits);
            }
            let total = f64::from(counts.iter().sum::<u32>());

            let mut shares = 0;
            let mut excess = 0.0;
            for (code, count) in codes(&counts, 12).into_iter().zip(counts) {
                prop_assert!(code.length <= 12 && (count == 0 || code.length > 0));
                if code.length > 0 {
                    shares += 1 << (12 - code.length);
                }
                if count > 0 {
                    let frequency = f64::from(count) / total;
                    excess += frequency * (f64::from(code.length) + frequency.log2());
                }
            }
            prop_assert_eq!(shares, 1 << 12);
            prop_assert!(excess < 1.2, "{}", excess);
        }
    }

    #[test]
    fn a_lone_symbol_gets_a_companion() {
        assert_eq!(written([0, 0, 9], 15), ["0", "", "1"]);
    }
}
