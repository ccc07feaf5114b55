//! Writes a job's frames to the files that a path names.

use super::format::SheetKind;
use super::job::{ExportJob, Written};
use super::order::FrameOrder;
use super::pattern::PathPattern;
use super::sprite_index::index_json;
use super::write::{write_one_file, write_still};
use super::{video, workers};
use crate::base::error::Result;
use crate::base::files::{Destination, Outputs};

pub fn write_files(job: &ExportJob, pattern: &PathPattern, outputs: &Outputs) -> Result<Written> {
    let format = job.options.format;
    if format.is_still() && job.options.sheet.is_none() {
        write_each_frame(job, pattern, outputs)?;
        return Ok(job.as_written());
    }

    let destination = pattern.destination(0);
    if let Some(codec) = video::Codec::of(format) {
        return video::write(job, codec, &destination, outputs);
    }

    // If a sprite sheet's index may not be written, neither is its image.
    let index = match (&destination, job.options.sheet) {
        (Destination::Path(path), Some(SheetKind::Sprite)) => {
            Some(Destination::Path(path.with_extension("json")))
        }
        _ => None,
    };
    if let Some(index) = &index {
        outputs.check(index)?;
    }

    let mut output = if format.rewrites_its_start() {
        outputs.create_seekable(&destination)?
    } else {
        outputs.create(&destination)?
    };
    let written = write_one_file(job, &mut output)?;
    output.commit()?;

    if let Some(index) = &index {
        outputs.save(index, index_json(job, destination.name())?.as_bytes())?;
    }
    Ok(written)
}

fn write_each_frame(job: &ExportJob, pattern: &PathPattern, outputs: &Outputs) -> Result<()> {
    let order = FrameOrder::of(job.sequence, &*job.sources.source()?);
    workers::in_any_order(job.sources, job.sequence.len(), |source, position| {
        let (number, time) = order.frame(position);
        let save = |bytes: &[u8]| outputs.save(&pattern.destination(number), bytes);
        write_still(source, time, job.options, save)?;
        job.frame_done()
    })
}
