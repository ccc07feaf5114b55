//! What the arguments of `svgplay render` come to, before any file is read.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use crate::cli::arguments::RenderArguments;
use crate::cli::input::is_standard_stream;
use crate::document::split_fragment;
use crate::export::{EncoderOptions, Format, PathPattern};
use crate::output::Destination;

pub struct Plan {
    pub conversions: Vec<Conversion>,
    pub encoder: EncoderOptions,
    /// A rate that the format plays.
    pub fps: f64,
    /// Whether each output holds a single frame.
    pub is_one_frame: bool,
}

#[derive(Clone)]
pub struct Conversion {
    pub input: PathBuf,
    pub output: PathPattern,
}

impl Plan {
    /// The error is the message for a wrong usage.
    pub fn new(arguments: &RenderArguments) -> Result<Self, String> {
        let format = format(arguments)?;
        let one_frame_a_file = format.is_still() && arguments.sheet.is_none();

        let mut conversions = Vec::new();
        for input in &arguments.files {
            let output = pattern(&arguments.output, input, one_frame_a_file);
            conversions.push(Conversion {
                input: input.clone(),
                output,
            });
        }

        let plan = Self {
            is_one_frame: one_frame_a_file && !conversions[0].output.is_numbered(),
            conversions,
            fps: arguments
                .fps
                .unwrap_or(format.default_fps())
                .min(format.max_fps()),
            encoder: EncoderOptions {
                format,
                sheet: arguments.sheet,
                columns: arguments.columns,
                loops: arguments.loops,
                quality: arguments.quality,
                dither: arguments.dither,
                matte: arguments.matte.unwrap_or(EncoderOptions::new(format).matte),
            },
        };
        plan.check(arguments)?;
        Ok(plan)
    }

    fn check(&self, arguments: &RenderArguments) -> Result<(), &'static str> {
        let format = self.encoder.format;

        let destinations: BTreeSet<Destination> = self
            .conversions
            .iter()
            .map(|conversion| conversion.output.destination(0))
            .collect();
        if destinations.len() < self.conversions.len() {
            return Err(
                "each FILE needs an output of its own: put {name} in OUT, and give the \
                        files different names",
            );
        }

        if arguments.sheet.is_some() && format != Format::Png {
            return Err("a sheet is written as .png");
        }

        let asks_for_several = arguments.time.len() > 1
            || arguments.duration.is_some()
            || arguments
                .frames
                .as_ref()
                .is_some_and(|frames| frames.end - frames.start > 1);
        if self.is_one_frame && asks_for_several {
            return Err(
                "OUT holds one frame; put %d in it for several, or write .gif, .apng or \
                        .webp",
            );
        }

        let goes_to_terminal =
            is_standard_stream(&arguments.output) && std::io::stdout().is_terminal();
        if goes_to_terminal && format != Format::Svg {
            return Err(
                "pixels are not written to a terminal; pipe them to a program, or name a \
                        file",
            );
        }
        Ok(())
    }
}

fn format(arguments: &RenderArguments) -> Result<Format, String> {
    let output = &arguments.output;
    match arguments.format {
        Some(format) => Ok(format),
        None if is_standard_stream(output) => Ok(Format::Rgba),
        None => Format::of(output).ok_or_else(|| {
            format!(
                "{} does not end in .png, .svg, .gif, .apng, .webp, .mp4, .webm or .mov; name one \
                 with --format",
                output.display()
            )
        }),
    }
}

fn pattern(output: &Path, input: &Path, numbered: bool) -> PathPattern {
    if is_standard_stream(output) {
        return PathPattern::Fixed(Destination::StandardOutput);
    }

    PathPattern::new(output, &name(input), numbered)
}

/// What `{name}` stands for. A fragment is part of it, so that each view has a file of its own.
fn name(input: &Path) -> OsString {
    if is_standard_stream(input) {
        return "stdin".into();
    }

    let (file, fragment) = split_fragment(input);
    let mut name = file.file_stem().unwrap_or_default().to_owned();
    if let Some(fragment) = fragment {
        name.push("-");
        name.push(fragment.replace(|c: char| !c.is_alphanumeric() && c != '_', "-"));
    }
    name
}
