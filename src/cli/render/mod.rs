//! `svgplay render`. It writes every file with [`Document::save`].

mod plan;
mod remarks;

use std::io::IsTerminal;
use std::ops::ControlFlow;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::arguments::RenderArguments;
use super::console::{self, Progress};
use super::failure::{Failure, Outcome};
use super::lanes::{OrderedMessages, Turn, in_lanes};
use super::sources::{InputFile, files_that_are_read, input_files, is_batch, summary};
use super::{input, process};
use crate::{ExportOptions, ExportReport, LoadOptions, Result};

pub use plan::{export_options, render_options};

/// What all the files of a run share.
struct Batch<'a> {
    arguments: &'a RenderArguments,
    inputs: &'a [InputFile],
    load_options: LoadOptions,
    options: ExportOptions,
    messages: OrderedMessages,
    /// The progress bar counts the files of several, and the frames of one.
    progress: Arc<Progress>,
}

/// How one file went.
#[derive(Default)]
struct Conversion {
    has_failed: bool,
    /// In a batch these wait until its end, since many files often have the same.
    notes: Vec<String>,
}

pub fn run(arguments: &RenderArguments) -> Outcome {
    let inputs = input_files(&arguments.files)?;
    let options = export_options(arguments);
    plan::check_outputs(arguments, &inputs, &options).map_err(Failure::Usage)?;

    let load_options = arguments.load.options()?;
    let threads = process::prepare(arguments.threads);
    let label = match &inputs[..] {
        [only] => input::name(&only.path),
        _ => "files".into(),
    };
    let progress = Arc::new(Progress::new(inputs.len(), &label));
    let batch = Batch {
        options: options.protect(files_that_are_read(&arguments.load, &inputs, &load_options)),
        messages: OrderedMessages::new(inputs.len(), progress.clone()),
        progress,
        inputs: &inputs,
        arguments,
        load_options,
    };

    // One bad file does not keep the others from being done.
    let conversions = in_lanes(inputs.len(), threads, |turn| batch.convert(turn));
    drop(batch);

    if !arguments.quiet {
        print_shared_notes(&inputs, &conversions);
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

/// Says each note once, with the files that it is about.
fn print_shared_notes(inputs: &[InputFile], conversions: &[Conversion]) {
    const NAMED_FILES: usize = 2;

    let mut notes: Vec<&String> = Vec::new();
    let mut files = FxHashMap::<&String, Vec<String>>::default();
    for (file, conversion) in inputs.iter().zip(conversions) {
        for note in &conversion.notes {
            let names = files.entry(note).or_default();
            notes.extend(names.is_empty().then_some(note));
            names.push(input::name(&file.path));
        }
    }

    for note in notes {
        let names = &files[note];
        console::note(match names.split_at_checked(NAMED_FILES) {
            Some((named, rest)) if rest.len() > 1 => {
                format!("{} and {} more: {note}", named.join(", "), rest.len())
            }
            _ => format!("{}: {note}", names.join(", ")),
        });
    }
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

        let render = render_options(self.arguments, &document).deadline(deadline);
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

        // Those that were written are told of even if a later one fails.
        let mut reports = Vec::new();
        let outcome = self.arguments.output.iter().try_for_each(|output| {
            reports.push(document.save(output, &options)?);
            Ok(())
        });
        self.tell_of(reports, turn, conversion);

        if self.inputs.len() == 1 {
            // Freeing a large document takes a while, and nothing needs to wait for that.
            let _ = process::thread().spawn(move || drop(document));
        }
        outcome
    }

    fn tell_of(&self, mut reports: Vec<ExportReport>, turn: Turn, conversion: &mut Conversion) {
        let name = input::name(&self.inputs[turn.index].path);
        remarks::forgive_options_used_elsewhere(&mut reports);

        let mut said = FxHashSet::default();
        for report in &reports {
            for warning in report
                .warnings
                .iter()
                .filter(|warning| said.insert(String::clone(warning)))
            {
                self.say(turn, format!("warning: {name}: {warning}"));
            }

            for note in remarks::notes(report, self.arguments) {
                match said.insert(note.clone()) {
                    true if self.inputs.len() > 1 => conversion.notes.push(note),
                    true => self.say(turn, format!("note: {name}: {note}")),
                    false => {}
                }
            }

            if self.arguments.json {
                self.messages
                    .print(turn.index, remarks::json_line(report, self.arguments));
            } else if std::io::stderr().is_terminal() {
                self.say(turn, remarks::closing_line(report));
            }
        }
    }

    fn say(&self, turn: Turn, line: String) {
        if !self.arguments.quiet {
            self.messages.say(turn.index, line);
        }
    }
}
