//! A frame as runs of one colour. Vector art is a small part of its size that way, and a colour
//! need be looked up only once for each run.

use crate::Color;
use crate::export::job::MatteUse;
use crate::export::matte::pixel_over_matte;

/// A frame has a translucent area if it has this many pixels that are in one.
const MIN_AREA_PIXELS: usize = 8;

/// Each colour is opaque, or clear and all zero.
pub struct ColorRuns {
    colors: Vec<[u8; 4]>,
    lengths: Vec<u8>,
    pub pixel_count: usize,
    pub matte_use: MatteUse,
}

impl ColorRuns {
    /// Takes premultiplied RGBA. A GIF has no translucency, so that is blended with `matte`.
    pub fn new(premultiplied: &[u8], width: usize, matte: Color) -> Self {
        let all = premultiplied.as_chunks::<4>().0;
        let mut runs = Self {
            colors: Vec::new(),
            lengths: Vec::new(),
            pixel_count: all.len(),
            matte_use: MatteUse::Nothing,
        };

        let mut area_pixels = 0;
        let mut start = 0;
        while let Some(&pixel) = all.get(start) {
            let length = run_length(&all[start..all.len().min(start + usize::from(u8::MAX))]);

            if matches!(pixel, [.., 1..=254]) {
                runs.matte_use = MatteUse::Edges;
                if area_pixels < MIN_AREA_PIXELS
                    && is_in_translucent_area(all, width, start + length / 2)
                {
                    area_pixels += length;
                }
                runs.colors.push(pixel_over_matte(pixel, matte));
            } else {
                runs.colors.push(pixel);
            }
            runs.lengths.push(length as u8);
            start += length;
        }

        if area_pixels >= MIN_AREA_PIXELS {
            runs.matte_use = MatteUse::Areas;
        }
        runs.colors.shrink_to_fit();
        runs.lengths.shrink_to_fit();
        runs
    }

    /// Each colour, and how many pixels have it.
    pub fn iter(&self) -> impl Iterator<Item = ([u8; 4], usize)> {
        let lengths = self.lengths.iter().map(|&length| usize::from(length));
        self.colors.iter().copied().zip(lengths)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.colors.as_slice()) + self.lengths.len()
    }
}

/// Whether the nine pixels around one are about equally translucent. Those of a smoothed edge, or
/// of a thin line, are not.
fn is_in_translucent_area(pixels: &[[u8; 4]], width: usize, index: usize) -> bool {
    /// Blending makes no difference that can be seen to pixels which are all but clear or opaque.
    const ALPHAS: std::ops::RangeInclusive<u8> = 16..=239;
    const SIMILAR: u8 = 24;

    let alpha = pixels[index][3];
    let is_similar =
        |pixel: &[u8; 4]| ALPHAS.contains(&pixel[3]) && pixel[3].abs_diff(alpha) <= SIMILAR;
    let Some(corner) = index.checked_sub(width + 1) else {
        return false;
    };

    (0..3).all(|row| {
        let three = pixels.get(corner + row * width..corner + row * width + 3);
        three.is_some_and(|three| three.iter().all(is_similar))
    })
}

/// How many items at the start of a list are equal.
#[inline]
pub fn run_length<T: Copy + PartialEq>(items: &[T]) -> usize {
    const STEP: usize = 16;

    let &[first, second, ..] = items else {
        return items.len();
    };
    if first != second {
        return 1;
    }

    let same = [first; STEP];
    let steps = items.as_chunks::<STEP>().0.iter();
    let length = STEP * steps.take_while(|step| **step == same).count();
    length
        + items[length..]
            .iter()
            .take_while(|item| **item == first)
            .count()
}
