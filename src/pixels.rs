//! Arithmetic on rows of RGBA bytes.

/// 255 over each alpha, with 16 bits of fraction.
const RECIPROCALS: [u32; 256] = {
    let (mut table, mut alpha) = ([0; 256], 1);
    while alpha < 256 {
        table[alpha] = (255_u32 << 16).div_ceil(alpha as u32);
        alpha += 1;
    }
    table
};

/// Pixels are tested for translucency this many at a time.
const STRETCH: usize = 16;

/// Turns premultiplied pixels into straight ones.
pub fn unpremultiply(pixels: &mut [u8]) {
    for stretch in pixels.as_chunks_mut::<4>().0.chunks_mut(STRETCH) {
        if !has_translucency(stretch) {
            continue;
        }

        for [r, g, b, alpha] in stretch {
            let factor = RECIPROCALS[usize::from(*alpha)];
            for channel in [r, g, b] {
                *channel = ((u32::from(*channel) * factor + 0x8000) >> 16).min(255) as u8;
            }
        }
    }
}

/// Nearly every stretch is wholly clear or wholly opaque, and this test of that vectorizes.
#[inline]
fn has_translucency(pixels: &[[u8; 4]]) -> bool {
    // Adding 1 to alpha makes 255 into 0 and 0 into 1. Any other alpha then has a higher bit set.
    let mut bits = 0;
    for pixel in pixels {
        bits |= u32::from_le_bytes(*pixel).wrapping_add(1 << 24);
    }
    bits >> 25 != 0
}

/// `value · share / 255`, rounded.
pub fn scaled(value: u8, share: u8) -> u8 {
    let product = u16::from(value) * u16::from(share) + 128;
    ((product + (product >> 8)) >> 8) as u8
}

/// The low byte of each 16 bits.
const LANES: u64 = 0x00ff_00ff_00ff_00ff;

/// Half of 256 in each lane, for rounding.
const HALVES: u64 = 0x0080_0080_0080_0080;

/// A pixel with 16 bits for each channel, so that one multiplication weighs them all. Alpha is the
/// highest.
pub fn spread(pixel: [u8; 4]) -> u64 {
    let packed = u64::from(u32::from_le_bytes(pixel));
    (packed | packed << 24) & LANES
}

pub fn gather(spread: u64) -> [u8; 4] {
    ((spread | spread >> 24) as u32).to_le_bytes()
}

/// [`scaled`], for every channel of a spread pixel.
pub fn weigh(spread: u64, share: u32) -> u64 {
    let product = spread * u64::from(share) + HALVES;
    (product + (product >> 8 & LANES)) >> 8 & LANES
}

/// The spread pixel that is `share` parts in 256 of the way from one to another.
pub fn mix(from: u64, to: u64, share: u8) -> u64 {
    let share = u64::from(share);
    (from * (256 - share) + to * share + HALVES) >> 8 & LANES
}

/// Draws premultiplied pixels over others.
pub fn composite(below: &mut [u8], above: &[u8]) {
    for (below, above) in below
        .as_chunks_mut::<4>()
        .0
        .iter_mut()
        .zip(above.as_chunks::<4>().0)
    {
        *below = std::array::from_fn(|i| above[i].saturating_add(scaled(below[i], 255 - above[3])));
    }
}

#[cfg(feature = "cli")]
pub fn premultiplied([r, g, b, alpha]: [u8; 4]) -> [u8; 4] {
    [scaled(r, alpha), scaled(g, alpha), scaled(b, alpha), alpha]
}
