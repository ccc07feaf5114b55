//! GIF, APNG and WebP files that have several frames.

use std::io::Cursor;
use std::sync::Arc;

use image::codecs::gif::GifDecoder;
use image::codecs::png::PngDecoder;
use image::codecs::webp::WebPDecoder;
use image::metadata::LoopCount;
use image::{AnimationDecoder, Frames, ImageFormat};

use super::bitmap::Bitmap;
use crate::base::deadline::Deadline;
use crate::base::error::Result;
use crate::base::limits;
use crate::timing::{End, Retiming, Sampled, Time, Validity};

/// Browsers show a frame that asks for no more than the first of these for the second, in seconds.
const TOO_SHORT_DELAY: f64 = 0.010;
const DEFAULT_DELAY: f64 = 0.100;

/// A frame of such a file builds on those before it. So each is put together once, and kept
/// compressed as a bitmap of its own, which any time can then be drawn from.
pub struct AnimatedBitmap {
    /// Each with the time at which it ends. There are at least two.
    frames: Vec<(Time, Arc<Bitmap>)>,
    /// `None` is for ever.
    pub plays: Option<u64>,
}

impl AnimatedBitmap {
    /// `None` if the file has only one frame. A damaged frame ends it early, as in browsers.
    /// `total_bytes` is increased by what the frames take to decode.
    pub fn read(
        file: &Bitmap,
        total_bytes: &mut usize,
        deadline: Deadline,
    ) -> Result<Option<Self>> {
        let Some((decoded, loop_count)) = frames_of(file) else {
            return Ok(None);
        };

        let mut decoded = decoded.map_while(|frame| frame.ok());
        let (Some(first), Some(second)) = (decoded.next(), decoded.next()) else {
            return Ok(None);
        };

        let mut frames = Vec::new();
        let mut end = Time::ZERO;
        for frame in [first, second].into_iter().chain(decoded) {
            *total_bytes += frame.buffer().len() + limits::BYTES_PER_FRAME;
            limits::ANIMATED_IMAGE_BYTES.check(*total_bytes)?;
            deadline.check()?;

            let (milliseconds, divisor) = frame.delay().numer_denom_ms();
            let delay = f64::from(milliseconds) / f64::from(divisor) / 1000.0;
            end = end
                + Time::from_secs(if delay > TOO_SHORT_DELAY {
                    delay
                } else {
                    DEFAULT_DELAY
                });
            frames.push((end, Arc::new(file.frame(frame.into_buffer())?)));
        }

        let plays = match (file.format, loop_count) {
            (ImageFormat::Gif, _) => gif_plays(&file.bytes),
            (_, LoopCount::Finite(count)) => Some(count.get().into()),
            (_, LoopCount::Infinite) => None,
        };
        Ok(Some(Self { frames, plays }))
    }

    pub fn first_frame(&self) -> &Arc<Bitmap> {
        &self.frames[0].1
    }

    /// The length of one play.
    pub fn duration(&self) -> Time {
        self.frames[self.frames.len() - 1].0
    }

    pub fn frame_at(&self, now: Time, retiming: &Retiming) -> Sampled<&Arc<Bitmap>> {
        let loop_period = || self.plays.is_none().then(|| self.duration());
        retiming.sample(now, loop_period, |now| self.frame_at_own_time(now))
    }

    fn frame_at_own_time(&self, now: Time) -> Sampled<&Arc<Bitmap>> {
        let (play, into) = now.max(Time::ZERO).periods(self.duration());
        if self.plays.is_some_and(|plays| play >= plays) {
            return Validity::holding(now, End::Indefinite)
                .with(&self.frames[self.frames.len() - 1].1);
        }

        let (end, bitmap) = &self.frames[self.frames.partition_point(|(end, _)| *end <= into)];
        Validity::holding(now, End::At(self.duration().times(play) + *end)).with(bitmap)
    }
}

fn frames_of(file: &Bitmap) -> Option<(Frames<'_>, LoopCount)> {
    fn open<'a>(decoder: impl AnimationDecoder<'a>) -> (Frames<'a>, LoopCount) {
        let loop_count = decoder.loop_count();
        (decoder.into_frames(), loop_count)
    }

    let reader = Cursor::new(&file.bytes);
    match file.format {
        ImageFormat::Gif => GifDecoder::new(reader).ok().map(open),
        ImageFormat::Png => {
            let decoder = PngDecoder::new(reader).ok()?;
            decoder
                .is_apng()
                .ok()?
                .then(|| decoder.apng().ok().map(open))?
        }
        ImageFormat::WebP => WebPDecoder::new(reader)
            .ok()
            .filter(WebPDecoder::has_animation)
            .map(open),
        _ => None,
    }
}

/// A GIF counts the plays after the first, and plays once if it does not say. The image crate takes
/// that for ever.
fn gif_plays(bytes: &[u8]) -> Option<u64> {
    let decoder = gif::DecodeOptions::new().read_info(bytes);
    match decoder.map(|decoder| decoder.repeat()) {
        Ok(gif::Repeat::Infinite) => None,
        Ok(gif::Repeat::Finite(repeats)) => Some(u64::from(repeats) + 1),
        Err(_) => Some(1),
    }
}
