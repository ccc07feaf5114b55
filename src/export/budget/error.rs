//! Measures how far an encoded animation is from the one that was asked for.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::io::Cursor;

use image::codecs::gif::GifDecoder;
use image::codecs::png::PngDecoder;
use image::codecs::webp::WebPDecoder;
use image::imageops::{self, FilterType};
use image::{AnimationDecoder, Frames, ImageResult, RgbaImage};

use crate::base::error::{Error, Result};
use crate::export::attempt::Attempt;
use crate::export::format::Format;
use crate::export::matte::pixel_over_matte;
use crate::export::sequence::Sequence;
use crate::paint::pixels;
use crate::player::frame_source::FrameSource;
use crate::{Color, Time};

/// The pictures are compared at so many moments.
const MOMENTS: usize = 12;

/// Multiples of this, less their whole part, never fall in with the period of a loop.
const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;

/// A frame that is a little late is wrong by whole edges, but the eye follows the motion and sees
/// far less of that than of a blurred edge or a false colour.
const WEIGHT_OF_LATENESS: f64 = 0.05;

/// No more than this many bytes of the true frames are kept.
const KEPT_BYTES: usize = 256 << 20;

pub struct ErrorMeter {
    /// The source that draws the animation that was asked for.
    source: Box<dyn FrameSource>,
    sequence: Sequence,
    /// A GIF cannot help blending with this, so both pictures are compared over it.
    matte: Option<Color>,
    /// The true frames by their times, which most attempts share. None is ever stale, and all are
    /// dropped once there are too many.
    true_frames: BTreeMap<Time, Vec<[u8; 4]>>,
}

impl ErrorMeter {
    pub fn new(first: &Attempt) -> Result<Self> {
        Ok(Self {
            source: first.sources().source()?,
            sequence: first.sequence()?,
            matte: (first.encoder.format == Format::Gif).then_some(first.encoder.matte),
            true_frames: BTreeMap::new(),
        })
    }

    /// The mean squared error of an attempt's file, when that is shown at the size that was asked for.
    pub fn measure(&mut self, attempt: &Attempt, file: &[u8]) -> Result<f64> {
        let sequence = attempt.sequence()?;
        let mut shares: Vec<f64> = (1..=MOMENTS)
            .map(|index| (index as f64 * GOLDEN_RATIO).fract())
            .collect();
        shares.sort_by(f64::total_cmp);

        let mut decoded = DecodedFrames::new(attempt.encoder.format, file).map_err(undecodable)?;
        let mut total = 0.0;
        for share in shares {
            let elapsed = self.sequence.duration().scaled(share);
            let due = self.sequence.time(self.sequence.number_at(elapsed));
            let number = sequence.number_at(elapsed);
            let shown = sequence.time(number);

            let picture = decoded
                .at(sequence.shown_at(number, 1000.0))
                .map_err(undecodable)?;
            let picture = self.at_full_size(picture);
            self.draw([shown, due])?;

            let [shown, due] = [shown, due].map(|time| &self.true_frames[&time]);
            total +=
                squared_error(&picture, shown) + WEIGHT_OF_LATENESS * squared_error(shown, due);
        }
        Ok(total / MOMENTS as f64)
    }

    fn draw(&mut self, times: [Time; 2]) -> Result<()> {
        let bytes: usize = self
            .true_frames
            .values()
            .map(|frame| size_of_val(&frame[..]))
            .sum();
        if bytes > KEPT_BYTES {
            self.true_frames.clear();
        }

        for time in times {
            if let Entry::Vacant(entry) = self.true_frames.entry(time) {
                entry.insert(as_seen(
                    self.source.render(time)?.premultiplied(),
                    self.matte,
                ));
            }
        }
        Ok(())
    }

    fn at_full_size(&self, straight: &RgbaImage) -> Vec<[u8; 4]> {
        let mut picture = straight.clone();
        for pixel in picture.pixels_mut() {
            pixel.0 = pixels::premultiplied(pixel.0);
        }

        let (width, height) = self.source.size();
        if picture.dimensions() != (width, height) {
            picture = imageops::resize(&picture, width, height, FilterType::CatmullRom);
        }
        as_seen(&picture, self.matte)
    }
}

/// Goes forwards through the frames of a file.
struct DecodedFrames<'a> {
    frames: Frames<'a>,
    current: RgbaImage,
    /// When the current frame goes off, in milliseconds.
    until: u64,
}

impl<'a> DecodedFrames<'a> {
    fn new(format: Format, file: &'a [u8]) -> ImageResult<Self> {
        let reader = Cursor::new(file);
        Ok(Self {
            frames: match format {
                Format::Gif => GifDecoder::new(reader)?.into_frames(),
                Format::Webp => WebPDecoder::new(reader)?.into_frames(),
                _ => PngDecoder::new(reader)?.apng()?.into_frames(),
            },
            current: RgbaImage::default(),
            until: 0,
        })
    }

    /// The frame that comes on at some milliseconds.
    fn at(&mut self, milliseconds: u64) -> ImageResult<&RgbaImage> {
        /// A GIF rounds that by up to half of its unit.
        const ROUNDING: u64 = 5;

        while self.until <= milliseconds + ROUNDING
            && let Some(frame) = self.frames.next().transpose()?
        {
            let (numerator, denominator) = frame.delay().numer_denom_ms();
            self.until += u64::from(numerator / denominator);
            self.current = frame.into_buffer();
        }
        Ok(&self.current)
    }
}

fn as_seen(premultiplied: &[u8], matte: Option<Color>) -> Vec<[u8; 4]> {
    let pixels = premultiplied.as_chunks().0.iter();
    pixels
        .map(|&pixel| matte.map_or(pixel, |matte| pixel_over_matte(pixel, matte)))
        .collect()
}

/// The mean over all channels.
fn squared_error(a: &[[u8; 4]], b: &[[u8; 4]]) -> f64 {
    let (a, b) = (a.as_flattened(), b.as_flattened());
    let sum: u64 = a
        .iter()
        .zip(b)
        .map(|(a, b)| u64::from(a.abs_diff(*b)).pow(2))
        .sum();
    sum as f64 / a.len() as f64
}

fn undecodable(cause: image::ImageError) -> Error {
    Error::argument(format!(
        "cannot read the animation back to measure it: {cause}"
    ))
}
