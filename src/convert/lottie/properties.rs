//! Tracks as Lottie's properties and transforms.

use super::schema::{
    EasingHandle, JsonNumber, LottieEasing, LottieKeyframe, LottiePosition, LottieProperty,
    LottieTransform, LottieValue,
};
use crate::convert::tracks::{KeyTrack, Pace, StepKind, TransformStep};

/// Keyframes may fall between frames, so this sets only how often some players draw.
pub const FRAME_RATE: f64 = 60.0;

pub fn frame_at(seconds: f64) -> JsonNumber {
    rounded(seconds * FRAME_RATE, 3)
}

/// A little early between frames, so that a player which is asked for the very time is not short of it
/// by its rounding.
pub fn frame_of_step(seconds: f64) -> JsonNumber {
    let JsonNumber(frame) = frame_at(seconds);
    rounded(
        if frame.fract() == 0.0 {
            frame
        } else {
            frame - 0.001
        },
        3,
    )
}

pub fn rounded(number: f64, decimals: u8) -> JsonNumber {
    let unit = 10f64.powi(decimals.into());
    JsonNumber((number * unit).round() / unit)
}

pub fn property(track: &KeyTrack, value_of: &dyn Fn(&[f64]) -> LottieValue) -> LottieProperty {
    if !track.moves() {
        return still(value_of(track.first()));
    }

    let is_stepwise = track.keys.iter().all(|key| key.pace == Pace::Hold);
    let keyframes = track.keys.iter().map(|key| LottieKeyframe {
        time: if is_stepwise {
            frame_of_step(key.seconds)
        } else {
            frame_at(key.seconds)
        },
        value: match value_of(&key.value) {
            vector @ LottieValue::Vector(_) => vector,
            single => LottieValue::Listed(Box::new([single])),
        },
        easing: easing_of(key.pace),
    });
    LottieProperty {
        is_animated: 1,
        value: LottieValue::Keyframes(keyframes.collect()),
    }
}

/// A track's numbers times a factor. One number is a scalar.
pub fn scaled(track: &KeyTrack, factor: f64) -> LottieProperty {
    property(track, &|numbers| {
        let scale = |number: &f64| rounded(number * factor, track.decimals);
        match numbers {
            [only] => LottieValue::Scalar(scale(only)),
            all => LottieValue::Vector(all.iter().map(scale).collect()),
        }
    })
}

pub fn percentage(track: &KeyTrack) -> LottieProperty {
    scaled(track, 100.0)
}

pub fn scalar(number: f64) -> LottieProperty {
    still(LottieValue::Scalar(JsonNumber(number)))
}

fn pair(number: f64) -> LottieProperty {
    still(LottieValue::Vector(vec![JsonNumber(number); 2]))
}

fn still(value: LottieValue) -> LottieProperty {
    LottieProperty {
        is_animated: 0,
        value,
    }
}

fn easing_of(pace: Pace) -> LottieEasing {
    let [x1, y1, x2, y2] = match pace {
        Pace::Hold => return LottieEasing::Hold { holds: 1 },
        Pace::Linear => [0.0, 0.0, 1.0, 1.0],
        Pace::Eased(points) => points,
    }
    .map(JsonNumber);

    LottieEasing::Bezier {
        out_tangent: EasingHandle { x: x1, y: y1 },
        in_tangent: EasingHandle { x: x2, y: y2 },
    }
}

pub fn identity() -> LottieTransform {
    LottieTransform {
        anchor: pair(0.0),
        position: LottiePosition::Joint(pair(0.0)),
        scale: pair(100.0),
        rotation: scalar(0.0),
        opacity: scalar(100.0),
        skew: None,
        skew_axis: None,
    }
}

/// The parts of a transform, in the order that they have in a list of functions.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum TransformSlot {
    X,
    Y,
    Rotation,
    Skew,
    Scale,
    Anchor,
}

/// As few transforms as do what the steps do, outermost first.
pub fn transforms_of(steps: &[TransformStep]) -> Vec<LottieTransform> {
    let mut transforms = Vec::new();
    let mut last_slot = TransformSlot::Anchor;

    for TransformStep { kind, track } in steps {
        let (first, last) = match kind {
            StepKind::Translate if last_slot < TransformSlot::Anchor => {
                (TransformSlot::Anchor, TransformSlot::Anchor)
            }
            StepKind::Translate => (TransformSlot::X, TransformSlot::Y),
            StepKind::TranslateX => (TransformSlot::X, TransformSlot::X),
            StepKind::TranslateY => (TransformSlot::Y, TransformSlot::Y),
            StepKind::Rotate => (TransformSlot::Rotation, TransformSlot::Rotation),
            StepKind::SkewX | StepKind::SkewY => (TransformSlot::Skew, TransformSlot::Skew),
            StepKind::Scale => (TransformSlot::Scale, TransformSlot::Scale),
        };

        let earlier = transforms.pop_if(|_| first > last_slot);
        let mut transform = earlier.unwrap_or_else(identity);
        fill_slot(&mut transform, *kind, first, track);
        transforms.push(transform);
        last_slot = last;
    }
    transforms
}

fn fill_slot(into: &mut LottieTransform, kind: StepKind, slot: TransformSlot, track: &KeyTrack) {
    let split = |x, y| LottiePosition::Split {
        is_split: true,
        x,
        y,
    };

    match kind {
        StepKind::Translate if slot == TransformSlot::Anchor => into.anchor = scaled(track, -1.0),
        StepKind::Translate => into.position = LottiePosition::Joint(scaled(track, 1.0)),
        StepKind::TranslateX => into.position = split(scaled(track, 1.0), scalar(0.0)),
        StepKind::TranslateY => match &mut into.position {
            LottiePosition::Split { y, .. } => *y = scaled(track, 1.0),
            joint => *joint = split(scalar(0.0), scaled(track, 1.0)),
        },
        StepKind::Rotate => into.rotation = scaled(track, 1.0),
        StepKind::Scale => into.scale = percentage(track),
        // Lottie's skew leans the other way, and along an axis.
        StepKind::SkewX => {
            (into.skew, into.skew_axis) = (Some(scaled(track, -1.0)), Some(scalar(0.0)))
        }
        StepKind::SkewY => {
            (into.skew, into.skew_axis) = (Some(scaled(track, 1.0)), Some(scalar(90.0)))
        }
    }
}
