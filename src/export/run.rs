//! One export, from its options to its report, wherever its bytes go.

use std::path::PathBuf;
use std::sync::Arc;

use super::attempt::Attempt;
use super::budget::fit;
use super::choice::FrameChoice;
use super::job::{ExportJob, MatteUse, Written};
use super::options::ExportOptions;
use super::outcome::ExportOutcome;
use super::plan::ExportPlan;
use super::report::ExportReport;
use super::sheet::sheet_size;
use super::watch::{Sightings, WatchedSources};
use super::write::write_one_file;
use crate::base::error::Result;
use crate::player::frame_source::PlayerSetup;
use crate::{Document, Time};

/// Where an export goes: to files, or to a writer.
pub trait Recipient {
    fn write_frames(&mut self, job: &ExportJob) -> Result<Written>;

    /// Takes a file that was encoded in memory, to fit a budget.
    fn write_bytes(&mut self, file: &[u8]) -> Result<()>;

    fn bytes_written(&self) -> u64;
}

pub struct Export {
    pub document: Document,
    pub options: ExportOptions,
    pub plan: ExportPlan,
}

impl Export {
    /// The report names no file.
    pub fn run(&self, recipient: &mut dyn Recipient) -> Result<ExportReport> {
        let FrameChoice { mut attempt, clip } =
            FrameChoice::new(&self.document, &self.options, &self.plan)?;
        let sightings = Arc::new(self.no_sightings());

        let mut given_up = Vec::new();
        let written = match self.options.max_bytes {
            Some(most) => {
                let fitted = fit(most, &attempt, |attempt| {
                    let mut file = Vec::new();
                    let written =
                        self.write(attempt, &sightings, |job| write_one_file(job, &mut file))?;
                    Ok((file, written))
                })?;
                recipient.write_bytes(&fitted.file)?;
                (attempt, given_up) = (fitted.attempt, fitted.given_up);
                fitted.written
            }
            None => self.write(&attempt, &sightings, |job| recipient.write_frames(job))?,
        };

        let natural = PlayerSetup {
            seamless_length: None,
            ..attempt.setup.clone()
        };
        let outcome = ExportOutcome {
            options: &self.options,
            plan: &self.plan,
            clip,
            attempt: &attempt,
            player: &natural.player()?,
            written,
            sightings: &sightings,
        };
        report(&outcome, recipient.bytes_written(), given_up)
    }

    fn no_sightings(&self) -> Sightings {
        let encoder = &self.plan.encoder;
        let format = encoder.format;
        Sightings::new(
            self.options.render.background,
            format.is_opaque().then_some(encoder.matte),
            format.is_animated_image() || format.is_video(),
        )
    }

    fn write(
        &self,
        attempt: &Attempt,
        sightings: &Arc<Sightings>,
        encode: impl FnOnce(&ExportJob) -> Result<Written>,
    ) -> Result<Written> {
        let sequence = attempt.sequence()?;
        let progress = self.options.progress_counter(sequence.len());

        // Frames of different sizes would pass for motion, so only the first attempt is watched.
        let mut sources = attempt.sources();
        if sightings.start_watching() {
            let sightings = sightings.clone();
            sources = Box::new(WatchedSources { sources, sightings });
        }

        encode(&ExportJob {
            document: &self.document,
            sources: &*sources,
            sequence: &sequence,
            options: &attempt.encoder,
            #[cfg(feature = "export")]
            deadline: self.options.render.time_limit(),
            progress: &progress,
        })
    }
}

fn report(outcome: &ExportOutcome, bytes: u64, given_up: Vec<String>) -> Result<ExportReport> {
    let ExportOutcome { plan, written, .. } = *outcome;
    let frame_size = outcome.player.size();

    let mut report = ExportReport {
        file: PathBuf::new(),
        size: match plan.encoder.sheet {
            Some(kind) => sheet_size(frame_size, written.frames, plan.encoder.columns, kind)?,
            None => frame_size,
        },
        frames: written.frames,
        duration: if plan.is_one_frame {
            Time::ZERO
        } else {
            written.duration
        },
        bytes,
        warnings: outcome.warnings(),
        notes: Vec::new(),
        given_up,
        used_matte: written.matte_use != MatteUse::Nothing,
        awaited_event: outcome.awaited_event()?,
    };
    report.notes = [
        outcome.notes(&report),
        outcome.overflowing_texts()?,
        outcome.unused_options()?,
    ]
    .concat();
    Ok(report)
}
