//! `svgplay inspect`.

use std::fmt::Write;

use serde_json::{Value as Json, json};

use super::arguments::Inspect;
use super::{Failure, Outcome, input, print};
use crate::error::{printable, shorten};
use crate::export::{Rig, natural_range};
use crate::syntax::{Decimal, joined};
use crate::{Animation, Document, ElementState, Time, Timing};

const BAR_WIDTH: usize = 32;

struct Report<'a> {
    name: String,
    document: &'a Document,
    size: (f64, f64),
    timing: Timing,
    /// How far the timeline is shown.
    until: Time,
    animations: Vec<Animation>,
    sample: Option<(Time, Vec<ElementState>)>,
}

pub fn run(arguments: &Inspect) -> Outcome {
    let Inspect { file, canvas, loading, time, .. } = arguments;
    let document = input::open(file, &loading.options()?)?;
    let mut player =
        Rig { document: document.clone(), options: canvas.options(loading), events: canvas.events.clone(), threads: 1 }
            .player()?;
    let timing = player.timing();
    let (start, length, _) = natural_range(timing);
    let until = (start + length).max(time.unwrap_or_default());
    let resized = canvas.width.is_some() || canvas.height.is_some() || canvas.scale.is_some();
    let report = Report {
        name: input::name(file),
        document: &document,
        size: if resized { (player.size().0.into(), player.size().1.into()) } else { document.size() },
        timing,
        until,
        animations: player.animations(until),
        sample: time.map(|time| player.sample(time).map(|states| (time, states))).transpose()?,
    };
    print(if arguments.json { format!("{:#}\n", report.json()) } else { report.text() }.as_bytes())?;
    if arguments.strict && !document.warnings().is_empty() { Err(Failure::Reported) } else { Ok(()) }
}

/// A number without the noise of its last bits, and as an integer if it is one.
fn number(value: f64) -> Json {
    let rounded = if value.abs() < 1e6 { (value * 1e9).round() / 1e9 } else { value };
    if rounded.fract() == 0.0 && rounded.abs() < 1e15 { json!(rounded as i64) } else { json!(rounded) }
}

fn numbers(values: Option<&[f64]>) -> Json {
    values.map(|values| values.iter().copied().map(number).collect::<Vec<_>>()).into()
}

