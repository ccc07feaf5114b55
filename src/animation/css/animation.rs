//! One CSS animation on one element.

use std::borrow::Cow;
use std::sync::Arc;

use super::keyframes::{CompiledKeyframes, Keyframe, Track};
use super::timing::{CompositeOperation, CssTiming, DirectedProgress};
use crate::animation::operands::{LayerValue, Operands, ProgressRange, plateau_validity};
use crate::animation::tween::{Interpolation, Iteration, KeyframePair, Tween};
use crate::css::value::{Attr, Value};
use crate::timing::{Easing, End, Retiming, Sampled, Time, Validity};

#[derive(Clone, Debug)]
pub struct CssAnimation {
    pub keyframes: Arc<CompiledKeyframes>,
    pub timing: CssTiming,
    /// When its local time is zero.
    pub start: Time,
    /// The local time at which it is paused.
    paused_at: Option<Time>,
    /// Set if a loop of animated classes restarts it or pauses it.
    pub recurrence: Option<Recurrence>,
}

/// How an animation comes back in each round of a loop of animated classes.
#[derive(Clone, Copy, Debug)]
pub struct Recurrence {
    pub period: Time,
    /// How much its local time has gained by the same point of the next round.
    pub advance: Time,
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
            recurrence: None,
        }
    }

    pub fn local_time(&self, now: Time) -> Time {
        self.paused_at.unwrap_or(now - self.start)
    }

    /// The period of the loop that it is a part of, if any.
    pub fn loop_period(&self) -> Option<Time> {
        match self.recurrence {
            Some(recurrence) => Some(recurrence.period),
            None => (self.timing.end() == End::Indefinite).then(|| self.timing.period()),
        }
    }

    /// Is as far on as another at any time, unless only one of the two is paused.
    pub(super) fn share_clock(&mut self, other: &Self) {
        if self.timing.is_paused == other.timing.is_paused {
            self.start = other.start;
            self.paused_at = other.paused_at;
            self.recurrence = other.recurrence;
        }
    }

    pub(super) fn skip_rounds(&mut self, rounds: u64) {
        if let Some(Recurrence { period, advance }) = self.recurrence {
            self.start = self.start + (period - advance).times(rounds);
            self.paused_at = self.paused_at.map(|local| local + advance.times(rounds));
        }
    }

    /// The animation's value for the attribute of `operands`, if it has an effect on that now.
    pub fn sample(
        &self,
        now: Time,
        retiming: &Retiming,
        operands: &Operands,
    ) -> Sampled<Option<Value>> {
        let Some(track) = self.track(operands.attr) else {
            return Validity::ALWAYS.with(None);
        };
        self.sample_track(track, now, retiming, operands)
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
        retiming: &Retiming,
        operands: &Operands,
    ) -> Sampled<Option<Value>> {
        retiming.sample(
            now,
            || self.loop_period(),
            |now| self.sample_at(track, now, operands),
        )
    }

    fn sample_at(&self, track: &Track, now: Time, operands: &Operands) -> Sampled<Option<Value>> {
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
