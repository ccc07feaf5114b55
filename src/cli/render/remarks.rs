//! What `svgplay render` says of the outputs of one file.

use serde::Serialize;

use crate::cli::arguments::RenderArguments;
use crate::cli::console;
use crate::cli::flags::with_flags;
use crate::{ExportReport, Time, printable};

/// A line of `--json`. Scripts rely on its fields, which `docs/command-line.md` lists.
#[derive(Serialize)]
struct OutputJson {
    file: String,
    width: u32,
    height: u32,
    frames: usize,
    duration: f64,
    bytes: u64,
    notes: Vec<String>,
}

/// Takes away each note of an unused option that another output did use.
pub fn forgive_options_used_elsewhere(reports: &mut [ExportReport]) {
    let says = |report: &ExportReport, option| {
        report
            .notes
            .iter()
            .any(|note| note.unused_option == Some(option))
    };

    let all = reports.to_vec();
    for report in reports {
        let is_unused_by_all = |option| all.iter().all(|other| says(other, option));
        report
            .notes
            .retain(|note| note.unused_option.is_none_or(is_unused_by_all));
    }
}

/// An output's notes, in the words of the command line.
pub fn notes(report: &ExportReport, arguments: &RenderArguments) -> Vec<String> {
    let mut notes = Vec::new();
    if let Some(event) = &report.awaited_event {
        let option = console::event_option(Time::ZERO, event);
        notes.push(format!(
            "it waits for an event, so it stands still; {option} would start it"
        ));
    }
    if !report.given_up.is_empty() {
        notes.push(format!(
            "to fit, {} gave up {}",
            file_name(report),
            report.given_up.join(", ")
        ));
    }
    notes.extend(report.notes.iter().map(ToString::to_string));

    let intro = if arguments.no_intro {
        "`no_intro`"
    } else {
        "`intro`"
    };
    let reworded = notes
        .iter()
        .map(|note| with_flags(&note.replace("`intro`", intro)));
    reworded.collect()
}

pub fn json_line(report: &ExportReport, arguments: &RenderArguments) -> String {
    let warnings = report.warnings.iter().map(|warning| with_flags(warning));
    let json = OutputJson {
        file: report.file.to_string_lossy().into_owned(),
        width: report.size.0,
        height: report.size.1,
        frames: report.frames,
        duration: report.duration.as_secs(),
        bytes: report.bytes,
        notes: warnings.chain(notes(report, arguments)).collect(),
    };
    serde_json::to_string(&json).expect("it has only plain fields") + "\n"
}

/// Such as `logo.gif: 128 × 128, 50 frames, 2 s, 43 kB`.
pub fn closing_line(report: &ExportReport) -> String {
    format!("{}: {report}", file_name(report))
}

fn file_name(report: &ExportReport) -> String {
    printable(&report.file.display().to_string())
}
