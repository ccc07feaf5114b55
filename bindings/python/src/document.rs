//! A document: what is known of it, and saving and comparing it.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::Duration;

use pyo3::prelude::*;
use svgplay::{DiffOptions, Document, ExportNote, LintOptions, Moment, Player, Time};

use crate::errors::exception;
use crate::options::{DrawArguments, ExportArguments, LoadArguments, deadline};
use crate::player::NativePlayer;
use crate::waiting::{Running, wait_for};

/// An interrupted export is given this long to remove its unfinished file.
const TIDYING_TIME: Duration = Duration::from_secs(2);

#[pyclass(frozen, name = "Document")]
pub struct NativeDocument(Document);

/// The fields of `svgplay.Animation`.
#[derive(IntoPyObject)]
struct AnimationFields {
    target: String,
    attribute: String,
    source: String,
    line: u32,
    intervals: Vec<(f64, Option<f64>)>,
    continues: bool,
    iteration: Option<f64>,
}

/// The fields of `svgplay.SvgWarning`.
#[derive(IntoPyObject)]
struct WarningFields {
    message: String,
    line: u32,
    column: u32,
    portability: bool,
    count: usize,
}

/// The fields of `svgplay.Finding`.
#[derive(IntoPyObject)]
struct FindingFields {
    rule: &'static str,
    line: u32,
    column: u32,
    message: String,
}

/// The fields of `svgplay.ExportReport`.
#[derive(IntoPyObject)]
struct ReportFields {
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

#[pymethods]
impl NativeDocument {
    #[staticmethod]
    fn open(
        py: Python,
        path: PathBuf,
        load: LoadArguments,
        timeout: Option<f64>,
    ) -> PyResult<Self> {
        let options = load.options()?.deadline(deadline(timeout));
        wait_for(py, move || Document::open(path, &options)).map(Self)
    }

    #[staticmethod]
    fn from_bytes(
        py: Python,
        bytes: &[u8],
        load: LoadArguments,
        timeout: Option<f64>,
    ) -> PyResult<Self> {
        let options = load.options()?.deadline(deadline(timeout));
        let bytes = bytes.to_vec();
        wait_for(py, move || Document::from_bytes(bytes, &options)).map(Self)
    }

    fn size(&self) -> (f64, f64) {
        self.0.size()
    }

    /// The duration, and the start and the period of the loop.
    fn timing(&self) -> (Option<f64>, Option<(f64, f64)>) {
        let timing = self.0.timing();
        let repeat = timing
            .repeat
            .map(|repeat| (repeat.start.as_secs(), repeat.period.as_secs()));
        (timing.duration.map(Time::as_secs), repeat)
    }

    /// The clip's start and duration, duration, and whether it is seamless.
    fn clip(&self, py: Python) -> PyResult<(f64, f64, bool)> {
        let document = self.0.clone();
        let clip = wait_for(py, move || document.clip())?;
        Ok((clip.start.as_secs(), clip.duration.as_secs(), clip.seamless))
    }

    fn warnings(&self) -> Vec<WarningFields> {
        let fields = self.0.warnings().iter().map(|warning| WarningFields {
            message: warning.message.clone(),
            line: warning.line,
            column: warning.column,
            portability: warning.portability,
            count: warning.count,
        });
        fields.collect()
    }

    fn lint(
        &self,
        py: Python,
        allow: Vec<String>,
        timeout: Option<f64>,
    ) -> PyResult<Vec<FindingFields>> {
        let document = self.0.clone();
        let findings = wait_for(py, move || {
            let mut options = LintOptions::default().deadline(deadline(timeout));
            for name in allow {
                options = options.allow(name.parse()?);
            }
            document.lint(&options)
        })?;

        let fields = findings.into_iter().map(|finding| FindingFields {
            rule: finding.rule.name(),
            line: finding.line,
            column: finding.column,
            message: finding.message,
        });
        Ok(fields.collect())
    }

    fn animations(&self) -> Vec<AnimationFields> {
        let in_seconds =
            |(begin, end): (Time, Option<Time>)| (begin.as_secs(), end.map(Time::as_secs));
        let animations = self.0.animations(Moment::Share(1.0).time(self.0.timing()));

        let fields = animations.into_iter().map(|animation| AnimationFields {
            target: animation.target,
            attribute: animation.attribute,
            source: animation.source,
            line: animation.line,
            intervals: animation.intervals.into_iter().map(in_seconds).collect(),
            continues: animation.continues,
            iteration: animation.iteration.map(Time::as_secs),
        });
        fields.collect()
    }

    fn player(
        &self,
        py: Python,
        draw: DrawArguments,
        timeout: Option<f64>,
    ) -> PyResult<NativePlayer> {
        let document = self.0.clone();
        let options = draw.options(timeout)?;
        let events = draw.events()?;

        wait_for(py, move || {
            let mut player = Player::new(&document, &options)?;
            for (time, event) in events {
                player.send(time, event)?;
            }
            Ok(NativePlayer::new(player))
        })
    }

    fn frame_times(
        &self,
        py: Python,
        draw: DrawArguments,
        export: ExportArguments,
        timeout: Option<f64>,
    ) -> PyResult<Vec<f64>> {
        let document = self.0.clone();
        let options = export.options(&draw, timeout)?;
        let times = wait_for(py, move || document.frame_times(&options))?;
        Ok(times.into_iter().map(Time::as_secs).collect())
    }

    /// `progress` is called on the caller's thread.
    fn save(
        &self,
        path: PathBuf,
        draw: DrawArguments,
        export: ExportArguments,
        protected: Vec<PathBuf>,
        timeout: Option<f64>,
        progress: Bound<PyAny>,
    ) -> PyResult<ReportFields> {
        let py = progress.py();
        let status = Arc::<ExportStatus>::default();
        let shared = status.clone();
        let options = export
            .options(&draw, timeout)?
            .protect(protected)
            .on_progress(move |progress| {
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

        let document = self.0.clone();
        let running = Running::start(move || document.save(path, &options))?;
        let waited = running
            .wait(py, || report_progress(&status.done))
            .inspect_err(|_| {
                status.is_cancelled.store(true, Ordering::Relaxed);
                let _ = running.wait_at_most(py, TIDYING_TIME);
            });
        let report = waited?.map_err(exception)?;

        report_progress(&status.total)?;
        Ok(ReportFields {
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
        })
    }

    /// The first and the worst moment, and the reasons.
    fn diff(
        &self,
        py: Python,
        other: &Self,
        draw: DrawArguments,
        exact: bool,
        timeout: Option<f64>,
    ) -> PyResult<Option<(f64, f64, Vec<String>)>> {
        let [a, b] = [self, other].map(|document| document.0.clone());
        let mut options = DiffOptions::default()
            .exact(exact)
            .render(draw.options(timeout)?);
        for (time, event) in draw.events()? {
            options = options.event(time, event);
        }

        let difference = wait_for(py, move || svgplay::diff(&a, &b, &options))?;
        Ok(difference.map(|found| (found.first.as_secs(), found.worst.as_secs(), found.reasons)))
    }
}

/// A note names the library's options, of which two have other keywords here.
fn with_keywords(note: &ExportNote) -> String {
    note.message
        .replace("`language`", "`lang`")
        .replace("`event`", "`events`")
}
