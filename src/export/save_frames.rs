//! Saves frames that are not simply one document's, such as two and their difference.

use std::path::Path;

use super::job::ExportJob;
use super::options::ExportOptions;
use super::poster::representative_time;
use super::route::Route;
use super::sequence::{FrameRequest, Sequence};
use super::to_files::write_files;
use crate::base::error::Result;
use crate::player::frame_source::{FrameSources, PlayerSetup};
use crate::timing::Extent;
use crate::{Clip, Time};

/// Saves sources that is made of some documents. An animation goes from 0 until all have ended or
/// come round. A picture shows `moment`, or else a good one of the first document.
pub fn save_frames<const N: usize, F: FrameSources>(
    make_sources: impl FnOnce(usize) -> F,
    setups: &[PlayerSetup; N],
    moment: Option<Time>,
    path: &Path,
    options: &ExportOptions,
) -> Result<()> {
    let (plan, pattern) = options.plan_for(path, "diff".as_ref())?;
    let outputs = options.outputs_for(setups.iter().map(|setup| &setup.document));

    let mut extent = Extent::STILL;
    for setup in setups {
        extent.include(&setup.player()?.extent());
    }
    let clip = Clip::after_lead_in(&extent);

    let request = if plan.is_one_frame {
        let time = moment.map_or_else(|| representative_time(&setups[0], clip), Ok)?;
        FrameRequest::of_times(vec![time], plan.fps)
    } else {
        let ends = !extent.is_endless();
        FrameRequest {
            hold: ends.then_some(options.hold),
            ..FrameRequest::new(Route::plain(Time::ZERO, clip.end(), ends), plan.fps)
        }
    };

    let sequence = Sequence::new(&request)?;
    let job = ExportJob {
        document: &setups[0].document,
        sources: &make_sources(options.thread_count()),
        sequence: &sequence,
        options: &plan.encoder,
        deadline: options.render.time_limit(),
        progress: &options.progress_counter(sequence.len()),
    };
    write_files(&job, &pattern, &outputs)?;
    outputs.finish()
}
