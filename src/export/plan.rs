//! What some options come to for a path, before any document is looked at.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use super::format::Format;
use super::job::EncoderOptions;
use super::options::ExportOptions;
use super::pattern::PathPattern;
use crate::error::{Error, Result};
use crate::output::Destination;

const RATES: std::ops::RangeInclusive<f64> = 1e-6..=1e6;

pub struct ExportPlan {
    pub pattern: PathPattern,
    pub encoder: EncoderOptions,
    /// A rate that the format plays.
    pub fps: f64,
    /// Whether the output holds a single frame.
    pub is_one_frame: bool,
}

impl ExportOptions {
    /// The file that saving to a path would write, or the first of them. It fails if these options
    /// make no sense for that path, whatever the document.
    pub fn first_file(&self, path: impl AsRef<Path>) -> Result<PathBuf> {
        let plan = ExportPlan::new(self, path.as_ref(), "".as_ref())?;
        Ok(match plan.pattern.destination(0) {
            Destination::Path(path) => path,
            Destination::StandardOutput => "-".into(),
        })
    }
}

impl ExportPlan {
    /// `stem` is that of the document's file.
    pub fn new(options: &ExportOptions, path: &Path, stem: &OsStr) -> Result<Self> {
        let is_standard_output = path == Path::new("-");
        let implied = if is_standard_output {
            Some(Format::Rgba)
        } else {
            Format::of(path)
        };
        let Some(format) = options.format.or(implied) else {
            return Err(Error::argument(format!(
                "{} does not end in .png, .jpg, .svg, .gif, .apng, .webp, .mp4, .webm or .mov; name \
                 one with --format",
                path.display()
            )));
        };

        let one_frame_a_file = format.is_still() && options.encoder.sheet.is_none();
        let pattern = if is_standard_output {
            PathPattern::Fixed(Destination::StandardOutput)
        } else {
            PathPattern::new(
                path,
                options.name.as_deref().unwrap_or(stem),
                one_frame_a_file,
            )
        };

        let plan = Self {
            is_one_frame: one_frame_a_file && !pattern.is_numbered(),
            pattern,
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
            return Err("--max-bytes is for .gif, .webp and .apng");
        }

        let sets_a_range = options.start.is_some() || options.duration.is_some();
        if !options.times.is_empty() && (sets_a_range || options.speed != 1.0 || options.bounces) {
            return Err(
                "--time gives exact moments, so it takes no start, duration, speed or bounce",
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
                "OUT holds one frame; put %d in it for several, or write .gif, .apng or .webp",
            );
        }
        Ok(())
    }
}
