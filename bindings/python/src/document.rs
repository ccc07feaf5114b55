//! A document: what is known of it, and saving and comparing it.

use std::path::PathBuf;

use pyo3::prelude::*;
use svgplay::{DiffOptions, Document, LintOptions, Moment, Player, Time, Warning};

use crate::converting::{ConvertArguments, convert};
use crate::errors::bad_argument;
use crate::exporting::{ReportFields, run_export};
use crate::options::{DrawArguments, ExportArguments, LoadArguments, deadline};
use crate::player::NativePlayer;
use crate::waiting::wait_for;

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

impl WarningFields {
    fn of(warning: &Warning) -> Self {
        Self {
            message: warning.message.clone(),
            line: warning.line,
            column: warning.column,
            portability: warning.portability,
            count: warning.count,
        }
    }
}

/// The fields of `svgplay.Converted`.
#[derive(IntoPyObject)]
struct ConvertedFields {
    data: Vec<u8>,
    warnings: Vec<WarningFields>,
    notes: Vec<String>,
    keyframes: usize,
    pictures: usize,
    unchanged: bool,
}

/// The fields of `svgplay.Finding`.
#[derive(IntoPyObject)]
struct FindingFields {
    rule: &'static str,
    line: u32,
    column: u32,
    message: String,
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
        self.0.warnings().iter().map(WarningFields::of).collect()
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
        let document = self.0.clone();
        let options = export.options(&draw, timeout)?.protect(protected);

        let save = move |options| Ok((document.save(path, &options)?, ()));
        Ok(run_export(options, &progress, save)?.0)
    }

    /// [`Self::save`], to memory.
    fn encode(
        &self,
        draw: DrawArguments,
        export: ExportArguments,
        timeout: Option<f64>,
        progress: Bound<PyAny>,
    ) -> PyResult<(ReportFields, Vec<u8>)> {
        let document = self.0.clone();
        let Some(format) = export.format()? else {
            return Err(bad_argument(
                "a file object needs a format, such as format='gif'",
            ));
        };

        run_export(export.options(&draw, timeout)?, &progress, move |options| {
            let mut bytes = Vec::new();
            Ok((document.encode(format, &mut bytes, &options)?, bytes))
        })
    }

    fn convert(
        &self,
        py: Python,
        draw: DrawArguments,
        arguments: ConvertArguments,
        timeout: Option<f64>,
    ) -> PyResult<ConvertedFields> {
        let converted = convert(py, self.0.clone(), draw, arguments, timeout)?;
        Ok(ConvertedFields {
            data: converted.bytes,
            warnings: converted.warnings.iter().map(WarningFields::of).collect(),
            notes: converted.notes,
            keyframes: converted.keyframes,
            pictures: converted.pictures,
            unchanged: converted.is_unchanged,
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
