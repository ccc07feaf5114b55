//! The colour that stands in for a page, in formats with no translucency.

use crate::paint::pixels;
use crate::{Color, Frame};

/// A frame as opaque RGBA.
pub fn over_matte(frame: &Frame, matte: Color) -> Vec<u8> {
    let mut opaque = vec![matte.to_rgba(); frame.premultiplied().len() / 4].into_flattened();
    pixels::composite(&mut opaque, frame.premultiplied());
    opaque
}

/// One premultiplied pixel over the matte.
pub fn pixel_over_matte(pixel: [u8; 4], matte: Color) -> [u8; 4] {
    let behind = matte
        .to_rgba()
        .map(|channel| pixels::scaled(channel, 255 - pixel[3]));
    std::array::from_fn(|channel| pixel[channel].saturating_add(behind[channel]))
}
