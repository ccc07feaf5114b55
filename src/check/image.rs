//! Compares two pictures of one size.

use crate::paint::pixels;
use crate::paint::png::PngEncoder;
use crate::{Color, Frame};

const MAGENTA: [u8; 4] = [255, 0, 255, 255];
const WHITE: Color = Color::rgba(255, 255, 255, 255);

/// How two pixels may differ and still count as the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tolerance {
    /// Each channel, by this many levels of 255.
    Levels(u8),
    /// Colours by a few levels, and edges by about half a pixel.
    AntiAliasing,
    /// Colours by 12 levels, and edges by a whole pixel.
    OtherRasterizer,
}

/// A picture that owns its pixels, to be compared with another.
#[derive(Clone, Debug)]
pub struct ComparedImage {
    pub(super) size: (u32, u32),
    /// Premultiplied.
    pub(super) pixels: Vec<[u8; 4]>,
}

impl Tolerance {
    pub(super) const EXACT: Self = Self::Levels(0);

    /// A smaller difference is always forgiven.
    fn levels(self) -> u8 {
        match self {
            Self::Levels(levels) => levels,
            Self::AntiAliasing => 4,
            Self::OtherRasterizer => 12,
        }
    }
}

impl ComparedImage {
    /// A copy of a frame.
    pub fn of(frame: &Frame) -> Self {
        Self::new(frame.size(), frame.premultiplied())
    }

    /// The width and the height in pixels.
    pub fn size(&self) -> (u32, u32) {
        self.size
    }

    /// RGBA with premultiplied alpha, row by row from the top.
    pub fn pixels(&self) -> &[[u8; 4]] {
        &self.pixels
    }

    /// This picture faded, with magenta where another is wrong. If the two have different sizes,
    /// that is everywhere.
    pub fn difference(&self, other: &Self, tolerance: Tolerance) -> Self {
        if self.size != other.size {
            return self.marked(&vec![true; self.pixels.len()]);
        }
        self.marked(&self.wrong_pixels(other, tolerance))
    }

    pub(super) fn new(size: (u32, u32), premultiplied: &[u8]) -> Self {
        Self {
            size,
            pixels: premultiplied.as_chunks().0.to_vec(),
        }
    }

    /// Reads an image file, which must have a size.
    pub(super) fn decode(bytes: &[u8], size: (u32, u32)) -> Result<Self, String> {
        let image = image::load_from_memory(bytes).map_err(|cause| cause.to_string())?;
        let image = image.into_rgba8();

        let (width, height) = image.dimensions();
        if (width, height) != size {
            return Err(format!(
                "it is {width}x{height}, but the case is {}x{}",
                size.0, size.1
            ));
        }

        let pixels = image.pixels().map(|pixel| pixels::premultiplied(pixel.0));
        Ok(Self {
            size,
            pixels: pixels.collect(),
        })
    }

    /// The background is taken to be opaque.
    pub(super) fn over(&self, background: Color) -> Self {
        let [red, green, blue, _] = background.to_rgba();
        let mut pixels = vec![[red, green, blue, 255]; self.pixels.len()];
        pixels::composite(pixels.as_flattened_mut(), self.pixels.as_flattened());
        Self {
            size: self.size,
            pixels,
        }
    }

    /// The colour must be opaque.
    pub(super) fn fill(&mut self, area: kurbo::Rect, color: Color) {
        let width = self.size.0 as usize;
        for (index, pixel) in self.pixels.iter_mut().enumerate() {
            if area.contains(((index % width) as f64, (index / width) as f64)) {
                *pixel = color.to_rgba();
            }
        }
    }

    pub(super) fn differs(&self, other: &Self, tolerance: Tolerance) -> bool {
        self.pixels != other.pixels
            && (0..self.pixels.len()).any(|index| self.is_wrong(other, index, tolerance))
    }

    pub(super) fn wrong_pixels(&self, other: &Self, tolerance: Tolerance) -> Vec<bool> {
        (0..self.pixels.len())
            .map(|index| self.is_wrong(other, index, tolerance))
            .collect()
    }

