//! Saves a document in any format.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::attempt::Attempt;
use super::budget::fit;
use super::choice::FrameChoice;
use super::job::{ExportJob, MatteUse, Written};
use super::options::{ExportOptions, ExportProgress};
use super::outcome::ExportOutcome;
use super::pattern::PathPattern;
use super::plan::ExportPlan;
use super::report::ExportReport;
use super::sheet::sheet_size;
use super::watch::{Sightings, WatchedFootage};
use super::write::write_frames;
use crate::error::{Error, ErrorKind, Result};
use crate::footage::PlayerSetup;
use crate::output::{Destination, Outputs, ProtectedFiles, TemporaryFile, discard_overdue};
use crate::{Document, Time};

impl Document {
    /// Writes a frame, many frames, an animation or a video, as the path's extension says.
    ///
    /// In the path, `%d` or `%04d` is a frame's number, `%%` is `%`, and `-` is standard output.
    /// Missing folders are made. A file gets its name only once it is whole.
    ///
    /// ```
    /// use svgplay::{Document, ExportOptions, LoadOptions, RenderOptions};
    ///
    /// # let folder = tempfile::tempdir().unwrap();
    /// # let emoji = folder.path().join("emoji.gif");
    /// let document = Document::open("samples/tick.svg", &LoadOptions::default())?;
    /// let options = ExportOptions::default()
    ///     .render(RenderOptions::default().trim(true).width(128))
    ///     .max_bytes(128_000);
    /// document.save(&emoji, &options)?;
    /// # assert!(emoji.metadata().unwrap().len() <= 128_000);
    /// # Ok::<(), svgplay::Error>(())
    /// ```
    pub fn save(&self, path: impl AsRef<Path>, options: &ExportOptions) -> Result<ExportReport> {
        let stem = self.file().and_then(Path::file_stem).unwrap_or_default();
        let export = Export {
            plan: ExportPlan::new(options, path.as_ref(), stem)?,
            document: self.clone(),
            options: options.clone(),
        };

        // Players keep the deadline themselves. This also covers the encoders, ffmpeg and pipes.
        let deadline = options.render.time_limit();
        match deadline.run(move || export.run()) {
            Ok((outputs, report)) => outputs.finish().map(|()| report),
            // Whatever failed once the time was up did so because of that.
            Err(error) => {
                let timeout = deadline.check().inspect_err(|_| discard_overdue()).err();
                Err(self.locate_error(timeout.unwrap_or(error)))
            }
        }
    }

    /// The time of each frame that [`Self::save`] would write as numbered files.
    pub fn frame_times(&self, options: &ExportOptions) -> Result<Vec<Time>> {
        let options = options
            .clone()
            .format(None)
            .render(options.render.clone().trim(false));
        let plan = ExportPlan::new(&options, "-".as_ref(), "".as_ref())?;
        Ok(FrameChoice::new(self, &options, &plan)?
            .attempt
            .sequence()?
            .times())
    }
}

struct Export {
    document: Document,
    options: ExportOptions,
    plan: ExportPlan,
}

impl Export {
    fn run(&self) -> Result<(Outputs, ExportReport)> {
        let mut protected = ProtectedFiles::clone(&self.options.protected);
        protected.add_all(self.document.file());
        protected.add_all(self.document.linked_files());
        let outputs = Outputs::new(protected, self.options.render.time_limit());

        let FrameChoice { mut attempt, clip } =
            FrameChoice::new(&self.document, &self.options, &self.plan)?;
        let sightings = Arc::new(self.no_sightings());

        let mut given_up = Vec::new();
        let written = match self.options.max_bytes {
            Some(most) => {
                let destination = self.plan.pattern.destination(0);
                outputs.check(&destination)?;

                let fitted = fit(most, &attempt, |attempt| self.encode(attempt, &sightings))?;
                outputs.save(&destination, &fitted.file)?;
                (attempt, given_up) = (fitted.attempt, fitted.given_up);
                fitted.written
            }
            None => self.write(&attempt, &self.plan.pattern, &outputs, &sightings)?,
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
        let report = report(&outcome, outputs.bytes_written(), given_up)?;
        Ok((outputs, report))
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
        pattern: &PathPattern,
        outputs: &Outputs,
        sightings: &Arc<Sightings>,
    ) -> Result<Written> {
        let sequence = attempt.sequence()?;
        let done = AtomicUsize::new(0);

        let progress = |frames: usize| {
            let progress = ExportProgress {
                done: done.fetch_add(frames, Ordering::Relaxed) + frames,
                total: sequence.len(),
            };
            match &self.options.on_progress {
                Some(callback) if callback(progress).is_break() => {
                    Err(Error::new(ErrorKind::Cancelled, "the export was cancelled"))
                }
                _ => Ok(()),
            }
        };

        // Frames of different sizes would pass for motion, so only the first attempt is watched.
        let mut footage = attempt.footage();
        if sightings.start_watching() {
            let sightings = sightings.clone();
            footage = Box::new(WatchedFootage { footage, sightings });
        }

        write_frames(&ExportJob {
            footage: &*footage,
            sequence: &sequence,
            options: &attempt.encoder,
            pattern,
            outputs,
            progress: &progress,
        })
    }

    /// The bytes of an attempt's file.
    fn encode(&self, attempt: &Attempt, sightings: &Arc<Sightings>) -> Result<(Vec<u8>, Written)> {
        let deadline = self.options.render.time_limit();

        // The attempt takes the place of this file, which goes when this does.
        let folder = std::env::temp_dir();
        let (scratch, _) = TemporaryFile::create_in(&folder, deadline)
            .map_err(|cause| Error::io(&folder, "make a temporary file", &cause))?;
        let pattern = PathPattern::Fixed(Destination::Path(scratch.path().to_owned()));

        let outputs = Outputs::new(ProtectedFiles::default(), deadline);
        let written = self.write(attempt, &pattern, &outputs, sightings)?;
        outputs.finish()?;

        let file = std::fs::read(scratch.path())
            .map_err(|cause| Error::io(scratch.path(), "read the file", &cause))?;
        Ok((file, written))
    }
}

fn report(outcome: &ExportOutcome, bytes: u64, given_up: Vec<String>) -> Result<ExportReport> {
    let ExportOutcome { plan, written, .. } = *outcome;
    let frame_size = outcome.player.size();

    let mut report = ExportReport {
        file: plan.pattern.to_path(),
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
    report.notes = [outcome.notes(&report), outcome.unused_options()?].concat();
    Ok(report)
}