impl Report<'_> {
    fn json(&self) -> Json {
        let seconds = |time: Option<Time>| json!(time.map(Time::as_secs));
        let animation = |animation: &Animation| {
            let intervals: Vec<_> =
                animation.intervals.iter().map(|(begin, end)| json!([begin.as_secs(), seconds(*end)])).collect();
            json!({
                "target": animation.target, "attribute": animation.attribute, "line": animation.line, "source": animation.source,
                "iteration": seconds(animation.iteration), "intervals": intervals, "continues": animation.continues,
            })
        };
        let warning = |w: &crate::Warning| json!({ "line": w.line, "column": w.column, "message": w.message, "portability": w.portability });
        let mut json = json!({
            "width": number(self.size.0),
            "height": number(self.size.1),
            "duration": seconds(self.timing.duration),
            "loop": self.timing.repeat.map(|repeat| json!({ "start": repeat.start.as_secs(), "period": repeat.period.as_secs() })),
            "animations": self.animations.iter().map(animation).collect::<Vec<_>>(),
            "warnings": self.document.warnings().iter().map(warning).collect::<Vec<_>>(),
        });
        let element = |state: &ElementState| {
            let attributes = state
                .attributes
                .iter()
                .map(|(name, value)| (name.clone(), json!({ "base": value.base, "animated": value.animated })));
            let state_json = json!({
                "transform": state.transform,
                "ctm": numbers(state.ctm.as_deref()),
                "bbox": numbers(state.bbox.as_ref().map(|bbox| &bbox[..])),
                "frame_bbox": numbers(state.frame_bbox.as_ref().map(|bbox| &bbox[..])),
                "attributes": Json::Object(attributes.collect()),
            });
            (state.name.clone(), state_json)
        };
        if let Some((time, states)) = &self.sample {
            json["time"] = json!(time.as_secs());
            json["elements"] = Json::Object(states.iter().map(element).collect());
        }
        json
    }

    fn text(&self) -> String {
        let length = match (self.timing.duration, self.timing.repeat) {
            (Some(Time::ZERO), _) => "still".to_owned(),
            (Some(duration), _) => format!("ends at {duration}"),
            (None, Some(repeat)) if repeat.start == Time::ZERO => format!("loops every {}", repeat.period),
            (None, Some(repeat)) => format!("loops every {} after a lead-in of {}", repeat.period, repeat.start),
            (None, None) => "never ends or repeats".to_owned(),
        };
        let mut out = format!("{}: {} × {}, {length}\n", self.name, Decimal(self.size.0), Decimal(self.size.1));
        if !self.animations.is_empty() {
            self.timeline(&mut out);
        }
        if let Some((time, states)) = &self.sample {
            let _ = writeln!(out, "\nAt {time}:");
            states.iter().for_each(|state| values(&mut out, state));
        }
        out.extend((!self.document.warnings().is_empty()).then_some('\n'));
        out.extend(self.document.warnings().iter().map(|warning| format!("warning: {}:{warning}\n", self.name)));
        out
    }

    fn timeline(&self, out: &mut String) {
        let target = |animation: &Animation| shorten(&printable(&animation.target), 36);
        let widest = |cell: &dyn Fn(&Animation) -> usize, heading: usize| {
            self.animations.iter().map(cell).fold(heading, usize::max)
        };
        let (targets, attributes) =
            (widest(&|row| target(row).chars().count(), 6), widest(&|row| row.attribute.len(), 9));
        let axis = format!("0s{:>1$}", self.until.to_string(), BAR_WIDTH - 2);
        let _ = writeln!(out, "\n line  {:targets$}  {:attributes$}  {axis}  intervals", "target", "attribute");
        for animation in &self.animations {
            let cell = |index: usize| {
                let [from, to] = [index, index + 1].map(|edge| self.until.scaled(edge as f64 / BAR_WIDTH as f64));
                let plays = |(begin, end): &(Time, Option<Time>)| {
                    *begin < to.max(from + Time::TICK) && end.is_none_or(|end| end > from)
                };
                if animation.intervals.iter().any(plays) { '█' } else { '·' }
            };
            let interval = |(begin, end): &(Time, Option<Time>)| {
                end.map_or(format!("from {begin}"), |end| format!("{begin}–{end}"))
            };
            let more = (animation.continues || animation.intervals.len() > 3).then(|| "…".to_owned());
            let listed = joined(animation.intervals.iter().take(3).map(interval).chain(more), ", ");
            let (bar, listed): (String, _) =
                ((0..BAR_WIDTH).map(cell).collect(), if listed.is_empty() { "not begun" } else { &listed });
            let _ = writeln!(
                out,
                "{:>5}  {:targets$}  {:attributes$}  {bar}  {listed}",
                animation.line,
                target(animation),
                animation.attribute
            );
        }
    }
}

fn values(out: &mut String, state: &ElementState) {
    let list = |values: &[f64]| joined(values.iter().copied().map(Decimal), " ");
    let mut rows: Vec<(&str, String)> = Vec::new();
    for (name, value) in &state.attributes {
        let [base, animated] = [&value.base, &value.animated].map(|text| shorten(&printable(text), 120));
        rows.push((name, if value.base == value.animated { animated } else { format!("{animated}  (base: {base})") }));
    }
    rows.push(("computed transform", state.transform.clone()));
    rows.push(("CTM", state.ctm.as_deref().map_or("not drawn".into(), list)));
    rows.extend(state.bbox.map(|bbox| ("bounding box", list(&bbox))));
    let _ = writeln!(out, "  {}", printable(&state.name));
    out.extend(rows.into_iter().map(|(name, value)| format!("    {name:20}{value}\n")));
}
