//! Saves a document in any format.

use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::budget::{Attempt, fit};
use super::format::SheetKind;
use super::job::ExportJob;
use super::options::{ExportOptions, ExportProgress};
use super::pattern::PathPattern;
use super::plan::ExportPlan;
use super::poster::representative_time;
use super::sequence::{FrameRequest, Sequence};
use super::write::write_frames;
use crate::error::{Error, ErrorKind, Result};
use crate::footage::PlayerSetup;
use crate::output::{Destination, Outputs, ProtectedFiles, TemporaryFile, discard_overdue};
use crate::syntax::Decimal;
use crate::{Document, Event, Time};

/// A contact sheet that is not told which frames to show has this many, this large.
const CONTACT_FRAMES: usize = 12;
const CONTACT_SIDE: f64 = 240.0;

/// What may be worth telling of a finished export.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ExportReport {
    /// Where it is not what was asked for: a rate that the format does not play, or only the
    /// beginning of an endless document.
    pub warnings: Vec<String>,
    /// What was given up for [`ExportOptions::max_bytes`], such as `colours (64 of 255)`.
    pub given_up: Vec<String>,
    /// Whether any pixel of a GIF was blended with the matte.
    pub used_matte: bool,
    /// If the document stood still for want of an event, one that would start it.
    pub awaited_event: Option<Event>,
}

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
        let export = Export {
            plan: ExportPlan::new(&options, "-".as_ref(), "".as_ref())?,
            document: self.clone(),
            options,
        };

        let (setup, request) = export.choose_frames()?;
        let sequence = export.sequence(&setup, &request)?;
        Ok(sequence
            .numbers()
            .map(|number| sequence.time(number))
            .collect())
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

        let (setup, request) = self.choose_frames()?;
        let attempt = Attempt {
            setup,
            request,
            encoder: self.plan.encoder.clone(),
        };

        let mut report = ExportReport {
            warnings: self.warnings(&self.sequence(&attempt.setup, &attempt.request)?),
            awaited_event: self.awaited_event(&attempt.setup)?,
            ..ExportReport::default()
        };
        match self.options.max_bytes {
            Some(most) => self.write_within(most, &attempt, &outputs, &mut report)?,
            None => report.used_matte = self.write(&attempt, &self.plan.pattern, &outputs)?,
        }
        Ok((outputs, report))
    }

    /// The setup is trimmed to the frames that are asked for.
    fn choose_frames(&self) -> Result<(PlayerSetup, FrameRequest)> {
        let options = &self.options;
        let mut setup = PlayerSetup {
            document: self.document.clone(),
            options: options.render.clone(),
            events: options.events.clone(),
            threads: options.threads.unwrap_or_else(rayon::current_num_threads),
        };
        if self.is_contact_sheet() && !options.render.has_size() && options.render.scale == 1.0 {
            let (width, height) = self.document.size();
            setup = setup.scaled(CONTACT_SIDE / width.max(height));
        }

        let untrimmed = setup.untrimmed();
        let timing = untrimmed.player()?.timing();
        let mut request = FrameRequest {
            times: options
                .times
                .iter()
                .map(|moment| moment.time(timing))
                .collect(),
            fps: self.plan.fps,
            start: options.start.map(|start| start.time(timing)),
            duration: options.duration.map(|duration| duration.length(timing)),
            hold: options.hold,
            numbers: options.frames.clone(),
            speed: options.speed,
            bounces: options.bounces,
        };
        if self.plan.is_one_frame && request.times.is_empty() && request.numbers.is_none() {
            request.times.push(match request.start {
                Some(start) => start,
                None => representative_time(&untrimmed)?,
            });
        }

        if options.render.trims {
            // Jobs that share one sequence must all get the same crop.
            let whole = FrameRequest {
                numbers: None,
                ..request.clone()
            };
            let sequence = self.sequence(&untrimmed, &whole)?;
            let times: Vec<Time> = sequence
                .numbers()
                .map(|number| sequence.time(number))
                .collect();
            setup = setup.trimmed(Some(&times))?;
        }
        Ok((setup, request))
    }

    fn sequence(&self, setup: &PlayerSetup, request: &FrameRequest) -> Result<Sequence> {
        let player = setup.player()?;
        let sequence = Sequence::new(request, || player.timing())?;

        if self.is_contact_sheet() && self.options.times.is_empty() && self.options.fps.is_none() {
            return Ok(sequence.thinned(CONTACT_FRAMES));
        }
        Ok(sequence)
    }

    fn is_contact_sheet(&self) -> bool {
        self.plan.encoder.sheet == Some(SheetKind::Contact)
    }

    fn warnings(&self, sequence: &Sequence) -> Vec<String> {
        let mut warnings = Vec::new();
        if let Some(asked) = self.options.fps.filter(|asked| *asked > self.plan.fps) {
            warnings.push(format!(
                "browsers play this format at no more than {0} frames a second, so it is written \
                 at {0} rather than {1}",
                self.plan.fps,
                Decimal(asked),
            ));
        }
        if let Some(reason) = &sequence.cut_short {
            warnings.push(format!("{reason}; --duration sets the length"));
        }
        warnings
    }

    fn awaited_event(&self, setup: &PlayerSetup) -> Result<Option<Event>> {
        let is_meant_to_move = !self.plan.is_one_frame && setup.events.is_empty();
        if !is_meant_to_move || setup.player()?.timing().duration != Some(Time::ZERO) {
            return Ok(None);
        }

        // A style that changes at the very start would leave it still.
        let later = Time::from_secs(1.0);
        for event in self.document.possible_triggers() {
            let mut player = setup.player()?;
            if player.send(later, event.clone()).is_ok()
                && player.timing().duration != Some(Time::ZERO)
            {
                return Ok(Some(event));
            }
        }
        Ok(None)
    }

    /// Returns whether the matte was used.
    fn write(&self, attempt: &Attempt, pattern: &PathPattern, outputs: &Outputs) -> Result<bool> {
        let sequence = self.sequence(&attempt.setup, &attempt.request)?;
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

        write_frames(&ExportJob {
            footage: &attempt.setup,
            sequence: &sequence,
            options: &attempt.encoder,
            pattern,
            outputs,
            progress: &progress,
        })
    }

    fn write_within(
        &self,
        most: u64,
        first: &Attempt,
        outputs: &Outputs,
        report: &mut ExportReport,
    ) -> Result<()> {
        let destination = self.plan.pattern.destination(0);
        outputs.check(&destination)?;

        // Each attempt takes the place of this file, which goes when this does.
        let folder = std::env::temp_dir();
        let (scratch, _) = TemporaryFile::create_in(&folder, outputs.deadline())
            .map_err(|cause| Error::io(&folder, "make a temporary file", &cause))?;
        let pattern = PathPattern::Fixed(Destination::Path(scratch.path().to_owned()));

        let fitted = fit(most, first, |attempt| {
            let own_outputs = Outputs::new(ProtectedFiles::default(), outputs.deadline());
            report.used_matte = self.write(attempt, &pattern, &own_outputs)?;
            own_outputs.finish()?;
            std::fs::read(scratch.path())
                .map_err(|cause| Error::io(scratch.path(), "read the file", &cause))
        })?;

        report.given_up = fitted.given_up;
        outputs.save(&destination, &fitted.bytes)
    }
}
