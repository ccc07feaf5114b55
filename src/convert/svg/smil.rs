//! Tracks as the attributes and the elements of SMIL.

use std::ops::Range;

use crate::base::markup::attribute;
use crate::base::syntax::joined;
use crate::convert::tracks::{KeyTrack, Pace, StepKind, TrackKey, TransformStep, product_at_start};

/// A key that is this close to the start or the end of a part is on it.
const SAME_SECONDS: f64 = 2e-6;

/// Writes a track's numbers as a value.
pub type ValueFormat<'a> = &'a dyn Fn(&[f64]) -> String;

/// How tracks that were followed from time 0 are played for ever.
#[derive(Clone, Copy)]
pub struct PlayedParts {
    /// What plays once.
    pub intro_seconds: f64,
    /// The loop that follows it, if one does.
    pub loop_seconds: Option<f64>,
}

impl PlayedParts {
    /// The elements that play a track over a base value that is its first. `head` opens each.
    pub fn animations(self, head: &str, track: &KeyTrack, format: ValueFormat) -> String {
        let Self { intro_seconds, .. } = self;
        let mut markup = String::new();
        let mut add = |part: Range<f64>, is_last: bool, timing: &str| {
            let values = keyframe_attributes(&keys_in(track, &part, is_last), &part, format);
            let duration = clock_value(part.end - part.start);
            markup += &format!(r#"{head}{values} dur="{duration}"{timing}/>"#);
        };

        match self.loop_seconds {
            None => add(0.0..intro_seconds, true, r#" fill="freeze""#),
            Some(period) => {
                let mut timing = String::from(r#" repeatCount="indefinite""#);
                if intro_seconds > 0.0 {
                    add(0.0..intro_seconds, false, "");
                    attribute(&mut timing, "begin", clock_value(intro_seconds));
                }
                add(intro_seconds..intro_seconds + period, true, &timing);
            }
        }
        markup
    }

    /// Nothing, unless the track moves.
    pub fn animate(self, name: &str, track: &KeyTrack, format: ValueFormat) -> String {
        if !track.moves() {
            return String::new();
        }
        self.animations(
            &format!(r#"<animate attributeName="{name}""#),
            track,
            format,
        )
    }

    /// The elements that play some steps on the attribute with a name. Nothing, unless one moves.
    pub fn animate_transform(self, name: &str, steps: &[TransformStep]) -> String {
        let mut markup = String::new();
        if !steps.iter().any(|step| step.track.moves()) {
            return markup;
        }

        // Each part has the whole list, since the one that begins later is above the other.
        for (place, step) in steps.iter().enumerate() {
            let head = transform_head(name, step.kind, place > 0);
            markup += &self.animations(&head, &step.track, &|it| step_value(step, it));
        }
        markup
    }
}

/// Opens an `<animateTransform>`.
pub fn transform_head(name: &str, kind: StepKind, is_additive: bool) -> String {
    let additive = if is_additive {
        r#" additive="sum""#
    } else {
        ""
    };
    let kind = function_name(kind);
    format!(r#"<animateTransform attributeName="{name}" type="{kind}"{additive}"#)
}

fn function_name(kind: StepKind) -> &'static str {
    match kind {
        StepKind::Translate | StepKind::TranslateX | StepKind::TranslateY => "translate",
        StepKind::Rotate => "rotate",
        StepKind::SkewX => "skewX",
        StepKind::SkewY => "skewY",
        StepKind::Scale => "scale",
    }
}

pub fn step_value(step: &TransformStep, arguments: &[f64]) -> String {
    let before = if step.kind == StepKind::TranslateY {
        "0 "
    } else {
        ""
    };
    format!("{before}{}", numbers(arguments))
}

/// The `transform` attribute that some steps have at first. `None` if that does nothing.
pub fn transform_at_start(steps: &[TransformStep]) -> Option<String> {
    let function = |step: &TransformStep| {
        let arguments = step_value(step, step.track.first());
        format!("{}({arguments})", function_name(step.kind))
    };
    let does_anything = product_at_start(steps) != kurbo::Affine::IDENTITY;
    does_anything.then(|| joined(steps.iter().map(function), " "))
}

/// The keys of a part, of which the first is at its start. A jump at its end is left to the next part.
fn keys_in(track: &KeyTrack, part: &Range<f64>, is_last: bool) -> Vec<TrackKey> {
    let count_before = |seconds: f64| track.keys.partition_point(|key| key.seconds < seconds);
    let first = count_before(part.start + SAME_SECONDS).saturating_sub(1);
    let mut end = count_before(part.end - SAME_SECONDS).max(first + 1);
    if is_last {
        end = track.keys.len();
    } else if track.keys[end - 1].pace != Pace::Hold {
        end = track.keys.len().min(end + 1);
    }

    let mut keys = track.keys[first..end].to_vec();
    if keys[0].seconds > part.start + SAME_SECONDS && keys[0].pace != Pace::Hold {
        let wait = TrackKey {
            pace: Pace::Hold,
            ..keys[0].clone()
        };
        keys.insert(0, wait);
    }
    keys[0].seconds = part.start;
    keys
}

/// `values`, and whichever of `calcMode`, `keyTimes` and `keySplines` they need.
pub fn keyframe_attributes(keys: &[TrackKey], part: &Range<f64>, format: ValueFormat) -> String {
    let is_discrete = keys.iter().all(|key| key.pace == Pace::Hold);
    let keys = if is_discrete {
        keys.to_vec()
    } else {
        without_holds(keys, part.end)
    };

    let mut out = String::new();
    attribute(
        &mut out,
        "values",
        joined(keys.iter().map(|key| format(&key.value)), ";"),
    );

    let share =
        |key: &TrackKey| ((key.seconds - part.start) / (part.end - part.start)).clamp(0.0, 1.0);
    let gaps = (keys.len() - usize::from(!is_discrete)) as f64;
    let is_even = (0..)
        .zip(&keys)
        .all(|(place, key)| (share(key) - f64::from(place) / gaps).abs() < 1e-7);
    if !is_even {
        let times = keys.iter().map(|key| short_number(share(key), 6));
        attribute(&mut out, "keyTimes", joined(times, ";"));
    }

    let spline = |key: &TrackKey| match key.pace {
        Pace::Eased(points) => numbers(&points),
        Pace::Hold | Pace::Linear => "0 0 1 1".into(),
    };
    if keys.iter().any(|key| matches!(key.pace, Pace::Eased(_))) {
        attribute(&mut out, "calcMode", "spline");
        attribute(
            &mut out,
            "keySplines",
            joined(keys[..keys.len() - 1].iter().map(spline), ";"),
        );
    } else if is_discrete && keys.len() > 1 {
        attribute(&mut out, "calcMode", "discrete");
    }
    out
}

/// A hold becomes a flat ramp, and then one that takes no time. The last key is at the end.
fn without_holds(keys: &[TrackKey], end: f64) -> Vec<TrackKey> {
    let mut all = Vec::new();
    for (place, key) in keys.iter().enumerate() {
        all.push(key.clone());

        let next = keys.get(place + 1);
        let until = next.map_or(end, |next| next.seconds);
        let stays = key.pace == Pace::Hold || next.is_none();
        if stays
            && until - key.seconds > SAME_SECONDS
            && next.is_none_or(|it| it.value != key.value)
        {
            all.push(TrackKey {
                seconds: until,
                ..key.clone()
            });
        }
    }

    if let Some(last) = all.last_mut() {
        (last.seconds, last.pace) = (end, Pace::Hold);
    }
    all
}

fn clock_value(seconds: f64) -> String {
    format!("{}s", (seconds * 1e9).round() / 1e9)
}

pub fn numbers(all: &[f64]) -> String {
    joined(all.iter().map(|number| short_number(*number, 9)), " ")
}

/// With no zero before its point.
pub fn short_number(number: f64, decimals: i32) -> String {
    let unit = 10f64.powi(decimals);
    let rounded = Some((number * unit).round() / unit + 0.0).filter(|it| it.is_finite());
    let text = rounded.unwrap_or_default().to_string();

    match text.split_once("0.") {
        Some((sign @ ("" | "-"), fraction)) => format!("{sign}.{fraction}"),
        _ => text,
    }
}
