//! `svgplay render`.

mod plan;

use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use super::arguments::RenderArguments;
use super::console::{self, Progress};
use super::failure::{Failure, Outcome};
use super::lanes::{OrderedMessages, Turn, in_lanes};
use super::{input, process};
use crate::deadline::Deadline;
use crate::error::Result;
use crate::export::{self, ExportJob, ExportReport, FrameRequest, Sequence, SheetKind};
use crate::footage::PlayerSetup;
use crate::output::{self, Outputs, ProtectedFiles};
use crate::{Document, LoadOptions};
use plan::Plan;

/// A contact sheet that is not told which frames to show has this many, this large.
const CONTACT_FRAMES: usize = 12;
const CONTACT_SIDE: f64 = 240.0;

/// What all the files of a run share.
struct Batch {
    arguments: RenderArguments,
    plan: Plan,
    load_options: LoadOptions,
    protected: ProtectedFiles,
    messages: OrderedMessages,
}

pub fn run(arguments: RenderArguments) -> Outcome {
    let plan = Plan::new(&arguments).map_err(Failure::Usage)?;
    let load_options = arguments.load.options()?;
    let threads = process::prepare(arguments.threads);
    let protected = protected_files(&arguments, &load_options);
    let batch = Arc::new(Batch {
        messages: OrderedMessages::new(plan.conversions.len()),
        arguments,
        plan,
        load_options,
        protected,
    });

    if let Some(asked) = batch.arguments.fps.filter(|asked| *asked > batch.plan.fps) {
        batch.warn(0, format!(
            "browsers play this format at no more than {0} frames a second, so it is written at \
             {0} rather than {1}",
            batch.plan.fps,
            crate::syntax::Decimal(asked),
        ));
    }

    let count = batch.plan.conversions.len();
    let progress = (count > 1).then(|| Progress::new(count, "files"));

    // One bad file does not keep the others from being done.
    let reports = in_lanes(count, threads, |turn| {
        let report = match convert_in_time(&batch, turn) {
            Ok(report) => Some(report),
            // The reader has had enough.
            Err(error) if error.is_closed_pipe() => Some(ExportReport::default()),
            Err(error) => {
                batch.messages.say(turn.index, format!("error: {error}"));
                None
            }
        };

        batch.messages.finish(turn.index);
        progress.as_ref().inspect(|progress| progress.step());
        report
    });
    drop(progress);

    let used_matte = reports.iter().flatten().any(|report| report.used_matte);
    if used_matte && batch.arguments.matte.is_none() && !batch.arguments.quiet {
        console::note(
            "a GIF has no partial transparency, so translucent pixels were blended with white; \
             --matte chooses another colour",
        );
    }

    if reports.iter().any(Option::is_none) {
        return Err(Failure::Reported);
    }
    Ok(())
}

/// The inputs and the fonts. With several inputs, their links must be known before the first is
/// written, so each is loaded for those. A lone input's links are added when it is converted.
fn protected_files(arguments: &RenderArguments, options: &LoadOptions) -> ProtectedFiles {
    let mut protected = ProtectedFiles::default();
    protected.add_all(options.font_files());

    for file in &arguments.files {
        if input::is_standard_stream(file) {
            protected.add_all(["/dev/stdin"]);
            continue;
        }
        let file = Document::file_of(file);
        protected.add_all([file]);

        // A pipe can be read only once.
        if arguments.files.len() > 1
            && file.is_file()
            && let Ok(document) =
                Document::open(file, &options.clone().deadline(arguments.load.deadline()))
        {
            protected.add_all(document.linked_files());
        }
    }
    protected
}

/// The library keeps its own deadline. This one also covers the encoders, ffmpeg and the pipes.
fn convert_in_time(batch: &Arc<Batch>, turn: Turn) -> Result<ExportReport> {
    let deadline = batch.arguments.load.deadline();
    let work = {
        let batch = batch.clone();
        move || batch.convert(turn, deadline)
    };

    match Deadline::from(deadline).run(work) {
        Ok((outputs, report)) => outputs.finish().map(|()| report),
        // Whatever failed once the time was up did so because of that.
        Err(error) => match Deadline::from(deadline).check() {
            Ok(()) => Err(error),
            Err(timeout) => {
                output::discard_overdue();
                Err(timeout.in_file(input::name(&batch.plan.conversions[turn.index].input)))
            }
        },
    }
}

impl Batch {
    fn convert(&self, turn: Turn, deadline: Option<Instant>) -> Result<(Outputs, ExportReport)> {
        let conversion = &self.plan.conversions[turn.index];
        let file = &conversion.input;
        let document = input::open(file, &self.load_options.clone().deadline(deadline))?;
        for warning in input::warnings(file, &document) {
            self.warn(turn.index, warning);
        }

        let mut protected = self.protected.clone();
        protected.add_all(document.linked_files());
        let outputs = Outputs::new(protected, deadline.into());

        let setup = self.player_setup(document, turn.threads, deadline);
        let sequence = self.sequence(&setup, turn.index, file)?;
        let is_alone = self.plan.conversions.len() == 1;
        let progress = is_alone.then(|| Progress::new(sequence.len(), &input::name(file)));

        let report = export::export(&ExportJob {
            footage: &setup,
            sequence: &sequence,
            options: &self.plan.encoder,
            pattern: &conversion.output,
            outputs: &outputs,
            progress: &|| _ = progress.as_ref().inspect(|progress| progress.step()),
        })?;
        Ok((outputs, report))
    }

    fn player_setup(
        &self,
        document: Document,
        threads: usize,
        deadline: Option<Instant>,
    ) -> PlayerSetup {
        let canvas = &self.arguments.canvas;
        let (width, height) = document.size();
        let setup = PlayerSetup {
            document,
            options: canvas
                .options(self.arguments.load.renderer())
                .deadline(deadline),
            events: canvas.events.clone(),
            threads,
        };

        if self.is_contact_sheet() && !canvas.gives_size() {
            return setup.scaled(CONTACT_SIDE / width.max(height));
        }
        setup
    }

    fn sequence(&self, setup: &PlayerSetup, index: usize, file: &Path) -> Result<Sequence> {
        let arguments = &self.arguments;
        let mut request = FrameRequest {
            times: arguments.time.clone(),
            fps: self.plan.fps,
            start: arguments.start,
            duration: arguments.duration,
            hold: arguments.hold,
            numbers: arguments.frames.clone(),
        };
        if self.plan.is_one_frame && request.times.is_empty() && request.numbers.is_none() {
            request.times.push(match arguments.start {
                Some(start) => start,
                None => export::representative_time(setup)?,
            });
        }

        let player = setup.player()?;
        let sequence = Sequence::new(&request, || player.timing())
            .map_err(|error| setup.document.locate_error(error))?;
        if let Some(reason) = &sequence.cut_short {
            self.warn(
                index,
                format!(
                    "{}: {reason}; --duration sets the length",
                    input::name(file)
                ),
            );
        }

        if self.is_contact_sheet() && arguments.time.is_empty() && arguments.fps.is_none() {
            return Ok(sequence.thinned(CONTACT_FRAMES));
        }
        Ok(sequence)
    }

    fn is_contact_sheet(&self) -> bool {
        self.arguments.sheet == Some(SheetKind::Contact)
    }

    fn warn(&self, index: usize, message: String) {
        if !self.arguments.quiet {
            self.messages.say(index, format!("warning: {message}"));
        }
    }
}
