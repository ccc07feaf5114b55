//! Frames to files.

mod animated;
mod apng;
mod format;
mod gif;
mod job;
mod order;
mod patch;
mod pattern;
mod poster;
mod region;
mod sequence;
mod sheet;
mod stills;
mod video;
mod webp;
mod workers;

pub use format::{Format, SheetKind};
pub use job::{EncoderOptions, ExportJob, ExportReport};
pub use pattern::PathPattern;
pub use poster::representative_time;
pub use sequence::{FrameRequest, NaturalRange, Sequence};

use crate::error::Result;
use order::FrameOrder;

/// Renders a job's frames and writes them in its format.
pub fn export(job: &ExportJob) -> Result<ExportReport> {
    if let Some(kind) = job.options.sheet {
        sheet::write(job, kind)?;
        return Ok(ExportReport::default());
    }

    match job.options.format {
        Format::Gif => return gif::write(job),
        Format::Png | Format::Svg => write_each_frame(job)?,
        Format::Apng => animated::write(job, apng::Apng::default())?,
        Format::Webp => animated::write(job, webp::WebP::new(job.options.quality))?,
        Format::Mp4 => video::write(job, video::Codec::H264)?,
        Format::Webm => video::write(job, video::Codec::Vp9)?,
        Format::Mov => video::write(job, video::Codec::ProRes)?,
        Format::Rgba => write_raw_frames(job)?,
    }
    Ok(ExportReport::default())
}

fn write_each_frame(job: &ExportJob) -> Result<()> {
    let order = FrameOrder::of(job.sequence, job.footage.source()?.timing());
    workers::in_any_order(job.footage, job.sequence.len(), |source, position| {
        let (number, time) = order.frame(position);
        let destination = job.pattern.destination(number);

        if job.options.format == Format::Svg {
            job.outputs
                .save(&destination, source.svg(time)?.as_bytes())?;
        } else {
            job.outputs.save(&destination, source.render(time)?.png())?;
        }
        job.frame_done();
        Ok(())
    })
}

fn write_raw_frames(job: &ExportJob) -> Result<()> {
    let mut output = job.outputs.create(&job.destination())?;
    workers::in_order(
        job.footage,
        job.sequence,
        |frame| frame.to_rgba(),
        |_, pixels| {
            job.frame_done();
            output.write(&pixels)
        },
    )?;
    output.commit()
}
