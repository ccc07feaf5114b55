//! Compares two pictures, forgiving what another rasterizer's anti-aliasing or a shift of one pixel
//! would explain.

use crate::png::PngEncoder;
use crate::{Color, pixels};

/// For each channel, of 255.
const TOLERANCE: i32 = 12;
const MAGENTA: [u8; 4] = [255, 0, 255, 255];

#[derive(Clone, Debug)]
pub struct OpaqueImage {
    pub size: (u32, u32),
    pub pixels: Vec<[u8; 4]>,
}

impl OpaqueImage {
    pub fn over(background: Color, size: (u32, u32), premultiplied: &[u8]) -> Self {
        let [red, green, blue, _] = background.to_rgba();
        let mut pixels = vec![[red, green, blue, 255]; premultiplied.len() / 4];
        pixels::composite(pixels.as_flattened_mut(), premultiplied);
        Self { size, pixels }
    }

    /// A pixel is wrong when, in either picture, it is outside the range of the other's 3 × 3
    /// pixels around it, and the means of the 5 × 5 pixels around it differ too.
    pub fn wrong_pixels(&self, other: &Self) -> Vec<bool> {
        let is_wrong = |index: usize| {
            let is_out_of_range = (0..3).any(|channel| {
                // The plain difference is quick, and settles nearly every pixel.
                let difference = self.pixels[index][channel].abs_diff(other.pixels[index][channel]);
                i32::from(difference) > TOLERANCE
                    && (self.is_outside(other, index, channel)
                        || other.is_outside(self, index, channel))
            });
            is_out_of_range && (0..3).any(|channel| self.mean_differs(other, index, channel))
        };
        (0..self.pixels.len()).map(is_wrong).collect()
    }

    fn is_outside(&self, other: &Self, index: usize, channel: usize) -> bool {
        let value = i32::from(self.pixels[index][channel]);
        other
            .neighbourhood(index, 1, channel)
            .all(|near| value < near - TOLERANCE)
            || other
                .neighbourhood(index, 1, channel)
                .all(|near| value > near + TOLERANCE)
    }

    fn mean_differs(&self, other: &Self, index: usize, channel: usize) -> bool {
        let sum = |image: &Self| image.neighbourhood(index, 2, channel).sum::<i32>();
        (sum(self) - sum(other)).abs() > 5 * 5 * TOLERANCE
    }

    /// One channel of the square around a pixel. The edge of the picture repeats outwards.
    fn neighbourhood(
        &self,
        index: usize,
        radius: i64,
        channel: usize,
    ) -> impl Iterator<Item = i32> {
        let width = i64::from(self.size.0);
        let height = i64::from(self.size.1);
        let value_at = move |x: i64, y: i64| {
            let index = y.clamp(0, height - 1) * width + x.clamp(0, width - 1);
            i32::from(self.pixels[index as usize][channel])
        };

        let x = index as i64 % width;
        let y = index as i64 / width;
        (y - radius..=y + radius)
            .flat_map(move |y| (x - radius..=x + radius).map(move |x| value_at(x, y)))
    }

    /// The picture faded, with the wrong pixels in magenta.
    pub fn marked(&self, wrong: &[bool]) -> Self {
        let faded = |channel: u8| channel / 4 + 190;

        let mut pixels = Vec::with_capacity(self.pixels.len());
        for (&[red, green, blue, _], &is_wrong) in self.pixels.iter().zip(wrong) {
            let right = [faded(red), faded(green), faded(blue), 255];
            pixels.push(if is_wrong { MAGENTA } else { right });
        }
        Self {
            size: self.size,
            pixels,
        }
    }

    pub fn png(&self) -> Vec<u8> {
        let (width, height) = self.size;
        let mut encoder = PngEncoder::new(width as usize, height as usize, false);
        encoder.encode(self.pixels.as_flattened(), false).to_vec()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A black bar over some columns of a white picture of 30 × 10.
    fn bar(columns: std::ops::Range<u32>) -> OpaqueImage {
        let pixel = |index: u32| match columns.contains(&(index % 30)) {
            true => [0, 0, 0, 255],
            false => [255; 4],
        };
        OpaqueImage {
            size: (30, 10),
            pixels: (0..300).map(pixel).collect(),
        }
    }

    #[test]
    fn a_shift_of_one_pixel_is_forgiven_but_not_of_three() {
        let wrong_against = |other: OpaqueImage| {
            bar(10..20)
                .wrong_pixels(&other)
                .into_iter()
                .filter(|wrong| *wrong)
                .count()
        };

        assert_eq!(wrong_against(bar(11..21)), 0);
        // At each edge, three columns of ten rows differ.
        assert_eq!(wrong_against(bar(13..23)), 60);
    }
}
