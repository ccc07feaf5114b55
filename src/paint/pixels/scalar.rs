//! One pixel at a time.

/// 255 over each alpha, with 16 bits of fraction.
const RECIPROCALS: [u32; 256] = {
    let (mut table, mut alpha) = ([0; 256], 1);
    while alpha < 256 {
        table[alpha] = (255_u32 << 16).div_ceil(alpha as u32);
        alpha += 1;
    }
    table
};

/// The luminance of red, green and blue, out of 256.
pub const LUMINANCE: [u8; 3] = [54, 183, 19];

/// A premultiplied pixel with straight alpha.
#[inline(always)]
pub fn straight([r, g, b, alpha]: [u8; 4]) -> [u8; 4] {
    let factor = RECIPROCALS[usize::from(alpha)];
    let divided = |channel: u8| ((u32::from(channel) * factor + 0x8000) >> 16).min(255) as u8;
    [divided(r), divided(g), divided(b), alpha]
}

/// The luminance of a pixel. If the pixel is premultiplied, the result has the alpha in it already.
pub fn luminance(pixel: [u8; 4]) -> u8 {
    let mut sum = 128;
    for (channel, weight) in pixel.into_iter().zip(LUMINANCE) {
        sum += u16::from(channel) * u16::from(weight);
    }
    (sum >> 8) as u8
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

#[cfg(any(feature = "diff", feature = "encode"))]
pub fn premultiplied([r, g, b, alpha]: [u8; 4]) -> [u8; 4] {
    [scaled(r, alpha), scaled(g, alpha), scaled(b, alpha), alpha]
}
