//! The JSON of `svgplay inspect`. Scripts rely on its fields, which `docs/command-line.md` lists.

use std::collections::BTreeMap;

use serde::{Serialize, Serializer};

use super::inspection::Inspection;
use crate::{Animation, ElementState, Time};

#[derive(Serialize)]
struct DocumentJson<'a> {
    file: &'a str,
    width: Rounded,
    height: Rounded,
    duration: Option<f64>,
    r#loop: Option<LoopJson>,
    clip: ClipJson,
    animations: Vec<AnimationJson<'a>>,
    warnings: Vec<WarningJson<'a>>,
    #[serde(flatten)]
    sample: Option<SampleJson<'a>>,
}

#[derive(Serialize)]
struct LoopJson {
    start: f64,
    period: f64,
}

#[derive(Serialize)]
struct ClipJson {
    start: f64,
    duration: f64,
    seamless: bool,
}

#[derive(Serialize)]
struct AnimationJson<'a> {
    target: &'a str,
    attribute: &'a str,
    line: u32,
    source: &'a str,
    iteration: Option<f64>,
    intervals: Vec<(f64, Option<f64>)>,
    continues: bool,
}

#[derive(Serialize)]
struct WarningJson<'a> {
    line: u32,
    column: u32,
    message: &'a str,
    portability: bool,
    count: usize,
}

#[derive(Serialize)]
struct SampleJson<'a> {
    time: f64,
    #[serde(serialize_with = "by_name")]
    elements: &'a [ElementState],
}

#[derive(Serialize)]
struct ElementJson<'a> {
    transform: &'a str,
    ctm: Option<Vec<Rounded>>,
    bbox: Option<[Rounded; 4]>,
    frame_bbox: Option<[Rounded; 4]>,
    attributes: BTreeMap<&'a str, AttributeJson<'a>>,
}

#[derive(Serialize)]
struct AttributeJson<'a> {
    base: &'a str,
    animated: &'a str,
}

/// An inspection as JSON. Each of several files takes one line.
pub fn format(inspection: &Inspection, is_one_line: bool) -> String {
    let warnings = inspection.warnings.iter().map(|warning| WarningJson {
        line: warning.line,
        column: warning.column,
        message: &warning.message,
        portability: warning.portability,
        count: warning.count,
    });

    let json = DocumentJson {
        file: &inspection.name,
        width: Rounded(inspection.size.0),
        height: Rounded(inspection.size.1),
        duration: inspection.timing.duration.map(Time::as_secs),
        r#loop: inspection.timing.repeat.map(|repeat| LoopJson {
            start: repeat.start.as_secs(),
            period: repeat.period.as_secs(),
        }),
        clip: ClipJson {
            start: inspection.clip.start.as_secs(),
            duration: inspection.clip.duration.as_secs(),
            seamless: inspection.clip.seamless,
        },
        animations: inspection.animations.iter().map(animation).collect(),
        warnings: warnings.collect(),
        sample: inspection
            .sample
            .as_ref()
            .map(|(time, elements)| SampleJson {
                time: time.as_secs(),
                elements,
            }),
    };

    let text = if is_one_line {
        serde_json::to_string(&json)
    } else {
        serde_json::to_string_pretty(&json)
    };
    text.expect("every key is a string") + "\n"
}

fn animation(animation: &Animation) -> AnimationJson<'_> {
    let intervals = animation.intervals.iter();
    AnimationJson {
        target: &animation.target,
        attribute: &animation.attribute,
        line: animation.line,
        source: &animation.source,
        iteration: animation.iteration.map(Time::as_secs),
        intervals: intervals
            .map(|(begin, end)| (begin.as_secs(), end.map(Time::as_secs)))
            .collect(),
        continues: animation.continues,
    }
}

/// An object whose keys are in document order.
fn by_name<S: Serializer>(states: &[ElementState], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(states.iter().map(|state| (&state.name, element(state))))
}

fn element(state: &ElementState) -> ElementJson<'_> {
    let mut attributes = BTreeMap::new();
    for (name, value) in &state.attributes {
        attributes.insert(
            name.as_str(),
            AttributeJson {
                base: &value.base,
                animated: &value.animated,
            },
        );
    }

    ElementJson {
        transform: &state.transform,
        ctm: state
            .ctm
            .as_ref()
            .map(|ctm| ctm.iter().copied().map(Rounded).collect()),
        bbox: state.bbox.map(|bbox| bbox.map(Rounded)),
        frame_bbox: state.frame_bbox.map(|bbox| bbox.map(Rounded)),
        attributes,
    }
}

/// A number without the noise of its last bits, and as an integer if it is one.
struct Rounded(f64);

impl Serialize for Rounded {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        // Larger numbers have no nine decimals to keep, and no exact integer to be.
        let value = if self.0.abs() < 1e6 {
            (self.0 * 1e9).round() / 1e9
        } else {
            self.0
        };

        if value.fract() == 0.0 && value.abs() < 1e15 {
            return serializer.serialize_i64(value as i64);
        }
        serializer.serialize_f64(value)
    }
}
