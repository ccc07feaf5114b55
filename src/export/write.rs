//! Runs the encoder of a job's format.

use super::format::Format;
use super::job::{EncoderOptions, ExportJob, Written};
use super::rgba_palette::RgbaPalette;
use super::sink::ByteSink;
use super::{animated, apng, gif, jpeg, sheet, workers};
use crate::Time;
use crate::base::error::Result;
use crate::player::frame_source::FrameSource;

/// Renders a job's frames, and writes them as one file in its format.
pub fn write_one_file(job: &ExportJob, output: &mut dyn ByteSink) -> Result<Written> {
    let as_written = |()| job.as_written();
    if let Some(kind) = job.options.sheet {
        return sheet::write(job, kind, output).map(as_written);
    }

    match job.options.format {
        Format::Png | Format::Jpeg | Format::Svg => {
            let time = job.sequence.time(job.sequence.numbers().start);
            let mut source = job.sources.source()?;
            write_still(&mut *source, time, job.options, |bytes| output.write(bytes))?;
            job.frame_done().map(as_written)
        }
        Format::Rgba => write_raw_frames(job, output).map(as_written),
        Format::Gif => gif::write(job, output),
        Format::Apng => {
            let palette = RgbaPalette::for_job(job)?;
            animated::write(
                job,
                apng::Apng::new(palette.as_ref()),
                palette.as_ref(),
                output,
            )
        }
        Format::Webp | Format::Mp4 | Format::Webm | Format::Mov => {
            write_with_other_codec(job, output)
        }
    }
}

/// Gives `save` one frame as a PNG, a JPEG or an SVG.
pub fn write_still(
    source: &mut dyn FrameSource,
    time: Time,
    options: &EncoderOptions,
    save: impl FnOnce(&[u8]) -> Result<()>,
) -> Result<()> {
    match options.format {
        Format::Svg => save(source.svg(time)?.as_bytes()),
        Format::Jpeg => save(&jpeg::encode(&source.render(time)?, options)?),
        _ => save(source.png(time)?),
    }
}

fn write_raw_frames(job: &ExportJob, output: &mut dyn ByteSink) -> Result<()> {
    workers::in_order(
        job.sources,
        job.sequence,
        |frame| frame.to_rgba(),
        |_, pixels| {
            job.frame_done()?;
            output.write(&pixels)
        },
    )
}

/// With libwebp, or with ffmpeg.
#[cfg(feature = "export")]
fn write_with_other_codec(job: &ExportJob, output: &mut dyn ByteSink) -> Result<Written> {
    use super::{video, webp};

    match video::Codec::of(job.options.format) {
        Some(codec) => video::write_to_sink(job, codec, output),
        None => {
            let palette = RgbaPalette::for_job(job)?;
            let container = webp::WebP::new(job.options.quality);
            animated::write(job, container, palette.as_ref(), output)
        }
    }
}

#[cfg(not(feature = "export"))]
fn write_with_other_codec(_: &ExportJob, _: &mut dyn ByteSink) -> Result<Written> {
    let message = "WebP and video need svgplay to be built with its export feature";
    Err(crate::Error::argument(message))
}
