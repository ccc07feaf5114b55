//! Rows of premultiplied pixels, eight at a time.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, u8x16, u8x32, u16x16, u32x4, u32x8};
use fearless_simd_macros::simd;

use super::scalar::{LUMINANCE, straight};
use super::vectors::{
    VECTOR_BYTES, alphas, combine, in_both_halves, load_pairs, mix, scale, source_over, split_pairs,
};
use crate::base::simd;

/// Pixels are tested for translucency this many at a time.
const STRETCH: usize = 16;

/// Draws pixels over others, as far as the shorter slice goes. Both are RGBA with premultiplied
/// alpha, as a [`Frame`](crate::Frame)'s are.
pub fn composite(below: &mut [u8], above: &[u8]) {
    #[simd]
    fn run<S: Simd>(simd: S, below: &mut [u8], above: &[u8]) {
        // A function that is passed by its name is not inlined, and so loses the vector instructions.
        #[allow(clippy::redundant_closure)]
        combine(
            simd,
            below,
            above,
            #[inline(always)]
            |below, above| source_over(below, above),
        );
    }
    dispatch!(simd::level(), simd => run(simd, below, above));
}

/// Draws pixels over others, with an opacity out of 255.
pub fn composite_faded(below: &mut [u8], above: &[u8], opacity: u8) {
    #[simd]
    fn run<S: Simd>(simd: S, below: &mut [u8], above: &[u8], opacity: u8) {
        let shares = u32x8::splat(simd, opacity.into());
        combine(
            simd,
            below,
            above,
            #[inline(always)]
            |below, above| source_over(below, scale(above, shares)),
        );
    }

    match opacity {
        u8::MAX => composite(below, above),
        _ => dispatch!(simd::level(), simd => run(simd, below, above, opacity)),
    }
}

/// Multiplies pixels by the alpha of those of a mask.
pub fn mask_by_alpha(pixels: &mut [u8], mask: &[u8]) {
    #[simd]
    fn run<S: Simd>(simd: S, pixels: &mut [u8], mask: &[u8]) {
        combine(
            simd,
            pixels,
            mask,
            #[inline(always)]
            |pixels, mask| scale(pixels, alphas(mask)),
        );
    }
    dispatch!(simd::level(), simd => run(simd, pixels, mask));
}

/// Multiplies pixels by the luminance of those of a mask, which has their alpha in it already.
pub fn mask_by_luminance(pixels: &mut [u8], mask: &[u8]) {
    #[simd]
    fn run<S: Simd>(simd: S, pixels: &mut [u8], mask: &[u8]) {
        let [red, green, blue] = LUMINANCE;
        let weights: u8x32<S> =
            u32x8::splat(simd, u32::from_le_bytes([red, green, blue, 0])).bitcast();
        combine(
            simd,
            pixels,
            mask,
            #[inline(always)]
            |pixels, mask| {
                let sums = mask.pairwise_dot_product(weights).pairwise_widening_add();
                scale(pixels, (sums + 128) >> 8)
            },
        );
    }
    dispatch!(simd::level(), simd => run(simd, pixels, mask));
}

/// Moves each pixel `share` parts in 256 of the way to another.
pub fn interpolate(pixels: &mut [u8], towards: &[u8], share: u16) {
    #[simd]
    fn run<S: Simd>(simd: S, pixels: &mut [u8], towards: &[u8], share: u16) {
        let shares = u16x16::splat(simd, share);
        combine(
            simd,
            pixels,
            towards,
            #[inline(always)]
            |from, to| mix(from, to, shares),
        );
    }
    dispatch!(simd::level(), simd => run(simd, pixels, towards, share));
}

/// Makes each pixel of `out` from two neighbours in a row: the one at its index, moved its share of
/// 256 towards the next. All three lists have the same whole number of vectors.
pub fn interpolate_pairs(out: &mut [u8], row: &[u8], indices: &[u32], shares: &[u32]) {
    #[simd]
    fn run<S: Simd>(simd: S, out: &mut [u8], row: &[u8], indices: &[u32], shares: &[u32]) {
        let row = row.as_chunks::<4>().0;
        let taps = indices
            .as_chunks::<8>()
            .0
            .iter()
            .zip(shares.as_chunks::<8>().0);

        for (out, (indices, shares)) in out.as_chunks_mut::<VECTOR_BYTES>().0.iter_mut().zip(taps) {
            let [left, right] = match close_neighbours(simd, row, indices) {
                Some(close) => close,
                None => split_pairs(simd, &load_pairs(row, indices)),
            };
            let shares = in_both_halves(u32x8::from_slice(simd, shares));
            mix(left, right, shares).store_slice(out);
        }
    }
    dispatch!(simd::level(), simd => run(simd, out, row, indices, shares));
}

