//! Arithmetic on eight premultiplied pixels at once.

use fearless_simd::prelude::*;
use fearless_simd::{u8x32, u16x16, u32x8};

pub const VECTOR_BYTES: usize = 32;

/// The pixel at each index, with the one after it. One load brings both.
#[inline(always)]
pub fn load_pairs(row: &[[u8; 4]], indices: &[u32; 8]) -> [u64; 8] {
    let mut pairs = [0; 8];
    for (pair, &index) in pairs.iter_mut().zip(indices) {
        let index = index as usize;
        *pair = bytemuck::pod_read_unaligned(row[index..index + 2].as_flattened());
    }
    pairs
}

/// The first pixel of each pair, and the second.
#[inline(always)]
pub fn split_pairs<S: Simd>(simd: S, pairs: &[u64; 8]) -> [u8x32<S>; 2] {
    let pixels: &[u32; 16] = bytemuck::cast_ref(pairs);
    let first = u32x8::from_slice(simd, &pixels[..8]);
    let (left, right) = first.deinterleave(u32x8::from_slice(simd, &pixels[8..]));
    [left.bitcast(), right.bitcast()]
}

#[inline(always)]
pub fn alphas<S: Simd>(pixels: u8x32<S>) -> u32x8<S> {
    pixels.bitcast::<u32x8<S>>() >> 24
}

#[inline(always)]
pub fn source_over<S: Simd>(below: u8x32<S>, above: u8x32<S>) -> u8x32<S> {
    above.saturating_add(scale(below, alphas(!above)))
}

/// A number for each pixel, in both of the 16-bit lanes that the pixel is in.
#[inline(always)]
pub fn in_both_halves<S: Simd>(shares: u32x8<S>) -> u16x16<S> {
    (shares | (shares << 16)).bitcast()
}

/// Each pixel times its share of 255, rounded. Even and odd bytes take turns in the 16-bit lanes.
#[inline(always)]
pub fn scale<S: Simd>(pixels: u8x32<S>, shares: u32x8<S>) -> u8x32<S> {
    let shares = in_both_halves(shares);
    let lanes: u16x16<S> = pixels.bitcast();

    let even = (lanes & 0xff) * shares + 128;
    let odd = (lanes >> 8) * shares + 128;
    (((even + (even >> 8)) >> 8) | ((odd + (odd >> 8)) & 0xff00)).bitcast()
}

/// With shares of 256.
#[inline(always)]
pub fn mix<S: Simd>(from: u8x32<S>, to: u8x32<S>, shares: u16x16<S>) -> u8x32<S> {
    let rest = u16x16::splat(shares.simd, 256) - shares;
    let from: u16x16<S> = from.bitcast();
    let to: u16x16<S> = to.bitcast();

    let even = (from & 0xff) * rest + (to & 0xff) * shares + 128;
    let odd = (from >> 8) * rest + (to >> 8) * shares + 128;
    ((even >> 8) | (odd & 0xff00)).bitcast()
}

/// Replaces the pixels of one row with a function of them and of another's, as far as both go.
#[inline(always)]
pub fn combine<S: Simd>(
    simd: S,
    pixels: &mut [u8],
    others: &[u8],
    function: impl Fn(u8x32<S>, u8x32<S>) -> u8x32<S>,
) {
    let length = pixels.len().min(others.len());
    let (vectors, rest) = pixels[..length].as_chunks_mut::<VECTOR_BYTES>();
    let (other_vectors, other_rest) = others[..length].as_chunks::<VECTOR_BYTES>();

    for (vector, other) in vectors.iter_mut().zip(other_vectors) {
        function(
            u8x32::from_slice(simd, vector),
            u8x32::from_slice(simd, other),
        )
        .store_slice(vector);
    }

    if !rest.is_empty() {
        let result = function(padded(simd, rest), padded(simd, other_rest));
        rest.copy_from_slice(&result.as_slice()[..rest.len()]);
    }
}

#[inline(always)]
fn padded<S: Simd>(simd: S, bytes: &[u8]) -> u8x32<S> {
    let mut vector = [0; VECTOR_BYTES];
    vector[..bytes.len()].copy_from_slice(bytes);
    u8x32::from_slice(simd, &vector)
}
