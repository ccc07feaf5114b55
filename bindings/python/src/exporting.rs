//! Runs an export, and tells Python how far it has got.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::Duration;

use pyo3::prelude::*;
use svgplay::{ExportNote, ExportOptions, ExportReport};

use crate::errors::exception;
use crate::waiting::Running;

/// An interrupted export is given this long to remove its unfinished file.
const TIDYING_TIME: Duration = Duration::from_secs(2);

/// The fields of `svgplay.ExportReport`.
#[derive(IntoPyObject)]
pub struct ReportFields {
    file: PathBuf,
    size: (u32, u32),
    frames: usize,
    duration: f64,
    bytes: u64,
    notes: Vec<String>,
    warnings: Vec<String>,
    given_up: Vec<String>,
    used_matte: bool,
    awaited_event: Option<String>,
}

/// What an export and the thread that waits for it tell each other.
#[derive(Default)]
struct ExportStatus {
    done: AtomicUsize,
    total: AtomicUsize,
    is_cancelled: AtomicBool,
}

/// `progress` is called on the caller's thread. If it raises, the export stops.
pub fn run_export<T: Send + 'static>(
    options: ExportOptions,
    progress: &Bound<PyAny>,
    export: impl FnOnce(ExportOptions) -> svgplay::Result<(ExportReport, T)> + Send + 'static,
) -> PyResult<(ReportFields, T)> {
    let py = progress.py();
    let status = Arc::<ExportStatus>::default();
    let shared = status.clone();
    let options = options.on_progress(move |progress| {
        shared.total.store(progress.total, Ordering::Relaxed);
        shared.done.store(progress.done, Ordering::Relaxed);
        match shared.is_cancelled.load(Ordering::Relaxed) {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }
    });
    let report_progress = |done: &AtomicUsize| match status.total.load(Ordering::Relaxed) {
        0 => Ok(()),
        total => progress
            .call1((done.load(Ordering::Relaxed), total))
            .map(drop),
    };

    let running = Running::start(move || export(options))?;
    let waited = running
        .wait(py, || report_progress(&status.done))
        .inspect_err(|_| {
            status.is_cancelled.store(true, Ordering::Relaxed);
            let _ = running.wait_at_most(py, TIDYING_TIME);
        });
    let (report, output) = waited?.map_err(exception)?;

    report_progress(&status.total)?;
    Ok((fields_of(report), output))
}

fn fields_of(report: ExportReport) -> ReportFields {
    ReportFields {
        file: report.file,
        size: report.size,
        frames: report.frames,
        duration: report.duration.as_secs(),
        bytes: report.bytes,
        notes: report.notes.iter().map(with_keywords).collect(),
        warnings: report.warnings,
        given_up: report.given_up,
        used_matte: report.used_matte,
        awaited_event: report.awaited_event.map(|event| event.to_string()),
    }
}

/// A note names the library's options, of which two have other keywords here.
fn with_keywords(note: &ExportNote) -> String {
    note.message
        .replace("`language`", "`lang`")
        .replace("`event`", "`events`")
}
