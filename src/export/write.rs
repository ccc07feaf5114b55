//! Runs the encoder of a job's format.

use super::format::Format;
use super::job::{ExportJob, Written};
use super::order::FrameOrder;
use super::rgba_palette::RgbaPalette;
use super::{animated, apng, gif, jpeg, sheet, video, webp, workers};
use crate::error::Result;

/// Renders a job's frames and writes them in its format.
pub fn write_frames(job: &ExportJob) -> Result<Written> {
    let as_written = |()| job.as_written();
    if let Some(kind) = job.options.sheet {
        return sheet::write(job, kind).map(as_written);
    }

    match job.options.format {
        Format::Png | Format::Jpeg | Format::Svg => write_each_frame(job).map(as_written),
        Format::Gif => gif::write(job),
        Format::Apng => {
            let palette = RgbaPalette::for_job(job)?;
            animated::write(job, apng::Apng::new(palette.as_ref()), palette.as_ref())
        }
        Format::Webp => {
            let palette = RgbaPalette::for_job(job)?;
            animated::write(job, webp::WebP::new(job.options.quality), palette.as_ref())
        }
        Format::Mp4 => video::write(job, video::Codec::H264),
        Format::Webm => video::write(job, video::Codec::Vp9),
        Format::Mov => video::write(job, video::Codec::ProRes),
        Format::Rgba => write_raw_frames(job).map(as_written),
    }
}

fn write_each_frame(job: &ExportJob) -> Result<()> {
    let order = FrameOrder::of(job.sequence, &*job.footage.source()?);
    workers::in_any_order(job.footage, job.sequence.len(), |source, position| {
        let (number, time) = order.frame(position);
        let destination = job.pattern.destination(number);

        let save = |bytes: &[u8]| job.outputs.save(&destination, bytes);
        match job.options.format {
            Format::Svg => save(source.svg(time)?.as_bytes())?,
            Format::Jpeg => save(&jpeg::encode(&source.render(time)?, job.options)?)?,
            _ => save(source.png(time)?)?,
        }
        job.frame_done()
    })
}

fn write_raw_frames(job: &ExportJob) -> Result<()> {
    let mut output = job.outputs.create(&job.destination())?;
    workers::in_order(
        job.footage,
        job.sequence,
        |frame| frame.to_rgba(),
        |_, pixels| {
            job.frame_done()?;
            output.write(&pixels)
        },
    )?;
    output.commit()
}
