//! Arithmetic on single pixels.

use crate::{Color, composite};

/// A value times a share of 255, rounded.
pub fn scaled(value: u8, share: u8) -> u8 {
    ((u16::from(value) * u16::from(share) + 127) / 255) as u8
}

/// Draws a colour over a premultiplied pixel.
pub fn tint(pixel: &mut [u8; 4], color: Color) {
    let [red, green, blue, alpha] = color.to_rgba();
    composite(
        pixel,
        &[red, green, blue, u8::MAX].map(|channel| scaled(channel, alpha)),
    );
}
