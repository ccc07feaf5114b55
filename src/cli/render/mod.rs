//! `svgplay render`. It writes every file with [`Document::save`].

mod plan;

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;

use super::arguments::RenderArguments;
use super::console::{self, Progress};
use super::failure::{Failure, Outcome};
use super::lanes::{OrderedMessages, Turn, in_lanes};
use super::sources::{InputFile, input_files, is_batch, summary};
use super::{input, process};
use crate::error::Result;
use crate::{Document, ExportOptions, ExportReport, LoadOptions, Time, stack};

/// What all the files of a run share.
struct Batch<'a> {
    arguments: &'a RenderArguments,
    inputs: &'a [InputFile],
    load_options: LoadOptions,
    options: ExportOptions,
    messages: OrderedMessages,
    /// It counts the files of several, and the frames of one.
    progress: Arc<Progress>,
}

/// How one file went.
#[derive(Default)]
struct Conversion {
    has_failed: bool,
    used_matte: bool,
}

pub fn run(arguments: &RenderArguments) -> Outcome {
    let inputs = input_files(&arguments.files)?;
    let options = plan::export_options(arguments);
    plan::check_outputs(arguments, &inputs, &options).map_err(Failure::Usage)?;

    let load_options = arguments.load.options()?;
    let threads = process::prepare(arguments.threads);
    let label = match &inputs[..] {
        [only] => input::name(&only.path),
        _ => "files".into(),
    };
    let batch = Batch {
        options: options.protect(files_that_are_read(arguments, &inputs, &load_options)),
        messages: OrderedMessages::new(inputs.len()),
        progress: Arc::new(Progress::new(inputs.len(), &label)),
        inputs: &inputs,
        arguments,
        load_options,
    };

    // One bad file does not keep the others from being done.
    let conversions = in_lanes(inputs.len(), threads, |turn| batch.convert(turn));
    drop(batch);

    let used_matte = conversions.iter().any(|conversion| conversion.used_matte);
    if used_matte && arguments.matte.is_none() && !arguments.quiet {
        console::note(
            "a GIF has no partial transparency, so translucent pixels were blended with white; \
             --matte chooses another colour",
        );
    }

    let failed = conversions
        .iter()
        .filter(|conversion| conversion.has_failed)
        .count();
    if is_batch(&arguments.files) && !arguments.quiet {
        console::line(summary("converted", inputs.len(), failed));
    }
    if failed > 0 {
        return Err(Failure::Reported);
    }
    Ok(())
}

/// With several inputs, their links must be known before the first is written, so each is loaded
/// for those. A document protects its own.
fn files_that_are_read(
    arguments: &RenderArguments,
    inputs: &[InputFile],
    options: &LoadOptions,
) -> Vec<PathBuf> {
    let with_links = |InputFile { path, .. }: &InputFile| {
        if input::is_standard_stream(path) {
            return vec!["/dev/stdin".into()];
        }
        let file = Document::file_of(path);
        let mut files = vec![file.to_owned()];

        // A pipe can be read only once.
        let options = options.clone().deadline(arguments.load.deadline());
        if inputs.len() > 1
            && file.is_file()
            && let Ok(document) = Document::open(file, &options)
        {
            files.extend_from_slice(document.linked_files());
        }
        files
    };

    let mut files = arguments.load.files(options);
    files.par_extend(inputs.par_iter().flat_map_iter(with_links));
    files
}

impl Batch<'_> {
    fn convert(&self, turn: Turn) -> Conversion {
        let mut conversion = Conversion::default();
        match self.write_outputs(turn, &mut conversion) {
            // The reader has had enough.
            Err(error) if !error.is_closed_pipe() => {
                self.messages.say(turn.index, format!("error: {error}"));
                conversion.has_failed = true;
            }
            _ => {}
        }

        self.messages.finish(turn.index);
        if self.inputs.len() > 1 {
            self.progress.step();
        }
        conversion
    }

    fn write_outputs(&self, turn: Turn, conversion: &mut Conversion) -> Result<()> {
        let InputFile { path, name } = &self.inputs[turn.index];
        let deadline = self.arguments.load.deadline();
        let document = input::open(path, &self.load_options.clone().deadline(deadline))?;
        for warning in input::warnings(path, &document) {
            self.say(turn, format!("warning: {warning}"));
        }

        let render = self
            .arguments
            .canvas
            .options(&self.arguments.load)
            .deadline(deadline);
        let mut options = self
            .options
            .clone()
            .render(render)
            .name(name)
            .threads(turn.threads);
        if self.inputs.len() == 1 {
            let bar = self.progress.clone();
            options = options.on_progress(move |progress| {
                bar.show(progress.done, progress.total);
                ControlFlow::Continue(())
            });
        }

        let mut said = Vec::new();
        for output in &self.arguments.output {
            let report = document.save(output, &options)?;
            conversion.used_matte |= report.used_matte;

            for line in remarks(path, &options.first_file(output)?, &report) {
                if !said.contains(&line) {
                    self.say(turn, line.clone());
                    said.push(line);
                }
            }
        }

        if self.inputs.len() == 1 {
            stack::drop_in_background(document);
        }
        Ok(())
    }

    fn say(&self, turn: Turn, line: String) {
        if !self.arguments.quiet {
            self.messages.say(turn.index, line);
        }
    }
}

fn remarks(input: &Path, output: &Path, report: &ExportReport) -> Vec<String> {
    let name = input::name(input);
    let mut lines = Vec::new();

    for warning in &report.warnings {
        lines.push(format!("warning: {name}: {warning}"));
    }
    if let Some(event) = &report.awaited_event {
        let option = console::event_option(Time::ZERO, event);
        lines.push(format!(
            "note: {name} waits for an event, so it stands still; {option} would start it"
        ));
    }
    if !report.given_up.is_empty() {
        let output = crate::error::printable(&output.display().to_string());
        lines.push(format!(
            "note: to fit, {output} gave up {}",
            report.given_up.join(", ")
        ));
    }
    lines
}
