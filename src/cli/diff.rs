//! `svgplay diff`.

use std::path::Path;

use serde::Serialize;

use super::arguments::DiffArguments;
use super::console::{self, Progress};
use super::failure::{Failure, Outcome};
use super::{input, process, view};
use crate::check::{DocumentPair, SideBySide};
use crate::error::Result;
use crate::export::{
    self, EncoderOptions, ExportJob, Format, FrameRequest, PathPattern, Route, Sequence,
};
use crate::output::{Outputs, ProtectedFiles};
use crate::{Clip, DiffOptions, Difference, Document, Time};

/// How long an animation shows the final pictures of documents that end.
const HOLD_SECONDS: f64 = 1.0;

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
    let format = arguments.output.as_deref().map(format_of).transpose()?;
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

    if let Some((output, format)) = arguments.output.as_deref().zip(format) {
        let mut protected = ProtectedFiles::default();
        protected.add_all(paths.map(|path| Document::file_of(path)));
        protected.add_all(a.linked_files().iter().chain(b.linked_files()));
        protected.add_all(arguments.load.files(&load_options));

        let footage = SideBySide {
            pair: &pair,
            names: paths.map(|path| input::name(path)),
            threads,
        };
        let outputs = Outputs::new(protected, deadline.into());
        write(&footage, difference.as_ref(), output, format, &outputs)?;
        outputs.finish()?;
    }
    if arguments.view {
        view::difference(arguments, &pair, verdict)?;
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

/// A picture shows the worst moment. An animation starts at the start, and goes on past that.
fn write(
    footage: &SideBySide,
    difference: Option<&Difference>,
    output: &Path,
    format: Format,
    outputs: &Outputs,
) -> Result<()> {
    let [a, b] = &footage.pair.setups;
    let pattern = PathPattern::new(output, "diff".as_ref(), format.is_still());
    let fps = format.default_fps();

    let mut extent = a.player()?.extent();
    extent.include(&b.player()?.extent());
    let clip = Clip::after_lead_in(&extent);

    let request = if format.is_still() && !pattern.is_numbered() {
        let time = match difference {
            Some(difference) => difference.worst,
            None => export::representative_time(a, clip)?,
        };
        FrameRequest::of_times(vec![time], fps)
    } else {
        let ends = !extent.is_endless();
        FrameRequest {
            hold: ends.then(|| Time::from_secs(HOLD_SECONDS)),
            ..FrameRequest::new(Route::plain(Time::ZERO, clip.end(), ends), fps)
        }
    };

    let sequence = Sequence::new(&request)?;
    let progress = Progress::new(sequence.len(), &input::name(output));
    export::write_frames(&ExportJob {
        footage,
        sequence: &sequence,
        options: &EncoderOptions::new(format),
        pattern: &pattern,
        outputs,
        progress: &|frames| {
            progress.advance(frames);
            Ok(())
        },
    })?;
    Ok(())
}