    /// The sum of the differences of all channels.
    pub(super) fn distance(&self, other: &Self) -> u64 {
        let pairs = self
            .pixels
            .as_flattened()
            .iter()
            .zip(other.pixels.as_flattened());
        pairs.map(|(a, b)| u64::from(a.abs_diff(*b))).sum()
    }

    /// Where edges may move, a pixel is wrong when, in either picture, it is outside the range of
    /// the other's 3 × 3 pixels around it, and the means of the 5 × 5 pixels around it differ too.
    fn is_wrong(&self, other: &Self, index: usize, tolerance: Tolerance) -> bool {
        /// An edge between black and white that moves by a whole pixel changes that mean by 51.
        const MOVED_EDGE: i32 = 32;

        // The plain difference is quick, and settles nearly every pixel.
        let levels = tolerance.levels();
        let [own, others] = [self.pixels[index], other.pixels[index]];
        let is_apart = |channel: &usize| own[*channel].abs_diff(others[*channel]) > levels;
        if own == others || !(0..4).any(|channel| is_apart(&channel)) {
            return false;
        }

        let levels = i32::from(levels);
        let is_out_of_range = || {
            (0..4).filter(is_apart).any(|channel| {
                self.is_outside(other, index, channel, levels)
                    || other.is_outside(self, index, channel, levels)
            })
        };
        let mean_differs =
            |levels| (0..4).any(|channel| self.mean_differs(other, index, channel, levels));

        match tolerance {
            Tolerance::Levels(_) => true,
            Tolerance::AntiAliasing => {
                let has_changed =
                    mean_differs(levels) && (is_out_of_range() || mean_differs(MOVED_EDGE));
                (has_changed || self.is_on_new_line(other, index, levels))
                    && !self.is_edge_along_border(other, index)
            }
            Tolerance::OtherRasterizer => is_out_of_range() && mean_differs(levels),
        }
    }

    /// A faint line hardly changes a mean. But where one picture is flat, it has no edge that could
    /// have moved.
    fn is_on_new_line(&self, other: &Self, index: usize, levels: i32) -> bool {
        let is_flat = |image: &Self, channel: usize| {
            let value = i32::from(image.pixels[index][channel]);
            image
                .neighbourhood(index, 2, channel)
                .all(|near| near == value)
        };
        let is_either_flat = [self, other]
            .iter()
            .any(|image| (0..4).all(|channel| is_flat(image, channel)));

        // A line has five pixels in the square.
        let has_line = |channel| self.sum_difference(other, index, channel) > 5 * 2 * levels;
        is_either_flat && (0..4).any(has_line)
    }

    /// An edge in the outermost pixels has none beyond it to be compared with. It has moved if one
    /// picture shows a little more there of what both have further in.
    fn is_edge_along_border(&self, other: &Self, index: usize) -> bool {
        const HALF_A_PIXEL: u8 = 128;
        /// Over an opaque background, a moved edge looks like a faint frame, so it gets less.
        const TWENTIETH_OF_A_PIXEL: u8 = 12;

        let [width, height] = [self.size.0, self.size.1].map(|side| side as usize);
        let [column, row] = [index % width, index / width];
        if column != 0 && column != width - 1 && row != 0 && row != height - 1 {
            return false;
        }

        let (fuller, emptier) = if self.pixels[index][3] > other.pixels[index][3] {
            (self, other)
        } else {
            (other, self)
        };
        let [full, empty] = [fuller.pixels[index], emptier.pixels[index]];
        let is_within = |a: [u8; 4], b: [u8; 4], levels: u8| {
            (0..4).all(|channel| a[channel].abs_diff(b[channel]) <= levels)
        };

        let fade =
            |channel: u8| u32::from(channel) * u32::from(empty[3]) / u32::from(full[3].max(1));
        let is_same_colour = is_within(
            full.map(|channel| fade(channel) as u8),
            empty,
            TWENTIETH_OF_A_PIXEL,
        );
        let is_full_further_in = emptier
            .neighbourhood(index, 1, 3)
            .any(|alpha| alpha >= i32::from(full[3]));
        is_same_colour && is_full_further_in && is_within(full, empty, HALF_A_PIXEL)
    }

