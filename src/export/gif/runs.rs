//! A frame as runs of one colour. Vector art is a small part of its size that way, and a colour
//! need be looked up only once for each run.

use crate::{Color, pixels};

/// Each colour is opaque, or clear and all zero.
pub struct ColorRuns {
    colors: Vec<[u8; 4]>,
    lengths: Vec<u8>,
    pub pixel_count: usize,
    /// Whether any pixel was translucent.
    pub used_matte: bool,
}

impl ColorRuns {
    /// Takes premultiplied RGBA. A GIF has no translucency, so that is blended with `matte`.
    pub fn new(premultiplied: &[u8], matte: Color) -> Self {
        let mut rest = premultiplied.as_chunks::<4>().0;
        let mut runs = Self {
            colors: Vec::new(),
            lengths: Vec::new(),
            pixel_count: rest.len(),
            used_matte: false,
        };

        while let Some(&pixel) = rest.first() {
            let length = run_length(&rest[..rest.len().min(u8::MAX.into())]);
            rest = &rest[length..];

            let is_translucent = matches!(pixel, [.., 1..=254]);
            runs.used_matte |= is_translucent;
            runs.colors.push(if is_translucent {
                over(pixel, matte)
            } else {
                pixel
            });
            runs.lengths.push(length as u8);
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

fn over(pixel: [u8; 4], matte: Color) -> [u8; 4] {
    let behind = matte
        .to_rgba()
        .map(|channel| pixels::scaled(channel, 255 - pixel[3]));
    std::array::from_fn(|channel| pixel[channel].saturating_add(behind[channel]))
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
