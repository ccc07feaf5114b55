//! One CSS animation on one element.

use std::borrow::Cow;
use std::sync::Arc;

use super::keyframes::{CompiledKeyframes, Keyframe, Track};
use super::timing::{CompositeOperation, CssTiming, DirectedProgress};
use crate::animation::operands::{LayerValue, Operands, ProgressRange, plateau_validity};
use crate::animation::tween::{Interpolation, Iteration, KeyframePair, Tween};
use crate::timing::{Easing, End, Sampled, Time, Validity};
use crate::value::{Attr, Value};

#[derive(Clone, Debug)]
pub struct CssAnimation {
    pub keyframes: Arc<CompiledKeyframes>,
    pub timing: CssTiming,
    /// When its local time is zero.
    pub start: Time,
    /// The local time at which it is paused.
    paused_at: Option<Time>,
}

impl CssAnimation {
    pub(super) fn new(
        keyframes: Arc<CompiledKeyframes>,
        timing: CssTiming,
        local: Time,
        now: Time,
    ) -> Self {
        Self {
            keyframes,
            paused_at: timing.is_paused.then_some(local),
            timing,
            start: now - local,
        }
    }

    pub(super) fn local_time(&self, now: Time) -> Time {
        self.paused_at.unwrap_or(now - self.start)
    }

    /// Its value for the attribute of `operands`, if it has an effect on that now.
    pub fn sample(&self, now: Time, operands: &Operands) -> Sampled<Option<Value>> {
        let Some(track) = self.track(operands.attr) else {
            return Validity::ALWAYS.with(None);
        };
        self.sample_track(track, now, operands)
    }

    pub fn track(&self, attr: Attr) -> Option<&Track> {
        let mut tracks = self.keyframes.tracks.iter();
        tracks.find(|track| track.attr == attr)
    }

    /// `None` unless it is running, and eases without steps.
    pub fn tween(&self, now: Time, operands: &Operands) -> Option<Tween> {
        let local = self.local_time(now);
        let progress = self.timing.progress(local)?;
        let since = self.start + progress.running_since?;

        let [start, end] = keyframes_around(&self.track(operands.attr)?.keyframes, progress.value);
        let easing = start.easing.as_ref().unwrap_or(&self.timing.easing);
        if self.paused_at.is_some() || !matches!(easing, Easing::Linear | Easing::Bezier(_)) {
            return None;
        }

        Some(Tween {
            attr: operands.attr,
            validity: Validity::holding(now, self.timing.phase_end(local) + self.start),
            iteration: Iteration {
                since,
                duration: self.timing.duration,
                is_backwards: progress.is_backwards,
            },
            keyframes: KeyframePair {
                from: self.composited(start, operands).into_owned(),
                to: self.composited(end, operands).into_owned(),
                range: ProgressRange {
                    start: start.offset,
                    end: end.offset,
                },
                easing: easing.clone(),
                interpolation: Interpolation::Css,
            },
        })
    }

    pub(super) fn sample_track(
        &self,
        track: &Track,
        now: Time,
        operands: &Operands,
    ) -> Sampled<Option<Value>> {
        let local = self.local_time(now);
        let is_running = self.paused_at.is_none();
        let phase_end = if is_running {
            self.timing.phase_end(local)
        } else {
            End::Indefinite
        };
        let mut validity = Validity::holding(now, phase_end + self.start);

        let Some(progress) = self.timing.progress(local) else {
            return validity.with(None);
        };
        let LayerValue { value, plateau } = self.value_at(&track.keyframes, &progress, operands);

        if is_running && let Some(since) = progress.running_since {
            let end = plateau.map(|range| {
                if progress.is_backwards {
                    1.0 - range.start
                } else {
                    range.end
                }
            });
            validity.narrow(plateau_validity(
                end,
                self.start + since,
                self.timing.duration,
                now,
            ));
        }
        validity.with(Some(value))
    }

    /// Web Animations 1 §5.3.4.
    fn value_at(
        &self,
        keyframes: &[Keyframe],
        progress: &DirectedProgress,
        operands: &Operands,
    ) -> LayerValue {
        let [start, end] = keyframes_around(keyframes, progress.value);
        let from = self.composited(start, operands);
        let to = self.composited(end, operands);
        if from == to {
            let plateau = Some(ProgressRange {
                start: start.offset,
                end: end.offset,
            });
            return LayerValue {
                value: from.into_owned(),
                plateau,
            };
        }

        let easing = start.easing.as_ref().unwrap_or(&self.timing.easing);
        let width = end.offset - start.offset;
        let local = ((progress.value - start.offset) / width).clamp(0.0, 1.0);

        LayerValue {
            value: from.interpolate_css(
                &to,
                easing.apply(local, progress.before_flag),
                operands.attr,
            ),
            plateau: easing.plateau(local).map(|(low, high)| ProgressRange {
                start: start.offset + low * width,
                end: start.offset + high.min(1.0) * width,
            }),
        }
    }

    fn composited<'v>(&self, keyframe: &'v Keyframe, operands: &Operands<'v>) -> Cow<'v, Value> {
        let Some(value) = &keyframe.value else {
            return operands.computed_underlying();
        };
        let value = operands.compute(value);

        let sum = match keyframe.composite.unwrap_or(self.timing.composite) {
            CompositeOperation::Replace => None,
            CompositeOperation::Add => operands.computed_underlying().add(&value, operands.attr),
            CompositeOperation::Accumulate => operands
                .computed_underlying()
                .accumulate_css(&value, operands.attr),
        };
        sum.map_or(value, Cow::Owned)
    }
}

fn keyframes_around(keyframes: &[Keyframe], progress: f64) -> [&Keyframe; 2] {
    debug_assert!(keyframes.len() >= 2);

    let passed =
        keyframes.partition_point(|keyframe| keyframe.offset <= progress + Easing::TOLERANCE);
    let index = passed.clamp(1, keyframes.len() - 1);
    [&keyframes[index - 1], &keyframes[index]]
}