    fn is_outside(&self, other: &Self, index: usize, channel: usize, levels: i32) -> bool {
        let value = i32::from(self.pixels[index][channel]);
        let around = || other.neighbourhood(index, 1, channel);
        around().all(|near| value < near - levels) || around().all(|near| value > near + levels)
    }

    fn mean_differs(&self, other: &Self, index: usize, channel: usize, levels: i32) -> bool {
        self.sum_difference(other, index, channel) > 5 * 5 * levels
    }

    /// Over the 5 × 5 pixels around one.
    fn sum_difference(&self, other: &Self, index: usize, channel: usize) -> i32 {
        let sum = |image: &Self| image.neighbourhood(index, 2, channel).sum::<i32>();
        (sum(self) - sum(other)).abs()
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
    pub(super) fn marked(&self, wrong: &[bool]) -> Self {
        let faded = |channel: u8| channel / 4 + 190;

        let mut marked = self.over(WHITE);
        for (pixel, &is_wrong) in marked.pixels.iter_mut().zip(wrong) {
            let [red, green, blue, alpha] = *pixel;
            let right = [faded(red), faded(green), faded(blue), alpha];
            *pixel = if is_wrong { MAGENTA } else { right };
        }
        marked
    }

    pub(super) fn png(&self) -> Vec<u8> {
        let (width, height) = self.size;
        let has_alpha = self.pixels.iter().any(|[.., alpha]| *alpha < u8::MAX);
        let mut encoder = PngEncoder::new(width as usize, height as usize, has_alpha);
        encoder.encode(self.pixels.as_flattened(), false).to_vec()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A bar over some of the 30 columns of a white picture, which has 10 rows.
    fn bar(left: f64, right: f64, shade: u8) -> ComparedImage {
        let pixel = |index: u32| {
            let x = f64::from(index % 30);
            let coverage = (right.min(x + 1.0) - left.max(x)).max(0.0);
            let grey = (255.0 - coverage * f64::from(255 - shade)) as u8;
            [grey, grey, grey, 255]
        };
        ComparedImage {
            size: (30, 10),
            pixels: (0..300).map(pixel).collect(),
        }
    }

    fn wrong_count(other: ComparedImage, tolerance: Tolerance) -> usize {
        let wrong = bar(10.0, 20.0, 0).wrong_pixels(&other, tolerance);
        wrong.into_iter().filter(|wrong| *wrong).count()
    }

    #[test]
    fn another_rasterizer_may_shift_by_one_pixel_but_not_by_three() {
        assert_eq!(
            wrong_count(bar(11.0, 21.0, 12), Tolerance::OtherRasterizer),
            0
        );
        // At each edge, three columns of ten rows differ.
        assert_eq!(
            wrong_count(bar(13.0, 23.0, 0), Tolerance::OtherRasterizer),
            60
        );
    }

    #[test]
    fn anti_aliasing_explains_half_a_pixel_and_no_other_colour() {
        assert_eq!(wrong_count(bar(10.5, 20.5, 0), Tolerance::AntiAliasing), 0);
        assert_eq!(wrong_count(bar(11.0, 21.0, 0), Tolerance::AntiAliasing), 20);
        assert_eq!(
            wrong_count(bar(10.0, 20.0, 20), Tolerance::AntiAliasing),
            100
        );
    }

    #[test]
    fn levels_forgive_just_so_many() {
        assert_eq!(wrong_count(bar(10.0, 20.0, 3), Tolerance::Levels(3)), 0);
        assert_eq!(wrong_count(bar(10.0, 20.0, 4), Tolerance::Levels(3)), 100);
    }
}
