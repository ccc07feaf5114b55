//! Adler-32 (RFC 1950 §8.2), from sums that are taken apart and in any order. Bytes that are zero add
//! nothing to those, so they need not be looked at.

use fearless_simd::prelude::*;
use fearless_simd::{i16x16, i32x8, u16x16, u32x8};

const MODULUS: u64 = 65_521;

/// Nothing overflows in the [`PixelSums`] of this many pixels.
pub const MAX_STRETCH_PIXELS: usize = 2048;

/// What Adler-32 needs to know of some bytes.
#[derive(Clone, Copy, Default)]
pub struct AdlerSums {
    pub length: u64,
    sum: u64,
    /// The sum with each byte weighted by its position.
    moment: u64,
}

/// The checksum of some stretches of bytes, one after another.
pub fn checksum(stretches: impl Iterator<Item = AdlerSums>) -> u32 {
    let mut low = 1;
    let mut high = 0;
    for stretch in stretches {
        // The second sum weighs each byte by its distance from the end.
        let weighted = stretch.sum * stretch.length - stretch.moment;
        high = (high + low * stretch.length + weighted) % MODULUS;
        low = (low + stretch.sum) % MODULUS;
    }
    (high << 16 | low) as u32
}

impl AdlerSums {
    pub fn push(&mut self, byte: u8) {
        self.sum += u64::from(byte);
        self.moment += u64::from(byte) * self.length;
        self.length += 1;
    }

    /// Appends so many pixels, of which all that are not zero are in the sums.
    #[inline(always)]
    pub fn extend<S: Simd, const CHANNELS: usize>(
        &mut self,
        sums: PixelSums<S, CHANNELS>,
        pixels: usize,
    ) {
        let total = |lanes: u32x8<S>| u64::from(lanes.reduce_sum());
        let [even, odd]: [u32x8<S>; 2] = [sums.even.bitcast(), sums.odd.bitcast()];
        let [red, blue] = [total(even & 0xffff), total(even >> 16)];
        let [green, alpha] = [total(odd & 0xffff), total(odd >> 16)];

        let sum = red + green + blue + alpha;
        let moment = total(sums.moments.bitcast()) * CHANNELS as u64 + green + 2 * blue + 3 * alpha;
        self.sum += sum;
        self.moment += moment + sum * self.length;
        self.length += (pixels * CHANNELS) as u64;
    }
}

/// The sums of a stretch of pixels, which stay in vectors until it ends.
#[derive(Clone, Copy)]
pub struct PixelSums<S: Simd, const CHANNELS: usize> {
    /// Red and blue.
    even: u16x16<S>,
    /// Green and alpha.
    odd: u16x16<S>,
    /// With each pixel weighted by its place in the stretch.
    moments: i32x8<S>,
}

impl<S: Simd, const CHANNELS: usize> PixelSums<S, CHANNELS> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self {
            even: u16x16::splat(simd, 0),
            odd: u16x16::splat(simd, 0),
            moments: i32x8::splat(simd, 0),
        }
    }

    /// Takes in vectors that follow one another, from a place in the stretch on.
    #[inline(always)]
    pub fn add<const N: usize>(&mut self, vectors: [u32x8<S>; N], place: usize) {
        // Each pixel has two lanes.
        let mut places = i16x16::from_fn(self.even.simd, |lane| (lane / 2) as i16) + place as i16;

        for pixels in vectors {
            let lanes: u16x16<S> = pixels.bitcast();
            let [even, odd] = [lanes & 0xff, lanes >> 8];
            self.even += even;
            self.odd += odd;
            self.moments += places.pairwise_dot_product((even + odd).bitcast::<i16x16<S>>());
            places += 8;
        }
    }
}
