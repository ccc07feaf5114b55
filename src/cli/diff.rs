//! `svgplay diff`.

use std::ops::ControlFlow;
use std::path::Path;

use serde::Serialize;

use super::arguments::DiffArguments;
use super::console::{self, Progress};
use super::failure::{Failure, Outcome};
use super::{input, process, view};
use crate::check::DocumentPair;
use crate::{DiffOptions, Difference, ExportOptions, Format, RenderOptions, Result};

#[derive(Serialize)]
struct DiffJson<'a> {
    same: bool,
    first_difference: Option<f64>,
    worst_difference: Option<f64>,
    reasons: &'a [String],
}

pub fn run(arguments: &DiffArguments) -> Outcome {
    let paths = [&arguments.a, &arguments.b];
    if paths.iter().all(|path| input::is_standard_stream(path)) {
        return Err(Failure::Usage(
            "only one of A and B can be standard input".into(),
        ));
    }
    arguments.output.as_deref().map(format_of).transpose()?;
    let threads = process::prepare(arguments.threads);

    let deadline = arguments.load.deadline();
    let load_options = arguments.load.options()?.deadline(deadline);
    let open = |path: &Path| {
        input::open(path, &load_options).inspect(|document| input::print_warnings(path, document))
    };
    let [a, b] = [open(&arguments.a)?, open(&arguments.b)?];

    let render = arguments.canvas.options(&arguments.load);
    let mut options = DiffOptions::default()
        .exact(arguments.exact)
        .render(render.deadline(deadline));
    for (time, event) in &arguments.canvas.events {
        options = options.event(*time, event.clone());
    }

    let pair = DocumentPair::new(&a, &b, &options)?;
    let verdict = pair.compare()?;
    let difference = Difference::of(&verdict);
    print(arguments, difference.as_ref())?;

    if let Some(output) = &arguments.output {
        let progress = Progress::new(0, &input::name(output));
        let options = ExportOptions::default()
            .render(RenderOptions::default().deadline(deadline))
            .threads(threads)
            .protect(load_options.files())
            .on_progress(move |frames| {
                progress.show(frames.done, frames.total);
                ControlFlow::Continue(())
            });
        pair.save(output, difference.as_ref(), &options)?;
    }
    if arguments.view {
        view::difference(arguments, [a, b], &pair, verdict)?;
    }

    match difference {
        Some(_) => Err(Failure::Reported),
        None => Ok(()),
    }
}

fn format_of(output: &Path) -> Result<Format, Failure> {
    Format::of(output)
        .filter(|format| *format != Format::Svg)
        .ok_or_else(|| {
            Failure::Usage(format!(
                "{} does not end in .png, .jpg, .gif, .apng, .webp, .mp4, .webm or .mov",
                output.display()
            ))
        })
}

fn print(arguments: &DiffArguments, difference: Option<&Difference>) -> Result<()> {
    if arguments.json {
        let json = DiffJson {
            same: difference.is_none(),
            first_difference: difference.map(|difference| difference.first.as_secs()),
            worst_difference: difference.map(|difference| difference.worst.as_secs()),
            reasons: difference.map_or(&[], |difference| &difference.reasons),
        };
        let text = serde_json::to_string_pretty(&json).expect("it has only plain fields");
        return console::print(text + "\n");
    }

    let [a, b] = [&arguments.a, &arguments.b].map(|path| input::name(path));
    console::print(match difference {
        Some(difference) => format!("{a} and {b} do not look the same: {difference}\n"),
        None => format!("{a} and {b} look the same\n"),
    })
}
