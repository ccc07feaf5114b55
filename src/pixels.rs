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

/// Turns premultiplied pixels into straight ones.
pub fn unpremultiply(pixels: &mut [u8]) {
    for chunk in pixels.as_chunks_mut::<4>().0.chunks_mut(16) {
        // Nearly every stretch is wholly clear or wholly opaque, and this test of that vectorizes.
        if chunk.iter().fold(0, |partial, pixel| partial | u32::from_le_bytes(*pixel).wrapping_add(1 << 24)) >> 25 != 0
        {
            for [r, g, b, alpha] in chunk {
                let factor = RECIPROCALS[usize::from(*alpha)];
                [r, g, b]
                    .into_iter()
                    .for_each(|channel| *channel = ((u32::from(*channel) * factor + 0x8000) >> 16).min(255) as u8);
            }
        }
    }
}

/// `value · share / 255`, rounded.
pub fn scaled(value: u8, share: u8) -> u8 {
    let product = u16::from(value) * u16::from(share) + 128;
    ((product + (product >> 8)) >> 8) as u8
}

/// The low byte of each 16 bits.
pub const LANES: u64 = 0x00ff_00ff_00ff_00ff;

/// A pixel with 16 bits for each channel, so that one multiplication weighs them all. Alpha is the highest.
pub fn spread(pixel: [u8; 4]) -> u64 {
    let packed = u64::from(u32::from_le_bytes(pixel));
    (packed | packed << 24) & LANES
}

pub fn gather(spread: u64) -> [u8; 4] {
    ((spread | spread >> 24) as u32).to_le_bytes()
}

/// [`scaled`], for every channel of a spread pixel.
pub fn weigh(spread: u64, share: u32) -> u64 {
    let product = spread * u64::from(share) + 0x0080_0080_0080_0080;
    (product + (product >> 8 & LANES)) >> 8 & LANES
}

/// Draws premultiplied pixels over others.
pub fn composite(below: &mut [u8], above: &[u8]) {
    for (below, above) in below.as_chunks_mut::<4>().0.iter_mut().zip(above.as_chunks::<4>().0) {
        *below = std::array::from_fn(|i| above[i].saturating_add(scaled(below[i], 255 - above[3])));
    }
}

#[cfg(feature = "cli")]
pub fn premultiplied([r, g, b, alpha]: [u8; 4]) -> [u8; 4] {
    [scaled(r, alpha), scaled(g, alpha), scaled(b, alpha), alpha]
}
