//! A first look at the frames, from which the palette is made.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use super::palette::Histogram;
use super::runs::ColorRuns;
use crate::Frame;
use crate::base::error::Result;
use crate::export::job::ExportJob;
use crate::export::workers;

/// How many frames the palette is made from.
const SAMPLED_FRAMES: usize = 128;

/// If those are all the frames, and fit in this, they are kept rather than drawn again.
const KEPT_FRAMES_BUDGET: usize = 96 << 20;

pub struct ColorSurvey {
    pub histogram: Histogram,
    /// Every frame, by its place in the export, unless there are too many.
    pub frames: Option<BTreeMap<u64, Arc<ColorRuns>>>,
}

impl ColorSurvey {
    /// A histogram is a sum, so the frames may come in whichever order is the quickest to draw.
    pub fn of(job: &ExportJob, to_runs: impl Fn(Frame) -> ColorRuns + Sync) -> Result<Self> {
        let survey = Mutex::new(Self {
            histogram: Histogram::default(),
            frames: (job.sequence.len() <= SAMPLED_FRAMES).then(BTreeMap::new),
        });

        workers::convert_in_any_order(
            job.sources,
            &job.sequence.thinned(SAMPLED_FRAMES),
            |frame| {
                let runs = to_runs(frame);
                (Histogram::of(&runs), Arc::new(runs))
            },
            |number, surveyed| {
                let (histogram, runs) = &*surveyed;
                survey
                    .lock()
                    .unwrap_or_else(PoisonError::into_inner)
                    .add(number, histogram, runs);
                (job.progress)(0)
            },
        )?;
        Ok(survey.into_inner().unwrap_or_else(PoisonError::into_inner))
    }

    fn add(&mut self, number: u64, histogram: &Histogram, runs: &Arc<ColorRuns>) {
        self.histogram.add(histogram);

        let Some(frames) = &mut self.frames else {
            return;
        };
        frames.insert(number, runs.clone());

        let bytes: usize = frames.values().map(|runs| runs.bytes()).sum();
        if bytes > KEPT_FRAMES_BUDGET {
            self.frames = None;
        }
    }
}
