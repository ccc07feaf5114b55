//! `svgplay diff`.

use std::ops::ControlFlow;
use std::path::Path;
use std::time::Instant;

use serde::Serialize;

use super::arguments::DiffArguments;
use super::console::{self, Progress};
use super::failure::{Failure, Outcome};
use super::{check, input, process, view};
use crate::check::{CheckOptions, DocumentPair, ReportFormat, Suite};
use crate::{DiffOptions, Difference, ExportOptions, Format, RenderOptions, Result};

#[derive(Serialize)]
struct DiffJson {
    same: bool,
    first_difference: Option<f64>,
    worst_difference: Option<f64>,
    reasons: Vec<String>,
}

#[derive(Serialize)]
struct FoldersJson<'a> {
    same: bool,
    files: Vec<PairJson<'a>>,
}

#[derive(Serialize)]
struct PairJson<'a> {
    file: &'a str,
    #[serde(flatten)]
    diff: DiffJson,
}

impl DiffJson {
    fn of(difference: Option<&Difference>) -> Self {
        Self {
            same: difference.is_none(),
            first_difference: difference.map(|difference| difference.first.as_secs()),
            worst_difference: difference.map(|difference| difference.worst.as_secs()),
            reasons: difference
                .map(|difference| difference.reasons.clone())
                .unwrap_or_default(),
        }
    }
}

pub fn run(arguments: &DiffArguments) -> Outcome {
    let paths = [&arguments.a, &arguments.b];
    if paths.iter().all(|path| input::is_standard_stream(path)) {
        return Err(Failure::Usage(
            "only one of A and B can be standard input".into(),
        ));
    }
    if paths.iter().any(|path| path.is_dir()) {
        return compare_folders(arguments);
    }
    if arguments.report.is_some() && paths.iter().any(|path| input::is_standard_stream(path)) {
        return Err(Failure::Usage(
            "--report needs two files or two folders".into(),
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

    let pair = DocumentPair::new(&a, &b, &diff_options(arguments, deadline))?;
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
    if let Some(path) = &arguments.report {
        let suite = open_suite(arguments)?;
        suite.save_report(&check::play(&suite), ReportFormat::Html, path)?;
    }
    if arguments.view {
        view::difference(arguments, [a, b], &pair, verdict)?;
    }

    match difference {
        Some(_) => Err(Failure::Reported),
        None => Ok(()),
    }
}

fn compare_folders(arguments: &DiffArguments) -> Outcome {
    if arguments.output.is_some() {
        return Err(Failure::Usage(
            "-o shows two files; for two folders, use --report".into(),
        ));
    }
    process::prepare(arguments.threads);

    let suite = open_suite(arguments)?;
    let results = check::play(&suite);
    let (reasons, differing) = check::failures(&results);

    if arguments.json {
        let files = results.iter().map(|result| PairJson {
            file: result.id(),
            diff: DiffJson::of(Difference::of(&result.verdict).as_ref()),
        });
        print_json(&FoldersJson {
            same: differing == 0,
            files: files.collect(),
        })?;
    } else {
        console::print(format!(
            "{reasons}{} the same, {differing} different\n",
            results.len() - differing
        ))?;
    }

    if let Some(path) = &arguments.report {
        suite.save_report(&results, ReportFormat::Html, path)?;
    }
    if arguments.view {
        view::cases(&arguments.load, &suite, results)?;
    }
    if differing > 0 {
        return Err(Failure::Reported);
    }
    Ok(())
}

fn open_suite(arguments: &DiffArguments) -> Result<Suite> {
    let options = CheckOptions::default()
        .load(arguments.load.options()?)
        .timeout(arguments.load.timeout);
    Suite::open_pairs(
        &arguments.a,
        &arguments.b,
        &diff_options(arguments, None),
        &options,
    )
}

fn diff_options(arguments: &DiffArguments, deadline: Option<Instant>) -> DiffOptions {
    let render = arguments.canvas.options(&arguments.load).deadline(deadline);
    let mut options = DiffOptions::default().exact(arguments.exact).render(render);

    for (time, event) in &arguments.canvas.events {
        options = options.event(*time, event.clone());
    }
    options
}

fn print_json(json: &impl Serialize) -> Result<()> {
    console::print(serde_json::to_string_pretty(json).expect("it has only plain fields") + "\n")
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
        return print_json(&DiffJson::of(difference));
    }

    let [a, b] = [&arguments.a, &arguments.b].map(|path| input::name(path));
    console::print(match difference {
        Some(difference) => format!("{a} and {b} do not look the same: {difference:#}\n"),
        None => format!("{a} and {b} look the same\n"),
    })
}
