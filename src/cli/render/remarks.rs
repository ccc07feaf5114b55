//! What `svgplay render` says of the outputs of one file.

use serde::Serialize;

use crate::cli::arguments::RenderArguments;
use crate::cli::console;
use crate::error::printable;
use crate::export::{byte_count_text, seconds_text};
use crate::{ExportNote, ExportReport, Time};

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
    notes.extend(report.notes.iter().map(|note| with_flags(note, arguments)));
    notes
}

pub fn json_line(report: &ExportReport, arguments: &RenderArguments) -> String {
    let json = OutputJson {
        file: report.file.to_string_lossy().into_owned(),
        width: report.size.0,
        height: report.size.1,
        frames: report.frames,
        duration: report.duration.as_secs(),
        bytes: report.bytes,
        notes: [report.warnings.clone(), notes(report, arguments)].concat(),
    };
    serde_json::to_string(&json).expect("it has only plain fields") + "\n"
}

/// Such as `logo.gif: 128 × 128, 50 frames, 2 s, 43 kB`.
pub fn closing_line(report: &ExportReport) -> String {
    let (width, height) = report.size;
    let mut facts = vec![format!("{width} × {height}")];

    facts.push(match report.frames {
        1 => "1 frame".to_owned(),
        frames => format!("{frames} frames"),
    });
    if report.duration > Time::ZERO {
        facts.push(seconds_text(report.duration));
    }
    facts.push(byte_count_text(report.bytes));
    format!("{}: {}", file_name(report), facts.join(", "))
}

fn file_name(report: &ExportReport) -> String {
    printable(&report.file.display().to_string())
}

/// The library names its options between backticks.
fn with_flags(note: &ExportNote, arguments: &RenderArguments) -> String {
    let mut text = String::new();
    for (index, part) in note.message.split('`').enumerate() {
        match part {
            _ if index % 2 == 0 => text += part,
            "intro" if arguments.no_intro => text += "--no-intro",
            "system_fonts" => text += "--no-system-fonts",
            "language" => text += "--lang",
            name => text += &format!("--{}", name.replace('_', "-")),
        }
    }
    text
}