/// Gathers neighbouring pixels where each half of the vector needs only four of the row, as in
/// an enlargement. Two loads and two shuffles then bring them all.
#[inline(always)]
fn close_neighbours<S: Simd>(
    simd: S,
    row: &[[u8; 4]],
    indices: &[u32; 8],
) -> Option<[u8x32<S>; 2]> {
    let starts = u32x4::splat(simd, indices[0]).combine(u32x4::splat(simd, indices[4]));
    let offsets = u32x8::from_slice(simd, indices) - starts;
    if offsets.simd_gt(2).any_true() {
        return None;
    }

    let low = row.get(indices[0] as usize..)?.first_chunk::<4>()?;
    let high = row.get(indices[4] as usize..)?.first_chunk::<4>()?;
    let pixels = u8x16::from_slice(simd, low.as_flattened())
        .combine(u8x16::from_slice(simd, high.as_flattened()));

    // The places of each pixel's four bytes in its half.
    let places: u8x32<S> = (offsets * 0x0404_0404 + 0x0302_0100).bitcast();
    Some([
        pixels.swizzle_dyn_within_blocks(places),
        pixels.swizzle_dyn_within_blocks(places + 4),
    ])
}

/// Turns premultiplied RGBA into straight, exactly as a [`Frame`](crate::Frame) does for its PNG.
pub fn unpremultiply(pixels: &mut [u8]) {
    #[simd]
    fn run<S: Simd>(_: S, pixels: &mut [u8]) {
        let (stretches, rest) = pixels.as_chunks_mut::<4>().0.as_chunks_mut::<STRETCH>();
        for stretch in stretches {
            if has_translucency(stretch) {
                for pixel in stretch {
                    *pixel = straight(*pixel);
                }
            }
        }
        for pixel in rest {
            *pixel = straight(*pixel);
        }
    }
    dispatch!(simd::level(), simd => run(simd, pixels));
}

/// Nearly every stretch is wholly clear or wholly opaque, and this test of that vectorizes.
#[inline(always)]
fn has_translucency(pixels: &[[u8; 4]; STRETCH]) -> bool {
    // Adding 1 to alpha makes 255 into 0 and 0 into 1. Any other alpha then has a higher bit set.
    let mut bits = 0;
    for pixel in pixels {
        bits |= u32::from_le_bytes(*pixel).wrapping_add(1 << 24);
    }
    bits >> 25 != 0
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::paint::pixels::scalar::{luminance, scaled};

    /// Whether a function of rows does to each pixel what a function of pixels does.
    fn agrees(
        pairs: &[([u8; 4], [u8; 4])],
        of_rows: impl Fn(&mut [u8], &[u8]),
        of_channels: impl Fn(u8, u8, [u8; 4]) -> u8,
    ) -> bool {
        let (mut pixels, others): (Vec<_>, Vec<_>) = pairs.iter().copied().unzip();
        of_rows(pixels.as_flattened_mut(), others.as_flattened());

        let expected = |&(pixel, other): &([u8; 4], [u8; 4])| -> [u8; 4] {
            std::array::from_fn(|channel| of_channels(pixel[channel], other[channel], other))
        };
        pixels.into_iter().eq(pairs.iter().map(expected))
    }

    proptest! {
        #![proptest_config(crate::load::testing::seeded(64))]

        #[test]
        fn vectors_give_what_plain_arithmetic_does(
            pairs in prop::collection::vec(any::<([u8; 4], [u8; 4])>(), 0..40),
            opacity in prop_oneof![Just(255), any::<u8>()],
            share in 0..=256_u16,
        ) {
            let faded = agrees(
                &pairs,
                |below, above| composite_faded(below, above, opacity),
                |below, above, [.., alpha]| {
                    let behind = scaled(below, 255 - scaled(alpha, opacity));
                    scaled(above, opacity).saturating_add(behind)
                },
            );
            let mixed = agrees(
                &pairs,
                |from, to| interpolate(from, to, share),
                |from, to, _| {
                    ((u16::from(from) * (256 - share) + u16::from(to) * share + 128) >> 8) as u8
                },
            );

            prop_assert!(faded && mixed);
            prop_assert!(agrees(&pairs, mask_by_alpha, |value, _, mask| scaled(value, mask[3])));
            let by_luminance = |value, _, mask| scaled(value, luminance(mask));
            prop_assert!(agrees(&pairs, mask_by_luminance, by_luminance));
        }
    }

    proptest! {
        #![proptest_config(crate::load::testing::seeded(256))]

        /// Small steps are those of an enlargement.
        #[test]
        fn each_pixel_comes_from_the_pair_at_its_index(
            row in prop::collection::vec(any::<[u8; 4]>(), 2..20),
            start in 0.0..20.0_f64,
            step in -1.5..1.5_f64,
        ) {
            let last = row.len() as u32 - 2;
            let indices: [u32; 16] =
                std::array::from_fn(|x| ((start + step * x as f64) as u32).min(last));

            for (share, neighbour) in [(0, 0), (256, 1)] {
                let mut out = [0; 64];
                interpolate_pairs(&mut out, row.as_flattened(), &indices, &[share; 16]);

                let expected = indices.map(|index| row[index as usize + neighbour]);
                prop_assert_eq!(&out, expected.as_flattened());
            }
        }
    }
}
