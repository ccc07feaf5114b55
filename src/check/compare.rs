//! Compares two pictures, forgiving what another rasterizer's anti-aliasing or a shift of one pixel would explain.

use crate::png::Encoder;
use crate::{Color, pixels};

/// For each channel, of 255.
const TOLERANCE: i32 = 12;

/// An opaque picture.
#[derive(Clone, Debug)]
pub struct Picture {
    pub size: (u32, u32),
    pub pixels: Vec<[u8; 4]>,
}

impl Picture {
    pub fn over(background: Color, size: (u32, u32), premultiplied: &[u8]) -> Self {
        let [r, g, b, _] = background.to_rgba();
        let mut pixels = vec![[r, g, b, 255]; premultiplied.len() / 4];
        pixels::composite(pixels.as_flattened_mut(), premultiplied);
        Self { size, pixels }
    }

    /// A pixel is wrong when, in either picture, it is outside the range of the other's 3×3 pixels around it, and the
    /// means of the 5×5 pixels around it differ too.
    pub fn wrong_pixels(&self, other: &Self) -> Vec<bool> {
        let wrong = |index: usize| {
            let (a, b) = (self.pixels[index], other.pixels[index]);
            let differs = |channel: usize| i32::from(a[channel].abs_diff(b[channel])) > TOLERANCE;
            let outside = |pixel: [u8; 4], picture: &Self, channel: usize| {
                let (value, around) = (i32::from(pixel[channel]), || picture.around(index, 1, channel));
                around().all(|near| value < near - TOLERANCE) || around().all(|near| value > near + TOLERANCE)
            };
            let drift = |channel: usize| {
                self.around(index, 2, channel).sum::<i32>() - other.around(index, 2, channel).sum::<i32>()
            };
            (0..3).any(|channel| differs(channel) && (outside(a, other, channel) || outside(b, self, channel)))
                && (0..3).any(|channel| drift(channel).abs() > 25 * TOLERANCE)
        };
        (0..self.pixels.len()).map(wrong).collect()
    }

    /// One channel of the square around a pixel. The edge of the picture repeats outwards.
    fn around(&self, index: usize, radius: i64, channel: usize) -> impl Iterator<Item = i32> {
        let (width, height) = (i64::from(self.size.0), i64::from(self.size.1));
        let (x, y) = (index as i64 % width, index as i64 / width);
        let at = move |x: i64, y: i64| {
            i32::from(self.pixels[(y.clamp(0, height - 1) * width + x.clamp(0, width - 1)) as usize][channel])
        };
        (y - radius..=y + radius).flat_map(move |y| (x - radius..=x + radius).map(move |x| at(x, y)))
    }

    /// The picture faded, with the wrong pixels in magenta.
    pub fn marked(&self, wrong: &[bool]) -> Self {
        let mark = |(&[r, g, b, _], &wrong): (&[u8; 4], &bool)| {
            if wrong { [255, 0, 255, 255] } else { [r / 4 + 190, g / 4 + 190, b / 4 + 190, 255] }
        };
        Self { size: self.size, pixels: self.pixels.iter().zip(wrong).map(mark).collect() }
    }

    pub fn png(&self) -> Vec<u8> {
        Encoder::new(self.size.0 as usize, self.size.1 as usize, false).encode(self.pixels.as_flattened()).to_vec()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bar(from: u32, to: u32) -> Picture {
        let pixel = |index: u32| if (from..to).contains(&(index % 30)) { [0, 0, 0, 255] } else { [255; 4] };
        Picture { size: (30, 10), pixels: (0..300).map(pixel).collect() }
    }

    #[test]
    fn a_shift_of_one_pixel_is_forgiven_but_not_of_three() {
        let wrong = |other: Picture| bar(10, 20).wrong_pixels(&other).iter().filter(|wrong| **wrong).count();
        assert_eq!(wrong(bar(11, 21)), 0);
        // At each edge, three columns of ten rows differ.
        assert_eq!(wrong(bar(13, 23)), 60);
    }
}
