//! `svgplay convert`. It writes every file with [`crate::Document::save_converted`].

use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::arguments::ConvertArguments;
use super::console::{self, Progress};
use super::failure::{Failure, Outcome};
use super::lanes::{OrderedMessages, Turn, in_lanes};
use super::sources::{
    InputFile, PlannedFiles, files_that_are_read, input_files, is_batch, summary,
};
use super::{input, process};
use crate::{ConvertOptions, Converted, LoadOptions, Result, VectorFormat, printable};

/// What all the files of a run share.
struct ConvertBatch<'a> {
    arguments: &'a ConvertArguments,
    inputs: &'a [InputFile],
    outputs: Vec<(&'a PathBuf, VectorFormat)>,
    load_options: LoadOptions,
    options: ConvertOptions,
    messages: OrderedMessages,
}

pub fn run(arguments: &ConvertArguments) -> Outcome {
    let inputs = input_files(&arguments.files)?;
    let options = convert_options(arguments);
    let outputs = plan_outputs(arguments, &inputs, &options).map_err(Failure::Usage)?;

    let load_options = arguments.load.options()?;
    let threads = process::prepare(None);
    let progress = Arc::new(Progress::new(inputs.len(), "files"));
    let batch = ConvertBatch {
        options: options.protect(files_that_are_read(&arguments.load, &inputs, &load_options)),
        messages: OrderedMessages::new(inputs.len(), progress.clone()),
        inputs: &inputs,
        arguments,
        outputs,
        load_options,
    };

    // One bad file does not keep the others from being done.
    let failures = in_lanes(inputs.len(), threads, |turn| {
        let error = batch.convert(turn).err().filter(|it| !it.is_closed_pipe());
        if let Some(error) = &error {
            batch.messages.say(turn.index, format!("error: {error}"));
        }
        batch.messages.finish(turn.index);
        progress.step();
        usize::from(error.is_some())
    });
    drop((batch, progress));

    let failed = failures.into_iter().sum();
    if is_batch(&arguments.files) && !arguments.quiet {
        console::line(summary("converted", inputs.len(), failed));
    }
    if failed > 0 {
        return Err(Failure::Reported);
    }
    Ok(())
}

fn convert_options(arguments: &ConvertArguments) -> ConvertOptions {
    let mut options = ConvertOptions::default()
        .tolerance(arguments.tolerance)
        .strict(arguments.strict);

    if let Some(start) = arguments.start {
        options = options.start(start);
    }
    if let Some(duration) = arguments.duration {
        options = options.duration(duration);
    }
    for (time, event) in &arguments.canvas.events {
        options = options.event(*time, event.clone());
    }
    options
}

/// Each output with its format. The error is the message for a wrong usage.
fn plan_outputs<'a>(
    arguments: &'a ConvertArguments,
    inputs: &[InputFile],
    options: &ConvertOptions,
) -> Result<Vec<(&'a PathBuf, VectorFormat)>, String> {
    let mut written = PlannedFiles::default();
    let mut outputs = Vec::new();

    for output in &arguments.output {
        let Some(format) = arguments.format.or(VectorFormat::of(output)) else {
            let output = output.display();
            return Err(format!(
                "{output} does not end in .svg, .json or .lottie; name one with `format`"
            ));
        };
        options.check(format).map_err(|error| error.to_string())?;

        // An SVG has the document's own bytes in it, whatever those would do to a terminal.
        if input::is_standard_stream(output) && std::io::stdout().is_terminal() {
            return Err(
                "a file is not written to a terminal; pipe it to a program, or name one".into(),
            );
        }
        for input in inputs {
            written.add(options.clone().name(&input.name).file(output))?;
        }
        outputs.push((output, format));
    }
    Ok(outputs)
}

impl ConvertBatch<'_> {
    fn convert(&self, turn: Turn) -> Result<()> {
        let Self { arguments, .. } = *self;
        let InputFile { path, name } = &self.inputs[turn.index];
        let deadline = arguments.load.deadline();
        let document = input::open(path, &self.load_options.clone().deadline(deadline))?;
        for warning in input::warnings(path, &document) {
            self.say(turn, format!("warning: {warning}"));
        }

        let render = arguments.canvas.options(&arguments.load).deadline(deadline);
        let options = self.options.clone().render(render).name(name);

        // With several outputs, a strict run writes none unless it can write all.
        if arguments.strict && self.outputs.len() > 1 {
            for (_, format) in &self.outputs {
                document.convert(*format, &options)?;
            }
        }
        for (output, format) in &self.outputs {
            let converted = document.save_converted(output, *format, &options)?;
            self.tell_of(turn, &options.file(output), &converted);
        }
        Ok(())
    }

    fn tell_of(&self, turn: Turn, output: &Path, converted: &Converted) {
        let path = &self.inputs[turn.index].path;
        for warning in input::warning_lines(path, converted.warnings.iter(), "") {
            self.say(turn, format!("warning: {warning}"));
        }
        for note in &converted.notes {
            self.say(turn, format!("note: {}: {note}", input::name(path)));
        }

        if std::io::stderr().is_terminal() {
            let output = printable(&output.display().to_string());
            let kilobytes = converted.bytes.len().div_ceil(1000);
            self.say(
                turn,
                match converted.is_unchanged {
                    true => format!("{output}: unchanged, since browsers play it as it is"),
                    false => format!(
                        "{output}: {} keyframes, {kilobytes} kB",
                        converted.keyframes
                    ),
                },
            );
        }
    }

    fn say(&self, turn: Turn, line: String) {
        if !self.arguments.quiet {
            self.messages.say(turn.index, line);
        }
    }
}
