//! What some options come to for a format, before any document is looked at.

use super::format::Format;
use super::job::EncoderOptions;
use super::options::ExportOptions;
use crate::base::error::{Error, Result};

const RATES: std::ops::RangeInclusive<f64> = 1e-6..=1e6;

pub struct ExportPlan {
    pub encoder: EncoderOptions,
    /// A rate that the format plays.
    pub fps: f64,
    /// Whether each frame has a file of its own.
    pub is_numbered: bool,
    /// Whether the output holds a single frame.
    pub is_one_frame: bool,
}

impl ExportOptions {
    pub(super) fn has_one_frame_a_file(&self, format: Format) -> bool {
        format.is_still() && self.encoder.sheet.is_none()
    }
}

impl ExportPlan {
    /// `is_numbered` is whether each frame may have a file of its own.
    pub fn new(options: &ExportOptions, format: Format, is_numbered: bool) -> Result<Self> {
        let plan = Self {
            is_numbered,
            is_one_frame: options.has_one_frame_a_file(format) && !is_numbered,
            fps: options
                .fps
                .unwrap_or(format.default_fps())
                .min(format.max_fps()),
            encoder: EncoderOptions {
                format,
                ..options.encoder.clone()
            },
        };
        plan.check(options).map_err(Error::argument)?;
        Ok(plan)
    }

    fn check(&self, options: &ExportOptions) -> Result<(), &'static str> {
        let encoder = &self.encoder;
        if !options.fps.is_none_or(|fps| RATES.contains(&fps)) {
            return Err("the frame rate must be from 0.000001 to 1000000");
        }
        if !RATES.contains(&options.speed.abs()) {
            return Err("the speed must be from 0.000001 to 1000000, forwards or backwards");
        }
        if !encoder
            .quality
            .is_none_or(|quality| (1..=100).contains(&quality))
        {
            return Err("the quality must be from 1 to 100");
        }
        if !options
            .shutter_angle
            .is_none_or(|degrees| degrees > 0.0 && degrees <= 360.0)
        {
            return Err("the shutter's angle must be above 0 and at most 360 degrees");
        }
        if !encoder.matte.is_opaque() {
            return Err("the matte must be opaque");
        }
        if encoder.sheet.is_some() && encoder.format != Format::Png {
            return Err("a sheet is written as .png");
        }
        if options.max_bytes.is_some() && !encoder.format.is_animated_image() {
            return Err("`max_bytes` is for .gif, .webp and .apng");
        }

        let sets_a_range = options.start.is_some() || options.duration.is_some();
        if !options.times.is_empty() && (sets_a_range || options.speed != 1.0 || options.bounces) {
            return Err(
                "`times` gives exact moments, so it takes no start, duration, speed or bounce",
            );
        }

        let frame_count = options
            .frames
            .as_ref()
            .map_or(1, |frames| frames.end.saturating_sub(frames.start));
        let asks_for_several =
            options.times.len() > 1 || options.duration.is_some() || frame_count > 1;
        if self.is_one_frame && asks_for_several {
            return Err(
                "the output holds one frame; put %d in its path for several, or write .gif, .apng or .webp",
            );
        }
        Ok(())
    }
}
