//! A document: what is known of it, and encoding, converting and comparing it.

use std::ops::ControlFlow;

use serde_json::{Value, from_str, json};
use svgplay::{
    DiffOptions, Document, Format, LintOptions, LoadOptions, Moment, Player, Time, Warning,
};
use wasm_bindgen::prelude::*;

use crate::events::timed_events;
use crate::failure::{Failure, Result};
use crate::host;
use crate::options::{ConvertArguments, DrawArguments, ExportArguments, LoadArguments};
use crate::player::{NativePlayer, clip_fields, timing_fields};

/// The options of one load, to which fonts are added one at a time.
#[wasm_bindgen]
pub struct NativeLoader(LoadOptions);

#[wasm_bindgen]
pub struct NativeDocument(Document);

#[wasm_bindgen]
pub struct NativeFile {
    bytes: Vec<u8>,
    report: String,
}

#[wasm_bindgen]
impl NativeLoader {
    #[wasm_bindgen(constructor)]
    pub fn new(load: &str) -> Result<Self> {
        Ok(Self(from_str::<LoadArguments>(load)?.options()?))
    }

    #[wasm_bindgen(js_name = withFont)]
    pub fn with_font(self, bytes: Vec<u8>) -> Result<Self> {
        Ok(Self(self.0.font(bytes)?))
    }

    pub fn load(self, bytes: Vec<u8>) -> Result<NativeDocument> {
        Ok(NativeDocument(Document::from_bytes(bytes, &self.0)?))
    }
}

#[wasm_bindgen]
impl NativeDocument {
    #[wasm_bindgen(js_name = readFonts)]
    pub fn read_fonts(&self) {
        self.0.read_fonts();
    }

    /// What costs nothing to know, once it is loaded.
    pub fn facts(&self) -> String {
        let (width, height) = self.0.size();
        let facts = json!({
            "width": width,
            "height": height,
            "warnings": warning_fields(self.0.warnings()),
            "listensForPointer": self.0.listens_for_pointer(),
        });
        facts.to_string()
    }

    #[wasm_bindgen(js_name = listensForKey)]
    pub fn listens_for_key(&self, key: char) -> bool {
        self.0.listens_for_key(key)
    }

    pub fn timing(&self) -> String {
        timing_fields(self.0.timing())
    }

    pub fn clip(&self) -> Result<String> {
        Ok(clip_fields(self.0.clip()?))
    }

    pub fn animations(&self) -> String {
        let animations = self.0.animations(Moment::Share(1.0).time(self.0.timing()));
        let fields = animations.into_iter().map(|animation| {
            let intervals = animation.intervals.iter().map(
                |(begin, end)| json!({ "begin": begin.as_secs(), "end": end.map(Time::as_secs) }),
            );
            json!({
                "target": animation.target,
                "attribute": animation.attribute,
                "source": animation.source,
                "line": animation.line,
                "intervals": Value::from_iter(intervals),
                "continues": animation.continues,
                "iteration": animation.iteration.map(Time::as_secs),
            })
        });
        Value::from_iter(fields).to_string()
    }

    pub fn lint(&self, allow: Vec<String>) -> Result<String> {
        let mut options = LintOptions::default();
        for name in allow {
            options = options.allow(name.parse()?);
        }

        let fields = self.0.lint(&options)?.into_iter().map(|finding| {
            json!({
                "rule": finding.rule.name(),
                "line": finding.line,
                "column": finding.column,
                "message": finding.message,
            })
        });
        Ok(Value::from_iter(fields).to_string())
    }

    pub fn player(&self, draw: &str) -> Result<NativePlayer> {
        let draw: DrawArguments = from_str(draw)?;
        let events = timed_events(&draw.events)?;
        Ok(Player::with_events(&self.0, &draw.options()?, &events)?.into())
    }

    #[wasm_bindgen(js_name = frameTimes)]
    pub fn frame_times(&self, draw: &str, export: &str) -> Result<Vec<f64>> {
        let options = from_str::<ExportArguments>(export)?.options(&from_str(draw)?)?;
        let times = self.0.frame_times(&options)?;
        Ok(times.into_iter().map(Time::as_secs).collect())
    }

    pub fn encode(&self, format: &str, draw: &str, export: &str) -> Result<NativeFile> {
        let format: Format = format.parse().map_err(Failure::argument)?;
        let options = from_str::<ExportArguments>(export)?.options(&from_str(draw)?)?;
        let options = options.on_progress(|progress| {
            match host::with(|host| host.progress(progress.done, progress.total)) {
                true => ControlFlow::Continue(()),
                false => ControlFlow::Break(()),
            }
        });

        let mut bytes = Vec::new();
        let report = self.0.encode(format, &mut bytes, &options)?;
        let report = json!({
            "width": report.size.0,
            "height": report.size.1,
            "frames": report.frames,
            "duration": report.duration.as_secs(),
            "warnings": report.warnings,
            "notes": Value::from_iter(report.notes.into_iter().map(|note| note.message)),
            "givenUp": report.given_up,
            "usedMatte": report.used_matte,
            "awaitedEvent": report.awaited_event.map(|event| event.to_string()),
        });
        Ok(NativeFile {
            bytes,
            report: report.to_string(),
        })
    }

    pub fn convert(&self, format: &str, draw: &str, convert: &str) -> Result<NativeFile> {
        let options = from_str::<ConvertArguments>(convert)?.options(&from_str(draw)?)?;
        let converted = self.0.convert(format.parse()?, &options)?;

        let report = json!({
            "warnings": warning_fields(&converted.warnings),
            "notes": converted.notes,
            "keyframes": converted.keyframes,
            "pictures": converted.pictures,
            "unchanged": converted.is_unchanged,
        });
        Ok(NativeFile {
            bytes: converted.bytes,
            report: report.to_string(),
        })
    }

    pub fn diff(&self, other: &Self, draw: &str, exact: bool) -> Result<String> {
        let draw: DrawArguments = from_str(draw)?;
        let mut options = DiffOptions::default().exact(exact).render(draw.options()?);
        for (time, event) in timed_events(&draw.events)? {
            options = options.event(time, event);
        }

        let found = svgplay::diff(&self.0, &other.0, &options)?;
        let fields = json!({
            "same": found.is_none(),
            "firstDifference": found.as_ref().map(|found| found.first.as_secs()),
            "worstDifference": found.as_ref().map(|found| found.worst.as_secs()),
            "reasons": found.map(|found| found.reasons).unwrap_or_default(),
        });
        Ok(fields.to_string())
    }
}

#[wasm_bindgen]
impl NativeFile {
    pub fn report(&self) -> String {
        self.report.clone()
    }

    #[wasm_bindgen(js_name = intoBytes)]
    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }
}

fn warning_fields(warnings: &[Warning]) -> Value {
    let fields = warnings.iter().map(|warning| {
        json!({
            "message": warning.message,
            "line": warning.line,
            "column": warning.column,
            "portability": warning.portability,
            "count": warning.count,
        })
    });
    Value::from_iter(fields)
}
